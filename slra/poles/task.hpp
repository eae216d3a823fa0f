// What all threads of a fit in pole coordinates share.
#pragma once

#include "slra/linalg/loops.hpp"
#include "slra/optimize/objective.hpp"
#include "slra/poles/signal.hpp"
#include "slra/structure/monitor.hpp"
#include "slra/structure/options.hpp"

namespace slra::poles {

struct Task {
  const Signal& signal;
  Index order;  ///< The poles to find, counting a pair as two, beside the fixed ones.
  Poles fixed;
  Region region;
  double highest_frequency;  ///< That the starts look at, in radians for each unit of time.
  const Options& options;
  const InstructionSet& instructions;
  Monitor& monitor;
  int cost_exponent;  ///< A cost times 2 to this is in the caller's units.

  Index total_order() const { return order + signal.order_of(fixed); }
  Task on(const Signal& other) const {
    return {other,   order,        fixed,   region,       highest_frequency,
            options, instructions, monitor, cost_exponent};
  }
};

/// Weights up to this factor above the typical one need no special care.
inline constexpr double kStiffWeights = 1e4;

/// A cost that no start need improve on. The energy of a few heavy samples says nothing of the
/// rest. The last bit of a pole turns a long signal noticeably, and the data have their own
/// rounding.
inline double exact_cost(const Signal& signal) {
  const double share = kExactShare * std::min(1.0, kStiffWeights / signal.stiffness());
  return std::max(share, square(kEpsilon * signal.duration())) * signal.energy() +
         square(16 * kEpsilon) * signal.source_energy();
}

inline Region region_of(const Options& options) {
  return {options.poles != "real", options.poles == "undamped",
          options.poles == "stable" ? 0 : kInfinity};
}

}  // namespace slra::poles
