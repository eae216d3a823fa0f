// Frequencies, decays and amplitudes of a sampled signal, by least squares in pole coordinates.
#pragma once

#include <optional>

#include "slra/modes/minimum.hpp"
#include "slra/modes/record.hpp"

namespace slra::modes {

/// With no rank, the data choose it.
template <class T>
Modes<T> fit_modes(const Sampled& given, std::optional<Index> rank, const Options& options,
                   Monitor& monitor);

}  // namespace slra::modes
