#include "slra/modes/table.hpp"

#include <tuple>

namespace slra::modes {

void sort_terms(std::vector<Term>& terms) {
  const auto key = [](const Term& term) {
    return std::tuple(term.pole.exponent.imag(), -term.pole.exponent.real(), term.power);
  };
  std::stable_sort(terms.begin(), terms.end(), [&](auto& a, auto& b) { return key(a) < key(b); });
}

ModeEstimates table_of(const std::vector<Term>& terms, Index channels, bool is_complex, double unit,
                       const std::function<double(const Term&)>& log_scale) {
  const Matrix<double> column(std::ssize(terms), 1);
  const Matrix<double> wide(std::ssize(terms), channels);
  ModeEstimates out{{column, column, column, wide, wide, is_complex},
                    column,
                    column,
                    column,
                    wide,
                    wide,
                    column,
                    column};
  for (Index row = 0; const Term& term : terms) {
    const Complex s = term.pole.exponent;
    out.table.frequency[row] = s.imag() / (2 * kPi * unit);
    out.table.decay[row] = (0 - s.real()) / unit;
    out.table.power[row] = as_double(term.power);
    out.damping[row] = s == 0.0 ? 0 : (0 - s.real()) / std::abs(s);
    out.decay_error[row] = term.spread.along(1) / unit;
    out.frequency_error[row] = term.spread.along({0, 1}) / (2 * kPi * unit);
    out.strength[row] = term.strength;
    out.significance[row] = term.significance;
    const auto scaled = [shift = log_scale(term)](double size) {
      return std::exp(std::log(size) + shift);
    };
    for (Index c = 0; c < channels; ++c) {
      const Complex a = term.amplitudes[c];
      const double size = std::abs(a);
      const Complex along = size == 0 ? 1 : a / size;
      out.table.amplitude(row, c) = scaled(size);
      out.table.phase(row, c) = std::arg(along);
      out.amplitude_error(row, c) = scaled(term.spreads[c].along(along));
      if (term.pole.is_real) continue;
      out.phase_error(row, c) =
          size == 0 ? kInfinity : term.spreads[c].along(along * Complex(0, 1)) / size;
    }
    ++row;
  }
  return out;
}

}  // namespace slra::modes
