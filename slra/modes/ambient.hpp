// The modes of a structure that random forces drive, as the wind does a bridge.
#pragma once

#include "slra/modes/minimum.hpp"
#include "slra/modes/record.hpp"

namespace slra::modes {

/// The correlations of such a response decay as free responses do, so the modes are fitted to them:
/// James, Carne and Lauffer's natural excitation technique. The errors are those of the jackknife
/// over blocks of the record.
template <class T>
Modes<T> fit_ambient(const Recording<T>& record, std::optional<Index> rank, const Options& options,
                     Monitor& monitor);

/// Whether a signal that was fitted as a free response looks like such a record: it does not die
/// out, and it has resonances that the modes either leave in the noise or imitate by growing.
bool looks_ambient(const Signal& signal, const Minimum& minimum, const ModeEstimates& estimates);

}  // namespace slra::modes
