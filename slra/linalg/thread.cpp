#include "slra/linalg/thread.hpp"

#include <atomic>
#include <list>
#include <system_error>
#include <utility>

#include "slra/linalg/denormals.hpp"

namespace slra {

Thread::Thread(std::packaged_task<void()> task)
    : result(task.get_future()), task_(std::move(task)) {
  const auto run = [](void* self) -> void* {
    static_cast<Thread*>(self)->task_();
    return nullptr;
  };
  pthread_attr_t attributes;
  int status = pthread_attr_init(&attributes);
  if (status == 0) {
    status = pthread_attr_setstacksize(&attributes, kStackBytes);
    if (status == 0) status = pthread_create(&handle_, &attributes, run, this);
    pthread_attr_destroy(&attributes);
  }
  if (status != 0) throw std::system_error(status, std::generic_category(), "a new thread");
}

Thread::~Thread() { pthread_join(handle_, nullptr); }

namespace {

Index& allowed_threads() {
  thread_local Index allowed = 1;
  return allowed;
}

}  // namespace

ThreadAllowance::ThreadAllowance(Index threads)
    : before_(std::exchange(allowed_threads(), threads)) {}

ThreadAllowance::~ThreadAllowance() { allowed_threads() = before_; }

void share_work(Index count, const std::function<void(Index)>& job) {
  std::atomic<Index> next = 0;
  const auto work_through = [&, mode = DenormalMode::current()] {
    const DenormalMode same(mode);
    for (Index i = next++; i < count; i = next++) job(i);
  };
  std::list<Thread> helpers;
  try {
    while (std::ssize(helpers) + 1 < std::min(count, allowed_threads()))
      helpers.emplace_back(std::packaged_task<void()>(work_through));
  } catch (const std::system_error&) {
    // The system has no more threads to give; go on with fewer.
  }
  work_through();
  for (Thread& helper : helpers) helper.result.get();
}

}  // namespace slra
