#include "slra/solver/team.hpp"

#include <future>
#include <utility>

namespace slra {
namespace {

constexpr double kDefaultThreads = 8;
/// Starting a thread pays from about this many operations.
constexpr double kWorkForThreads = 2e7;
constexpr std::chrono::milliseconds kPollInterval{20};

template <class T>
double work_of_iteration(const Problem<T>& problem, double variables) {
  const double scalar_work = kParts<T> * kParts<T>;
  const double small_matrices = 1e5 + 2e3 * square(variables) + 25 * square(variables) * variables;
  if (problem.affine) return small_matrices + 2 * DenseSystem<T>::flops(problem);
  const double rows = as_double(problem.structure_rows());
  const double band = as_double(problem.defect * problem.mosaic.tallest());
  const double padded = std::ceil(variables / 8) * 8;
  double each_equation = 3e3 + padded * (6 * rows + 4 * band + 3 * padded);
  if (problem.has_zero_diagonal()) each_equation *= 6;
  return small_matrices + scalar_work * as_double(problem.equations()) * each_equation;
}

/// One start's overflow is no reason to lose the rest.
template <class T, class Step>
void contain_overflow(Run<T>& run, Step step) {
  try {
    step();
  } catch (const Error& error) {
    if (error.fault() != Fault::kNumerical) throw;
    run.ending = Ending::kStalled;
  }
}

}  // namespace

template <class T>
Team<T>::Team(const Task<T>& task)
    : task_(task),
      iteration_work_(work_of_iteration(task.problem, as_double(task.space.dimension()))) {
  runners_.emplace_back(task);
  const double each = Projection<T>::bytes(task.problem) + model_bytes(task.problem);
  double threads = task.options.threads;
  if (threads == 0) threads = kDefaultThreads;
  // Large dense matrices keep OpenBLAS's threads busy instead.
  if (task.problem.affine || task.space.dimension() > kLargestUnthreadedOrder) threads = 1;
  most_threads_ =
      static_cast<Index>(std::clamp(task.machine.max_memory / (4 * each), 1.0, threads));
}

template <class T>
void Team<T>::advance(std::span<Run<T>> runs, Index iterations, double tolerance) {
  // Starts are made here, one at a time, since their decompositions use OpenBLAS's own threads.
  for (Run<T>& run : runs) {
    if (!run.start.make || (&run != runs.data() && task_.monitor.poll())) continue;
    contain_overflow(run, [&] { run.point = std::exchange(run.start.make, nullptr)(); });
  }

  const Index active =
      std::count_if(runs.begin(), runs.end(), [](auto& run) { return !run.is_out; });
  const double work =
      iteration_work_ * as_double(active) * std::clamp(as_double(iterations), 0.3, 10.0);
  Index threads = work < kWorkForThreads ? 1 : std::min(most_threads_, active);
  if (threads > 1 && task_.options.threads == 0) {
    threads = std::clamp<Index>(std::thread::hardware_concurrency(), 1, threads);
  }
  while (std::ssize(runners_) < threads) runners_.emplace_back(task_);

  std::atomic<Index> next = 0;
  const auto work_through = [&](Runner<T>& runner) {
    const DenormalMode flush(true);
    for (Index i = next++; i < std::ssize(runs); i = next++) {
      if (i > 0 && task_.monitor.poll()) break;
      contain_overflow(runs[i], [&] { runner.advance(runs[i], iterations, tolerance); });
    }
  };
  std::vector<std::future<void>> helpers;  // Their destructors join, should anything throw.
  try {
    for (Index t = 1; t < threads; ++t) {
      helpers.push_back(std::async(std::launch::async, work_through, std::ref(runners_[t])));
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; go on with fewer.
  }
  work_through(lead());
  for (std::future<void>& helper : helpers) {
    while (helper.wait_for(kPollInterval) == std::future_status::timeout) task_.monitor.poll();
    helper.get();
  }
}

template class Team<double>;
template class Team<Complex>;

}  // namespace slra
