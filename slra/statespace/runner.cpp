#include "slra/statespace/runner.hpp"

#include "slra/statespace/objective.hpp"
#include "slra/statespace/projection/innovations.hpp"

namespace slra {

template <class T>
ModelRunner<T>::ModelRunner(const ModelTask<T>& task)
    : task_(task),
      starts_(task.guide, instruction_set(task.options.instruction_set), task.most_trial_variables),
      trust_region_(as_double(task.data.terms())) {
  if (task.is_output_error) {
    misfit_ = std::make_unique<OutputError<T>>(task.data, task.loops);
  } else {
    misfit_ = std::make_unique<Innovations<T>>(task.data, task.loops);
  }
}

/// A start is made for the guide, and must be carried over to the data and their misfit.
template <class T>
ModalModel<T> ModelRunner<T>::made_point(ModelRun<T>& run) {
  starts_.take_work();
  ModalModel<T> point = std::exchange(run.make, nullptr)(starts_);
  if (task_.is_output_error && &task_.guide != &task_.data) {
    for (Section<T>& section : point.sections) adapt(section, task_.data);
    misfit_->refit_b(point);
  }
  run.preparation = starts_.take_work();
  return task_.is_output_error ? point : point.forwards();
}

template <class T>
void ModelRunner<T>::advance(ModelRun<T>& run, Index iterations, double tolerance) {
  const bool is_new = std::exchange(run.is_new, false);
  const auto record = [&](const ModalObjective<T>& at) {
    if (task_.options.history == 0) return;
    if (!run.history.empty()) run.history.back().gradient_norm = at.gradient_norm();
    run.history.push_back({at.point(), task_.monitor.seconds(), at.cost(), kNaN});
  };
  ModalObjective<T> objective(*misfit_, run.make ? made_point(run) : run.point, tolerance,
                              [&](const ModalObjective<T>& at) {
                                run.point = at.point();
                                run.count_step(at.cost());
                                record(at);
                                task_.monitor.count(task_.data.caller_cost(at.cost()));
                                return run.iterations < iterations && !task_.monitor.poll();
                              });
  run.point = objective.point();
  run.cost = objective.cost();
  if (run.cost == kInfinity) return;
  if (is_new) record(objective);
  run.ending = Ending::kUnfinished;
  run.tolerance = tolerance;
  if (run.iterations >= iterations || task_.monitor.poll()) return;
  run.note(trust_region_.minimize(objective, TrustRegion::Kind::kNewton, tolerance, run.radii));
  if (!run.history.empty() && run.ending != Ending::kUnfinished)
    run.history.back().gradient_norm = objective.gradient_norm();
  run.point = objective.point();
  run.cost = objective.cost();
}

template <class T>
ResidualColour ModelRunner<T>::colour_at(ModalModel<T> point) {
  if (misfit_->evaluate(point, 0, kInfinity) == kInfinity) return {};
  return colour_of(task_.data, misfit_->residuals(point), task_.loops);
}

template <class T>
double ModelRunner<T>::least_significance(const ModalModel<T>& point) {
  const SystemData<T>& guide = task_.guide;
  ModalModel<T> own = starts_.adopted(point);
  const double variance =
      starts_.misfit().evaluate(own, kRaceTolerance, kInfinity) / as_double(guide.terms());
  if (variance == kInfinity) return 0;
  const std::vector<double> losses = starts_.misfit().losses(own);
  double least = kInfinity;
  for (Index k = 0; k < std::ssize(losses); ++k) {
    const Index parameters = own.sections[k].b.size() + own.sections[k].c.size();
    least = std::min(least, losses[k] / (variance * as_double(parameters)));
  }
  return least;
}

template class ModelRunner<double>;
template class ModelRunner<Complex>;

}  // namespace slra
