#include "slra/poles/runner.hpp"

#include <utility>

namespace slra::poles {

double pole_iteration_work(const Task& task) {
  const Signal& signal = task.signal;
  const double slots = as_double(task.total_order() * signal.parts());
  const double numbers =
      as_double(signal.observations()) * as_double(signal.columns()) / as_double(signal.channels());
  // A response has only the careful basis, whose factorization is most of the work.
  const double rows = signal.spectral() ? as_double(signal.longest() * signal.parts()) : 0;

  return 5e4 + 10 * slots * numbers + 20 * rows * square(slots + 5) + 1e3 * square(slots) +
         10 * cubic_work(slots);
}

void Runner::advance(Run& run, Index iterations, double tolerance) {
  const double work_before = editor_.work();
  const Index iterations_before = run.iterations;
  if (run.make) run.take(std::exchange(run.make, nullptr)(editor_));
  if (run.cost < kInfinity) run.cost = objective_.begin(run.poles, run.care);
  if (run.cost < kInfinity) {
    record(run);
    descend(run, objective_, objective_.steps(tolerance, run.damping),
            {task_.monitor, iterations, task_.cost_exponent}, [&] {
              record(run);
              return true;
            });
    run.poles = objective_.poles();
  }
  const double spent = (editor_.work() - work_before) / pole_iteration_work(task_);
  run.preparation += static_cast<Index>(spent) - (run.iterations - iterations_before);
}

const BoundedModel* Runner::model_by_exponents() {
  const Derivatives* derivatives = objective_.derivatives();
  if (derivatives == nullptr) return nullptr;
  chart_.lay_by_exponents(objective_.projection().clustering(), *derivatives, model_);
  return &model_;
}

void Runner::record(Run& run) {
  if (task_.options.history == 0 || std::ssize(run.history) > run.iterations) return;
  const Derivatives* derivatives = objective_.derivatives();
  run.history.push_back({objective_.poles(), {}, task_.monitor.seconds(), objective_.cost()});
  if (derivatives == nullptr) return;
  run.history.back().slopes = chart_.slopes(objective_.projection().clustering(), *derivatives);
}

}  // namespace slra::poles
