// What fixed coefficients imply for a divisor.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra::agcd {

/// x^low times the polynomial, with `high` more leading zeros.
template <class T>
Polynomial<T> padded(Polynomial<T> p, Index low, Index high) {
  p.insert(p.begin(), low, T{});
  p.insert(p.end(), high, T{});
  return p;
}

/// Numbers of roots at zero and at infinity, that is, of zero coefficients at the two ends.
struct EndRoots {
  Index low = 0;
  Index high = 0;
};

template <class T>
EndRoots fixed_end_roots(const Tuple<T>& tuple, Index k) {
  const auto is_fixed_zero = [&](Index j) {
    return tuple.weights[k][j] == kInfinity && tuple.polynomials[k][j] == T{};
  };
  EndRoots roots;
  while (roots.low < tuple.degree(k) && is_fixed_zero(roots.low)) ++roots.low;
  while (roots.low + roots.high < tuple.degree(k) && is_fixed_zero(tuple.degree(k) - roots.high))
    ++roots.high;
  return roots;
}

template <class T>
bool has_fixed_end_roots(const Tuple<T>& tuple) {
  for (Index k = 0; k < tuple.count(); ++k) {
    const EndRoots roots = fixed_end_roots(tuple, k);
    if (roots.low + roots.high > 0) return true;
  }
  return false;
}

/// The end roots of a divisor of degree d: those that are fixed in all polynomials, and as many
/// more as leave each polynomial enough other roots, each at the end where that costs less.
template <class T>
EndRoots shared_end_roots(const Tuple<T>& tuple, const std::vector<EndRoots>& fixed, Index d) {
  EndRoots shared;
  while (shared.low + shared.high < d) {
    std::array<WeightedNorm, 2> cost{};  // Of one more at the low and at the high end.
    std::array<bool, 2> is_free{true, true};
    std::array<bool, 2> helps{};
    for (Index k = 0; k < tuple.count(); ++k) {
      const Index spare_low = std::max(Index{0}, fixed[k].low - shared.low);
      const Index spare_high = std::max(Index{0}, fixed[k].high - shared.high);
      const bool is_short = tuple.degree(k) - spare_low - spare_high < d;
      for (const int end : {0, 1}) {
        const Index j = end == 0 ? shared.low : tuple.degree(k) - shared.high;
        const bool has_spare = (end == 0 ? spare_low : spare_high) > 0;
        is_free[end] = is_free[end] && has_spare;
        helps[end] = helps[end] || (is_short && has_spare);
        cost[end].add(tuple.weights[k][j], tuple.polynomials[k][j]);
      }
    }
    if (!is_free[0] && !is_free[1] && !helps[0] && !helps[1]) break;
    const bool takes_low = is_free[0] || (!is_free[1] && helps[0] &&
                                          (!helps[1] || cost[0].value() <= cost[1].value()));
    if (cost[takes_low ? 0 : 1].value() == kInfinity)
      throw Error(Fault::kInfeasible, "no such divisor");
    ++(takes_low ? shared.low : shared.high);
  }
  return shared;
}

/// The engine checks fixed values against the norm of all the data. Coefficients can differ by many
/// orders, so each is checked here against the terms that it is the sum of, and its neighbours.
template <class T>
bool keeps_fixed_coefficients(const Tuple<T>& tuple, const Factors<T>& factors) {
  const std::vector<Polynomial<T>> quotients = tuple.split(factors.quotients, factors.degree());
  for (Index k = 0; k < tuple.count(); ++k) {
    if (!tuple.has_weight(k, kInfinity)) continue;
    const Polynomial<T> product = convolve(quotients[k], factors.divisor);
    const std::vector<double> terms = convolve(moduli(quotients[k]), moduli(factors.divisor));
    double least_term = largest_magnitude(terms);
    for (Index j = 0; j <= tuple.degree(k); ++j) {
      if (tuple.polynomials[k][j] != T{}) least_term = std::min(least_term, terms[j]);
    }
    for (Index j = 0; j <= tuple.degree(k); ++j) {
      const double miss = std::abs(product[j] - tuple.polynomials[k][j]);
      if (tuple.weights[k][j] == kInfinity && miss > 1e-6 * (terms[j] + least_term)) return false;
    }
  }
  return true;
}

}  // namespace slra::agcd
