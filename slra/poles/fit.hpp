// A Hankel fit in pole coordinates: search, optimize, verify.
#pragma once

#include <optional>

#include "slra/poles/kernel_form.hpp"

namespace slra {

/// Why the problem has no pole coordinates, as the end of a sentence; or null if it has.
template <class T>
const char* obstacle_to_poles(const Problem<T>& problem, const Options& options);

template <class T>
struct PoleSolution {
  Solution<T> solution;  ///< In the caller's units. Its cost is infinite if there is no answer.
  KernelBlur blur;
  /// Whether the residual shows that no other start, in any coordinates, would do better.
  bool is_settled = false;
  bool has_stiff_weights = false;
};

/// Descends from the start or, if there is none, searches.
template <class T>
PoleSolution<T> solve_by_poles(const Problem<T>& problem, const std::optional<Poles>& start,
                               const Options& options, Monitor& monitor);

}  // namespace slra
