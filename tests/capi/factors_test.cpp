// General structures from C: the factor method, linear equations, and the evaluator's kernel.
#include <gtest/gtest.h>

#include <array>

#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

/// Two signals with common poles, in one matrix of 8 x 9: 54 equations on 24 parameters.
void make_tall_problem(ProblemHandle& problem) {
  std::vector<double> y(24);
  for (std::size_t i = 0; i < 12; ++i) {
    const auto t = static_cast<double>(i + 1);
    y[i] = std::cos(0.5 * t) + 0.05 * std::cos(t * t);
    y[i + 12] = std::sin(0.5 * t) + 0.05 * std::sin(t * t);
  }
  const std::array<std::size_t, 2> heights{4, 4};
  slra_problem_create(column(y), problem.out(), nullptr);
  slra_problem_set_mosaic(problem.get(), heights.data(), 2, nullptr, 0, nullptr);
  slra_problem_set_rank(problem.get(), 2, nullptr);
}

TEST(Factors, AreTakenForMoreEquationsThanParameters) {
  ProblemHandle problem;
  make_tall_problem(problem);
  SolutionHandle solution;
  ASSERT_EQ(slra_solve(problem.get(), nullptr, solution.out(), nullptr), SLRA_OK);
  EXPECT_STREQ(solution->report->coordinates, "factors");
  EXPECT_EQ(solution->report->outcome, SLRA_CONVERGED);
  EXPECT_NEAR(solution->cost, 0.0224665, 1e-7);
  const slra_array& left = solution->left_factor;
  const slra_array& right = solution->right_factor;
  ASSERT_EQ(left.rows * left.cols, 8U * 2);
  ASSERT_EQ(right.rows * right.cols, 2U * 9);
  for (std::size_t e = 0; e < 72; ++e) {
    const std::size_t i = e % 8;
    const std::size_t j = e / 8;
    EXPECT_NEAR(left.data[i] * right.data[2 * j] + left.data[i + 8] * right.data[2 * j + 1],
                solution->approximation.data[i / 4 * 12 + i % 4 + j], 1e-12);
  }
}

TEST(Factors, CanBeCancelled) {
  ProblemHandle problem;
  make_tall_problem(problem);
  OptionsHandle options;
  const slra_progress_callback after_three = [](const slra_progress* progress, void* /*context*/) {
    return static_cast<int>(progress->iterations >= 3);
  };
  slra_options_set_progress(options.get(), after_three, nullptr, nullptr);
  SolutionHandle solution;
  ASSERT_EQ(slra_solve(problem.get(), options.get(), solution.out(), nullptr), SLRA_OK);
  EXPECT_EQ(solution->report->outcome, SLRA_CANCELLED);
  EXPECT_EQ(solution->report->iterations, 3U);
}

TEST(Equations, WithNoSolutionAreMetInTheLeastSquaresSense) {
  // x1 + x2 = 1 and x1 + x2 = 3 give x1 + x2 = 2, and x3 is open.
  const std::vector<double> p{0, 0, NAN};
  const std::vector<double> weights{1, 3, 1};
  const std::vector<double> a{1, 1, 1, 1, 0, 0};
  const std::vector<double> b{1, 3};
  SolutionHandle solution;
  ASSERT_EQ(slra_fit_equations(column(p), column(weights), slra_matrix(a.data(), 2, 3), column(b),
                               solution.out(), nullptr),
            SLRA_OK);
  EXPECT_NEAR(solution->approximation.data[0], 1.5, 1e-14);
  EXPECT_NEAR(solution->approximation.data[1], 0.5, 1e-14);
  EXPECT_NEAR(solution->approximation.data[2], 0, 1e-14);
  EXPECT_NEAR(solution->cost, 3, 1e-14);
  EXPECT_EQ(solution->undetermined_count, 1U);
  EXPECT_EQ(slra_fit_equations(column(p), slra_empty(), slra_matrix(a.data(), 3, 2), column(b),
                               solution.out(), nullptr),
            SLRA_ERROR_ARGUMENT);
}

TEST(Evaluator, KeepsItsKernelWhenAnotherIsRefused) {
  std::vector<double> y = noisy_oscillation(20);
  std::vector<double> weights(20, 1);
  for (std::size_t t = 0; t < 3; ++t) {
    y[t] = static_cast<double>(t);
    weights[t] = INFINITY;
  }
  const std::size_t height = 3;
  ProblemHandle problem;
  slra_problem_create(column(y), problem.out(), nullptr);
  slra_problem_set_mosaic(problem.get(), &height, 1, nullptr, 0, nullptr);
  slra_problem_set_weights(problem.get(), column(weights), nullptr);
  EvaluatorHandle evaluator;
  ASSERT_EQ(slra_evaluator_create(problem.get(), nullptr, evaluator.out(), nullptr), SLRA_OK);
  const auto set_kernel = [&](std::array<double, 3> kernel) {
    return slra_evaluator_set_kernel(evaluator.get(), slra_matrix(kernel.data(), 1, 3), nullptr);
  };
  ASSERT_EQ(set_kernel({1, -2, 1}), SLRA_OK);
  slra_array answer;
  slra_evaluator_gradient(evaluator.get(), &answer, nullptr);
  const std::vector<double> gradient = values_of(answer);

  EXPECT_EQ(set_kernel({8, 16, 24}), SLRA_ERROR_INFEASIBLE);
  EXPECT_EQ(set_kernel({0, 0, 0}), SLRA_ERROR_ARGUMENT);
  ASSERT_EQ(slra_evaluator_gradient(evaluator.get(), &answer, nullptr), SLRA_OK);
  EXPECT_EQ(values_of(answer), gradient);
  ASSERT_EQ(slra_evaluator_approximation(evaluator.get(), &answer, nullptr), SLRA_OK);
  EXPECT_NEAR(answer.data[19], 19, 1e-9);
}

}  // namespace
}  // namespace slra::test
