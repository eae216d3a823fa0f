#include "slra/ident/recurrence.hpp"

#include "slra/ident/projection.hpp"
#include "slra/linalg/lapack.hpp"

namespace slra {
namespace {

/// One experiment has a model of the recurrence's own order, whose c holds the first samples.
/// Several in general need a copy of the recurrence for each output.
template <class T>
void realize_recurrence(const Records<T>& records, Identification<T>& result) {
  const Index n = result.solution.kernel.cols() - 1;
  const Index q = records.variables();
  const StateSpace<T> scalar = StateSpace<T>::from_kernel(result.solution.kernel, 0, n);
  const Index copies = records.count() == 1 ? 1 : q;
  StateSpace<T>& model = result.model;
  model = {{copies * n, copies * n}, {copies * n, 0}, {q, copies * n}, {q, 0}};
  result.initial_states.reset(copies * n, records.count());
  for (Index v = 0; v < copies; ++v) model.a.set_block(v * n, v * n, scalar.a);
  if (n == 0) return;
  if (copies < q) {
    Matrix<T> x(n, 1);
    x[0] = 1;
    for (Index t = 0; t < records.samples_before(0); ++t) x = scalar.a * x;
    result.initial_states = x;
    model.c = result.trajectories[0].block(0, 0, n, q).adjoint();
    conjugate_all(model.c);
    return;
  }
  for (Index v = 0; v < q; ++v) {
    model.c.set_block(v, v * n, scalar.c);
    for (Index k = 0; k < records.count(); ++k) {
      result.initial_states.set_block(
          v * n, k,
          scalar.state(result.trajectories[k].columns(v, 1), n, records.samples_before(k)));
    }
  }
}

}  // namespace

template <class T>
Identification<T> identify_recurrence(const Records<T>& records, Index lag,
                                      const std::optional<StateSpace<T>>& start,
                                      const Options& options) {
  const Index q = records.variables();
  require(lag != kAnyLag || options.order < kInfinity,
          "with no inputs, the lag ell or the order n must be given");
  const double wanted = options.order < kInfinity ? options.order : as_double(lag * q);
  const auto order = static_cast<Index>(std::min(wanted, as_double(kMaxSize)));
  Array kernel = options.first_kernel;
  if (start) {
    require(order < records.length(0), "w must have more samples than the lag ", order);
    kernel = Array(q > 1 ? start->recurrence() : start->kernel(order));
  }
  Identification<T> result =
      fit_kernel(records, 0, order, starting_at(options, kernel, options.maxiter));
  if (options.state_space != 0) realize_recurrence(records, result);
  result.order = order;
  return result;
}

template <class T>
Identification<T> recurrence_misfit(Records<T> records, const StateSpace<T>& model,
                                    const Options& options) {
  if (model.outputs() == 1) return project(records, model, options);
  const Matrix<T> kernel = model.recurrence();
  Identification<T> result =
      fit_kernel(records, 0, kernel.cols() - 1, starting_at(options, Array(kernel), 0));
  records.replace_values(result.trajectories);
  result.initial_states = project_with_states(records, model, options).initial_states;
  return result;
}

#define SLRA_INSTANTIATE(T)                                                           \
  template Identification<T> identify_recurrence(                                     \
      const Records<T>&, Index, const std::optional<StateSpace<T>>&, const Options&); \
  template Identification<T> recurrence_misfit(Records<T>, const StateSpace<T>&, const Options&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
