// Threads that advance runs side by side.
#pragma once

#include <deque>
#include <span>

#include "slra/solver/runner.hpp"

namespace slra {

/// The workspace of the local model and of the starts, which grows with the kernel, not the data.
template <class T>
double model_bytes(const Problem<T>& problem) {
  const double entries =
      kParts<T> * as_double(problem.defect) * as_double(problem.structure_rows());
  return 32 * sizeof(T) * square(entries);
}

template <class T>
class Team {
 public:
  /// Throws if the problem does not fit in the memory allowed.
  explicit Team(const Task<T>& task);

  const Task<T>& task() const { return task_; }

  /// The caller's own workspace.
  Runner<T>& lead() { return runners_.front(); }

  /// About how many operations one iteration takes: a count, never a measured time, so that what
  /// is decided by it is the same on every machine.
  double iteration_work() const { return iteration_work_; }

  /// Runner::advance for each run. Small jobs start no thread. After a cancellation, runs that
  /// have not begun are left out, except for the first.
  void advance(std::span<Run<T>> runs, Index iterations, double tolerance);

 private:
  const Task<T>& task_;
  double iteration_work_;
  Index most_threads_;
  std::deque<Runner<T>> runners_;
};

}  // namespace slra
