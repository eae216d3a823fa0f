// Several poles in one sharp peak of a measured response.
#pragma once

#include "slra/modes/rank_choice.hpp"

namespace slra::modes {

/// A resonance that drifts during a test, or is a little nonlinear, draws several poles with large
/// residues that cancel. Where the model does not reach the noise, the data cannot tell those from
/// modes. This leaves one pole in each sharp peak where the residual stands out, and returns
/// whether it dropped any.
bool merge_twins(const poles::Task& task, Choice& choice);

}  // namespace slra::modes
