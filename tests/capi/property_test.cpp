// Seeded random calls, valid and not. Each must give a result that holds up, or a clear error.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <complex>
#include <cstdlib>
#include <deque>
#include <numeric>

#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

using Complex = std::complex<double>;

Complex entry(const slra_array& array, std::size_t i) {
  return array.is_complex != 0 ? Complex(array.data[2 * i], array.data[2 * i + 1])
                               : Complex(array.data[i]);
}

bool is_known(Complex value) { return !std::isnan(value.real()) && !std::isnan(value.imag()); }

/// SLRA_TRIALS asks for a longer run.
unsigned trials() {
  const char* wanted = std::getenv("SLRA_TRIALS");
  return wanted ? static_cast<unsigned>(std::atoi(wanted)) : 600;
}

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  bool chance(double probability) {
    return std::uniform_real_distribution()(engine_) < probability;
  }
  std::size_t below(std::size_t count) { return engine_() % count; }
  template <class Value>
  Value pick(std::initializer_list<Value> values) {
    return values.begin()[below(values.size())];
  }
  /// Now and then not the size that is right.
  std::size_t spoiled(std::size_t size) {
    return chance(0.98) ? size
                        : pick<std::size_t>({0, size + 1, std::size_t{1} << 31, ~std::size_t{0}});
  }

  slra_array array(std::size_t rows, std::size_t cols, bool is_complex, double scale = 1) {
    const int kind = pick({0, 0, 0, 0, 0, 0, 1, 2, 3});
    std::vector<double>& values =
        arrays_.emplace_back(noise(rows * cols * (is_complex ? 2 : 1), engine_()));
    for (double& value : values) {
      value = scale * (kind == 0   ? value
                       : kind == 1 ? std::round(value)
                       : kind == 2 ? 1
                                   : value * chance(0.1));
    }
    if (!values.empty() && chance(0.03))
      values[below(values.size())] = pick<double>({NAN, INFINITY, -INFINITY});
    return {values.data(), rows, cols, is_complex};
  }

  slra_array data(std::size_t rows, std::size_t cols, bool is_complex) {
    const slra_array result = array(rows, cols, is_complex, pick({1.0, 1.0, 1.0, 1e-120, 1e120}));
    const double gaps = pick({0.0, 0.0, 0.0, 0.05, 0.5});
    for (double& value : arrays_.back()) value = chance(gaps) ? NAN : value;
    return result;
  }

  slra_array weights(std::size_t rows, std::size_t cols = 1) {
    const slra_array result = array(rows, cols, false);
    const double spread = pick({0.0, 1.0, 1.0, 8.0});
    const double special = pick({0.0, 0.0, 0.05, 0.4});
    for (double& value : arrays_.back()) {
      value = chance(special) ? pick<double>({0, INFINITY}) : std::exp(spread * value);
      if (chance(0.001)) value = -1;
    }
    return result;
  }

  void set_options(OptionsHandle& options) {
    options.set("method", pick({"newton", "newton", "newton", "ll", "ls", "ps", "pu", "qb", "q2",
                                "qp", "n", "nr"}));
    options.set("maxiter", pick({0, 3, 30, 30}));
    options.set("starts", pick({1, 2, 12}));
    options.set("history", chance(0.5) ? 1 : 0);
    options.set("covariance", chance(0.5) ? 1 : 0);
    options.set("instruction_set", pick({"auto", "baseline"}));
    if (chance(0.1))
      options.set(pick({"epsabs", "epsrel", "epsgrad", "maxx", "step", "tol"}), pick({1e-3, 1e9}));
  }

 private:
  std::mt19937 engine_;
  std::deque<std::vector<double>> arrays_;
};

/// False for an error, which must be a clear one.
bool succeeded(slra_status status, const slra_error& error) {
  EXPECT_NE(status, SLRA_ERROR_INTERNAL) << error.message;
  EXPECT_NE(status, SLRA_ERROR_OUT_OF_MEMORY);
  EXPECT_EQ(std::string(error.message).size() > 10, status != SLRA_OK) << error.message;
  return status == SLRA_OK;
}

/// Sums the weighted squared errors, and checks fixed values on the way.
struct Distance {
  void add(const slra_array& data, const slra_array& weights, const slra_array& fitted) {
    for (std::size_t i = 0; i < data.rows * data.cols; ++i) {
      const double weight = weights.data ? weights.data[i] : 1;
      ASSERT_TRUE(std::isfinite(std::abs(entry(fitted, i))));
      if (weight == 0 || !is_known(entry(data, i))) continue;
      if (weight == INFINITY) {
        EXPECT_EQ(entry(fitted, i), entry(data, i));
        continue;
      }
      sum += weight * std::norm(entry(data, i) - entry(fitted, i));
      energy += weight * std::norm(entry(data, i));
    }
  }
  void expect_to_be(double reported) const {
    EXPECT_LE(std::abs(reported - sum), 1e-6 * sum + 1e-24 * energy) << reported << " for " << sum;
  }
  double sum = 0;
  double energy = 0;
};

