// The two inner loops of Aberth's root finder, with the lanes across the points.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

template <int Count, class T>
void horner_vectors(const T* coefficients, Index count, Index first, Points z, Points value,
                    Points slope) {
  struct Lanes {
    Vec x, y, value_real, value_imag, slope_real, slope_imag;
  };
  Lanes lanes[Count] = {};
  for (Index v = 0; v < Count; ++v) {
    lanes[v].x = load(z.real + first + v * kDoubles);
    lanes[v].y = load(z.imag + first + v * kDoubles);
  }
  for (Index j = count - 1; j >= 0; --j) {
    for (Lanes& at : lanes) {
      const Vec slope_real = at.value_real + at.slope_real * at.x - at.slope_imag * at.y;
      at.slope_imag = at.value_imag + at.slope_real * at.y + at.slope_imag * at.x;
      at.slope_real = slope_real;
      const Vec real = std::real(coefficients[j]) + at.value_real * at.x - at.value_imag * at.y;
      at.value_imag = std::imag(coefficients[j]) + at.value_real * at.y + at.value_imag * at.x;
      at.value_real = real;
    }
  }
  for (Index v = 0; v < Count; ++v) {
    const Index at = first + v * kDoubles;
    store(value.real + at, lanes[v].value_real);
    store(value.imag + at, lanes[v].value_imag);
    store(slope.real + at, lanes[v].slope_real);
    store(slope.imag + at, lanes[v].slope_imag);
  }
}

template <class T>
[[gnu::flatten]] void horner(const T* coefficients, Index count, Points z, Points value,
                             Points slope) {
  constexpr Index kPair = Index{2} * kDoubles;
  Index i = 0;
  for (; i + kPair <= z.count; i += kPair)
    horner_vectors<2>(coefficients, count, i, z, value, slope);
  for (; i < z.count; i += kDoubles) horner_vectors<1>(coefficients, count, i, z, value, slope);
}

[[gnu::flatten]] inline Complex repulsion(Complex z, Points points) {
  Vec real{};
  Vec imag{};
  const auto add = [&](Vec dx, Vec dy) {
    const Vec inverse = 1.0 / (dx * dx + dy * dy + 1e-300);  // z itself then adds zero.
    real += dx * inverse;
    imag -= dy * inverse;
  };
  Index j = 0;
  for (; j + kDoubles < points.count; j += kDoubles) {
    add(z.real() - load(points.real + j), z.imag() - load(points.imag + j));
  }
  const Mask tail = tail_mask<double>(points.count);
  add(keep(tail, z.real() - load(points.real + j)), keep(tail, z.imag() - load(points.imag + j)));
  return {sum_of_lanes<double>(real), sum_of_lanes<double>(imag)};
}

}  // namespace slra::SLRA_ISA
