// Counts what a program takes through operator new, the library included, and can make that fail.
#pragma once

#include <atomic>
#include <cstdint>

namespace slra::test {

struct Allocations {
  std::atomic<std::int64_t> count = 0;
  std::atomic<std::int64_t> live_bytes = 0;
  std::atomic<std::int64_t> peak_bytes = 0;
  std::atomic<std::int64_t> failing = -1;  ///< The value of `count` at which one fails.
};

Allocations& allocations();

}  // namespace slra::test
