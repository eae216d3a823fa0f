// Sampled channels as the caller gives them, checked and taken to the engine's units.
#pragma once

#include "slra/poles/pole.hpp"
#include "slra/structure/options.hpp"
#include "slra/structure/problem.hpp"

namespace slra::modes {

using poles::Pole;
using poles::Poles;
using poles::Region;

struct Sampled {
  Array samples;  ///< A column for each channel, or one row.
  Array times;    ///< Empty for even sampling.
  Array weights;  ///< Empty, or one for each channel, sample or entry.
};

/// In the engine, time starts at the first sample, and its unit is the mean step.
template <class T>
struct Recording {
  Recording(const Sampled& given, const Options& options);

  /// The most poles that the samples determine beside the fixed ones, with `spare` numbers left.
  Index highest_rank(Index spare = 0) const;

  Index rows = 0, channels = 0;
  Problem<T> problem;         ///< A block column for each channel, in the order of time.
  std::vector<Index> order;   ///< The caller's row of each sample.
  std::vector<double> times;  ///< Empty if they are evenly spaced.
  double origin = 0;
  double unit = 1;  ///< Of the engine's time, in the caller's.
  /// Of the noise, if the caller knows its covariance. The weights then hold its diagonal.
  Matrix<Complex> correlations;

  Poles fixed;  ///< The trend's, and then the known ones.
  Index trend_poles = 0;
  Region region;
  double highest_frequency = kPi;
  bool is_frequency_limited = false;  ///< Below its usual default, to keep the spectrum small.

 private:
  void set_times(const Array& given, const Options& options);
  Array weights_of_covariance(const Sampled& given, const Options& options);
  void set_data(const Sampled& given, const Array& v);
  void set_fixed(const Options& options);
  void set_highest_frequency(const Options& options);

  std::vector<Index> distinct_;  ///< For each channel, at how many times it is known.
};

}  // namespace slra::modes
