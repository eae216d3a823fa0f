#include "slra/statespace/residual_colour.hpp"

#include "slra/statespace/gram.hpp"

namespace slra {

template <class T>
ResidualColour colour_of(const std::vector<Matrix<T>>& residuals, const Loops<T>& loops) {
  constexpr Index kLags = 64;
  constexpr double kLeastSamples = 200;
  constexpr double kDeviations = 4;
  const Indices lags = index_range(0, kLags + 1);
  Matrix<T> sums(kLags + 1, residuals[0].rows());
  double samples = 0;
  std::vector<T> row;
  for (const Matrix<T>& record : residuals) {
    samples += as_double(record.cols());
    row.assign(record.cols() + kLags, T{});
    for (Index i = 0; i < record.rows(); ++i) {
      for (Index t = 0; t < record.cols(); ++t) row[t] = record(i, t);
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
    const double squares = squared_norm(std::span(sums.column(i) + 1, kLags)) / square(own);
    const double beyond_chance = squares - kLags / samples;
    if (samples * beyond_chance > kDeviations * std::sqrt(2 * kLags)) {
      colour.is_white = false;
      excess += own * beyond_chance;
    }
    energy += own;
  }
  colour.redundancy = 1 + (excess > 0 ? 2 * excess / energy : 0);
  return colour;
}

template ResidualColour colour_of(const std::vector<Matrix<double>>&, const Loops<double>&);
template ResidualColour colour_of(const std::vector<Matrix<Complex>>&, const Loops<Complex>&);

}  // namespace slra
