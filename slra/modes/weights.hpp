// The weights v of a table of values, in any of the shapes that a caller may give.
#pragma once

#include "slra/structure/specification.hpp"

namespace slra::modes {

class SampleWeights {
 public:
  /// For messages, `name` is that of the values, and the other two say what their columns and rows
  /// are.
  SampleWeights(const Array& v, const Array& values, Index rows, Index columns, const char* name,
                const char* column_word, const char* row_word)
      : v_(v) {
    check_weights(v, "v", values);
    const bool is_vector = v.rows() == 1 || v.cols() == 1;
    const bool by_entry = v.size() == rows * columns && (v.rows() == rows || columns == 1);
    const bool by_column = !by_entry && v.size() == columns && (v.rows() == 1 || rows != columns);
    const bool by_row = !by_entry && !by_column && v.size() == rows;
    require(v.size() <= 1 || (by_entry && columns > 1) ||
                (is_vector && (by_entry || by_column || by_row)),
            "v must have a weight for each of the ", columns, " ", column_word, ", each of the ",
            rows, " ", row_word, ", or each entry of ", name, ", but is ", v.shape());
    row_step_ = by_entry || by_row ? 1 : 0;
    column_step_ = by_entry ? rows : by_column ? 1 : 0;
  }

  double at(Index row, Index column) const {
    if (v_.empty()) return 1;
    const Index place = row * row_step_ + column * column_step_;
    const double weight = v_.parts()[place];
    if (weight == kInfinity)
      require(false, "v must be finite, but its entry ", place + 1, " is Inf");
    return weight;
  }

 private:
  const Array& v_;
  Index row_step_ = 0, column_step_ = 0;
};

}  // namespace slra::modes
