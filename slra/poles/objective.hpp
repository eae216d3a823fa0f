// Variable projection: the cost of the inner problem, as a function of the poles.
#pragma once

#include <functional>

#include "slra/poles/chart.hpp"
#include "slra/poles/projection/projection.hpp"
#include "slra/poles/task.hpp"

namespace slra {

class PoleObjective final : public BoundedObjective {
 public:
  explicit PoleObjective(const PoleTask& task);

  /// Makes the poles the iterate, in the order of their clusters, and returns their cost.
  double begin(const Poles& poles, Care care);

  /// Calls `on_accept` after each step, which returns whether to go on, and `on_model` whenever the
  /// derivatives are those of the iterate.
  Stop minimize(double tolerance, double& damping, std::function<bool()> on_accept,
                std::function<void()> on_model = {});

  const Poles& poles() const { return iterate_; }
  const PoleFit& fit() const { return iterate_fit_; }
  bool is_careful() const { return iterate_is_careful_; }
  double work() const { return projection_.work() + own_work_; }

  /// The projection and the derivatives at the iterate, whose poles they may list in a new order.
  /// The second is null if there are none.
  PoleProjection& projection();
  const Derivatives* derivatives();

  double cost() const override { return iterate_fit_.cost; }
  double resolution() const override;
  const BoundedModel* model() override;
  double evaluate(const double* x) override;
  bool accept() override;
  void amend() override;

 private:
  bool is_care_cheap() const;

  const PoleTask& task_;
  PoleProjection projection_;
  PoleChart chart_;
  DampedNewton newton_;
  Derivatives derivatives_;
  BoundedModel model_;
  std::function<bool()> on_accept_;
  std::function<void()> on_model_;
  Care care_ = Care::kNever;
  Poles iterate_, trial_;
  PoleFit iterate_fit_, fit_;
  bool iterate_is_careful_ = false;
  bool is_at_iterate_ = false;
  bool has_derivatives_ = false;
  double own_work_ = 0;
};

}  // namespace slra
