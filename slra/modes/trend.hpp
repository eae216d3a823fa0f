// The polynomial trend of a record, which is a repeated pole at zero.
#pragma once

#include "slra/modes/record.hpp"
#include "slra/poles/signal.hpp"
#include "slra/structure/monitor.hpp"

namespace slra::modes {

/// Undamped poles that span a polynomial's signals nearly, and are far enough apart for the quick
/// basis.
Poles stand_ins_for_trend(Index count, const poles::Signal& signal);

/// The best polynomial alone, at every sample; or nothing, if there is no trend. Taking it out
/// first changes no minimum, and keeps a large offset from drowning the rest in its rounding.
template <class T>
Buffer<T> trend_of(const Recording<T>& record, const Options& options, Monitor& monitor);

template <class T>
Problem<T> less_trend(Problem<T> problem, const Buffer<T>& trend) {
  for (Index i = 0; i < std::ssize(trend); ++i) {
    if (problem.weights[i] > 0) problem.data[i] -= trend[i];
  }
  return problem;
}

}  // namespace slra::modes
