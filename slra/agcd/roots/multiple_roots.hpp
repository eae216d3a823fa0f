// The distinct roots of a polynomial and their multiplicities, as callers ask for them.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra::agcd {

template <class T>
struct MultipleRoots {
  Report report;
  Trace<T> trace;
  std::vector<Complex> roots;  ///< In order of their real parts, and then their imaginary parts.
  std::vector<std::size_t> multiplicities;
  std::vector<double> sensitivities;  ///< As in MultipleRoot.
  Polynomial<T> nearest;
  double distance = 0;
  double condition = 0;  ///< The greatest sensitivity of a root.
  bool proven = true;    ///< No polynomial within the tolerance has fewer distinct roots.
  Index rival = 0;       ///< The number of roots, or another if the choice was not clear.
};

/// The tolerance and the norm are as for divisor_within. Zero coefficients at the ends are taken
/// for exact roots at zero and at infinity. Messages call the polynomial by its `name`.
template <class T>
MultipleRoots<T> multiple_roots(const Array& polynomial, const Array& weights, double tolerance,
                                const Options& options, Monitor& monitor, const char* name = "p");

}  // namespace slra::agcd
