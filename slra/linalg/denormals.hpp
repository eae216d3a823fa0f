// Decaying signals run into denormal numbers, which cost a hundred cycles each on many processors.
#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace slra {

/// Flushes denormals to zero on this thread, or stops doing so, until the scope ends. The data
/// are scaled to unit size first, so that what is flushed is below 1e-308 of them.
class DenormalMode {
 public:
  DenormalMode(const DenormalMode&) = delete;
  DenormalMode& operator=(const DenormalMode&) = delete;

#ifdef __SSE2__
  explicit DenormalMode(bool flush) : saved_(_mm_getcsr()) {
    constexpr unsigned kFlushResultsAndOperands = 0x8040;
    _mm_setcsr(flush ? saved_ | kFlushResultsAndOperands : saved_ & ~kFlushResultsAndOperands);
  }
  ~DenormalMode() { _mm_setcsr(saved_); }

 private:
  unsigned saved_;
#else
  explicit DenormalMode(bool /*flush*/) {}
#endif
};

}  // namespace slra
