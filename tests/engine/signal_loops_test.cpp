// The tuned loops for exponentials, for every instruction set, against their plain twins.
#include <gtest/gtest.h>

#include "slra/linalg/fourier.hpp"
#include "slra/linalg/lapack.hpp"
#include "slra/linalg/random.hpp"
#include "slra/linalg/symmetric.hpp"
#include "slra/linalg/thread.hpp"
#include "slra/poles/projection/basis.hpp"

namespace slra::test {
namespace {

using poles::Plane;
using poles::set_powers;

class SignalLoopsTest : public testing::TestWithParam<const InstructionSet*> {
 protected:
  const SignalLoops& loops() const { return GetParam()->signals; }

  /// Signals that last, die out within a block or a chunk, and run either way.
  void make_signals(Index length) {
    exponents.clear();
    powers.resize(kCount);
    for (Index k = 0; k < kCount; ++k) {
      exponents.emplace_back(-random.log_uniform(1e-6, 3), 3 * random.uniform());
      set_powers(powers[k], std::exp(exponents[k]), k % 3 == 2, length);
    }
  }
  double count_at(Index k, Index t, Index length) const {
    return as_double(powers[k].is_backward ? length - 1 - t : t);
  }
  Complex signal(Index k, Index t, Index length) const {
    return std::exp(exponents[k] * count_at(k, t, length));
  }

