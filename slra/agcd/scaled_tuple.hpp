// A tuple's polynomials and weights, brought to sizes at which nothing overflows.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra::agcd {

/// The polynomials near size one, all by one power of two or, if `balanced`, each by its own.
template <class T>
struct ScaledTuple {
  ScaledTuple(const Tuple<T>& tuple, bool balanced) : polynomials(tuple.polynomials) {
    for (const Polynomial<T>& p : polynomials)
      exponents.push_back(exponent_of(largest_magnitude(p)));
    if (!balanced)
      exponents.assign(exponents.size(), *std::max_element(exponents.begin(), exponents.end()));
    for (Index k = 0; k < tuple.count(); ++k) scale_by_power_of_two(polynomials[k], -exponents[k]);
  }
  T coefficient(Index k, Index j) const {
    return j >= 0 && j < std::ssize(polynomials[k]) ? polynomials[k][j] : T{};
  }
  /// How far a coefficient of this weight moves at the distance one; 0 if it is missing.
  double deviation(Index k, double weight) const {
    return weight > 0 ? std::ldexp(1 / std::sqrt(weight), -exponents[k]) : 0;
  }

  std::vector<Polynomial<T>> polynomials;
  std::vector<int> exponents;
};

/// The polynomial with the squares of the deviations as coefficients, at each point. At z conj(y)
/// it is the inner product of the vectors v, with v_j = z^j deviations_j, of z and y.
inline std::vector<Complex> inner_products(std::vector<double> deviations,
                                           const std::vector<Complex>& points,
                                           const InstructionSet& set) {
  for (double& value : deviations) value *= value;
  return evaluate<double>(deviations, points, set).value;
}

/// |v|^2 for each point.
inline std::vector<double> squared_lengths(const std::vector<double>& deviations,
                                           std::vector<Complex> points, const InstructionSet& set) {
  for (Complex& z : points) z = abs2(z);
  return moduli(inner_products(deviations, points, set));
}

/// What it costs to give the polynomials a root. To vanish at z, polynomial k must move by
/// |p_k(z)|^2 / |v|^2, where v_j = z^j / sqrt(w_kj). To vanish at several points it must move by
/// the same sum over their v made orthogonal.
template <class T>
struct RootCosts {
  explicit RootCosts(const Tuple<T>& tuple) : polynomials(tuple.polynomials) {
    /// How much more freely a missing coefficient moves than the freest other.
    constexpr double kMissingDeviation = 1e4;
    std::vector<int> exponents;
    for (Index k = 0; k < tuple.count(); ++k) {
      std::vector<double>& own = deviations.emplace_back();
      for (const double weight : tuple.weights[k]) {
        own.push_back(weight > 0 ? 1 / std::sqrt(weight) : 0);
      }
      const double freest = largest_magnitude(own);
      for (Index j = 0; j <= tuple.degree(k); ++j) {
        if (tuple.weights[k][j] == 0) own[j] = kMissingDeviation * (freest > 0 ? freest : 1);
      }
      exponents.push_back(normalize_exponent(polynomials[k]) - normalize_exponent(own));
    }
    exponent = *std::max_element(exponents.begin(), exponents.end());
    for (const int own : exponents) emphasis.push_back(std::ldexp(1.0, 2 * (own - exponent)));
  }

  Index count() const { return std::ssize(polynomials); }

  /// The cost of each point as the one common root.
  std::vector<double> of_each(const std::vector<Complex>& points, const InstructionSet& set) const {
    std::vector<double> costs(points.size());
    for (Index k = 0; k < count(); ++k) {
      const Values at = evaluate<T>(polynomials[k], points, set);
      const std::vector<double> lengths = squared_lengths(deviations[k], points, set);
      for (Index c = 0; c < std::ssize(points); ++c) {
        costs[c] += emphasis[k] * abs2(at.value[c]) / (lengths[c] + 1e-290);
      }
    }
    return costs;
  }

  std::vector<Polynomial<T>> polynomials;       ///< Each of size one.
  std::vector<std::vector<double>> deviations;  ///< 1 / sqrt(w), each of size one.
  std::vector<double> emphasis;                 ///< What those two scalings took out.
  int exponent = 0;  ///< The root of a cost, times 2 to this power, is a distance.
};

}  // namespace slra::agcd
