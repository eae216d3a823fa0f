#include "slra/statespace/residual_colour.hpp"

#include "slra/statespace/gram.hpp"

namespace slra {

namespace {

constexpr Index kLags = 64;
constexpr double kLeastSamples = 200;
/// What chance does not explain, in standard deviations.
constexpr double kDeviations = 4;

/// The largest of so many squares of Gaussian numbers is about 2 log(count).
bool is_outlier(double square_of_unit_variance, double count) {
  return square_of_unit_variance > 2 * std::log(count) + square(kDeviations);
}

/// What a model misses of a white input leaves a white residual, but one that follows the input.
/// Differences of the input are used, since a slow part would hide the rest.
template <class T>
bool follows_an_input(const SystemData<T>& data, const std::vector<Matrix<T>>& residuals,
                      const Loops<T>& loops) {
  const Indices lags = index_range(0, kLags);
  Matrix<T> sums(kLags, data.inputs * data.outputs);
  std::vector<double> variances(sums.cols());
  for (Index k = 0; k < data.count(); ++k) {
    const Record<T>& record = data.records[k];
    std::vector<T> changes(record.length());
    std::vector<T> row(record.length() + kLags);
    for (Index j = 0; j < data.inputs; ++j) {
      for (Index t = 1; t < record.length(); ++t)
        changes[t] = record.sample(t)[j] - record.sample(t - 1)[j];
      for (Index i = 0; i < data.outputs; ++i) {
        for (Index t = 0; t < record.length(); ++t) row[kLags / 4 + t] = residuals[k](i, t);
        loops.correlate(sums.column(j * data.outputs + i), changes.data(), record.length(),
                        row.data(), lags.data(), kLags);
        variances[j * data.outputs + i] +=
            squared_norm(changes) * squared_norm(row) / as_double(record.length());
      }
    }
  }
  for (Index i = 0; i < sums.size(); ++i) {
    if (is_outlier(abs2(sums[i]) / variances[i / kLags], as_double(sums.size()))) return true;
  }
  return false;
}

}  // namespace

template <class T>
ResidualColour colour_of(const SystemData<T>& data, const std::vector<Matrix<T>>& residuals,
                         const Loops<T>& loops) {
  const Indices lags = index_range(0, kLags + 1);
  Matrix<T> sums(kLags + 1, residuals[0].rows());
  std::vector<double> peaks(sums.cols());
  std::vector<double> known(sums.cols());
  double samples = 0;
  std::vector<T> row;
  for (const Matrix<T>& record : residuals) {
    samples += as_double(record.cols());
    row.assign(record.cols() + kLags, T{});
    for (Index i = 0; i < record.rows(); ++i) {
      for (Index t = 0; t < record.cols(); ++t) {
        row[t] = record(i, t);
        peaks[i] = std::max(peaks[i], abs2(row[t]));
        known[i] += row[t] != T{};
      }
      loops.correlate(sums.column(i), row.data(), record.cols(), row.data(), lags.data(),
                      kLags + 1);
    }
  }
  // For white noise, samples * correlation^2 has mean 1 and a variance of at most 2 at each lag.
  double energy = 0;
  double excess = 0;
  ResidualColour colour{samples >= kLeastSamples, 0};
  for (Index i = 0; i < sums.cols(); ++i) {
    const double own = std::real(sums(0, i));
    if (own == 0) continue;
    // A spike has a flat spectrum too.
    if (is_outlier(peaks[i] * known[i] / own, samples)) colour.is_white = false;
    const double squares = squared_norm(std::span(sums.column(i) + 1, kLags)) / square(own);
    const double beyond_chance = squares - kLags / samples;
    if (samples * beyond_chance > kDeviations * std::sqrt(2 * kLags)) {
      colour.is_white = false;
      excess += own * beyond_chance;
    }
    energy += own;
  }
  if (colour.is_white && data.has_exact_inputs())
    colour.is_white = !follows_an_input(data, residuals, loops);
  colour.redundancy = 1 + (excess > 0 ? 2 * excess / energy : 0);
  return colour;
}

template ResidualColour colour_of(const SystemData<double>&, const std::vector<Matrix<double>>&,
                                  const Loops<double>&);
template ResidualColour colour_of(const SystemData<Complex>&, const std::vector<Matrix<Complex>>&,
                                  const Loops<Complex>&);

}  // namespace slra
