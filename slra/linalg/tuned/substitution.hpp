// Band triangular solves with one right-hand side. These are bound by latency: each keeps the
// entries that it will need next in registers.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

template <int Fixed, class T>
double forward_with(Band<T> band, T* x, Index n, T* scratch) {
  Window<Fixed> pending(vectors_for<T>(band.bandwidth), scratch);  // Owed by the rows to come.
  const Mask tail = tail_mask<T>(band.bandwidth);
  double energy = 0;
  for (Index i = 0, j = 0; i < n; ++i) {
    const T* column = band.lower + j * band.bandwidth;
    const T solved = pending.size() > 0 ? x[i] - first_lane<T>(pending[0]) : x[i];
    for (Index v = 0; v < pending.size(); ++v) {
      const Vec entries = load(column + v * kLanes<T>);
      pending[v] = multiply_add(solved, v + 1 < pending.size() ? entries : keep(tail, entries),
                                shift_down<T>(pending[v], pending.after(v)));
    }
    x[i] = solved * band.inverse_pivots[j];
    energy += abs2(solved) * band.inverse_pivots[j];
    if (++j == band.stored) j -= band.period;
  }
  return energy;
}

template <class T>
[[gnu::flatten]] double forward(Band<T> band, T* x, Index n, T* scratch) {
  return with_fixed_length(vectors_for<T>(band.bandwidth),
                           [&](auto fixed) { return forward_with<fixed()>(band, x, n, scratch); });
}

/// The Near latest solutions are scalars, which hides the slow sum across the lanes of the rest.
template <int Near, int Fixed, class T>
void backward_with(Band<T> band, T* x, Index n, T* scratch) {
  Window<Fixed> far(vectors_for<T>(band.bandwidth - Near), scratch);
  const Mask tail = tail_mask<T>(band.bandwidth - Near);
  T near[Near] = {};
  Index j = n - 1;
  if (j >= band.stored) j = band.stored - band.period + (j - band.stored) % band.period;
  for (Index i = n - 1; i >= 0; --i) {
    const T* column = band.lower + j * band.bandwidth;
    T solved = x[i];
    if (far.size() > 0) {
      Dot<T> dot;
      const Vec leaving = in_every_lane(near[Near - 1]);
      for (Index v = far.size() - 1; v >= 0; --v) {
        const Vec entries = load(column + Near + v * kLanes<T>);
        dot.add(v + 1 < far.size() ? entries : keep(tail, entries), far[v]);
        far[v] = shift_up<T>(v > 0 ? far[v - 1] : leaving, far[v]);
      }
      solved -= dot.total();
    }
    for (int k = Near - 1; k >= 0; --k) {
      solved -= conjugate(column[k]) * near[k];
      near[k] = k > 0 ? near[k - 1] : solved;
    }
    x[i] = solved;
    if (i >= band.stored && j == band.stored - band.period) j = band.stored;
    --j;
  }
}

template <class T>
[[gnu::flatten]] void backward(Band<T> band, T* x, Index n, T* scratch) {
  if (band.bandwidth > 4) {
    with_fixed_length(vectors_for<T>(band.bandwidth - 4),
                      [&](auto fixed) { backward_with<4, fixed()>(band, x, n, scratch); });
  } else {
    with_fixed_length(band.bandwidth, [&](auto near) {
      if constexpr (near() > 0) backward_with<near(), 0>(band, x, n, scratch);
    });
  }
}

}  // namespace slra::SLRA_ISA