  static constexpr Index kCount = 11;
  Random random{1};
  std::vector<Complex> exponents;
  Buffer<Powers> powers;
};

INSTANTIATE_TEST_SUITE_P(Every, SignalLoopsTest,
                         testing::ValuesIn(available_instruction_sets().begin(),
                                           available_instruction_sets().end()),
                         [](const auto& own) { return own.param->name; });

TEST_P(SignalLoopsTest, MomentsAndSumsOfModes) {
  for (const Index length : {1, 31, 32, 200, 4096, 8301}) {
    make_signals(length);
    Plane x;
    Plane sum;
    x.resize(length);
    sum.resize(length);
    std::generate_n(x.data(), length, [&] { return random.normal(); });
    std::vector<Complex> all(3 * kCount);
    std::vector<Complex> first(kCount);
    std::vector<double> scratch(2 * kChunk * kCount);
    loops().moments(all.data(), powers.data(), kCount, 3, x.data(), length);
    loops().moments(first.data(), powers.data(), kCount, 1, x.data(), length);
    loops().add_modes(sum.data(), x.data(), length, powers.data(), first.data(), kCount,
                      scratch.data());
    std::vector<double> expected_sum(x.data(), x.data() + length);
    for (Index k = 0; k < kCount; ++k) {
      std::array<Complex, 3> expected{};
      std::array<double, 3> size{};
      for (Index t = 0; t < length; ++t) {
        Complex term = signal(k, t, length);
        expected_sum[t] += std::real(first[k] * term);
        for (Index j = 0; j < 3; ++j, term *= count_at(k, t, length)) {
          expected[j] += term * x.data()[t];
          size[j] += std::abs(term);
        }
      }
      EXPECT_LE(std::abs(first[k] - expected[0]), 1e-11 * size[0]);
      for (Index j = 0; j < 3; ++j)
        EXPECT_LE(std::abs(all[3 * k + j] - expected[j]), 1e-11 * size[j]);
    }
    for (Index t = 0; t < length; ++t) ASSERT_NEAR(sum.data()[t], expected_sum[t], 1e-8);
    EXPECT_EQ(sum.data()[-1], 0);
    EXPECT_EQ(sum.data()[length], 0);
  }
}

TEST_P(SignalLoopsTest, GeometricSums) {
  constexpr Index kStride = 16;
  for (const Index length : {1, 7, 64, 1001}) {
    make_signals(length);
    Matrix<double> real(kStride, kMaxSquarings);
    Matrix<double> imag = real;
    std::vector<double> backward(kStride);
    for (Index k = 0; k < kCount; ++k) {
      backward[k] = powers[k].is_backward ? 1 : 0;
      for (Index i = 0; i < kMaxSquarings; ++i) {
        real(k, i) = powers[k].squares[i].real();
        imag(k, i) = powers[k].squares[i].imag();
      }
    }
    for (Index l = 0; l < 4; ++l) {
      const bool conjugated = l % 2 == 0;
      Matrix<double> out(kStride, 6);
      loops().power_sums(out.data(), powers[l],
                         {real.data(), imag.data(), backward.data(), kStride}, kCount, conjugated,
                         3, length);
      for (Index e = 0; e < 3 * kCount; ++e) {
        const Index k = e / 3;
        Complex expected = 0;
        double size = 1e-20;
        for (Index t = 0; t < length; ++t) {
          const Complex other = signal(k, t, length);
          const Complex term = std::pow(count_at(l, t, length), e % 3) * signal(l, t, length) *
                               (conjugated ? std::conj(other) : other);
          expected += term;
          size += std::abs(term);
        }
        EXPECT_LE(std::abs(Complex(out(k, e % 3 * 2), out(k, e % 3 * 2 + 1)) - expected),
                  1e-11 * size);
      }
    }
  }
}

TEST_P(SignalLoopsTest, EliminationLeavesTheSchurComplement) {
  for (const auto& [order, pivots] :
       {std::pair<Index, Index>{1, 1}, {7, 3}, {45, 45}, {61, 22}, {290, 290}, {500, 101}}) {
    const Matrix<double> root = random.normal_matrix<double>(order, 2 * order);
    Matrix<double> plain = root * root.adjoint();
    const ThreadAllowance threads(2);
    Symmetric tuned(loops());
    tuned.reset(order);
    for (Index j = 0; j < order; ++j)
      std::copy(plain.column(j) + j, plain.column(j + 1), &tuned(j, j));
    ASSERT_TRUE(tuned.eliminate(pivots));
    for (Index k = 0; k < pivots; ++k) {
      plain.scale_column(k, 1 / std::sqrt(plain(k, k)));
      for (Index j = k + 1; j < order; ++j) {
        for (Index i = j; i < order; ++i) plain(i, j) -= plain(i, k) * plain(j, k);
      }
    }
    for (Index j = 0; j < order; ++j) {
      for (Index i = j; i < order; ++i) ASSERT_NEAR(tuned(i, j), plain(i, j), 1e-10);
    }
    tuned.reset(order);
    EXPECT_FALSE(tuned.eliminate(pivots));
  }
}

TEST_P(SignalLoopsTest, FoldingTilesKeepsTheGramMatrix) {
  constexpr Index kColumns = 19;
  Matrix<double> transposed(kColumns, kColumns);
  Matrix<double> expected(kColumns, kColumns);
  for (int pass = 0; pass < 3; ++pass) {
    const Matrix<double> rows = random.normal_matrix<double>(kTileRows, kColumns);
    expected.add(rows.adjoint() * rows);
    Buffer<double> tile(rows.begin(), rows.end());
    loops().fold(transposed.data(), tile.data(), kColumns, kColumns);
  }
  EXPECT_LT(largest_magnitude(expected.add(transposed * transposed.adjoint(), -1)), 1e-11);
}

TEST_P(SignalLoopsTest, BandOfATransformOfAnyLength) {
  const Matrix<Complex> x = random.normal_matrix<Complex>(101, 1);
  const std::vector<Complex> bins = FourierBand(loops(), 101, -7, 0.3, 40).of(x.data());
  for (Index k = 0; k < 40; ++k) {
    Complex sum = 0;
    for (Index n = 0; n < 101; ++n)
      sum +=
          x[n] * std::polar(1.0, -2 * std::numbers::pi * (as_double(k) - 6.7) * as_double(n) / 101);
    EXPECT_LT(std::abs(bins[k] - sum), 1e-11);
  }
}

TEST_P(SignalLoopsTest, FourierTransform) {
  Fourier fourier(loops());
  for (const Index length : {512, 64, 128, 256, 2048}) {
    const Matrix<Complex> x = random.normal_matrix<Complex>(length, 1);
    fourier.resize(length);
    for (Index n = 0; n < length; ++n) {
      fourier.real()[n] = x[n].real();
      fourier.imag()[n] = x[n].imag();
    }
    fourier.transform();
    for (Index k = 0; k < length; k += 1 + length / 64) {
      Complex expected = 0;
      for (Index n = 0; n < length; ++n) {
        expected +=
            x[n] * std::polar(1.0, -2 * kPi * as_double(k * n % length) / as_double(length));
      }
      ASSERT_LT(std::abs(Complex(fourier.real()[k], fourier.imag()[k]) - expected), 1e-11);
    }
  }
}

}  // namespace
}  // namespace slra::test
