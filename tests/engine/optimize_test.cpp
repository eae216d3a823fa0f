// The optimizers on Rosenbrock's valley, which has nothing to do with Hankel matrices.
#include <gsl/gsl_errno.h>
#include <gtest/gtest.h>

#include "slra/optimize/gsl_methods.hpp"
#include "slra/optimize/trust_region.hpp"

namespace slra::test {
namespace {

/// 1 + 100 (y - x^2)^2 + (1 - x)^2.
class Rosenbrock final : public Objective {
 public:
  double cost() const override { return value(iterate); }
  double resolution() const override { return 0; }
  bool center(Chart /*chart*/, Matrix<double>& x) override {
    origin_ = iterate;
    x.reset(2, 1);
    return true;
  }
  double evaluate(const double* x, double /*ceiling*/) override {
    if (--evaluations_left == 0) throw std::bad_alloc();
    trial_ = {origin_[0] + x[0], origin_[1] + x[1]};
    return value(trial_);
  }
  void derive(Order /*order*/, const Matrix<double>* basis, LocalModel& model) override {
    const auto [x, y] = trial_;
    const std::array<double, 4> entries{-20 * x, -1, 10, 0};
    const std::array<double, 2> residual{10 * (y - x * x), 1 - x};
    const Matrix<double> axes = basis ? *basis : Matrix<double>::identity(2);
    const Matrix<double> jacobian = Matrix<double>(2, 2, entries.data()) * axes;
    model.gradient = (jacobian.adjoint() * Matrix<double>(2, 1, residual.data())) *= 2;
    model.hessian = model.gauss_newton = (jacobian.adjoint() * jacobian) *= 2;
    model.hessian.add(axes.block(0, 0, 1, 2).adjoint() * axes.block(0, 0, 1, 2), -40 * residual[0]);
  }
  bool accept() override {
    amend();
    return ++iterations < 20000;
  }
  void amend() override { iterate = trial_; }

  std::array<double, 2> iterate{-1.2, 1};
  int iterations = 0;
  int evaluations_left = -1;

 private:
  static double value(std::array<double, 2> at) {
    return 1 + 100 * square(at[1] - at[0] * at[0]) + square(1 - at[0]);
  }
  std::array<double, 2> origin_ = iterate;
  std::array<double, 2> trial_ = iterate;
};

TEST(TrustRegion, EachKindFindsTheMinimum) {
  using Kind = TrustRegion::Kind;
  for (const Kind kind : {Kind::kNewton, Kind::kScaled, Kind::kUnscaled}) {
    Rosenbrock objective;
    TrustRegion::Radii radii;
    EXPECT_EQ(TrustRegion(2).minimize(objective, kind, 1e-13, radii), Stop::kConverged);
    EXPECT_NEAR(objective.iterate[0], 1, 1e-9);
    EXPECT_LT(objective.iterations, 40);
  }
}

TEST(GslMethods, EachFindsTheMinimum) {
  for (int method = 0; method <= static_cast<int>(GslMethod::kRandomSimplex); ++method) {
    Rosenbrock objective;
    EXPECT_EQ(minimize_with_gsl(objective, {static_cast<GslMethod>(method), 1e-14, 0.01, 1e-4, 0}),
              Stop::kConverged)
        << method;
    EXPECT_NEAR(objective.iterate[0], 1, 1e-3) << method;
  }
}

TEST(GslMethods, AnExceptionComesThroughAndTheCallersHandlerStays) {
  gsl_error_handler_t* const own = [](const char* reason, const char*, int, int) {
    ADD_FAILURE() << reason;
  };
  gsl_error_handler_t* const before = gsl_set_error_handler(own);
  for (int method = 0; method <= static_cast<int>(GslMethod::kRandomSimplex); ++method) {
    for (const int evaluations : {1, 9}) {
      Rosenbrock objective;
      objective.evaluations_left = evaluations;
      EXPECT_THROW(
          minimize_with_gsl(objective, {static_cast<GslMethod>(method), 1e-14, 0.01, 1e-4, 0}),
          std::bad_alloc);
    }
  }
  EXPECT_EQ(gsl_set_error_handler(before), own);
}

}  // namespace
}  // namespace slra::test
