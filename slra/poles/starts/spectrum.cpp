#include "slra/poles/starts/spectrum.hpp"

namespace slra {
namespace {

/// Between these rungs, a pole still shows two thirds of its gain. The first is over the duration.
constexpr double kFirstRate = 6;
constexpr double kRateRatio = 4;
/// A window ends after so many nepers, and the ladder where one step has as many.
constexpr double kWindowNepers = 3;
/// With so many grid points to the shortest period, linear interpolation aliases under 4%.
constexpr double kGridPointsPerPeriod = 6;
/// Real poles that are always listed, for when there is no room for a pair.
constexpr Index kRealPeaks = 3;
/// Peaks nearer than this share of the wider one's width are one peak, seen from two rungs.
constexpr double kSamePeak = 0.85;
/// So many aliases are kept, if a pole there would explain this share of what the true one does.
constexpr Index kAliases = 3;
constexpr double kAliasShare = 0.3;
constexpr Index kAliasCandidates = 256;
/// The scan tells the heights of peaks only to about a quarter.
constexpr double kAliasGrades = 2;

bool is_higher(const Peak& a, const Peak& b) { return a.gain > b.gain; }

}  // namespace

double Spectrum::grid_points(double duration, double highest_frequency) {
  return duration * highest_frequency * kGridPointsPerPeriod / (2 * kPi);
}

Spectrum::Spectrum(const PoleTask& task)
    : task_(task), signal_(task.signal), fourier_(task.instructions.signals) {
  if (signal_.is_even()) return;
  step_ = 1 / grid_points(1, task.highest_frequency);
  for (const Group& group : signal_.groups()) {
    for (Index i = 1; i < group.length; ++i) {
      const double time = signal_.time(group, i, false);
      if (time > 0) shortest_step_ = std::min(shortest_step_, time);
    }
  }
}

void Spectrum::spread_on_grid(Trace& trace) const {
  const Group& group = *trace.group;
  const std::span<const double> times = signal_.times_of(group);
  const auto [first, last] = bulk_of(times);
  trace.length = static_cast<Index>((last - first) / step_) + 2;
  trace.grid_weights.resize(trace.length);
  std::fill_n(trace.grid_weights.data(), trace.length, 0.0);
  for (Index part = 0; part < signal_.parts(); ++part) {
    trace.grid[part].resize(trace.length);
    std::fill_n(trace.grid[part].data(), trace.length, 0.0);
  }
  for (Index i = 0; i < group.length; ++i) {
    if (times[i] < first || times[i] > last) continue;
    const double place = (times[i] - first) / step_;
    const auto before = static_cast<Index>(place);
    const auto spread = [&](double* grid, double value) {
      grid[before] += (as_double(before + 1) - place) * value;
      grid[before + 1] += (place - as_double(before)) * value;
    };
    spread(trace.grid_weights.data(), group.weight(i));
    for (Index part = 0; part < signal_.parts(); ++part) {
      spread(trace.grid[part].data(), trace.samples[part].data()[i]);
    }
  }
}

void Spectrum::set_traces(PoleObjective& objective) {
  Basis& basis = objective.projection().basis();
  traces_.resize(signal_.channels());
  for (Index c = 0; const Group& group : signal_.groups()) {
    for (const Channel& channel : group.channels) {
      Trace& trace = traces_[c];
      trace.group = &group;
      trace.length = group.length;
      basis.synthesize(group, basis.amplitudes.column(c++), trace.samples);
      for (Index part = 0; part < signal_.parts(); ++part) {
        double* r = trace.samples[part].data();
        const double* y = channel.values[part].data();
        for (Index i = 0; i < group.length; ++i) r[i] = y[i] - r[i];
        for (Index i = 0; i < std::ssize(group.weights); ++i) r[i] *= group.weights[i];
      }
      if (!signal_.is_even() && task_.region.oscillates) spread_on_grid(trace);
    }
  }
}

/// For real data the window also shifts the frequencies by a quarter of a bin. Their mirror images
/// then fall between them, which doubles the resolution at no cost.
void Spectrum::set_window(double rate, Index length, Index points) {
  const double turn = signal_.is_complex() ? 0 : -kPi / as_double(2 * points);
  for (Buffer<double>* values : {&envelope_, &window_real_, &window_imag_}) {
    values->resize(2 * length);
  }
  envelope_[0] = window_real_[0] = 1;
  window_imag_[0] = 0;
  Complex factor = std::exp(Complex(-rate, turn));
  double decay = std::exp(-rate);
  for (Index size = 1; size < length; size *= 2, factor *= factor, decay *= decay) {
    const Index count = std::min(size, length - size);
    double* real = window_real_.data();
    double* imag = window_imag_.data();
    for (Index i = 0; i < count; ++i) envelope_[size + i] = decay * envelope_[i];
    for (Index i = 0; i < count; ++i) {
      real[size + i] = factor.real() * real[i] - factor.imag() * imag[i];
    }
    for (Index i = 0; i < count; ++i) {
      imag[size + i] = factor.real() * imag[i] + factor.imag() * real[i];
    }
  }
  envelope_.resize(length);
}

void Spectrum::add_power(const Trace& trace, bool is_backward, Index points) {
  const Planes& planes = signal_.is_even() ? trace.samples : trace.grid;
  const Plane& weights = signal_.is_even() ? trace.group->weights : trace.grid_weights;
  const Index length = std::min(trace.length, std::ssize(envelope_));
  const Index first = is_backward ? trace.length - length : 0;
  fourier_.resize(points);
  double* real = fourier_.real();
  double* imag = fourier_.imag();
  const auto take = [&](const double* from, double* to) {
    is_backward ? std::reverse_copy(from + first, from + first + length, to)
                : std::copy_n(from, length, to);
  };
  if (!weights.empty()) take(weights.data(), real);
  const double norm =
      weighted_dot(envelope_.data(), envelope_.data(), weights.empty() ? nullptr : real, length);
  take(planes[0].data(), real);
  if (signal_.is_complex()) {
    take(planes[1].data(), imag);
    for (Index i = 0; i < length; ++i) imag[i] *= envelope_[i];
  } else {
    for (Index i = 0; i < length; ++i) imag[i] = real[i] * window_imag_[i];
  }
  for (Index i = 0; i < length; ++i) real[i] *= window_real_[i];
  std::fill(real + length, real + points, 0.0);
  std::fill(imag + length, imag + points, 0.0);
  fourier_.transform();
  real = fourier_.real();
  imag = fourier_.imag();
  const double factor = (signal_.is_complex() ? 1 : 2) / norm;
  for (Index k = 0; k < points; ++k) power_[k] += factor * (square(real[k]) + square(imag[k]));
  work_ += 250 * as_double(points);
}

void Spectrum::scan_frequencies(double rate, bool is_backward, Index count,
                                std::vector<Peak>& peaks) {
  Index length = 0;
  for (const Trace& trace : traces_) length = std::max(length, trace.length);
  if (rate * step_ * as_double(length) > kWindowNepers) {
    length = static_cast<Index>(kWindowNepers / (rate * step_)) + 2;
  }
  // A window that decays has wide peaks, and needs no padding.
  const Index points = Fourier::length_for(length * (rate == 0 ? signal_.parts() : 1));
  if (!is_backward) set_window(rate * step_, length, points);
  power_.assign(points, 0.0);
  for (const Trace& trace : traces_) add_power(trace, is_backward, points);

  // Place m is at the frequency (m + offset) spacing.
  const bool is_complex = signal_.is_complex();
  const double spacing = (is_complex ? 2 : 1) * kPi / as_double(points) / step_;
  const double offset = is_complex ? 0 : 0.5;
  const Index reach = static_cast<Index>(
      std::min(task_.highest_frequency / spacing, as_double(is_complex ? points / 2 : points - 2)));
  const auto power_at = [&](Index m) {
    if (is_complex) return power_[(m + points) & (points - 1)];
    return power_[m % 2 == 0 ? m / 2 : points - (m + 1) / 2];
  };
  std::vector<Peak> highest;  // A heap, the lowest on top.
  double least = 0;
  for (Index m = is_complex ? -reach : 1; m <= reach; ++m) {
    const double power = power_at(m);
    if (power <= least || power <= power_at(m - 1) || power < power_at(m + 1)) continue;
    const double before = std::sqrt(power_at(m - 1) / power);
    const double after = std::sqrt(power_at(m + 1) / power);
    const double shift = (after - before) / (2 * (2 - before - after) + kEpsilon);
    const Complex exponent(-rate, (as_double(m) + offset + shift) * spacing);
    const Complex reversed = is_complex ? -exponent : -std::conj(exponent);
    highest.push_back(
        {{is_backward ? reversed : exponent}, power * square(1 + (after - before) * shift / 4)});
    std::push_heap(highest.begin(), highest.end(), is_higher);
    if (std::ssize(highest) <= count) continue;
    std::pop_heap(highest.begin(), highest.end(), is_higher);
    highest.pop_back();
    least = highest.front().gain;
  }
  peaks.insert(peaks.end(), highest.begin(), highest.end());
}

void Spectrum::scan_real_poles(double rate, bool is_backward, std::vector<Peak>& peaks) {
  const double decay = std::exp(-rate);
  const double faintest = std::exp(-kWindowNepers);
  std::array<double, 2> gains{};  // Of z and of -z.
  for (const Trace& trace : traces_) {
    const Group& group = *trace.group;
    for (Index part = 0; part < signal_.parts(); ++part) {
      std::array<double, 2> sums{};  // Over the even and the odd samples.
      double norm = 0;
      double envelope = 1;
      for (Index n = 0; n < group.length; ++n, envelope *= decay) {
        const Index i = is_backward ? group.length - 1 - n : n;
        if (!signal_.is_even()) envelope = std::exp(-rate * signal_.time(group, i, is_backward));
        if (envelope < faintest) break;
        sums[n % 2] += envelope * trace.samples[part].data()[i];
        norm += group.weight(i) * square(envelope);
      }
      gains[0] += square(sums[0] + sums[1]) / norm;
      gains[1] += square(sums[0] - sums[1]) / norm;
    }
  }
  const double real_part = is_backward ? rate : -rate;
  peaks.push_back({{real_part, !signal_.is_complex()}, gains[0]});
  if (signal_.is_even() && task_.region.oscillates && task_.highest_frequency >= kPi) {
    peaks.push_back({{{real_part, kPi}, true}, gains[1]});
  }
}

const std::vector<double>& Spectrum::aliases() {
  if (aliases_) return *aliases_;
  aliases_.emplace();
  const auto is_regular = [&](const Group& group) {
    return signal_.is_even() && group.weights.empty();
  };
  const std::vector<Group>& groups = signal_.groups();
  if (!task_.region.oscillates || std::any_of(groups.begin(), groups.end(), is_regular))
    return *aliases_;
  traces_.resize(groups.size());
  double at_zero = 0;
  for (Index g = 0; const Group& group : groups) {
    Trace& trace = traces_[g++];
    trace.group = &group;
    trace.length = group.length;
    for (Index part = 0; part < signal_.parts(); ++part) {
      trace.samples[part].resize(group.length);
      double* x = trace.samples[part].data();
      for (Index i = 0; i < group.length; ++i) x[i] = part == 0 ? group.weight(i) : 0;
      at_zero += std::accumulate(x, x + group.length, 0.0) * (signal_.is_complex() ? 1 : 2);
    }
    if (!signal_.is_even()) spread_on_grid(trace);
  }
  std::vector<Peak> found;
  scan_frequencies(0, false, kAliasCandidates, found);
  // Between bursts there are many of nearly one height, and the nearest lead to all the others.
  const auto rating = [&](const Peak& peak) {
    return std::pair(-std::round(kAliasGrades * peak.gain / at_zero), peak.pole.exponent.imag());
  };
  std::sort(found.begin(), found.end(), [&](auto& a, auto& b) { return rating(a) < rating(b); });
  for (const Peak& peak : found) {
    const double shift = peak.pole.exponent.imag();
    if (std::ssize(*aliases_) < kAliases && peak.gain > kAliasShare * at_zero &&
        shift > kPi / signal_.duration())
      aliases_->push_back(shift);
  }
  return *aliases_;
}

std::vector<Peak> Spectrum::peaks(PoleObjective& objective, Index count) {
  set_traces(objective);
  const Region region = task_.region;
  std::vector<Peak> found;
  double rate = 0;
  for (Index rung = 0; rate * shortest_step_ < kWindowNepers; ++rung) {
    for (const bool is_backward : {false, true}) {
      if (is_backward && (rung == 0 || rate > region.ceiling)) break;
      if (region.oscillates && rate * step_ < kWindowNepers) {
        scan_frequencies(rate, is_backward, count, found);
      }
      if (!region.oscillates || !signal_.is_complex()) {
        scan_real_poles(rate, is_backward, found);
      }
    }
    if (region.is_undamped) break;
    rate = rung == 0 ? kFirstRate / signal_.duration() : rate * kRateRatio;
  }
  std::erase_if(found, [&](const Peak& peak) {
    const double real_part = peak.pole.exponent.real();
    return !(peak.gain >= 0) ||
           std::abs(real_part) * signal_.gap_at(real_part > 0) > kMostGrowthInGap / 2;
  });
  std::stable_sort(found.begin(), found.end(), is_higher);

  std::vector<Peak> distinct;
  Index real_count = 0;
  for (const Peak& peak : found) {
    if (std::ssize(distinct) >= count && !(peak.pole.is_real && real_count < kRealPeaks)) continue;
    const auto is_same = [&](const Peak& higher) {
      const Complex a = higher.pole.exponent;
      const Complex b = peak.pole.exponent;
      const double width = std::max(width_at(signal_, a), width_at(signal_, b));
      return higher.pole.is_real == peak.pole.is_real && abs2(a - b) < square(kSamePeak * width);
    };
    if (std::any_of(distinct.begin(), distinct.end(), is_same)) continue;
    distinct.push_back(peak);
    if (peak.pole.is_real) ++real_count;
  }
  return distinct;
}

}  // namespace slra
