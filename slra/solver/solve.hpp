// One solve: scale, choose the coordinates, search, verify, report.
#pragma once

#include "slra/kernel/fit.hpp"

namespace slra {

/// Solves a problem as the caller states it, with the start and constraints in the options.
template <class T>
Solution<T> solve(const Specification& specification, const Options& options);

}  // namespace slra
