#include "slra/ident/ident.hpp"

#include <utility>

#include "slra/ident/projection.hpp"
#include "slra/ident/recurrence.hpp"
#include "slra/linalg/lapack.hpp"
#include "slra/search/monitor.hpp"

namespace slra {
namespace {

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
  std::optional<StateSpace<T>> first;
  if (start) {
    first = checked_model<T>(*start, q, "sys0");
    require(first->inputs() == inputs, "sys0 must have m = ", inputs, " inputs, but has ",
            first->inputs());
  }
  Identification<T> result;
  if (inputs == 0) {
    result = identify_recurrence(records, lag, first, options);
  } else {
    require(!first || lag < records.length(0), "w must have more samples than the lag ", lag);
    const Array kernel = first ? Array(first->kernel(lag)) : options.first_kernel;
    result = fit_kernel(records, inputs, lag, starting_at(options, kernel, options.maxiter));
    if (options.state_space != 0) {
      result.model = StateSpace<T>::from_kernel(result.solution.kernel, inputs, lag);
      find_initial_states(records, lag, result);
      if (options.order < as_double(result.model.order())) reduce(records, options, result);
    }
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
  const Records<T> records(experiments);
  const StateSpace<T> model = checked_model<T>(given, records.variables(), "sys");
  Identification<T> result = model.inputs() == 0 ? recurrence_misfit(records, model, options)
                                                 : project(records, model, options);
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
