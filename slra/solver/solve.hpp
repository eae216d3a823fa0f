// One solve: choose starts, optimize, verify, report.
#pragma once

#include <string>

#include "slra/projection/projection.hpp"
#include "slra/solver/monitor.hpp"
#include "slra/structure/specification.hpp"

namespace slra {

enum class Outcome { kConverged, kIterationLimit, kStalled, kInaccurate, kCancelled };

/// A result whose verified error is above this is reported as inaccurate.
inline constexpr double kRequiredAccuracy = 1e-8;

/// How a solve ended.
struct Report {
  Outcome outcome = Outcome::kConverged;
  std::string message;
  const char* start = "given";  ///< The name of the start that won.
  Index iterations = 0;
  double seconds = 0;
  double accuracy = 0;
};

/// What the options `covariance` and `history` ask for.
template <class T>
struct Trace {
  Matrix<double> covariance;
  Matrix<T> kernels;          ///< A column vec(R) for each iterate.
  Matrix<double> iterations;  ///< Seconds, cost and gradient norm for each iterate.
};

/// Everything is in the caller's units.
template <class T>
struct Solution {
  Report report;
  double cost = 0;
  Matrix<T> kernel;
  Buffer<T> approximation;
  std::vector<Index> undetermined;  ///< The gaps that the data leave open.
  Trace<T> trace;
};

Machine machine_for(const Options& options);

/// Refuses a problem whose kernel or workspace is too large, before anything is allocated for it.
template <class T>
void check_size(const Problem<T>& problem, const Options& options);

/// A start in the caller's terms.
template <class T>
struct NamedKernel {
  const char* name;
  Matrix<T> kernel;
};

/// Solves from the best of the given kernels or, if there are none, searches.
template <class T>
Solution<T> solve(const Problem<T>& problem, const std::vector<NamedKernel<T>>& starts,
                  const Options& options, Monitor& monitor);

/// Solves a problem as the caller states it, with the start and constraints in the options.
template <class T>
Solution<T> solve(const Specification& specification, const Options& options);

/// Checks the argument `name` to be a kernel of the problem.
template <class T>
Matrix<T> checked_kernel(const Problem<T>& problem, const Array& kernel, const char* name);

}  // namespace slra
