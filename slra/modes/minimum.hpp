// The end of every fit of modes: the last descent, its verification, and what the residual says of
// the errors.
#pragma once

#include "slra/modes/rank_choice.hpp"
#include "slra/modes/stage.hpp"
#include "slra/modes/table.hpp"
#include "slra/poles/conclusion.hpp"
#include "slra/structure/solution.hpp"

namespace slra::modes {

/// Everything is in the caller's units.
template <class T>
struct Modes {
  Report report;
  ModeEstimates estimates;
  Matrix<T> approximation;  ///< Shaped like the samples.
  double cost = 0;
  Index rank = 0;
  double noise = 0;
  bool residual_is_white = true;
  std::vector<T> noise_filter{1};
  double origin = 0;
  Matrix<double> ranks_tried;
  Matrix<double> stabilization;  ///< A row for each mode of each of those: rank, frequency, decay.
  Matrix<T> correlations;        ///< What `approximation` fits, for an ambient record.
  Trace<T> trace;                ///< Its seconds and costs alone.
};

/// A chosen rank leaves at least this share of the samples to tell the noise by.
inline constexpr double kSpareShare = 0.3;

/// The most free poles that channels with so many distinct samples determine, beside `held` terms,
/// with `spare` samples left. Each channel needs a sample for each amplitude, and all together one
/// for each pole's variables.
Index highest_rank(std::span<const Index> samples, Index held, Index spare, const Region& region);

/// Refuses a task whose poles are too many for the memory.
void check_size(const poles::Task& task);

class Minimum {
 public:
  /// Finishes the choice, and writes its fit to `approximation` as poles::conclude() does. If the
  /// task's signal is whitened, its noise counts as known, with the variance `known_variance`.
  Minimum(const poles::Task& task, Choice choice, double* approximation,
          double known_variance = kNaN);

  const Poles& poles() const { return found_.poles; }
  /// The weighted sum of squares of the residual, in the engine's units.
  double distance() const { return distance_; }
  /// The noise that the fit has assumed, or else the one that it leaves.
  const NoiseModel& noise() const { return noise_; }

  /// For the task's signal, or for one with the same noise, and for poles that stand for these.
  Estimates estimates(const Signal& signal, const Poles& poles, const Shapes& shapes) const;

  /// Sets all but the table, the approximation and the origin. exponent_of(pole) is in the caller's
  /// units, and NaN for a pole that is not listed.
  template <class T>
  void describe(Modes<T>& modes, const std::function<Complex(const Pole&)>& exponent_of) const;

 private:
  void judge_residual(Stage& stage, double known_variance);

  poles::Task task_;
  Choice choice_;
  poles::Conclusion found_;
  NoiseModel noise_;
  double distance_ = 0;
  double variance_ = 0;  ///< Of one real number of the whitened noise.
  bool has_joined_ = false;
  bool is_white_ = true;
};

/// Lowers the report's accuracy to the share of the data by which the table misses the fit.
void note_table_error(Report& report, double share);

}  // namespace slra::modes
