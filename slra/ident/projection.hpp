// The nearest trajectories of a given model.
#pragma once

#include "slra/ident/kernel_fit.hpp"

namespace slra {

/// By the kernel engine, with the states as missing values. Any weights, gaps and fixed values.
template <class T>
Identification<T> project_with_states(const Records<T>& records, const StateSpace<T>& model,
                                      const Options& options);

/// By the fastest way that is accurate for this model and these data.
template <class T>
Identification<T> project(const Records<T>& records, const StateSpace<T>& model,
                          const Options& options);

}  // namespace slra