/// |R phi H(ph)| beside |R phi| |H(ph)|, or beside the data where ph is smaller.
double rank_residual(const slra_solution& solution, const slra_array& p, const slra_array& phi,
                     const std::vector<std::size_t>& heights,
                     const std::vector<std::size_t>& widths) {
  const slra_array& kernel = solution.kernel;
  const std::size_t rows = std::accumulate(heights.begin(), heights.end(), std::size_t{0});
  std::vector<Complex> folded(kernel.rows * rows);
  double kernel_size = 0;
  for (std::size_t e = 0; e < folded.size(); ++e) {
    if (!phi.data) folded[e] = entry(kernel, e);
    for (std::size_t j = 0; j < phi.rows; ++j) {
      folded[e] += entry(kernel, e % kernel.rows + j * kernel.rows) *
                   entry(phi, j + e / kernel.rows * phi.rows);
    }
    kernel_size = std::max(kernel_size, std::abs(folded[e]));
  }
  double size = 0;
  for (std::size_t i = 0; i < p.rows; ++i) {
    size = std::max(size, std::abs(entry(solution.approximation, i)));
    if (std::isfinite(std::abs(entry(p, i)))) size = std::max(size, std::abs(entry(p, i)));
  }
  double worst = 0;
  for (std::size_t first = 0; const std::size_t width : widths) {
    for (std::size_t e = 0; e < kernel.rows * width; ++e) {
      Complex sum = 0;
      for (std::size_t c = 0, at = first + e / kernel.rows; const std::size_t height : heights) {
        for (std::size_t a = 0; a < height; ++a) {
          sum +=
              folded[e % kernel.rows + kernel.rows * c++] * entry(solution.approximation, at + a);
        }
        at += height + width - 1;
      }
      worst = std::max(worst, std::abs(sum));
    }
    first += rows + heights.size() * (width - 1);
  }
  return worst == 0 ? 0 : worst / (kernel_size * size);
}

bool try_low_rank_problem(Dice& dice) {
  std::vector<std::size_t> heights(1 + dice.below(3));
  std::vector<std::size_t> widths(1 + dice.below(2));
  for (std::size_t& height : heights) height = 1 + dice.below(4);
  for (std::size_t& width : widths) width = 1 + dice.below(dice.chance(0.9) ? 15 : 150);
  std::size_t rows = std::accumulate(heights.begin(), heights.end(), std::size_t{0});
  const std::size_t count =
      (rows - heights.size()) * widths.size() +
      heights.size() * std::accumulate(widths.begin(), widths.end(), std::size_t{0});
  const bool is_complex = dice.chance(0.3);
  const slra_array p = dice.data(count, 1, is_complex);
  const slra_array weights = dice.chance(0.5) ? dice.weights(count) : slra_empty();
  const slra_array phi =
      dice.chance(0.2) ? dice.array(1 + dice.below(rows), rows, false) : slra_empty();
  if (phi.data) rows = phi.rows;
  const std::size_t d = dice.chance(0.6) ? 1 : 1 + dice.below(rows);
  const int form = dice.pick({0, 0, 0, 1});
  heights[0] = dice.spoiled(heights[0]);
  OptionsHandle options;
  dice.set_options(options);
  if (dice.chance(0.1)) options.set("coordinates", "factors");
  if (dice.chance(0.3)) options.set("Rini", dice.array(d, rows, is_complex));
  if (dice.chance(0.15))
    options.set("psi",
                dice.array(1 + dice.below(rows), rows * dice.pick<std::size_t>({d, 1}), false));
  if (dice.chance(0.1)) options.set("R0", dice.array(d, rows, false));

  ProblemHandle problem;
  SolutionHandle solution;
  slra_error error;
  if (!succeeded(slra_problem_create(p, problem.out(), &error), error) ||
      !succeeded(slra_problem_set_mosaic(problem.get(), heights.data(), heights.size(),
                                         widths.data(), widths.size(), &error),
                 error) ||
      !succeeded(slra_problem_set_weights(problem.get(), weights, &error), error) ||
      !succeeded(slra_problem_set_phi(problem.get(), phi, &error), error) ||
      !succeeded(slra_problem_set_form(problem.get(), form, &error), error) ||
      !succeeded(slra_problem_set_rank(problem.get(), dice.spoiled(rows - d), &error), error) ||
      !succeeded(slra_solve(problem.get(), options.get(), solution.out(), &error), error)) {
    return false;
  }
  Distance distance;
  distance.add(p, weights, solution->approximation);
  distance.expect_to_be(solution->cost);
  if (form == SLRA_KERNEL_FORM && solution->report->outcome != SLRA_INACCURATE) {
    EXPECT_LT(rank_residual(*solution.get(), p, phi, heights, widths), 1e-7);
  }
  return true;
}

