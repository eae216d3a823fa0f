// What the library does so that no host has to: leading zeros, exact variables, and running a
// model.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <complex>
#include <numbers>

#include "tests/support/handles.hpp"

namespace slra::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

using OutputsHandle = Handle<slra_signal, slra_signal_free>;

TEST(ForHosts, LeadingZerosAreDroppedOnlyOnRequest) {
  const std::vector<double> a{2, -3, 1, 0}, b{-1, 1, 0}, zero{0};
  std::array polynomials{column(a), column(b)};
  OptionsHandle options;
  DivisorHandle found;
  const auto divisor = [&](const slra_array* weights) {
    slra_agcd_within(polynomials.data(), weights, 2, 1e-9, options.get(), found.out(), nullptr);
    return found.get() ? values_of(found->divisor) : std::vector<double>();
  };
  EXPECT_EQ(divisor(nullptr).size(), 3U);  // The root 1, and one at infinity.
  ASSERT_EQ(options.set("drop_zeros", 1), SLRA_OK);
  EXPECT_THAT(divisor(nullptr), Pointwise(DoubleNear(1e-12), std::vector<double>{-1, 1}));

  const std::vector<double> last_is_missing{1, 1, 0};
  const std::array weights{slra_empty(), column(last_is_missing)};
  ASSERT_FALSE(divisor(weights.data()).empty());
  EXPECT_EQ(found->products[0].rows, 3U);
  EXPECT_EQ(found->products[1].rows, 3U);

  polynomials[1] = column(zero);
  EXPECT_THAT(divisor(nullptr), Pointwise(DoubleNear(1e-12), std::vector<double>{2, -3, 1}));
}

TEST(ForHosts, EachExperimentKeepsItsOwnExactVariables) {
  const std::vector<double> w{1, 2, 3, 3, 3, 7}, weights{1, 5}, gain{2}, marks{1, 0, 0, 1};
  const std::array<slra_experiment, 2> experiments{
      {{slra_matrix(w.data(), 3, 2), slra_empty(), slra_empty()},
       {slra_matrix(w.data(), 3, 2), column(weights), slra_empty()}}};
  const slra_state_space model{slra_empty(), slra_empty(), slra_empty(), column(gain)};
  OptionsHandle options;
  IdentificationHandle found;
  slra_error error;
  const auto misfit = [&](slra_array exact) {
    options.set("exact_variables", exact);
    return slra_misfit(experiments.data(), 2, &model, options.get(), found.out(), &error);
  };
  ASSERT_EQ(misfit(slra_matrix(marks.data(), 2, 2)), SLRA_OK) << error.message;
  EXPECT_THAT(values_of(found->trajectories[0]),
              Pointwise(DoubleNear(1e-9), std::vector<double>{1, 2, 3, 2, 4, 6}));
  EXPECT_THAT(values_of(found->trajectories[1]),
              Pointwise(DoubleNear(1e-9), std::vector<double>{1.5, 1.5, 3.5, 3, 3, 7}));
  ASSERT_EQ(misfit(slra_vector(marks.data(), 2)), SLRA_OK);
  EXPECT_NEAR(found->misfit, 3 + 5 * 3, 1e-9);

  EXPECT_EQ(misfit(slra_vector(marks.data(), 3)), SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("exact_variables must have an entry for each of the 2"));
  EXPECT_EQ(misfit(column(weights)), SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("only 0 and 1"));
}

TEST(ForHosts, AModelIsSimulatedFromItsState) {
  const std::vector<double> half{0.5}, one{1}, three{3}, u{1, 0, 0}, state{8};
  const slra_state_space model{column(half), column(one), column(one), column(three)};
  OutputsHandle y;
  slra_error error;
  ASSERT_EQ(slra_simulate(&model, column(u), slra_empty(), y.out(), nullptr), SLRA_OK);
  EXPECT_THAT(values_of(y->samples), ElementsAre(3, 1, 0.5));
  ASSERT_EQ(slra_simulate(&model, column(u), column(state), y.out(), nullptr), SLRA_OK);
  EXPECT_THAT(values_of(y->samples), ElementsAre(11, 5, 2.5));

  EXPECT_EQ(slra_simulate(&model, slra_matrix(u.data(), 1, 3), slra_empty(), y.out(), &error),
            SLRA_ERROR_ARGUMENT);
  EXPECT_THAT(error.message, HasSubstr("u must have a column for each of the 1 inputs"));
  EXPECT_EQ(slra_simulate(&model, column(u), column(u), y.out(), nullptr), SLRA_ERROR_ARGUMENT);
  EXPECT_EQ(slra_simulate(nullptr, column(u), column(one), y.out(), nullptr), SLRA_ERROR_ARGUMENT);
}

TEST(ForHosts, AFrequencyResponseIsTheTransferFunction) {
  // The first and the last state are coupled, past the second: 1 / (x^2 + 3 x + 2) + 1 / x + 4.
  const std::vector<double> a{0, 0, -2, 0, 0, 0, 1, 0, -3}, b{0, 1, 1}, c{1, 1, 0}, d{4}, f{0.3, 0};
  const slra_state_space model{slra_matrix(a.data(), 3, 3), column(b), slra_matrix(c.data(), 1, 3),
                               column(d)};
  OutputsHandle h;
  for (const double dt : {0.1, 0.0}) {
    const std::complex<double> s(0, 2 * std::numbers::pi * f[0]);
    const std::complex<double> x = dt > 0 ? std::exp(s * dt) : s;
    const std::complex<double> expected = 1.0 / (x * x + 3.0 * x + 2.0) + 1.0 / x + 4.0;
    ASSERT_EQ(slra_frequency_response(&model, slra_empty(), dt, column(f), h.out(), nullptr),
              SLRA_OK);
    EXPECT_NEAR(h->samples.data[0], expected.real(), 1e-14);
    EXPECT_NEAR(h->samples.data[1], expected.imag(), 1e-14);
  }
  EXPECT_EQ(h->samples.data[2], INFINITY);
  EXPECT_EQ(slra_frequency_response(&model, column(b), 0, column(f), h.out(), nullptr),
            SLRA_ERROR_ARGUMENT);
  EXPECT_EQ(slra_frequency_response(&model, slra_empty(), NAN, column(f), h.out(), nullptr),
            SLRA_ERROR_ARGUMENT);
}

}  // namespace
}  // namespace slra::test
