// A cancel that is returned once, at any time, ends every call by every route.
#include <gtest/gtest.h>

#include <array>
#include <complex>
#include <functional>
#include <set>
#include <string>

#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

/// How a call ended. The cost is NaN after an error.
struct Ending {
  slra_outcome outcome = SLRA_CONVERGED;
  double cost = NAN;
  std::string coordinates;
};

Ending ending_of(const slra_report& report, double cost) {
  return {report.outcome, cost, report.coordinates};
}

using Call = std::function<Ending(const slra_options*, slra_error*)>;

/// A callback that cancels at one of its calls, and at no other.
struct Watch {
  static int on_progress(const slra_progress* progress, void* context) {
    Watch& own = *static_cast<Watch*>(context);
    own.went_back = own.went_back || progress->iterations < own.last.iterations ||
                    progress->seconds < own.last.seconds || progress->cost > own.last.cost;
    own.last = *progress;
    return static_cast<int>(++own.calls == own.cancels_at);
  }

  Ending run(const Call& call, OptionsHandle& options) {
    slra_options_set_progress(options.get(), on_progress, this, nullptr);
    slra_error error{};
    Ending ending = call(options.get(), &error);
    EXPECT_TRUE(std::isfinite(ending.cost)) << error.message;
    EXPECT_FALSE(went_back) << "the progress went back";
    if (cancels_at > 0 && calls >= cancels_at) {
      EXPECT_STREQ(slra_outcome_name(ending.outcome), "cancelled");
      EXPECT_EQ(calls, cancels_at) << "the callback was called after it had cancelled";
    } else {
      EXPECT_NE(ending.outcome, SLRA_CANCELLED);
    }
    return ending;
  }

  int cancels_at = 0;  ///< From 1; 0 never cancels.
  int calls = 0;
  bool went_back = false;
  slra_progress last{0, INFINITY, 0};
};

class Cancel : public testing::Test {
 protected:
  Cancel() {
    options.set("threads", 1);
    options.set("maxiter", 10);
    options.set("starts", 4);  // A long search would leave few of the moments to the other stages.
  }

  /// Cancels a whole call at its first two callbacks, its last, and evenly in between.
  void expect_obeyed(const Call& call, const std::string& coordinates = "") {
    Watch whole;
    const Ending ending = whole.run(call, options);
    ASSERT_GT(whole.calls, 2);
    if (!coordinates.empty()) {
      EXPECT_EQ(ending.coordinates, coordinates);
    }
    constexpr int kParts = 6;
    std::set<int> moments{1, 2};
    for (int part = 1; part <= kParts; ++part)
      moments.insert(1 + (whole.calls - 1) * part / kParts);
    for (const int moment : moments) {
      SCOPED_TRACE("at call " + std::to_string(moment) + " of " + std::to_string(whole.calls));
      Watch{.cancels_at = moment}.run(call, options);
    }
  }

  /// For a call that need not report any progress.
  void expect_obeyed_if_asked(const Call& call) {
    for (const int moment : {0, 1, 2}) Watch{.cancels_at = moment}.run(call, options);
  }

  OptionsHandle options;
};

using Values = std::vector<double>;

/// Two oscillations in coloured noise, so that no search ends with its first start.
Values coloured_signal(std::size_t count, unsigned seed = 1) {
  Values y = noise(count, seed, 0.2);
  for (std::size_t t = 1; t < count; ++t) y[t] += 0.8 * y[t - 1];
  for (std::size_t t = 0; t < count; ++t)
    y[t] += std::sin(0.3 * static_cast<double>(t)) + std::cos(1.1 * static_cast<double>(t));
  return y;
}

Values with_some_gaps(Values values) {
  for (std::size_t e = 5; e < values.size(); e += 11) values[e] = NAN;
  return values;
}

Call hankel_fit(const Values& y, std::size_t rank) {
  return [=](const slra_options* options, slra_error* error) {
    SolutionHandle found;
    if (slra_fit_hankel(column(y), rank, options, found.out(), error) != SLRA_OK) return Ending{};
    return ending_of(*found->report, found->cost);
  };
}

