#include "slra/factors/choice.hpp"

#include "slra/kernel/projection/dense_system.hpp"
#include "slra/search/run.hpp"

namespace slra {
namespace {

/// Where the cost of one kernel of a general structure takes more operations than the first, the
/// factors search and the kernel only finishes. Above the second, the factors work alone.
constexpr double kQuickProjection = 1e7;
constexpr double kSlowProjection = 1e10;
/// A mosaic with more entries than this is not solved a second time.
constexpr Index kLargestSecondTry = 4096;

enum class Use { kNever, kAlone, kAsRival, kAsStart };

template <class T>
Use use_of_factors(const Problem<T>& problem, const Options& options) {
  if (options.coordinates != "auto")
    return options.coordinates == "factors" ? Use::kAlone : Use::kNever;
  if (problem.form == Form::kImage || !problem.psi.empty() || options.maxiter == 0)
    return Use::kNever;
  const Mosaic& mosaic = problem.mosaic;
  const bool is_general = mosaic.heights.empty();
  const bool is_one_block = mosaic.block_rows() == 1 && mosaic.block_columns() == 1;
  if (is_one_block && problem.phi.empty()) return Use::kNever;  // It needs only r + 1 rows.
  if (problem.equations() > problem.parameters() || !options.first_left_factor.empty()) {
    return Use::kAlone;
  }
  if (is_general && (DenseSystem<T>::flops(problem) > kSlowProjection ||
                     problem.defect * problem.structure_rows() > kMaxKernelEntries)) {
    return Use::kAlone;
  }
  if (!options.first_kernel.empty()) return Use::kNever;
  if (is_general) {
    return DenseSystem<T>::flops(problem) > kQuickProjection ? Use::kAsStart : Use::kAsRival;
  }
  // Fixed zeros make narrow Hankel blocks into multiplication matrices.
  const bool is_like_sylvester = problem.fixed > 0 && (problem.equations() > problem.unknowns() ||
                                                       mosaic.widest() < mosaic.tallest());
  const bool is_small = mosaic.rows() * mosaic.columns() <= kLargestSecondTry;
  return is_like_sylvester && is_small ? Use::kAsRival : Use::kNever;
}

template <class T>
bool is_better(const Solution<T>& rival, const Solution<T>& solution, const Problem<T>& problem) {
  if (solution.report.accuracy > kRequiredAccuracy) return true;
  const double rounding = kEpsilon * problem.caller_cost(problem.energy);
  return rival.cost < (1 - kRaceTolerance) * solution.cost - rounding;
}

template <class T>
Solution<T> better_of_both(const Solver<T>& otherwise, Use use, const Specification& specification,
                           const Problem<T>& problem, const Options& options, Monitor& monitor) {
  std::optional<Solution<T>> rival;
  try {
    rival = solve_by_factors(specification, problem, options, monitor);
  } catch (const Error&) {
    // The other way's answer, or its error, stands.
  }
  const bool has_rival = rival && rival->report.accuracy <= kRequiredAccuracy;
  Options own = options;
  if (has_rival && use == Use::kAsStart) own.first_kernel = Array(rival->kernel);
  std::optional<Solution<T>> solution;
  try {
    solution = otherwise(own);
    if (has_rival && !own.first_kernel.empty()) solution->report.start = "factors";
  } catch (const Error& error) {
    if (!has_rival || error.fault() == Fault::kArgument) throw;
  }
  if (has_rival && (!solution || is_better(*rival, *solution, problem)))
    solution = std::move(rival);
  if (monitor.cancelled()) {
    solution->report.outcome = Outcome::kCancelled;
    solution->report.message = report_of({}, options, monitor).message;
  }
  solution->report.seconds = monitor.seconds();
  return std::move(*solution);
}

}  // namespace

template <class T>
Solution<T> solve_by_factors_or(const Solver<T>& otherwise, const Specification& specification,
                                const Problem<T>& problem, const Options& options,
                                Monitor& monitor) {
  const Use use = use_of_factors(problem, options);
  if (use == Use::kAlone) return solve_by_factors(specification, problem, options, monitor);
  Solution<T> solution =
      use == Use::kNever ? otherwise(options)
                         : better_of_both(otherwise, use, specification, problem, options, monitor);
  if (options.solver == "r" && solution.factors.left.empty()) add_factors(specification, solution);
  return solution;
}

template Solution<double> solve_by_factors_or(const Solver<double>&, const Specification&,
                                              const Problem<double>&, const Options&, Monitor&);
template Solution<Complex> solve_by_factors_or(const Solver<Complex>&, const Specification&,
                                               const Problem<Complex>&, const Options&, Monitor&);

}  // namespace slra
