// The table of modes: amplitudes and phases for given poles, and the standard errors of all.
#pragma once

#include "slra/modes/synthesis.hpp"
#include "slra/poles/task.hpp"

namespace slra {

struct ModeEstimates {
  ModeTable table;
  Matrix<double> damping, frequency_error, decay_error, amplitude_error, phase_error;
  /// The variance of one real number of weight 1, from the residual, in the engine's units.
  double variance = kNaN;
};

/// The real variables of the poles that are not fixed, in the task's region.
Index variables_of(const Poles& poles, const Region& region);

/// Equal poles give rising powers of t. `unit` is the engine's unit of time, and the data were
/// divided by 2^data_exponent.
ModeEstimates estimate_modes(const PoleTask& task, const Poles& poles, double cost, double unit,
                             int data_exponent);

}  // namespace slra