/// A stack of two Hankel blocks, as a mosaic or by its indices.
Call stack_fit(std::size_t height, std::size_t width, std::size_t rank, bool by_indices) {
  return [=](const slra_options* options, slra_error* error) {
    const std::size_t length = height + width - 1;
    const Values p = coloured_signal(2 * length);
    const std::array heights{height, height};
    std::vector<std::size_t> indices;
    for (std::size_t j = 0; j < width; ++j) {
      for (std::size_t i = 0; i < 2 * height; ++i)
        indices.push_back(1 + i / height * length + i % height + j);
    }
    ProblemHandle problem;
    slra_problem_create(column(p), problem.out(), error);
    if (by_indices) {
      slra_problem_set_affine(problem.get(), indices.data(), 2 * height, width, slra_empty(),
                              error);
    } else {
      slra_problem_set_mosaic(problem.get(), heights.data(), 2, nullptr, 0, error);
    }
    slra_problem_set_rank(problem.get(), rank, error);
    SolutionHandle found;
    if (slra_solve(problem.get(), options, found.out(), error) != SLRA_OK) return Ending{};
    return ending_of(*found->report, found->cost);
  };
}

TEST_F(Cancel, EndsAFitByPoles) {
  options.set("coordinates", "modal");
  expect_obeyed(hankel_fit(coloured_signal(60), 5), "modal");
}

TEST_F(Cancel, EndsAFitByPolesAndThenByKernel) {
  options.set("starts", 0.0);
  expect_obeyed(hankel_fit(coloured_signal(60), 3));
}

TEST_F(Cancel, EndsAFitByKernel) { expect_obeyed(stack_fit(3, 30, 5, false), "kernel"); }

TEST_F(Cancel, EndsANamedMethod) {
  for (const char* method : {"ll", "ps", "qb", "n"}) {
    SCOPED_TRACE(method);
    options.set("method", method);
    expect_obeyed(hankel_fit(coloured_signal(40), 3), "kernel");
  }
}

TEST_F(Cancel, EndsAFitByFactors) { expect_obeyed(stack_fit(4, 10, 3, false), "factors"); }

TEST_F(Cancel, EndsAFitByKernelAndByFactors) { expect_obeyed(stack_fit(2, 8, 3, true)); }

TEST_F(Cancel, CancellingStopsEveryThread) {
  options.set("threads", 2);
  options.set("starts", 12);
  const Call call = hankel_fit(coloured_signal(400), 6);
  for (const int moment : {1, 10, 30}) {
    Watch watch{.cancels_at = moment};
    watch.run(call, options);
    EXPECT_GT(watch.calls, 0);  // With threads, the number of callbacks varies.
  }
}

Call modes_fit(const Values& y, std::size_t rank, const Values& times = {}) {
  return [=](const slra_options* options, slra_error* error) {
    Handle<slra_modes, slra_modes_free> found;
    if (slra_fit_modes(column(y), times.empty() ? slra_empty() : column(times), slra_empty(), rank,
                       options, found.out(), error) != SLRA_OK) {
      return Ending{};
    }
    return ending_of(*found->report, found->cost);
  };
}

TEST_F(Cancel, EndsModesOfAGivenRank) {
  expect_obeyed(modes_fit(with_some_gaps(coloured_signal(80)), 5));
}

TEST_F(Cancel, EndsModesOfAChosenRank) {
  expect_obeyed(modes_fit(coloured_signal(80), SLRA_ANY_RANK));
}

TEST_F(Cancel, EndsModesUnderANoiseModelAndInABand) {
  options.set("noise", "coloured");
  expect_obeyed(modes_fit(coloured_signal(80), 4));
  options.set("noise", "auto");
  options.set("band", column(Values{0.02, 0.1}));
  expect_obeyed(modes_fit(coloured_signal(120), 4));
}

TEST_F(Cancel, EndsModesOfAnAmbientRecord) {
  options.set("ambient", 1);
  expect_obeyed(modes_fit(coloured_signal(330), SLRA_ANY_RANK));
}

TEST_F(Cancel, EndsTheFitsOfAResponse) {
  const Values parts = coloured_signal(8 * 16);
  const Values frequencies = noise(16, 3);
  for (const std::size_t rank : {std::size_t{3}, SLRA_ANY_RANK}) {
    expect_obeyed([&](const slra_options* own, slra_error* error) {
      Handle<slra_response, slra_response_free> found;
      const slra_status status =
          slra_ident_response(slra_complex_matrix(parts.data(), 16, 4), column(frequencies),
                              slra_empty(), 2, rank, own, found.out(), error);
      return status == SLRA_OK ? ending_of(*found->modes->report, found->modes->cost) : Ending{};
    });
  }
}

