#include "slra/poles/starts/spectrum.hpp"

#include "slra/poles/starts/fractions.hpp"
#include "slra/statistics/whiteness.hpp"

namespace slra::poles {
namespace {

/// Between these rungs, a pole still shows two thirds of its gain. The first is over the duration.
constexpr double kFirstRate = 6;
constexpr double kRateRatio = 4;
/// The rates end where one step is as long as a window.
constexpr double kWindowNepers = Periodogram::kWindowNepers;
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

Spectrum::Spectrum(const Task& task)
    : task_(task),
      signal_(task.signal),
      periodogram_(task.instructions.signals, signal_.is_complex()) {
  if (signal_.is_even() || signal_.spectral()) return;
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

void Spectrum::set_traces(Objective& objective) {
  Basis& basis = objective.projection().basis();
  traces_.resize(signal_.columns());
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
      }
      // A filter leaves an exponential one, so the whitened residual has the peaks of the gain.
      if (group.colour) group.whiten(trace.samples, spare_);
      if (group.colour) group.multiply_by_roots(trace.samples);
      for (Index part = 0; part < signal_.parts() && !group.colour; ++part) {
        double* r = trace.samples[part].data();
        for (Index i = 0; i < std::ssize(group.weights); ++i) r[i] *= group.weights[i];
      }
      if (!signal_.is_even() && !signal_.spectral() && task_.region.oscillates)
        spread_on_grid(trace);
    }
  }
}

bool Spectrum::is_white(Objective& objective) {
  constexpr Index kLeastSamples = 4096;  // The test then sees a mode with 3% of the energy.
  if (!signal_.is_even() || signal_.longest() < kLeastSamples) return false;
  set_traces(objective);
  Autocorrelations<double> correlations(signal_.columns() * signal_.parts(),
                                        task_.instructions.loops<double>());
  for (Index series = 0; const Trace& trace : traces_) {
    for (Index part = 0; part < signal_.parts(); ++part)
      correlations.add(series++, std::span(trace.samples[part].data(), trace.length));
  }
  return correlations.deviations() < kEvident;
}

void Spectrum::scan_frequencies(double rate, bool is_backward, Index count,
                                std::vector<Peak>& peaks) {
  std::vector<Periodogram::Series> series;
  for (const Trace& trace : traces_) {
    const Planes& planes = signal_.is_even() ? trace.samples : trace.grid;
    const Plane& weights = signal_.is_even() ? trace.group->weights : trace.grid_weights;
    series.push_back({planes[0].data(), signal_.is_complex() ? planes[1].data() : nullptr,
                      weights.empty() ? nullptr : weights.data(), trace.length});
  }
  for (const auto& [exponent, gain] : periodogram_.peaks(series, rate * step_, is_backward, count,
                                                         task_.highest_frequency * step_)) {
    peaks.push_back({{exponent / step_}, gain});
  }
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
  if (!task_.region.oscillates || signal_.spectral() ||
      std::any_of(groups.begin(), groups.end(), is_regular))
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

std::vector<Peak> Spectrum::scan_exponentials(Index count) {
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
  return found;
}

std::vector<Peak> Spectrum::peaks(Objective& objective, Index count) {
  set_traces(objective);
  std::vector<Peak> found;
  if (signal_.spectral()) {
    std::vector<const Planes*> residuals;
    for (const Trace& trace : traces_) residuals.push_back(&trace.samples);
    found = peaks_of_response(task_, objective.poles(), residuals, count, own_work_);
  } else {
    found = scan_exponentials(count);
  }
  std::erase_if(found, [&](const Peak& peak) {
    const double real_part = peak.pole.exponent.real();
    const double angle = peak.pole.exponent.imag();
    return !(peak.gain >= 0) || angle < task_.region.bottom || angle > task_.region.top ||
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
      const double width = std::max(signal_.width_at(a), signal_.width_at(b));
      return higher.pole.is_real == peak.pole.is_real && abs2(a - b) < square(kSamePeak * width);
    };
    if (std::any_of(distinct.begin(), distinct.end(), is_same)) continue;
    distinct.push_back(peak);
    if (peak.pole.is_real) ++real_count;
  }
  return distinct;
}

}  // namespace slra::poles
