#include "slra/agcd/degree_choice.hpp"

#include "slra/agcd/rounding.hpp"

namespace slra::agcd {
namespace {

/// Distances that rounding caused were within this factor of rounding_of_products in nearly all
/// trials, also when the roots were multiplied out in a random order.
constexpr double kProductFactor = 8;
/// From one degree to the next, a rise by this factor is a gap. Among roots that are merely crowded
/// the distance rises less.
constexpr double kGap = 100;
constexpr double kWideGap = 1e4;
/// Real roots that are drawn at random cancel this much at degree 40, and leave no gap.
constexpr double kSmallDistance = 1e-10;

/// A bound that takes a tenth of a second or so is always worth having in a search. One of some
/// seconds is, once the divisor is known to have at least the low degree.
constexpr double kQuickBoundFlops = 3e9;
constexpr double kSlowBoundFlops = 4e11;
constexpr Index kLowDegree = 16;
/// So many degrees are examined one by one: all those of small polynomials, and a few of large.
constexpr Index kSmallDegree = 64;
constexpr Index kFewDegrees = 4;

/// The greatest d in [passing, failing) that passes, if passing is monotone.
template <class Passes>
Index bisect(Index passing, Index failing, Passes passes) {
  while (failing - passing > 1) {
    const Index middle = (passing + failing) / 2;
    (passes(middle) ? passing : failing) = middle;
  }
  return passing;
}

/// The divisor of the highest degree, up to `highest`, that is within the tolerance.
///
/// The search goes down from the top where it can: at the true degree the starts are at their best,
/// while below it they must choose among the common roots.
template <class T>
const Factorization<T>& highest_within(NearestDivisor<T>& nearest, Index highest,
                                       double tolerance) {
  if (nearest.tuple().count() == 0 || highest == 0) return nearest.of_degree(highest);
  const Index top = highest;
  const auto is_open = [&](Index d) {
    return !nearest.monitor().poll() && !nearest.rules_out_roots(d, tolerance);
  };
  const auto passes = [&](Index d) {
    return is_open(d) && distance_or_infinity([&]() -> auto& {
                           return nearest.of_degree_at_least(d, top);
                         }) <= tolerance;
  };
  Index passing = 0;
  const auto gallop_up = [&](Index limit) {
    for (Index d = std::max(Index{1}, 2 * passing); d <= std::min(limit, highest); d *= 2) {
      if (passes(d)) {
        passing = d;
      } else {
        highest = d - 1;
      }
    }
  };
  bool is_sharp = lower_by_bound(nearest.subresultants(), nearest.monitor(), tolerance,
                                 kQuickBoundFlops, highest);
  if (!is_sharp) {
    gallop_up(kLowDegree);
    is_sharp = passing == kLowDegree && lower_by_bound(nearest.subresultants(), nearest.monitor(),
                                                       tolerance, kSlowBoundFlops, highest);
  }
  for (Index tries = 0; is_sharp && highest > passing; --highest) {
    if (highest > kSmallDegree && ++tries > kFewDegrees) break;
    if (is_open(highest) &&
        distance_or_infinity([&]() -> auto& { return nearest.of_degree(highest); }) <= tolerance) {
      return nearest.of_degree(highest);
    }
  }
  gallop_up(highest);
  passing = bisect(passing, highest + 1, passes);
  if (passing == 0 && nearest.search_all_roots(tolerance, top) && passes(1)) passing = 1;
  return nearest.of_degree_at_least(passing, top);
}

template <class T>
class Chooser {
 public:
  Chooser(NearestDivisor<T>& nearest, Index highest) : nearest_(nearest), highest_(highest) {}

  DegreeChoice<T> judge(const Factorization<T>& found, double tolerance) {
    const Index d = found.factors.degree();
    if (d == highest_) return {&found, true, d, "No higher degree is possible."};
    if (bound(d + 1, tolerance) > tolerance) {
      return {&found, true, d,
              text("Every higher degree is proven to be further than ", tolerance, " away.")};
    }
    return {&found, false, d,
            text("No higher degree was found within ", tolerance,
                 ", but the lower bound does not rule out degree ", d + 1, ".")};
  }

  DegreeChoice<T> within_rounding(double widest) {
    const Factorization<T>& loosest = highest_within(nearest_, highest_, widest);
    const Factorization<T>& found = highest_explained(loosest, widest);
    DegreeChoice<T> choice = judge(found, widest);
    if (nearest_.monitor().cancelled()) return choice;
    const Index d = found.factors.degree();
    const Index top = loosest.factors.degree();
    const double far =
        found.distance > kRoundingTolerance ? kWideGap * found.distance : kGap * kRoundingTolerance;
    if (top == d && is_beyond(d + 1, far)) return choice;

    const Factorization<T>& rival = rival_of(found, top);
    choice.rival = rival.factors.degree();
    choice.verdict = text("The degree is not clear-cut: the rival of degree ", d, " is degree ",
                          choice.rival, ", at the distance ", rival.distance,
                          ". Give the degree or a tolerance to choose. ", choice.verdict);
    return choice;
  }

 private:
  double bound(Index d, double enough) { return nearest_.bound(d, kQuickBoundFlops, enough); }

  double distance_at_least(Index d) {
    if (d > highest_) return kInfinity;
    return distance_or_infinity([&]() -> auto& {
      return nearest_.of_degree_at_least(d, highest_);
    });
  }

