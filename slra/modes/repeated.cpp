#include "slra/modes/repeated.hpp"

#include <optional>

#include "slra/poles/starts/spectrum.hpp"

namespace slra::modes {
namespace {

/// Rounding scatters a pole the more, the higher its multiplicity. The last share is only for
/// constrained poles, which press together at many minima.
constexpr std::array kShares{1e-6, 1e-4, 2e-3, 0.03, 0.4};
/// Joining may raise the cost by this share, which is far below what one sample adds.
constexpr double kFreeShare = 1e-7;

/// The poles with those within a share of the width of pole `seed` moved to their mean, or to a
/// fixed one among them.
Poles joined_around(Poles poles, Index seed, double share, const Signal& signal) {
  const Complex centre = poles[seed].exponent;
  const double reach = share * signal.width_at(centre);
  const auto is_near = [&](Complex s) { return std::abs(s - centre) < reach; };
  Complex sum = 0;
  double count = 0;
  const double axis = signal.is_even() && centre.imag() > kPi / 2 ? kPi : 0;
  const bool is_on_axis = !signal.is_complex() && is_near({centre.real(), axis});
  std::optional<Complex> fixed;
  for (const Pole& pole : poles) {
    if (!is_near(pole.exponent)) continue;
    const double weight = is_on_axis ? as_double(pole.slots()) : 1;
    sum += weight * (pole.exponent - centre);
    count += weight;
    if (pole.is_fixed) fixed = pole.exponent;
  }
  Complex mean = centre + sum / count;
  if (is_on_axis) mean.imag(axis);
  for (Pole& pole : poles) {
    if (is_near(pole.exponent) && !pole.is_fixed) pole.exponent = fixed.value_or(mean);
  }
  return poles;
}

}  // namespace

bool join_repeated(Poles& poles, double cost, const poles::Task& task,
                   poles::Objective& objective) {
  const double allowed = cost * (1 + kFreeShare) + exact_cost(task.signal);
  const auto is_same = [](const Pole& a, const Pole& b) { return a.exponent == b.exponent; };
  bool has_changed = false;
  for (const double share :
       std::span(kShares).first(kShares.size() - (task.region.is_free() ? 1 : 0))) {
    for (Index k = 0; k < std::ssize(poles); ++k) {
      Poles joined = joined_around(poles, k, share, task.signal);
      if (std::equal(poles.begin(), poles.end(), joined.begin(), is_same) ||
          !(objective.begin(joined, poles::Care::kAlways) <= allowed)) {
        continue;
      }
      poles = std::move(joined);
      has_changed = true;
    }
  }
  return has_changed;
}

}  // namespace slra::modes
