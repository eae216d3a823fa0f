#include "slra/solver/choice.hpp"

#include "slra/kernel/coordinates.hpp"
#include "slra/poles/fit.hpp"

namespace slra {
namespace {

/// A kernel holds a fit if its own projection is within this share of it.
constexpr double kHeld = 1e-7;
/// The estimate of that share is good to this factor.
constexpr double kBlurMargin = 30;
/// From this many equations an iteration in poles is several times quicker than one in the kernel.
constexpr Index kLongSignal = 5000;
/// Up to this many equations the kernel's own starts are quick, and now and then do better. So many
/// are those that come from the data alone.
constexpr Index kShortSignal = 1000;
constexpr double kSecondOpinionStarts = 10;
/// A start from which so few iterations converge lay in the basin, in any coordinates.
constexpr Index kDirectDescent = 8;
/// Two costs that agree to this share are those of one minimum.
constexpr double kSameCost = 1e-9;

template <class T>
const char* obstacle(const Problem<T>& problem, const Options& options) {
  if (const char* reason = obstacle_to_poles(problem, options)) return reason;
  if (options.optimizer() != Optimizer::kNewton) return "the method named optimizes a kernel";
  return nullptr;
}

bool requires_poles(const Options& options) {
  return options.coordinates == "modal" || options.poles != "free";
}

/// With no iteration, or a bound on X, the caller is asking about a kernel.
bool prefers_kernel(const Options& options) {
  return options.coordinates == "kernel" || options.maxiter == 0 || options.maxx > 0;
}

template <class T>
class Choice {
 public:
  Choice(const Problem<T>& problem, const std::vector<NamedKernel<T>>& starts,
         const Options& options, Monitor& monitor, std::optional<Poles> first_poles = {})
      : problem_(problem),
        starts_(starts),
        options_(options),
        monitor_(monitor),
        first_poles_(std::move(first_poles)) {}

  Solution<T> solve() {
    const char* reason = obstacle(problem_, options_);
    if (requires_poles(options_)) {
      const std::string option = options_.poles == "free" ? "coordinates = 'modal'"
                                                          : text("poles = '", options_.poles, "'");
      require(reason == nullptr, "the option ", option, " needs pole coordinates, but ",
              reason ? reason : "");
      require(options_.coordinates == "auto" || options_.coordinates == "modal", "the option ",
              option, " needs pole coordinates, but coordinates is '", options_.coordinates, "'");
      try_poles(given_poles());
    } else if (reason == nullptr && first_poles_) {
      try_poles(first_poles_);
      if (!is_valid(poles_->solution) && kernel_fits()) try_kernel(options_);
    } else if (reason != nullptr || prefers_kernel(options_)) {
      try_kernel(options_);
    } else if (starts_.empty()) {
      search();
    } else {
      descend();
    }
    return winner();
  }

 private:
  /// Poles search better and faster. The kernel's starts are of other kinds, so they get their turn
  /// if the residual leaves doubt and a kernel could hold the answer.
  void search() {
    try_poles({});
    if (!kernel_fits() || (monitor_.cancelled() && is_valid(poles_->solution))) return;
    Options options = options_;
    if (is_valid(poles_->solution) && !options_.has_stopping_rule() && !poles_->has_stiff_weights) {
      if (poles_->is_settled || problem_.equations() > kShortSignal ||
          poles_->blur.least > kBlurMargin * kHeld) {
        return;
      }
      if (options.starts == 0) options.starts = kSecondOpinionStarts;
    }
    try_kernel(options);
    if (kernel_ && kernel_wins() && kernel_->report.outcome != Outcome::kConverged) {
      try_poles(poles_of(kernel_->kernel, instruction_set(options_.instruction_set)));
    }
  }

  /// From a given start, the quicker coordinates go first, and the others only if they falter.
  void descend() {
    if (!kernel_fits() || (problem_.equations() >= kLongSignal && !options_.has_stopping_rule())) {
      try_poles(given_poles());
      const Report& report = poles_->solution.report;
      const bool is_direct = is_valid(poles_->solution) && report.outcome == Outcome::kConverged &&
                             report.iterations <= kDirectDescent;
      if (!is_direct && kernel_fits()) try_kernel(options_);
      return;
    }
    try_kernel(options_);
    if (!kernel_ || kernel_->report.outcome != Outcome::kConverged) try_poles(given_poles());
  }

  std::optional<Poles> given_poles() const {
    if (first_poles_ || starts_.empty()) return first_poles_;
    return poles_of(starts_[0].kernel, instruction_set(options_.instruction_set));
  }

  bool kernel_fits() const { return kernel_workspace_bytes(problem_) <= options_.max_memory; }

  static bool is_valid(const Solution<T>& solution) {
    return solution.report.accuracy <= kRequiredAccuracy;
  }

  void try_poles(const std::optional<Poles>& start) {
    PoleSolution<T> found = solve_by_poles(problem_, start, options_, monitor_);
    if (!poles_ || is_better(found.solution, poles_->solution)) poles_ = std::move(found);
  }

