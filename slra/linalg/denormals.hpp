// Decaying signals run into denormal numbers, which cost a hundred cycles each on many x86
// processors. Other processors are left as they are.
#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace slra {

/// Flushes denormals to zero on this thread, or stops doing so, until the scope ends. The data
/// are scaled to unit size first, so that what is flushed is below 1e-308 of them.
///
/// A new thread inherits the mode for life. So flushing must stop around each call of a library
/// that may start threads which the host goes on to use: BLAS, LAPACK, and GSL, which calls BLAS.
class DenormalMode {
 public:
  /// A thread's mode, to be taken up again later.
  enum class Setting : unsigned { kKeep = 0, kFlushResultsAndOperands = 0x8040 };

  explicit DenormalMode(bool flush)
      : DenormalMode(flush ? Setting::kFlushResultsAndOperands : Setting::kKeep) {}
  DenormalMode(const DenormalMode&) = delete;
  DenormalMode& operator=(const DenormalMode&) = delete;

#ifdef __SSE2__
  explicit DenormalMode(Setting setting) : saved_(_mm_getcsr()) {
    _mm_setcsr((saved_ & ~kBits) | static_cast<unsigned>(setting));
  }
  ~DenormalMode() { _mm_setcsr(saved_); }

  static Setting current() { return Setting{_mm_getcsr() & kBits}; }

 private:
  static constexpr auto kBits = static_cast<unsigned>(Setting::kFlushResultsAndOperands);
  unsigned saved_;
#else
  explicit DenormalMode(Setting /*setting*/) {}
  static Setting current() { return Setting::kKeep; }
#endif
};

}  // namespace slra
