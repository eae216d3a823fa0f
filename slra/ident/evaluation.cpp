#include "slra/ident/evaluation.hpp"

#include <numbers>

#include "slra/linalg/lapack.hpp"

namespace slra::ident {
namespace {

template <class T>
Matrix<T> model_part(const Array& given, const char* name, Index rows, Index cols) {
  require(given.size() == rows * cols && (given.empty() || given.rows() == rows), name, " must be ",
          rows, " x ", cols, ", but is ", given.shape());
  return {rows, cols, given.finite_matrix<T>(name).data()};
}

/// The order is that of a, and the inputs and outputs are those of d.
template <class T>
StateSpace<T> consistent_model(const ModelArrays& given) {
  const Index order = given[0].rows();
  const Index outputs = given[3].rows();
  const Index inputs = given[3].cols();
  return {model_part<T>(given[0], "the model's a", order, order),
          model_part<T>(given[1], "the model's b", order, inputs),
          model_part<T>(given[2], "the model's c", outputs, order),
          model_part<T>(given[3], "the model's d", outputs, inputs)};
}

void check_result_size(Index rows, Index cols) {
  if (as_double(rows) * as_double(cols) <= as_double(kMaxSize)) return;
  throw Error(Fault::kTooLarge, text("the result would be ", rows, " x ", cols,
                                     ", above the limit of ", kMaxSize, " entries"));
}

/// Where each diagonal block ends that a and e share. A model in modal form has small ones, and its
/// response then takes time in proportion to its order.
std::vector<Index> block_ends(const Matrix<Complex>& a, const Matrix<Complex>& e) {
  std::vector<Index> ends;
  for (Index i = 0, last = 0; i < a.rows(); ++i) {
    last = std::max(last, i);
    for (Index j = last + 1; j < a.rows(); ++j) {
      if (a(i, j) != 0.0 || a(j, i) != 0.0 || e(i, j) != 0.0 || e(j, i) != 0.0) last = j;
    }
    if (last == i) ends.push_back(i + 1);
  }
  return ends;
}

}  // namespace

template <class T>
Matrix<T> outputs_of(const ModelArrays& given, const Array& inputs, const Array& initial_state) {
  const StateSpace<T> model = consistent_model<T>(given);
  const Index order = model.order();
  require(inputs.cols() == model.inputs(), "u must have a column for each of the ", model.inputs(),
          " inputs, but is ", inputs.shape());
  require(initial_state.empty() || initial_state.size() == order,
          "x0 must have an entry for each of the ", order, " states, but is ",
          initial_state.shape());
  check_result_size(inputs.rows(), model.outputs());
  const Matrix<T> u = inputs.finite_matrix<T>("u");
  const Matrix<T> first = initial_state.finite_matrix<T>("x0");
  const Matrix<T> system = model.system();

  Matrix<T> y(u.rows(), model.outputs());
  std::vector<T> now(system.cols()), next(system.rows());  // [x; u] and [next x; y].
  std::copy(first.begin(), first.end(), now.begin());
  for (Index t = 0; t < u.rows(); ++t) {
    for (Index j = 0; j < u.cols(); ++j) now[order + j] = u(t, j);
    std::fill(next.begin(), next.end(), T{});
    for (Index j = 0; j < system.cols(); ++j) {
      for (Index i = 0; i < system.rows(); ++i) next[i] += system(i, j) * now[j];
    }
    std::copy_n(next.begin(), order, now.begin());
    for (Index i = 0; i < y.cols(); ++i) y(t, i) = next[order + i];
  }
  if (all_finite(y)) return y;
  throw Error(Fault::kNumerical, "the simulation overflows, since the model is unstable");
}

Matrix<Complex> frequency_response(const ModelArrays& given, const Array& descriptor, double dt,
                                   const Array& frequencies) {
  const StateSpace<Complex> model = consistent_model<Complex>(given);
  const Index order = model.order();
  const Matrix<Complex> e = descriptor.empty()
                                ? Matrix<Complex>::identity(order)
                                : model_part<Complex>(descriptor, "the descriptor", order, order);
  require(dt >= 0 && dt < kInfinity, "dt must be finite and 0 or more, but is ", dt);
  require(!frequencies.is_complex(), "f must be real");
  check_result_size(frequencies.size(), model.d.size());
  const Matrix<double> f = frequencies.finite_matrix<double>("f");
  const std::vector<Index> ends = block_ends(model.a, e);

  Matrix<Complex> responses(f.size(), model.d.size());
  Matrix<Complex> states(order, model.inputs());
  for (Index k = 0; k < f.size() && !model.d.empty(); ++k) {
    const Complex s(0, 2 * std::numbers::pi * f[k]);
    const Complex x = dt == 0 ? s : std::exp(s * dt);
    bool is_pole = false;
    for (Index first = 0; const Index end : ends) {
      const Index size = end - first;
      Matrix<Complex> pencil = e.block(first, first, size, size);
      (pencil *= x).add(model.a.block(first, first, size, size), -1);
      Matrix<Complex> part = model.b.block(first, 0, size, model.inputs());
      is_pole = is_pole || !solve(pencil, part);
      states.set_block(first, 0, part);
      first = end;
    }
    Matrix<Complex> value = model.d;
    if (order > 0) value.add(model.c * states);
    for (Index j = 0; j < value.size(); ++j) responses(k, j) = is_pole ? kInfinity : value[j];
  }
  return responses;
}

template Matrix<double> outputs_of(const ModelArrays&, const Array&, const Array&);
template Matrix<Complex> outputs_of(const ModelArrays&, const Array&, const Array&);

}  // namespace slra::ident
