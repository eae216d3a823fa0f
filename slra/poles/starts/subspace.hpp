// The subspace start (HSVD): the leading left singular vectors of a nearly square Hankel matrix are
// invariant under a shift, by a matrix whose eigenvalues are the poles.
#pragma once

#include "slra/poles/task.hpp"

namespace slra::poles {

/// As many poles as the task has, or fewer if the data have a lower rank. The vectors come from
/// Lanczos's bidiagonalization, with products by Fourier transforms. Even sampling only. Gaps are
/// bridged by straight lines. Weights are ignored, and so is the end of a very long signal.
Poles subspace_poles(const Task& task);

/// The operations that keep its vectors orthogonal, which are most of them for many poles.
double subspace_work(const Task& task);

}  // namespace slra::poles
