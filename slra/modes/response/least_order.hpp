// A state-space model of a given order for a frequency response.
#pragma once

#include "slra/modes/response/response.hpp"

namespace slra::modes {

/// Like fit_response(), with residues of rank one. With one input or one output all residues are
/// so. Otherwise the strongest singular terms of the free residues are the start of a descent in
/// the poles and both factors of each residue. With no order, the significant terms are kept.
Response fit_least_order(const Measurement& measured, std::optional<Index> order,
                         const Options& options, Monitor& monitor);

}  // namespace slra::modes
