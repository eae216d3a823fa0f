#include "slra/solver/multipliers.hpp"

namespace slra {
namespace {

/// The weight of a fixed value in each round, beside the largest other. It rises gently at first,
/// since a stiff valley is slow to travel.
constexpr std::array kStiffness{1e2, 1e4, 1e6, 1e8, 1e8, 1e10, 1e10, 1e12, 1e12, 1e14};
constexpr double kMet = 1e-14;
constexpr double kNearlyMet = 1e-10;

}  // namespace

template <class T>
Solution<T> solve_with_multipliers(const Problem<T>& problem, std::vector<NamedKernel<T>> starts,
                                   const Options& options, Monitor& monitor) {
  std::vector<Index> fixed;
  double heaviest = 0;
  for (Index i = 0; i < problem.parameters(); ++i) {
    if (problem.weights[i] == kInfinity) {
      fixed.push_back(i);
    } else {
      heaviest = std::max(heaviest, problem.weights[i]);
    }
  }
  if (heaviest == 0) heaviest = 1;
  Problem<T> relaxed = problem;
  relaxed.data_exponent = relaxed.weight_exponent = 0;
  std::vector<T> forces(fixed.size());  // The multipliers: weight times shift.
  Solution<T> solution;
  const char* first_start = nullptr;
  double missed = kInfinity;
  for (const double stiffness : kStiffness) {
    const double weight = stiffness * heaviest;
    for (Index f = 0; const Index i : fixed) {
      relaxed.weights[i] = weight;
      if (!relaxed.weight_matrix.empty()) relaxed.weight_matrix(i, i) = weight;
      relaxed.data[i] = problem.data[i] + forces[f++] / weight;
    }
    relaxed.summarize();
    solution = solve(relaxed, starts, options, monitor);
    if (problem.form == Form::kImage) conjugate_all(solution.approximation);
    starts = {{"given", solution.kernel}};
    if (!first_start) first_start = solution.report.start;
    missed = 0;
    for (Index f = 0; const Index i : fixed) {
      forces[f++] = weight * (relaxed.data[i] - solution.approximation[i]);
      missed += abs2(problem.data[i] - solution.approximation[i]);
    }
    missed = missed == 0 ? 0 : std::sqrt(missed / squared_norm(problem.data));
    if (missed <= kMet || monitor.cancelled()) break;
  }
  if (missed > kNearlyMet && !monitor.cancelled()) {
    throw Error(Fault::kInfeasible,
                text("the fixed values (weight Inf) admit no solution of this rank: the nearest "
                     "that was found misses them by a share of ",
                     missed));
  }

  Matrix<T> error(problem.parameters(), 1, solution.approximation.data());
  error.add({problem.parameters(), 1, problem.data.data()}, -1);
  for (const Index i : fixed) {
    solution.approximation[i] = problem.data[i];
    error[i] = 0;
  }
  solution.cost = problem.weighted_energy(error.data());
  solution.report.start = first_start;
  solution.report.accuracy = std::max(solution.report.accuracy, missed);
  if (solution.report.outcome == Outcome::kConverged) {
    solution.report.message =
        "Converged to a local minimum, with the kernel held to the fixed values.";
  }
  for (Index j = 0; j < solution.trace.iterations.cols(); ++j) {
    solution.trace.iterations(1, j) = problem.caller_cost(solution.trace.iterations(1, j));
    solution.trace.iterations(2, j) = problem.caller_cost(solution.trace.iterations(2, j));
  }
  scale_by_power_of_two(solution.trace.covariance, -problem.cost_exponent());
  return solution;
}

template Solution<double> solve_with_multipliers(const Problem<double>&,
                                                 std::vector<NamedKernel<double>>, const Options&,
                                                 Monitor&);
template Solution<Complex> solve_with_multipliers(const Problem<Complex>&,
                                                  std::vector<NamedKernel<Complex>>, const Options&,
                                                  Monitor&);

}  // namespace slra
