// One start on its way to a minimum, and the workspace of the thread that takes it there.
#pragma once

#include "slra/optimize/trust_region.hpp"
#include "slra/solver/monitor.hpp"
#include "slra/solver/standard_chart.hpp"
#include "slra/start/starts.hpp"

namespace slra {

enum class Ending {
  kUnfinished,
  kConverged,
  kStalled,
  kPassedMaxx,
  kOutdone  ///< By a kernel with a lower cost and too much blur.
};

/// The iterates of a run, each as one record in each array.
template <class T>
struct History {
  std::vector<T> points;
  std::vector<T> gradients;  ///< By K.
  std::vector<double> seconds;
  std::vector<double> costs;
};

template <class T>
struct Run {
  explicit Run(Start<T> from) : start(std::move(from)) {}

  Start<T> start;  ///< Its `make` is cleared once it has been used.
  Matrix<T> point;
  bool is_new = true;
  double cost = kInfinity;
  bool has_moved = false;
  double pace = 1;      ///< By what factor the cost has lately fallen in one iteration.
  bool is_out = false;  ///< Of a race, and so not to be advanced.
  Path path = Path::kCholesky;
  bool has_rivals = false;  ///< Whether its blur is measured after each advance.
  /// How far rounding the kernel in its last bit moves the approximation, squared like the cost.
  double blur = 0;
  Index iterations = 0;
  Ending ending = Ending::kUnfinished;
  double tolerance = kInfinity;  ///< The one at which it ended.
  TrustRegion::Radii radii;
  History<T> history;
};

/// What all threads of a solve share.
template <class T>
struct Task {
  const Problem<T>& problem;
  const KernelSpace<T>& space;
  const Options& options;
  Machine machine;
  Monitor& monitor;
};

/// The share of the cost that a finished run may still have to gain.
inline constexpr double kFinalTolerance = 1e-11;

template <class T>
class Runner {
 public:
  explicit Runner(const Task<T>& task);

  /// Continues the run until it has `iterations` in all or gains less than the tolerance. The
  /// result depends on the run alone, not on which Runner does it.
  void advance(Run<T>& run, Index iterations, double tolerance);

  /// The blur is large where roots crowd near the unit circle, or where one row of a kernel nears a
  /// shift of another.
  void measure_blur(Run<T>& run);

  Projection<T>& projection() { return projection_; }
  /// Projects at a point, for what projection() then offers.
  Fit project_at(const Matrix<T>& point) { return objective_.begin(point); }

 private:
  Stop optimize(Run<T>& run, double tolerance);
  void record(Run<T>& run);
  bool after_step(Run<T>& run);
  bool meets_callers_rule(Run<T>& run);

  const Task<T>& task_;
  Projection<T> projection_;
  KernelObjective<T> objective_;
  TrustRegion trust_region_;
  Matrix<T> last_kernel_;
};

}  // namespace slra
