// The tuned loops of state-space models. They are part of the table of loops.hpp.
#pragma once

#include "slra/linalg/scalar.hpp"

namespace slra {

/// A matrix in someone else's memory: entry (i, j) is at data[i * row_step + j * column_step].
template <class T>
struct Strided {
  T* data = nullptr;
  Index row_step = 0;
  Index column_step = 1;
};

/// Filters with one or two states, side by side in the lanes, those with two states first:
///
///     [x1; x2](t + 1) = [a11 a12; a21 a22] [x1; x2](t) + sum_j [b1j; b2j] u_j(t) + [feed(t); 0]
///
/// Each of these symbols is an array with an entry for each filter, padded with zeros to `stride`.
template <class T>
struct FilterBank {
  const T* a;  ///< a11, a21, a12, a22.
  const T* b;  ///< b1j and b2j, for each input in turn.
  T* state;    ///< x1 and x2. They are carried on from call to call.
  Index inputs;
  Index filters;
  Index with_two_states;
  Index stride;
};

template <class T>
struct StateLoops {
  /// For each t < count, writes to row t of `out` all x1 and then all x2 that exist, and takes one
  /// step with row t of `u` and, unless it is null, of `feed`. All rows are contiguous, and their
  /// steps may be negative. Up to kMaxLanes entries after the states are overwritten.
  void (*run_filters)(FilterBank<T> bank, Index count, Strided<T> out, Strided<const T> u,
                      Strided<const T> feed);

  /// out = base + left right, with `terms` columns in left. base is laid out like out, and may be
  /// out, or null for 0. The rows of out and right are contiguous, and `width` is a multiple of the
  /// lanes.
  void (*product)(Strided<T> out, const T* base, Index rows, Index width, Index terms,
                  Strided<const T> left, Strided<const T> right);
};

}  // namespace slra