TEST_F(Cancel, EndsConstrainedModesAtUnevenTimes) {
  Values times = noise(40, 2, 0.1);
  for (std::size_t t = 0; t < times.size(); ++t) times[t] += static_cast<double>(t);
  options.set("poles", "stable");
  options.set("trend", 0.0);
  expect_obeyed(modes_fit(coloured_signal(40), 4, times));
}

/// An input, and two outputs of a resonance at this angle with coloured noise: 40 rows of three.
Values plant_record(double angle = 0.7) {
  constexpr std::size_t kSamples = 40;
  Values w = noise(3 * kSamples, 3);
  const double radius = 1 - angle / 5;
  std::complex<double> state = 0;
  std::complex<double> disturbance = 0;
  for (std::size_t t = 0; t < kSamples; ++t) {
    disturbance = 0.8 * disturbance + 0.2 * std::complex(w[t + kSamples], w[t + 2 * kSamples]);
    w[t + kSamples] = (state + disturbance).real();
    w[t + 2 * kSamples] = (state + disturbance).imag();
    state = std::polar(radius, angle) * state + w[t];
  }
  return w;
}

enum class Inputs { kNone, kExact, kNoisy };

/// The experiment views `w`, and has its first `variables` columns.
slra_experiment experiment_of(const Values& w, std::size_t variables, Inputs inputs) {
  static constexpr std::array<double, 3> kExactInput{INFINITY, 1, 1};
  return {slra_matrix(w.data(), w.size() / 3, variables),
          inputs == Inputs::kExact ? slra_matrix(kExactInput.data(), 1, variables) : slra_empty(),
          slra_empty()};
}

Call ident_fit(const Values& w, std::size_t variables, Inputs inputs, std::size_t lag,
               const slra_state_space* start = nullptr) {
  return [=](const slra_options* options, slra_error* error) {
    const slra_experiment experiment = experiment_of(w, variables, inputs);
    IdentificationHandle found;
    if (slra_ident(&experiment, 1, inputs == Inputs::kNone ? 0 : 1, lag, start, options,
                   found.out(), error) != SLRA_OK) {
      return Ending{};
    }
    return ending_of(*found->report, found->misfit);
  };
}

/// A model of order 1 with one output, and with one input or none.
slra_state_space first_order_lag(std::size_t inputs) {
  static constexpr double kHalf = 0.5;
  return {slra_vector(&kHalf, 1), slra_matrix(&kHalf, 1, inputs), slra_vector(&kHalf, 1),
          slra_matrix(&kHalf, 1, inputs)};
}

class CancelIdent : public Cancel, public testing::WithParamInterface<Inputs> {
 protected:
  Values record() const {
    return GetParam() == Inputs::kNone ? coloured_signal(120) : plant_record();
  }
};

TEST_P(CancelIdent, ByLag) { expect_obeyed(ident_fit(record(), 2, GetParam(), 3)); }

TEST_P(CancelIdent, ByLagWithGaps) {
  expect_obeyed(ident_fit(with_some_gaps(record()), 2, GetParam(), 2));
}

TEST_P(CancelIdent, ByLagOfASlowPlant) {
  expect_obeyed(ident_fit(plant_record(0.05), 2, GetParam(), 3));
}

TEST_P(CancelIdent, ByOrder) {
  options.set("n", 3);
  expect_obeyed(ident_fit(record(), 3, GetParam(), SLRA_ANY_LAG));
}

TEST_P(CancelIdent, WithTheOrderChosen) {
  expect_obeyed(ident_fit(record(), 2, GetParam(), SLRA_ANY_LAG));
}

TEST_P(CancelIdent, WithStablePolesAndAnOffset) {
  options.set("poles", "stable");
  options.set("trend", 0.0);
  expect_obeyed(ident_fit(record(), 2, GetParam(), 2), "modal");
}

TEST_P(CancelIdent, ByKernelAndTruncation) {
  options.set("coordinates", "kernel");
  options.set("n", 3);
  expect_obeyed(ident_fit(record(), 3, GetParam(), 2), "kernel");
}

