#include "tests/support/allocations.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <new>

slra::test::Allocations& slra::test::allocations() {
  static Allocations all;
  return all;
}

namespace {

void* take_or_null(std::size_t bytes, std::align_val_t alignment = std::align_val_t{16}) {
  slra::test::Allocations& all = slra::test::allocations();
  void* block = nullptr;
  if (all.count++ == all.failing || posix_memalign(&block, static_cast<std::size_t>(alignment),
                                                   std::max<std::size_t>(bytes, 1)) != 0) {
    return nullptr;
  }
  const std::int64_t live = all.live_bytes += static_cast<std::int64_t>(malloc_usable_size(block));
  if (live > all.peak_bytes) all.peak_bytes = live;
  return block;
}

void* or_throw(void* block) {
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void give_back(void* block) {
  slra::test::allocations().live_bytes -= static_cast<std::int64_t>(malloc_usable_size(block));
  std::free(block);
}

}  // namespace

void* operator new(std::size_t bytes) { return or_throw(take_or_null(bytes)); }
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return or_throw(take_or_null(bytes, alignment));
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return take_or_null(bytes);
}
void operator delete(void* block) noexcept { give_back(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { give_back(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { give_back(block); }
