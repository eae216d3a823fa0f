// Newton's method and Levenberg-Marquardt in data-driven local coordinates.
#pragma once

#include "slra/linalg/lapack.hpp"
#include "slra/optimize/objective.hpp"

namespace slra {

/// Each iteration lays a new chart, and minimizes g's + s'|H|s / 2 within s'Ms <= radius^2, where
/// |H| has the eigenvectors of the pair (H, M) and the absolute values of its eigenvalues.
///
///                  H               M
///     kNewton      the Hessian     K + cost * I, with K the Gauss-Newton matrix
///     kScaled      K               the diagonal of K
///     kUnscaled    K               I
///
/// Newton's M measures a step by how far it moves the residual, and its second term keeps the step
/// in the chart where K is singular. K is a Gram matrix, and its condition often passes 1e16. So
/// the derivatives are taken along a basis that made the last M the identity: the cancellation
/// then happens before the squaring, not after.
class TrustRegion {
 public:
  enum class Kind { kNewton, kScaled, kUnscaled };

  /// Stops when a step promises less than tolerance * cost. `radius` is relative to the size of
  /// the residual, and carries a run over from one call to the next.
  Stop minimize(Objective& objective, Kind kind, double tolerance, double& radius);

  static constexpr double kFirstRadius = 1;

 private:
  struct Step {
    double length;
    double decrease;
    bool is_damped;
  };

  bool build_model(Objective& objective, Kind kind);
  bool factor_metric(Kind kind, double cost, double& least_pivot);
  void set_gradient(const Matrix<double>& gradient);
  Step step_within(double radius);
  Stop polish(Objective& objective, const Step& step);
  bool finishes_on_old_model(Objective& objective, const Step& last, double tolerance);

  LocalModel model_;
  HermitianEigen<double> eigen_;
  Matrix<double> basis_;  ///< In it M is the identity, once build_model returns.
  Matrix<double> metric_, product_, whitened_;
  Matrix<double> slopes_;  ///< The gradient in the eigenvectors.
  Matrix<double> step_, x_;
};

}  // namespace slra
