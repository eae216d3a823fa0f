#include "slra/poles/fit.hpp"

#include "slra/search/search.hpp"

namespace slra {

template <class T>
const char* obstacle_to_poles(const Problem<T>& problem, const Options& options) {
  if (problem.affine) return "the structure is general (tts) or has a full weight matrix";
  if (problem.form != Form::kKernel) return "the problem is in the image form (gcd)";
  if (problem.mosaic.block_rows() != 1) return "the structure has several block rows";
  if (problem.defect != 1) return "the rank is not one less than the rows";
  if (!problem.phi.empty() || !problem.psi.empty()) return "phi or psi constrains the kernel";
  if (problem.fixed > 0) return "some values are fixed (weight Inf)";
  const Index order = problem.structure_rows() - 1;
  if (order > kMostPoles) return "there are more than 1,000 poles";
  const double bytes = pole_workspace_bytes(as_double(problem.parameters() * kParts<T>),
                                            as_double(order * kParts<T>));
  if (bytes > options.max_memory) return "their workspace is above max_memory";
  bool is_determined = true;
  problem.mosaic.for_each_block([&](Block block) {
    const double* weights = problem.weights.data() + block.first;
    is_determined =
        is_determined && (problem.missing == 0 ||
                          block.length - std::count(weights, weights + block.length, 0.0) >= order);
  });
  if (is_determined && problem.equations() - problem.missing >= order) return nullptr;
  return "the known samples are too few to determine so many poles";
}

template <class T>
PoleSolution<T> solve_by_poles(const Problem<T>& problem, const std::optional<Poles>& start,
                               const Options& options, Monitor& monitor) {
  const Index order = problem.structure_rows() - 1;
  PoleSolution<T> result;
  Solution<T>& solution = result.solution;
  {
    const DenormalMode flush(true);
    const Signal signal(problem);
    const PoleTask task{signal,
                        order,
                        {},
                        region_of(options),
                        kPi,
                        options,
                        instruction_set(options.instruction_set),
                        monitor,
                        problem.cost_exponent()};
    result.has_stiff_weights = signal.stiffness() > square(kStiffWeights);
    PoleCoordinates coordinates(task);
    PoleTeam team(coordinates);
    Search search(team);
    PoleRun run = start ? finished(team, run_from("given", *start)) : search.best_minimum();
    result.is_settled = !start && search.is_settled();
    solution.approximation.resize(problem.parameters());
    const PoleConclusion fit =
        conclude(team, std::move(run), reinterpret_cast<double*>(solution.approximation.data()));
    solution.cost = fit.cost;
    if (fit.cost == kInfinity) return result;
    solution.report = fit.report;
    solution.kernel = kernel_of<T>(fit.poles);
    solution.poles = listed(fit.poles, kIsComplex<T>);
    solution.trace = trace_of<T>(fit, task);
    result.blur = kernel_blur(fit, signal);
  }
  problem.restore(solution.approximation);
  solution.cost = problem.caller_cost(solution.cost);
  return result;
}

#define SLRA_INSTANTIATE(T)                                                               \
  template const char* obstacle_to_poles(const Problem<T>&, const Options&);              \
  template PoleSolution<T> solve_by_poles(const Problem<T>&, const std::optional<Poles>&, \
                                          const Options&, Monitor&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
