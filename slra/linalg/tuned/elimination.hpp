// Gaussian elimination with partial pivoting on a narrow band.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

/// The reach + 1 candidate rows stay in aligned scratch memory. Each step moves them up a row and
/// left a column, so that the pivot column is always the first.
template <int Fixed, class T>
bool factor_pivoted_with(const T* rows, Index n, Elimination<T> steps, T* upper, T* scratch) {
  const Index reach = steps.reach;
  const Index width = 2 * reach + 1;
  Window<Fixed> pivot_row(vectors_for<T>(width), scratch);
  const Index vectors = pivot_row.size();
  const Mask tail = tail_mask<T>(width);
  Vec* const candidates = reinterpret_cast<Vec*>(scratch) + vectors;
  const auto fetch = [&](Index i, Vec* row) {
    for (Index v = 0; v < vectors; ++v) {
      const Vec entries = i < n ? load(rows + i * width + v * kLanes<T>) : Vec{};
      row[v] = v + 1 < vectors ? entries : keep(tail, entries);
    }
  };
  for (Index i = 0; i < reach; ++i) fetch(i, candidates + i * vectors);
  for (Index j = 0; j < n; ++j) {
    fetch(j + reach, candidates + reach * vectors);
    Index best = 0;
    double largest = magnitude(first_lane<T>(candidates[0]));
    for (Index i = 1; i <= reach; ++i) {
      const double size = magnitude(first_lane<T>(candidates[i * vectors]));
      best = size > largest ? i : best;
      largest = std::max(largest, size);
    }
    if (!(largest > 1e-150)) return false;
    const T inverse = 1.0 / first_lane<T>(candidates[best * vectors]);
    for (Index v = 0; v < vectors; ++v) {
      pivot_row[v] = candidates[best * vectors + v];
      candidates[best * vectors + v] = candidates[v];
    }
    for (Index v = 0; v < vectors; ++v) {
      pivot_row[v] = scale(inverse, shift_down<T>(pivot_row[v], pivot_row.after(v)));
      store(upper + j * (width - 1) + v * kLanes<T>, conjugate_lanes<T>(pivot_row[v]));
    }
    T* multipliers = steps.multipliers + j * (reach + 1);
    multipliers[0] = inverse;
    steps.swaps[j] = static_cast<std::int32_t>(best);
    for (Index i = 1; i <= reach; ++i) {
      Vec* row = candidates + i * vectors;
      const T head = first_lane<T>(row[0]);
      multipliers[i] = head * inverse;
      for (Index v = 0; v < vectors; ++v) {
        row[v - vectors] = multiply_add(
            -head, pivot_row[v], shift_down<T>(row[v], v + 1 < vectors ? row[v + 1] : Vec{}));
      }
    }
  }
  return true;
}

template <class T>
[[gnu::flatten]] bool factor_pivoted(const T* rows, Index n, Elimination<T> steps, T* upper,
                                     T* scratch) {
  return with_fixed_length(vectors_for<T>(2 * steps.reach + 1), [&](auto fixed) {
    return factor_pivoted_with<fixed()>(rows, n, steps, upper, scratch);
  });
}

template <class T>
[[gnu::flatten]] void eliminate(Elimination<T> steps, T* x, Index n) {
  for (Index j = 0; j < n; ++j) {
    const T* multipliers = steps.multipliers + j * (steps.reach + 1);
    const T head = x[j + steps.swaps[j]];
    x[j + steps.swaps[j]] = x[j];
    x[j] = head * multipliers[0];
    for (Index i = 1; i <= steps.reach; ++i) x[j + i] -= multipliers[i] * head;
  }
}

template <class T>
[[gnu::flatten]] void eliminate_rows(Elimination<T> steps, Rows<T> x) {
  for (Index j = 0; j < x.count; ++j) {
    const T* multipliers = steps.multipliers + j * (steps.reach + 1);
    const Index swap = steps.swaps[j] * x.stride;
    for (Index c = 0; c < x.width; c += kLanes<T>) {
      T* row = x.data + j * x.stride + c;
      const Vec head = load(row + swap);
      store(row + swap, load(row));
      store(row, scale(multipliers[0], head));
      const Vec negated = -head;
      for (Index i = 1; i <= steps.reach; ++i) {
        store(row + i * x.stride, multiply_add(multipliers[i], negated, load(row + i * x.stride)));
      }
    }
  }
}

}  // namespace slra::SLRA_ISA
