// A complex number in each lane, with the real and the imaginary parts in vectors of their own.
#pragma once

#include "slra/linalg/tuned/vector.hpp"

namespace slra::SLRA_ISA {

struct Lanes {
  Vec real;
  Vec imag;
};

inline Lanes in_lanes(Complex z) { return {broadcast(z.real()), broadcast(z.imag())}; }
inline Lanes load_lanes(const double* real, const double* imag) { return {load(real), load(imag)}; }
inline void store_lanes(double* real, double* imag, Lanes z) {
  store(real, z.real);
  store(imag, z.imag);
}

inline Lanes operator+(Lanes a, Lanes b) { return {a.real + b.real, a.imag + b.imag}; }
inline Lanes operator-(Lanes a, Lanes b) { return {a.real - b.real, a.imag - b.imag}; }
inline Lanes operator*(Vec a, Lanes b) { return {a * b.real, a * b.imag}; }
inline Lanes operator*(Lanes a, Lanes b) {
  return {a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real};
}
inline Lanes over_i(Lanes a) { return {a.imag, -a.real}; }

}  // namespace slra::SLRA_ISA
