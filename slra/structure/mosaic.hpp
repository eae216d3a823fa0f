// The mosaic Hankel structure: block (i, j) is the heights[i] x widths[j] Hankel matrix of its own
// heights[i] + widths[j] - 1 parameters, and the blocks are stored down each block column in turn.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "slra/linalg/scalar.hpp"

namespace slra {

/// One block, as a stretch of the parameter vector.
struct Block {
  Index row;     ///< Which block row.
  Index column;  ///< Which block column.
  Index first;
  Index length;
};

struct Mosaic {
  std::vector<Index> heights;
  std::vector<Index> widths;

  Index block_rows() const { return std::ssize(heights); }
  Index block_columns() const { return std::ssize(widths); }
  Index rows() const { return std::accumulate(heights.begin(), heights.end(), Index{0}); }
  Index columns() const { return std::accumulate(widths.begin(), widths.end(), Index{0}); }
  Index tallest() const { return *std::max_element(heights.begin(), heights.end()); }
  Index widest() const { return *std::max_element(widths.begin(), widths.end()); }
  Index parameters() const {
    return (rows() - block_rows()) * block_columns() + columns() * block_rows();
  }

  /// Calls visit(Block) for the blocks in storage order.
  template <class Visit>
  void for_each_block(Visit visit) const {
    Index first = 0;
    for (Index j = 0; j < block_columns(); ++j) {
      for (Index i = 0; i < block_rows(); ++i) {
        const Index length = heights[i] + widths[j] - 1;
        visit(Block{i, j, first, length});
        first += length;
      }
    }
  }

  /// Where each row of a block column of this width begins, from the column's first parameter.
  std::vector<Index> row_offsets(Index width) const {
    std::vector<Index> offsets;
    Index first = 0;
    for (const Index height : heights) {
      for (Index a = 0; a < height; ++a) offsets.push_back(first + a);
      first += height + width - 1;
    }
    return offsets;
  }

  /// Calls visit(width, first parameter, row offsets) for each block column.
  template <class Visit>
  void for_each_block_column(Visit visit) const {
    Index first = 0;
    for (const Index width : widths) {
      const std::vector<Index> offsets = row_offsets(width);
      visit(width, first, offsets);
      first += offsets.back() + width;
    }
  }
};

}  // namespace slra
