#include "slra/poles/runner.hpp"

#include <utility>

namespace slra {

double pole_iteration_work(const PoleTask& task) {
  const Signal& signal = task.signal;
  const double slots = as_double(task.total_order() * signal.parts());
  return 5e4 + 10 * slots * as_double(signal.observations()) + square(slots) * (1e3 + 10 * slots);
}

void PoleRunner::advance(PoleRun& run, Index iterations, double tolerance) {
  const double work_before = editor_.work();
  const Index iterations_before = run.iterations;
  if (run.make) {
    Draft draft = std::exchange(run.make, nullptr)(editor_);
    run.care = draft.is_careful ? Care::kAsNeeded : Care::kNever;
    run.poles = std::move(draft.poles);
    run.cost = draft.cost;
  }
  if (run.cost < kInfinity) run.cost = objective_.begin(run.poles, run.care);
  if (run.cost < kInfinity) {
    run.ending = Ending::kUnfinished;
    run.tolerance = tolerance;
    const auto after_step = [&] {
      run.count_step(objective_.cost());
      task_.monitor.count(std::ldexp(run.cost, task_.cost_exponent));
      return run.iterations < iterations && !run.has_joined && !task_.monitor.poll();
    };
    if (run.iterations < iterations && !task_.monitor.poll()) {
      run.note(objective_.minimize(tolerance, run.damping, after_step, [&] { record(run); }));
    }
    run.poles = objective_.poles();
    run.cost = objective_.cost();
  }
  const double spent = (editor_.work() - work_before) / pole_iteration_work(task_);
  run.preparation += static_cast<Index>(spent) - (run.iterations - iterations_before);
}

const BoundedModel* PoleRunner::model_by_exponents() {
  const Derivatives* derivatives = objective_.derivatives();
  if (derivatives == nullptr) return nullptr;
  chart_.lay_by_exponents(objective_.projection().clustering(), *derivatives, model_);
  return &model_;
}

void PoleRunner::record(PoleRun& run) {
  if (task_.options.history == 0 || std::ssize(run.history) > run.iterations) return;
  const Derivatives* derivatives = objective_.derivatives();
  run.history.push_back({objective_.poles(), {}, task_.monitor.seconds(), objective_.cost()});
  if (derivatives == nullptr) return;
  run.history.back().slopes = chart_.slopes(objective_.projection().clustering(), *derivatives);
}

}  // namespace slra
