#include "slra/ident/recurrence.hpp"

#include <utility>

#include "slra/ident/projection.hpp"
#include "slra/linalg/transposed.hpp"
#include "slra/modes/modes.hpp"
#include "slra/poles/kernel_form.hpp"
#include "slra/poles/realization.hpp"

namespace slra::ident {
namespace {

/// One experiment has a model of the recurrence's own order, whose c holds the first samples.
/// Several in general need a copy of the recurrence for each output.
template <class T>
void realize_recurrence(const Records<T>& records, Identification<T>& result) {
  const Index n = result.kernel.cols() - 1;
  const Index q = records.variables();
  const StateSpace<T> scalar = StateSpace<T>::from_kernel(result.kernel, 0, n);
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
    model.c = transposed(result.trajectories[0].block(0, 0, n, q));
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

/// The same from the poles. The transposed model has the same signals, from any first state.
template <class T>
void realize_poles(const Records<T>& records, Identification<T>& result) {
  const poles::Realization<T> own(poles::poles_from(result.poles, kIsComplex<T>),
                                  records.longest());
  const Index n = own.a.rows();
  const Index q = records.variables();
  if (records.count() == 1) {
    result.model = {own.a, {n, 0}, transposed(own.coefficients(result.trajectories[0])), {q, 0}};
    result.initial_states = own.first;
    return;
  }
  result.model = {{q * n, q * n}, {q * n, 0}, {q, q * n}, {q, 0}};
  for (Index v = 0; v < q; ++v) {
    result.model.a.set_block(v * n, v * n, transposed(own.a));
    result.model.c.set_block(v, v * n, transposed(own.first));
  }
  result.initial_states.reset(q * n, records.count());
  for (Index k = 0; k < records.count(); ++k) {
    std::copy_n(own.coefficients(result.trajectories[k]).data(), q * n,
                result.initial_states.column(k));
  }
}

/// The eigenvalues of a model's matrix, or of one of its equal diagonal blocks.
template <class T>
std::vector<Complex> poles_of_recurrence(const StateSpace<T>& model, Index order) {
  return eigenvalues(model.a.block(0, 0, order, order));
}

template <class T>
bool can_use_poles(const Records<T>& records, Index order, const Options& options) {
  for (Index k = 0; k < records.count(); ++k) {
    if (records.length(k) <= order || largest_magnitude(records.weights(k)) == kInfinity)
      return false;
  }
  return options.coordinates != "kernel";
}

/// The choice of the order, and the offset, are those of the modes of all outputs as channels.
template <class T>
Identification<T> fit_by_modes(const Records<T>& records, std::optional<Index> order,
                               const Options& options, Monitor& monitor) {
  const Index q = records.variables();
  require(options.trend <= 0, "trend must be 0, for an offset; slra_modes fits higher degrees");
  require(options.trend < 0 || records.count() == 1,
          "with no inputs, trend takes one experiment, but w has ", records.count());
  require(
      can_use_poles(records, order.value_or(0), options),
      "with no inputs, trend and the choice of the order need pole coordinates: more samples than "
      "the order, no exct or wini, and coordinates other than 'kernel'");
  Matrix<T> samples(records.longest(), q * records.count());
  Matrix<double> weights(samples.rows(), samples.cols());
  for (Index k = 0; k < records.count(); ++k) {
    samples.set_block(0, k * q, records.values(k));
    weights.set_block(0, k * q, records.weights(k));
  }
  Options own = options;
  own.dt = own.max_frequency = own.ambient = 0;
  own.known = own.band = own.noise_covariance = {};
  modes::Modes<T> modes =
      modes::fit_modes<T>({Array(samples), {}, Array(weights)}, order, own, monitor);
  const modes::ModeTable& table = modes.estimates.table;
  std::vector<Complex> poles;
  Matrix<T> offset;
  for (Index k = 0; k < table.frequency.size(); ++k) {
    const Complex exponent(-table.decay[k], 2 * kPi * table.frequency[k]);
    if (options.trend == 0 && offset.empty() && exponent == 0.0) {
      offset.reset(1, q);
      for (Index v = 0; v < q; ++v) {
        offset[v] = narrow_to<T>(std::polar(table.amplitude(k, v), table.phase(k, v)));
      }
      continue;
    }
    const bool is_real = !kIsComplex<T> && (table.frequency[k] == 0 || table.frequency[k] == 0.5);
    poles.push_back(poles::Pole{exponent, is_real}.z());
    if (!kIsComplex<T> && !is_real) poles.push_back(std::conj(poles.back()));
  }
  Identification<T> result = fit_kernel(offset.empty() ? records : records.less(offset), 0,
                                        std::ssize(poles), options, monitor, {poles});
  result.report.start = modes.report.start;
  result.offset = std::move(offset);
  result.orders_tried = std::move(modes.ranks_tried);
  return result;
}

}  // namespace

template <class T>
Identification<T> identify_recurrence(const Records<T>& records, Index lag,
                                      const std::optional<StateSpace<T>>& start,
                                      const Options& given, Monitor& monitor) {
  const Index q = records.variables();
  Options options = given;

  std::optional<Index> order;
  if (lag != kAnyLag || options.order < kInfinity) {
    const double wanted = options.order < kInfinity ? options.order : as_double(lag * q);
    order = static_cast<Index>(std::min(wanted, as_double(kMaxSize)));
  } else if (start) {
    order = start->recurrence().cols() - 1;
  }
  Identification<T> result;
  if (!order || options.trend >= 0) {
    result = fit_by_modes(records, order, options, monitor);
  } else {
    SolveRequest request{.needs_kernel = options.state_space == 0 &&
                                         options.coordinates == "auto" && options.poles == "free"};
    if (start && start->recurrence().cols() == *order + 1 &&
        can_use_poles(records, *order, options)) {
      request.poles = poles_of_recurrence(*start, *order);
    } else if (start) {
      require(*order < records.length(0), "w must have more samples than the lag ", *order);
      options.first_kernel = Array(q > 1 ? start->recurrence() : start->kernel(*order));
    }
    result = fit_kernel(records, 0, *order, options, monitor, request);
  }
  result.order = result.kernel.cols() - 1;
  if (options.state_space != 0) {
    const bool has_modal_form = result.report.coordinates == CoordinateSet::kPoles &&
                                poles::Realization<T>::exists(result.poles, records.longest());
    has_modal_form ? realize_poles(records, result) : realize_recurrence(records, result);
    if (!has_modal_form && result.report.kernel_is_rounded) {
      result.report.flaw =
          "No state-space model holds this fit, since a pole grows so fast that it only fits the "
          "last samples. Set poles = 'stable'.";
    }
  }
  for (Index v = 0; v < result.offset.size(); ++v) {
    for (Index t = 0; t < records.length(0); ++t) result.trajectories[0](t, v) += result.offset[v];
  }
  return result;
}

template <class T>
Identification<T> recurrence_misfit(Records<T> records, const StateSpace<T>& model,
                                    const Options& options, Monitor& monitor) {
  if (model.outputs() == 1) return project(records, model, options, monitor);
  const Matrix<T> kernel = model.recurrence();
  const Index order = kernel.cols() - 1;
  Options own = starting_at(options, Array(kernel), 0);
  own.poles = "free";
  SolveRequest request;
  if (can_use_poles(records, order, own)) request.poles = poles_of_recurrence(model, order);
  Identification<T> result = fit_kernel(records, 0, order, own, monitor, request);
  result.report.kernel_is_rounded = false;  // The caller has the model.
  records.replace_values(result.trajectories);
  result.initial_states = project(records, model, options, monitor).initial_states;
  return result;
}

#define SLRA_INSTANTIATE(T)                                                                      \
  template Identification<T> identify_recurrence(                                                \
      const Records<T>&, Index, const std::optional<StateSpace<T>>&, const Options&, Monitor&);  \
  template Identification<T> recurrence_misfit(Records<T>, const StateSpace<T>&, const Options&, \
                                               Monitor&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra::ident
