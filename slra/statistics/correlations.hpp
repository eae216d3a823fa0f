// The correlations of a record's channels, from all of it or with one block left out.
#pragma once

#include "slra/linalg/fourier.hpp"
#include "slra/linalg/matrix.hpp"

namespace slra {

/// The mean of y_i(t + lag) conj(y_j(t)), for each channel i and each reference j.
template <class T>
class Correlations {
 public:
  static constexpr Index kNone = -1;

  /// `samples` has a column for each channel, with zero for a gap. The references are channels.
  Correlations(const Matrix<T>& samples, const std::vector<Index>& references, Index lags,
               Index blocks, const SignalLoops& loops);

  /// A row for each lag from 0 to `lags`, and a column for each channel with the first reference,
  /// then with the second, and so on. NaN where no pair of samples is known.
  Matrix<T> without(Index block) const;

 private:
  std::vector<Matrix<T>> sums_, pairs_;  ///< For each block of the times t.
};

}  // namespace slra
