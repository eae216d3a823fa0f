#include "slra/agcd/fractions/cancellation.hpp"

#include "slra/agcd/fixed_coefficients.hpp"
#include "slra/agcd/fractions/shared_fit.hpp"
#include "slra/agcd/roots/structures.hpp"
#include "slra/agcd/rounding.hpp"

namespace slra::agcd {
namespace {

/// Rounding explains a distance of this many times the denominator's own, or that of the products.
constexpr double kExplainedFactor = 8;
/// A cancellation that is up to this many times further is named as the rival.
constexpr double kRivalFactor = 100;
/// A zero evidently meets a pole if it takes this many times the distance for another to do so, or
/// for the pole to meet its neighbour. Where roots crowd, they meet by chance. The first is not
/// asked of a numerator whose value there is nothing but rounding error.
constexpr double kEvidentFactor = 1e4;
/// The first-order distance of one root may be above that of the fit by this factor.
constexpr double kEstimateFactor = 2;
/// With rounding errors alone, nothing further than this is considered.
constexpr double kFurthestCandidate = 1e-6;
/// A true cancellation converges well within this.
constexpr double kSharingIterations = 30;
/// The work of trying candidates one at a time: a few seconds.
constexpr double kSharingFlops = 6e10;

/// One more copy of a root in the numerator.
struct Candidate {
  Index root;
  Index copy;       ///< How many the numerator must have before it.
  double distance;  ///< To first order, and if no other root were shared.
  bool is_evident;
};

template <class T>
Tuple<T> from_power(const Tuple<T>& tuple, Index k, Index first, int exponent) {
  Tuple<T> single{{{tuple.polynomials[k].begin() + first, tuple.polynomials[k].end()}},
                  {{tuple.weights[k].begin() + first, tuple.weights[k].end()}}};
  scale_by_power_of_two(single.polynomials[0], -exponent);
  return single;
}

/// For a denominator with no root at zero.
template <class T>
class Sharing {
 public:
  Sharing(const Tuple<T>& numerator, const Tuple<T>& denominator, const RootFit<T>& alone,
          const Options& options, Monitor& monitor)
      : numerator_(numerator), denominator_(denominator), brief_(options), monitor_(monitor) {
    brief_.maxiter = std::min(options.maxiter, kSharingIterations);
    none_ = {alone.roots,
             std::vector<Index>(alone.roots.size()),
             {"", {1}, numerator.polynomials[0]},
             alone.nearest.back(),
             alone.distance};
  }

  SharedFit<T> within(double tolerance) {
    return grown(none_, candidates(kEstimateFactor * tolerance),
                 [&](const SharedFit<T>& /*fit*/) { return tolerance; });
  }

  /// The choice, and its rival. Distances are in units of 2^exponent.
  std::array<SharedFit<T>, 2> within_rounding(int exponent) {
    const double least = std::ldexp(kRoundingTolerance, -exponent);
    const double furthest = std::ldexp(kFurthestCandidate, -exponent);
    const auto explained = [&](const SharedFit<T>& fit) {
      const double own = std::max(none_.distance, rounding_of_products(numerator_, fit.numerator));
      return std::clamp(kExplainedFactor * own, least, furthest);
    };
    const std::vector<Candidate> all = candidates(furthest);
    std::vector<Candidate> evident = all;
    std::erase_if(evident, [](const Candidate& candidate) { return !candidate.is_evident; });
    const SharedFit<T> choice = grown(none_, evident, explained);
    return {choice, grown(choice, all, [&](const SharedFit<T>& /*fit*/) {
              return std::min(kRivalFactor * explained(choice), furthest);
            })};
  }

 private:
  /// The nearest first.
  std::vector<Candidate> candidates(double furthest) const {
    const InstructionSet& set = instruction_set(brief_.instruction_set);
    const double noise = rounding_of_products(numerator_, none_.numerator);
    std::vector<Candidate> found;
    for (Index i = 0; i < std::ssize(none_.roots); ++i) {
      const MultipleRoot& root = none_.roots[i];
      const std::vector<double> distances = distances_to_share(numerator_, root, furthest, set);
      Index order = 0;  // Of the numerator's zero here, if a wide gap shows it.
      double widest = kEvidentFactor;
      for (Index next = 1; next < std::ssize(distances); ++next) {
        const double gap = distances[next] / std::max(distances[next - 1], noise);
        if (gap >= widest) order = next;
        widest = std::max(widest, gap);
      }
      const double meeting = meeting_with_neighbour<T>(none_.roots, i).distance;
      for (Index copy = 0; copy < std::min(root.multiplicity, std::ssize(distances) - 1); ++copy) {
        const bool stands_alone = meeting >= kEvidentFactor * std::max(distances[copy], kEpsilon);
        const bool vanishes = copy < order || distances[copy] <= noise;
        found.push_back({i, copy, distances[copy], vanishes && stands_alone});
      }
    }
    std::stable_sort(found.begin(), found.end(), [](const Candidate& a, const Candidate& b) {
      return a.distance < b.distance;
    });
    return found;
  }

