#include "slra/linalg/symmetric.hpp"

#include "slra/linalg/thread.hpp"

namespace slra {

/// A large matrix goes by panels. Each is factored, packed by blocks of rows, and taken from the
/// columns after it, a block of those at a time and side by side. Rows that are zero in the panel
/// are left alone, as most of an identity matrix below the pivots are.
bool Symmetric::eliminate(Index pivots) {
  constexpr Index kLargestUnblocked = 256;
  constexpr Index kWidth = 3 * kPackedRows;
  constexpr Index kOrderForThreads = 384;
  pivots_ = pivots;
  if (order_ <= kLargestUnblocked)
    return loops_.eliminate(values_.data(), stride_, order_, order_, pivots);
  for (Index first = 0; first < pivots; first += kWidth) {
    const Index width = std::min(kWidth, pivots - first);
    const Index next = std::min(first + kWidth, order_);
    const auto is_zero = [&](Index i) {
      for (Index j = first; j < first + width; ++j) {
        if ((*this)(i, j) != 0) return false;
      }
      return true;
    };
    Index end = order_;
    while (end > next && is_zero(end - 1)) --end;
    if (!loops_.eliminate(&(*this)(first, first), stride_, end - first, next - first, width))
      return false;
    const Index blocks = round_up(end - next, kPackedRows) / kPackedRows;
    packed_.assign(blocks * width * kPackedRows, 0.0);
    for (Index j = 0; j < width; ++j) {
      for (Index block = 0, row = next; block < blocks; ++block, row += kPackedRows)
        std::copy_n(&(*this)(row, first + j), std::min(kPackedRows, end - row),
                    &packed_[(block * width + j) * kPackedRows]);
    }
    const auto downdate = [&](Index block) {
      const Index corner = next + block * kPackedRows;
      loops_.downdate(&(*this)(corner, corner), stride_, end - corner,
                      &packed_[block * width * kPackedRows], width);
    };
    if (end - next >= kOrderForThreads) {
      share_work(blocks, downdate);
    } else {
      for (Index block = 0; block < blocks; ++block) downdate(block);
    }
  }
  return true;
}

}  // namespace slra
