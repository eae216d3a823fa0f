// Storage for arrays as long as the data.
#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace slra {

/// Spares most page faults: asks for huge pages for a large block, and for all of a smaller one's
/// pages at once.
void prepare_pages(void* block, std::size_t bytes);

/// Aligns for every vector width, and leaves new elements uninitialized: pages that are never
/// written, such as the tail of a factor that has become steady, then cost nothing.
template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* block = ::operator new(count * sizeof(T), kAlignment);
    prepare_pages(block, count * sizeof(T));
    return static_cast<T*>(block);
  }
  void deallocate(T* block, std::size_t /*count*/) { ::operator delete(block, kAlignment); }

  template <class... Arguments>
  void construct(T* place, Arguments&&... arguments) {
    if constexpr (sizeof...(Arguments) > 0) new (place) T(std::forward<Arguments>(arguments)...);
  }
  bool operator==(const BufferAllocator& /*other*/) const = default;
};

/// A vector whose resize() does not initialize; use assign() where zeros are needed.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace slra
