// One machine vector, read as real numbers or as interleaved complex ones.
//
// Everything under tuned/ lives in the namespace SLRA_ISA, and every entry point is flattened. So
// no function compiled for a wide instruction set can be picked by the linker for another file.
#pragma once

#include <cstdint>
#include <cstring>
#include <utility>

#include "slra/linalg/loops.hpp"

namespace slra::SLRA_ISA {

#if defined(__AVX512F__)
inline constexpr int kDoubles = 8;
#elif defined(__AVX2__)
inline constexpr int kDoubles = 4;
#else
inline constexpr int kDoubles = 2;
#endif

using Vec = double __attribute__((vector_size(8 * kDoubles), may_alias));
using Mask = std::int64_t __attribute__((vector_size(8 * kDoubles)));

#ifdef __clang__
// The plain formulas, which GCC is told to use by a flag. The standard library's operators are
// slow, and too large for Clang to inline, so they would be shared between the instruction sets.
inline Complex operator*(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline Complex operator/(Complex a, Complex b) { return a * conjugate(b) / abs2(b); }
inline Complex operator/(double a, Complex b) { return a * conjugate(b) / abs2(b); }
inline Complex& operator*=(Complex& a, Complex b) { return a = a * b; }
inline Complex& operator/=(Complex& a, Complex b) { return a = a / b; }
#endif

template <class T>
inline constexpr Index kLanes = kDoubles / kParts<T>;

template <class T>
Index vectors_for(Index entries) {
  return (entries + kLanes<T> - 1) / kLanes<T>;
}

template <class T>
Vec load(const T* source) {
  Vec v;
  std::memcpy(&v, static_cast<const void*>(source), sizeof v);
  return v;
}

template <class T>
void store(T* target, Vec v) {
  std::memcpy(static_cast<void*>(target), &v, sizeof v);
}

/// Double i of the result is double Pick(i) of a followed by b.
template <auto Pick>
Vec shuffle(Vec a, Vec b) {
  return [&]<int... I>(std::integer_sequence<int, I...>)->Vec {
#ifdef __clang__
    return __builtin_shufflevector(a, b, Pick(I)...);
#else
    constexpr Mask kPicks{Pick(I)...};
    return __builtin_shuffle(a, b, kPicks);
#endif
  }
  (std::make_integer_sequence<int, kDoubles>{});
}

constexpr int neighbour(int i) { return i ^ 1; }
constexpr int negated_neighbour(int i) { return i % 2 == 0 ? kDoubles + i + 1 : i - 1; }
constexpr int negated_odd(int i) { return i % 2 == 0 ? i : kDoubles + i; }
template <int By>
constexpr int ahead(int i) {
  return i + By;
}
template <int By>
constexpr int opposite(int i) {
  return i ^ By;
}

inline Vec broadcast(double x) { return x - Vec{}; }

inline Vec times_i(Vec v) { return shuffle<negated_neighbour>(v, -v); }

template <class T>
Vec conjugate_lanes(Vec v) {
  return kIsComplex<T> ? shuffle<negated_odd>(v, -v) : v;
}

/// sum + factor * v.
inline Vec multiply_add(double factor, Vec v, Vec sum) { return sum + factor * v; }
inline Vec multiply_add(Complex factor, Vec v, Vec sum) {
  return sum + factor.real() * v + factor.imag() * times_i(v);
}

inline Vec scale(double factor, Vec v) { return factor * v; }
inline Vec scale(Complex factor, Vec v) { return factor.real() * v + factor.imag() * times_i(v); }

/// Drops the first lane of `low` and appends the first of `high`.
template <class T>
Vec shift_down(Vec low, Vec high) {
  return shuffle<ahead<kParts<T>>>(low, high);
}

/// Drops the last lane of `high` and prepends the last of `low`.
template <class T>
Vec shift_up(Vec low, Vec high) {
  return shuffle<ahead<kDoubles - kParts<T>>>(low, high);
}

template <class T>
T first_lane(Vec v) {
  if constexpr (kIsComplex<T>) {
    return {v[0], v[1]};
  } else {
    return v[0];
  }
}

template <class T>
Vec in_every_lane(T x) {
  if constexpr (kIsComplex<T>) {
    return shuffle<negated_odd>(broadcast(x.real()), broadcast(x.imag()));
  } else {
    return broadcast(x);
  }
}

template <class T>
T sum_of_lanes(Vec v) {
  if constexpr (kDoubles >= 8) v += shuffle<opposite<4>>(v, v);
  if constexpr (kDoubles >= 4) v += shuffle<opposite<2>>(v, v);
  if constexpr (!kIsComplex<T>) v += shuffle<neighbour>(v, v);
  return first_lane<T>(v);
}

/// Accumulates conj(a) * b over lanes and calls.
template <class T>
struct Dot {
  void add(Vec a, Vec b) {
    real += a * b;
    if constexpr (kIsComplex<T>) imag += times_i(a) * b;
  }
  T total() const {
    if constexpr (kIsComplex<T>) {
      return {sum_of_lanes<double>(real), sum_of_lanes<double>(imag)};
    } else {
      return sum_of_lanes<double>(real);
    }
  }
  Vec real{};
  Vec imag{};
};

/// Selects the lanes that the last vector of an array of this length uses.
template <class T>
Mask tail_mask(Index length) {
  const Index used = (length - (vectors_for<T>(length) - 1) * kLanes<T>)*kParts<T>;
  Mask mask{};
  for (int i = 0; i < kDoubles; ++i) mask[i] = i < used ? -1 : 0;
  return mask;
}

inline Vec keep(Mask mask, Vec v) {
  return reinterpret_cast<Vec>(reinterpret_cast<Mask>(v) & mask);
}

/// A short array of vectors that starts as zero: in registers if its length Fixed is known when
/// compiling, else (Fixed = 0) in aligned scratch memory.
template <int Fixed>
class Window {
 public:
  Window(Index length, void* scratch) : length_(length), memory_(static_cast<Vec*>(scratch)) {
    for (Index v = 0; v < size(); ++v) (*this)[v] = Vec{};
  }
  Index size() const { return Fixed > 0 ? Fixed : length_; }
  Vec& operator[](Index v) { return Fixed > 0 ? registers_[v] : memory_[v]; }
  /// Vector v + 1, or zero after the last.
  Vec after(Index v) { return v + 1 < size() ? (*this)[v + 1] : Vec{}; }

 private:
  Index length_;
  Vec* memory_;
  Vec registers_[std::max(Fixed, 1)];
};

/// Calls body with `length` as a compile-time constant if it is 1 to 4, else with 0.
template <class Body>
auto with_fixed_length(Index length, Body body) {
  switch (length) {
    case 1:
      return body(std::integral_constant<int, 1>{});
    case 2:
      return body(std::integral_constant<int, 2>{});
    case 3:
      return body(std::integral_constant<int, 3>{});
    case 4:
      return body(std::integral_constant<int, 4>{});
    default:
      return body(std::integral_constant<int, 0>{});
  }
}

}  // namespace slra::SLRA_ISA
