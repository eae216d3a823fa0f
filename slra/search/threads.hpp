// Independent jobs, side by side.
#pragma once

#include <functional>

#include "slra/search/run.hpp"

namespace slra {

/// What the option `threads` allows.
Index most_threads(const Options& options);

/// How many threads `jobs` jobs deserve that take so many operations together. Small work gets one.
Index threads_for(const Effort& effort, const Options& options, Index jobs, double work);

/// Calls job(thread, i) for each i below `count`, on the caller's thread, which is number 0, and
/// others. After a cancellation, jobs that have not begun are left out, except for the first.
void run_jobs(Index count, Index threads, Monitor& monitor,
              const std::function<void(Index thread, Index i)>& job);

}  // namespace slra
