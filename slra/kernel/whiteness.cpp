#include "slra/kernel/whiteness.hpp"

#include <numeric>

#include "slra/linalg/random.hpp"

namespace slra {
namespace {

constexpr Index kLags = 64;

/// Of the weighted residual, relative to its energy: a column for each block row, from lag 0.
template <class T>
Matrix<T> autocorrelations(const Problem<T>& problem, Buffer<T>& residual, const Loops<T>& loops) {
  for (Index i = 0; i < problem.parameters(); ++i) {
    residual[i] *= problem.weights[i] < kInfinity ? std::sqrt(problem.weights[i]) : 0;
  }
  std::vector<Index> lags(kLags);
  std::iota(lags.begin(), lags.end(), 0);
  Matrix<T> result(kLags, problem.mosaic.block_rows());
  problem.mosaic.for_each_block([&](Block block) {
    const T* x = residual.data() + block.first;
    const Index reach = std::min(kLags, block.length / 2);
    loops.correlate(result.column(block.row), x, block.length - reach, x, lags.data(), reach);
  });
  T energy = 0;
  for (Index i = 0; i < result.cols(); ++i) energy += result(0, i);
  return result *= 1.0 / energy;
}

}  // namespace

template <class T>
bool residual_is_white(const Problem<T>& problem, Projection<T>& projection,
                       const Loops<T>& loops) {
  Buffer<T> residual;
  projection.approximation(residual);
  for (Index i = 0; i < problem.parameters(); ++i) residual[i] -= problem.data[i];
  Matrix<T> difference = autocorrelations(problem, residual, loops);

  Random random(1);
  for (Index i = 0; i < problem.parameters(); ++i) {
    const double deviation = problem.weights[i] > 0 ? std::sqrt(problem.inverse_weights[i]) : 0;
    residual[i] = deviation * (random.uniform() - 0.5);
  }
  Buffer<T> fitted = residual;
  projection.project(fitted);
  for (Index i = 0; i < problem.parameters(); ++i) residual[i] -= fitted[i];
  difference.add(autocorrelations(problem, residual, loops), -1);

  // Each lag differs by chance with a variance of at most 2 / freedom, over all block rows.
  const double freedom = as_double(problem.equations() - problem.missing);
  const double expected = 2 * as_double(kLags) / freedom;
  return freedom > 0 && squared_norm(difference) < 2 * expected;
}

template bool residual_is_white(const Problem<double>&, Projection<double>&, const Loops<double>&);
template bool residual_is_white(const Problem<Complex>&, Projection<Complex>&,
                                const Loops<Complex>&);

}  // namespace slra
