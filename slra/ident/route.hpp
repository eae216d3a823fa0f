// Which coordinates identify a model with inputs, and in what order.
#pragma once

#include <optional>

#include "slra/ident/experiments.hpp"
#include "slra/ident/identification.hpp"
#include "slra/search/monitor.hpp"

namespace slra {

/// The trajectories still begin with the samples held fixed. The lag may be kAnyLag.
///
/// A kernel describes a model only of the order lag * outputs, with no further rule; all others
/// are fitted in state-space coordinates. Where both apply:
///
///     exact inputs   State space, whose iterations are far cheaper. The minimum is handed to the
///                    kernel engine, and the kernel is searched for only if that fails.
///     noisy inputs   The kernel, which is the cheaper there. State space comes first if the data
///                    are oversampled, and after it if the kernel's minimum is not a clean one.
template <class T>
Identification<T> identify_with_inputs(const Records<T>& records, Index inputs, Index lag,
                                       const std::optional<StateSpace<T>>& start,
                                       const Options& options, Monitor& monitor);

}  // namespace slra
