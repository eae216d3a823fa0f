// A real system as partial fractions, and as a state-space model.
#pragma once

#include "slra/linalg/matrix.hpp"

namespace slra::modes {

/// residues / (x - pole)^(power + 1), and its conjugate unless the pole is real.
struct Fraction {
  Complex pole;
  bool is_real;
  Index power;
  std::vector<Complex> residues;  ///< One for each response.
};

/// The transfer function is c (x e - a)^-1 b + d, where an empty e is the identity.
struct Realization {
  Matrix<double> a, b, c, d, e;
};

/// The powers of one pole follow each other, from 0.
struct PartialFractions {
  std::vector<Fraction> fractions;
  Matrix<double> constant, slope;  ///< Rows.

  /// Sets each response's value, `stride` apart.
  void evaluate(Complex x, Complex* values, Index stride) const;

  /// The same, as a function of x / unit.
  PartialFractions in_units(double unit) const;

  /// Each pole has a state for each input or for each output, whichever are fewer. A slope has two
  /// more.
  Realization realized(Index inputs) const;
};

/// Adds one or two states at `first`, whose transfer function is c b / (x - pole), and its
/// conjugate unless the pole is real.
void set_mode(Realization& model, Index first, Complex pole, bool is_real,
              std::span<const Complex> b, std::span<const Complex> c);

}  // namespace slra::modes
