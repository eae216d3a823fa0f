// The tuned loops for sums of exponentials, with the small dense algebra and the Fourier transform
// that go with them. They work on real arrays: a complex signal is two planes.
#pragma once

#include "slra/linalg/scalar.hpp"

namespace slra {

/// Time is folded into blocks of kBlock samples, and those into chunks of kChunk blocks, which fit
/// in the first-level cache. A plane has a block of zeros before and after it.
inline constexpr Index kBlock = 32;
inline constexpr Index kChunk = 128;
inline constexpr Index kChunkSamples = kBlock * kChunk;
inline constexpr Index kMaxSquarings = 32;

/// The signal z^n, where n counts the samples from the start of a plane or, backward, from its end.
/// All powers are products of the same squares, so they belong to one z to within a few roundings.
struct Powers {
  alignas(64) double low_real[kBlock];  ///< z^n within a block, in the order of time.
  double low_imag[kBlock];
  double mid_real[kChunk];  ///< z^(kBlock b).
  double mid_imag[kChunk];
  Complex squares[kMaxSquarings];  ///< z^(2^i).
  Index reach;                     ///< From this n on, the powers are negligible.
  bool is_backward;
};

/// Several such signals, one in each lane: row i of `real` and `imag` holds their z^(2^i), and
/// `backward` is 1 or 0. Rows are `stride` apart, and padded.
struct PowerLanes {
  const double* real;
  const double* imag;
  const double* backward;
  Index stride;
};

/// The rows of a tile for SignalLoops::fold.
inline constexpr Index kTileRows = 128;

/// The rows of a block for SignalLoops::downdate.
inline constexpr Index kPackedRows = 32;

struct SignalLoops {
  /// out[k orders + j] = sum_n n^j z_k^n x[n], for j below `orders`, which is 1 or 3.
  void (*moments)(Complex* out, const Powers* powers, Index count, Index orders, const double* x,
                  Index length);

  /// out[n] = x[n] + Re sum_k amplitudes[k] z_k^n. x may be out, or null for zero. `scratch` holds
  /// 2 kChunk count entries.
  void (*add_modes)(double* out, const double* x, Index length, const Powers* powers,
                    const Complex* amplitudes, Index count, double* scratch);

  /// Sums n^j v[n] u_k[n] over `length` samples, where v is `own`, n counts in its direction, and
  /// u_k is the k-th of `count` lanes, conjugated if asked. Row 2 j of out gets the real parts and
  /// the next row the imaginary ones, for j below `orders`. Its stride is the lanes'.
  void (*power_sums)(double* out, const Powers& own, PowerLanes lanes, Index count, bool conjugated,
                     Index orders, Index length);

  /// Cholesky's factorization of the first `pivots` columns of a symmetric column-major matrix,
  /// which leaves their Schur complement in the rest of its first `columns`. Only the lower
  /// triangle counts. The stride is a multiple of kMaxLanes, and three spare columns follow. False
  /// if a pivot is not positive.
  bool (*eliminate)(double* a, Index stride, Index order, Index columns, Index pivots);

  /// Takes P P' from the first kPackedRows columns of such a matrix, whose stride has room for
  /// whole blocks. P has `width` columns, and is stored as column-major blocks of kPackedRows rows.
  void (*downdate)(double* a, Index stride, Index order, const double* packed, Index width);

  /// Householder's QR factorization of [R; tile] in its first `pivots` columns. R is row-major with
  /// `columns` columns, and is updated. The tile is column-major and aligned, and its other
  /// columns keep what the pivots do not explain.
  void (*fold)(double* upper, double* tile, Index columns, Index pivots);

  /// The discrete Fourier transform of the planes x and x + stride into out and out + stride. The
  /// length is a power of two from 64. x is destroyed, and `roots` holds exp(-2 pi i k / length)
  /// for k below length / 4, real parts first.
  void (*fourier)(double* out, double* x, Index stride, Index length, const double* roots);
};

}  // namespace slra
