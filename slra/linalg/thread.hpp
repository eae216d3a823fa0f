// A thread with a stack of known size, and the sharing of one computation among threads.
#pragma once

#include <pthread.h>

#include <functional>
#include <future>

#include "slra/linalg/scalar.hpp"

namespace slra {

/// Runs a task, and has ended for good once this is destroyed. With libc++, the thread of
/// std::async may still be running then, while the host unloads the library.
///
/// The stack of a std::thread is the system's choice: 512 KB on macOS, 128 KB with musl, and on
/// Linux whatever `ulimit -s` says, or 2 MB if that is unlimited.
class Thread {
 public:
  static constexpr std::size_t kStackBytes = std::size_t{8} << 20;

  /// Throws std::system_error if the system has no thread to give.
  explicit Thread(std::packaged_task<void()> task);
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread();

  /// Ready when the task has ended, with its exception if it threw one.
  std::future<void> result;

 private:
  std::packaged_task<void()> task_;
  pthread_t handle_{};
};

/// While this lives, share_work() on this thread may use so many threads. Without one, it uses one.
class ThreadAllowance {
 public:
  explicit ThreadAllowance(Index threads);
  ThreadAllowance(const ThreadAllowance&) = delete;
  ThreadAllowance& operator=(const ThreadAllowance&) = delete;
  ~ThreadAllowance();

 private:
  Index before_;
};

/// Calls job(i) for each i below `count`. The jobs must not depend on each other, or call BLAS.
void share_work(Index count, const std::function<void(Index)>& job);

}  // namespace slra
