// The inner products of exponentials, with no tall matrix.
#pragma once

#include "slra/linalg/loops.hpp"
#include "slra/poles/projection/basis.hpp"

namespace slra::poles {

/// Adds V' n^j x to column j of `moments`, for j below `orders`, which is 1 or 3. `sums` has room
/// for three numbers for each pole. Returns the operations.
double add_moments(const SignalLoops& loops, const Poles& poles, const Powers* powers,
                   const Group& group, const Planes& x, Complex* sums, Matrix<double>& moments,
                   Index orders = 3);

/// A signal v, and n v, or what a filter makes of them.
struct Filtered {
  Complex value, moment;
};

/// Pole k has the signal v = z^n, where n counts from its own end of the data. Its columns in V are
/// v and i v, or their real parts for real data, and those in D are n times these. With constant
/// weights their inner products are geometric sums, which take log T steps. A few samples of
/// another weight are then corrected row by row. With many, each inner product is that of the
/// weights with one exponential. The steady taps of a noise filter only multiply an exponential by
/// a number, so the same sums serve there, and the whitener's other rows are added one by one.
class GramMatrices {
 public:
  GramMatrices(const Signal& signal, const InstructionSet& set) : signal_(signal), set_(set) {}

  /// Both must stay as they are while compute() is called.
  void set_poles(const Poles& poles, const Powers* powers);

  /// Sets `products` to the lower triangle of V'V or, with derivatives, of [V D]'[V D]. Returns the
  /// operations.
  double compute(const Group& group, bool with_derivatives);

  Matrix<double> products;
  /// For each pole, the size of the terms in its diagonal entries, which sets their rounding.
  std::vector<double> sizes;

 private:
  void set_sums(const Group& group, Index l, bool conjugated, Index orders, bool folds_weights,
                double* out);
  void set_products(const Group& group, Index orders, bool folds_weights);
  double compute_plain(const Group& group, bool with_derivatives);
  template <class Weight, class Values>
  void add_rows(std::span<const Index> all, bool with_derivatives, Weight weight, Values values);
  void add_filtered_products(const Group& group, const Group& rows, bool with_derivatives);

  const Signal& signal_;
  const InstructionSet& set_;
  const Poles* poles_ = nullptr;
  const Powers* powers_ = nullptr;
  std::vector<Index> slots_;  ///< The first of each pole, and then their number.
  Index stride_ = 0;
  Matrix<double> sum_;
  std::vector<double> sum_sizes_;
  std::vector<Filtered> filters_;
  Buffer<Powers> pairs_;
  std::vector<Complex> factors_, moments_;
  Buffer<double> lanes_, sums_, rows_, weighted_rows_, upper_;
};

}  // namespace slra::poles
