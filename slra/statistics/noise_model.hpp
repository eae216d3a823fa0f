// The noise of several channels: its colour and its envelope, which they share, and the variance of
// each.
#pragma once

#include "slra/linalg/matrix.hpp"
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
  };

  NoiseModel() = default;

  /// The model with the least of Schwarz's criterion, for what a fit with so many real unknowns has
  /// left. Without `may_be_coloured`, only the variances are fitted.
  NoiseModel(std::span<const Series> channels, double unknowns, bool may_be_coloured);

  /// The correlations of the samples of a record, which must outlive this.
  explicit NoiseModel(const Matrix<Complex>& correlations) : correlations_(&correlations) {}

  bool is_coloured() const { return filter_.order() > 0 || share_ > 0 || correlations_; }
  bool has_envelope() const { return !envelope_.stretches.empty(); }
  bool has_whitener() const { return is_coloured() || has_envelope(); }
  bool is_plain() const { return !has_whitener() && variances_.empty(); }
  Index order() const { return filter_.order(); }

  /// The same with a filter of at most this order.
  NoiseModel cut_to(Index order) const;
  /// The variances and the envelope alone.
  NoiseModel uncoloured() const;

  /// Relative to the other channels'.
  double variance(Index channel) const { return variances_.empty() ? 1 : variances_[channel]; }

  /// The filter a(q); for uneven times, at the mean step.
  std::vector<Complex> coefficients() const;

  /// What its parameters add to -2 log likelihood in a criterion.
  double penalty() const { return colour_penalty_ + envelope_.penalty + variances_penalty_; }

  /// Throws if known correlations are not positive definite.
  Whitener whitener(const Sampling& sampling) const;

 private:
  template <class T>
  void fit(std::span<const Series> channels, double unknowns, bool may_be_coloured);
  double fit_time_constant(std::span<const Series> channels);
  template <class T>
  std::vector<T> innovations(const Series& series) const;
  void fit_variances(std::span<const double> counts, std::span<const double> energies,
                     double unknowns);
  Whitener steady_whitener(const Sampling& sampling) const;
  double correlation_over(double step) const { return share_ * std::exp(-step / time_constant_); }

  NoiseFilter<Complex> filter_;
  double share_ = 0, time_constant_ = 1;
  const Matrix<Complex>* correlations_ = nullptr;
  std::vector<double> variances_;
  Envelope envelope_;
  double colour_penalty_ = 0, variances_penalty_ = 0;
};

}  // namespace slra
