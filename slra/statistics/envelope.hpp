// How the variance of a noise changes along a record, as that of photon counts does in a decay, or
// that of a drum's attack.
#pragma once

#include <span>
#include <vector>

#include "slra/linalg/scalar.hpp"

namespace slra {

/// A variance that is constant in each of a few stretches. It has none if it does not change.
struct Envelope {
  struct Stretch {
    Index end;  ///< It begins where the one before ends.
    double variance;
  };

  std::vector<Stretch> stretches;
  double penalty = 0;  ///< What they add to -2 log likelihood in a criterion.

  /// The reciprocal variances of so many samples, from number `first` on.
  std::vector<double> weights(Index first, Index count) const;
};

/// The best partition by dynamic programming, as Jackson and others find it, with the penalty of
/// Zhang and Siegmund for each change. For each sample, `squares` has the sum of `counts` squared
/// numbers, whose mean over the record is 1. No stretch has fewer than `shortest` samples.
Envelope envelope_of(std::span<const double> squares, std::span<const double> counts,
                     Index shortest);

/// A variance of (offset + level)^power, for the power 1, as counts have, or 2, as relative errors
/// have. The levels are the sizes of a fit, for each sample. It replaces `envelope` if it is
/// likelier.
void follow_levels(Envelope& envelope, std::span<const double> squares,
                   std::span<const double> counts, std::span<const double> levels);

}  // namespace slra
