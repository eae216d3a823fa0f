// System identification as mosaic Hankel low-rank approximation.
#pragma once

#include <array>
#include <optional>

#include "slra/ident/experiments.hpp"
#include "slra/ident/identification.hpp"
#include "slra/structure/options.hpp"

namespace slra {

/// a, b, c and d as the caller gives them.
using ModelArrays = std::array<Array, 4>;

/// Fits a model with these inputs and this lag: a block row of height lag + 1 for each variable,
/// a block column for each experiment, and a kernel row for each output. With no inputs, the
/// outputs are trajectories of one scalar recurrence, of the order of the option n.
template <class T>
Identification<T> identify(const std::vector<Experiment>& experiments, Index inputs, Index lag,
                           const std::optional<ModelArrays>& start, const Options& options);

/// Projects the experiments on the trajectories of a model.
template <class T>
Identification<T> misfit(const std::vector<Experiment>& experiments, const ModelArrays& model,
                         const Options& options);

}  // namespace slra
