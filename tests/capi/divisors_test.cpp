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
