#include "slra/optimize/trust_region.hpp"

#include <cstdlib>

namespace slra {
namespace {

constexpr int kMaxWhitenings = 3;
/// A Cholesky pivot below this share of its diagonal entry has lost too many digits.
constexpr double kLeastPivot = 1e-11;
/// In the local chart, a step of length 1 turns the kernel by 45 degrees.
constexpr double kLongestStep = 1;
constexpr double kLeastDecrease = 1e-15;
/// An eigenvalue of (H, M) below minus this marks a saddle point.
constexpr double kSaddleCurvature = 1e-6;

}  // namespace

/// Replaces metric_ by the inverse of M's Cholesky factor.
bool TrustRegion::factor_metric(Kind kind, double cost, double& least_pivot) {
  const Index count = basis_.cols();
  if (kind == Kind::kNewton) {
    multiply(product_, basis_, basis_, Op::kAdjoint);
    product_ *= cost;
    product_.add(model_.gauss_newton);
  } else {
    product_.set_identity(count);
    for (Index i = 0; i < count; ++i) {
      product_(i, i) = cost + (kind == Kind::kScaled ? std::abs(model_.gauss_newton(i, i)) : 0);
    }
  }
  for (double lift = 0; lift < 1e3; lift = std::max(100 * lift, 1e-14)) {
    metric_ = product_;
    for (Index i = 0; i < count; ++i) metric_(i, i) += lift * std::abs(product_(i, i));
    if (!cholesky(metric_)) continue;
    least_pivot = 1;
    for (Index i = 0; i < count; ++i) {
      least_pivot = std::min(least_pivot, square(metric_(i, i)) / std::abs(product_(i, i)));
    }
    invert_lower(metric_);
    return true;
  }
  return false;
}

bool TrustRegion::build_model(Objective& objective, Kind kind) {
  const bool newton = kind == Kind::kNewton;
  double least_pivot = 0;
  for (int pass = 0; pass < kMaxWhitenings && least_pivot < kLeastPivot; ++pass) {
    objective.derive(newton ? Order::kHessian : Order::kGaussNewton, &basis_, model_);
    if (!factor_metric(kind, objective.cost(), least_pivot)) return false;
    multiply(product_, basis_, metric_, Op::kPlain, Op::kAdjoint);
    std::swap(basis_, product_);
  }
  multiply(product_, metric_, newton ? model_.hessian : model_.gauss_newton);
  multiply(whitened_, product_, metric_, Op::kPlain, Op::kAdjoint);
  multiply(step_, metric_, model_.gradient);
  if (!all_finite(whitened_) || !all_finite(step_)) return false;
  eigen_.compute(whitened_);
  if (!newton) {
    for (double& value : eigen_.values) value = std::max(value, 0.0);
  }
  set_gradient(step_);
  return true;
}

void TrustRegion::set_gradient(const Matrix<double>& gradient) {
  multiply(slopes_, eigen_.vectors, gradient, Op::kAdjoint);
}

/// Sets x_ to the step -(|H| + damping M)^-1 g. The damping solves 1 / length = 1 / radius by
/// Newton's method, which rises to the root from below.
TrustRegion::Step TrustRegion::step_within(double radius) {
  const Index count = slopes_.rows();
  static const int mode = getenv("TR") ? atoi(getenv("TR")) : 0;
  const double shift = mode == 1 ? std::max(0.0, -eigen_.values[0]) : 0;
  const auto curvature = [&](Index i) { return std::abs(eigen_.values[i] + shift) + 1e-300; };
  double damping = 0;
  for (Index i = 0; i < count; ++i) {
    damping = std::max(damping, std::abs(slopes_[i]) / radius - curvature(i));
  }
  step_.reset(count, 1);
  Step step{};
  for (int iteration = 0; iteration < 30; ++iteration) {
    double derivative = 0;
    for (Index i = 0; i < count; ++i) {
      step_[i] = -slopes_[i] / (curvature(i) + damping);
      derivative += square(step_[i]) / (curvature(i) + damping);
    }
    step.length = std::sqrt(squared_norm(step_));
    if (step.length <= 1.05 * radius) break;
    damping += (step.length / radius - 1) * square(step.length) / derivative;
  }
  const double slope_decrease = std::abs(slopes_[0] * step_[0]);
  if (eigen_.values[0] < -kSaddleCurvature && slope_decrease < -1e-6 * eigen_.values[0] * square(radius) && damping == 0) {
    step_[0] = std::copysign(radius, step_[0]);  // On a ridge, where the gradient shows no way down.
    step.length = std::sqrt(squared_norm(step_));
  }
  for (Index i = 0; i < count; ++i) {
    step.decrease -= step_[i] * (slopes_[i] + 0.5 * eigen_.values[i] * step_[i]);
  }
  step.is_damped = damping > 0 || eigen_.values[0] < -kSaddleCurvature;
  multiply(product_, eigen_.vectors, step_);
  multiply(x_, basis_, product_);
  const double turn = std::sqrt(squared_norm(x_));
  return turn > kLongestStep ? step_within(step.length * std::max(0.1, 0.8 * kLongestStep / turn))
                             : step;
}

/// The last step gains too little to show in the cost, but doubles the digits of the minimizer.
Stop TrustRegion::polish(Objective& objective, const Step& step) {
  const double ceiling = objective.cost() * (1 + 1e-12);
  if (step.decrease > 1e-28 * objective.cost() && !step.is_damped &&
      objective.evaluate(x_.data(), ceiling) <= ceiling) {
    objective.amend();
  }
  return Stop::kConverged;
}

/// Near the minimum the curvature hardly changes, so a new gradient is enough for the last step.
bool TrustRegion::finishes_on_old_model(Objective& objective, const Step& last, double tolerance) {
  const double cost = objective.cost();
  if (last.is_damped || last.decrease > 1e-3 * cost) return false;
  objective.derive(Order::kGradient, &basis_, model_);
  if (!all_finite(model_.gradient)) return false;
  set_gradient(model_.gradient);
  const Step step = step_within(last.length);
  if (step.is_damped || step.decrease > 10 * tolerance * cost ||
      square(step.decrease) > 1e-6 * tolerance * cost * last.decrease) {
    return false;
  }
  polish(objective, step);
  return true;
}

Stop TrustRegion::minimize(Objective& objective, Kind kind, double tolerance, double& radius) {
  Step step{.length = 0, .decrease = 0, .is_damped = true};
  for (bool first = true;; first = false) {
    const double cost = objective.cost();
    const bool carried = objective.center(Chart::kLocal, x_) && !first && kind == Kind::kNewton;
    if (x_.empty() || cost <= objective.resolution()) return Stop::kConverged;
    if (carried && finishes_on_old_model(objective, step, tolerance)) return Stop::kConverged;
    if (!carried) basis_.set_identity(x_.rows());
    if (!build_model(objective, kind)) return Stop::kStalled;

    const double unit = std::sqrt(2 * cost);
    step = step_within(unit * std::max(radius, kind == Kind::kNewton ? 0.1 : 1e8));
    const double promise = step.decrease;
    if (promise <= tolerance * cost + objective.resolution()) return polish(objective, step);
    if (first && kind != Kind::kNewton && radius == kFirstRadius) radius = step.length / unit;

    for (double shrink = 0.25;; shrink = 0.1) {
      step = step_within(unit * radius);
      if (step.decrease <= kLeastDecrease * cost + 0.1 * objective.resolution()) {
        radius = kFirstRadius;
        return promise <= kStationaryShare * cost || is_exact_fit(objective) ? Stop::kConverged
                                                                             : Stop::kStalled;
      }
      const double gain = (cost - objective.evaluate(x_.data(), cost)) / step.decrease;
      if (gain > 0.75) radius = std::max(radius, 2.5 * step.length / unit);
      if (!(gain > 0.25)) radius = (gain > 0 ? 0.5 : shrink) * step.length / unit;
      if (gain > 0) break;
    }
    if (!objective.accept()) return Stop::kInterrupted;
  }
}

}  // namespace slra
