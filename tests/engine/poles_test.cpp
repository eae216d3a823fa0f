#include <gtest/gtest.h>

#include "slra/linalg/polynomial.hpp"
#include "slra/linalg/random.hpp"
#include "slra/poles/fit.hpp"
#include "slra/poles/small_roots.hpp"
#include "tests/support/reference.hpp"
#include "tests/support/solved.hpp"

namespace slra::test {
namespace {

using namespace poles;

template <class T>
class PolesTest : public testing::Test {};

using Scalars = testing::Types<double, Complex>;
TYPED_TEST_SUITE(PolesTest, Scalars);

enum class Weighting { kConstant, kByChannel, kFewGaps, kGapsAtEnds, kBySample };
constexpr int kWeightings = 5;

/// Noise in three channels, two of them of one length.
template <class T>
Specification noise_in_channels(Random& random, Index order, Weighting weighting) {
  const std::array<Index, 3> lengths{70, 45, 70};
  Specification given;
  given.mosaic.heights = {order + 1};
  std::vector<T> data;
  std::vector<double> weights;
  for (const Index length : lengths) {
    given.mosaic.widths.push_back(length - order);
    const double own = weighting == Weighting::kByChannel ? random.log_uniform(0.1, 10) : 1;
    for (Index t = 0; t < length; ++t) {
      const bool is_gap = (weighting == Weighting::kFewGaps && t == 4) ||
                          (weighting == Weighting::kGapsAtEnds && (t < 2 || t >= length - 3));
      data.push_back(random.normal<T>());
      weights.push_back(weighting == Weighting::kBySample ? random.log_uniform(0.1, 10)
                        : is_gap                          ? 0
                                                          : own);
    }
  }
  given.data = Array(data);
  given.weights = Array(weights);
  return given;
}

/// Lone poles, growing ones, clusters off and on the axis, undamped ones, and poles near zero and
/// infinity.
template <class T>
std::vector<Poles> kinds_of_poles() {
  const auto real = [](double rate, double angle) { return Pole{{rate, angle}, !kIsComplex<T>}; };
  return {{{{-0.02, 0.7}}, {{0.004, 2.0}}, real(-0.1, 0)},
          {{{0.09, 1.1}}, {{-0.3, 2.4}}, real(0.2, kPi)},
          {{{-0.01, 1.0}}, {{-0.005, 1.025}}, {{0.2, 2.2}}, {{0.23, 2.26}}},
          {real(-0.2, 0), real(-0.27, 0), {{-0.01, kPi - 0.015}}},
          {{{0, 0.015}}, {{0, 1.0}}, {{0, 1.03}}},
          {real(-2, 0), real(-2.5, kPi), {{2.2, 1.0}}}};
}

template <class T>
struct Bench {
  Bench(const Specification& given, Region region = {})
      : problem(given.build<T>()),
        signal(problem),

        task{signal,  given.mosaic.heights[0] - 1, {},      region, kPi,
             options, instruction_set(),           monitor, 0},
        objective(task) {}

