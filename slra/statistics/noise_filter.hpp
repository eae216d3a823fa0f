// The one model of coloured noise: white noise through 1 / a(q), of an order that the data choose.
#pragma once

#include <span>
#include <vector>

#include "slra/linalg/scalar.hpp"

namespace slra {

/// Channels share a(q), and each has its own variance. A sample that is exactly zero is a gap,
/// after which the filter begins again.
template <class T>
class NoiseFilter {
 public:
  static constexpr Index kHighestOrder = 20;

  struct Stretch {
    Index channel;
    std::vector<T> samples;
    std::vector<double> weights{};  ///< Of the innovations, if their variance changes.
  };

  /// White noise.
  NoiseFilter() = default;

  /// By Burg's method, at the order with the least of Schwarz's criterion. The innovations keep at
  /// least that share of the variance.
  explicit NoiseFilter(const std::vector<Stretch>& stretches, Index highest_order = kHighestOrder,
                       double least_innovation = 0);

  static NoiseFilter with(std::vector<T> reflections) {
    NoiseFilter filter;
    filter.reflections_ = std::move(reflections);
    return filter;
  }
  const std::vector<T>& reflections() const { return reflections_; }

  /// The best predictor from at most so many samples.
  NoiseFilter cut_to(Index highest_order) const {
    return with({reflections_.begin(), reflections_.begin() + std::min(highest_order, order())});
  }

  Index order() const { return std::ssize(reflections_); }

  /// 1, a_1, ..., a_order: the noise e obeys e(t) + a_1 e(t - 1) + ... = white.
  std::vector<T> coefficients() const;

  /// Gives each gap the value that the samples before it predict.
  void fill_gaps(std::vector<T>& samples) const;

  /// The errors of prediction, which are zero at the gaps. The first ones, which have shorter
  /// predictors, are scaled to the variance of the rest.
  std::vector<T> innovations(const std::vector<T>& samples) const;

 private:
  std::vector<T> reflections_;
};

}  // namespace slra
