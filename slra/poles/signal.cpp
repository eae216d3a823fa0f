#include "slra/poles/signal.hpp"

namespace slra::poles {
namespace {

/// A group that has no channels yet.
Group group_for(const double* weights, Index total, double greatest) {
  Group group;
  group.total = total;
  group.first = std::find_if(weights, weights + total, [](double w) { return w > 0; }) - weights;
  Index end = total;
  while (end > group.first && weights[end - 1] == 0) --end;
  group.known = group.length = end - group.first;
  weights += group.first;
  const Index usual = std::count(weights, weights + group.length, greatest);
  if (usual == group.length) return group;

  const bool are_few = as_double(group.length - usual) <= kMostExceptions * as_double(group.length);
  group.weights.resize(group.length);
  double* own = group.weights.data();
  for (Index i = 0; i < group.length; ++i) own[i] = std::min(weights[i] / greatest, 1.0);
  for (Index i = 0; i < group.length && are_few; ++i) {
    if (own[i] != 1) group.exceptions.push_back(i);
  }
  group.known -= std::count(own, own + group.length, 0.0);
  return group;
}

/// From a few thousand of the weights.
double typical_weight(const Group& group) {
  constexpr Index kSampled = 4096;
  double sum = 0;
  double count = 0;
  for (Index i = 0; i < group.weights.size(); i += 1 + group.length / kSampled) {
    if (group.weights[i] == 0) continue;
    sum += std::log(group.weights[i]);
    ++count;
  }
  return count == 0 ? 1 : std::exp(sum / count);
}

}  // namespace

std::pair<double, double> bulk_of(std::span<const double> times) {
  const Index tail = std::ssize(times) / 10;
  const double low = times[tail];
  const double high = times[std::ssize(times) - 1 - tail];
  const double margin = high > low ? high - low : kInfinity;
  return {*std::lower_bound(times.begin(), times.end(), low - margin),
          *(std::upper_bound(times.begin(), times.end(), high + margin) - 1)};
}

template <class T>
Signal::Signal(const Problem<T>& problem, std::span<const double> times)
    : Signal(
          kParts<T>,
          [&] {
            std::vector<Series> series;
            problem.mosaic.for_each_block([&](Block block) {
              series.push_back({reinterpret_cast<const double*>(problem.data.data() + block.first),
                                problem.weights.data() + block.first, block.first, block.length});
            });
            return series;
          }(),
          times) {}

Signal::Signal(Index parts, std::vector<Series> series, std::span<const double> times)
    : parts_(parts), series_(std::move(series)), times_(times) {
  for (Series& one : series_) add(one);
  for (const Group& group : groups_) {
    const double first_gap = -time(group, -group.first, false);
    const double last_gap = -time(group, group.total - group.first - 1, true);
    const double duration = time(group, 0, true) + 1;
    first_gap_ = std::max(first_gap_, first_gap);
    last_gap_ = std::max(last_gap_, last_gap);
    duration_ = std::max(duration_, duration);
    extent_ = std::max(extent_, first_gap + duration + last_gap);
    longest_ = std::max(longest_, group.length);
    channels_ += std::ssize(group.channels);
    observations_ += parts_ * group.known * std::ssize(group.channels);
    energy_ += group.energy;
  }
  columns_ = channels_;
}

/// The distance to the second nearest frequency.
double Signal::spectral_width_at(Complex exponent) const {
  const double own = is_complex() ? exponent.imag() : std::abs(exponent.imag());
  auto above = std::lower_bound(times_.begin(), times_.end(), own);
  auto below = above;
  double distance = 0;
  for (int step = 0; step < 2 && (above != times_.end() || below != times_.begin()); ++step) {
    if (below == times_.begin() || (above != times_.end() && *above - own < own - below[-1])) {
      distance = *above - own;
      above = std::upper_bound(above, times_.end(), *above);
    } else {
      distance = own - below[-1];
      below = std::lower_bound(times_.begin(), below, below[-1]);
    }
  }
  return std::sqrt(square(exponent.real()) + square(distance));
}

/// A series with no known sample is left out.
void Signal::add(Series& series) {
  double greatest = 0;
  for (Index i = 0; i < series.length; ++i) {
    if (series.weights[i] > greatest) greatest = series.weights[i];
  }
  if (greatest == 0) return;
  greatest = std::min(greatest, series.heaviest);
  Group own = group_for(series.weights, series.length, greatest);
  own.parts = parts_;
  const double share = typical_weight(own);
  series.typical = share * greatest;
  stiffness_ = std::max(stiffness_, 1 / share);
  auto group = std::find_if(groups_.begin(), groups_.end(), [&](const Group& other) {
    return other.first == own.first && other.length == own.length && other.total == own.total &&
           other.weights == own.weights;
  });
  if (group == groups_.end()) group = groups_.insert(group, std::move(own));

  Channel& channel = group->channels.emplace_back();
  channel.place = series.place;
  channel.scale = std::sqrt(greatest);
  for (Index part = 0; part < parts_; ++part) {
    const double* given = series.values + group->first * parts_ + part;
    channel.values[part].resize(group->length);
    double* values = channel.values[part].data();
    for (Index i = 0; i < group->length; ++i) values[i] = channel.scale * given[i * parts_];
    const double* weighted = values;
    if (!group->weights.empty()) {
      channel.weighted[part].resize(group->length);
      double* products = channel.weighted[part].data();
      for (Index i = 0; i < group->length; ++i) products[i] = group->weights[i] * values[i];
      weighted = products;
    }
    group->energy += weighted_dot(values, weighted, nullptr, group->length);
  }
}

Signal Signal::tempered(double ratio) const {
  std::vector<Series> series = series_;
  for (Series& one : series) one.heaviest = ratio * one.typical;
  return {parts_, std::move(series), times_};
}

Signal Signal::leading_part(Index length) const {
  std::vector<Series> parts = series_;
  for (Series& part : parts) {
    for (; part.length > 0 && *part.weights == 0; --part.length) {
      ++part.weights;
      part.values += parts_;
    }
    part.length = std::min(part.length, length);
  }
  return {parts_, std::move(parts), {}};
}

template Signal::Signal(const Problem<double>&, std::span<const double>);
template Signal::Signal(const Problem<Complex>&, std::span<const double>);

}  // namespace slra::poles