  bool is_beyond(Index d, double distance) {
    return d > highest_ || bound(d, distance) > distance || distance_at_least(d) > distance;
  }

  /// Cancellation between the divisor and a quotient shows in the factors. That is no proof, since
  /// crowded roots can be split into factors that cancel in many ways, so beyond a small distance a
  /// wide gap must follow. Cancellation within a factor does not show, and is assumed only if also
  /// some roots are common without it, and many more join them.
  bool is_explained(const Factorization<T>& found) {
    if (found.distance <= kRoundingTolerance) return true;
    const Index d = found.factors.degree();
    const double rounding = rounding_of_products(nearest_.tuple(), found.factors);
    const bool is_small = found.distance <= kSmallDistance;
    if (is_small && found.distance <= rounding) return true;
    if (!is_beyond(d + 1, (is_small ? kGap : kWideGap) * found.distance)) return false;
    if (found.distance <= kProductFactor * rounding) return true;
    Index joined = 1;
    while (tolerance_for_joining(joined) < found.distance) ++joined;
    return d > joined && !is_beyond(1, kRoundingTolerance) &&
           (joined == 1 || is_beyond(d - joined + 1, kRoundingTolerance));
  }

  const Factorization<T>& highest_explained(const Factorization<T>& loosest, double widest) {
    const Index top = loosest.factors.degree();
    Index d = top;
    for (; d > 0 && (top <= kSmallDegree || top - d < kFewDegrees); --d) {
      if (nearest_.monitor().cancelled())
        return loosest.distance <= kRoundingTolerance ? loosest : nearest_.of_degree(0);
      const Factorization<T>* found = unless_infeasible([&] { return &nearest_.of_degree(d); });
      if (found && found->distance <= widest && is_explained(*found)) return *found;
    }
    return highest_within(nearest_, d, kRoundingTolerance);
  }

  /// The degree with the widest gap above it, of those that rounding may explain and of the next. A
  /// lower degree takes part only if the one found is further than rounding usually leaves it.
  const Factorization<T>& rival_of(const Factorization<T>& found, Index top) {
    const Index d = found.factors.degree();
    const double rounding = kProductFactor * rounding_of_products(nearest_.tuple(), found.factors);
    const bool looks_down = top == d && found.distance > std::min(rounding, kRoundingTolerance);
    const Index first = looks_down ? std::max(Index{1}, d - kFewDegrees) : d + 1;
    const Index last = std::max(top, d + 1);
    Index best = last;
    double widest_gap = 0;
    for (Index e = last; e >= first && (last <= kSmallDegree || last - e <= kFewDegrees); --e) {
      const double gap = distance_at_least(e + 1) / std::max(distance_at_least(e), kEpsilon);
      if (e != d && gap > widest_gap) {
        widest_gap = gap;
        best = e;
      }
    }
    return nearest_.of_degree_at_least(best, highest_);
  }

  NearestDivisor<T>& nearest_;
  Index highest_;
};

}  // namespace

template <class T>
bool lower_by_bound(Subresultants<T>& subresultants, Monitor& monitor, double tolerance,
                    double flops, Index& highest) {
  const auto is_open = [&](Index d) {
    return d == 0 || monitor.poll() || subresultants.bound(d, flops, tolerance) <= tolerance;
  };
  for (Index stride = 0;; stride = 2 * stride + 1) {
    const Index d = std::max(Index{0}, highest - stride);
    if (subresultant_flops(subresultants.tuple(), std::max(d, Index{1})) > flops) return false;
    if (is_open(d)) {
      highest = bisect(d, highest + 1, is_open);
      return true;
    }
    highest = d - 1;
  }
}

template <class T>
std::vector<double> distance_profile(NearestDivisor<T>& nearest, Index highest) {
  std::vector<double> distances(highest + 1, kNaN);
  distances[0] = 0;
  double least = kInfinity;
  const auto distance_at = [&](Index d) {
    return distance_or_infinity([&]() -> auto& { return nearest.of_degree(d); });
  };
  for (Index d = highest; d > 0 && !nearest.monitor().poll(); --d) {
    least = std::min(least, distance_at(d));
    if (d == 1 && nearest.prove_minimum(least, highest)) {  // It found a nearer root, or pair.
      if (highest > 1) least = distances[2] = std::min(distances[2], distance_at(2));
      least = std::min(least, distance_at(1));
    }
    if (!nearest.monitor().cancelled()) distances[d] = least;
  }
  return distances;
}

template <class T>
DegreeChoice<T> degree_within(NearestDivisor<T>& nearest, Index highest, double tolerance) {
  return Chooser<T>(nearest, highest).judge(highest_within(nearest, highest, tolerance), tolerance);
}

template <class T>
DegreeChoice<T> degree_within_rounding(NearestDivisor<T>& nearest, Index highest, double widest) {
  return Chooser<T>(nearest, highest).within_rounding(widest);
}

SLRA_FOR_BOTH_SCALARS(lower_by_bound);
SLRA_FOR_BOTH_SCALARS(distance_profile);
SLRA_FOR_BOTH_SCALARS(degree_within);
SLRA_FOR_BOTH_SCALARS(degree_within_rounding);

}  // namespace slra::agcd
