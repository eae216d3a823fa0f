// Starts from the roots of the polynomials, in time quadratic in the degree.
#pragma once

#include "slra/agcd/scaled_tuple.hpp"

namespace slra::agcd {

/// Roots are chosen one at a time by what they add to the exact cost. The near twin of a chosen
/// root then adds much, unless the root is truly multiple, and no threshold has to tell them apart.
template <class T>
class RootsStart {
 public:
  /// The candidates are the roots of the divisor if it is given, else those of the polynomials.
  RootsStart(const Tuple<T>& tuple, const Polynomial<T>& divisor, const InstructionSet& set,
             Monitor& monitor);

  static double flops(const Tuple<T>& tuple, Index d);

  /// Divisors of degree d, from at most `variants` different first roots.
  std::vector<Factors<T>> divisors(Index d, Index variants) const;

  /// Divisors that take one of the first `variants` points of `more`, and fill the degree from the
  /// roots of a good divisor, the other points and the candidates.
  std::vector<Factors<T>> exchanges(const Polynomial<T>& divisor, const std::vector<Complex>& more,
                                    Index variants) const;

  /// The distance at which the cheapest candidate is a common root, by a complex change.
  double least_distance() const { return least_distance_; }

 private:
  class Selection;

  void rank_candidates();

  RootCosts<T> costs_;
  std::vector<Complex> candidates_;  ///< By cost; for real data one of each pair.
  double least_distance_ = kInfinity;
  const InstructionSet& set_;
};

}  // namespace slra::agcd
