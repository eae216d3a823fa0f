// Which problems go to the factor method.
#pragma once

#include <functional>

#include "slra/factors/fit.hpp"

namespace slra {

/// Another way to solve the problem, with these options.
template <class T>
using Solver = std::function<Solution<T>(const Options&)>;

/// Solves by factors, by `otherwise`, or by both, of which it returns the better.
///
/// With more equations than parameters almost no kernel admits a solution, and only factors apply.
/// With fewer, the best kernel may still be a special one, whose equations are dependent, as in the
/// Sylvester matrix of three polynomials. The cost then jumps at that kernel, so that no descent on
/// kernels finds it. Structures that can have such kernels are solved both ways.
template <class T>
Solution<T> solve_by_factors_or(const Solver<T>& otherwise, const Specification& specification,
                                const Problem<T>& problem, const Options& options,
                                Monitor& monitor);

}  // namespace slra
