#include "tests/support/allocations.hpp"

#ifdef __APPLE__
#include <malloc/malloc.h>
#else
#include <malloc.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <new>

slra::test::Allocations& slra::test::allocations() {
  static Allocations all;
  return all;
}

namespace {

#ifdef _WIN32
// Its older runtime cannot tell the size of a block, so that is kept in front of the block.
constexpr std::size_t kFront = 64;  // The largest alignment in use.
std::size_t* front_of(void* block) {
  return reinterpret_cast<std::size_t*>(static_cast<char*>(block) - kFront);
}
void* allocate(std::size_t bytes, std::size_t /*alignment*/) {
  void* front = _aligned_malloc(kFront + bytes, kFront);
  if (front == nullptr) return nullptr;
  *static_cast<std::size_t*>(front) = bytes;
  return static_cast<char*>(front) + kFront;
}
std::size_t size_of(void* block) { return *front_of(block); }
void release(void* block) { _aligned_free(front_of(block)); }
#else
void* allocate(std::size_t bytes, std::size_t alignment) {
  void* block = nullptr;
  return posix_memalign(&block, alignment, bytes) == 0 ? block : nullptr;
}
#ifdef __APPLE__
std::size_t size_of(void* block) { return malloc_size(block); }
#else
std::size_t size_of(void* block) { return malloc_usable_size(block); }
#endif
void release(void* block) { std::free(block); }
#endif

void* take_or_null(std::size_t bytes, std::align_val_t alignment = std::align_val_t{16}) {
  slra::test::Allocations& all = slra::test::allocations();
  if (all.count++ == all.failing) return nullptr;
  void* block = allocate(std::max<std::size_t>(bytes, 1), static_cast<std::size_t>(alignment));
  if (block == nullptr) return nullptr;
  const std::int64_t live = all.live_bytes += static_cast<std::int64_t>(size_of(block));
  if (live > all.peak_bytes) all.peak_bytes = live;
  return block;
}

void* or_throw(void* block) {
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void give_back(void* block) {
  if (block == nullptr) return;
  slra::test::allocations().live_bytes -= static_cast<std::int64_t>(size_of(block));
  release(block);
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
