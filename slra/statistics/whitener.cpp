#include "slra/statistics/whitener.hpp"

#include "slra/linalg/matrix.hpp"

namespace slra {

Whitener::Whitener(std::vector<Complex> steady)
    : steady_(std::move(steady)), reach_(std::ssize(steady_)), gain_(squared_norm(steady_)) {}

void Whitener::set_row(Index sample, Taps taps) {
  samples_.push_back(sample);
  taps_.insert(taps_.end(), taps.begin(), taps.end());
  offsets_.push_back(std::ssize(taps_));
  if (taps.empty()) return;
  reach_ = std::max(reach_, std::ssize(taps));
  gain_ = std::max(gain_, squared_norm(taps));
  log_determinant_ -= 2 * std::log(taps[0].real());
}

void Whitener::add_stretch(Stretch stretch, Index known) {
  stretches_.push_back(stretch);
  greatest_scale_ = std::max(greatest_scale_, stretch.scale);
  log_determinant_ -= 2 * as_double(known) * std::log(stretch.scale);
}

double Whitener::scale_at(Index sample) const {
  for (const Stretch& stretch : stretches_) {
    if (sample < stretch.end) return stretch.scale;
  }
  return 1;
}

void Whitener::scale(Index first, Index count, int power, Parts<double> x) const {
  for (const Stretch& stretch : stretches_) {
    const double factor = power > 0 ? stretch.scale : 1 / stretch.scale;
    const Index end = std::min(stretch.end - first, count);
    for (double* part : {x.real, x.imag}) {
      for (Index i = std::max<Index>(stretch.first - first, 0); part && i < end; ++i)
        part[i] *= factor;
    }
  }
}

Index Whitener::first_irregular_from(Index sample) const {
  return std::lower_bound(samples_.begin(), samples_.end(), sample) - samples_.begin();
}

Whitener::Taps Whitener::row(Index sample) const {
  const Index number = first_irregular_from(sample);
  return number < std::ssize(samples_) && samples_[number] == sample ? own_row(number) : steady();
}

/// The steady taps over the samples before each, for the direction -1, or their conjugates over the
/// samples after it, for 1.
void Whitener::filter(Index count, Index direction, Parts<const double> x,
                      Parts<double> out) const {
  const auto add = [count](double* to, double factor, const double* from) {
    for (Index i = 0; i < count; ++i) to[i] += factor * from[i];
  };
  std::fill_n(out.real, count, 0.0);
  if (out.imag) std::fill_n(out.imag, count, 0.0);
  for (Index shift = 0; const Complex tap : steady_) {
    add(out.real, tap.real(), x.real + shift);
    if (out.imag) {
      const double imag = -as_double(direction) * tap.imag();
      add(out.real, -imag, x.imag + shift);
      add(out.imag, tap.real(), x.imag + shift);
      add(out.imag, imag, x.real + shift);
    }
    shift += direction;
  }
}

void Whitener::apply(Index first, Index count, Parts<const double> x, Parts<double> out) const {
  filter(count, -1, x, out);
  const Index end = first_irregular_from(first + count);
  for (Index number = first_irregular_from(first); number < end; ++number) {
    const Index t = samples_[number] - first;
    Complex sum = 0;
    for (Index i = t; const Complex tap : own_row(number)) sum += tap * x.at(i--);
    out.set(t, sum);
  }
  scale(first, count, 1, out);
}

void Whitener::apply_adjoint(Index length, Parts<double> x, Parts<double> out) const {
  scale(0, length, 1, x);
  std::vector<Complex> kept;
  kept.reserve(samples_.size());
  for (const Index t : samples_) {
    kept.push_back(x.at(t));
    x.set(t, 0);
  }
  filter(length, 1, x, out);
  for (Index number = 0; number < std::ssize(samples_); ++number) {
    for (Index i = samples_[number]; const Complex tap : own_row(number)) {
      out.set(i, out.at(i) + std::conj(tap) * kept[number]);
      --i;
    }
  }
}

void Whitener::solve_adjoint(Index first, Index count, Parts<double> x) const {
  Index number = first_irregular_from(first + count) - 1;
  for (Index t = count - 1; t >= 0; --t) {
    const Taps taps = number >= 0 && samples_[number] == first + t ? own_row(number--) : steady();
    const Complex solved = taps.empty() ? 0 : x.at(t) / taps[0].real();
    x.set(t, solved);
    for (Index lag = 1; lag < std::ssize(taps) && !x.imag; ++lag)
      x.real[t - lag] -= taps[lag].real() * solved.real();
    for (Index lag = 1; lag < std::ssize(taps) && x.imag; ++lag)
      x.set(t - lag, x.at(t - lag) - std::conj(taps[lag]) * solved);
  }
  scale(first, count, -1, x);
}

}  // namespace slra
