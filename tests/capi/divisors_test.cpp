#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>

#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

using RootsHandle = Handle<slra_roots, slra_roots_free>;
using FractionsHandle = Handle<slra_fractions, slra_fractions_free>;

/// Cancels a call once it has been asked so many times.
void cancel_after(OptionsHandle& options, int& polls) {
  const auto callback = [](const slra_progress* /*progress*/, void* left) {
    return static_cast<int>((*static_cast<int*>(left))-- <= 0);
  };
  slra_options_set_progress(options.get(), callback, &polls, nullptr);
}

TEST(Divisors, ASearchSaysWhatItHasProved) {
  const std::vector<double> a{-6, 11, -6, 1};   // The roots 1, 2 and 3.
  const std::vector<double> b{-10, 17, -8, 1};  // 1, 2 and 5.
  const std::array polynomials{column(a), column(b)};
  DivisorHandle found;
  ASSERT_EQ(slra_agcd_within(polynomials.data(), nullptr, 2, SLRA_ROUNDING_TOLERANCE, nullptr,
                             found.out(), nullptr),
            SLRA_OK);
  EXPECT_EQ(found->degree, 2);
  EXPECT_EQ(found->rival, 2);
  EXPECT_TRUE(found->proven);
  ASSERT_EQ(slra_agcd(polynomials.data(), nullptr, 2, 3, nullptr, found.out(), nullptr), SLRA_OK);
  EXPECT_FALSE(found->proven);
  EXPECT_LE(found->lower_bound, found->distance);
  EXPECT_GT(found->lower_bound, found->distance / 2);
}

TEST(Divisors, AnAccuracyThatWasNotMeasuredIsNaN) {
  const std::vector<double> a = noise(6, 1);
  const std::vector<double> b = noise(5, 2);
  const std::array polynomials{column(a), column(b)};
  DivisorHandle found;
  ASSERT_EQ(slra_agcd_start(polynomials.data(), nullptr, 2, 2, nullptr, found.out(), nullptr),
            SLRA_OK);
  EXPECT_TRUE(std::isnan(found->report->accuracy));
  ASSERT_EQ(slra_agcd(polynomials.data(), nullptr, 2, 2, nullptr, found.out(), nullptr), SLRA_OK);
  EXPECT_LT(found->report->accuracy, 1e-8);
  ProfileHandle profile;
  ASSERT_EQ(slra_agcd_profile(polynomials.data(), nullptr, 2, nullptr, profile.out(), nullptr),
            SLRA_OK);
  EXPECT_TRUE(std::isnan(profile->report->accuracy));
}

TEST(Divisors, ACancelledProfileMarksTheDegreesThatItDidNotFinish) {
  const std::vector<double> a = noise(9, 1);
  const std::vector<double> b = noise(9, 2);
  const std::array polynomials{column(a), column(b)};
  ProfileHandle whole;
  ASSERT_EQ(slra_agcd_profile(polynomials.data(), nullptr, 2, nullptr, whole.out(), nullptr),
            SLRA_OK);
  int finished = 0;
  for (int polls : {0, 10, 100, 300}) {
    OptionsHandle options;
    cancel_after(options, polls);
    ProfileHandle part;
    ASSERT_EQ(slra_agcd_profile(polynomials.data(), nullptr, 2, options.get(), part.out(), nullptr),
              SLRA_OK);
    ASSERT_EQ(part->report->outcome, SLRA_CANCELLED);
    EXPECT_TRUE(std::isnan(part->distances.data[1]));
    for (std::size_t d = 1; d < 9; ++d) {
      EXPECT_LE(part->lower_bounds.data[d], whole->distances.data[d]);
      if (std::isnan(part->distances.data[d])) continue;
      EXPECT_EQ(part->distances.data[d], whole->distances.data[d]);
      ++finished;
    }
  }
  EXPECT_GT(finished, 0);
}

TEST(Divisors, RootsComeWithTheirMultiplicities) {
  const std::vector<double> p{0, 0, -2, 6, -8, 8, -6, 2, 0};  // 2 x^2 (x - 1)^3 (x^2 + 1).
  RootsHandle found;
  ASSERT_EQ(slra_agcd_roots(column(p), slra_empty(), SLRA_ROUNDING_TOLERANCE, nullptr, found.out(),
                            nullptr),
            SLRA_OK);
  ASSERT_EQ(found->roots.rows, 5);
  std::vector<std::size_t> multiplicities(found->multiplicities, found->multiplicities + 5);
  std::sort(multiplicities.begin(), multiplicities.begin() + 3);  // Three have the real part zero.
  EXPECT_THAT(multiplicities, ElementsAre(1, 1, 2, 3, 1));
  EXPECT_NEAR(found->roots.data[6], 1, 1e-15);
  EXPECT_EQ(found->roots.data[8], INFINITY);
  EXPECT_THAT(values_of(found->nearest), Pointwise(DoubleNear(1e-14), p));
  EXPECT_TRUE(found->proven);
  EXPECT_EQ(found->rival, 5);

  slra_error error;
  EXPECT_EQ(slra_agcd_roots(column(p), slra_empty(), NAN, nullptr, found.out(), &error),
            SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("tolerance"));
  EXPECT_EQ(found.get(), nullptr);
  EXPECT_EQ(slra_agcd_roots(column(p), slra_empty(), 0, nullptr, nullptr, nullptr),
            SLRA_ERROR_ARGUMENT);
}