/// The largest entry that is left after `rank` steps of elimination with complete pivoting.
double size_beyond_rank(std::vector<Complex> matrix, std::size_t rows, std::size_t rank) {
  const auto largest = [&] {
    return std::max_element(matrix.begin(), matrix.end(),
                            [](Complex a, Complex b) { return std::abs(a) < std::abs(b); });
  };
  for (std::size_t step = 0; step < rank && *largest() != 0.0; ++step) {
    const auto pivot = static_cast<std::size_t>(largest() - matrix.begin());
    const std::vector<Complex> before = matrix;
    for (std::size_t e = 0; e < matrix.size(); ++e) {
      matrix[e] -= before[pivot / rows * rows + e % rows] / before[pivot] *
                   before[e / rows * rows + pivot % rows];
    }
  }
  return std::abs(*largest());
}

bool try_affine_problem(Dice& dice) {
  const std::size_t rows = 1 + dice.below(4);
  const std::size_t cols = 1 + dice.below(6);
  const std::size_t count = 1 + dice.below(rows * cols + 2);
  std::vector<std::size_t> indices(rows * cols);
  for (std::size_t& index : indices) index = dice.below(count + 1);
  indices[0] = dice.spoiled(indices[0]);
  const slra_array p = dice.data(count, 1, dice.chance(0.3));
  const slra_array constant = dice.chance(0.3) ? dice.array(rows, cols, false) : slra_empty();
  const slra_array weights = dice.weights(count);
  const std::size_t rank = dice.chance(0.5) ? rows - 1 : dice.below(rows);
  OptionsHandle options;
  dice.set_options(options);
  options.set("coordinates", dice.pick({"auto", "auto", "kernel", "factors"}));
  ProblemHandle problem;
  SolutionHandle solution;
  slra_error error;
  if (!succeeded(slra_problem_create(p, problem.out(), &error), error) ||
      !succeeded(
          slra_problem_set_affine(problem.get(), indices.data(), rows, cols, constant, &error),
          error) ||
      !succeeded(slra_problem_set_weights(problem.get(), weights, &error), error) ||
      !succeeded(slra_problem_set_rank(problem.get(), rank, &error), error) ||
      !succeeded(slra_solve(problem.get(), options.get(), solution.out(), &error), error)) {
    return false;
  }
  Distance distance;
  distance.add(p, weights, solution->approximation);
  distance.expect_to_be(solution->cost);
  if (solution->report->outcome == SLRA_INACCURATE) return true;
  std::vector<Complex> matrix(indices.size());
  double size = 0;  // Of the terms of S(ph), or of the data where that is larger.
  for (std::size_t e = 0; e < matrix.size(); ++e) {
    const Complex offset = constant.data ? entry(constant, e) : 0;
    const Complex value = indices[e] > 0 ? entry(solution->approximation, indices[e] - 1) : 0;
    matrix[e] = offset + value;
    size = std::max({size, std::abs(offset), std::abs(value)});
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (std::isfinite(std::abs(entry(p, i)))) size = std::max(size, std::abs(entry(p, i)));
  }
  EXPECT_LE(size_beyond_rank(matrix, rows, rank), 1e-7 * size);
  return true;
}

void expect_product(const slra_array& a, const slra_array& b, const slra_array& product) {
  std::vector<Complex> exact(a.rows + b.rows - 1);
  ASSERT_EQ(exact.size(), product.rows);
  double size = 0;
  for (std::size_t e = 0; e < a.rows * b.rows; ++e) {
    const Complex term = entry(a, e % a.rows) * entry(b, e / a.rows);
    exact[e % a.rows + e / a.rows] += term;
    size = std::max(size, std::abs(term));
  }
  for (std::size_t j = 0; j < exact.size(); ++j)
    EXPECT_LE(std::abs(exact[j] - entry(product, j)), 1e-7 * size);
}

