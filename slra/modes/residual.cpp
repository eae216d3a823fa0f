#include "slra/modes/residual.hpp"

#include "slra/linalg/lapack.hpp"
#include "slra/modes/estimator.hpp"

namespace slra::modes {

Residual::Residual(const Signal& signal, const Signal& fitted, poles::Basis& basis)
    : signal_(signal), channels_(signal.columns()) {
  poles::Planes spare;
  const Matrix<double> amplitudes =
      fitted.unmixing().empty() ? basis.amplitudes : basis.amplitudes * fitted.unmixing().adjoint();
  for (Index c = 0, g = 0; const poles::Group& group : signal.groups()) {
    const poles::Group& own = fitted.groups()[g++];
    for (Index k = 0; const poles::Channel& channel : group.channels) {
      poles::Planes& residual = channels_[c];
      basis.synthesize(own, amplitudes.column(c++), residual);
      const double factor = channel.scale / own.channels[k++].scale;
      for (Index part = 0; part < group.parts; ++part) {
        double* r = residual[part].data();
        const double* y = channel.values[part].data();
        for (Index i = 0; i < group.length; ++i) r[i] = y[i] - factor * r[i];
      }
      group.whiten(residual, spare);
      for (Index part = 0; part < group.parts; ++part)
        energy_ +=
            weighted_dot(residual[part].data(), residual[part].data(), nullptr, group.length);
    }
  }
}

std::vector<double> Residual::squares() const {
  std::vector<double> sums;
  for (Index c = 0; const poles::Group& group : signal_.groups()) {
    sums.resize(std::max(std::ssize(sums), group.total));
    for (const Index end = c + std::ssize(group.channels); c < end; ++c) {
      for (Index i = 0; i < group.length; ++i) sums[group.first + i] += square(channels_[c][0][i]);
    }
  }
  return sums;
}

/// The parts of a response's samples count as two channels, as those of complex data do.
Autocorrelations<double> Residual::correlations(const InstructionSet& instructions) const {
  const Index stride = signal_.spectral() && !signal_.is_complex() ? 2 : 1;
  Autocorrelations<double> correlations(signal_.columns() * signal_.parts() * stride,
                                        instructions.real);
  std::vector<double> taken;
  for (Index series = 0; const poles::Planes& channel : channels_) {
    for (Index part = 0; part < signal_.parts() && stride == 1; ++part)
      correlations.add(series++, std::span(channel[part].data(), channel[part].size()));
    for (Index part = 0; part < 2 && stride == 2; ++part) {
      taken.clear();
      for (Index i = part; i < channel[0].size(); i += 2) taken.push_back(channel[0][i]);
      correlations.add(series++, taken);
    }
  }
  return correlations;
}

NoiseModel Residual::noise(Index unknowns, NoiseModel::Scope scope) const {
  const auto parts_of = [&](const poles::Planes& x) {
    return Parts<const double>{x[0].data(), signal_.is_complex() ? x[1].data() : nullptr};
  };
  std::vector<NoiseModel::Series> series;
  for (const poles::Group& group : signal_.groups()) {
    for (const poles::Channel& channel : group.channels)
      series.push_back({signal_.sampling_of(group), parts_of(channels_[series.size()]),
                        parts_of(channel.values)});
  }
  return {series, as_double(unknowns), scope};
}

bool is_uncorrelated(const Autocorrelations<double>& correlations, const poles::Task& task,
                     const Poles& poles) {
  constexpr Index kDraws = 4;
  // The fit's share of a channel shifts each correlation by about as much. Below this, in standard
  // deviations of all together, that changes nothing.
  constexpr double kNegligibleShift = 0.3;
  if (correlations.deviations() <= kNoticeable) return true;
  const Signal& signal = task.signal;
  const double count = as_double(signal.observations());
  const double share = 1 - as_double(freedom_of(signal, task.region, poles)) / count;
  if (share * std::sqrt(count) < kNegligibleShift || signal.groups()[0].colour) return false;
  std::vector<Autocorrelations<double>> draws;
  for (Random random(1); std::ssize(draws) < kDraws;) {
    const Signal noise = signal.of_white_noise(random);
    poles::Projection projection(noise, task.region, task.instructions);
    if (projection.evaluate(poles, poles::Care::kAsNeeded).cost == kInfinity) return false;
    draws.push_back(Residual(noise, noise, projection.basis()).correlations(task.instructions));
  }
  return correlations.deviations(draws) <= kNoticeable;
}

bool has_peak(const poles::Task& task, poles::Runner& runner, const Poles& poles, double idle) {
  const std::vector<poles::Peak> peaks = runner.editor().peaks({poles, 0, false, {}, {}}, 1);
  const double freedom = as_double(freedom_of(task.signal, task.region, poles));
  return !peaks.empty() &&
         peaks[0].gain * freedom > oscillation_penalty(task) * (runner.objective().cost() + idle);
}

double oscillation_penalty(const poles::Task& task) {
  return noise_peak(task) + std::log(as_double(task.signal.longest()));
}

}  // namespace slra::modes
