// End coefficients that may be zeros, but for rounding.
#pragma once

#include "slra/agcd/fixed_coefficients.hpp"

namespace slra::agcd {

/// A characteristic polynomial has errors that go with the norm of its matrix, so a root at zero
/// leaves small end coefficients in place of zeros. The envelope norm takes them for exact, since
/// tiny roots look just the same. This counts them at each end of each polynomial, zeros included.
/// A polynomial that is zero has none.
template <class T>
std::vector<EndRoots> stray_ends(const Tuple<T>& tuple);

/// The polynomials with so many zeros at their ends, or nothing if they have those already.
template <class T>
std::vector<Array> with_zero_ends(const Tuple<T>& tuple, const std::vector<EndRoots>& ends);

}  // namespace slra::agcd
