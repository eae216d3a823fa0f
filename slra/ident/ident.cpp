#include "slra/ident/ident.hpp"

#include <utility>

#include "slra/kernel/conclusion.hpp"

namespace slra {
namespace {

/// Above this workspace for the states, a model that has a kernel is projected on through it.
constexpr double kStateProjectionBytes = 5e8;

template <class T>
StateSpace<T> checked_model(const ModelArrays& given, Index variables, const char* name) {
  const auto part = [&](Index i, const char* letter, Index rows, Index cols) {
    const std::string own = text(name, ".", letter);
    require(given[i].size() == rows * cols && (given[i].empty() || given[i].rows() == rows), own,
            " must be ", rows, " x ", cols, " for this order and the ", variables,
            " variables of w, but is ", given[i].shape());
    return Matrix<T>(rows, cols, given[i].finite_matrix<T>(own.c_str()).data());
  };
  const Index order = given[0].rows();
  const Index outputs = order > 0 ? given[2].rows() : given[3].rows();
  require(outputs >= 1 && outputs <= variables, name, " must have from 1 to ", variables,
          " outputs, as w has that many variables, but has ", outputs);
  const Index inputs = variables - outputs;
  return {part(0, "a", order, order), part(1, "b", order, inputs), part(2, "c", outputs, order),
          part(3, "d", outputs, inputs)};
}

template <class T>
void drop_samples_before(const Records<T>& records, std::vector<Matrix<T>>& trajectories) {
  for (Index k = 0; k < records.count(); ++k) {
    const Index first = records.samples_before(k);
    trajectories[k] =
        trajectories[k].block(first, 0, records.length(k) - first, records.variables());
  }
}

/// With no inputs each variable is a block column of its own, and the kernel is one row.
template <class T>
Identification<T> fit_kernel(const Records<T>& records, Index inputs, Index lag,
                             const Options& options) {
  const Index q = records.variables();
  Specification specification = records.specification();
  specification.mosaic.heights.assign(inputs == 0 ? 1 : q, lag + 1);
  for (Index k = 0; k < records.count(); ++k) {
    require(records.length(k) > lag, "each experiment of w must have more samples than the lag ",
            lag, ", but number ", k + 1, " has ", records.length(k),
            " (w has a row for each sample)");
    specification.mosaic.widths.insert(specification.mosaic.widths.end(), inputs == 0 ? q : 1,
                                       records.length(k) - lag);
  }
  specification.rank = specification.mosaic.rows() - (inputs == 0 ? 1 : q - inputs);
  Identification<T> result;
  result.solution = solve<T>(specification, options);
  result.trajectories = records.split(std::exchange(result.solution.approximation, {}));
  return result;
}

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

