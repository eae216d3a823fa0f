// How the noise differs between channels, and what of it they share.
#pragma once

#include "slra/linalg/matrix.hpp"

namespace slra {

/// The covariance is the pooled variance times D L L' D, where D^2 holds the variances. By default
/// the channels are alike and independent.
///
/// A channel with no noise, or a copy of another, would have an infinite likelihood. Its variance
/// is held at a floor, and it counts as a constant.
struct ChannelNoise {
  ChannelNoise() = default;

  /// Keeps each part that earns Schwarz's penalty. A channel has counts[c] real numbers, and
  /// `unknowns` of them went into the fit. `products` are those of their innovations: a column of
  /// energies, or all products if the channels were sampled alike. `data_size` is the mean square
  /// of the data.
  ChannelNoise(const Matrix<double>& products, std::span<const double> counts, double unknowns,
               double data_size);

  std::vector<double> variances;  ///< Empty if they are equal.
  Matrix<double> factor;          ///< L; empty if they are independent.
  double penalty = 0;             ///< For -2 log likelihood.
  /// The sums of squares that variances and pivots of L at their floor promise, and do not have.
  double idle_of_variances = 0, idle_of_factor = 0;
};

}  // namespace slra
