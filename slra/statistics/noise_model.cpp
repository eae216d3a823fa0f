#include "slra/statistics/noise_model.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "slra/linalg/error.hpp"
#include "slra/linalg/lapack.hpp"
#include "slra/linalg/series.hpp"

namespace slra {
namespace {

using Series = NoiseModel::Series;

/// A filter of order p can take p / 2 tones for noise, at a loss of about samples / p each. With so
/// many samples for each coefficient, that is more than what a tone costs as a mode.
constexpr Index kSamplesPerTap = 20;
/// Noise that is more predictable than this is no noise, and its filter would lose too many digits.
constexpr double kLeastInnovation = 1e-8;

bool is_known(const Sampling& sampling, Index t) {
  return !sampling.weights || sampling.weights[t] > 0;
}

double known_samples(const Sampling& sampling) {
  const double* w = sampling.weights;
  return as_double(sampling.length - (w ? std::count(w, w + sampling.length, 0.0) : 0));
}

template <class T>
std::vector<T> samples_of(const Series& series) {
  std::vector<T> values(series.sampling.length);
  for (Index t = 0; t < std::ssize(values); ++t) values[t] = narrow_to<T>(series.samples.at(t));
  return values;
}

template <class T>
NoiseFilter<Complex> filter_of(std::span<const Series> channels, const Envelope& envelope) {
  std::vector<typename NoiseFilter<T>::Stretch> stretches;
  Index longest = 0;
  for (const Series& series : channels) {
    const Sampling& sampling = series.sampling;
    stretches.push_back({std::ssize(stretches), samples_of<T>(series),
                         envelope.weights(sampling.first, sampling.length)});
    longest = std::max(longest, sampling.length);
  }
  const NoiseFilter<T> filter(stretches,
                              std::min(NoiseFilter<T>::kHighestOrder, longest / kSamplesPerTap),
                              kLeastInnovation);
  return NoiseFilter<Complex>::with({filter.reflections().begin(), filter.reflections().end()});
}

/// All products of the channels, if they are sampled alike and long enough to tell; else their
/// energies.
template <class T>
Matrix<double> products_of(std::span<const Series> channels,
                           const std::vector<std::vector<T>>& values) {
  constexpr Index kMostChannels = 64;
  constexpr Index kSamplesPerChannel = 10;
  const Index count = std::ssize(channels);
  const Sampling& first = channels[0].sampling;
  const bool are_alike =
      count <= kMostChannels && known_samples(first) >= as_double(kSamplesPerChannel * count) &&
      std::all_of(channels.begin(), channels.end(), [&](const Series& series) {
        return series.sampling.first == first.first && series.sampling.length == first.length &&
               series.sampling.weights == first.weights;
      });
  const auto dot = [&](Index i, Index j) {
    return weighted_dot(reinterpret_cast<const double*>(values[i].data()),
                        reinterpret_cast<const double*>(values[j].data()), nullptr,
                        std::ssize(values[i]) * kParts<T>);
  };
  Matrix<double> products(count, are_alike ? count : 1);
  for (Index i = 0; i < count; ++i) {
    for (Index j = are_alike ? 0 : i; j <= i; ++j) products(i, are_alike ? j : 0) = dot(i, j);
  }
  return products;
}

/// The rows of an autoregression's whitener, for any gaps.
class Predictors {
 public:
  explicit Predictors(const NoiseFilter<Complex>& filter) : order_(filter.order()) {
    rows_.resize(order_ + 1);
    double scale = 1;
    for (Index order = order_; order >= 0; --order) {
      rows_[order] = filter.cut_to(order).coefficients();
      for (Complex& tap : rows_[order]) tap *= scale;
      if (order > 0) scale *= std::sqrt(1 - abs2(filter.reflections()[order - 1]));
    }
  }

  /// With so many samples before it and no gap.
  const std::vector<Complex>& after(Index samples) const {
    return rows_[std::min(samples, order_)];
  }

  /// How many samples before t tell of it: back to a whole stretch of the filter's order, which
  /// hides all before it, or else to the earliest known one that is near.
  Index window_of(const Sampling& sampling, Index t) const {
    constexpr Index kBridgedGap = 30;
    Index window = 0;
    for (Index lag = 1, run = 0; lag <= std::min(t, 2 * order_ + kBridgedGap) && run < order_;
         ++lag) {
      run = is_known(sampling, t - lag) ? run + 1 : 0;
      if (run > 0) window = lag;
    }
    return window;
  }

