// Convolution and correlation, with the lanes along time.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

template <int Count, class T>
void filter_vectors(T* out, const T* base, Index t, const T* x, Taps<T> taps) {
  Vec sum[Count];
  for (Index v = 0; v < Count; ++v) sum[v] = base ? load(base + t + v * kLanes<T>) : Vec{};
  for (Index c = 0; c < taps.count; ++c) {
    const T* source = x + taps.offsets[c] + t;
    for (Index v = 0; v < Count; ++v) {
      sum[v] = multiply_add(taps.values[c], load(source + v * kLanes<T>), sum[v]);
    }
  }
  for (Index v = 0; v < Count; ++v) store(out + t + v * kLanes<T>, sum[v]);
}

template <class T>
[[gnu::flatten]] void filter(T* out, const T* base, Index n, const T* x, Taps<T> taps) {
  Index t = 0;
  for (; t + 8 * kLanes<T> <= n; t += 8 * kLanes<T>) filter_vectors<8>(out, base, t, x, taps);
  for (; t + kLanes<T> <= n; t += kLanes<T>) filter_vectors<1>(out, base, t, x, taps);
  for (; t < n; ++t) {
    T sum = base ? base[t] : T{};
    for (Index c = 0; c < taps.count; ++c) sum += taps.values[c] * x[taps.offsets[c] + t];
    out[t] = sum;
  }
}

/// Defined in compensated.cpp, which is compiled without fused contraction.
template <class T>
void filter_compensated(T* out, const T* base, Index n, const T* x, Taps<T> taps);

template <int Count, class T>
void correlate_lags(T* out, const T* y, Index n, const T* x, const Index* offsets) {
  Dot<T> dots[Count];
  Index t = 0;
  for (; t + kLanes<T> <= n; t += kLanes<T>) {
    const Vec left = load(y + t);
    for (Index c = 0; c < Count; ++c) dots[c].add(left, load(x + offsets[c] + t));
  }
  for (Index c = 0; c < Count; ++c) {
    T sum = dots[c].total();
    for (Index s = t; s < n; ++s) sum += conjugate(y[s]) * x[offsets[c] + s];
    out[c] += sum;
  }
}

template <class T>
[[gnu::flatten]] void correlate(T* out, const T* y, Index n, const T* x, const Index* offsets,
                                Index count) {
  constexpr Index kTile = 1024;  // Stays in the first-level cache for all lags.
  for (Index t = 0; t < n; t += kTile) {
    const Index length = std::min(kTile, n - t);
    Index c = 0;
    for (; c + 4 <= count; c += 4) correlate_lags<4>(out + c, y + t, length, x + t, offsets + c);
    for (; c < count; ++c) correlate_lags<1>(out + c, y + t, length, x + t, offsets + c);
  }
}

}  // namespace slra::SLRA_ISA
