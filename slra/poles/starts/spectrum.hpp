// Where another pole would explain most of a residual.
#pragma once

#include <optional>

#include "slra/poles/objective.hpp"
#include "slra/statistics/periodogram.hpp"

namespace slra::poles {

struct Peak {
  Pole pole;
  double gain;  ///< What the pole would take from the cost, were it orthogonal to the others.
};

/// Scans all frequencies by Fourier transforms, at a ladder of decay rates from each end of the
/// data. A window shortens as its rate rises, so the whole ladder costs little more than one rung.
/// Uneven samples are first spread on a fine grid.
class Spectrum {
 public:
  explicit Spectrum(const Task& task);

  /// The highest peaks of the residual at the objective's iterate, in descending order, with a few
  /// real poles among them however low.
  std::vector<Peak> peaks(Objective& objective, Index count);

  /// Whether the residual passes the test of whiteness, which is far quicker than a scan.
  bool is_white(Objective& objective);

  /// The shifts of frequency that the sampling can hardly tell from none, as between bursts of
  /// samples or with one each night. They are the highest peaks in the spectrum of the weights.
  const std::vector<double>& aliases();

  /// The points of the grid that uneven times need.
  static double grid_points(double duration, double highest_frequency);

  double work() const { return periodogram_.work() + own_work_; }

 private:
  /// The weights times the residual of one channel.
  struct Trace {
    const Group* group = nullptr;
    Planes samples;
    Planes grid;  ///< For uneven times, with the weights on it.
    Plane grid_weights;
    Index length = 0;  ///< On the grid, or of even samples.
  };

  void set_traces(Objective& objective);
  void spread_on_grid(Trace& trace) const;
  std::vector<Peak> scan_exponentials(Index count);
  void scan_frequencies(double rate, bool is_backward, Index count, std::vector<Peak>& peaks);
  void scan_real_poles(double rate, bool is_backward, std::vector<Peak>& peaks);

  const Task& task_;
  const Signal& signal_;
  double step_ = 1;           ///< Of the grid.
  double shortest_step_ = 1;  ///< Between the samples at an end.
  Periodogram periodogram_;
  std::vector<Trace> traces_;
  Planes spare_;
  double own_work_ = 0;

  std::optional<std::vector<double>> aliases_;
};

/// The gain that the highest peak of white noise seldom passes, over the variance of one real
/// number. There are about as many independent peaks as samples.
inline double noise_peak(const Task& task) {
  return highest_noise_peak(task.signal.channels(),
                            std::max(1.0, task.highest_frequency / kPi) * task.signal.duration());
}

}  // namespace slra::poles
