#include "slra/search/run.hpp"

namespace slra {

Report report_of(const RunState& run, const Options& options, const Monitor& monitor) {
  const Index count = run.iterations;
  const auto report = [&](Outcome outcome, const auto&... message) {
    return Report{outcome, text(message...), run.start, count};
  };
  if (monitor.cancelled()) {
    return report(Outcome::kCancelled, "Cancelled; this is the best point so far.");
  }
  switch (run.ending) {
    case Ending::kConverged:
      if (count == 0) return report(Outcome::kConverged, "Converged to a local minimum.");
      return report(Outcome::kConverged, "Converged to a local minimum in ", count,
                    count == 1 ? " iteration." : " iterations.");
    case Ending::kUnfinished:
      return report(Outcome::kIterationLimit,
                    "Stopped at the iteration limit, maxiter = ", options.maxiter, ".");
    case Ending::kPassedMaxx:
      return report(Outcome::kStalled, "Stopped after ", count,
                    " iterations: an entry of X passed maxx.");
    default:
      return report(Outcome::kStalled, "Stalled after ", count, " iterations: no step lowers the ",
                    "cost in double precision, but this is not a stationary point.");
  }
}

}  // namespace slra
