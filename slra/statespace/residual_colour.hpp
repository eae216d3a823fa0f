// How far a residual is from white noise.
#pragma once

#include "slra/linalg/loops.hpp"
#include "slra/statespace/data.hpp"

namespace slra {

struct ResidualColour {
  bool is_white = false;  ///< As far as the samples can tell, and there are enough of them.
  /// How many neighbouring samples tell as much as one independent sample does. At least 1.
  double redundancy = 1;
};

/// From the first autocorrelations of each row, pooled over the records. With exact inputs, a
/// residual that depends on them is not white either.
template <class T>
ResidualColour colour_of(const SystemData<T>& data, const std::vector<Matrix<T>>& residuals,
                         const Loops<T>& loops);

}  // namespace slra
