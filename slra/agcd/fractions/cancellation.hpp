// Which poles of a fraction its numerator cancels.
#pragma once

#include "slra/agcd/fractions/expansion.hpp"

namespace slra::agcd {

template <class T>
struct ReducedFraction {
  Fraction<T> fraction;
  RootList cancelled;
  double distance = 0;
  Index iterations = 0;
  /// The poles that are left if those cancel too for which rounding is no clear explanation.
  RootList rival;
  double rival_distance = 0;
};

/// The tuple is the numerator and the denominator, neither of them zero, and `roots` are all the
/// latter's. A negative tolerance stands for rounding errors.
///
/// The multiplicities are held throughout. A common divisor that ignored them would be found too
/// easily: a change of 1e-16 gives (x + 1)^10 any root within 0.05 of -1.
template <class T>
ReducedFraction<T> cancel_poles(const Tuple<T>& tuple, RootList roots, double tolerance,
                                const Options& options, Monitor& monitor);

}  // namespace slra::agcd
