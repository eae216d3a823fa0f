// The members of Signal and Group that weigh samples by a model of their noise.
#include "slra/linalg/lapack.hpp"
#include "slra/poles/signal.hpp"

namespace slra::poles {
namespace {

Colour colour_of(const Group& group, Whitener whitener) {
  constexpr Index kShortestSum = 64;  // Fewer rows are quicker one by one.
  Colour colour{std::move(whitener), {}, {}, {}};
  const Index order = std::ssize(colour.whitener.steady()) - 1;
  std::vector<bool> is_steady(group.length);
  for (Index t = 0, run = 0; t < group.length; ++t) {
    run = group.weight(t) == 1 ? run + 1 : 0;
    is_steady[t] = run > order;
    if (!group.weights.empty()) colour.roots.push_back(std::sqrt(group.weight(t)));
  }
  for (const Index t : colour.whitener.irregular()) is_steady[t] = false;
  std::vector<Whitener::Stretch> stretches = colour.whitener.stretches();
  if (stretches.empty()) stretches = {{0, group.length, 1}};
  for (const auto& [first, end, scale] : stretches) {
    Group rows;
    rows.first = std::max(first, order);
    rows.length = end - rows.first;
    for (Index t = rows.first; t < end; ++t) {
      if (!is_steady[t]) rows.exceptions.push_back(t - rows.first);
    }
    const bool is_summed =
        rows.length >= kShortestSum &&
        as_double(std::ssize(rows.exceptions)) <= kMostExceptions * as_double(rows.length);
    for (Index t = first; t < end; ++t) {
      if (group.weight(t) > 0 && !(is_summed && is_steady[t])) colour.others.push_back(t);
    }
    if (!is_summed) continue;
    if (!rows.exceptions.empty()) rows.weights.resize(rows.length);
    for (Index t = 0; t < rows.weights.size(); ++t)
      rows.weights.data()[t] = is_steady[rows.first + t] ? 1 : 0;
    colour.steady.push_back(std::move(rows));
  }
  return colour;
}

}  // namespace

void Group::multiply_by_roots(Planes& x) const {
  for (Index part = 0; part < parts && !weights.empty(); ++part) {
    double* values = x[part].data();
    for (Index i = 0; i < length; ++i)
      values[i] *= colour ? colour->roots[i] : std::sqrt(weights[i]);
  }
}

void Group::whiten(Planes& x, Planes& spare) const {
  multiply_by_roots(x);
  if (!colour) return;
  for (Index part = 0; part < parts; ++part) spare[part].resize(length);
  colour->whitener.apply(0, length, parts_of(x), parts_of(spare));
  std::swap(x, spare);
}

double Group::weigh(Planes& x, Planes& spare) const {
  if (colour) whiten(x, spare);
  const double* own = colour || weights.empty() ? nullptr : weights.data();
  double sum = 0;
  for (Index part = 0; part < parts; ++part) {
    double* values = x[part].data();
    sum += weighted_dot(values, values, own, length);
    for (Index i = 0; own != nullptr && i < length; ++i) values[i] *= own[i];
  }
  if (!colour) return sum;
  colour->whitener.apply_adjoint(length, parts_of(x), parts_of(spare));
  std::swap(x, spare);
  multiply_by_roots(x);
  return sum;
}

/// Solves with the lower triangular factor, across the channels of the one group.
void Signal::mix(const Matrix<double>& factor) {
  unmixing_ = factor;
  Group& group = groups_[0];
  double least = 1;
  for (Index c = 0; c < factor.rows(); ++c) {
    for (Index part = 0; part < parts_; ++part) {
      double* own = group.channels[c].values[part].data();
      for (Index k = 0; k < c; ++k) {
        const double* other = group.channels[k].values[part].data();
        for (Index i = 0; i < group.length; ++i) own[i] -= factor(c, k) * other[i];
      }
      for (Index i = 0; i < group.length; ++i) own[i] /= factor(c, c);
    }
    log_determinant_ += 2 * as_double(parts_ * group.known) * std::log(factor(c, c));
    least = std::min(least, factor(c, c));
  }
  filtered_energy_ /= square(least);
}

Signal Signal::whitened(const NoiseModel& noise) const {
  Signal signal = *this;
  signal.energy_ = 0;
  signal.source_energy_ = 0;
  Planes spare;
  for (Index c = 0; Group & group : signal.groups_) {
    if (noise.has_whitener())
      group.colour = std::make_shared<Colour>(colour_of(group, noise.whitener(sampling_of(group))));
    const double gain = group.colour ? group.colour->whitener.gain() : 1;
    group.energy = 0;
    for (Channel& channel : group.channels) {
      const double variance = noise.variance(c++);
      const double factor = 1 / std::sqrt(variance);
      channel.scale *= factor;
      for (Index part = 0; part < parts_; ++part) {
        double* values = channel.values[part].data();
        for (Index i = 0; i < group.length; ++i) values[i] *= factor;
        signal.filtered_energy_ +=
            gain * weighted_dot(values, values, sampling_of(group).weights, group.length);
      }
      signal.log_determinant_ +=
          as_double(parts_) * (as_double(group.known) * std::log(variance) +
                               (group.colour ? group.colour->whitener.log_determinant() : 0));
    }
    if (signal.groups_.size() == 1) signal.mix(noise.channels().factor);
    for (Channel& channel : group.channels) {
      channel.weighted = channel.values;
      group.energy += group.weigh(channel.weighted, spare);
    }
    signal.energy_ += group.energy;
  }
  if (energy_ > 0) signal.source_energy_ = signal.filtered_energy_ * source_energy() / energy_;
  return signal;
}

Signal Signal::of_white_noise(Random& random) const {
  Signal signal = *this;
  signal.energy_ = signal.source_energy_ = 0;
  Planes spare;
  for (Group& group : signal.groups_) {
    for (Channel& channel : group.channels) {
      for (Index t = 0; t < group.length; ++t) {
        const double weight = group.weight(t);
        group.parts_of(channel.values)
            .set(t, weight > 0 ? random.normal<Complex>() / std::sqrt(weight) : 0);
      }
      channel.weighted = channel.values;
      signal.energy_ += group.weigh(channel.weighted, spare);
    }
  }
  return signal;
}

/// With Y a group's channels as columns, every cost depends on Y Y' alone, which is R' R for the
/// triangular factor of Y'.
template <class T>
void Signal::compress(Group& group) {
  Matrix<T> tall(std::ssize(group.channels), group.length);
  for (Index c = 0; Channel & channel : group.channels) {
    for (Index t = 0; t < group.length; ++t)
      tall(c, t) = narrow_to<T>(group.parts_of(channel.values).at(t));
    ++c;
  }
  const Matrix<T> factor = triangular_factor(std::move(tall));
  columns_ -= std::ssize(group.channels) - group.length;
  group.channels.resize(group.length);
  Planes spare;
  for (Index c = 0; Channel & channel : group.channels) {
    for (Index t = 0; t < group.length; ++t) group.parts_of(channel.values).set(t, factor(c, t));
    channel.weighted = channel.values;
    group.weigh(channel.weighted, spare);
    ++c;
  }
}

std::optional<Signal> Signal::compressed() const {
  const auto is_wide = [](const Group& group) {
    return std::ssize(group.channels) >= 2 * group.length;
  };
  if (std::none_of(groups_.begin(), groups_.end(), is_wide)) return {};
  Signal signal = *this;
  for (Group& group : signal.groups_) {
    if (is_wide(group))
      is_complex() ? signal.compress<Complex>(group) : signal.compress<double>(group);
  }
  return signal;
}

}  // namespace slra::poles
