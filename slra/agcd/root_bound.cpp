#include "slra/agcd/root_bound.hpp"

#include <queue>

#include "slra/agcd/patch_bound.hpp"

namespace slra::agcd {
namespace {

/// The patches grow in number with the degree, and so does the cost of each. Up to this degree the
/// bound for two polynomials takes about a tenth of a second.
constexpr Index kHighestBoundDegree = 300;
/// The work is limited by the patches, and by the coefficients that they visit in all. For two
/// polynomials of degree 100 the first is about two seconds. Only a cost that is least along a
/// whole curve needs a good part of that.
constexpr double kMostPatches = 4e5;
constexpr double kMostVisits = 1e9;
/// The monitor is asked after so many visits.
constexpr double kVisitsBetweenPolls = 1e5;
/// A cap beyond this log |z| is not divided, so that z stays a normal number.
constexpr double kLastRing = 600;

template <class T>
Tuple<T> without_gaps(const Tuple<T>& tuple) {
  Tuple<T> whole;
  for (Index k = 0; k < tuple.count(); ++k) {
    if (tuple.has_weight(k, 0)) continue;
    whole.polynomials.push_back(tuple.polynomials[k]);
    whole.weights.push_back(tuple.weights[k]);
  }
  return whole;
}

/// A cap sheds a ring, and another patch is cut across its longer side. Nothing, where the
/// precision or the range of a double ends.
std::optional<std::array<Patch, 2>> halves_of(const Patch& patch) {
  std::array halves{patch, patch};
  if (patch.is_in_cap()) {
    const double cut = patch.outer == kInfinity ? patch.inner + 1 : patch.outer - 1;
    if (std::abs(cut) > kLastRing) return std::nullopt;
    halves[0].outer = halves[1].inner = cut;
    return halves;
  }
  if (std::max(patch.height(), patch.arc()) <= 4 * kEpsilon * (4 + std::abs(patch.inner))) {
    return std::nullopt;
  }
  if (patch.height() >= patch.arc()) {
    halves[0].outer = halves[1].inner = (patch.inner + patch.outer) / 2;
  } else {
    halves[0].last = halves[1].first = (patch.first + patch.last) / 2;
  }
  return halves;
}

/// Distances are in the units of the bounds.
template <class T>
class BranchAndBound {
 public:
  BranchAndBound(PatchBounds<T>& bounds, const RootQuestion& question)
      : bounds_(bounds), question_(question) {
    for (const bool is_infinite : {false, true}) {
      const PatchBound end = bounds.at_end(is_infinite);
      meet(end);
      closed_ = std::min(closed_, end.anywhere);
    }
    for (const Complex z : question.known) {
      const double log_radius = std::log(std::abs(z));
      const bool is_real = !kIsComplex<T> && z.imag() == 0;
      if (!(std::abs(log_radius) < kLastRing) || !(is_real || kIsComplex<T> || question.with_pairs))
        continue;
      const double turn = is_real ? (z.real() < 0 ? 1 : 0) : std::arg(z) / kPi;
      const double width = is_real ? 0 : kEpsilon;
      meet(bounds.on({log_radius, log_radius, turn - width, turn + width}));
    }
    best_.is_known = best_.distance < closed_;
    const auto add_caps = [&](double first, double last) {
      add({-kInfinity, 0, first, last}, 0);
      add({0, kInfinity, first, last}, 0);
    };
    if (kIsComplex<T> || question.with_pairs) add_caps(0, kParts<T>);
    if (kIsComplex<T>) return;
    add_caps(0, 0);
    add_caps(1, 1);
  }

  /// Halves one patch. False if the search has ended instead.
  bool advance() {
    if (open_.empty() || open_.top().bound > goal() || best_.distance <= question_.near) {
      return false;
    }
    const Open lowest = open_.top();
    const auto halves = halves_of(lowest.patch);
    if (!halves) return false;
    open_.pop();
    for (const Patch& half : *halves) add(half, lowest.bound);
    return true;
  }

  RootBound result() const {
    RootBound result = best_;
    result.bound = open_.empty() ? closed_ : std::min(closed_, open_.top().bound);
    return result;
  }

 private:
  /// Of equal bounds the smaller patch goes first, which leads straight down to an exact root.
  struct Open {
    double bound;
    Patch patch;

    bool operator<(const Open& other) const {
      return std::pair(bound, patch.height()) > std::pair(other.bound, other.patch.height());
    }
  };

  double goal() const { return std::min(question_.enough, kProvenShare * best_.distance); }

  void meet(const PatchBound& found) {
    if (found.at_centre < best_.distance) best_ = {0, found.centre, found.at_centre};
  }

  void add(const Patch& patch, double inherited) {
    const PatchBound found = bounds_.on(patch);
    meet(found);
    const double bound = std::max(inherited, found.anywhere);
    if (bound > goal()) {
      closed_ = std::min(closed_, bound);
    } else {
      open_.push({bound, patch});
    }
  }

  PatchBounds<T>& bounds_;
  const RootQuestion& question_;
  std::priority_queue<Open> open_;
  double closed_ = kInfinity;  ///< The least bound of the patches that need no more work.
  RootBound best_;
};

}  // namespace

template <class T>
bool can_bound_root(const Tuple<T>& tuple) {
  Index whole = 0;
  for (Index k = 0; k < tuple.count(); ++k) whole += !tuple.has_weight(k, 0);
  return whole >= 2 && tuple.greatest_degree() <= kHighestBoundDegree;
}

template <class T>
RootBound bound_common_root(const Tuple<T>& tuple, RootQuestion question, Monitor& monitor) {
  const Tuple<T> whole = without_gaps(tuple);
  PatchBounds<T> bounds(whole);
  if (!bounds.is_in_range()) return {};
  const int exponent = bounds.exponent();
  question.enough = std::ldexp(question.enough, -exponent);
  question.near = std::ldexp(question.near, -exponent);
  const double visits = 2 * as_double(whole.quotient_size(0));  // Of one step.
  const auto most_steps = static_cast<Index>(std::min(kMostPatches / 2, kMostVisits / visits));
  const auto between_polls = static_cast<Index>(std::ceil(kVisitsBetweenPolls / visits));
  RootBound result;
  {
    const DenormalMode flush(true);
    BranchAndBound<T> search(bounds, question);
    for (Index step = 0; step < most_steps; ++step) {
      if ((step % between_polls == 0 && monitor.poll()) || !search.advance()) break;
    }
    result = search.result();
  }
  result.bound = std::ldexp(result.bound, exponent);
  result.distance = std::ldexp(result.distance, exponent);
  return result;
}

SLRA_FOR_BOTH_SCALARS(can_bound_root);
SLRA_FOR_BOTH_SCALARS(bound_common_root);

}  // namespace slra::agcd
