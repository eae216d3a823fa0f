#include "slra/agcd/patch_bound.hpp"

#include <gtest/gtest.h>

#include <random>

namespace slra::agcd {
namespace {

/// The least weighted change that makes every polynomial vanish at z, by the normal equations. For
/// real data off the real line there are two of them.
template <class T>
double distance_to_root(const Tuple<T>& tuple, Complex z, bool is_pair) {
  double cost = 0;
  for (Index k = 0; k < tuple.count(); ++k) {
    Complex value = 0;
    double xx = 0, xy = 0, yy = 0;
    Complex power = 1;
    for (Index j = 0; j <= tuple.degree(k); ++j, power *= z) {
      value += tuple.polynomials[k][j] * power;
      xx += square(power.real()) / tuple.weights[k][j];
      xy += power.real() * power.imag() / tuple.weights[k][j];
      yy += square(power.imag()) / tuple.weights[k][j];
    }
    const double x = value.real(), y = value.imag();
    cost += is_pair ? (yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy)
                    : abs2(value) / (xx + yy);
  }
  return std::sqrt(cost);
}

template <class T>
void expect_bounds_hold_and_are_sharp() {
  std::mt19937 engine(7);
  const auto between = [&](double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine()), -32);
  };
  for (int trial = 0; trial < 600; ++trial) {
    Tuple<T> tuple;
    for (int k = 0; k < 2 + trial % 3; ++k) {
      Polynomial<T>& p = tuple.polynomials.emplace_back(4 + engine() % 12);
      std::vector<double>& weights = tuple.weights.emplace_back();
      for (T& value : p) {
        value = narrow_to<T>({between(-1, 1), between(-1, 1)});
        weights.push_back(std::exp(between(-3, 3) * (trial % 2)));
      }
      if (trial % 5 == 0) weights.back() = kInfinity;
    }
    PatchBounds<T> bounds(tuple);
    const bool is_real = !kIsComplex<T> && trial % 4 == 0;
    const double side = std::exp2(between(-16, 0));
    const double inner = between(-1.5, 1);
    const double first = is_real ? trial % 8 / 4.0 : between(0.01, 0.99 - side / 4);
    Patch patch{inner, inner + side, first, is_real ? first : first + side / 4};
    const PatchBound found = bounds.on(patch);
    const double bound = std::ldexp(found.anywhere, bounds.exponent());
    const double in_cap = std::ldexp(bounds.on({-kInfinity, -2, 0, 1}).anywhere, bounds.exponent());

    const bool is_pair = !kIsComplex<T> && !is_real;
    double least = kInfinity;
    for (int i = 0; i <= 8; ++i) {
      for (int j = 0; j <= 8; ++j) {
        const Complex u(inner + side * i / 8, kPi * first + patch.arc() * j / 8);
        least = std::min(least, distance_to_root(tuple, std::exp(u), is_pair));
        EXPECT_LE(in_cap, distance_to_root(tuple, std::polar(std::exp(-2.0 - i), 0.75 * j), false));
      }
    }
    EXPECT_LE(bound, least) << trial;
    EXPECT_GE(bound, side < 1e-4 ? 0.98 * least : 0) << trial;
    const double at_centre = distance_to_root(tuple, found.centre, is_pair);
    EXPECT_NEAR(std::ldexp(found.at_centre, bounds.exponent()) / at_centre, 0.9999, 1e-5) << trial;
  }
}

TEST(PatchBounds, HoldForRealRootsAndPairs) { expect_bounds_hold_and_are_sharp<double>(); }

TEST(PatchBounds, HoldForComplexRoots) { expect_bounds_hold_and_are_sharp<Complex>(); }

}  // namespace
}  // namespace slra::agcd
