// A small symmetric matrix that is factored in place, by the tuned loops and with no allocation.
#pragma once

#include "slra/linalg/buffer.hpp"
#include "slra/linalg/loops.hpp"

namespace slra {

/// The cube of an order, as a measure of the time to factor. A large matrix goes by blocks, at
/// three times the speed.
inline double cubic_work(double order) { return square(order) * std::min(order, 60 + order / 3); }

class Symmetric {
 public:
  explicit Symmetric(const SignalLoops& loops) : loops_(loops) {}

  /// Becomes zero. Only the lower triangle is ever read.
  void reset(Index order) {
    constexpr Index kSpareColumns = 3;
    order_ = order;
    stride_ = round_up(order + kSpareColumns, order > kPackedRows * 2 ? kPackedRows : kMaxLanes);
    if (stride_ / kMaxLanes % 2 == 0) stride_ += kMaxLanes;  // Spreads columns over cache sets.
    values_.assign(stride_ * (order + kSpareColumns), 0.0);
  }

  double& operator()(Index i, Index j) { return values_[i + j * stride_]; }
  double operator()(Index i, Index j) const { return values_[i + j * stride_]; }

  /// Replaces the first `pivots` columns by those of the Cholesky factor L, and the rest by their
  /// Schur complement. False if those columns are not positive definite.
  bool eliminate(Index pivots);

  /// x = L^-1 x, over the pivots.
  void solve_lower(double* x) const {
    for (Index j = 0; j < pivots_; ++j) {
      const double* column = &values_[j * stride_];
      const double solved = x[j] /= column[j];
      for (Index i = j + 1; i < pivots_; ++i) x[i] -= solved * column[i];
    }
  }

  /// x = L'^-1 x.
  void solve_upper(double* x) const {
    for (Index j = pivots_ - 1; j >= 0; --j) {
      const double solved = x[j] /= (*this)(j, j);
      for (Index i = 0; i < j; ++i) x[i] -= solved * (*this)(j, i);
    }
  }

 private:
  const SignalLoops& loops_;
  Index order_ = 0;
  Index stride_ = 0;
  Index pivots_ = 0;
  Buffer<double> values_, packed_;
};

}  // namespace slra
