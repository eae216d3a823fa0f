// A matrix near the penalty's Hessian that can be factored, for the conjugate gradients.
#pragma once

#include "slra/factors/penalty.hpp"
#include "slra/kernel/projection/projection.hpp"

namespace slra {

/// The most faithful of three that costs no more than the products that it saves:
///
///     dense      the Gauss-Newton matrix itself, for few unknowns
///     band       the same without Q, which is the Hessian for a fixed P, for long narrow matrices
///     diagonal   without P too, for large images
template <class T>
class Preconditioner {
 public:
  Preconditioner(const BalancedStructure<T>& structure, const Machine& machine);

  /// The operations of one factorization, and of one product with the Hessian.
  double work() const { return work_; }
  double product_work() const { return product_work_; }
  double bytes() const { return bytes_; }

  /// Factors the matrix at this point, with `damping` added to its diagonal.
  void factor(const FactorPoint<T>& point, double lambda, const std::vector<double>& damping);

  Matrix<T> solve(Matrix<T> x);

 private:
  enum class Kind { kDense, kBand, kDiagonal };

  template <class Add>
  void for_each_term(const Matrix<T>& left, double lambda, Add add) const;
  bool factor_dense(const FactorPoint<T>& point, double lambda);
  bool factor_band(const FactorPoint<T>& point, double lambda);

  const BalancedStructure<T>& structure_;
  const Loops<T>& loops_;
  Kind kind_ = Kind::kDiagonal;
  double work_ = 0;
  double product_work_ = 0;
  double bytes_ = 0;
  std::vector<double> diagonal_;  ///< What is added to lambda's terms; then the inverse pivots.
  Matrix<T> upper_;
  Buffer<T> lower_, scratch_;
  Band<T> band_{};
};

}  // namespace slra
