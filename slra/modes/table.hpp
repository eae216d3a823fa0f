// The table of modes in the caller's units, with the standard errors.
#pragma once

#include "slra/modes/estimator.hpp"
#include "slra/modes/synthesis.hpp"

namespace slra::modes {

struct ModeEstimates {
  ModeTable table;
  Matrix<double> damping, frequency_error, decay_error, amplitude_error, phase_error;
  Matrix<double> strength, significance;
};

/// Sorts the terms by frequency, then decay, then power.
void sort_terms(std::vector<Term>& terms);

/// `unit` is the engine's unit of time, and log_scale(term) takes a term's amplitudes to the
/// caller's units.
ModeEstimates table_of(const std::vector<Term>& terms, Index channels, bool is_complex, double unit,
                       const std::function<double(const Term&)>& log_scale);

}  // namespace slra::modes
