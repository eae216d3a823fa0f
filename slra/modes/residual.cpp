#include "slra/modes/residual.hpp"

#include "slra/modes/rank_choice.hpp"

namespace slra {
namespace {

/// The usual choice for long series; short ones get a lag for each few samples.
constexpr Index kLags = 20;
constexpr Index kSamplesPerLag = 5;
/// The normal distribution passes this once in a hundred draws.
constexpr double kQuantile = 2.33;

/// Wilson and Hilferty's approximation of that quantile of the chi-square distribution.
double chi_square_limit(double degrees) {
  const double variance = 2 / (9 * degrees);
  return degrees * std::pow(1 - variance + kQuantile * std::sqrt(variance), 3);
}

bool is_uncorrelated(const Signal& signal, Basis& basis) {
  double statistic = 0;
  double degrees = 0;
  Planes residual;
  for (Index c = 0; const Group& group : signal.groups()) {
    std::vector<double> is_known(group.length);
    for (Index i = 0; i < group.length; ++i) is_known[i] = group.weight(i) > 0 ? 1 : 0;
    for (const Channel& channel : group.channels) {
      basis.synthesize(group, basis.amplitudes.column(c++), residual);
      for (Index part = 0; part < signal.parts(); ++part) {
        double* r = residual[part].data();
        for (Index i = 0; i < group.length; ++i) r[i] -= channel.values[part].data()[i];
        for (Index i = 0; i < std::ssize(group.weights); ++i) r[i] *= std::sqrt(group.weights[i]);
        const double variance = weighted_dot(r, r, nullptr, group.length) / as_double(group.known);
        for (Index lag = 1; lag <= std::min(kLags, group.known / kSamplesPerLag); ++lag) {
          const Index length = group.length - lag;
          const double pairs = group.known == group.length
                                   ? as_double(length)
                                   : weighted_dot(is_known.data(), &is_known[lag], nullptr, length);
          if (pairs == 0 || variance == 0) continue;
          statistic += square(weighted_dot(r, r + lag, nullptr, length) / variance) / pairs;
          ++degrees;
        }
      }
    }
  }
  return degrees == 0 || statistic <= chi_square_limit(degrees);
}

}  // namespace

bool residual_is_white(const PoleTask& task, PoleRunner& runner, const Poles& poles) {
  PoleObjective& objective = runner.objective();
  const double cost = objective.begin(poles, Care::kAsNeeded);
  if (!is_uncorrelated(task.signal, objective.projection().basis())) return false;
  const std::vector<Peak> peaks = runner.editor().peaks({poles, cost, false, {}, {}}, 1);
  const double variance = cost / as_double(task.signal.observations());
  return peaks.empty() || peaks[0].gain <= oscillation_penalty(task) * variance;
}

}  // namespace slra