  /// The gaps in the window are replaced by their means given its known samples. With G the columns
  /// of the window's own whitener at the gaps, and b the usual taps there, their covariance is
  /// (G'G)^-1, which adds b (G'G)^-1 b' to the variance of the error.
  std::vector<Complex> row(const Sampling& sampling, Index t, Index window) const {
    std::vector<Index> gaps;
    for (Index lag = 1; lag <= window; ++lag) {
      if (!is_known(sampling, t - lag)) gaps.push_back(lag);
    }
    std::vector<Complex> taps = after(window);
    if (gaps.empty()) return taps;
    taps.resize(window + 1);
    const Index count = std::ssize(gaps);
    Matrix<Complex> columns(window + 1, count);  // A row for each lag.
    Matrix<Complex> pull(count, 1);
    for (Index g = 0; g < count; ++g) {
      pull[g] = std::conj(taps[gaps[g]]);
      for (Index lag = std::max<Index>(1, gaps[g] - order_); lag <= gaps[g]; ++lag) {
        const std::vector<Complex>& own = after(window - lag);
        if (gaps[g] - lag < std::ssize(own)) columns(lag, g) = own[gaps[g] - lag];
      }
    }
    Matrix<Complex> gram;
    multiply(gram, columns, columns, Op::kAdjoint);
    if (!solve(gram, pull)) return after(0);
    const Matrix<Complex> share = columns * pull;
    for (Index lag = 1; lag <= window; ++lag) {
      for (Index j = lag; const Complex tap : after(window - lag))
        taps[j++] -= std::conj(share[lag]) * tap;
    }
    for (const Index lag : gaps) taps[lag] = 0;
    const double scale = 1 / std::sqrt(1 + squared_norm(share));
    for (Complex& tap : taps) tap *= scale;
    return taps;
  }

 private:
  Index order_;
  std::vector<std::vector<Complex>> rows_;
};

Whitener whitener_of(const NoiseFilter<Complex>& filter, const Sampling& sampling) {
  const Predictors predictors(filter);
  Whitener whitener(predictors.after(filter.order()));
  for (Index t = 0, run = 0; t < sampling.length; ++t, ++run) {
    if (!is_known(sampling, t)) {
      whitener.set_row(t, {});
      run = -1;
    } else if (run < filter.order()) {
      whitener.set_row(t, predictors.row(sampling, t, predictors.window_of(sampling, t)));
    }
  }
  return whitener;
}

/// The inverse of the Cholesky factor of the correlations of the known samples.
Whitener whitener_of(const Matrix<Complex>& correlations, const Sampling& sampling) {
  std::vector<Index> known;
  for (Index t = 0; t < sampling.length; ++t) {
    if (is_known(sampling, t)) known.push_back(t);
  }
  const Index count = std::ssize(known);
  Matrix<Complex> lower(count, count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < count; ++i)
      lower(i, j) = correlations(sampling.first + known[i], sampling.first + known[j]);
  }
  bool is_definite = cholesky(lower);
  for (Index i = 0; i < count; ++i)
    is_definite = is_definite && abs2(lower(i, i)) > 16 * as_double(count) * kEpsilon;
  require(is_definite,
          "noise_covariance must be positive definite, but is singular or indefinite; an estimate "
          "needs more draws than y has samples");
  invert_lower(lower);
  Whitener whitener;
  for (Index t = 0, i = 0; t < sampling.length; ++t) {
    std::vector<Complex> taps(is_known(sampling, t) ? t + 1 : 0);
    for (Index j = 0; j <= i && !taps.empty(); ++j) taps[t - known[j]] = lower(i, j);
    i += taps.empty() ? 0 : 1;
    whitener.set_row(t, taps);
  }
  return whitener;
}

}  // namespace

NoiseModel::NoiseModel(std::span<const Series> channels, double unknowns, Scope scope) {
  channels[0].samples.imag ? fit<Complex>(channels, unknowns, scope)
                           : fit<double>(channels, unknowns, scope);
}