TEST_P(CancelIdent, FromAModel) {
  const std::size_t inputs = GetParam() == Inputs::kNone ? 0 : 1;
  const slra_state_space start = first_order_lag(inputs);
  expect_obeyed(ident_fit(record(), 1 + inputs, GetParam(), 1, &start));
}

TEST_P(CancelIdent, OfAMisfit) {
  const std::size_t inputs = GetParam() == Inputs::kNone ? 0 : 1;
  const Values w = record();
  const slra_experiment experiment = experiment_of(w, 1 + inputs, GetParam());
  const slra_state_space model = first_order_lag(inputs);
  const Values kernel{0.5, -1, 0.3, 1};
  for (const bool by_kernel : {false, true}) {
    expect_obeyed_if_asked([&](const slra_options* own, slra_error* error) {
      IdentificationHandle found;
      const slra_status status =
          by_kernel ? slra_kernel_misfit(&experiment, 1, slra_matrix(kernel.data(), 1, 4), own,
                                         found.out(), error)
                    : slra_misfit(&experiment, 1, &model, own, found.out(), error);
      return status == SLRA_OK ? ending_of(*found->report, found->misfit) : Ending{};
    });
  }
}

std::string name_of_inputs(const testing::TestParamInfo<Inputs>& inputs) {
  return std::array{"None", "Exact", "Noisy"}[inputs.index];
}

INSTANTIATE_TEST_SUITE_P(Inputs, CancelIdent,
                         testing::Values(Inputs::kNone, Inputs::kExact, Inputs::kNoisy),
                         name_of_inputs);

class CancelDivisor : public Cancel {
 protected:
  CancelDivisor() { options.set("starts", 0.0); }

  /// `function` is one of the calls that give a divisor, and `goal` its degree or tolerance.
  template <class Function, class Goal>
  Call divisor_fit(Function function, Goal goal) const {
    return [=, this](const slra_options* own, slra_error* error) {
      DivisorHandle found;
      if (function(polynomials.data(), nullptr, 2, goal, own, found.out(), error) != SLRA_OK)
        return Ending{};
      return ending_of(*found->report, found->distance);
    };
  }

  Values first = noise(9, 1);
  Values second = noise(8, 2);
  std::array<slra_array, 2> polynomials{column(first), column(second)};
};

TEST_F(CancelDivisor, OfAGivenDegree) {
  for (const std::size_t degree : {1, 3, 6}) expect_obeyed(divisor_fit(slra_agcd, degree));
}

TEST_F(CancelDivisor, InTheSylvesterForm) {
  options.set("form", "sylvester");
  expect_obeyed(divisor_fit(slra_agcd, std::size_t{4}));
}

TEST_F(CancelDivisor, WithinATolerance) { expect_obeyed(divisor_fit(slra_agcd_within, 0.3)); }

TEST_F(CancelDivisor, OfAStart) {
  expect_obeyed_if_asked(divisor_fit(slra_agcd_start, std::size_t{3}));
}

TEST_F(CancelDivisor, OfAProfile) {
  expect_obeyed([&](const slra_options* own, slra_error* error) {
    ProfileHandle found;
    if (slra_agcd_profile(polynomials.data(), nullptr, 2, own, found.out(), error) != SLRA_OK)
      return Ending{};
    return ending_of(*found->report, found->lower_bounds.data[0]);
  });
}

TEST_F(CancelDivisor, OfMultipleRoots) {
  expect_obeyed([&](const slra_options* own, slra_error* error) {
    Handle<slra_roots, slra_roots_free> found;
    if (slra_agcd_roots(column(first), slra_empty(), 0.2, own, found.out(), error) != SLRA_OK)
      return Ending{};
    return ending_of(*found->report, found->distance);
  });
}

TEST_F(CancelDivisor, OfPartialFractions) {
  expect_obeyed([&](const slra_options* own, slra_error* error) {
    Handle<slra_fractions, slra_fractions_free> found;
    if (slra_agcd_residue(column(second), column(first), nullptr, 0.2, own, found.out(), error) !=
        SLRA_OK)
      return Ending{};
    return ending_of(*found->report, found->distance);
  });
}

}  // namespace
}  // namespace slra::test