  /// Takes the candidates that keep the distance within limit(fit): all at once if it can, and else
  /// one at a time.
  template <class Limit>
  SharedFit<T> grown(SharedFit<T> best, const std::vector<Candidate>& all, Limit limit) {
    double spent = 0;
    const auto take = [&](std::span<const Candidate> some) {
      std::vector<Index> shared = best.shared;
      Index degree = best.numerator.degree();
      for (const Candidate& candidate : some) {
        const Index width = multiplicity<T>(best.roots[candidate.root].value);
        if (candidate.distance > kEstimateFactor * limit(best) ||
            shared[candidate.root] != candidate.copy || degree + width > numerator_.degree(0)) {
          continue;
        }
        ++shared[candidate.root];
        degree += width;
      }
      if (shared == best.shared || spent > kSharingFlops || monitor_.poll()) return;
      SharedFit<T> fit = fit_shared_roots(numerator_, denominator_, best.roots, std::move(shared),
                                          brief_, monitor_);
      spent += as_double(fit.iterations + 2) *
               shared_fit_flops(numerator_, denominator_, distinct_roots<T>(best.roots));
      if (fit.distance < kInfinity && fit.distance <= limit(fit)) best = std::move(fit);
    };
    take(all);
    for (const Candidate& candidate : all) take({&candidate, 1});
    return best;
  }

  const Tuple<T>& numerator_;
  const Tuple<T>& denominator_;
  Options brief_;
  Monitor& monitor_;
  SharedFit<T> none_;
};

/// The roots that are shared, or else those that are left.
template <class T>
RootList part_of(const SharedFit<T>& fit, bool is_shared, Index zeros, int exponent) {
  RootList part;
  for (Index i = 0; i < std::ssize(fit.roots); ++i) {
    const MultipleRoot& root = fit.roots[i];
    const Index count = is_shared ? fit.shared[i] : root.multiplicity - fit.shared[i];
    if (count > 0) part.push_back({root.value, count, std::ldexp(root.sensitivity, -exponent)});
  }
  if (zeros > 0) part.push_back({0, zeros, 0});
  return part;
}

}  // namespace

template <class T>
ReducedFraction<T> cancel_poles(const Tuple<T>& tuple, RootList roots, double tolerance,
                                const Options& options, Monitor& monitor) {
  const bool is_rounding = tolerance < 0;
  const Polynomial<T>& b = tuple.polynomials[0];
  const Polynomial<T>& a = tuple.polynomials[1];
  const int exponent = exponent_of(std::max(largest_magnitude(b), largest_magnitude(a)));
  const auto is_nonzero = [](T value) { return value != T{}; };
  const Index zeros = std::find_if(a.begin(), a.end(), is_nonzero) - a.begin();
  const auto at_zero = std::find_if(roots.begin(), roots.end(), [&](const MultipleRoot& root) {
    return root.value == Complex{} && root.multiplicity == zeros;
  });
  if (at_zero != roots.end()) roots.erase(at_zero);
  const Tuple<T> denominator = from_power(tuple, 1, zeros, exponent);

  // 1. Poles at zero are exact, and cancel against the numerator's lowest coefficients.
  const double limit = is_rounding ? kRoundingTolerance : tolerance;
  const RootFit<T> alone = with_roots(denominator, std::move(roots), options);
  const double own = std::ldexp(alone.distance, exponent);
  if (own == kInfinity) {
    throw Error(Fault::kNumerical, "the roots of a differ too much in size for double precision");
  }
  Index shared_zeros = 0;
  double dropped = 0;
  for (; shared_zeros < std::min(zeros, tuple.degree(0)); ++shared_zeros) {
    if (b[shared_zeros] == T{}) continue;
    const double more = std::sqrt(tuple.weights[0][shared_zeros]) * std::abs(b[shared_zeros]);
    if (!(std::hypot(own, dropped, more) <= limit)) break;
    dropped = std::hypot(dropped, more);
  }

  // 2. The other poles. The numerator's fixed zeros take no part.
  const Index fixed = std::max(Index{0}, fixed_end_roots(tuple, 0).low - shared_zeros);
  const Tuple<T> numerator = from_power(tuple, 0, shared_zeros + fixed, exponent);
  Sharing<T> sharing(numerator, denominator, alone, options, monitor);
  std::array<SharedFit<T>, 2> fits;
  if (is_rounding) {
    fits = sharing.within_rounding(exponent);
  } else {
    const double rest = dropped > 0 ? limit * std::sqrt(1 - square(dropped / limit)) : limit;
    fits.fill(sharing.within(std::ldexp(rest, -exponent)));
  }

  const auto& [choice, rival] = fits;
  ReducedFraction<T> result;
  result.fraction = {padded(choice.numerator.quotients, fixed, 0),
                     choice.lead / choice.numerator.divisor.back(),
                     part_of(choice, false, zeros - shared_zeros, exponent)};
  result.cancelled = part_of(choice, true, shared_zeros, exponent);
  result.distance = std::hypot(dropped, std::ldexp(choice.distance, exponent));
  result.iterations = choice.iterations;
  result.rival = part_of(rival, false, zeros - shared_zeros, exponent);
  result.rival_distance = std::hypot(dropped, std::ldexp(rival.distance, exponent));
  return result;
}

SLRA_FOR_BOTH_SCALARS(cancel_poles);

}  // namespace slra::agcd
