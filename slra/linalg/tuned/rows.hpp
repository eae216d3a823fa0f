// Loops over many right-hand sides, with the lanes across them.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

/// Accumulates Height rows by Width vectors of `out` in registers, over `count` terms.
/// term(c, row, column, sum) returns the sum with term c added.
template <int Height, int Width, class T, class Term>
void accumulate_block(Rows<T> out, const T* base, Index row, Index column, Index count, Term term) {
  Vec sum[Height][Width];
  const auto each = [&](auto action) {
#pragma GCC unroll 8
    for (Index i = 0; i < Height; ++i) {
#pragma GCC unroll 8
      for (Index v = 0; v < Width; ++v) action(sum[i][v], row + i, column + v * kLanes<T>);
    }
  };
  each([&](Vec& s, Index i, Index j) { s = base ? load(base + i * out.stride + j) : Vec{}; });
  for (Index c = 0; c < count; ++c) {
    each([&](Vec& s, Index i, Index j) { s = term(c, i, j, s); });
  }
  each([&](Vec& s, Index i, Index j) { store(out.data + i * out.stride + j, s); });
}

/// Covers `out` with blocks of eight accumulators, enough to hide the latency of a multiply-add.
/// With Upper, skips the blocks below the diagonal.
template <bool Upper = false, class T, class Term>
void accumulate(Rows<T> out, const T* base, Index count, Term term) {
  const auto strip = [&]<int Width>(Index column) {
    const Index rows = Upper ? column + Width * kLanes<T> : out.count;
    Index row = 0;
    for (; row + 8 / Width <= rows; row += 8 / Width) {
      accumulate_block<8 / Width, Width>(out, base, row, column, count, term);
    }
    for (; row < rows; ++row) accumulate_block<1, Width>(out, base, row, column, count, term);
  };
  Index column = 0;
  if (out.width / kLanes<T> % 2 == 1) {
    strip.template operator()<1>(0);
    column = kLanes<T>;
  }
  for (; column < out.width; column += 2 * kLanes<T>) strip.template operator()<2>(column);
}

template <class T>
[[gnu::flatten]] void hankel_product(Rows<T> out, const T* base, const T* x, const Index* offsets,
                                     Index count, const T* right) {
  accumulate(out, base, count, [=](Index c, Index t, Index j, Vec sum) -> Vec {
    return multiply_add((x + offsets[c])[t], load(right + c * out.width + j), sum);
  });
}

template <class T>
[[gnu::flatten]] void filter_rows(Rows<T> out, const T* base, const T* x, Taps<T> taps) {
  accumulate(out, base, taps.count, [=](Index c, Index t, Index j, Vec sum) -> Vec {
    return multiply_add(taps.values[c], load(x + taps.offsets[c] + (t * out.width + j)), sum);
  });
}

template <class T>
[[gnu::flatten]] void gram(T* sum, Rows<T> x, const T* y, Index y_stride) {
  accumulate<true>(Rows<T>{sum, x.width, x.width, x.width}, static_cast<const T*>(sum), x.count,
                   [=](Index t, Index i, Index j, Vec total) -> Vec {
                     return multiply_add(conjugate((x.data + t * x.stride)[i]),
                                         load(y + t * y_stride + j), total);
                   });
}

/// Two sums a vector, the oldest rows first, so that only the last term waits for the row before.
template <int Width, class T>
void forward_strip(const T* lower, Index bandwidth, Rows<T> x, Index column) {
  for (Index i = 0; i < x.count; ++i) {
    T* row = x.data + i * x.stride + column;
    Vec even[Width];
    Vec odd[Width];
    const auto subtract = [&](Vec* sum, Index back) {
      const T entry = -lower[(i - back) * bandwidth + back - 1];
      for (Index v = 0; v < Width; ++v) {
        sum[v] = multiply_add(entry, load(row - back * x.stride + v * kLanes<T>), sum[v]);
      }
    };
    for (Index v = 0; v < Width; ++v) {
      even[v] = load(row + v * kLanes<T>);
      odd[v] = Vec{};
    }
    Index back = bandwidth;
    for (; back > 2; back -= 2) {
      subtract(even, back);
      subtract(odd, back - 1);
    }
    if (back == 2) subtract(even, 2);
    for (Index v = 0; v < Width; ++v) even[v] += odd[v];
    subtract(even, 1);
    for (Index v = 0; v < Width; ++v) store(row + v * kLanes<T>, even[v]);
  }
}

template <class T>
[[gnu::flatten]] void forward_rows(const T* lower, Index bandwidth, Rows<T> x) {
  if (bandwidth == 0) return;
  for (Index column = 0; column < x.width; column += 4 * kLanes<T>) {
    with_fixed_length(std::min<Index>(4, (x.width - column) / kLanes<T>), [&](auto width) {
      if constexpr (width() > 0) forward_strip<width()>(lower, bandwidth, x, column);
    });
  }
}

template <class T>
[[gnu::flatten]] void scale_rows(T* out, Rows<T> x, const double* factors) {
  for (Index t = 0; t < x.count; ++t) {
    const double factor = factors[t];
    for (Index j = 0; j < x.width; j += kLanes<T>) {
      store(out + t * x.width + j, factor * load(x.data + t * x.stride + j));
    }
  }
}

}  // namespace slra::SLRA_ISA
