#include "slra/search/threads.hpp"

#include <list>

#include "slra/linalg/blas_buffers.hpp"
#include "slra/linalg/thread.hpp"

namespace slra {
namespace {

/// A race rarely has more runs than this left after its first round.
constexpr double kDefaultThreads = 8;
/// Starting a thread pays from about this many operations.
constexpr double kWorkForThreads = 2e7;
/// A worker may take this many times its usual workspace, on its slower paths.
constexpr double kWorkspaceMargin = 4;
/// Short enough that Ctrl-C feels immediate.
constexpr std::chrono::milliseconds kPollInterval{20};

}  // namespace

Index most_threads(const Options& options) {
  static const double cores =
      std::clamp<double>(std::thread::hardware_concurrency(), 1, kDefaultThreads);
  return static_cast<Index>(options.threads > 0 ? options.threads : cores);
}

Index threads_for(const Effort& effort, const Options& options, Index jobs, double work) {
  if (!effort.allows_threads || work < kWorkForThreads || jobs < 2) return 1;
  const double wanted = as_double(most_threads(options));
  const double fitting = options.max_memory / (kWorkspaceMargin * effort.workspace_bytes);
  return std::min(jobs, static_cast<Index>(std::clamp(fitting, 1.0, wanted)));
}

void run_jobs(Index count, Index threads, Monitor& monitor,
              const std::function<void(Index, Index)>& job) {
  std::atomic<Index> next = 0;
  const auto work_through = [&](Index thread) {
    const DenormalMode flush(true);
    for (Index i = next++; i < count; i = next++) {
      if (i > 0 && monitor.poll()) break;
      job(thread, i);
    }
  };
  if (threads > 1) threads = reserve_blas_buffers(threads);
  std::optional<ThreadAllowance> alone;
  if (threads > 1) alone.emplace(1);
  std::list<Thread> helpers;
  try {
    for (Index thread = 1; thread < threads; ++thread) {
      helpers.emplace_back(std::packaged_task<void()>([&, thread] { work_through(thread); }));
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; go on with fewer.
  }
  work_through(0);
  for (Thread& helper : helpers) {
    while (helper.result.wait_for(kPollInterval) == std::future_status::timeout) monitor.poll();
    helper.result.get();
  }
}

}  // namespace slra
