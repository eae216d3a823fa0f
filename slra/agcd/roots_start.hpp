// Starts from the roots of the polynomials, in time quadratic in the degree.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra {

/// To vanish at z, polynomial k must move by |p_k(z)|^2 / |v|^2, where v_j = z^j / sqrt(w_kj). To
/// vanish at several points it must move by the same sum over their v made orthogonal. So roots
/// are chosen one at a time by what they add to the exact cost. The near twin of a chosen root then
/// adds much, unless the root is truly multiple, and no threshold has to tell them apart.
template <class T>
class RootsStart {
 public:
  /// The candidates are the roots of the divisor if it is given, else those of the polynomials.
  RootsStart(const Tuple<T>& tuple, const Polynomial<T>& divisor, const InstructionSet& set,
             Monitor& monitor);

  static double flops(const Tuple<T>& tuple, Index d);

  /// Divisors of degree d, from at most `variants` different first roots.
  std::vector<Factors<T>> divisors(Index d, Index variants) const;

 private:
  class Selection;

  void rank_candidates();

  std::vector<Polynomial<T>> polynomials_;       ///< Each of size one.
  std::vector<std::vector<double>> deviations_;  ///< 1 / sqrt(w), each at most one.
  std::vector<double> emphasis_;                 ///< What those two scalings took out.
  std::vector<Complex> candidates_;              ///< By cost; for real data one of each pair.
  const InstructionSet& set_;
};

}  // namespace slra
