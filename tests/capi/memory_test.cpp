#include <gtest/gtest.h>

#include <array>
#include <functional>

#include "tests/support/allocations.hpp"
#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

/// GCC 11 does not destroy the first members of an aggregate if making a later one throws (its
/// bug 66139), so a failed allocation can leak there.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ < 12
constexpr bool kCompilerLeaks = true;
#else
constexpr bool kCompilerLeaks = false;
#endif

/// Fails allocations one at a time, spread over the whole call.
void expect_failures_are_statuses(const std::function<slra_status()>& call) {
  Allocations& all = allocations();
  ASSERT_EQ(call(), SLRA_OK);
  const std::int64_t first = all.count;
  call();
  const std::int64_t total = all.count - first;
  int refused = 0;
  for (std::int64_t place = 0; place < total; place += 1 + total / 150) {
    const std::int64_t live = all.live_bytes;
    all.failing = all.count + place;
    const slra_status status = call();
    all.failing = -1;
    const std::int64_t leaked = all.live_bytes - live;
    EXPECT_TRUE(leaked == 0 || kCompilerLeaks) << leaked << " bytes at allocation " << place;
    // A sort does without its spare memory.
    EXPECT_TRUE(status == SLRA_ERROR_OUT_OF_MEMORY || status == SLRA_OK) << "allocation " << place;
    refused += status == SLRA_ERROR_OUT_OF_MEMORY;
  }
  EXPECT_GT(refused, 50);
}

TEST(Memory, AFailedAllocationIsAStatusAndLeaksNothing) {
  std::vector<double> p = noisy_oscillation(40);
  p[9] = NAN;
  const std::array polynomials{slra_vector(p.data(), 6), slra_vector(&p[20], 5)};
  const slra_experiment experiment{slra_matrix(p.data(), 20, 2), slra_empty(), slra_empty()};
  for (const char* method : {"newton", "ls", "q2", "n"}) {
    OptionsHandle options;
    options.set("method", method);
    options.set("starts", 10);
    options.set("maxiter", 10);
    options.set("history", 1);
    options.set("covariance", 1);
    expect_failures_are_statuses([&] {
      return slra_fit_hankel(column(p), 2, options.get(), SolutionHandle().out(), nullptr);
    });
    expect_failures_are_statuses([&] {
      return slra_agcd(polynomials.data(), nullptr, 2, 1, options.get(), DivisorHandle().out(),
                       nullptr);
    });
    expect_failures_are_statuses([&] {
      return slra_ident(&experiment, 1, 1, 1, nullptr, options.get(), IdentificationHandle().out(),
                        nullptr);
    });
  }
}

TEST(Memory, AFailedAllocationInPartialFractionsIsAStatus) {
  const std::vector<double> b{-1, 0, 1};
  const std::vector<double> a{2, 5, 4, 1};
  expect_failures_are_statuses([&] {
    return slra_agcd_residue(column(b), column(a), nullptr, SLRA_ROUNDING_TOLERANCE, nullptr,
                             Handle<slra_fractions, slra_fractions_free>().out(), nullptr);
  });
}

TEST(Memory, AFailedAllocationInAFitOfModesIsAStatus) {
  const std::vector<double> p = noisy_oscillation(60);
  OptionsHandle options;
  options.set("starts", 1);
  expect_failures_are_statuses([&] {
    return slra_fit_modes(column(p), slra_empty(), slra_empty(), SLRA_ANY_RANK, options.get(),
                          Handle<slra_modes, slra_modes_free>().out(), nullptr);
  });
  expect_failures_are_statuses([&] {
    return slra_fit_response(slra_complex_vector(p.data(), 20), slra_vector(&p[40], 20),
                             slra_empty(), 1, 2, options.get(),
                             Handle<slra_response, slra_response_free>().out(), nullptr);
  });
}

TEST(Memory, AFailedAllocationOnAnyThreadIsAStatus) {
  const std::vector<double> p = noise(1500, 3);
  OptionsHandle options;
  options.set("starts", 8);
  options.set("maxiter", 4);
  options.set("threads", 2);
  expect_failures_are_statuses([&] {
    return slra_fit_hankel(column(p), 4, options.get(), SolutionHandle().out(), nullptr);
  });
}

TEST(Memory, IterationsAllocateNothing) {
  for (const bool has_gap : {false, true}) {
    std::vector<double> p = noise(500, 4);
    if (has_gap) p[100] = NAN;
    const std::vector<double> start{0.1, 0.2, -0.1, 0.3, 0.2, 0.1, 1};
    std::vector<std::int64_t> counts;
    counts.reserve(1000);
    OptionsHandle options;
    options.set("Rini", slra_matrix(start.data(), 1, 7));
    const auto record = [](const slra_progress* /*progress*/, void* context) {
      static_cast<std::vector<std::int64_t>*>(context)->push_back(allocations().count);
      return 0;
    };
    slra_options_set_progress(options.get(), record, &counts, nullptr);
    ASSERT_EQ(slra_fit_hankel(column(p), 6, options.get(), SolutionHandle().out(), nullptr),
              SLRA_OK);
    ASSERT_GT(counts.size(), 8);
    EXPECT_EQ(counts.back(), counts[4]);  // The first few size the workspace.
  }
}

TEST(Memory, AProblemPastTheLimitsIsRefusedBeforeItsWorkspaceIsTaken) {
  const std::vector<double> p = noise(1000000, 5);
  for (const std::size_t rank : {2000, 400000}) {
    Allocations& all = allocations();
    all.peak_bytes = all.live_bytes.load();
    EXPECT_EQ(slra_fit_hankel(column(p), rank, nullptr, SolutionHandle().out(), nullptr),
              SLRA_ERROR_TOO_LARGE);
    EXPECT_LT(all.peak_bytes - all.live_bytes, 5 * sizeof(double) * p.size());
  }
}

}  // namespace
}  // namespace slra::test
