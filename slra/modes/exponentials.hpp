// The terms of a signal, as the estimator needs them.
#pragma once

#include "slra/modes/estimator.hpp"

namespace slra::modes {

/// x^p exp(s t), where x is the time over the record's. One that grows is 1 at the end of the
/// record, so that it cannot overflow.
Shapes exponential_shapes(const Signal& signal, const InstructionSet& instructions);

/// The logarithm of what takes the amplitudes of such a term to those of t^p exp(s t), in a record
/// that is `extent` units long, each of which is `unit` of the caller's.
double log_scale_of_exponential(const Term& term, double extent, double unit);

}  // namespace slra::modes
