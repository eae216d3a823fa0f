// The noise of several channels: the colour and the envelope that they share, and their covariance.
#pragma once

#include "slra/linalg/matrix.hpp"
#include "slra/statistics/channel_noise.hpp"
#include "slra/statistics/envelope.hpp"
#include "slra/statistics/noise_filter.hpp"
#include "slra/statistics/whitener.hpp"

namespace slra {

/// Where a channel was sampled: `length` samples from number `first` of the record on.
struct Sampling {
  Index first;
  Index length;
  const double* weights;          ///< 0 is a gap. Null if there are none.
  std::span<const double> times;  ///< Empty if they are even; else their mean step is near 1.
};

/// With even sampling the colour is a NoiseFilter. At uneven times, neighbours are correlated by
/// share exp(-step / time constant). A covariance that the caller knows takes the place of both.
/// The default is white noise with one variance.
class NoiseModel {
 public:
  /// A channel's residual, times the roots of its weights. A filter's order of zeros precede it.
  struct Series {
    Sampling sampling;
    Parts<const double> samples;
    Parts<const double> data{};  ///< What it is the residual of, with no weights. May be null.
  };

  /// What may be fitted: the channels' variances and correlations; those and an envelope; or a
  /// colour too.
  enum class Scope { kChannels, kSizes, kAll };

  NoiseModel() = default;

  /// The model with the least of Schwarz's criterion, for what a fit with so many real unknowns has
  /// left.
  NoiseModel(std::span<const Series> channels, double unknowns, Scope scope = Scope::kAll);

  /// The correlations of the samples of a record, which must outlive this.
  explicit NoiseModel(const Matrix<Complex>& correlations) : correlations_(&correlations) {}

  bool is_coloured() const { return filter_.order() > 0 || share_ > 0 || correlations_; }
  bool has_envelope() const { return !envelope_.stretches.empty(); }
  bool has_whitener() const { return is_coloured() || has_envelope(); }
  bool is_plain() const { return !has_whitener() && channels_.variances.empty(); }
  Index order() const { return filter_.order(); }

  /// The same with a filter of at most this order.
  NoiseModel cut_to(Index order) const;
  /// The variances and the envelope alone.
  NoiseModel uncoloured() const;

  /// The same with channels that are independent.
  NoiseModel unmixed() const;

  const ChannelNoise& channels() const { return channels_; }
  /// Relative to the other channels'.
  double variance(Index channel) const {
    return channels_.variances.empty() ? 1 : channels_.variances[channel];
  }

  /// The filter a(q); for uneven times, at the mean step.
  std::vector<Complex> coefficients() const;

  /// What its parameters add to -2 log likelihood in a criterion.
  double penalty() const { return colour_penalty_ + envelope_.penalty + channels_.penalty; }

  /// Throws if known correlations are not positive definite.
  Whitener whitener(const Sampling& sampling) const;

 private:
  template <class T>
  void fit(std::span<const Series> channels, double unknowns, Scope scope);
  template <class T>
  void fit_envelope(std::span<const Series> channels,
                    const std::vector<std::vector<T>>& innovations, double unknowns);
  double fit_time_constant(std::span<const Series> channels);
  template <class T>
  std::vector<T> innovations(const Series& series) const;
  Whitener steady_whitener(const Sampling& sampling) const;
  double correlation_over(double step) const { return share_ * std::exp(-step / time_constant_); }

  NoiseFilter<Complex> filter_;
  double share_ = 0, time_constant_ = 1;
  const Matrix<Complex>* correlations_ = nullptr;
  ChannelNoise channels_;
  Envelope envelope_;
  double colour_penalty_ = 0;
};

}  // namespace slra
