// The one mode that would explain the most, by a scan of all frequencies and dampings.
#pragma once

#include "slra/linalg/loops.hpp"
#include "slra/statespace/data.hpp"

namespace slra::statespace {

/// The correlation of an output with an input filtered by 1 / (1 - z / q) is the sum of their
/// cross-correlations times z^lag, and the energy of that filtered input follows likewise from its
/// autocorrelation. So for each |z| a few Fourier transforms give what every angle would gain. This
/// finds the narrow weak modes of a residual, which vector fitting passes over.
template <class T>
Complex strongest_pole(const SystemData<T>& data, const InstructionSet& instructions);

}  // namespace slra::statespace
