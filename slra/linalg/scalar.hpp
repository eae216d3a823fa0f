// The two scalar types of the library, and the operations that read the same for both.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <limits>
#include <type_traits>

namespace slra {

using Index = std::ptrdiff_t;
using Complex = std::complex<double>;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

template <class T>
inline constexpr bool kIsComplex = !std::is_floating_point_v<T>;

/// The number of doubles in one T.
template <class T>
inline constexpr Index kParts = kIsComplex<T> ? 2 : 1;

/// Unlike std::conj, keeps a real number real.
template <class T>
T conjugate(T x) {
  if constexpr (kIsComplex<T>) {
    return {x.real(), -x.imag()};
  } else {
    return x;
  }
}

/// The squared modulus.
template <class T>
auto abs2(T x) {
  if constexpr (kIsComplex<T>) {
    return x.real() * x.real() + x.imag() * x.imag();
  } else {
    return x * x;
  }
}

/// The larger part in size: a modulus that cannot overflow.
template <class T>
double magnitude(T x) {
  if constexpr (kIsComplex<T>) {
    return std::max(std::abs(x.real()), std::abs(x.imag()));
  } else {
    return std::abs(x);
  }
}

template <class T>
bool is_nan(T x) {
  return std::isnan(std::real(x)) || std::isnan(std::imag(x));
}

template <class T>
bool is_finite(T x) {
  return std::isfinite(std::real(x)) && std::isfinite(std::imag(x));
}

/// x 2^exponent, exactly.
template <class T>
T times_power_of_two(T x, int exponent) {
  if constexpr (kIsComplex<T>) {
    return {std::ldexp(x.real(), exponent), std::ldexp(x.imag(), exponent)};
  } else {
    return std::ldexp(x, exponent);
  }
}

/// The e for which x / 2^e lies in [1, 2); 0 for x = 0 and for x not finite.
inline int exponent_of(double x) { return x == 0 || !std::isfinite(x) ? 0 : std::ilogb(x); }

/// z itself if T is complex, else its real part.
template <class T>
T narrow_to(Complex z) {
  if constexpr (kIsComplex<T>) {
    return z;
  } else {
    return z.real();
  }
}

/// For estimates of work and memory, which must not overflow.
inline double as_double(Index n) { return static_cast<double>(n); }

inline double square(double x) { return x * x; }

inline Index round_up(Index n, Index multiple) { return (n + multiple - 1) / multiple * multiple; }

}  // namespace slra
