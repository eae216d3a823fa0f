#include "slra/statistics/envelope.hpp"

#include <numeric>

namespace slra {

namespace {

/// Silence does not draw a fit to itself.
constexpr double kQuietest = 1e-6;

/// -2 log likelihood with the penalty, for the best factor on all variances. Applies that factor.
double fit_scale(Envelope& envelope, std::span<const double> squares,
                 std::span<const double> counts) {
  double energy = 0;
  double count = 0;
  double log_determinant = 0;
  for (Index t = 0; const auto& [end, variance] : envelope.stretches) {
    const double own = std::accumulate(counts.begin() + t, counts.begin() + end, 0.0);
    energy += std::accumulate(squares.begin() + t, squares.begin() + end, 0.0) / variance;
    log_determinant += own * std::log(variance);
    count += own;
    t = end;
  }
  for (Envelope::Stretch& stretch : envelope.stretches) stretch.variance *= energy / count;
  return count * std::log(energy / count) + log_determinant + envelope.penalty;
}

}  // namespace

void follow_levels(Envelope& envelope, std::span<const double> squares,
                   std::span<const double> counts, std::span<const double> levels) {
  constexpr double kStep = 1.4;  // The most that the variance changes by within a stretch.
  constexpr Index kMostSteps = 40;
  constexpr double kOffsetRatio = 4;
  const double highest = *std::max_element(levels.begin(), levels.end());
  const double penalty = 3 * std::log(std::accumulate(counts.begin(), counts.end(), 0.0));
  double least = fit_scale(envelope, squares, counts);
  for (const bool is_squared : {false, true}) {
    for (double offset = 1; (is_squared ? square(offset) : offset) > kQuietest && highest > 0;
         offset /= kOffsetRatio) {
      Envelope own{{}, penalty};
      double low = kInfinity;
      double high = 0;
      for (Index t = 0; t < std::ssize(levels) && std::ssize(own.stretches) <= kMostSteps; ++t) {
        const double size = offset + levels[t] / highest;
        const double variance = is_squared ? square(size) : size;
        if (t == 0 || variance > kStep * low || kStep * variance < high) {
          own.stretches.emplace_back();
          low = high = variance;
        }
        low = std::min(low, variance);
        high = std::max(high, variance);
        own.stretches.back() = {t + 1, (low + high) / 2};
      }
      if (std::ssize(own.stretches) > kMostSteps) break;
      const double cost = fit_scale(own, squares, counts);
      if (!(cost < least)) continue;
      least = cost;
      envelope = std::move(own);
    }
  }
}

std::vector<double> Envelope::weights(Index first, Index count) const {
  std::vector<double> all;
  for (const auto& [end, variance] : stretches) {
    if (end > first) all.resize(std::min(end - first, count), 1 / variance);
  }
  return all;
}

Envelope envelope_of(std::span<const double> squares, std::span<const double> counts,
                     Index shortest) {
  // A change may come at so many even places, and at closer ones near the start, where decays are.
  constexpr Index kEvenPlaces = 24;
  constexpr Index kGrowth = 3;

  // Each stretch costs a fit time, and a smaller change than this hardly matters to it.
  constexpr double kLeastGainShare = 0.004;
  constexpr Index kMostStretches = 8;
  const Index length = std::ssize(squares);
  std::vector<Index> ends{0};
  std::vector<double> energies{0}, numbers{0};
  for (Index first = 0; first < length; first = ends.back()) {
    const Index step = std::max(shortest, std::min(first / kGrowth, length / kEvenPlaces));
    const Index end = first + step + shortest > length ? length : first + step;
    ends.push_back(end);
    energies.push_back(
        std::accumulate(squares.begin() + first, squares.begin() + end, energies.back()));
    numbers.push_back(
        std::accumulate(counts.begin() + first, counts.begin() + end, numbers.back()));
  }
  const auto variance = [&](Index from, Index to) {
    return std::max(kQuietest, (energies[to] - energies[from]) / (numbers[to] - numbers[from]));
  };
  const double penalty = 3 * std::log(numbers.back());
  Envelope envelope;
  for (double price = std::max(penalty, kLeastGainShare * numbers.back());; price *= 2) {
    std::vector<double> least(ends.size(), kInfinity);
    std::vector<Index> before(ends.size());
    least[0] = 0;
    for (Index to = 1; to < std::ssize(ends); ++to) {
      for (Index from = 0; from < to; ++from) {
        const double count = numbers[to] - numbers[from];
        if (count < as_double(shortest) / 2) continue;
        const double cost = least[from] + count * std::log(variance(from, to)) + price;
        if (!(cost < least[to])) continue;
        least[to] = cost;
        before[to] = from;
      }
    }
    envelope = {};
    for (Index to = std::ssize(ends) - 1; before.back() > 0 && to > 0; to = before[to]) {
      envelope.stretches.insert(envelope.stretches.begin(), {ends[to], variance(before[to], to)});
      envelope.penalty += before[to] > 0 ? penalty : 0;
    }
    if (std::ssize(envelope.stretches) <= kMostStretches) return envelope;
  }
}

}  // namespace slra
