#include "slra/modes/response/fractions.hpp"

namespace slra::modes {

void PartialFractions::evaluate(Complex x, Complex* values, Index stride) const {
  for (Index c = 0; c < constant.size(); ++c) values[c * stride] = constant[c] + slope[c] * x;
  for (const auto& [pole, is_real, power, residues] : fractions) {
    Complex own = 1;
    Complex mirrored = is_real ? 0 : 1;
    for (Index p = 0; p <= power; ++p) {
      own /= x - pole;
      if (!is_real) mirrored /= x - std::conj(pole);
    }
    for (Index c = 0; c < constant.size(); ++c)
      values[c * stride] += residues[c] * own + std::conj(residues[c]) * mirrored;
  }
}

PartialFractions PartialFractions::in_units(double unit) const {
  PartialFractions scaled = *this;
  scaled.slope *= unit;
  for (Fraction& fraction : scaled.fractions) {
    fraction.pole /= unit;
    for (Complex& residue : fraction.residues)
      residue /= std::pow(unit, as_double(fraction.power + 1));
  }
  return scaled;
}

/// The states are the real and the imaginary part of x' = pole x + b u.
void set_mode(Realization& model, Index first, Complex pole, bool is_real,
              std::span<const Complex> b, std::span<const Complex> c) {
  model.a(first, first) = pole.real();
  for (Index j = 0; j < std::ssize(b); ++j) model.b(first, j) = b[j].real();
  for (Index i = 0; i < std::ssize(c); ++i) model.c(i, first) = (is_real ? 1 : 2) * c[i].real();
  if (is_real) return;
  model.a(first + 1, first + 1) = pole.real();
  model.a(first + 1, first) = pole.imag();
  model.a(first, first + 1) = -pole.imag();
  for (Index j = 0; j < std::ssize(b); ++j) model.b(first + 1, j) = b[j].imag();
  for (Index i = 0; i < std::ssize(c); ++i) model.c(i, first + 1) = -2 * c[i].imag();
}

Realization PartialFractions::realized(Index inputs) const {
  // With fewer outputs than inputs, the transposed system is realized.
  const Index outputs = constant.size() / inputs;
  const bool is_dual = outputs < inputs;
  const Index sources = std::min(inputs, outputs);
  const Index sinks = std::max(inputs, outputs);
  const auto response = [&](Index sink, Index source) {
    return is_dual ? source + sink * outputs : sink + source * outputs;
  };
  const bool has_slope = largest_magnitude(slope) > 0;
  Index order = has_slope ? 2 : 0;
  for (const Fraction& fraction : fractions) order += fraction.is_real ? 1 : 2;
  order *= sources;
  Realization model{{order, order}, {order, sources}, {sinks, order}, {sinks, sources}, {}};
  if (has_slope) model.e.set_identity(order);
  for (Index j = 0, first = 0; j < sources; ++j) {
    for (const auto& [pole, is_real, power, residues] : fractions) {
      // Each state has about the size of the input, and feeds the one of the next power.
      const double size = pole == 0.0 ? 1 : std::abs(pole);
      const Index width = is_real ? 1 : 2;
      std::vector<Complex> b(sources), c(sinks);
      b[j] = power == 0 ? size : 0;
      for (Index i = 0; i < sinks; ++i)
        c[i] = residues[response(i, j)] / std::pow(size, as_double(power + 1));
      set_mode(model, first, pole, is_real, b, c);
      for (Index part = 0; part < width && power > 0; ++part)
        model.a(first + part, first + part - width) = size;
      first += width;
    }
    for (Index i = 0; i < sinks; ++i) model.d(i, j) = constant[response(i, j)];
    if (!has_slope) continue;
    // 0 = x2 - u, and x2' = x1.
    model.e(first, first) = model.e(first + 1, first + 1) = 0;
    model.e(first, first + 1) = model.a(first, first) = model.a(first + 1, first + 1) = 1;
    model.b(first + 1, j) = -1;
    for (Index i = 0; i < sinks; ++i) model.c(i, first) = slope[response(i, j)];
    first += 2;
  }
  if (!is_dual) return model;
  return {model.a.adjoint(), model.c.adjoint(), model.b.adjoint(), model.d.adjoint(),
          model.e.adjoint()};
}

}  // namespace slra::modes
