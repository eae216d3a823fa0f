#include "slra/statespace/starts/peak.hpp"

#include <numbers>

#include "slra/linalg/fourier.hpp"
#include "slra/statespace/gram.hpp"

namespace slra::statespace {
namespace {

/// A mode that rings for longer still shows at this many lags.
constexpr Index kMostLags = 2048;
/// The lags span this many time constants, and each damping is this many times the next.
constexpr double kTimeConstants = 3;
constexpr Index kDampingStep = 4;

/// For each input a column with its autocorrelation, and then one for each weighted output.
template <class T>
Matrix<T> input_correlations(const SystemData<T>& data, Index count, const Loops<T>& loops) {
  const Indices lags = index_range(0, count);
  Matrix<T> sums(count, data.inputs * (1 + data.outputs));
  for (const Record<T>& record : data.records) {
    const Index length = record.length();
    Matrix<T> signals(length + count, data.rows());
    for (Index i = 0; i < data.rows(); ++i) {
      T mean = 0;
      for (Index t = 0; t < length; ++t) {
        const double weight = i < data.first_output() ? 1 : record.weights_at(t)[i];
        mean += signals(t, i) = std::sqrt(weight) * record.sample(t)[i];
      }
      for (Index t = 0; t < length; ++t) signals(t, i) -= mean / as_double(length);
    }
    for (Index j = 0, column = 0; j < data.inputs; ++j) {
      for (Index i = 0; i <= data.outputs; ++i) {
        loops.correlate(sums.column(column++), signals.column(j), length,
                        signals.column(i == 0 ? j : data.inputs + i), lags.data(), count);
      }
    }
  }
  return sums;
}

}  // namespace

template <class T>
Complex strongest_pole(const SystemData<T>& data, const InstructionSet& instructions) {
  const Index most = std::clamp<Index>(data.longest() / 2, kDampingStep, kMostLags);
  const Matrix<T> sums = input_correlations(data, most, instructions.loops<T>());
  Fourier fourier(instructions.signals);
  Complex best = 0;
  double best_gain = 0;
  for (Index lags = most; lags >= kDampingStep; lags /= kDampingStep) {
    const double radius = std::exp(-kTimeConstants / as_double(lags));
    const Index length = Fourier::length_for(2 * lags);
    std::vector<double> gains(length);
    std::vector<double> energies(length);
    for (Index column = 0; column < sums.cols(); ++column) {
      fourier.resize(length);
      double power = 1;
      for (Index lag = 0; lag < length; ++lag, power *= radius) {
        const Complex term = lag < lags ? power * sums(lag, column) : T{};
        fourier.real()[lag] = term.real();
        fourier.imag()[lag] = term.imag();
      }
      fourier.transform();
      const double total = std::abs(sums(0, column));
      for (Index k = 0; k < length; ++k) {
        if (column % (1 + data.outputs) == 0) {
          // Cutting off the lags leaves errors, which must not pass for a band with no input.
          constexpr double kLeastShare = 1e-2;
          energies[k] =
              std::max(2 * fourier.real()[k] - total, kLeastShare * total) / (1 - square(radius));
        } else if (energies[k] > 0) {
          gains[k] += (square(fourier.real()[k]) + square(fourier.imag()[k])) / energies[k];
        }
      }
    }
    // A real model keeps to pairs, which may become real poles as they descend.
    const auto peak = kIsComplex<T>
                          ? std::max_element(gains.begin(), gains.end())
                          : std::max_element(gains.begin() + 1, gains.begin() + length / 2);
    if (!(*peak >= best_gain)) continue;
    best_gain = *peak;
    best = std::polar(radius,
                      2 * std::numbers::pi * as_double(peak - gains.begin()) / as_double(length));
  }
  return best;
}

template Complex strongest_pole(const SystemData<double>&, const InstructionSet&);
template Complex strongest_pole(const SystemData<Complex>&, const InstructionSet&);

}  // namespace slra::statespace
