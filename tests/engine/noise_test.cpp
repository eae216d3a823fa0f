// The model of the noise and its whitener, against dense covariances.
#include <gtest/gtest.h>

#include "slra/linalg/lapack.hpp"
#include "slra/linalg/random.hpp"
#include "slra/statistics/correlations.hpp"
#include "slra/statistics/noise_model.hpp"

namespace slra::test {
namespace {

/// Complex noise through 1 / a(q), with room for a filter's history before it.
struct NoiseDraw {
  static constexpr Index kBefore = 32;

  NoiseDraw(const std::vector<Complex>& a, Index samples, double late_size = 1)
      : length(samples), real(kBefore + samples + kBefore), imag(real) {
    Random random(7);
    std::vector<Complex> e(1000 + samples);
    for (Index t = std::ssize(a); t < std::ssize(e); ++t) {
      e[t] = random.normal<Complex>() * (t < 1000 + samples / 2 ? 1 : late_size);
      for (Index lag = 1; lag < std::ssize(a); ++lag) e[t] -= a[lag] * e[t - lag];
    }
    for (Index t = 0; t < samples; ++t) parts().set(t, e[1000 + t]);
  }
  Parts<double> parts() { return {&real[kBefore], &imag[kBefore]}; }
  NoiseModel model() {
    const NoiseModel::Series series{{0, length, nullptr, {}}, parts()};
    return {std::span(&series, 1), 0};
  }

  Index length;
  std::vector<double> real, imag;
};

/// The matrix of what `apply(x, out)` does.
template <class Apply>
Matrix<Complex> matrix_of(Index length, Apply apply) {
  Matrix<Complex> all(length, length);
  for (Index j = 0; j < length; ++j) {
    std::vector<double> values(4 * (length + 200));
    const auto at = [&](Index k) { return &values[k * (length + 200) + 100]; };
    const Parts<double> x{at(0), at(1)};
    const Parts<double> out{at(2), at(3)};
    x.set(j, 1);
    apply(x, out);
    for (Index i = 0; i < length; ++i) all(i, j) = out.at(i);
  }
  return all;
}

/// From the impulse response of 1 / a(q).
Matrix<Complex> covariance_of(const std::vector<Complex>& a, Index length) {
  std::vector<Complex> h(2000 + length);
  for (Index t = 0; t < std::ssize(h); ++t) {
    h[t] = t == 0 ? 1 : 0;
    for (Index lag = 1; lag < std::min(t + 1, std::ssize(a)); ++lag) h[t] -= a[lag] * h[t - lag];
  }
  Matrix<Complex> covariance(length, length);
  for (Index i = 0; i < length; ++i) {
    for (Index j = 0; j <= i; ++j) {
      for (Index t = 0; t < 2000; ++t) covariance(i, j) += h[t + i - j] * std::conj(h[t]);
      covariance(j, i) = std::conj(covariance(i, j));
    }
  }
  return covariance;
}

const std::vector<Complex> kResonance{1, {-1.1, 0.4}, {0.5, -0.3}};

TEST(NoiseModel, FindsTheFilterAndWhereTheVarianceChanges) {
  const NoiseModel steady = NoiseDraw(kResonance, 4000).model();
  ASSERT_EQ(steady.order(), 2);
  for (Index k = 0; k < 3; ++k) EXPECT_LT(std::abs(steady.coefficients()[k] - kResonance[k]), 0.04);
  EXPECT_FALSE(steady.has_envelope());
  EXPECT_TRUE(NoiseDraw({1}, 4000).model().is_plain());

  const Whitener whitener =
      NoiseDraw(kResonance, 4000, 0.1).model().whitener({0, 4000, nullptr, {}});
  EXPECT_NEAR(whitener.scale_at(3000) / whitener.scale_at(1000), 10, 0.5);
  EXPECT_LE(whitener.stretches().size(), 3);
}

TEST(NoiseModel, WhitensItsCovarianceAcrossGaps) {
  constexpr Index kLength = 30;
  const NoiseModel noise = NoiseDraw(kResonance, 4000).model();
  std::vector<double> weights(kLength, 1);
  for (const Index gap : {1, 5, 7, 8, 10, 15, 16, 17, 18, 28}) weights[gap] = 0;
  const Matrix<Complex> covariance = covariance_of(noise.coefficients(), kLength);
  for (const NoiseModel& model : {noise, NoiseModel(covariance)}) {
    const Whitener whitener = model.whitener({0, kLength, weights.data(), {}});
    const Matrix<Complex> w =
        matrix_of(kLength, [&](auto x, auto out) { whitener.apply(0, kLength, x, out); });
    Matrix<Complex> error = w * covariance * w.adjoint();
    double log_determinant = 0;
    for (Index t = 0; t < kLength; ++t) {
      error(t, t) -= weights[t];
      if (weights[t] > 0) log_determinant -= 2 * std::log(w(t, t).real());
    }
    EXPECT_LT(largest_magnitude(error), 1e-10);
    EXPECT_NEAR(whitener.log_determinant(), log_determinant, 1e-10);
  }
}

TEST(NoiseModel, ItsWhitenerHasAnAdjointAndAnInverse) {
  constexpr Index kLength = 300;
  const NoiseModel noise = NoiseDraw(kResonance, kLength, 0.1).model();
  ASSERT_TRUE(noise.has_envelope() && noise.is_coloured());
  std::vector<double> weights(kLength, 1);
  weights[40] = weights[42] = weights[200] = 0;
  const Whitener whitener = noise.whitener({0, kLength, weights.data(), {}});
  const Matrix<Complex> w =
      matrix_of(kLength, [&](auto x, auto out) { whitener.apply(0, kLength, x, out); });
  Matrix<Complex> adjoint =
      matrix_of(kLength, [&](auto x, auto out) { whitener.apply_adjoint(kLength, x, out); });
  Matrix<Complex> product = adjoint * matrix_of(kLength, [&](auto x, auto out) {
                              for (Index t = 0; t < kLength; ++t) out.set(t, weights[t] * x.at(t));
                              whitener.solve_adjoint(0, kLength, out);
                            });
  for (Index t = 0; t < kLength; ++t) product(t, t) -= weights[t];
  EXPECT_LT(largest_magnitude(product), 1e-10);
  EXPECT_LT(largest_magnitude(adjoint.add(w.adjoint(), -1)), 1e-12);
}

TEST(Correlations, AreMeansOverTheKnownPairsOutsideABlock) {
  Random random(1);
  Matrix<Complex> y = random.normal_matrix<Complex>(90, 3);
  y(12, 0) = y(50, 2) = 0;
  const Matrix<Complex> found =
      Correlations<Complex>(y, {2}, 7, 3, instruction_set().signals).without(1);
  for (Index i = 0; i < 3; ++i) {
    for (Index lag = 0; lag <= 7; ++lag) {
      Complex sum = 0;
      double pairs = 0;
      for (Index t = 0; t + lag < 90; t += t == 29 ? 31 : 1) {
        sum += y(t + lag, i) * std::conj(y(t, 2));
        pairs += y(t + lag, i) * y(t, 2) == 0.0 ? 0 : 1;
      }
      EXPECT_LT(std::abs(found(lag, i) - sum / pairs), 1e-13);
    }
  }
}

}  // namespace
}  // namespace slra::test
