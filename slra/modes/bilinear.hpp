// The map w = (z - 1) / (z + 1). It takes the unit circle to the imaginary axis and keeps the
// degree of a rational function, so that a response in discrete time is one in continuous time.
#pragma once

#include "slra/poles/pole.hpp"

namespace slra::modes {

/// The frequency in w of an angle in z.
inline double warped(double angle) { return std::tan(angle / 2); }

/// From log z to w, and back.
inline poles::Pole warped(poles::Pole pole) {
  const Complex w = std::tanh(pole.exponent / 2.0);
  pole.exponent = pole.is_real ? w.real() : w;
  return pole;
}

inline poles::Pole unwarped(poles::Pole pole) {
  const Complex w = pole.exponent;
  const Complex s = 2.0 * std::atanh(w);
  const double rate =
      w.real() == 0 ? 0 : std::clamp(s.real(), -poles::kExtremeDecay, poles::kExtremeDecay);
  pole.exponent = {rate, pole.is_real ? (std::abs(w.real()) > 1 ? kPi : 0) : s.imag()};
  return pole;
}

}  // namespace slra::modes
