// The discrete Fourier transform at lengths that are powers of two. It is a main cost of a search
// among poles. GSL's does not use vector instructions, and FFTW's planner is not re-entrant.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "slra/linalg/buffer.hpp"
#include "slra/linalg/loops.hpp"

namespace slra {

/// Keeps its workspace, and the tables of each length that it has seen.
class Fourier {
 public:
  explicit Fourier(const SignalLoops& loops) : loops_(loops) {}

  /// The least length from `count` up that can be transformed.
  static Index length_for(Index count);

  /// Makes room for a sequence of that length, in real() and imag().
  void resize(Index length);
  double* real() { return data_.data(); }
  double* imag() { return data_.data() + stride_; }

  /// Replaces x by X[k] = sum_n x[n] exp(-2 pi i k n / length). The two pointers change.
  void transform();

 private:
  const SignalLoops& loops_;
  Index length_ = 0;
  Index stride_ = 0;
  Buffer<double> data_, spare_;
  std::array<Buffer<double>, 64> roots_;  ///< By the logarithm of the length.
};

/// Some bins of a transform of any length N, by Bluestein's convolution:
///
///     X[k] = sum_n x[n] exp(-2 pi i (first + offset + k) n / N),   for k below `count`.
class FourierBand {
 public:
  FourierBand(const SignalLoops& loops, Index length, Index first, double offset, Index count);

  template <class T>
  std::vector<Complex> of(const T* x);

 private:
  Fourier fourier_;
  Index points_;
  std::vector<Complex> before_, after_, kernel_;
};

}  // namespace slra
