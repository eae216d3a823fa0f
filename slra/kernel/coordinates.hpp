// Kernel coordinates, as the search sees them.
#pragma once

#include "slra/kernel/runner.hpp"
#include "slra/search/race.hpp"

namespace slra {

/// The workspace of one thread: the projection, and the local model and the starts, which grow with
/// the kernel and not with the data.
template <class T>
double kernel_workspace_bytes(const Problem<T>& problem);

template <class T>
class KernelCoordinates {
 public:
  using Run = KernelRun<T>;
  using Worker = Runner<T>;

  explicit KernelCoordinates(const Task<T>& task);

  const Task<T>& task() const { return task_; }
  const Options& options() const { return task_.options; }
  Monitor& monitor() const { return task_.monitor; }
  const Effort& effort() const { return effort_; }

  /// Starts are made one at a time, since their decompositions use OpenBLAS's own threads.
  void prepare(Run& run) const;

  double standing(const Run& run) const;
  bool is_spurious(const Run& run) const;

  std::vector<Run> first_starts();
  std::vector<Run> further_starts(Team<KernelCoordinates>& team, Run& first);
  std::vector<Run> offspring(Team<KernelCoordinates>& team, const std::vector<Run>& minima,
                             Index tried);
  bool explains_all(Worker& worker, const Run& run) const;

 private:
  const Starts<T>& starts();
  std::vector<Start<T>> leading_part_start() const;

  const Task<T>& task_;
  Effort effort_;
  std::optional<Starts<T>> starts_;
  Index generations_ = 0;
  bool began_with_part_ = false;
  std::vector<Parent<T>> parents_;  ///< Of the last generation, which refers to them.
};

template <class T>
using KernelTeam = Team<KernelCoordinates<T>>;

template <class T>
std::vector<KernelRun<T>> runs_from(std::vector<Start<T>> starts) {
  return {std::make_move_iterator(starts.begin()), std::make_move_iterator(starts.end())};
}

}  // namespace slra
