#include "slra/solver/solve.hpp"

#include "slra/factors/choice.hpp"
#include "slra/solver/choice.hpp"
#include "slra/solver/hankel_reduction.hpp"

namespace slra {
namespace {

template <class T>
Solution<T> solve_by_kernels(Problem<T>& problem, const Options& options, Monitor& monitor) {
  const HankelReduction<T> reduction(problem, options.max_memory);
  check_size_for_any(problem, options);
  std::vector<NamedKernel<T>> starts;
  if (!options.first_kernel.empty()) {
    starts.push_back({"given", reduction.start(problem, options.first_kernel)});
  }
  Solution<T> solution = solve_in_best_coordinates(problem, starts, options, monitor);
  reduction.expand(solution);
  return solution;
}

}  // namespace

template <class T>
Solution<T> solve(const Specification& specification, const Options& options) {
  Monitor monitor(options);
  Problem<T> problem = specification.build<T>();
  constrain_kernel(problem, options.psi, options.kernel_offset);
  Solution<T> solution = solve_by_factors_or<T>(
      [&](const Options& own) { return solve_by_kernels(problem, own, monitor); }, specification,
      problem, options, monitor);
  // Scaling may have rounded a fixed value that is tiny beside the rest.
  for (Index i = 0; i < problem.parameters() && problem.fixed > 0; ++i) {
    if (problem.weights[i] == kInfinity) solution.approximation[i] = specification.data.at<T>(i);
  }
  return solution;
}

template Solution<double> solve(const Specification&, const Options&);
template Solution<Complex> solve(const Specification&, const Options&);

}  // namespace slra
