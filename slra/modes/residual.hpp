// What a fit leaves: whether that is white noise, and else which noise it is.
#pragma once

#include "slra/poles/runner.hpp"
#include "slra/statistics/whiteness.hpp"

namespace slra::modes {

using poles::Poles;
using poles::Signal;

class Residual {
 public:
  /// Of the basis's last fit, which was to `fitted`, and whitened as `signal` would whiten it. The
  /// two have the same samples, and may differ in their noise, but only `fitted` may mix the
  /// channels.
  Residual(const Signal& signal, const Signal& fitted, poles::Basis& basis);

  double energy() const { return energy_; }
  /// For each sample of real data, the sum of squares over the channels.
  std::vector<double> squares() const;
  Autocorrelations<double> correlations(const InstructionSet& instructions) const;

  /// After a fit with so many real unknowns.
  NoiseModel noise(Index unknowns, NoiseModel::Scope scope = NoiseModel::Scope::kAll) const;

 private:
  const Signal& signal_;
  std::vector<poles::Planes> channels_;
  double energy_ = 0;
};

/// Ljung and Box's test on the correlations of what these poles leave. It allows for what they
/// would do to white noise.
bool is_uncorrelated(const Autocorrelations<double>& correlations, const poles::Task& task,
                     const Poles& poles);

/// Whether the spectrum of what they leave has a peak that is high enough to be a mode. `idle` is
/// what ChannelNoise adds to the cost.
bool has_peak(const poles::Task& task, poles::Runner& runner, const Poles& poles, double idle = 0);

/// The gain, in variances of the noise, that one more oscillation must bring. Its frequency is the
/// best of about as many as there are samples, so this is more than Schwarz's penalty.
double oscillation_penalty(const poles::Task& task);

}  // namespace slra::modes