TEST(Divisors, FractionsComeWithTheirPowers) {
  // (x - 3) (x^4 + 2 x^3 + 2 x^2 + 4 x + 3) / ((x - 3) x (x + 1)^2) = x + 3 / x - 2 / (x + 1).
  // The numerator has the root -1 once, so one of the two cancels as well.
  const std::vector<double> b{-9, -9, -2, -4, -1, 1, 0};
  const std::vector<double> a{0, -3, -5, -1, 1, 0, 0};
  FractionsHandle found;
  ASSERT_EQ(slra_agcd_residue(column(b), column(a), nullptr, SLRA_ROUNDING_TOLERANCE, nullptr,
                              found.out(), nullptr),
            SLRA_OK);
  const auto expect_parts = [](const slra_array& array, const std::vector<double>& parts) {
    ASSERT_TRUE(array.is_complex);
    EXPECT_THAT(std::vector(array.data, array.data + 2 * array.rows),
                Pointwise(DoubleNear(1e-14), parts));
  };
  expect_parts(found->poles, {-1, 0, 0, 0});
  expect_parts(found->residues, {-2, 0, 3, 0});
  expect_parts(found->cancelled, {3, 0, -1, 0});
  EXPECT_THAT(std::vector(found->powers, found->powers + 2), ElementsAre(1, 1));
  EXPECT_THAT(values_of(found->direct), Pointwise(DoubleNear(1e-14), {0.0, 1.0}));
  EXPECT_EQ(found->distinct, 2);
  EXPECT_EQ(found->rival_poles, 2);
  EXPECT_EQ(found->rival_distinct, 2);
  EXPECT_LT(found->error, 1e-14);

  slra_error error;
  const std::vector<double> zero{0, 0};
  EXPECT_EQ(slra_agcd_residue(column(b), column(zero), nullptr, 0, nullptr, found.out(), &error),
            SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("a must not be zero"));
  EXPECT_EQ(found.get(), nullptr);
}

TEST(Divisors, CancelledFractionsAreStillAnExpansion) {
  const std::vector<double> b{-1, -1, 1, 1};         // (x + 1)^2 (x - 1).
  const std::vector<double> a{4, 16, 25, 19, 7, 1};  // (x + 1)^3 (x + 2)^2.
  bool has_finished = false;
  for (int count = 0; !has_finished; ++count) {
    OptionsHandle options;
    int polls = count;
    cancel_after(options, polls);
    FractionsHandle found;
    ASSERT_EQ(slra_agcd_residue(column(b), column(a), nullptr, SLRA_ROUNDING_TOLERANCE,
                                options.get(), found.out(), nullptr),
              SLRA_OK);
    has_finished = polls >= 0;
    EXPECT_EQ(found->report->outcome, has_finished ? SLRA_CONVERGED : SLRA_CANCELLED);
    EXPECT_EQ(found->poles.rows + found->cancelled.rows, 5);
    EXPECT_TRUE(!has_finished || found->cancelled.rows == 2);
  }
}

TEST(Divisors, ACancelledProofStillGivesABound) {
  const std::vector<double> a = noise(61, 1);
  const std::vector<double> b = noise(61, 2);
  const std::array polynomials{column(a), column(b)};
  OptionsHandle options;
  options.set("start", "roots");
  options.set("threads", 1.0);  // With more, the number of polls depends on timing.
  constexpr int kNever = 1000000;
  int polls = kNever;
  cancel_after(options, polls);
  DivisorHandle found;
  ASSERT_EQ(slra_agcd(polynomials.data(), nullptr, 2, 1, options.get(), found.out(), nullptr),
            SLRA_OK);
  const double proved = found->lower_bound;
  polls = kNever - polls - 2;  // The last polls are the proof's.
  ASSERT_EQ(slra_agcd(polynomials.data(), nullptr, 2, 1, options.get(), found.out(), nullptr),
            SLRA_OK);
  EXPECT_EQ(found->report->outcome, SLRA_CANCELLED);
  EXPECT_LT(found->lower_bound, proved);
}

TEST(Divisors, ACancelledSearchStillReturnsAResult) {
  const std::vector<double> a{1, -6, 15, -20, 15, -6, 1};
  const std::vector<double> b{-1, 3, -3, 1 + 1e-11};
  const std::array polynomials{column(a), column(b)};
  for (int count = 0; count < 40; ++count) {
    OptionsHandle options;
    int polls = count;
    cancel_after(options, polls);
    RootsHandle roots;
    ASSERT_EQ(slra_agcd_roots(column(a), slra_empty(), 1e-9, options.get(), roots.out(), nullptr),
              SLRA_OK);
    EXPECT_EQ(roots->report->outcome == SLRA_CANCELLED, polls < 0);
    EXPECT_EQ(roots->proven != 0, polls >= 0);
    polls = count;
    DivisorHandle found;
    ASSERT_EQ(slra_agcd_within(polynomials.data(), nullptr, 2, SLRA_ROUNDING_TOLERANCE,
                               options.get(), found.out(), nullptr),
              SLRA_OK);
    EXPECT_EQ(found->report->outcome == SLRA_CANCELLED, polls < 0);
    EXPECT_LE(found->distance, 1e-12);
  }
}

}  // namespace
}  // namespace slra::test
