// Where another pole would explain most of a residual.
#pragma once

#include <optional>

#include "slra/linalg/fourier.hpp"
#include "slra/poles/objective.hpp"

namespace slra {

struct Peak {
  Pole pole;
  double gain;  ///< What the pole would take from the cost, were it orthogonal to the others.
};

/// Scans all frequencies by Fourier transforms, at a ladder of decay rates from each end of the
/// data. A window shortens as its rate rises, so the whole ladder costs little more than one rung.
/// Uneven samples are first spread on a fine grid.
class Spectrum {
 public:
  explicit Spectrum(const PoleTask& task);

  /// The highest peaks of the residual at the objective's iterate, in descending order, with a few
  /// real poles among them however low.
  std::vector<Peak> peaks(PoleObjective& objective, Index count);

  /// The shifts of frequency that the sampling can hardly tell from none, as between bursts of
  /// samples or with one each night. They are the highest peaks in the spectrum of the weights.
  const std::vector<double>& aliases();

  /// The points of the grid that uneven times need.
  static double grid_points(double duration, double highest_frequency);

  double work() const { return work_; }

 private:
  /// The weights times the residual of one channel.
  struct Trace {
    const Group* group = nullptr;
    Planes samples;
    Planes grid;  ///< For uneven times, with the weights on it.
    Plane grid_weights;
    Index length = 0;  ///< On the grid, or of even samples.
  };

  void set_traces(PoleObjective& objective);
  void spread_on_grid(Trace& trace) const;
  void set_window(double rate, Index length, Index points);
  void add_power(const Trace& trace, bool is_backward, Index points);
  void scan_frequencies(double rate, bool is_backward, Index count, std::vector<Peak>& peaks);
  void scan_real_poles(double rate, bool is_backward, std::vector<Peak>& peaks);

  const PoleTask& task_;
  const Signal& signal_;
  double step_ = 1;           ///< Of the grid.
  double shortest_step_ = 1;  ///< Between the samples at an end.
  Fourier fourier_;
  std::vector<Trace> traces_;
  Buffer<double> envelope_, window_real_, window_imag_, power_;
  std::optional<std::vector<double>> aliases_;
  double work_ = 0;
};

/// The gain that the highest peak of white noise seldom passes, over the variance of one real
/// number. A gain has the chi-square distribution with two degrees for each channel, and there are
/// about as many independent ones as samples; this is Laurent and Massart's bound on their tail,
/// less a bit.
inline double noise_peak(const PoleTask& task) {
  const Signal& signal = task.signal;
  const double degrees = 2 * as_double(signal.channels());
  const double surprise =
      std::log(std::max(1.0, task.highest_frequency / kPi) * signal.duration()) + 2;
  return degrees + 2 * std::sqrt((degrees - 1) * surprise) + 2 * surprise;
}

/// About how far from a pole another must be for the data to tell them apart.
inline double width_at(const Signal& signal, Complex exponent) {
  return std::max(std::abs(exponent.real()), kPi / signal.duration());
}

}  // namespace slra
