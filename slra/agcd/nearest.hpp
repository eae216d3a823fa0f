// The nearest polynomials with a common divisor of a given degree.
#pragma once

#include <map>

#include "slra/agcd/divisor_starts.hpp"

namespace slra {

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

  /// The bound at degree d from the subresultants that the solves have needed, or that cost little.
  double lower_bound(Index d);

 private:
  Factorization<T> find(Index d);
  std::optional<Factorization<T>> without_fixed_end_roots(Index d);
  DivisorForm choose_form(Index d) const;
  Factorization<T> optimize(Index d, DivisorForm form, std::vector<Factors<T>> starts,
                            const Options& limits);
  Factorization<T> optimize_sylvester(Index d, std::vector<Factors<T>> starts);
  bool is_settled(const Factorization<T>& found);
  void look_further(Factorization<T>& best, const std::vector<Factors<T>>& starts);
  void try_engine(Factorization<T>& best, DivisorForm form, std::vector<Factors<T>> starts);
  void try_refinement(Factorization<T>& best, DivisorForm form, Factors<T> start);
  bool was_cut_short(const Factorization<T>& found) const {
    return found.report.outcome == Outcome::kIterationLimit && brief_.maxiter < options_.maxiter;
  }
  void spend(double flops) {
    allowance_ -= flops;
    spent_ += flops;
  }
  double rounding_level() const;

  const Tuple<T>& tuple_;
  Factors<T> given_;
  const Options& options_;
  Options brief_;  ///< For further starts.
  Monitor& monitor_;
  Subresultants<T> subresultants_;
  DivisorStarts<T> starts_;
  std::map<Index, Factorization<T>> solved_;
  double allowance_ = 0;  ///< For looking further at this degree.
  double spent_ = 0;      ///< On that, at all degrees.
};

}  // namespace slra