/// The colour; then the envelope of the innovations; then, if there is one, the colour again.
template <class T>
void NoiseModel::fit(std::span<const Series> channels, double unknowns, Scope scope) {
  std::vector<double> counts;
  for (const Series& series : channels)
    counts.push_back(known_samples(series.sampling) * kParts<T>);
  const double count = std::accumulate(counts.begin(), counts.end(), 0.0);
  const bool is_even = channels[0].sampling.times.empty();
  const auto fit_colour = [&] {
    double gain = is_even ? 0 : fit_time_constant(channels);
    if (is_even) filter_ = filter_of<T>(channels, envelope_);
    for (const Complex k : filter_.reflections()) gain -= count * std::log1p(-abs2(k));
    // A fit colours even white noise, by about its share of the numbers at some lags.
    colour_penalty_ =
        (is_even ? as_double(order() * kParts<T>) : 2) * std::log(count) + square(unknowns) / count;
    if (gain > colour_penalty_) return;
    filter_ = {};
    share_ = colour_penalty_ = 0;
  };
  std::vector<std::vector<T>> white(channels.size());
  const auto whiten = [&] {
    for (Index c = 0; c < std::ssize(channels); ++c) white[c] = innovations<T>(channels[c]);
  };
  if (scope == Scope::kAll) fit_colour();
  whiten();
  const double own_unknowns = unknowns / as_double(std::ssize(channels));
  if (scope != Scope::kChannels) fit_envelope(channels, white, own_unknowns);
  if (has_envelope() && scope == Scope::kAll && is_even) {
    fit_colour();
    if (channels.size() > 1) whiten();
  }
  if (channels.size() == 1) return;

  double data_size = 0;
  for (Index c = 0; const auto& [sampling, samples, data] : channels) {
    const std::vector<double> weights = envelope_.weights(sampling.first, sampling.length);
    for (Index t = 0; t < std::ssize(weights); ++t) white[c][t] *= std::sqrt(weights[t]);
    for (const double* part : {data.real, data.imag})
      data_size += part ? weighted_dot(part, part, sampling.weights, sampling.length) / count : 0;
    ++c;
  }
  channels_ = {products_of(channels, white), counts, own_unknowns, data_size};
}

/// Data that are rounded to a step have at least the variance of that rounding. Where they stay the
/// same, as in padding or after a decay has fallen below the step, they tell nothing of the noise.
template <class T>
void NoiseModel::fit_envelope(std::span<const Series> channels,
                              const std::vector<std::vector<T>>& innovations, double unknowns) {
  constexpr Index kShortestStretch = 32;
  constexpr Index kFlatRun = 6;
  Index length = 0;
  for (const Series& series : channels)
    length = std::max(length, series.sampling.first + series.sampling.length);
  if (length < 2 * kShortestStretch) return;
  std::vector<double> squares(length), numbers(length), scales;
  for (Index c = 0; const auto& [sampling, samples, data] : channels) {
    const std::vector<T>& own = innovations[c++];
    const double scale =
        scales.emplace_back(known_samples(sampling) * kParts<T> / squared_norm(own));
    double step = kInfinity;
    for (Index t = 1; t < sampling.length && data.real; ++t) {
      const double change = magnitude(data.at(t) - data.at(t - 1));
      if (change > 0) step = std::min(step, change);
    }
    const double rounding = step < kInfinity ? kParts<T> * square(step) / 12 : 0;
    for (Index t = 0, end = 0; t < sampling.length && scale < kInfinity; t = end) {
      for (end = t + 1; end < sampling.length && data.real && data.at(end) == data.at(t);) ++end;
      for (Index i = t; i < end && end - t < kFlatRun; ++i) {
        if (!is_known(sampling, i)) continue;
        squares[sampling.first + i] +=
            scale * (abs2(own[i]) + rounding * (sampling.weights ? sampling.weights[i] : 1));
        numbers[sampling.first + i] += as_double(kParts<T>);
      }
    }
  }
  // The modes could fit a shorter stretch exactly.
  envelope_ = envelope_of(squares, numbers,
                          std::max(kShortestStretch, 2 * static_cast<Index>(unknowns) / kParts<T>));
  if (!has_envelope() || !channels[0].data.real) return;
  std::vector<double> levels(length);
  for (Index c = 0; const auto& [sampling, samples, data] : channels) {
    const double root = std::sqrt(scales[c++]);
    double level = 0;
    for (Index t = 0; t < sampling.length && root < kInfinity; ++t) {
      if (is_known(sampling, t))
        level = std::sqrt(abs2(data.at(t) * std::sqrt(sampling.weights ? sampling.weights[t] : 1) -
                               samples.at(t)));
      levels[sampling.first + t] += root * level;
    }
  }
  follow_levels(envelope_, squares, numbers, levels);
}

