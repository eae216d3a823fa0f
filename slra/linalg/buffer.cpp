#include "slra/linalg/buffer.hpp"

#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace slra {

void prepare_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr std::size_t kPage = 4096;
  constexpr std::size_t kHugePage = 512 * kPage;
  if (bytes < 16 * kPage) return;
  const bool is_large = bytes >= 2 * kHugePage;
  const std::size_t unit = is_large ? kHugePage : kPage;
  std::align(unit, unit, block, bytes);
  // Only advice, which the system may refuse.
  madvise(block, bytes / unit * unit, is_large ? MADV_HUGEPAGE : MADV_POPULATE_WRITE);
#endif
}

}  // namespace slra
