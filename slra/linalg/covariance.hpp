// The covariance of the variables of a least-squares fit.
#pragma once

#include "slra/linalg/lapack.hpp"

namespace slra {

/// F with F F' = (J'J)^-1, from the Gauss-Newton matrix 2 J'J. It leaves out the singular values of
/// J, with its columns scaled, that are under `tolerance` times the largest or lost in rounding.
inline Matrix<double> covariance_factor(Matrix<double> gram, double tolerance) {
  const Index count = gram.rows();
  if (count == 0 || !all_finite(gram)) return gram *= kNaN;
  std::vector<double> scales(count);
  for (Index i = 0; i < count; ++i) scales[i] = gram(i, i) > 0 ? 1 / std::sqrt(gram(i, i)) : 0;
  for (Index i = 0; i < count; ++i) {
    gram.scale_row(i, scales[i]);
    gram.scale_column(i, scales[i]);
  }
  HermitianEigen<double> eigen(gram);
  const double least = std::max(square(tolerance), kEpsilon) * eigen.values.back();
  for (Index i = 0; i < count; ++i) {
    eigen.vectors.scale_row(i, scales[i]);
    eigen.vectors.scale_column(i, eigen.values[i] > least ? std::sqrt(2 / eigen.values[i]) : 0);
  }
  return std::move(eigen.vectors);
}

}  // namespace slra
