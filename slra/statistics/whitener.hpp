// The lower triangular W that makes a coloured noise white: W C W' = I, for its covariance C.
#pragma once

#include <span>
#include <vector>

#include "slra/linalg/scalar.hpp"

namespace slra {

/// A pointer into the real parts of a series, and one into its imaginary parts, which is null for
/// real data.
template <class Number>
struct Parts {
  Number* real;
  Number* imag;

  operator Parts<const Number>() const { return {real, imag}; }
  Complex at(Index i) const { return {real[i], imag ? imag[i] : 0}; }
  void set(Index i, Complex value) const {
    real[i] = value.real();
    if (imag) imag[i] = value.imag();
  }
};

/// Row t of W is the error of predicting sample t from those before it, over its deviation. Its
/// taps are the factors of the samples t, t - 1, and so on. Most rows share the steady taps. The
/// first ones and those after a gap have their own, and a gap has none. Where the variance changes,
/// the rows of each stretch are also multiplied by its scale.
class Whitener {
 public:
  using Taps = std::span<const Complex>;

  struct Stretch {
    Index first, end;
    double scale;
  };

  explicit Whitener(std::vector<Complex> steady = {});

  /// Gives a sample its own row. Samples must ascend, and the first tap must be real.
  void set_row(Index sample, Taps taps);

  /// Stretches must ascend and cover all samples, and come after all rows.
  void add_stretch(Stretch stretch, Index known);
  /// Empty if every scale is 1.
  const std::vector<Stretch>& stretches() const { return stretches_; }
  double scale_at(Index sample) const;

  Taps steady() const { return steady_; }
  Taps row(Index sample) const;
  /// The samples that have their own row.
  const std::vector<Index>& irregular() const { return samples_; }

  /// How far back any row looks.
  Index reach() const { return reach_; }
  /// The most that W multiplies the energy of white noise by.
  double gain() const { return gain_ * square(greatest_scale_); }
  /// log det C.
  double log_determinant() const { return log_determinant_; }

  /// Rows `first` to `first + count` of W x. Both pointers are at sample `first`, and the steady
  /// taps read before it.
  void apply(Index first, Index count, Parts<const double> x, Parts<double> out) const;

  /// out = W' x for a whole series. x is destroyed, and must have zeros after its end.
  void apply_adjoint(Index length, Parts<double> x, Parts<double> out) const;

  /// Solves W' y = x in place for those rows, which are taken from the end of the series to its
  /// start. It updates the reach() entries before `first`.
  void solve_adjoint(Index first, Index count, Parts<double> x) const;

 private:
  Taps own_row(Index number) const {
    return std::span(taps_).subspan(offsets_[number], offsets_[number + 1] - offsets_[number]);
  }
  Index first_irregular_from(Index sample) const;
  void filter(Index count, Index direction, Parts<const double> x, Parts<double> out) const;

  void scale(Index first, Index count, int power, Parts<double> x) const;

  std::vector<Complex> steady_, taps_;
  std::vector<Stretch> stretches_;
  std::vector<Index> samples_, offsets_{0};
  Index reach_;
  double gain_;
  double greatest_scale_ = 1;
  double log_determinant_ = 0;
};

}  // namespace slra
