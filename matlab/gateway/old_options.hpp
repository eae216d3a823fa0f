// Option values that the original package let pass, and that old scripts therefore contain.
#pragma once

#include <slra.h>

#include <string>
#include <vector>

namespace slra::gateway {

/// The choice of this option that the text evidently means. Where `method` or `solver` has none,
/// it is the default, with a warning. Other options are left to the library's own check.
std::string meant_choice(const slra_option_info& option, const std::string& text,
                         std::vector<std::string>& warnings);

/// A count of iterations may have a fraction, as N / 3 has, which is dropped.
double meant_number(const slra_option_info& option, double value);

}  // namespace slra::gateway
