// The transpose without conjugation, for matrices of any entries.
#pragma once

#include "slra/linalg/matrix.hpp"

namespace slra {

template <class Value>
Matrix<Value> transposed(const Matrix<Value>& matrix) {
  Matrix<Value> result(matrix.cols(), matrix.rows());
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index i = 0; i < matrix.rows(); ++i) result(j, i) = matrix(i, j);
  }
  return result;
}

}  // namespace slra
