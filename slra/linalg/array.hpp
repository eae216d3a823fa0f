// A caller's matrix, before it is known whether the problem that it belongs to is real.
#pragma once

#include <span>
#include <string>

#include "slra/linalg/buffer.hpp"
#include "slra/linalg/error.hpp"
#include "slra/linalg/matrix.hpp"

namespace slra {

class Array {
 public:
  Array() = default;

  template <class T>
  Array(Index rows, Index cols, const T* values)
      : rows_(rows), cols_(cols), complex_(kIsComplex<T>), parts_(rows * cols * kParts<T>) {
    std::copy_n(reinterpret_cast<const double*>(values), parts_.size(), parts_.data());
  }
  template <class T>
  explicit Array(const Matrix<T>& matrix) : Array(matrix.rows(), matrix.cols(), matrix.data()) {}
  template <class T, class Allocator>
  explicit Array(const std::vector<T, Allocator>& column)
      : Array(std::ssize(column), 1, column.data()) {}

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  Index size() const { return rows_ * cols_; }
  bool empty() const { return size() == 0; }
  bool is_complex() const { return complex_; }
  std::string shape() const { return text(rows_, " x ", cols_); }

  /// The entries as doubles, real and imaginary parts interleaved.
  std::span<const double> parts() const { return parts_; }

  /// Entry i. T must be complex if the array is.
  template <class T>
  T at(Index i) const {
    return complex_ ? narrow_to<T>({parts_[2 * i], parts_[2 * i + 1]}) : T(parts_[i]);
  }

  template <class T>
  Matrix<T> matrix() const {
    Matrix<T> result(rows_, cols_);
    for (Index i = 0; i < size(); ++i) result[i] = at<T>(i);
    return result;
  }

  /// The matrix, after checking that the argument `name` is finite and fits in T.
  template <class T>
  Matrix<T> finite_matrix(const char* name) const {
    require(kIsComplex<T> || !complex_, name, " is complex, but the data are real");
    Matrix<T> result = matrix<T>();
    for (Index i = 0; i < size(); ++i) {
      require(is_finite(result[i]), name, " must be finite, but its entry ", i + 1, " is not");
    }
    return result;
  }

 private:
  Index rows_ = 0;
  Index cols_ = 0;
  bool complex_ = false;
  Buffer<double> parts_;
};

}  // namespace slra