template <class T>
std::vector<T> NoiseModel::innovations(const Series& series) const {
  if (!is_coloured()) return samples_of<T>(series);
  const Index length = series.sampling.length;
  std::vector<double> parts(length * kParts<T>);
  const Parts<double> out{parts.data(), kIsComplex<T> ? parts.data() + length : nullptr};
  steady_whitener(series.sampling).apply(0, length, series.samples, out);
  return samples_of<T>({series.sampling, out});
}

/// The best on a grid. Returns what it takes from -2 log likelihood.
double NoiseModel::fit_time_constant(std::span<const Series> channels) {
  constexpr double kShortest = 0.1;
  constexpr double kRatio = 1.6;
  constexpr std::array kShares{0.9999, 0.97, 0.85, 0.6, 0.35};
  const auto gain_of = [&](const NoiseModel& trial) {
    double gain = 0;
    for (const auto& [sampling, x, data] : channels) {
      double plain = 0;
      double whitened = 0;
      double log_determinant = 0;
      for (Index t = 0, last = -1; t < sampling.length; ++t) {
        if (!is_known(sampling, t)) continue;
        const double tie =
            last < 0 ? 0 : trial.correlation_over(sampling.times[t] - sampling.times[last]);
        plain += abs2(x.at(t));
        whitened += abs2(x.at(t) - tie * x.at(std::max<Index>(last, 0))) / (1 - square(tie));
        log_determinant += std::log1p(-square(tie));
        last = t;
      }
      if (!(plain > 0)) continue;
      gain += (x.imag ? 2 : 1) *
              (known_samples(sampling) * std::log(plain / whitened) - log_determinant);
    }
    return gain;
  };
  const Index length = channels[0].sampling.length;
  if (length < 2 * kSamplesPerTap) return 0;
  double best = 0;
  NoiseModel trial;
  for (const double share : kShares) {
    trial.share_ = share;
    double before = -kInfinity;
    for (trial.time_constant_ = kShortest; trial.time_constant_ < as_double(length);
         trial.time_constant_ *= kRatio) {
      const double gain = gain_of(trial);
      if (gain < std::exchange(before, gain)) break;
      if (!(gain > best)) continue;
      best = gain;
      share_ = trial.share_;
      time_constant_ = trial.time_constant_;
    }
  }
  return best;
}

NoiseModel NoiseModel::unmixed() const {
  NoiseModel own = *this;
  own.channels_.factor = {};
  return own;
}

NoiseModel NoiseModel::cut_to(Index order) const {
  NoiseModel cut = *this;
  cut.filter_ = filter_.cut_to(order);
  return cut;
}

NoiseModel NoiseModel::uncoloured() const {
  NoiseModel white = cut_to(0);
  white.share_ = white.colour_penalty_ = 0;
  return white;
}

std::vector<Complex> NoiseModel::coefficients() const {
  return share_ > 0 ? std::vector<Complex>{1, -correlation_over(1)} : filter_.coefficients();
}

Whitener NoiseModel::whitener(const Sampling& sampling) const {
  Whitener whitener = steady_whitener(sampling);
  for (Index first = 0; const Envelope::Stretch& stretch : envelope_.stretches) {
    const Index end = std::min(stretch.end - sampling.first, sampling.length);
    if (end <= first) continue;
    const Sampling own{0, end - first, sampling.weights ? sampling.weights + first : nullptr, {}};
    whitener.add_stretch({first, end, 1 / std::sqrt(stretch.variance)},
                         static_cast<Index>(known_samples(own)));
    first = end;
  }
  return whitener;
}

/// With no envelope.
Whitener NoiseModel::steady_whitener(const Sampling& sampling) const {
  if (correlations_) return whitener_of(*correlations_, sampling);
  if (share_ == 0) return whitener_of(filter_, sampling);
  Whitener whitener;
  for (Index t = 0, last = -1; t < sampling.length; ++t) {
    std::vector<Complex> taps;
    if (is_known(sampling, t)) {
      const double tie = last < 0 ? 0 : correlation_over(sampling.times[t] - sampling.times[last]);
      taps.resize(t - last + (last < 0 ? 0 : 1));
      taps[0] = 1 / std::sqrt(1 - square(tie));
      taps.back() -= tie * taps[0];
      last = t;
    }
    whitener.set_row(t, taps);
  }
  return whitener;
}

}  // namespace slra
