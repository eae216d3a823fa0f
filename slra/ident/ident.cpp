#include "slra/ident/ident.hpp"

#include <utility>

#include "slra/ident/assessment.hpp"
#include "slra/ident/delay.hpp"
#include "slra/ident/projection.hpp"
#include "slra/ident/recurrence.hpp"
#include "slra/ident/steady.hpp"
#include "slra/ident/system.hpp"
#include "slra/structure/failure.hpp"

namespace slra::ident {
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
    if (first == 0) continue;
    trajectories[k] =
        trajectories[k].block(first, 0, records.length(k) - first, records.variables());
  }
}

/// 100 (1 - |y - yh| / |y - mean(y)|) for each output, over the samples that are known.
template <class T>
Matrix<double> percentages_explained(const Records<T>& records, Index inputs,
                                     const std::vector<Matrix<T>>& fitted) {
  Matrix<double> fit(1, records.variables() - inputs);
  for (Index v = inputs; v < records.variables(); ++v) {
    const auto for_each_known = [&](auto use) {
      for (Index k = 0; k < records.count(); ++k) {
        for (Index t = records.samples_before(k); t < records.length(k); ++t) {
          if (records.weights(k)(t, v) > 0) use(records.values(k)(t, v), fitted[k](t, v));
        }
      }
    };
    T mean = 0;
    double count = 0;
    double size = std::numeric_limits<double>::min();
    for_each_known([&](T y, T /*yh*/) {
      mean += y;
      ++count;
      size = std::max(size, magnitude(y));
    });
    mean /= count;
    double error = 0;
    double spread = 0;
    for_each_known([&, unit = 1 / size](T y, T yh) {
      error += abs2(unit * (y - yh));
      spread += abs2(unit * (y - mean));
    });
    fit[v - inputs] = spread > 0 ? 100 * (1 - std::sqrt(error / spread)) : kNaN;
  }
  return fit;
}

/// Adds what every result has, whichever way it was found.
template <class T>
Identification<T> completed(Identification<T> result, const Records<T>& records, Index inputs,
                            const Options& options) {
  if (result.poles.empty() && result.order > 0) result.poles = result.model.poles();
  result.modes = table_of(
      result.poles, kIsComplex<T>,
      result.pole_covariances.value_or(std::vector<statespace::PoleCovariance>()), options.dt);
  result.delays.resize(inputs);
  result.fit = percentages_explained(records, inputs, result.trajectories);
  drop_samples_before(records, result.trajectories);

  return result;
}

/// In a steady state, the level of the outputs is an offset, and the model gives the state.
Options for_steady_state(Options options) {
  if (options.initial != "steady") return options;
  options.trend = std::max(options.trend, 0.0);
  options.state_space = 1;
  return options;
}

template <class T>
Identification<T> with_inputs(const Records<T>& records, Index inputs, Index lag,
                              const std::optional<StateSpace<T>>& start, const Options& given,
                              Monitor& monitor) {
  const Options options = for_steady_state(given);
  const auto fit = [&](const Records<T>& own) {
    const SystemProblem<T> problem(own, inputs, lag, start, options);
    return options.delay.empty() ? identify_system(problem, monitor)
                                 : identify_with_delays(problem, monitor);
  };
  Identification<T> result = options.initial == "steady"
                                 ? from_steady_state<T>(records, inputs, options, monitor, fit)
                                 : fit(records);
  if (result.poles.empty() && result.order > 0) result.poles = result.model.poles();
  if (options.maxiter > 0 && result.report.flaw.empty() && !monitor.cancelled()) {
    result.instability = stability_warning(records, result);
    defeat_of([&] { result.feedback = feedback_warning(records, inputs, result, options); });
  }
  return result;
}

template <class T>
Identification<T> without_inputs(const Records<T>& records, Index lag,
                                 const std::optional<StateSpace<T>>& start, const Options& options,
                                 Monitor& monitor) {
  require(options.delay.empty() && options.initial != "steady" && !options.is_coloured(),
          "delay, wini = 'steady' and noise = 'coloured' need a model with inputs; slra_modes fits "
          "coloured noise to a signal");
  Identification<T> result = identify_recurrence(records, lag, start, options, monitor);
  if (options.state_space != 0) flag_if_not_causal(result);
  add_pole_covariances(result, records, options, monitor);
  return result;
}

}  // namespace

