// Searches over the degree of the divisor.
#pragma once

#include "slra/agcd/nearest.hpp"

namespace slra {

/// The divisor of the highest degree, up to `highest`, that is within the tolerance.
template <class T>
const Factorization<T>& highest_within(NearestDivisor<T>& nearest, Index highest, double tolerance);

/// Entry d is the distance to a divisor of degree d or more; infinite where there is none.
template <class T>
std::vector<double> distance_profile(NearestDivisor<T>& nearest, Index highest);

}  // namespace slra
