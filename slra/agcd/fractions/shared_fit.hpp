// The nearest fraction whose denominator has given multiplicities, and whose numerator shares some
// of those roots.
#pragma once

#include "slra/agcd/roots/root_fit.hpp"

namespace slra::agcd {

template <class T>
struct SharedFit {
  RootList roots;             ///< Of the denominator.
  std::vector<Index> shared;  ///< How many times the numerator has each.
  Factors<T> numerator;       ///< The divisor has the shared roots, and the quotient is free.
  T lead{};                   ///< The denominator's leading coefficient.
  double distance = kInfinity;
  Index iterations = 0;
};

/// Of one iteration, for tuples of one polynomial each.
template <class T>
double shared_fit_flops(const Tuple<T>& numerator, const Tuple<T>& denominator, Index distinct);

/// Levenberg-Marquardt on the distinct roots, as in fit_roots, with the quotient projected out.
template <class T>
SharedFit<T> fit_shared_roots(const Tuple<T>& numerator, const Tuple<T>& denominator,
                              RootList start, std::vector<Index> shared, const Options& options,
                              Monitor& monitor);

}  // namespace slra::agcd