  Options options;
  Problem<T> problem;
  Signal signal;
  Monitor monitor;
  Task task;
  poles::Objective objective;
};

TYPED_TEST(PolesTest, BothBasesGiveTheProjectionOfTheKernel) {
  using T = TypeParam;
  Random random(1);
  for (const Poles& poles : kinds_of_poles<T>()) {
    for (int weighting = 0; weighting < kWeightings; ++weighting) {
      SCOPED_TRACE(weighting);
      const Specification given = noise_in_channels<T>(random, slots_of(poles) / kParts<T>,
                                                       static_cast<Weighting>(weighting));
      const Reference<T> expected = reference_projection(given, kernel_of<T>(poles));
      Bench<T> bench(given);
      for (const Care care : {Care::kNever, Care::kAlways}) {
        EXPECT_NEAR(bench.problem.caller_cost(bench.objective.begin(poles, care)), expected.cost,
                    1e-9 * expected.cost);
        EXPECT_EQ(bench.objective.is_careful(), care == Care::kAlways);
      }
      bench.options.maxiter = 0;
      RoundingEffect effect;
      const auto found = poles::solve(bench.problem, poles, bench.options, bench.monitor, effect);
      EXPECT_LT(relative_error(found.approximation, expected.approximation), 1e-8);
    }
  }
}

/// Along random directions, by central differences of the cost.
void expect_model_matches_differences(poles::Objective& objective, Random& random) {
  const double cost = objective.cost();
  ASSERT_NE(objective.model(), nullptr);
  const BoundedModel model = *objective.model();
  for (int trial = 0; trial < 4; ++trial) {
    constexpr double kStep = 1e-4;
    Matrix<double> x = random.normal_matrix<double>(model.gradient.rows(), 1);
    for (Index i = 0; i < x.size(); ++i) x[i] *= model.lower[i] < model.upper[i] ? kStep : 0;
    const double ahead = objective.evaluate(x.data());
    const double behind = objective.evaluate((Matrix<double>(x) *= -1).data());
    const double length = std::sqrt(squared_norm(x));
    EXPECT_NEAR((ahead - behind) / 2, (x.adjoint() * model.gradient)[0],
                1e-4 * length * std::sqrt(squared_norm(model.gradient)));
    EXPECT_NEAR(ahead + behind - 2 * cost, (x.adjoint() * model.hessian * x)[0],
                1e-3 * square(length) * largest_magnitude(model.hessian));
  }
}

TYPED_TEST(PolesTest, DerivativesMatchFiniteDifferencesInEveryBasisAndChart) {
  using T = TypeParam;
  Random random(2);
  for (Poles poles : kinds_of_poles<T>()) {
    for (int weighting = 0; weighting < kWeightings; ++weighting) {
      poles[0].is_fixed = weighting % 2 == 1;  // Its cluster then moves by poles.
      Bench<T> bench(noise_in_channels<T>(random, slots_of(poles) / kParts<T>,
                                          static_cast<Weighting>(weighting)));
      Matrix<double> gauss_newton;
      for (const Care care : {Care::kNever, Care::kAlways}) {
        SCOPED_TRACE(text(poles[0].exponent.real(), " ", weighting, " ", static_cast<int>(care)));
        bench.objective.begin(poles, care);
        expect_model_matches_differences(bench.objective, random);
        bench.objective.begin(poles, care);
        const Matrix<double>& own = bench.objective.model()->gauss_newton;
        if (care == Care::kAlways) EXPECT_LT(relative_error(own, gauss_newton), 1e-5);
        gauss_newton = own;
      }
    }
  }
}

/// Coloured noise that is ten times as large in its first half.
template <class T>
Specification coloured_in_halves(Random& random, Weighting weighting) {
  constexpr Index kLength = 400;
  Specification given;
  given.mosaic = {{2}, {kLength - 1}};
  std::vector<T> data{0};
  std::vector<double> weights{1};
  for (Index t = 1; t < kLength; ++t) {
    data.push_back(narrow_to<T>({0.8, 0.3}) * data.back() +
                   random.normal<T>() * (t < kLength / 2 ? 1 : 0.1));
    weights.push_back(weighting == Weighting::kBySample                ? random.log_uniform(0.5, 2)
                      : weighting == Weighting::kFewGaps && t % 37 < 2 ? 0
                                                                       : 1);
  }
  given.data = Array(data);
  given.weights = Array(weights);
  return given;
}

/// The careful basis whitens its columns row by row, and the quick one never forms them.
TYPED_TEST(PolesTest, BothBasesAgreeUnderAModelOfTheNoise) {
  using T = TypeParam;
  Random random(4);
  for (const Weighting weighting :
       {Weighting::kConstant, Weighting::kFewGaps, Weighting::kBySample}) {
    Bench<T> bench(coloured_in_halves<T>(random, weighting));
    const Group& group = bench.signal.groups()[0];
    Planes values = group.channels[0].values;
    const NoiseModel::Series series{bench.signal.sampling_of(group), group.parts_of(values)};
    const NoiseModel noise(std::span(&series, 1), 0);
    ASSERT_TRUE(noise.is_coloured() && noise.has_envelope());
    const Signal whitened = bench.signal.whitened(noise);
    Task task = bench.task.on(whitened);
    task.order = 30;  // So that the careful basis is not the cheaper.
    poles::Objective objective(task);
    for (const Poles& poles : kinds_of_poles<T>()) {
      const double careful = objective.begin(poles, Care::kAlways);
      expect_model_matches_differences(objective, random);
      EXPECT_NEAR(objective.begin(poles, Care::kNever), careful, 1e-8 * careful);
      expect_model_matches_differences(objective, random);
    }
  }
}

TYPED_TEST(PolesTest, AResponseHasTheCostOfItsPartialFractionsAndDerivatives) {
  using T = TypeParam;
  constexpr Index kPoints = 90;
  Random random(5);
  std::vector<double> frequencies;
  Spectral spectral{{}, {2 * kPoints, 1}};
  for (Index k = 0; k < kPoints; ++k) {
    frequencies.insert(frequencies.end(), 2 / kParts<T>, 0.03 * as_double(k));
    spectral.background[2 * k] = 1;
  }
  spectral.frequencies = frequencies;
  Specification given;
  given.mosaic = {{2}, {2 * kPoints / kParts<T> - 1}};
  given.data = Array(random.normal_matrix<T>(2 * kPoints / kParts<T>, 1));
  Bench<T> bench(given);
  const Signal signal(bench.problem, spectral);
  const Task task = bench.task.on(signal);
  poles::Objective objective(task);
  const Poles poles{
      {{-0.1, 0.7}}, {{-0.11, 0.72}}, {{0.05, 2}}, {-0.5, !kIsComplex<T>}, {-0.6, !kIsComplex<T>}};

  Matrix<double> basis(2 * kPoints, slots_of(poles) + 1);
  basis.set_block(0, slots_of(poles), spectral.background);
  for (Index k = 0; k < kPoints; ++k) {
    for (Index j = 0; const Pole& pole : poles) {
      const Complex s(0, 0.03 * as_double(k));
      for (Index part = 0; part < pole.slots(); ++part, ++j) {
        const Complex residue = part == 0 ? Complex(1) : Complex(0, 1);
        const Complex value =
            residue / (s - pole.exponent) +
            (kIsComplex<T> ? 0 : std::conj(residue) / (s - std::conj(pole.exponent)));
        basis(2 * k, j) = value.real();
        basis(2 * k + 1, j) = value.imag();
      }
    }
  }
  Matrix<double> residual(2 * kPoints, 1, given.data.parts().data());
  const double expected =
      squared_norm(residual.add(basis * Svd<double>(basis).solve(residual), -1));
  EXPECT_NEAR(bench.problem.caller_cost(objective.begin(poles, Care::kAsNeeded)), expected,
              1e-10 * expected);
  expect_model_matches_differences(objective, random);
}

TYPED_TEST(PolesTest, RepeatedPolesHaveACostAndDerivatives) {
  using T = TypeParam;
  Random random(3);
  const Pole real{{-0.01, 0}, !kIsComplex<T>};
  const Pole zero = Pole::at(0, !kIsComplex<T>);
  const Poles poles{real, real, real, {{-0.02, 1}}, {{-0.02, 1}}, zero, zero};
  const Specification given =
      noise_in_channels<T>(random, slots_of(poles) / kParts<T>, Weighting::kFewGaps);
  Bench<T> bench(given);
  const double expected = reference_projection(given, kernel_of<T>(poles)).cost;
  EXPECT_NEAR(bench.problem.caller_cost(bench.objective.begin(poles, Care::kAsNeeded)), expected,
              1e-8 * expected);
  bench.objective.begin(poles, Care::kAlways);
  expect_model_matches_differences(bench.objective, random);
}

TYPED_TEST(PolesTest, BothCoordinatesReportTheSameMinimum) {
  using T = TypeParam;
  Random random(4);
  for (int weighting = 0; weighting < kWeightings; ++weighting) {
    const Poles poles = kinds_of_poles<T>()[0];
    Specification given = noise_in_channels<T>(random, slots_of(poles) / kParts<T>,
                                               static_cast<Weighting>(weighting));
    Matrix<T> data = given.data.matrix<T>();
    const Reference<T> clean = reference_projection(given, kernel_of<T>(poles));
    for (Index i = 0; i < data.size(); ++i) data[i] = 0.02 * data[i] + clean.approximation[i];
    given.data = Array(data);
    Options options;
    options.covariance = options.history = 1;
    options.first_kernel = Array(kernel_of<T>(poles));
    options.set("coordinates", std::string_view("kernel"));
    const Solution<T> expected = solved<T>(given, options);
    options.set("coordinates", std::string_view("modal"));
    const Solution<T> found = solved<T>(given, options);
    EXPECT_EQ(found.report.coordinates, CoordinateSet::kPoles);
    EXPECT_TRUE(found.report.has_converged());
    EXPECT_FALSE(found.report.kernel_is_rounded);
    EXPECT_NEAR(found.cost, expected.cost, 1e-10 * expected.cost);
    EXPECT_LT(relative_error(found.kernel, expected.kernel), 1e-8);
    EXPECT_LT(relative_error(found.poles, expected.poles), 1e-8);
    EXPECT_LT(relative_error(found.trace.covariance, expected.trace.covariance), 1e-6);
    const double slope = expected.trace.iterations(2, 0);
    EXPECT_NEAR(found.trace.iterations(2, 0), slope, 1e-6 * slope);
    EXPECT_EQ(found.trace.kernels.cols(), found.report.iterations + 1);
  }
}

TEST(SmallRoots, AreTogetherThoseOfTheGivenPolynomial) {
  Random random(5);
  for (int trial = 0; trial < 200; ++trial) {
    const bool is_real = trial % 2 == 0;
    const double spread = random.log_uniform(1e-9, 1);
    Polynomial<Complex> expected{1};
    while (std::ssize(expected) < 2 + trial % 7) {
      const Complex z = 0.3 + spread * random.normal<Complex>();
      const bool is_pair = is_real && random.uniform() < 0.5;
      expected = convolve(expected, is_pair ? Polynomial<Complex>{abs2(z), -2 * z.real(), 1}
                                            : Polynomial<Complex>{is_real ? -z.real() : -z, 1});
    }
    Polynomial<Complex> scratch = expected;
    std::vector<Complex> roots(expected.size());
    roots.resize(find_small_roots(scratch.data(), std::ssize(expected) - 1, is_real, roots.data()));
    Polynomial<Complex> product{1};
    for (const Complex z : roots) {
      product = convolve(product, {-z, 1});
      if (is_real && z.imag() != 0) product = convolve(product, {-std::conj(z), 1});
    }
    ASSERT_EQ(product.size(), expected.size());
    EXPECT_LT(relative_error(product, expected), 1e-12);
  }
}

}  // namespace
}  // namespace slra::test
