// The search for poles: at a given rank, or at the one with the least information criterion, and
// with or without a model of the noise.
#pragma once

#include "slra/poles/coordinates.hpp"

namespace slra::modes {

/// What the data do not have to offer beyond, unless the caller asks for a rank.
inline constexpr Index kHighestChosenRank = 200;

enum class NoiseUse {
  kNone,
  kInCriterion,  ///< The fits are least squares, and their likelihood allows for what they leave.
  kInFit,
  kChannels,  ///< The same for the covariance of the channels alone.
  /// As kInCriterion, but a correlated residual counts as a misfit of the model and not as noise.
  /// Some pole would always lower that, so each must then take a fixed share of the cost.
  kAsMisfit
};

struct Choice {
  poles::Run run;
  Index rank;
  NoiseModel noise;      ///< Under which the run is a minimum.
  Matrix<double> tried;  ///< A row for each rank, ascending: the rank, the cost, the criterion.
  std::vector<poles::Poles> poles_tried;  ///< For each of those.
  bool leaves_pattern = false;            ///< A colour or an envelope, if the data chose the rank.

  /// Makes these poles, of which none is fixed, the start of the last descent.
  void take(poles::Poles poles, const poles::Signal& signal) {
    rank = signal.order_of(poles);
    run = poles::run_from(run.start, std::move(poles));
  }
};

/// The task's order is the rank if that is given, and else the highest to try. The criterion is -2
/// log likelihood, plus oscillation_penalty() for each oscillation and half of it for each real
/// pole, plus the noise model's own penalty.
Choice choose_poles(const poles::Task& task, bool has_rank, NoiseUse use);

/// The variance of one real number of the task's signal, if the caller has given the covariance by
/// which it is whitened; else NaN.
double known_variance_of(const poles::Task& task);

/// The climb of that choice alone, under white noise.
Choice grow_poles(const poles::Task& task);

/// The best minimum at the task's order. A known run takes the place of the first start. Sets
/// `is_settled` to whether the search left nothing to find.
poles::Run search_poles(const poles::Task& task, std::optional<poles::Run> known = {},
                        bool* is_settled = nullptr);

}  // namespace slra::modes
