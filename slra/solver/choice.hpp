// The choice between kernel and pole coordinates.
#pragma once

#include "slra/kernel/fit.hpp"

namespace slra {

/// Refuses a problem that is too large for all coordinates that it may be solved in.
template <class T>
void check_size_for_any(const Problem<T>& problem, const Options& options);

/// Solves in the coordinates that the options name, or else in those that suit the problem, which
/// may be both.
template <class T>
Solution<T> solve_in_best_coordinates(const Problem<T>& problem,
                                      const std::vector<NamedKernel<T>>& starts,
                                      const Options& options, Monitor& monitor);

/// The same from a start that is given by its poles, which its kernel may not hold.
template <class T>
Solution<T> solve_from_poles(const Problem<T>& problem, const std::vector<Complex>& poles,
                             const Options& options, Monitor& monitor);

}  // namespace slra
