// The nearest polynomials with a common divisor of a given degree.
#pragma once

#include <map>

#include "slra/agcd/divisor_plan.hpp"
#include "slra/agcd/divisor_starts.hpp"
#include "slra/agcd/root_bound.hpp"

namespace slra::agcd {

/// The pointer that `solve` returns, or null if the fixed coefficients allow no divisor.
template <class Solve>
auto unless_infeasible(Solve solve) -> decltype(solve()) {
  try {
    return solve();
  } catch (const Error& error) {
    if (error.fault() != Fault::kInfeasible) throw;
    return nullptr;
  }
}

/// The distance of the factorization that `solve` returns, or infinity if there is none.
template <class Solve>
double distance_or_infinity(Solve solve) {
  const auto* found = unless_infeasible([&] { return &solve(); });
  return found ? found->distance : kInfinity;
}

/// Remembers each degree that it has solved, for a search over degrees.
template <class T>
class NearestDivisor {
 public:
  /// `given`, if it has a factor, is the only start, for the one degree that it fits.
  NearestDivisor(const Tuple<T>& tuple, Factors<T> given, const Options& options, Monitor& monitor);

  /// Throws if the fixed coefficients allow no such divisor.
  const Factorization<T>& of_degree(Index d);

  /// For real data and odd d, the nearest polynomials with a divisor of degree at least d may have
  /// one of degree d + 1 and none of degree d: x^2 + 1 has no real factor.
  const Factorization<T>& of_degree_at_least(Index d, Index highest);

  const Tuple<T>& tuple() const { return tuple_; }
  Monitor& monitor() { return monitor_; }
  Subresultants<T>& subresultants() { return subresultants_; }

  /// As Subresultants::bound, or what has been proved of one common root if that is more.
  double bound(Index d, double flops, double enough = kInfinity);

  /// The same from the subresultants that the solves have needed, or that cost little.
  double lower_bound(Index d);

  /// Proves that no common root is within `distance`, or else finds the nearest root and bounds its
  /// distance. If it lies in a better basin than the solves found, at a degree up to `highest`, the
  /// minimum there takes their place, and the result is true.
  bool search_all_roots(double distance, Index highest);

  /// The same for a minimum that was found at this distance: the bound then comes within 1% of it.
  bool prove_minimum(double distance, Index highest) {
    return search_all_roots(kProvenShare * distance, highest);
  }

  /// Whether it is proved that no common root is within the tolerance. A proof is tried only where
  /// it is likely to spare the solve at degree d.
  bool rules_out_roots(Index d, double tolerance);

 private:
  using Starts = std::vector<Factors<T>>;

  Factorization<T> find(Index d);
  std::optional<Factorization<T>> without_fixed_end_roots(Index d);
  Factorization<T> optimize(Index d, DivisorForm form, Starts starts, const Options& limits);
  Factorization<T> optimize_sylvester(Index d, Starts starts);
  Confidence confidence_in(const Factorization<T>& found);
  std::optional<Factorization<T>> look_further(const Attempt& attempt,
                                               const Factorization<T>& best);
  std::optional<Factorization<T>> on_trial(const Attempt& attempt, const Factorization<T>& best,
                                           Starts starts);
  bool has_pairs() const { return !kIsComplex<T> && tuple_.least_degree() > 1; }
  bool can_prove() const;
  RootBound prove(RootQuestion question);
  bool descend_from(const RootBound& found, double distance);
  void spend(double flops) {
    allowance_ -= flops;
    spent_ += flops;
  }
  double rounding_level() const;

  const Tuple<T>& tuple_;
  Factors<T> given_;
  const Options& options_;
  Monitor& monitor_;
  Subresultants<T> subresultants_;
  DivisorStarts<T> starts_;
  std::map<Index, Factorization<T>> solved_;
  double allowance_ = 0;  ///< For looking further at this degree.
  double spent_ = 0;      ///< On that, at all degrees.
  double root_bound_ = 0;
  bool has_tried_to_rule_out_ = false;
};

}  // namespace slra::agcd
