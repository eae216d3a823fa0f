#include "slra/modes/exponentials.hpp"

#include "slra/poles/projection/gram_matrices.hpp"

namespace slra::modes {
namespace {

/// A column as a sum of a few others.
using Combination = std::vector<std::pair<Index, double>>;

/// Appends the column of `factor` times a pole's signal, whose own columns begin at `slot`.
void add_multiple(Combination& sum, Index slot, Index slots, Complex factor) {
  sum.emplace_back(slot, factor.real());
  if (slots == 2) sum.emplace_back(slot + 1, factor.imag());
}

/// From the geometric sums of the quick basis, whose signals z^n and n z^n count n from their own
/// end of the group.
Matrix<double> exponential_products(const Signal& signal, const InstructionSet& instructions,
                                    const Poles& poles, const poles::Group& group) {
  const Index count = std::ssize(poles);
  const Index n = slots_of(poles);
  Buffer<Powers> powers(n);
  std::vector<Combination> columns, derivatives;
  for (Index k = 0, slot = 0; k < count; slot += poles[k++].slots()) {
    const Complex s = poles[k].exponent;
    const bool grows = s.real() > 0;
    poles::set_powers(powers[k], Pole{grows ? -s : s, poles[k].is_real}.z(), grows,
                      signal.longest());
    const double start = as_double(grows ? group.first + group.length - 1 : group.first);
    const Complex size = std::exp(s * start - std::max(s.real(), 0.0) * (signal.extent() - 1));
    for (Index part = 0; part < poles[k].slots(); ++part) {
      const Complex factor = part == 0 ? size : size * Complex(0, 1);
      add_multiple(columns.emplace_back(), slot, poles[k].slots(), factor);
      if (poles[k].is_fixed) continue;
      add_multiple(derivatives.emplace_back(), slot, poles[k].slots(),
                   factor * start / signal.extent());
      add_multiple(derivatives.back(), n + slot, poles[k].slots(),
                   (grows ? -factor : factor) / signal.extent());
    }
  }
  columns.insert(columns.end(), derivatives.begin(), derivatives.end());

  poles::GramMatrices gram(signal, instructions);
  gram.set_poles(poles, powers.data());
  gram.compute(group, true);
  const Index order = std::ssize(columns);
  Matrix<double> products(order, order + std::ssize(group.channels));
  for (Index i = 0; i < order; ++i) {
    for (Index j = 0; j <= i; ++j) {
      for (const auto& [p, x] : columns[i]) {
        for (const auto& [q, y] : columns[j])
          products(j, i) += x * y * gram.products(std::max(p, q), std::min(p, q));
      }
    }
  }
  std::vector<Complex> sums(3 * count);
  for (Index i = order; const poles::Channel& channel : group.channels) {
    Matrix<double> moments(n, 3);
    poles::add_moments(instructions.signals, poles, powers.data(), group, channel.weighed(),
                       sums.data(), moments);
    for (Index j = 0; j < order; ++j) {
      for (const auto& [q, y] : columns[j]) products(j, i) += y * moments[q];
    }
    ++i;
  }
  return products;
}

}  // namespace

Shapes exponential_shapes(const Signal& signal, const InstructionSet& instructions) {
  const auto evaluate = [&signal](Complex s, Index powers, const poles::Group& group, Index first,
                                  Index count, Complex* values) {
    const double start = -signal.time(group, -group.first, false);
    const double anchor = s.real() > 0 ? signal.extent() - 1 : 0;
    const bool has_steps = signal.is_even() && std::abs(s.real()) < 1;
    const Complex step = std::exp(s);
    const double scale = 1 / signal.extent();
    for (Index i = 0; i < count; ++i) {
      const double time = start + signal.time(group, first + i, false);
      values[i] =
          i > 0 && has_steps ? values[i - 1] * step : std::exp(s * time - s.real() * anchor);
      for (Index p = 1; p < powers; ++p)
        values[p * kTileRows + i] = values[(p - 1) * kTileRows + i] * (time * scale);
    }
  };
  if (!signal.is_even()) return {evaluate, signal.extent()};
  return {evaluate, signal.extent(), [&](const Poles& poles, const poles::Group& group) {
            return exponential_products(signal, instructions, poles, group);
          }};
}

double log_scale_of_exponential(const Term& term, double extent, double unit) {
  return -std::max(term.pole.exponent.real(), 0.0) * (extent - 1) -
         as_double(term.power) * std::log(extent * unit);
}

}  // namespace slra::modes
