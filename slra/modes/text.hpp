// The table of modes as text that stays readable at any size.
#pragma once

#include <string>

#include "slra/modes/table.hpp"

namespace slra::modes {

/// A line of headings and one for each mode and channel, whose cells are right-aligned and at least
/// two spaces apart. Each value is rounded to its standard error. Of a large table only the
/// strongest modes and the first channels are shown, and a last line says so. `size` heads the
/// amplitudes.
std::string text_of(const ModeEstimates& estimates, const char* size = "amplitude");

}  // namespace slra::modes
