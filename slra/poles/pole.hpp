// A point in pole coordinates. The signal is a sum of terms a exp(s t), with s = log z.
#pragma once

#include <numbers>
#include <vector>

#include "slra/linalg/scalar.hpp"
#include "slra/linalg/series.hpp"

namespace slra::poles {

/// A real part of this size stands for z = 0 or z = infinity. Squares of such z are still normal.
inline constexpr double kExtremeDecay = 300;

/// For real data, a real z or a conjugate pair. For complex data, any z.
struct Pole {
  Complex exponent;
  bool is_real = false;  ///< The imaginary part is then 0 or pi. Never so for complex data.
  bool is_fixed = false;
  bool is_new = false;  ///< Just added by a move, which must not take it out again.

  /// Its real variables, and the real numbers in its amplitude.
  Index slots() const { return is_real ? 1 : 2; }

  Complex z() const {
    if (std::abs(exponent.real()) >= kExtremeDecay) return exponent.real() < 0 ? 0 : kInfinity;
    if (!is_real) return std::exp(exponent);
    return std::exp(exponent.real()) * (exponent.imag() == 0 ? 1 : -1);
  }

  static Pole at(Complex z, bool is_real) {
    const double log_size = std::clamp(std::log(std::abs(z)), -kExtremeDecay, kExtremeDecay);
    const double real_angle = z.real() < 0 ? kPi : 0;
    return {{log_size, is_real || !is_finite(z) ? real_angle : std::arg(z)}, is_real};
  }
};

using Poles = std::vector<Pole>;

inline Index slots_of(const Poles& poles) {
  Index sum = 0;
  for (const Pole& pole : poles) sum += pole.slots();
  return sum;
}

inline Poles without_fixed(Poles poles) {
  std::erase_if(poles, [](const Pole& pole) { return pole.is_fixed; });
  return poles;
}

/// Where the poles that are not fixed may lie.
struct Region {
  bool oscillates = true;
  bool is_undamped = false;
  double ceiling = kInfinity;  ///< On the real part of the exponent: 0 for stable poles.
  double floor = -kInfinity;
  double bottom = -kInfinity,
         top = kInfinity;  ///< On the imaginary part of those that are not real.

  bool is_free() const { return oscillates && !is_undamped && ceiling > 0; }
};

}  // namespace slra::poles
