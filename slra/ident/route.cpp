#include "slra/ident/route.hpp"

#include "slra/ident/excitation.hpp"
#include "slra/ident/modal_fit.hpp"
#include "slra/ident/projection.hpp"

namespace slra {
namespace {

/// Two costs within this share are the same minimum.
constexpr double kSameCost = 1e-7;
/// A kernel that only serves as a start gets this many iterations.
constexpr double kIterationsOfStart = 20;

template <class T>
double cost_of(const Identification<T>& result) {
  return result.solution.cost;
}

template <class T>
bool has_outcome(const Identification<T>& result, Outcome outcome) {
  return result.solution.report.outcome == outcome;
}

template <class T>
bool is_verified(const Identification<T>& result) {
  return result.solution.report.accuracy <= kRequiredAccuracy;
}

/// A result that failed verification has no cost to compare. A tie goes to the first.
template <class T>
Identification<T> better_of(Identification<T> first, Identification<T> second) {
  if (is_verified(first) != is_verified(second))
    return std::move(is_verified(first) ? first : second);
  return std::move(cost_of(second) < (1 - kSameCost) * cost_of(first) ? second : first);
}

/// Nothing, if the numbers defeat this way of fitting. Another may still succeed.
template <class Fit>
auto attempt(Fit fit) -> std::optional<decltype(fit())> {
  try {
    return fit();
  } catch (const Error& error) {
    if (error.fault() == Fault::kArgument || error.fault() == Fault::kUnknownOption) throw;
    return {};
  }
}

/// The name of an option that only the one or the other coordinates can obey, or null.
const char* option_for_kernel(const Options& options) {
  if (options.coordinates == "kernel") return "coordinates = 'kernel'";
  if (!options.psi.empty() || !options.kernel_offset.empty()) return "psi";
  return options.optimizer() != Optimizer::kNewton ? "a named method" : nullptr;
}

const char* option_for_state_space(const Options& options) {
  if (options.coordinates == "modal") return "coordinates = 'modal'";
  if (options.poles == "stable") return "poles = 'stable'";
  if (options.feedthrough == 0) return "feedthrough = 0";
  return options.trend == 0 ? "trend" : nullptr;
}

template <class T>
class Route {
 public:
  Route(const Records<T>& records, Index inputs, Index lag, const Options& options,
        Monitor& monitor)
      : records_(records),
        inputs_(inputs),
        outputs_(records.variables() - inputs),
        lag_(lag),
        options_(options),
        monitor_(monitor) {
    if (lag != kAnyLag) order_ = lag * outputs_;
    // As in the original package, n does not apply to a kernel that is asked for by its lag.
    const bool takes_order = lag == kAnyLag || wants_model() || option_for_state_space(options);
    if (takes_order && options.order < as_double(order_.value_or(kMaxSize)))
      order_ = static_cast<Index>(options.order);
    if (order_) check_order();
  }

  Identification<T> follow(const std::optional<StateSpace<T>>& start) {
    const char* for_state_space = option_for_state_space(options_);
    if (const char* for_kernel = option_for_kernel(options_)) {
      require(!for_state_space, for_kernel, " asks for kernel coordinates, which cannot obey ",
              for_state_space ? for_state_space : "");
      require(order_.has_value(), for_kernel, " needs the lag ell or the order n");
      return truncated(
          by_kernel(start ? Array(start->kernel(kernel_lag())) : options_.first_kernel, options_));
    }
    has_choice_ = !for_state_space && lag_ != kAnyLag && order_ == lag_ * outputs_;
    if (start) return from_model(*start);
    if (!options_.first_kernel.empty()) return from_kernel();
    if (!has_choice_)
      return records_.has_exact_inputs(inputs_) ? by_state_space(options_).result
                                                : with_noisy_inputs();
    if (options_.maxiter == 0 || *order_ == 0 ||
        !lack_of_excitation(records_, inputs_, *order_, options_).empty())
      return by_kernel({}, options_);
    return records_.has_exact_inputs(inputs_) ? with_exact_inputs() : with_noisy_inputs();
  }

 private:
  bool wants_model() const { return options_.state_space != 0; }
  Index kernel_lag() const { return lag_ != kAnyLag ? lag_ : (*order_ + outputs_ - 1) / outputs_; }

  void check_order() const {
    const Index lag = kernel_lag();
    for (Index k = 0; k < records_.count(); ++k) {
      const bool is_long_enough =
          records_.length(k) > lag || (lag_ == kAnyLag && records_.is_at_rest(k));
      require(is_long_enough, "each experiment of w must have more samples than the lag ", lag,
              ", but number ", k + 1, " has ", records_.length(k),
              " (w has a row for each sample)");
    }
    check_kernel_size(outputs_, (lag + 1) * records_.variables());
  }

