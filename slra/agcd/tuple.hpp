// The polynomials of a common-divisor problem, and factorizations of their neighbours.
#pragma once

#include "slra/kernel/fit.hpp"
#include "slra/linalg/polynomial.hpp"

namespace slra {

/// Polynomials of stated degrees, zero where missing, with a weight for each coefficient.
template <class T>
struct Tuple {
  std::vector<Polynomial<T>> polynomials;
  std::vector<std::vector<double>> weights;

  Index count() const { return std::ssize(polynomials); }
  Index degree(Index k) const { return std::ssize(polynomials[k]) - 1; }
  Index least_degree() const {
    Index least = degree(0);
    for (Index k = 1; k < count(); ++k) least = std::min(least, degree(k));
    return least;
  }
  Index greatest_degree() const {
    Index greatest = 0;
    for (Index k = 0; k < count(); ++k) greatest = std::max(greatest, degree(k));
    return greatest;
  }
  /// The coefficients of all quotients by a divisor of degree d; of the polynomials for d = 0.
  Index quotient_size(Index d) const {
    Index size = 0;
    for (Index k = 0; k < count(); ++k) size += degree(k) - d + 1;
    return size;
  }
  bool has_weight(Index k, double value) const {
    return std::find(weights[k].begin(), weights[k].end(), value) != weights[k].end();
  }
  bool has_weight(double value) const {
    for (Index k = 0; k < count(); ++k) {
      if (has_weight(k, value)) return true;
    }
    return false;
  }

  /// The weighted distance, not squared. Fixed coefficients do not count.
  double distance_to(const std::vector<Polynomial<T>>& others) const {
    long double sum = 0;  // For its range.
    for (Index k = 0; k < count(); ++k) {
      for (Index j = 0; j <= degree(k); ++j) {
        const Wide<T> error = others[k][j] - polynomials[k][j];
        if (weights[k][j] < kInfinity) sum += weights[k][j] * abs2(error);
      }
    }
    return static_cast<double>(std::sqrt(sum));
  }

  /// Cuts stacked quotients apart.
  std::vector<Polynomial<T>> split(const Polynomial<T>& stacked, Index d) const {
    std::vector<Polynomial<T>> quotients;
    for (Index k = 0, first = 0; k < count(); first += degree(k++) - d + 1) {
      quotients.emplace_back(&stacked[first], &stacked[first] + degree(k) - d + 1);
    }
    return quotients;
  }
};

/// A divisor and the stacked quotients. A start may have just one of them.
template <class T>
struct Factors {
  const char* origin = "given";
  Polynomial<T> divisor;
  Polynomial<T> quotients;

  Index degree() const { return std::ssize(divisor) - 1; }
  bool empty() const { return divisor.empty() && quotients.empty(); }
};

enum class DivisorForm { kDivisor, kQuotients, kSylvester };

/// Factors, how far their products are from the polynomials, and how they were found.
template <class T>
struct Factorization {
  Factors<T> factors;
  double distance = kInfinity;
  DivisorForm form = DivisorForm::kDivisor;
  Report report;
  Trace<T> trace;
};

template <class T>
double distance_to_products(const Tuple<T>& tuple, const Factors<T>& factors) {
  std::vector<Polynomial<T>> products = tuple.split(factors.quotients, factors.degree());
  for (Polynomial<T>& product : products) product = convolve(product, factors.divisor);
  return tuple.distance_to(products);
}

}  // namespace slra
