// A frequency response as the caller gives it, checked and taken to the engine's units.
#pragma once

#include "slra/poles/signal.hpp"
#include "slra/structure/options.hpp"

namespace slra::modes {

struct Measured {
  Array response;     ///< A row for each frequency and a column for each response, or one row.
  Array frequencies;  ///< In cycles for each unit of time.
  Array weights;      ///< Empty, or one for each response, frequency or entry.
  Index inputs = 1;   ///< The responses are those of all outputs to the first input, and so on.
};

/// The model is a rational function of x, which is s over a power of two, or in discrete time z.
struct Measurement {
  Measurement(const Measured& given, const Options& options);
  Measurement(const Measurement&) = delete;

  /// The x of one of the caller's frequencies.
  Complex point_at(Index row) const;
  bool is_discrete() const { return step > 0; }

  Index rows = 0, channels = 0, inputs = 1;
  Index trend = 0;  ///< -1, 0 or 1: the highest power of s beside the fractions.
  double step = 0;  ///< The time between samples, in discrete time.
  double unit = 1;  ///< x = s unit; or x = exp(s unit), where the unit is the step.
  std::vector<double> frequencies;
  bool has_weights = false;
  bool is_stable;  ///< Unless the caller frees the poles.

  /// The caller's rows that are fitted, by their frequencies on the engine's axis. A negative one
  /// is fitted as the conjugate at the positive one.
  std::vector<Index> order;
  std::vector<bool> is_mirrored;
  std::vector<Complex> points;  ///< The x at which each is fitted.
  Problem<double> problem;      ///< Laid out as poles::Spectral says.
  poles::Spectral spectral;
  std::vector<Index> distinct;  ///< For each channel, the real numbers that tell of the model.

 private:
  void set_frequencies(const Measured& given, const Options& options);
  void set_data(const Measured& given, const Options& options);

  std::vector<double> axis_;
};

}  // namespace slra::modes