bool try_divisor_problem(Dice& dice) {
  std::vector<slra_array> polynomials(2 + dice.below(3));
  std::vector<slra_array> weights(polynomials.size(), slra_empty());
  for (std::size_t k = 0; k < polynomials.size(); ++k) {
    const std::size_t size = dice.chance(0.97) ? 3 + dice.below(6) : dice.below(3);
    polynomials[k] =
        dice.chance(0.2) ? dice.data(size, 1, false) : dice.array(size, 1, dice.chance(0.1));
    if (dice.chance(0.2)) weights[k] = dice.weights(size);
  }
  OptionsHandle options;
  dice.set_options(options);
  const bool is_absolute = dice.chance(0.6);
  options.set("norm", is_absolute ? "absolute" : dice.pick({"relative", "envelope"}));
  options.set("form", dice.pick({"auto", "auto", "divisor", "quotients", "sylvester"}));
  options.set("start",
              dice.pick({"auto", "auto", "subresultant", "full-subresultant", "pencil", "roots"}));
  options.set("pencil_extra", dice.pick({-3, 0, 2}));
  const std::size_t degree = dice.below(4);
  if (dice.chance(0.1)) options.set("hini", dice.array(degree + 1, 1, false));
  DivisorHandle found;
  slra_error error;
  if (dice.chance(0.1)) {
    return succeeded(dice.chance(0.5)
                         ? slra_agcd_profile(polynomials.data(), weights.data(), polynomials.size(),
                                             options.get(), ProfileHandle().out(), &error)
                         : slra_agcd_start(polynomials.data(), weights.data(), polynomials.size(),
                                           degree, options.get(), found.out(), &error),
                     error);
  }
  const slra_status status =
      dice.chance(0.7) ? slra_agcd(polynomials.data(), weights.data(), polynomials.size(),
                                   dice.spoiled(degree), options.get(), found.out(), &error)
                       : slra_agcd_within(polynomials.data(), weights.data(), polynomials.size(),
                                          dice.pick<double>({-1, 0, 0.1, 0.5, INFINITY, NAN}),
                                          options.get(), found.out(), &error);
  if (!succeeded(status, error)) return false;
  Distance distance;
  for (std::size_t k = 0; k < polynomials.size(); ++k) {
    distance.add(polynomials[k], weights[k], found->products[k]);
    expect_product(found->quotients[k], found->divisor, found->products[k]);
  }
  if (is_absolute) distance.expect_to_be(found->distance * found->distance);
  return true;
}

bool try_identification(Dice& dice) {
  const std::size_t q = 1 + dice.below(3);
  const std::size_t inputs = dice.below(q);
  const std::size_t lag = dice.below(3);
  const std::size_t order = dice.below(4);
  std::vector<slra_experiment> experiments(1 + dice.below(2));
  for (slra_experiment& experiment : experiments) {
    const std::size_t samples = 1 + dice.below(30);
    experiment = {dice.data(samples, q, dice.chance(0.1)),
                  dice.chance(0.3) ? dice.weights(samples, q) : slra_empty(),
                  dice.chance(0.2) ? dice.array(lag, q, false) : slra_empty()};
  }
  const slra_state_space model{
      dice.array(order, order, false, 0.4), dice.array(order, inputs, false),
      dice.array(q - inputs, order, false), dice.array(q - inputs, inputs, false)};
  OptionsHandle options;
  dice.set_options(options);
  if (dice.chance(0.2)) options.set("n", static_cast<double>(dice.below(3)));
  IdentificationHandle found;
  slra_error error;
  const slra_status status =
      dice.chance(0.3) ? slra_misfit(experiments.data(), experiments.size(), &model, options.get(),
                                     found.out(), &error)
                       : slra_ident(experiments.data(), experiments.size(), dice.spoiled(inputs),
                                    dice.spoiled(lag), dice.chance(0.2) ? &model : nullptr,
                                    options.get(), found.out(), &error);
  if (!succeeded(status, error)) return false;
  Distance distance;
  for (std::size_t k = 0; k < experiments.size(); ++k) {
    distance.add(experiments[k].samples, experiments[k].weights, found->trajectories[k]);
  }
  distance.expect_to_be(found->misfit);
  return true;
}

void run_trials(bool (*attempt)(Dice&)) {
  unsigned solved = 0;
  for (unsigned seed = 0; seed < trials(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    solved += attempt(dice);
  }
  EXPECT_GT(solved, trials() / 3);
  EXPECT_LT(solved, trials());
}

TEST(Properties, OfMosaicProblems) { run_trials(try_low_rank_problem); }
TEST(Properties, OfAffineProblems) { run_trials(try_affine_problem); }
TEST(Properties, OfDivisorProblems) { run_trials(try_divisor_problem); }
TEST(Properties, OfIdentification) { run_trials(try_identification); }

}  // namespace
}  // namespace slra::test