  Identification<T> result{{}, model, {}, {n, records.count()}};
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

template <class T>
void find_initial_states(const Records<T>& records, Index lag, Identification<T>& result) {
  result.initial_states.reset(result.model.order(), records.count());
  for (Index k = 0; k < records.count(); ++k) {
    result.initial_states.set_block(
        0, k, result.model.state(result.trajectories[k], lag, records.samples_before(k)));
  }
}

/// A kernel that barely involves the newest outputs gives a model whose terms cancel to no digits.
template <class T>
void flag_if_not_causal(Identification<T>& result) {
  constexpr double kLargestGain = 1e9;
  const StateSpace<T>& model = result.model;
  const auto size = [&](Index first, Index count) {
    double largest = 0;
    for (const Matrix<T>& w : result.trajectories)
      largest = std::max(largest, largest_magnitude(w.columns(first, count)));
    return largest;
  };
  const double outputs = size(model.inputs(), model.outputs());
  bool is_causal = largest_magnitude(eigenvalues(model.a)) < kLargestGain;
  for (Index j = 0; j < model.inputs() && outputs > 0; ++j) {
    is_causal =
        is_causal && largest_magnitude(model.d.columns(j, 1)) * size(j, 1) < kLargestGain * outputs;
  }
  if (is_causal) return;
  result.solution.report.outcome = Outcome::kInaccurate;
  result.solution.report.message =
      "The state-space model is meaningless, since the fit does not determine the newest outputs. "
      "Are the inputs first in w? Set ss = 0 for the kernel.";
}

/// The misfit, the trajectories and the states are then those of the reduced model.
template <class T>
void reduce(const Records<T>& records, const Options& options, Identification<T>& result) {
  Index longest = 0;
  for (Index k = 0; k < records.count(); ++k) longest = std::max(longest, records.length(k));
  Identification<T> reduced = project_with_states(
      records, result.model.truncated(static_cast<Index>(options.order), longest), options);
  result.solution.cost = reduced.solution.cost;
  Report& report = result.solution.report;
  report.accuracy = reduced.solution.report.accuracy;
  if (reduced.solution.report.outcome != Outcome::kConverged) report = reduced.solution.report;
  reduced.solution = std::move(result.solution);
  result = std::move(reduced);
}

Options starting_at(Options options, Array kernel, double maxiter) {
  options.first_kernel = std::move(kernel);
  options.maxiter = maxiter;
  return options;
}

}  // namespace

template <class T>
Identification<T> identify(const std::vector<Experiment>& experiments, Index inputs, Index lag,
                           const std::optional<ModelArrays>& start, const Options& options) {
  const Monitor monitor(options);
  const Records<T> records(experiments);
  const Index q = records.variables();
  require(inputs >= 0 && inputs < q, "the number of inputs m must be from 0 to ", q - 1,
          ", less than the columns of w, but is ", inputs);
  require(lag >= 0 && lag < kMaxSize, "the lag ell must be from 0 to ", kMaxSize - 1, ", but is ",
          lag);
  if (inputs == 0) {
    const double order = options.order < kInfinity ? options.order : as_double(lag * q);
    lag = static_cast<Index>(std::min(order, as_double(kMaxSize)));
  }
  Array kernel = options.first_kernel;
  if (start) {
    const StateSpace<T> model = checked_model<T>(*start, q, "sys0");
    require(model.inputs() == inputs, "sys0 must have m = ", inputs, " inputs, but has ",
            model.inputs());
    require(lag < records.length(0), "w must have more samples than the lag ", lag);
    kernel = Array(inputs == 0 && q > 1 ? model.recurrence() : model.kernel(lag));
  }
  Identification<T> result =
      fit_kernel(records, inputs, lag, starting_at(options, kernel, options.maxiter));
  if (options.state_space != 0 && inputs == 0) {
    realize_recurrence(records, result);
  } else if (options.state_space != 0) {
    result.model = StateSpace<T>::from_kernel(result.solution.kernel, inputs, lag);
    find_initial_states(records, lag, result);
    if (options.order < as_double(result.model.order())) reduce(records, options, result);
  }
  if (options.state_space != 0) flag_if_not_causal(result);
  drop_samples_before(records, result.trajectories);
  result.solution.report.seconds = monitor.seconds();
  return result;
}

template <class T>
Identification<T> misfit(const std::vector<Experiment>& experiments, const ModelArrays& given,
                         const Options& options) {
  const Monitor monitor(options);
  Records<T> records(experiments);
  const StateSpace<T> model = checked_model<T>(given, records.variables(), "sys");
  const Index lag = model.order() / model.outputs();
  Identification<T> result;
  if (model.inputs() == 0 && model.outputs() > 1) {
    const Matrix<T> kernel = model.recurrence();
    result = fit_kernel(records, 0, kernel.cols() - 1, starting_at(options, Array(kernel), 0));
    records.replace_values(result.trajectories);
    result.initial_states = project_with_states(records, model, options).initial_states;
  } else if (model.order() % model.outputs() == 0 &&
             state_bytes(records, model) > kStateProjectionBytes) {
    result =
        fit_kernel(records, model.inputs(), lag, starting_at(options, Array(model.kernel(lag)), 0));
    result.model = model;
    find_initial_states(records, lag, result);
  } else {
    result = project_with_states(records, model, options);
  }
  result.model = model;
  drop_samples_before(records, result.trajectories);
  result.solution.report.seconds = monitor.seconds();
  return result;
}

#define SLRA_INSTANTIATE(T)                                                               \
  template Identification<T> identify(const std::vector<Experiment>&, Index, Index,       \
                                      const std::optional<ModelArrays>&, const Options&); \
  template Identification<T> misfit(const std::vector<Experiment>&, const ModelArrays&,   \
                                    const Options&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
