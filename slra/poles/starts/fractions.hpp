// Starts for a frequency response, from its partial fractions.
#pragma once

#include "slra/poles/starts/spectrum.hpp"

namespace slra::poles {

/// Of the poles that vector fitting begins with.
enum class Spacing { kAsSamples, kLogarithmic };

/// Gustavsen and Semlyen's vector fitting, in Gustavsen's relaxed form: each step fits the response
/// times a rational function with the old poles, by another such function, and takes the zeros of
/// the first as the new poles.
Poles vector_fitting_poles(const Task& task, Spacing spacing);

/// Where another pole would explain most of the residuals that these poles leave, which are given
/// times their weights. Narrow peaks come from a scan, and broad ones from a fixed list. Both get
/// their exact gains, since a broad fraction lies nearly in the span of the others. Adds to `work`.
std::vector<Peak> peaks_of_response(const Task& task, const Poles& poles,
                                    std::span<const Planes* const> residuals, Index count,
                                    double& work);

}  // namespace slra::poles
