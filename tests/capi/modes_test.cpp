#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <numbers>

#include "tests/support/allocations.hpp"
#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

using ModesHandle = Handle<slra_modes, slra_modes_free>;
using SignalHandle = Handle<slra_signal, slra_signal_free>;

constexpr double kTurn = 2 * std::numbers::pi;

/// Harmonics of 0.002 cycles a sample, which no kernel holds.
std::vector<double> harmonics(std::size_t samples, int count, double deviation) {
  std::vector<double> y = noise(samples, 1, deviation);
  for (std::size_t t = 0; t < samples; ++t) {
    for (int k = 1; k <= count; ++k) y[t] += std::cos(kTurn * 0.002 * k * static_cast<double>(t));
  }
  return y;
}

TEST(Poles, AHankelFitGivesThemAndSaysThatItsKernelIsRounded) {
  SolutionHandle fit;
  ASSERT_EQ(slra_fit_hankel(column(harmonics(2000, 5, 0.01)), 10, nullptr, fit.out(), nullptr),
            SLRA_OK);
  EXPECT_EQ(fit->report->outcome, SLRA_CONVERGED);
  EXPECT_STREQ(fit->report->coordinates, "modal");
  EXPECT_TRUE(fit->report->kernel_is_rounded);
  ASSERT_EQ(fit->poles.rows, 10);
  for (int k = 1; k <= 5; ++k) {
    const double* z = fit->poles.data + 4 * (k - 1);
    EXPECT_NEAR(std::atan2(z[1], z[0]), kTurn * 0.002 * k, 1e-5);
  }
}

TEST(Poles, IterationsAllocateNothing) {
  for (const bool has_gaps : {false, true}) {
    std::vector<double> p = noise(3000, 4);
    for (std::size_t t = 100; t < p.size() && has_gaps; t += 5) p[t] = NAN;
    const std::vector<double> start{0.1, 0.2, -0.1, 0.3, 0.2, 0.1, 1};
    std::vector<std::int64_t> counts;
    counts.reserve(1000);
    OptionsHandle options;
    options.set("coordinates", "modal");
    options.set("Rini", slra_matrix(start.data(), 1, 7));
    const auto record = [](const slra_progress* /*progress*/, void* context) {
      static_cast<std::vector<std::int64_t>*>(context)->push_back(allocations().count);
      return 0;
    };
    slra_options_set_progress(options.get(), record, &counts, nullptr);
    ASSERT_EQ(slra_fit_hankel(column(p), 6, options.get(), SolutionHandle().out(), nullptr),
              SLRA_OK);
    ASSERT_GT(counts.size(), 8);
    EXPECT_EQ(counts.back(), counts[3]);
  }
}

TEST(Modes, TheTableGivesTheApproximation) {
  const std::vector<double> y = harmonics(1500, 3, 0.05);
  OptionsHandle options;
  options.set("dt", 0.5);
  ModesHandle found;
  ASSERT_EQ(slra_fit_modes(column(y), slra_empty(), slra_empty(), SLRA_ANY_RANK, options.get(),
                           found.out(), nullptr),
            SLRA_OK);
  ASSERT_EQ(found->rank, 6);
  EXPECT_NEAR(found->table.frequency.data[2], 0.012, 4 * found->frequency_error.data[2]);
  EXPECT_NEAR(found->noise, 0.05, 0.005);
  const std::array times{0.0, 3.5, 700.0};
  SignalHandle signal;
  ASSERT_EQ(slra_synthesize(&found->table, slra_vector(times.data(), 3), signal.out(), nullptr),
            SLRA_OK);
  for (std::size_t i = 0; i < times.size(); ++i) {
    EXPECT_NEAR(signal->samples.data[i], found->approximation.data[std::lround(2 * times[i])],
                1e-10);
  }
  slra_error error;
  EXPECT_EQ(slra_synthesize(nullptr, slra_empty(), signal.out(), &error), SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, testing::HasSubstr("table"));
}

TEST(Modes, CancellingAtAnyMomentGivesAFitAndTheCostNeverRises) {
  const std::vector<double> y = harmonics(600, 4, 0.5);
  struct Watch {
    int calls_left;
    double least = INFINITY;
  };
  for (const std::size_t rank : {std::size_t{6}, SLRA_ANY_RANK}) {
    for (const int calls : {0, 1, 5, 20, 30}) {
      Watch watch{calls};
      OptionsHandle options;
      const auto watcher = [](const slra_progress* progress, void* context) {
        Watch& own = *static_cast<Watch*>(context);
        EXPECT_LE(progress->cost, own.least);
        own.least = progress->cost;
        return static_cast<int>(own.calls_left-- == 0);
      };
      slra_options_set_progress(options.get(), watcher, &watch, nullptr);
      ModesHandle found;
      ASSERT_EQ(slra_fit_modes(column(y), slra_empty(), slra_empty(), rank, options.get(),
                               found.out(), nullptr),
                SLRA_OK);
      EXPECT_EQ(found->report->outcome, SLRA_CANCELLED);
      double cost = 0;
      for (std::size_t t = 0; t < y.size(); ++t)
        cost += std::pow(y[t] - found->approximation.data[t], 2);
      EXPECT_NEAR(found->cost, cost, 1e-10 * cost);
    }
  }
}

/// Small and awkward records, with every option. SLRA_TRIALS sets how many.
TEST(Modes, AnyRecordGivesAnHonestFitOrAClearError) {
  const char* wanted = std::getenv("SLRA_TRIALS");
  std::mt19937 engine(1);
  const auto below = [&](std::size_t count) { return static_cast<std::size_t>(engine() % count); };
  int fits = 0;
  const int trials = wanted ? std::atoi(wanted) : 150;
  for (int trial = 0; trial < trials; ++trial) {
    SCOPED_TRACE(trial);
    const std::size_t rows = 2 + below(40);
    const std::size_t channels = 1 + below(2);
    const std::size_t parts = 1 + below(2);
    std::vector<double> y = noise(rows * channels * parts, trial, below(8) == 0 ? 0 : 1);
    for (std::size_t i = 1; i < y.size() && trial % 3 == 0; ++i) y[i] = y[i - 1] + 1;
    for (double& value : y) value = trial % 4 == 0 && below(6) == 0 ? NAN : value;
    const std::vector<double> times = noise(below(3) == 0 ? rows : 0, trial + 1);
    OptionsHandle options;
    options.set("poles", std::array{"free", "stable", "undamped", "real"}[below(4)]);
    options.set("trend", static_cast<double>(below(4)) - 1);
    options.set("starts", 8);
    ModesHandle found;
    slra_error error;
    const slra_status status = slra_fit_modes(
        {y.data(), rows, channels, parts == 2}, column(times), slra_empty(),
        below(4) == 0 ? SLRA_ANY_RANK : below(6), options.get(), found.out(), &error);
    ASSERT_TRUE(status == SLRA_OK || status == SLRA_ERROR_ARGUMENT) << error.message;
    if (status != SLRA_OK || found->report->outcome == SLRA_INACCURATE) continue;
    double cost = 0;
    double energy = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
      ASSERT_TRUE(std::isfinite(found->approximation.data[i]));
      if (std::isnan(y[i - i % parts]) || std::isnan(y[i - i % parts + parts - 1])) continue;
      cost += std::pow(y[i] - found->approximation.data[i], 2);
      energy += y[i] * y[i];
    }
    EXPECT_NEAR(found->cost, cost, 1e-10 * energy);
    ++fits;
  }
  EXPECT_GT(fits, trials * 2 / 3);
}

}  // namespace
}  // namespace slra::test
