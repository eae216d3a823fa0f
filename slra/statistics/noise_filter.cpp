#include "slra/statistics/noise_filter.hpp"

#include "slra/linalg/matrix.hpp"

namespace slra {
namespace {

/// The errors of predicting a stretch with no gap from before and from after, at some order.
template <class T>
struct Lattice {
  Index channel;
  std::vector<T> forward, backward;
  const double* weights = nullptr;

  /// To the next order, which `order` is. The entries before it are then no longer current.
  void raise(Index order, T reflection) {
    for (Index t = std::ssize(forward) - 1; t >= order; --t) {
      backward[t] = backward[t - 1] + conjugate(reflection) * forward[t];
      forward[t] += reflection * backward[t - 1];
    }
  }
};

}  // namespace

template <class T>
NoiseFilter<T>::NoiseFilter(const std::vector<Stretch>& stretches, Index highest_order,
                            double least_innovation) {
  constexpr double kSamplesPerCoefficient = 10;
  std::vector<Lattice<T>> lattices;
  Index channels = 0;
  double samples = 0;
  for (const auto& [channel, values, weights] : stretches) {
    channels = std::max(channels, channel + 1);
    for (auto first = values.begin(); first != values.end();) {
      const auto end = std::find(first, values.end(), T{});
      const double* own = weights.empty() ? nullptr : weights.data() + (first - values.begin());
      if (end != first) lattices.push_back({channel, {first, end}, {first, end}, own});
      samples += as_double(end - first);
      first = end == values.end() ? end : end + 1;
    }
  }
  double criterion = 0;
  double least = 0;
  double innovation = 1;
  Index best = 0;
  for (Index order = 1; order <= highest_order; ++order) {
    // Each channel counts by its samples, whatever its variance.
    std::vector<T> products(channels);
    std::vector<double> squares(channels), counts(channels);
    for (const auto& [c, forward, backward, weights] : lattices) {
      T product = 0;
      double energy = 0;
      for (Index t = order; t < std::ssize(forward); ++t) {
        const double weight = weights ? weights[t] : 1;
        product += weight * forward[t] * conjugate(backward[t - 1]);
        energy += weight * (abs2(forward[t]) + abs2(backward[t - 1]));
      }
      products[c] += product;
      squares[c] += energy;
      counts[c] += as_double(std::max<Index>(0, std::ssize(forward) - order));
    }
    T sum = 0;
    double count = 0;
    for (Index c = 0; c < channels; ++c) {
      if (!(squares[c] > 0)) continue;
      sum += counts[c] * products[c] / squares[c];
      count += counts[c];
    }
    if (count < kSamplesPerCoefficient * as_double(order)) break;
    const T reflection = -2.0 * sum / count;
    innovation *= 1 - abs2(reflection);
    if (!(abs2(reflection) < 1 - kEpsilon && innovation >= least_innovation)) break;
    reflections_.push_back(reflection);
    for (Lattice<T>& lattice : lattices) lattice.raise(order, reflection);
    criterion += count * std::log1p(-abs2(reflection)) + std::log(samples);
    if (criterion < least) best = order;
    least = std::min(least, criterion);
  }
  reflections_.resize(best);
}

/// Levinson's recursion.
template <class T>
std::vector<T> NoiseFilter<T>::coefficients() const {
  std::vector<T> a{1};
  for (const T reflection : reflections_) {
    a.push_back(0);
    const std::vector<T> mirrored(a.rbegin(), a.rend());
    for (Index i = 0; i < std::ssize(a); ++i) a[i] += reflection * conjugate(mirrored[i]);
  }
  return a;
}

template <class T>
void NoiseFilter<T>::fill_gaps(std::vector<T>& samples) const {
  const std::vector<T> a = coefficients();
  for (Index t = 0; t < std::ssize(samples); ++t) {
    if (samples[t] != T{}) continue;
    for (Index lag = 1; lag <= std::min(t, order()); ++lag) samples[t] -= a[lag] * samples[t - lag];
  }
}

template <class T>
std::vector<T> NoiseFilter<T>::innovations(const std::vector<T>& samples) const {
  Lattice<T> lattice{0, samples, {}};
  fill_gaps(lattice.forward);
  lattice.backward = lattice.forward;
  for (Index order = 1; const T reflection : reflections_) {
    for (Index t = 0; t < std::min(order, std::ssize(samples)); ++t) {
      lattice.forward[t] *= std::sqrt(1 - abs2(reflection));
    }
    lattice.raise(order++, reflection);
  }
  for (Index t = 0; t < std::ssize(samples); ++t) {
    if (samples[t] == T{}) lattice.forward[t] = 0;
  }
  return std::move(lattice.forward);
}

template class NoiseFilter<double>;
template class NoiseFilter<Complex>;

}  // namespace slra
