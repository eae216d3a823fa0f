#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <fstream>
#include <sstream>
#include <thread>

#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

TEST(Interface, FitsAHankelMatrixAndFillsAGap) {
  const std::vector<double> p{1, 2, 4, NAN, 16, 32};
  SolutionHandle solution;
  ASSERT_EQ(slra_fit_hankel(column(p), 1, nullptr, solution.out(), nullptr), SLRA_OK);
  EXPECT_EQ(solution->report->outcome, SLRA_CONVERGED);
  EXPECT_THAT(values_of(solution->kernel), ElementsAre(DoubleNear(2, 1e-14), -1));
  EXPECT_NEAR(solution->approximation.data[3], 8, 1e-13);
}

TEST(Interface, AComplexArrayMakesTheProblemComplex) {
  const std::vector<double> p{1, 0, -1, 0, 1, 0};
  const std::vector<double> start{0, 1, -1, 0};
  OptionsHandle options;
  options.set("Rini", slra_complex_matrix(start.data(), 1, 2));
  SolutionHandle solution;
  ASSERT_EQ(slra_fit_hankel(column(p), 1, options.get(), solution.out(), nullptr), SLRA_OK);
  EXPECT_TRUE(solution->approximation.is_complex);
  EXPECT_LE(solution->cost, 1.5 + 1e-12);  // That of the start, one of two equal exponentials.
}

TEST(Interface, FindsDivisorsByDegreeAndByTolerance) {
  const std::vector<double> a{-6, 11, -6, 1};
  const std::vector<double> b{-8, 14, -7, 1};
  const std::array polynomials{column(a), column(b)};
  DivisorHandle found;
  ASSERT_EQ(slra_agcd_within(polynomials.data(), nullptr, 2, SLRA_ROUNDING_TOLERANCE, nullptr,
                             found.out(), nullptr),
            SLRA_OK);
  EXPECT_THAT(values_of(found->divisor), Pointwise(DoubleNear(1e-12), {2.0, -3.0, 1.0}));
  EXPECT_THAT(values_of(found->quotients[1]), Pointwise(DoubleNear(1e-12), {-4.0, 1.0}));
  ASSERT_EQ(slra_agcd(polynomials.data(), nullptr, 2, 3, nullptr, found.out(), nullptr), SLRA_OK);
  ProfileHandle profile;
  ASSERT_EQ(slra_agcd_profile(polynomials.data(), nullptr, 2, nullptr, profile.out(), nullptr),
            SLRA_OK);
  EXPECT_THAT(values_of(profile->distances),
              Pointwise(DoubleNear(1e-13), {0.0, 0.0, 0.0, found->distance}));
  EXPECT_GT(found->distance, 0.1);
}

TEST(Interface, TheExactHessianProductIsTheSlopeOfTheGradient) {
  const std::vector<double> p = noisy_oscillation(50);
  const std::size_t height = 3;
  ProblemHandle problem;
  EvaluatorHandle evaluator;
  slra_problem_create(column(p), problem.out(), nullptr);
  slra_problem_set_mosaic(problem.get(), &height, 1, nullptr, 0, nullptr);
  ASSERT_EQ(slra_evaluator_create(problem.get(), nullptr, evaluator.out(), nullptr), SLRA_OK);
  const auto gradient_at = [&](double middle) {
    const std::array<double, 3> kernel{0.5, middle, 1};
    slra_array gradient = slra_empty();
    slra_evaluator_set_kernel(evaluator.get(), slra_matrix(kernel.data(), 1, 3), nullptr);
    EXPECT_EQ(slra_evaluator_gradient(evaluator.get(), &gradient, nullptr), SLRA_OK);
    return values_of(gradient);
  };
  std::vector<double> slope = gradient_at(-1 + 1e-6);
  const std::vector<double> behind = gradient_at(-1 - 1e-6);
  for (int i = 0; i < 3; ++i) slope[i] = (slope[i] - behind[i]) / 2e-6;
  gradient_at(-1);
  const std::array<double, 3> direction{0, 1, 0};
  slra_array product = slra_empty();
  slra_evaluator_hessian_product(evaluator.get(), slra_matrix(direction.data(), 1, 3), 1, &product,
                                 nullptr);
  EXPECT_THAT(values_of(product), Pointwise(DoubleNear(1e-6), slope));
}

TEST(Interface, ErrorsNameTheArgumentAndLeaveNoResult) {
  const std::vector<double> p{1, 2, INFINITY, 4};
  slra_error error;
  slra_solution unused{};
  slra_solution* solution = &unused;
  EXPECT_EQ(slra_fit_hankel(column(p), 1, nullptr, &solution, &error), SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("p must be finite"));
  EXPECT_EQ(solution, nullptr);
  EXPECT_EQ(slra_fit_hankel(slra_vector(nullptr, 4), 1, nullptr, &solution, &error),
            SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("data are NULL"));
  EXPECT_EQ(
      slra_fit_hankel(slra_matrix(p.data(), 1ULL << 32, 1ULL << 32), 1, nullptr, &solution, &error),
      SLRA_ERROR_TOO_LARGE);
  EXPECT_EQ(slra_fit_hankel(column(p), -1, nullptr, &solution, &error), SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("rank"));
  OptionsHandle options;
  EXPECT_EQ(slra_options_set_number(options.get(), "maxitr", 1, &error), SLRA_ERROR_UNKNOWN_OPTION);
  EXPECT_THAT(error.message, HasSubstr("'maxiter'"));
  EXPECT_EQ(options.set("method", 1), SLRA_ERROR_ARGUMENT);
  EXPECT_EQ(options.set("exct", 1), SLRA_ERROR_ARGUMENT);
  EXPECT_STREQ(slra_status_name(99), "unknown");
}

