// The one test of whiteness: Ljung and Box's, pooled over channels.
#pragma once

#include "slra/linalg/loops.hpp"
#include "slra/linalg/matrix.hpp"

namespace slra {

/// White noise passes this many standard deviations once in a hundred draws. A user is told then.
inline constexpr double kNoticeable = 2.33;
/// Chance does not explain this many. A search goes on only then, since that is dear.
inline constexpr double kEvident = 4;

/// By how many standard deviations a chi-square variable exceeds its mean, of which it is this
/// multiple. Wilson and Hilferty's cube root makes it normal.
inline double chi_square_deviations(double multiple, double degrees) {
  const double variance = 2 / (9 * degrees);
  return (std::cbrt(multiple) - 1 + variance) / std::sqrt(variance);
}

/// The autocorrelations of a residual's channels. A sample that is exactly zero is a gap.
template <class T>
class Autocorrelations {
 public:
  static constexpr Index kLags = 64;

  Autocorrelations(Index channels, const Loops<T>& loops)
      : loops_(loops), sums_(kLags + 1, channels), pairs_(kLags + 1, channels) {}

  /// Adds a stretch of one channel, whose samples have been weighted to one variance.
  void add(Index channel, std::span<const T> samples);

  /// By how many standard deviations the correlations exceed those of white noise.
  double deviations() const;

  /// The same for a fit that colours even white noise. `of_noise` holds what it leaves of a draw of
  /// that, and only `freedom` of the samples are independent.
  double deviations(const Autocorrelations& of_noise, double freedom) const;

  /// The same with several draws of noise, each shaped like the residual. This compares the sizes
  /// of the correlations alone, and holds however short the channels are.
  double deviations(std::span<const Autocorrelations> draws) const;

  /// Whether the first lags, over all channels, would earn a noise filter its penalty. The tests
  /// spread their power over many lags, and miss a colour that already matters for an error bar.
  bool suggests_filter() const;

 private:
  /// A chi-square variable over its mean, and its degrees.
  struct Statistic {
    double multiple, degrees;
  };
  Statistic statistic(const Autocorrelations* of_noise = nullptr) const;

  const Loops<T>& loops_;
  Matrix<T> sums_;        ///< Of products, with a row for each lag from 0.
  Matrix<double> pairs_;  ///< How many products each sum has.
};

/// Whether chance does not explain a value, given as its square over its variance, that is the
/// largest of so many Gaussian ones.
inline bool is_outlier(double square_over_variance, double count) {
  return square_over_variance > 2 * std::log(count) + square(kEvident);
}

}  // namespace slra
