// Cholesky's and Householder's factorizations at the sizes of a local model. LAPACK's wake
// OpenBLAS's threads, and its unblocked ones take several times as long.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

inline constexpr Index kPanel = 4;

/// Subtracts the first `inner` columns' share from `Height` vectors of the panel at `column`.
template <int Height>
void update_panel(double* a, Index stride, Index row, Index column, Index inner) {
  Vec sums[kPanel][Height] = {};
  for (const double* source = a; source < a + inner * stride; source += stride) {
#pragma GCC unroll 4
    for (Index j = 0; j < kPanel; ++j) {
#pragma GCC unroll 4
      for (Index v = 0; v < Height; ++v) {
        sums[j][v] += source[column + j] * load(source + row + v * kDoubles);
      }
    }
  }
#pragma GCC unroll 4
  for (Index j = 0; j < kPanel; ++j) {
#pragma GCC unroll 4
    for (Index v = 0; v < Height; ++v) {
      double* target = a + (column + j) * stride + row + v * kDoubles;
      store(target, load(target) - sums[j][v]);
    }
  }
}

[[gnu::flatten]] inline bool eliminate_symmetric(double* a, Index stride, Index order,
                                                 Index pivots) {
  constexpr Index kHeight = kDoubles == 8 ? 4 : 2;
  for (Index first = 0; first < order; first += kPanel) {
    const Index top = first / kDoubles * kDoubles;
    const Index inner = std::min(first, pivots);
    Index row = top;
    for (; row + (kHeight - 1) * kDoubles < order; row += kHeight * kDoubles) {
      update_panel<kHeight>(a, stride, row, first, inner);
    }
    for (; row + kDoubles < order; row += 2 * kDoubles) {
      update_panel<2>(a, stride, row, first, inner);
    }
    if (row < order) update_panel<1>(a, stride, row, first, inner);

    for (Index j = first; j < std::min(first + kPanel, pivots); ++j) {
      double* column = a + j * stride;
      if (!(column[j] > 0)) return false;
      const double inverse = 1 / std::sqrt(column[j]);
      for (Index i = top; i < order; i += kDoubles) store(column + i, inverse * load(column + i));
      for (Index next = j + 1; next < std::min(first + kPanel, order); ++next) {
        double* target = a + next * stride;
        const double factor = column[next];
        for (Index i = top; i < order; i += kDoubles) {
          store(target + i, load(target + i) - factor * load(column + i));
        }
      }
    }
  }
  return true;
}

inline double tile_dot(const double* a, const double* b) {
  Vec sums[4] = {};
  for (Index i = 0; i < kTileRows; i += 4 * kDoubles) {
    for (Index v = 0; v < 4; ++v)
      sums[v] += load(a + i + v * kDoubles) * load(b + i + v * kDoubles);
  }
  return sum_of_lanes<double>((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

[[gnu::flatten]] inline void fold(double* upper, double* tile, Index columns, Index pivots) {
  for (Index j = 0; j < pivots; ++j) {
    const double* reflector = tile + j * kTileRows;
    double* row = upper + j * columns;
    const double below = tile_dot(reflector, reflector);
    if (below == 0) continue;
    const double norm = std::copysign(std::sqrt(row[j] * row[j] + below), row[j]);
    const double head = row[j] + norm;
    const double scale = 1 / (norm * head);
    row[j] = -norm;
    for (Index c = j + 1; c < columns; ++c) {
      double* column = tile + c * kTileRows;
      const double factor = scale * (head * row[c] + tile_dot(reflector, column));
      row[c] -= factor * head;
      for (Index i = 0; i < kTileRows; i += kDoubles) {
        store(column + i, load(column + i) - factor * load(reflector + i));
      }
    }
  }
}

}  // namespace slra::SLRA_ISA
