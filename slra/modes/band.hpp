// The modes of a signal in one band of frequencies, from its Fourier transform there.
#pragma once

#include "slra/modes/minimum.hpp"
#include "slra/modes/record.hpp"

namespace slra::modes {

/// The option `band`, checked: its lowest and its highest frequency.
std::pair<double, double> band_of(const Options& options);

/// The transform of z^t at the point x is a multiple of x / (x - z). So the bins of the band and of
/// a margin are fitted as a frequency response. Lines in the margin get poles of their own, and a
/// polynomial takes the tails of those farther away. The rank counts the poles in the band.
template <class T>
Modes<T> fit_band(const Recording<T>& record, std::optional<Index> rank, const Options& options,
                  Monitor& monitor);

}  // namespace slra::modes
