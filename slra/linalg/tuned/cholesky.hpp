// L D L' factorizations of band matrices, with the lanes down a column.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

/// The negative generator has died out when its share of the pivot is below this.
inline constexpr double kNegligibleShare = 1e-34;

/// The recursion of toeplitz.hpp for scalar blocks. The product of the two weights is invariant,
/// which leaves one division and one multiply-add on the path from a pivot to the next.
template <int Fixed, class T>
Index scalar_schur(Band<T> band, Index first, Generators<T> generators) {
  const Index vectors = vectors_for<T>(band.bandwidth);
  T* scratch = generators.negative + generators.stride;
  Window<Fixed> l(vectors, scratch);
  Window<Fixed> g(vectors, scratch + generators.stride);
  for (Index v = 0; v < l.size(); ++v) {
    l[v] = load(generators.positive + 1 + v * kLanes<T>);
    g[v] = load(generators.negative + 1 + v * kLanes<T>);
  }
  double pivot = generators.positive_weights[0];
  double inverse = 1 / pivot;
  const double invariant = pivot * generators.negative_weights[0];
  for (Index j = first; j < band.stored; ++j) {
    T* column = band.lower + j * band.bandwidth;
    for (Index v = 0; v < l.size(); ++v) store(column + v * kLanes<T>, l[v]);
    band.inverse_pivots[j] = inverse;
    if (j % 16 == 0) {
      Vec size{};
      for (Index v = 0; v < g.size(); ++v) size += g[v] * g[v];
      if (sum_of_lanes<double>(size) * invariant * inverse < kNegligibleShare * pivot) return j + 1;
    }
    const T head = first_lane<T>(g[0]);
    pivot -= (invariant * abs2(head)) * inverse;
    const double weight = invariant * inverse;
    inverse = 1 / pivot;
    if (!(pivot > 0)) return j + 1 < band.stored ? -1 : band.stored;
    const T gain = (-weight * conjugate(head)) * inverse;
    for (Index v = 0; v < l.size(); ++v) {
      g[v] = multiply_add(-head, l[v], shift_down<T>(g[v], g.after(v)));
      l[v] = multiply_add(gain, g[v], l[v]);
    }
  }
  return band.stored;
}

template <class T>
Index block_schur(Band<T> band, Index first, Generators<T> generators) {
  const Index order = band.period;
  const Index length = vectors_for<T>(band.bandwidth + 1) * kLanes<T>;
  for (Index j = first; j < band.stored; j += order) {
    double share = 0;
    for (Index k = 0; k < order; ++k) {
      const T* l = generators.positive + k * generators.stride;
      T* column = band.lower + (j + k) * band.bandwidth;
      for (Index i = 0; i < band.bandwidth; i += kLanes<T>) store(column + i, load(l + k + 1 + i));
      band.inverse_pivots[j + k] = 1 / generators.positive_weights[k];
      T* g = generators.negative + k * generators.stride;
      Vec size{};
      for (Index i = 0; i < length; i += kLanes<T>) {
        const Vec shifted = load(g + order + i);
        store(g + i, shifted);
        size += shifted * shifted;
      }
      share += sum_of_lanes<double>(size) * generators.negative_weights[k];
    }
    double least_pivot = kInfinity;
    for (Index k = 0; k < order; ++k) {
      least_pivot = std::min(least_pivot, generators.positive_weights[k]);
    }
    if (j + order == band.stored || share < kNegligibleShare * least_pivot) return j + order;
    for (Index k = 0; k < order; ++k) {
      T* l = generators.positive + k * generators.stride;
      double pivot = generators.positive_weights[k];
      for (Index other = 0; other < order; ++other) {
        T* g = generators.negative + other * generators.stride;
        double& weight = generators.negative_weights[other];
        const T head = g[k];
        const double next = pivot - weight * abs2(head);
        if (!(next > 0)) return -1;
        const double ratio = weight / next;
        const T gain = -ratio * conjugate(head);
        for (Index i = 0; i < length; i += kLanes<T>) {
          const Vec reduced = multiply_add(-head, load(l + i), load(g + i));
          store(g + i, reduced);
          store(l + i, multiply_add(gain, reduced, load(l + i)));
        }
        weight = ratio * pivot;
        pivot = next;
      }
      generators.positive_weights[k] = pivot;
    }
  }
  return band.stored;
}