template <class T>
Identification<T> identify(const std::vector<Experiment>& experiments, Index inputs, Index lag,
                           const std::optional<ModelArrays>& start, const Options& options,
                           Monitor& monitor) {
  require(lag == kAnyLag || (lag >= 0 && lag < kMaxSize), "the lag ell must be from 0 to ",
          kMaxSize - 1, ", but is ", lag);
  const double order = options.order < kInfinity ? options.order : 1;
  const Records<T> records(
      experiments, lag != kAnyLag ? lag : static_cast<Index>(std::min(order, as_double(kMaxSize))));
  const Index q = records.variables();
  require(inputs >= 0 && inputs < q, "the number of inputs m must be from 0 to ", q - 1,
          ", less than the columns of w, but is ", inputs);
  std::optional<StateSpace<T>> first;
  if (start) {
    first = checked_model<T>(*start, q, "sys0");
    require(first->inputs() == inputs, "sys0 must have m = ", inputs, " inputs, but has ",
            first->inputs());
  }
  Identification<T> result = inputs == 0
                                 ? without_inputs(records, lag, first, options, monitor)
                                 : with_inputs(records, inputs, lag, first, options, monitor);
  if (options.maxiter == 0 && options.state_space != 0)
    result.simulation_fit = simulation_fit(records, result.model, options);
  result = completed(std::move(result), records, inputs, options);
  if (options.state_space == 0) {
    result.model = {};
    result.initial_states = {};
  }
  return result;
}

template <class T>
Identification<T> misfit(const std::vector<Experiment>& experiments, const ModelArrays& given,
                         const Options& given_options, Monitor& monitor) {
  const Options options = for_steady_state(given_options);
  const Records<T> records(experiments, given[0].rows());
  const StateSpace<T> model = checked_model<T>(given, records.variables(), "sys");
  require(options.trend <= 0 || model.inputs() == 0,
          "the option trend must be 0, for an offset, in a model with inputs, but is ",
          options.trend);
  require(options.initial != "steady" || model.inputs() > 0,
          "wini = 'steady' needs a model with inputs");
  const auto fit = [&](const Records<T>& own) {
    Identification<T> result = model.inputs() == 0 ? recurrence_misfit(own, model, options, monitor)
                                                   : project(own, model, options, monitor);
    result.model = model;
    result.order = model.order();
    result.simulation_fit = simulation_fit(own, model, options);
    return result;
  };
  return completed(options.initial == "steady"
                       ? from_steady_state<T>(records, model.inputs(), options, monitor, fit)
                       : fit(records),
                   records, model.inputs(), options);
}

template <class T>
Identification<T> kernel_misfit(const std::vector<Experiment>& experiments, const Array& kernel,
                                const Options& options, Monitor& monitor) {
  require(!experiments.empty() && !experiments[0].samples.empty(), "w must not be empty");
  const Index q = experiments[0].samples.cols();
  const Index rows = kernel.rows();
  const Index columns = kernel.cols();
  const bool is_recurrence =
      rows == 1 && columns > 0 &&
      (q == 1 || columns % q != 0 || options.order == as_double(columns - 1));
  require(is_recurrence || (!kernel.empty() && rows < q && columns % q == 0),
          "the kernel sys must have fewer rows than the ", q,
          " variables of w, and as many columns for each, but is ", kernel.shape());
  const Index inputs = is_recurrence ? 0 : q - rows;
  const Index lag = is_recurrence ? (columns + q - 2) / q : columns / q - 1;
  if ((options.trend >= 0 || options.initial == "steady") && !is_recurrence) {
    const auto model = StateSpace<T>::from_kernel(full_rank_matrix<T>(kernel, "sys"), inputs, lag);
    return misfit<T>(experiments, {Array(model.a), Array(model.b), Array(model.c), Array(model.d)},
                     options, monitor);
  }
  // The rules for a fit do not apply to a model that is given.
  Options own = starting_at(options, kernel, 0);
  own.order = is_recurrence ? as_double(columns - 1) : kInfinity;
  own.set("coordinates", "kernel");
  own.set("poles", "free");
  own.set("noise", "white");
  own.feedthrough = 1;
  own.delay = {};
  return identify<T>(experiments, inputs, lag, {}, own, monitor);
}

#define SLRA_INSTANTIATE(T)                                                              \
  template Identification<T> identify(const std::vector<Experiment>&, Index, Index,      \
                                      const std::optional<ModelArrays>&, const Options&, \
                                      Monitor&);                                         \
  template Identification<T> misfit(const std::vector<Experiment>&, const ModelArrays&,  \
                                    const Options&, Monitor&);                           \
  template Identification<T> kernel_misfit(const std::vector<Experiment>&, const Array&, \
                                           const Options&, Monitor&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra::ident
