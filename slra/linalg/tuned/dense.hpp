// Cholesky's and Householder's factorizations at the sizes of a local model. LAPACK's wake
// OpenBLAS's threads, and its unblocked ones take several times as long.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

inline constexpr Index kPanel = 4;

inline constexpr Index kHeight = kDoubles == 8 ? 4 : 2;

/// Subtracts left right' from `Height` vectors of the panel at `a`. Both have `inner` columns,
/// which are `step` apart.
template <int Height>
void update_panel(double* a, Index stride, const double* left, const double* right, Index step,
                  Index inner) {
  Vec sums[kPanel][Height] = {};
  for (Index k = 0; k < inner * step; k += step) {
#pragma GCC unroll 4
    for (Index j = 0; j < kPanel; ++j) {
#pragma GCC unroll 4
      for (Index v = 0; v < Height; ++v) sums[j][v] += right[k + j] * load(left + k + v * kDoubles);
    }
  }
#pragma GCC unroll 4
  for (Index j = 0; j < kPanel; ++j) {
#pragma GCC unroll 4
    for (Index v = 0; v < Height; ++v) {
      double* target = a + j * stride + v * kDoubles;
      store(target, load(target) - sums[j][v]);
    }
  }
}

[[gnu::flatten]] inline bool eliminate_symmetric(double* a, Index stride, Index order,
                                                 Index columns, Index pivots) {
  for (Index first = 0; first < columns; first += kPanel) {
    double* panel = a + first * stride;
    const Index top = first / kDoubles * kDoubles;
    const Index inner = std::min(first, pivots);
    Index row = top;
    for (; row + (kHeight - 1) * kDoubles < order; row += kHeight * kDoubles) {
      update_panel<kHeight>(panel + row, stride, a + row, a + first, stride, inner);
    }
    for (; row + kDoubles < order; row += 2 * kDoubles) {
      update_panel<2>(panel + row, stride, a + row, a + first, stride, inner);
    }
    if (row < order) update_panel<1>(panel + row, stride, a + row, a + first, stride, inner);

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

[[gnu::flatten]] inline void downdate(double* a, Index stride, Index order, const double* packed,
                                      Index width) {
  for (Index row = 0; row < order; row += kHeight * kDoubles) {
    const double* left = packed + row / kPackedRows * kPackedRows * width + row % kPackedRows;
    for (Index column = 0; column < std::min(kPackedRows, order); column += kPanel)
      update_panel<kHeight>(a + column * stride + row, stride, left, packed + column, kPackedRows,
                            width);
  }
}

inline double tile_dot(const double* a, const double* b) {
  Vec sums[4] = {};
  for (Index i = 0; i < kTileRows; i += 4 * kDoubles) {
    for (Index v = 0; v < 4; ++v)
      sums[v] += load(a + i + v * kDoubles) * load(b + i + v * kDoubles);
  }
  return sum_of_lanes<double>((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/// A panel's reflections I - scale v v', where v is `head` in its row of R and a column of the
/// tile.
struct Reflections {
  double heads[kPanel], scales[kPanel];
  double overlaps[kPanel][kPanel];
};

/// Applies them to `Width` columns in two passes. `upper` is at those columns in the panel's first
/// row.
template <int Width>
void reflect(const Reflections& panel, const double* reflectors, double* upper, Index columns,
             double* tile) {
  Vec sums[Width][kPanel] = {};
  for (Index i = 0; i < kTileRows; i += kDoubles) {
#pragma GCC unroll 4
    for (Index j = 0; j < kPanel; ++j) {
#pragma GCC unroll 4
      for (Index c = 0; c < Width; ++c)
        sums[c][j] += load(reflectors + j * kTileRows + i) * load(tile + c * kTileRows + i);
    }
  }
  double factors[Width][kPanel];
#pragma GCC unroll 4
  for (Index j = 0; j < kPanel; ++j) {
#pragma GCC unroll 4
    for (Index c = 0; c < Width; ++c) {
      double& entry = upper[j * columns + c];
      double product = sum_of_lanes<double>(sums[c][j]) + panel.heads[j] * entry;
      for (Index k = 0; k < j; ++k) product -= factors[c][k] * panel.overlaps[j][k];
      factors[c][j] = panel.scales[j] * product;
      entry -= factors[c][j] * panel.heads[j];
    }
  }
  for (Index i = 0; i < kTileRows; i += kDoubles) {
    Vec own[kPanel];
#pragma GCC unroll 4
    for (Index j = 0; j < kPanel; ++j) own[j] = load(reflectors + j * kTileRows + i);
#pragma GCC unroll 4
    for (Index c = 0; c < Width; ++c) {
      Vec value = load(tile + c * kTileRows + i);
#pragma GCC unroll 4
      for (Index j = 0; j < kPanel; ++j) value -= factors[c][j] * own[j];
      store(tile + c * kTileRows + i, value);
    }
  }
}

[[gnu::flatten]] inline void fold(double* upper, double* tile, Index columns, Index pivots) {
  for (Index first = 0; first < pivots; first += kPanel) {
    // A whole panel reflects its own columns one by one, and the others all at once.
    const Index end =
        first + kPanel <= pivots && first + 2 * kPanel <= columns ? first + kPanel : columns;
    Reflections panel{};
    for (Index j = first; j < std::min(first + kPanel, pivots); ++j) {
      const double* reflector = tile + j * kTileRows;
      double* row = upper + j * columns;
      const double below = tile_dot(reflector, reflector);
      if (below == 0) continue;
      const double norm = std::copysign(std::sqrt(row[j] * row[j] + below), row[j]);
      const double head = panel.heads[j - first] = row[j] + norm;
      const double scale = panel.scales[j - first] = 1 / (norm * head);
      row[j] = -norm;
      for (Index c = j + 1; c < end; ++c) {
        double* column = tile + c * kTileRows;
        const double factor = scale * (head * row[c] + tile_dot(reflector, column));
        row[c] -= factor * head;
        for (Index i = 0; i < kTileRows; i += kDoubles) {
          store(column + i, load(column + i) - factor * load(reflector + i));
        }
      }
      for (Index k = first; k < j && end < columns; ++k)
        panel.overlaps[j - first][k - first] = tile_dot(reflector, tile + k * kTileRows);
    }
    const double* reflectors = tile + first * kTileRows;
    Index c = end;
    for (; c + kHeight <= columns; c += kHeight)
      reflect<kHeight>(panel, reflectors, upper + first * columns + c, columns,
                       tile + c * kTileRows);
    for (; c < columns; ++c)
      reflect<1>(panel, reflectors, upper + first * columns + c, columns, tile + c * kTileRows);
  }
}

}  // namespace slra::SLRA_ISA
