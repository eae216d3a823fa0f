// The triangular factor of a matrix that is too tall to store.
#pragma once

#include "slra/linalg/lapack.hpp"

namespace slra {

/// Takes rows one at a time, and folds each batch of them into R with a QR factorization.
template <class T>
class TallFactor {
 public:
  explicit TallFactor(Index columns, Index rows)
      : batch_(columns + std::min(rows, std::max<Index>(6 * columns, 512)), columns) {}

  /// Appends the row whose entry j is entry(j).
  template <class Entry>
  void add_row(Entry entry) {
    if (used_ == batch_.rows()) {
      const Matrix<T> so_far = factor();
      batch_.set_block(0, 0, so_far);
      used_ = so_far.rows();
    }
    for (Index j = 0; j < batch_.cols(); ++j) batch_(used_, j) = entry(j);
    ++used_;
  }

  Matrix<T> factor() const { return triangular_factor(batch_.block(0, 0, used_, batch_.cols())); }

 private:
  Matrix<T> batch_;
  Index used_ = 0;
};

}  // namespace slra
