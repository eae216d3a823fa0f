// The distance to one common root, proved by branch and bound over the Riemann sphere.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra::agcd {

/// The search ends when the bound is this share of the distance of a root.
inline constexpr double kProvenShare = 0.997;

struct RootQuestion {
  bool with_pairs = false;  ///< For real data: whether a conjugate pair counts, beside a real root.
  double enough = 0;        ///< A bound above this ends the search.
  double near = 0;          ///< So does a root within this distance.
  /// Good roots, as for from_roots. If one is exact but for rounding, there is nothing to prove.
  std::vector<Complex> known{};
};

struct RootBound {
  double bound = 0;  ///< No polynomials with a common root are nearer, rounding errors included.
  Complex root;      ///< The cheapest that was met, as for from_roots.
  double distance = kInfinity;  ///< Of that root, less the allowance for rounding.
  bool is_known = false;        ///< Whether the question had it already.
};

/// False if the degrees are too high, or too few polynomials have all their coefficients.
template <class T>
bool can_bound_root(const Tuple<T>& tuple);

/// Halves the patch with the lowest bound until the question is answered, a fixed amount of work is
/// spent, or the call is cancelled. The bound holds in each case. Polynomials with missing
/// coefficients are left out, since one such coefficient puts a root anywhere at no cost.
template <class T>
RootBound bound_common_root(const Tuple<T>& tuple, RootQuestion question, Monitor& monitor);

}  // namespace slra::agcd