  void try_kernel(const Options& options) {
    try {
      kernel_ = slra::solve(problem_, starts_, options, monitor_);
    } catch (const Error& error) {
      if (error.fault() != Fault::kNumerical) throw;
      failure_ = std::current_exception();
    }
  }

  /// A verified result beats any other, whose cost may be that of data of a higher rank.
  static bool is_better(const Solution<T>& a, const Solution<T>& b) {
    if (is_valid(a) != is_valid(b)) return is_valid(a);
    if (!is_valid(a)) return !(b.report.accuracy <= a.report.accuracy) && a.cost < kInfinity;
    const bool has_ended_better =
        a.report.outcome == Outcome::kConverged && b.report.outcome != Outcome::kConverged;
    return a.cost < b.cost * (has_ended_better ? 1 + kRaceTolerance : 1 - kSameCost);
  }

  /// The caller's own rules may have stopped the kernel a little short, as they were meant to.
  bool kernel_wins() const {
    if (!poles_) return true;
    const bool is_near_enough = options_.has_stopping_rule() && is_valid(*kernel_) &&
                                kernel_->cost <= poles_->solution.cost * (1 + kNotableGain);
    return is_near_enough || !is_better(poles_->solution, *kernel_);
  }

  bool kernel_holds(const PoleSolution<T>& found) const {
    if (found.blur.most <= kHeld / kBlurMargin) return true;
    if (found.blur.least > kHeld * kBlurMargin || !kernel_fits()) return false;
    const DenormalMode flush(true);
    Projection<T> projection(problem_, machine_for(options_));
    Matrix<T> kernel = found.solution.kernel;
    normalize_exponent(kernel);
    if (!(projection.verify(kernel).accuracy <= kHeld)) return false;
    Buffer<T> own = projection.take_approximation();
    Buffer<T> fitted = found.solution.approximation;
    scale_by_power_of_two(fitted, -problem_.data_exponent);
    for (Index i = 0; i < std::ssize(own); ++i) own[i] -= fitted[i];
    return squared_norm(own) <=
           square(kHeld) * std::max(squared_norm(problem_.data), squared_norm(fitted));
  }

  Solution<T> winner() {
    Solution<T> solution;
    if (kernel_ && kernel_wins()) {
      solution = std::move(*kernel_);
      const bool has_poles = problem_.mosaic.block_rows() == 1 && problem_.defect == 1 &&
                             problem_.phi.empty() && problem_.form == Form::kKernel;
      if (has_poles) {
        solution.poles = listed(
            poles_of(solution.kernel, instruction_set(options_.instruction_set)), kIsComplex<T>);
      }
    } else if (poles_ && !poles_->solution.kernel.empty()) {
      poles_->solution.report.kernel_is_rounded = !kernel_holds(*poles_);
      solution = std::move(poles_->solution);
    } else if (failure_) {
      std::rethrow_exception(failure_);
    } else {
      throw Error(Fault::kNumerical,
                  "no poles were found whose signals are independent on the known samples; try a "
                  "lower rank");
    }
    if (monitor_.cancelled()) {
      solution.report.outcome = Outcome::kCancelled;
      solution.report.message = report_of({}, options_, monitor_).message;
    }
    solution.report.seconds = monitor_.seconds();
    return solution;
  }

  const Problem<T>& problem_;
  const std::vector<NamedKernel<T>>& starts_;
  const Options& options_;
  Monitor& monitor_;
  std::optional<Poles> first_poles_;
  std::optional<PoleSolution<T>> poles_;
  std::optional<Solution<T>> kernel_;
  std::exception_ptr failure_;
};

}  // namespace

template <class T>
void check_size_for_any(const Problem<T>& problem, const Options& options) {
  const bool may_use_poles = requires_poles(options) || !prefers_kernel(options);
  if (!may_use_poles || obstacle(problem, options) != nullptr) check_size(problem, options);
}

template <class T>
Solution<T> solve_in_best_coordinates(const Problem<T>& problem,
                                      const std::vector<NamedKernel<T>>& starts,
                                      const Options& options, Monitor& monitor) {
  return Choice<T>(problem, starts, options, monitor).solve();
}

template <class T>
Solution<T> solve_from_poles(const Problem<T>& problem, const std::vector<Complex>& poles,
                             const Options& options, Monitor& monitor) {
  Poles first = poles_from(poles, kIsComplex<T>);
  const std::vector<NamedKernel<T>> starts{{"given", kernel_of<T>(first)}};
  return Choice<T>(problem, starts, options, monitor, std::move(first)).solve();
}

#define SLRA_INSTANTIATE(T)                                                             \
  template Solution<T> solve_from_poles(const Problem<T>&, const std::vector<Complex>&, \
                                        const Options&, Monitor&);                      \
  template void check_size_for_any(const Problem<T>&, const Options&);                  \
  template Solution<T> solve_in_best_coordinates(                                       \
      const Problem<T>&, const std::vector<NamedKernel<T>>&, const Options&, Monitor&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