  Identification<T> by_kernel(Array first, Options options) const {
    options.set("coordinates", "auto");  // Where they are not these, the kernel is only a start.
    options.set("poles", "free");
    const Index lag = kernel_lag();
    Identification<T> result =
        fit_kernel(records_, inputs_, lag, starting_at(options, std::move(first), options.maxiter));
    result.order = lag * outputs_;
    if (options.state_space != 0) {
      result.model = StateSpace<T>::from_kernel(result.solution.kernel, inputs_, lag);
      find_initial_states(records_, lag, result);
      flag_if_not_causal(result);
    } else if (const auto model = attempt([&] {
                 return StateSpace<T>::from_kernel(result.solution.kernel, inputs_, lag).poles();
               })) {
      result.solution.poles = *model;
    }
    return result;
  }

  /// Kernel coordinates reach a lower order only by truncation. The kernel stays as it is.
  Identification<T> truncated(Identification<T> whole) const {
    if (!wants_model() || *order_ == whole.order) return whole;
    Identification<T> result =
        project(records_, whole.model.truncated(*order_, records_.longest()), options_);
    Report& report = whole.solution.report;
    report.accuracy = result.solution.report.accuracy;
    if (!has_outcome(result, Outcome::kConverged)) report = result.solution.report;
    whole.solution.cost = cost_of(result);
    result.solution = std::move(whole.solution);
    return result;
  }

  ModalIdentification<T> by_state_space(const Options& options,
                                        ModelRequest<T> request = {}) const {
    request.order = order_;
    ModalIdentification<T> found =
        fit_modal(records_, inputs_, lag_, std::move(request), options, monitor_);
    if (wants_model()) flag_if_not_causal(found.result);
    return found;
  }

  /// The same minimum from the kernel engine, which also gives the covariance; or a lower one, if
  /// the run had not ended. Nothing if the kernel cannot hold it.
  std::optional<Identification<T>> handed_over(const Identification<T>& modal) const {
    const Solution<T>& own = modal.solution;
    if (own.report.kernel_is_rounded && wants_model()) return {};
    const bool has_ended = has_outcome(modal, Outcome::kConverged) || monitor_.cancelled() ||
                           has_outcome(modal, Outcome::kIterationLimit);
    auto result = attempt([&] {
      return by_kernel(Array(own.kernel),
                       starting_at(options_, {}, has_ended ? 0 : options_.maxiter));
    });
    const double slack = kSameCost * own.cost + kExactShare * records_.energy();
    if (!result || !is_verified(*result)) return {};
    if (!has_ended)
      return has_outcome(*result, Outcome::kConverged) && cost_of(*result) <= own.cost + slack
                 ? result
                 : std::nullopt;
    if (!(std::abs(cost_of(*result) - own.cost) <= slack)) return {};
    if (has_outcome(*result, Outcome::kInaccurate)) return {};
    Solution<T>& solution = result->solution;
    const double accuracy = solution.report.accuracy;
    solution.report = own.report;
    solution.report.accuracy = accuracy;
    solution.report.kernel_is_rounded = false;
    solution.trace.iterations = own.trace.iterations;
    solution.trace.kernels = own.trace.kernels;
    if (const Index last = own.trace.kernels.cols() - 1; last >= 0) {
      std::copy(solution.kernel.begin(), solution.kernel.end(),
                solution.trace.kernels.column(last));
      solution.trace.iterations(1, last) = solution.cost;
    }
    return result;
  }

  /// The better of a minimum in state space and the kernel's own.
  Identification<T> against_kernel(Identification<T> modal, Array first = {}) const {
    auto kernel = attempt([&] { return by_kernel(std::move(first), options_); });
    return kernel ? better_of(std::move(*kernel), std::move(modal)) : modal;
  }

  Identification<T> with_exact_inputs() const {
    auto found = attempt([&] { return by_state_space(options_).result; });
    if (!found) return by_kernel({}, options_);
    if (auto same = handed_over(*found)) return std::move(*same);
    if (!wants_model()) return by_kernel({}, options_);
    const bool is_final = has_outcome(*found, Outcome::kConverged) || monitor_.cancelled();
    return is_final ? std::move(*found) : against_kernel(std::move(*found));
  }

  /// In the observer form and with the covariance, if a kernel of the caller's lag holds it.
  Identification<T> preferably_handed_over(Identification<T> modal) const {
    auto same = has_choice_ ? handed_over(modal) : std::nullopt;
    return same ? std::move(*same) : std::move(modal);
  }

