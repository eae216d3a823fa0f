// One model on its way to a minimum, and the workspace of the thread that takes it there.
#pragma once

#include <memory>

#include "slra/search/run.hpp"
#include "slra/statespace/residual_colour.hpp"
#include "slra/statespace/starts/starts.hpp"

namespace slra {

/// What all threads of a search share.
template <class T>
struct ModelTask {
  const SystemData<T>& data;
  /// The data that starts are made from: the same, or as much of them as OutputError can take.
  const SystemData<T>& guide;
  bool is_output_error;  ///< Whether the misfit is OutputError, and not Innovations.
  Index most_trial_variables;
  const Options& options;
  const Loops<T>& loops;
  Monitor& monitor;
};

template <class T>
struct Iterate {
  ModalModel<T> point;
  double seconds, cost, gradient_norm;
};

template <class T>
struct ModelRun : RunState {
  using Make = std::function<ModalModel<T>(ModelStarts<T>&)>;

  ModelRun() = default;
  ModelRun(const char* name, Make own_make) : make(std::move(own_make)) { start = name; }

  Make make;  ///< Cleared once it has made the point.
  ModalModel<T> point;
  std::vector<Iterate<T>> history;
};

template <class T>
class ModelRunner {
 public:
  explicit ModelRunner(const ModelTask<T>& task);

  void advance(ModelRun<T>& run, Index iterations, double tolerance);

  ResidualColour colour_at(ModalModel<T> point);

  /// The least that any section takes off the cost, for each of its parameters, in units of the
  /// variance of the residual.
  double least_significance(const ModalModel<T>& point);

 private:
  ModalModel<T> made_point(ModelRun<T>& run);

  const ModelTask<T>& task_;
  ModelStarts<T> starts_;
  std::unique_ptr<Misfit<T>> misfit_;
  TrustRegion trust_region_;
};

}  // namespace slra
