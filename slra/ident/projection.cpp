#include "slra/ident/projection.hpp"

#include "slra/kernel/conclusion.hpp"

namespace slra {
namespace {

/// Above this workspace for the states, a model that has a kernel is projected on through it.
constexpr double kStateProjectionBytes = 5e8;

/// The states are more variables, all missing, with the kernel [b 0 a -I; d -I c 0]. This is exact
/// for a model of any order, minimal or not, and rounds none of its entries.
template <class T>
Problem<T> state_problem(const Records<T>& records, Index order, Index outputs) {
  Specification specification = records.specification(order);
  specification.mosaic.heights.assign(records.variables(), 1);
  specification.mosaic.heights.resize(records.variables() + order, 2);
  for (Index k = 0; k < records.count(); ++k)
    specification.mosaic.widths.push_back(records.length(k));
  specification.rank = specification.mosaic.rows() - order - outputs;
  return specification.build<T>();
}

template <class T>
double state_bytes(const Records<T>& records, const StateSpace<T>& model) {
  double samples = 0;
  for (Index k = 0; k < records.count(); ++k) samples += as_double(records.length(k));
  return 4 * sizeof(T) * samples * square(as_double(records.variables() + 2 * model.order()));
}

}  // namespace

template <class T>
Identification<T> project_with_states(const Records<T>& records, const StateSpace<T>& model,
                                      const Options& options) {
  const Index n = model.order();
  const Index q = records.variables();
  Matrix<T> kernel(n + model.outputs(), q + 2 * n);
  kernel.set_block(0, 0, model.b);
  kernel.set_block(n, 0, model.d);
  kernel.set_block(n, model.inputs(), Matrix<T>::identity(model.outputs()) *= -1);
  for (Index i = 0; i < n; ++i) {
    kernel.set_block(0, q + 2 * i, model.a.columns(i, 1));
    kernel.set_block(n, q + 2 * i, model.c.columns(i, 1));
    kernel(i, q + 2 * i + 1) = -1;
  }
  const Problem<T> problem = state_problem(records, n, model.outputs());
  Projection<T> projection(problem, machine_for(options));
  const Fit fit = projection.verify(kernel);
  if (fit.cost == kInfinity || fit.infeasible) fail_to_project(problem.fixed > 0, "this model");

  Identification<T> result;
  result.model = model;
  result.initial_states.reset(n, records.count());
  Buffer<T> parameters;
  projection.approximation(parameters);
  problem.restore(parameters);
  std::vector<Matrix<T>> states;
  result.trajectories = records.split(parameters, n, &states);
  for (Index k = 0; k < records.count(); ++k) {
    std::copy_n(states[k].block(records.samples_before(k), 0, 1, n).data(), n,
                result.initial_states.column(k));
  }
  result.solution.cost = problem.caller_cost(fit.cost);
  Report& report = result.solution.report;
  report = {Outcome::kConverged, "Projected on the model's trajectories.", "given", 0, 0,
            fit.accuracy};
  if (!(fit.accuracy <= kRequiredAccuracy)) {
    report.outcome = Outcome::kInaccurate;
    report.message =
        text("The model is too ill-conditioned: wh is accurate only to ", fit.accuracy, ".");
  }
  std::fill(parameters.begin(), parameters.end(), T{});
  for (const Index gap : projection.undetermined_gaps()) parameters[gap] = 1;
  for (const Matrix<T>& marks : records.split(parameters, n, &states)) {
    if (largest_magnitude(marks) == 0) continue;  // An unobservable state is no gap in the data.
    report.outcome = Outcome::kInaccurate;
    report.message = "The data do not determine all missing values; others fit equally well.";
  }
  return result;
}

template <class T>
Identification<T> project(const Records<T>& records, const StateSpace<T>& model,
                          const Options& options) {
  if (model.order() % model.outputs() != 0 ||
      state_bytes(records, model) <= kStateProjectionBytes) {
    return project_with_states(records, model, options);
  }
  const Index lag = model.order() / model.outputs();
  Identification<T> result =
      fit_kernel(records, model.inputs(), lag, starting_at(options, Array(model.kernel(lag)), 0));
  result.model = model;
  find_initial_states(records, lag, result);
  return result;
}

#define SLRA_INSTANTIATE(T)                                                               \
  template Identification<T> project_with_states(const Records<T>&, const StateSpace<T>&, \
                                                 const Options&);                         \
  template Identification<T> project(const Records<T>&, const StateSpace<T>&, const Options&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
