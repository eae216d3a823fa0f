// Polynomials at their true degrees, for callers to whom a leading zero is no root at infinity.
#pragma once

#include "slra/agcd/agcd.hpp"

namespace slra::agcd {

/// Drops the vanishing coefficients of the highest powers, with their weights. A missing
/// coefficient does not vanish, and the zero polynomial stays as it is.
void drop_leading_zeros(Array& polynomial, Array& weights);

/// The same for each polynomial. Zero is a multiple of everything, so a zero polynomial takes the
/// least degree of the others, and limits that of no divisor.
void drop_leading_zeros(DivisorInput& input);

}  // namespace slra::agcd
