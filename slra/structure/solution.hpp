// What a solve returns, in whichever coordinates it was found.
#pragma once

#include <string>

#include "slra/linalg/buffer.hpp"
#include "slra/linalg/matrix.hpp"

namespace slra {

enum class Outcome { kConverged, kIterationLimit, kStalled, kInaccurate, kCancelled };

/// A result whose verified error is above this is reported as inaccurate.
inline constexpr double kRequiredAccuracy = 1e-8;
/// So an energy below this share of the data's is one that verification does not vouch for.
inline constexpr double kUnverifiedShare = kRequiredAccuracy * kRequiredAccuracy;

/// How a solve ended.
struct Report {
  Outcome outcome = Outcome::kConverged;
  std::string message;
  const char* start = "given";  ///< The name of the start that won.
  Index iterations = 0;
  double seconds = 0;
  double accuracy = kNaN;              ///< NaN where it was not measured.
  const char* coordinates = "kernel";  ///< Those of the winner: kernel, modal or factors.
  bool kernel_is_rounded = false;      ///< So far that it no longer gives the approximation.
};

/// What the options `covariance` and `history` ask for.
template <class T>
struct Trace {
  Matrix<double> covariance;
  Matrix<T> kernels;          ///< A column vec(R) for each iterate.
  Matrix<double> iterations;  ///< Seconds, cost and gradient norm for each iterate.
};

/// S(ph) = P L, and how the factor method came to it. Empty unless that ran or `solver` is "r".
template <class T>
struct LowRankFactors {
  Matrix<T> left;                   ///< P, with orthonormal columns.
  Matrix<T> right;                  ///< L.
  double error = kNaN;              ///< |P L - S(ph)|^2 / |P L|^2.
  double penalty = kNaN;            ///< The last lambda.
  std::vector<double> round_steps;  ///< The iterations with each lambda.
};

/// Everything is in the caller's units.
template <class T>
struct Solution {
  Report report;
  double cost = 0;
  Matrix<T> kernel;
  std::vector<Complex> poles;  ///< For one block row with d = 1: the kernel's roots.
  Buffer<T> approximation;
  std::vector<Index> undetermined;  ///< The gaps that the data leave open.
  Trace<T> trace;
  LowRankFactors<T> factors;
};

}  // namespace slra