template <class T>
[[gnu::flatten]] Index schur(Band<T> band, Index first, Generators<T> generators) {
  if (band.period > 1 || band.bandwidth == 0) return block_schur(band, first, generators);
  return with_fixed_length(vectors_for<T>(band.bandwidth), [&](auto fixed) {
    return scalar_schur<fixed()>(band, first, generators);
  });
}

/// Left-looking. The last columns stay in a ring, followed by zeros, so that the part of one that
/// reaches into the current column is a plain load. The newest is shifted in registers, since a
/// load that straddles two recent stores would stall.
template <int Fixed, class T>
bool factor_band_with(Band<T> band, T* scratch) {
  const Index width = band.bandwidth;
  const Index vectors = vectors_for<T>(width);
  const Index slot = 2 * vectors * kLanes<T>;  // Ends with the column's pivot.
  const Index stride = slot + kLanes<T>;
  const Mask tail = tail_mask<T>(width);
  Window<Fixed> column(vectors, scratch);
  Window<Fixed> newest(vectors, scratch + vectors * kLanes<T>);
  T* ring = scratch + stride;
  for (Index i = 0; i < width * stride; i += kLanes<T>) store(ring + i, Vec{});
  double newest_pivot = 0;
  for (Index j = 0, position = 0; j < band.stored; ++j) {
    T* target = band.lower + j * width;
    for (Index v = 0; v < column.size(); ++v) column[v] = load(target + v * kLanes<T>);
    column[column.size() - 1] = keep(tail, column[column.size() - 1]);
    double pivot = band.inverse_pivots[j];
    for (Index back = width, at = position; back > 1; --back, at = at + 1 == width ? 0 : at + 1) {
      const T* earlier = ring + at * stride;
      const double earlier_pivot = std::real(earlier[slot]);
      const T factor = -earlier_pivot * conjugate(earlier[back - 1]);
      pivot -= earlier_pivot * abs2(earlier[back - 1]);
      for (Index v = 0; v < column.size() && (Fixed > 0 || back + v * kLanes<T> < width); ++v) {
        column[v] = multiply_add(factor, load(earlier + back + v * kLanes<T>), column[v]);
      }
    }
    const T head = first_lane<T>(newest[0]);
    const T factor = -newest_pivot * conjugate(head);
    newest_pivot = pivot - newest_pivot * abs2(head);
    if (!(newest_pivot > 0)) return false;
    const double inverse = 1 / newest_pivot;
    T* kept = ring + position * stride;
    for (Index v = 0; v < column.size(); ++v) {
      newest[v] =
          inverse * multiply_add(factor, shift_down<T>(newest[v], newest.after(v)), column[v]);
      store(kept + v * kLanes<T>, newest[v]);
    }
    kept[slot] = newest_pivot;
    for (Index i = 0; i < width; ++i) target[i] = kept[i];
    band.inverse_pivots[j] = inverse;
    position = position + 1 == width ? 0 : position + 1;
  }
  return true;
}

template <class T>
[[gnu::flatten]] bool factor_band(Band<T> band, T* scratch) {
  if (band.bandwidth > 0) {
    return with_fixed_length(vectors_for<T>(band.bandwidth),
                             [&](auto fixed) { return factor_band_with<fixed()>(band, scratch); });
  }
  for (Index j = 0; j < band.stored; ++j) {
    if (!(band.inverse_pivots[j] > 0)) return false;
    band.inverse_pivots[j] = 1 / band.inverse_pivots[j];
  }
  return true;
}

}  // namespace slra::SLRA_ISA
