// A whitener applied to tall columns that are only ever held a tile of rows at a time.
#pragma once

#include "slra/linalg/buffer.hpp"
#include "slra/linalg/signal_loops.hpp"
#include "slra/statistics/whitener.hpp"

namespace slra::poles {

/// A column of a tile has kTileRows entries. For complex data the lower half are imaginary parts.
class TileFilter {
 public:
  void begin(const Whitener& whitener, Index parts, Index columns) {
    whitener_ = &whitener;
    parts_ = parts;
    reach_ = whitener.reach();
    rows_ = kTileRows / parts;
    kept_.assign(columns * parts * (reach_ + rows_), 0.0);
  }

  /// Multiplies column `number` by W. Tiles must come from the first to the last.
  void whiten(Index number, Index first, Index count, double* column) {
    for (Index part = 0; part < parts_; ++part) {
      double* own = kept(number, part);
      std::copy_n(own + rows_ - reach_, reach_, own - reach_);
      std::copy_n(column + part * rows_, rows_, own);
    }
    whitener_->apply(first, count, parts_of(kept(number, 0), kept(number, parts_ - 1)),
                     parts_of(column, column + rows_));
  }

  /// Multiplies it by the inverse of W'. Tiles must come from the last to the first.
  void colour(Index number, Index first, Index count, double* column) {
    for (Index part = 0; part < parts_; ++part) {
      double* own = kept(number, part);
      std::copy_backward(own - reach_, own, own + rows_);
      std::fill_n(own - reach_, rows_, 0.0);
      for (Index i = 0; i < count; ++i) own[i] += column[part * rows_ + i];
    }
    whitener_->solve_adjoint(first, count, parts_of(kept(number, 0), kept(number, parts_ - 1)));
    for (Index part = 0; part < parts_; ++part)
      std::copy_n(kept(number, part), count, column + part * rows_);
  }

 private:
  /// A tile's samples, which follow the reach_ before them.
  double* kept(Index number, Index part) {
    return kept_.data() + (number * parts_ + part) * (reach_ + rows_) + reach_;
  }
  Parts<double> parts_of(double* real, double* imag) const {
    return {real, parts_ == 2 ? imag : nullptr};
  }

  const Whitener* whitener_ = nullptr;
  Index parts_ = 1, reach_ = 0, rows_ = 0;
  Buffer<double> kept_;
};

}  // namespace slra::poles
