#include "slra/agcd/sylvester.hpp"

#include "slra/linalg/random.hpp"
#include "slra/linalg/tall_factor.hpp"

namespace slra {
namespace {

/// Above this order inverse iteration replaces the singular value decomposition.
constexpr Index kLargestSvd = 120;
constexpr int kInverseIterations = 12;
constexpr double kClusterWidth = 3;
constexpr double kGap = 2;

/// The polynomials near size one, all by one power of two or each by its own.
template <class T>
struct Scaled {
  Scaled(const Tuple<T>& tuple, bool balanced) : polynomials(tuple.polynomials) {
    for (const Polynomial<T>& p : polynomials)
      exponents.push_back(exponent_of(largest_magnitude(p)));
    if (!balanced)
      exponents.assign(exponents.size(), *std::max_element(exponents.begin(), exponents.end()));
    for (Index k = 0; k < tuple.count(); ++k) scale_by_power_of_two(polynomials[k], -exponents[k]);
  }
  T coefficient(Index k, Index j) const {
    return j >= 0 && j < std::ssize(polynomials[k]) ? polynomials[k][j] : T{};
  }
  std::vector<Polynomial<T>> polynomials;
  std::vector<int> exponents;
};

/// Calls visit(a, b, equations) for the pairs of polynomials that the subresultant compares.
template <class T, class Visit>
void for_each_pair(const Tuple<T>& tuple, Index d, bool full, Visit visit) {
  for (Index a = 0; a < (full ? tuple.count() : 1); ++a) {
    for (Index b = a + 1; b < tuple.count(); ++b)
      visit(a, b, tuple.degree(a) + tuple.degree(b) - d + 1);
  }
}

template <class T>
Index subresultant_rows(const Tuple<T>& tuple, Index d, bool full) {
  Index rows = 0;
  for_each_pair(tuple, d, full, [&](Index, Index, Index equations) { rows += equations; });
  return rows;
}

template <class T>
struct LeastDirection {
  Matrix<T> vector;
  double value;  ///< By inverse iteration it is an upper bound, and close unless others are.
  double noise;  ///< How far rounding may have moved it.
  Index excess = 0;
};

template <class T>
LeastDirection<T> least_direction(Matrix<T> upper) {
  const Index order = upper.rows();
  const double noise = 4 * kEpsilon * std::sqrt(squared_norm(upper));
  if (order <= kLargestSvd) {
    const Svd<T> svd(std::move(upper));
    LeastDirection<T> least{svd.v.columns(order - 1, 1), svd.values.back(), noise};
    const auto is_small = [&](double value) {
      return value <= kClusterWidth * (least.value + noise);
    };
    const Index cluster = std::count_if(svd.values.begin(), svd.values.end(), is_small);
    if (cluster < order && svd.values[order - 1 - cluster] > kGap * svd.values[order - cluster]) {
      least.excess = cluster - 1;
    }
    return least;
  }
  for (Index i = 0; i < order; ++i) {
    if (magnitude(upper(i, i)) < 1e-3 * noise) upper(i, i) = 1e-3 * noise;
  }
  Matrix<T> vector = Random(1).normal_matrix<T>(order, 1);
  for (int iteration = 0; iteration < 2 * kInverseIterations; ++iteration) {
    solve_upper(upper, vector, iteration % 2 == 0 ? Op::kAdjoint : Op::kPlain);
    normalize_exponent(vector);
  }
  vector *= 1 / std::sqrt(squared_norm(vector));
  return {vector, std::sqrt(squared_norm(upper * vector)), noise};
}

template <class T>
LeastDirection<T> least_direction(const Tuple<T>& tuple, const Scaled<T>& scaled, Index d,
                                  bool full) {
  std::vector<Index> owner;  // Of each column, the quotient and the power in it.
  std::vector<Index> power;
  for (Index k = 0; k < tuple.count(); ++k) {
    for (Index j = 0; j <= tuple.degree(k) - d; ++j) {
      owner.push_back(k);
      power.push_back(j);
    }
  }
  TallFactor<T> tall(std::ssize(owner), subresultant_rows(tuple, d, full));
  for_each_pair(tuple, d, full, [&](Index a, Index b, Index equations) {
    for (Index t = 0; t < equations; ++t) {
      tall.add_row([&](Index c) {
        if (owner[c] == a) return scaled.coefficient(b, t - power[c]);
        return owner[c] == b ? -scaled.coefficient(a, t - power[c]) : T{};
      });
    }
  });
  return least_direction(tall.factor());
}

}  // namespace

template <class T>
double subresultant_flops(const Tuple<T>& tuple, Index d, bool full) {
  return 2 * kParts<T> * kParts<T> * as_double(subresultant_rows(tuple, d, full)) *
         square(as_double(tuple.quotient_size(d)));
}

template <class T>
Factors<T> subresultant_start(const Tuple<T>& tuple, Index d, Subresultant kind, Index* excess) {
  const Scaled<T> scaled(tuple, kind.balanced);
  const LeastDirection<T> found = least_direction(tuple, scaled, d, kind.full);
  if (excess) *excess = std::min(found.excess, tuple.least_degree() - d);
  const Matrix<T>& least = found.vector;
  Factors<T> start{
      kind.full ? "full-subresultant" : "subresultant", {}, {least.begin(), least.end()}};
  const int largest = *std::max_element(scaled.exponents.begin(), scaled.exponents.end());
  for (Index k = 0, first = 0; k < tuple.count(); first += tuple.degree(k++) - d + 1) {
    std::span<T> quotient(&start.quotients[first], tuple.degree(k) - d + 1);
    scale_by_power_of_two(quotient, scaled.exponents[k] - largest);
  }
  return start;
}

/// A change of the coefficients by delta changes the subresultant by at most sqrt(columns) |delta|
/// in norm, and must take its least singular value to zero.
template <class T>
double distance_bound(const Tuple<T>& tuple, Index d) {
  if (tuple.count() < 2 || tuple.has_weight(0)) return 0;
  const Scaled<T> scaled(tuple, true);
  double least_weight = kInfinity;  // Its root, for the scaled polynomials.
  for (Index k = 0; k < tuple.count(); ++k) {
    const double weight = *std::min_element(tuple.weights[k].begin(), tuple.weights[k].end());
    least_weight = std::min(least_weight, std::ldexp(std::sqrt(weight), scaled.exponents[k]));
  }
  const LeastDirection<T> least = least_direction(tuple, scaled, d, false);
  const double value = (least.vector.rows() > kLargestSvd ? 0.5 : 1) * least.value - least.noise;
  return value > 0 ? value * least_weight / std::sqrt(as_double(least.vector.rows())) : 0;
}

template <class T>
double pencil_flops(const Tuple<T>& tuple, Index columns) {
  return kParts<T> * kParts<T> * (25 + 2 * as_double(tuple.count())) *
         std::pow(as_double(columns), 3);
}

template <class T>
Factors<T> pencil_start(const Tuple<T>& tuple, Index d, Index columns, bool balanced,
                        std::vector<double>* singular_values) {
  const Scaled<T> scaled(tuple, balanced);
  const Index rows = tuple.count() * (columns + 1) - tuple.quotient_size(0);
  TallFactor<T> tall(columns, rows);
  for (Index k = 0; k < tuple.count(); ++k) {
    for (Index shift = 0; shift < columns - tuple.degree(k); ++shift) {
      tall.add_row([&](Index c) { return scaled.coefficient(k, c - shift); });
    }
  }
  const Svd<T> svd(tall.factor());
  if (singular_values) {
    singular_values->assign(svd.values.begin(), svd.values.begin() + std::min(rows, columns));
    scale_by_power_of_two(*singular_values, scaled.exponents[0]);
  }
  const Matrix<T> shift = Svd<T>(svd.v.block(0, columns - d, columns - 1, d))
                              .solve(svd.v.block(1, columns - d, columns - 1, d), 0);
  return {"pencil", from_roots<T>(characteristic_roots(shift)), {}};
}

#define SLRA_INSTANTIATE(T)                                                             \
  template double subresultant_flops(const Tuple<T>&, Index, bool);                     \
  template Factors<T> subresultant_start(const Tuple<T>&, Index, Subresultant, Index*); \
  template double distance_bound(const Tuple<T>&, Index);                               \
  template double pencil_flops(const Tuple<T>&, Index);                                 \
  template Factors<T> pencil_start(const Tuple<T>&, Index, Index, bool, std::vector<double>*);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
