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

NoiseModel::NoiseModel(std::span<const Series> channels, double unknowns, bool may_be_coloured) {
  channels[0].samples.imag ? fit<Complex>(channels, unknowns, may_be_coloured)
                           : fit<double>(channels, unknowns, may_be_coloured);
}

/// The colour; then the envelope of the innovations; then, if there is one, the colour again.
template <class T>
void NoiseModel::fit(std::span<const Series> channels, double unknowns, bool may_be_coloured) {
  constexpr Index kShortestStretch = 32;
  std::vector<double> counts;
  Index length = 0;
  for (const auto& [sampling, samples] : channels) {
    counts.push_back(known_samples(sampling) * kParts<T>);
    length = std::max(length, sampling.first + sampling.length);
  }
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
  if (may_be_coloured) fit_colour();

  std::vector<double> energies, squares(length), numbers(length);
  for (const Series& series : channels) {
    const std::vector<T> own = innovations<T>(series);
    energies.push_back(squared_norm(own));
    const double scale = counts[energies.size() - 1] / energies.back();
    for (Index t = 0; t < std::ssize(own) && scale < kInfinity; ++t) {
      squares[series.sampling.first + t] += scale * abs2(own[t]);
      numbers[series.sampling.first + t] += is_known(series.sampling, t) ? as_double(kParts<T>) : 0;
    }
  }
  // The modes could fit a shorter stretch exactly.
  const auto own_unknowns =
      static_cast<Index>(unknowns / as_double(std::ssize(channels) * kParts<T>));
  envelope_ = envelope_of(squares, numbers, std::max(kShortestStretch, 2 * own_unknowns));
  if (has_envelope() && may_be_coloured && is_even) fit_colour();
  for (Index c = 0; c < std::ssize(channels) && has_envelope() && channels.size() > 1; ++c) {
    const std::vector<T> own = innovations<T>(channels[c]);
    const std::vector<double> weights =
        envelope_.weights(channels[c].sampling.first, std::ssize(own));
    energies[c] = 0;
    for (Index t = 0; t < std::ssize(own); ++t) energies[c] += weights[t] * abs2(own[t]);
  }
  fit_variances(counts, energies, unknowns);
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
    for (const auto& [sampling, x] : channels) {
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

void NoiseModel::fit_variances(std::span<const double> counts, std::span<const double> energies,
                               double unknowns) {
  constexpr double kLeastFreedom = 30;  // A channel with less could be fitted exactly.
  constexpr double kLeastVariance =
      1e-12;  // An exact channel does not draw the fit to its rounding.
  const double others = as_double(std::ssize(counts) - 1);
  const double count = std::accumulate(counts.begin(), counts.end(), 0.0);
  const double pooled = std::accumulate(energies.begin(), energies.end(), 0.0) / count;
  const double own_unknowns = unknowns / (others + 1);
  if (others == 0 || !(pooled > 0) ||
      *std::min_element(counts.begin(), counts.end()) < own_unknowns + kLeastFreedom) {
    return;
  }
  double gain = 0;
  for (Index c = 0; c < std::ssize(counts); ++c) {
    variances_.push_back(std::max(energies[c] / (counts[c] * pooled), kLeastVariance));
    gain -= (counts[c] - own_unknowns) * std::log(variances_.back());
  }
  if (gain > others * std::log(count)) {
    variances_penalty_ = others * std::log(count);
  } else {
    variances_.clear();
  }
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
