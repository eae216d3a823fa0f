// The tuned loops. They are compiled once for each instruction set (tuned/) and reached through
// a table that is chosen at run time.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "slra/linalg/scalar.hpp"
#include "slra/linalg/signal_loops.hpp"
#include "slra/linalg/state_loops.hpp"

namespace slra {

/// The most entries in one vector. Loops that say "padded" touch up to this many past the end.
inline constexpr Index kMaxLanes = 8;

/// A sparse filter: tap c multiplies the sample that lies offsets[c] ahead.
template <class T>
struct Taps {
  const T* values;
  const Index* offsets;
  Index count;
};

/// A unit lower triangular band matrix L. Column j is the `bandwidth` entries under the diagonal,
/// at lower + j * bandwidth, padded. Past the first `stored` columns the last `period` repeat.
template <class T>
struct Band {
  T* lower;
  double* inverse_pivots;  ///< 1 / D(j, j) of L D L', where the loop needs it.
  Index bandwidth;
  Index stored;
  Index period;
};

/// The row operations of Gaussian elimination on a band with `reach` diagonals on each side.
/// Step j swaps the rows j and j + swaps[j], then subtracts multiples of row j from the next.
template <class T>
struct Elimination {
  T* multipliers;  ///< For each step the inverse pivot, then `reach` multipliers.
  std::int32_t* swaps;
  Index reach;
};

/// The generators of the Schur recursion (see toeplitz.hpp) for blocks of order `period`.
template <class T>
struct Generators {
  T* positive;  ///< `period` columns, `stride` apart, aligned, and zero past the band.
  T* negative;  ///< The same, and two more columns of scratch.
  double* positive_weights;
  double* negative_weights;
  Index stride;
};

/// Many right-hand sides side by side: row-major, with a width that is a multiple of the lanes.
template <class T>
struct Rows {
  T* data;
  Index count;
  Index width;
  Index stride;
};

/// Complex points, real and imaginary parts apart, each padded.
struct Points {
  double* real;
  double* imag;
  Index count;
};

template <class T>
struct Loops {
  Index lanes;
  StateLoops<T> states;

  /// out[t] = base[t] + sum_c taps[c] x[offset c + t] for t < n. base may be out, or null for 0.
  void (*filter)(T* out, const T* base, Index n, const T* x, Taps<T> taps);
  /// The same, as if summed in twice the working precision.
  void (*filter_compensated)(T* out, const T* base, Index n, const T* x, Taps<T> taps);
  /// out[c] += sum_t conj(y[t]) x[offsets[c] + t].
  void (*correlate)(T* out, const T* y, Index n, const T* x, const Index* offsets, Index count);

  /// Continues the Schur recursion from column `first` up to band.stored, or until the columns
  /// no longer change. Returns how many columns there are, or -1 if a pivot is not positive.
  Index (*schur)(Band<T> band, Index first, Generators<T> generators);
  /// Factors a Hermitian band in place. On entry inverse_pivots holds its diagonal. `scratch`
  /// has (bandwidth + 1) * (2 bandwidth + 3 kMaxLanes) entries. False if not positive definite.
  bool (*factor_band)(Band<T> band, T* scratch);
  /// x = D^-1 L^-1 x. Returns the sum of |L^-1 x|^2 / D. `scratch` is aligned and padded, and
  /// holds a column.
  double (*forward)(Band<T> band, T* x, Index n, T* scratch);
  /// x = L'^-1 x, with `scratch` as above.
  void (*backward)(Band<T> band, T* x, Index n, T* scratch);

  /// Gaussian elimination with partial pivoting. Row i of the matrix is the 2 reach + 1 entries
  /// from column max(0, i - reach) on, at rows + i * (2 reach + 1), padded. The unit upper factor
  /// goes to `upper` as its adjoint, and may overwrite rows that lie kMaxLanes entries ahead.
  /// `scratch` has (reach + 2) * (2 reach + 1 + kMaxLanes) entries. False on a zero pivot.
  bool (*factor_pivoted)(const T* rows, Index n, Elimination<T> steps, T* upper, T* scratch);
  /// Applies n steps to x, which has `reach` more entries, and divides by the pivots.
  void (*eliminate)(Elimination<T> steps, T* x, Index n);
  /// The same for x.count steps on rows.
  void (*eliminate_rows)(Elimination<T> steps, Rows<T> x);

  /// out[t, :] = base[t, :] + sum_c x[offsets[c] + t] right[c, :]. base is laid out like out.
  void (*hankel_product)(Rows<T> out, const T* base, const T* x, const Index* offsets, Index count,
                         const T* right);
  /// out[t, :] = base[t, :] + sum_c taps[c] x[offset c + t * width, :].
  void (*filter_rows)(Rows<T> out, const T* base, const T* x, Taps<T> taps);
  /// x = L^-1 x. The `bandwidth` rows before x are solved, and as many columns precede `lower`.
  void (*forward_rows)(const T* lower, Index bandwidth, Rows<T> x);
  /// out[t, :] = factors[t] x[t, :], with out dense.
  void (*scale_rows)(T* out, Rows<T> x, const double* factors);
  /// Adds x' y to the row-major square `sum`, on and above its diagonal.
  void (*gram)(T* sum, Rows<T> x, const T* y, Index y_stride);

  /// value and slope of the polynomial with these coefficients, lowest power first, at z.
  void (*horner)(const T* coefficients, Index count, Points z, Points value, Points slope);
  /// sum_j 1 / (z - points[j]) over the points that differ from z.
  Complex (*repulsion)(Complex z, Points points);
};

struct InstructionSet {
  const char* name;
  Loops<double> real;
  Loops<Complex> complex;
  SignalLoops signals;

  template <class T>
  const Loops<T>& loops() const {
    if constexpr (kIsComplex<T>) {
      return complex;
    } else {
      return real;
    }
  }
};

/// The sets that this processor runs, the fastest last.
std::span<const InstructionSet* const> available_instruction_sets();

/// The set of that name, or the fastest for "auto".
const InstructionSet& instruction_set(std::string_view name = "auto");

}  // namespace slra