  Identification<T> with_noisy_inputs() const {
    if (has_choice_ && !wants_model()) return by_kernel({}, options_);
    if (!order_) return by_state_space(options_).result;

    // 1. State space, unless the kernel is likely to do. That is enough if only noise is left.
    std::optional<Identification<T>> modal;
    const bool begins_in_state_space = !has_choice_ || is_oversampled(records_, inputs_, lag_);
    if (begins_in_state_space) {
      auto found = has_choice_ ? attempt([&] { return by_state_space(options_); })
                               : by_state_space(options_);
      if (found) modal = std::move(found->result);
      if (found && (found->is_white || monitor_.cancelled()))
        return preferably_handed_over(std::move(*modal));
    }

    // 2. The kernel, as a rival if it has the order wanted, and else briefly, as a start.
    const bool is_rival =
        !option_for_state_space(options_) && *order_ == kernel_lag() * outputs_ && wants_model();
    Options briefly = options_;
    briefly.starts = briefly.state_space = 1;
    briefly.maxiter = std::min(briefly.maxiter, kIterationsOfStart);
    briefly.covariance = 0;
    auto kernel = attempt([&] { return by_kernel({}, is_rival ? options_ : briefly); });
    const bool is_final =
        kernel && is_rival &&
        (has_outcome(*kernel, Outcome::kConverged) || has_outcome(*kernel, Outcome::kCancelled));

    // 3. State space from the kernel's minimum, and in full if it has not had its turn.
    ModelRequest<T> request{.start_name = "kernel", .searches = !begins_in_state_space};
    if (kernel) {
      request.start = attempt([&] {
        return *order_ == kernel->order ? kernel->model
                                        : kernel->model.truncated(*order_, records_.longest());
      });
    }
    if (!is_final && (request.start || request.searches)) {
      auto next = attempt([&] { return by_state_space(options_, request).result; });
      if (next) modal = modal ? better_of(std::move(*modal), std::move(*next)) : std::move(*next);
    }
    if (!modal) return kernel ? std::move(*kernel) : by_kernel({}, options_);
    Identification<T> result = preferably_handed_over(std::move(*modal));
    return kernel && is_rival ? better_of(std::move(*kernel), std::move(result))
                              : std::move(result);
  }

  Identification<T> from_kernel() {
    const Array& given = options_.first_kernel;
    if (has_choice_) return by_kernel(given, options_);
    const Index q = records_.variables();
    const Index lag = lag_ != kAnyLag ? lag_ : given.cols() / q - 1;
    require(given.rows() == outputs_ && given.cols() == (lag + 1) * q && lag >= 0,
            "the kernel to start from must have ", outputs_,
            " rows and lag + 1 columns for each of the ", q, " variables, but is ", given.shape());
    const StateSpace<T> start =
        StateSpace<T>::from_kernel(full_rank_matrix<T>(given, "Rini"), inputs_, lag);
    return by_state_space(options_, {.start = start, .searches = false}).result;
  }

  Identification<T> from_model(const StateSpace<T>& start) const {
    const ModelRequest<T> request{.start = start, .searches = false};
    if (!has_choice_) return by_state_space(options_, request).result;
    const Array kernel(start.kernel(lag_));
    if (!wants_model() || start.order() != *order_ || !has_blurred_kernel(records_, start, lag_))
      return by_kernel(kernel, options_);
    auto modal = attempt([&] { return by_state_space(options_, request).result; });
    if (!modal) return by_kernel(kernel, options_);
    const bool is_final =
        has_outcome(*modal, Outcome::kConverged) || options_.maxiter == 0 || monitor_.cancelled();
    return is_final ? std::move(*modal) : against_kernel(std::move(*modal), kernel);
  }

  const Records<T>& records_;
  Index inputs_, outputs_, lag_;
  const Options& options_;
  Monitor& monitor_;
  std::optional<Index> order_;  ///< Empty if the data are to choose it.
  bool has_choice_ = false;     ///< Whether both coordinates describe the models wanted.
};

}  // namespace

template <class T>
Identification<T> identify_with_inputs(const Records<T>& records, Index inputs, Index lag,
                                       const std::optional<StateSpace<T>>& start,
                                       const Options& options, Monitor& monitor) {
  require(options.poles == "free" || options.poles == "stable",
          "the option poles must be 'free' or 'stable' for a model with inputs, but is '",
          options.poles, "'");
  require(options.trend <= 0,
          "the option trend must be 0, for an offset, in a model with inputs, but is ",
          options.trend);
  require(options.coordinates != "factors",
          "the option coordinates must be auto, kernel or modal for a model with inputs");
  Identification<T> result = Route<T>(records, inputs, lag, options, monitor).follow(start);
  if (options.maxiter > 0 && options.psi.empty())
    result.excitation = lack_of_excitation(records, inputs, result.order, options);
  return result;
}

#define SLRA_INSTANTIATE(T)                                                            \
  template Identification<T> identify_with_inputs(const Records<T>&, Index, Index,     \
                                                  const std::optional<StateSpace<T>>&, \
                                                  const Options&, Monitor&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