TEST(Interface, EveryNullPointerIsAnError) {
  const std::vector<double> p{1, 2, 3};
  const std::size_t size = 2;
  slra_array array = column(p);
  ProblemHandle problem;
  OptionsHandle options;
  slra_problem_create(array, problem.out(), nullptr);
  double number = 0;
  std::size_t count = 0;
  for (const slra_status status :
       {slra_options_create(nullptr, nullptr),
        slra_options_set_number(nullptr, "tol", 1, nullptr),
        options.set(nullptr, 1),
        options.set("method", static_cast<const char*>(nullptr)),
        options.set(nullptr, array),
        slra_options_set_progress(nullptr, nullptr, nullptr, nullptr),
        slra_fit_hankel(array, 1, nullptr, nullptr, nullptr),
        slra_problem_create(array, nullptr, nullptr),
        slra_problem_set_mosaic(nullptr, &size, 1, nullptr, 0, nullptr),
        slra_problem_set_mosaic(problem.get(), nullptr, 1, nullptr, 0, nullptr),
        slra_problem_set_mosaic(problem.get(), &size, 1, nullptr, 1, nullptr),
        slra_problem_set_affine(problem.get(), nullptr, 1, 1, slra_empty(), nullptr),
        slra_problem_set_phi(nullptr, array, nullptr),
        slra_problem_set_weights(nullptr, array, nullptr),
        slra_problem_set_rank(nullptr, 1, nullptr),
        slra_problem_set_form(nullptr, 0, nullptr),
        slra_problem_rows(nullptr, &count, nullptr),
        slra_solve(nullptr, nullptr, SolutionHandle().out(), nullptr),
        slra_evaluator_create(nullptr, nullptr, EvaluatorHandle().out(), nullptr),
        slra_evaluator_set_kernel(nullptr, array, nullptr),
        slra_evaluator_cost(nullptr, &number, nullptr),
        slra_evaluator_gradient(nullptr, &array, nullptr),
        slra_evaluator_svd_start(nullptr, nullptr, nullptr),
        slra_agcd(nullptr, nullptr, 2, 1, nullptr, DivisorHandle().out(), nullptr),
        slra_agcd_profile(nullptr, nullptr, 2, nullptr, ProfileHandle().out(), nullptr),
        slra_ident(nullptr, 1, 0, 1, nullptr, nullptr, IdentificationHandle().out(), nullptr),
        slra_misfit(nullptr, 0, nullptr, nullptr, IdentificationHandle().out(), nullptr)}) {
    EXPECT_EQ(status, SLRA_ERROR_ARGUMENT) << "call " << count;
    ++count;
  }
}

TEST(Interface, CancellingReturnsTheBestPointSoFarAndCallsBackOnTheCallersThread) {
  struct Watch {
    std::thread::id caller = std::this_thread::get_id();
    double least = INFINITY;
  } watch;
  const auto on_progress = [](const slra_progress* progress, void* context) {
    Watch& own = *static_cast<Watch*>(context);
    EXPECT_EQ(std::this_thread::get_id(), own.caller);
    own.least = progress->cost;
    return static_cast<int>(progress->iterations > 200);
  };
  const std::vector<double> p = noise(3000, 1);
  OptionsHandle options;
  options.set("starts", 1e6);
  options.set("threads", 3);
  slra_options_set_progress(options.get(), on_progress, &watch, nullptr);
  SolutionHandle solution;
  ASSERT_EQ(slra_fit_hankel(column(p), 6, options.get(), solution.out(), nullptr), SLRA_OK);
  EXPECT_EQ(solution->report->outcome, SLRA_CANCELLED);
  EXPECT_LE(solution->cost, watch.least * (1 + 1e-5));
}

TEST(Threads, SolvesSideBySideGiveTheResultOfOneThread) {
  const std::vector<double> p = noise(1500, 2);
  const auto solve = [&](double threads, const char* method) {
    OptionsHandle options;
    options.set("starts", 30);
    options.set("threads", threads);
    options.set("method", method);
    SolutionHandle solution;
    EXPECT_EQ(slra_fit_hankel(column(p), 4, options.get(), solution.out(), nullptr), SLRA_OK);
    return values_of(solution->approximation);
  };
  for (const char* method : {"newton", "ll"}) {
    const std::vector<double> expected = solve(1, method);
    std::vector<std::thread> callers;
    for (const double threads : {2, 3, 4}) {
      callers.emplace_back([&, threads] { EXPECT_EQ(solve(threads, method), expected); });
    }
    for (std::thread& caller : callers) caller.join();
  }
}

TEST(Manual, ListsEveryOptionAsTheLibraryDescribesIt) {
  std::stringstream page;
  page << std::ifstream(SLRA_SOURCE_DIR "/docs/options.md").rdbuf();
  std::size_t count = 0;
  while (const slra_option_info* option = slra_option_at(count++)) {
    std::stringstream row;
    row << "| `" << option->name << "` | " << option->choices;
    if (option->kind == SLRA_OPTION_NUMBER) row << option->default_number;
    row << " | " << option->help << " |";
    EXPECT_NE(page.str().find(row.str()), std::string::npos) << row.str();
  }
  EXPECT_GT(count, 30);
}

}  // namespace
}  // namespace slra::test
