// The general affine structure: S(p) = constant + p(index).
#pragma once

#include "slra/linalg/matrix.hpp"
#include "slra/structure/mosaic.hpp"

namespace slra {

inline constexpr Index kNoParameter = -1;

template <class T>
struct Affine {
  Matrix<Index> index;  ///< The parameter of each entry, or kNoParameter.
  Matrix<T> constant;   ///< As large as index.

  static Affine from(const Mosaic& mosaic) {
    Affine affine{{mosaic.rows(), mosaic.columns()}, {mosaic.rows(), mosaic.columns()}};
    Index* entry = affine.index.data();
    mosaic.for_each_block_column([&](Index width, Index first, const std::vector<Index>& offsets) {
      for (Index t = 0; t < width; ++t) {
        for (const Index offset : offsets) *entry++ = first + offset + t;
      }
    });
    return affine;
  }

  /// matrix = S(parameters), or only its linear part.
  void evaluate(const T* parameters, Matrix<T>& matrix, bool with_constant = true) const {
    matrix = constant;
    for (Index i = 0; i < index.size(); ++i) {
      if (!with_constant) matrix[i] = 0;
      if (index[i] != kNoParameter) matrix[i] += parameters[index[i]];
    }
  }
};

}  // namespace slra
