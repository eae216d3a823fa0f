// The inner problem by the textbook: explicit matrices, and Gaussian elimination in long double.
// It shares no arithmetic with the engine.
#pragma once

#include <vector>

#include "slra/linalg/lapack.hpp"
#include "slra/linalg/random.hpp"
#include "slra/structure/specification.hpp"

namespace slra::test {

/// Solves a x = b with partial pivoting.
template <class W>
std::vector<W> gauss(Matrix<W> a, std::vector<W> b) {
  const Index n = a.rows();
  for (Index j = 0; j < n; ++j) {
    Index pivot = j;
    for (Index i = j; i < n; ++i) pivot = abs2(a(i, j)) > abs2(a(pivot, j)) ? i : pivot;
    for (Index c = 0; c < n; ++c) std::swap(a(j, c), a(pivot, c));
    std::swap(b[j], b[pivot]);
    for (Index i = j + 1; i < n; ++i) {
      const W factor = a(i, j) / a(j, j);
      for (Index c = j; c < n && factor != W{}; ++c) a(i, c) -= factor * a(j, c);
      b[i] -= factor * b[j];
    }
  }
  for (Index j = n - 1; j >= 0; --j) {
    for (Index c = j + 1; c < n; ++c) b[j] -= a(j, c) * b[c];
    b[j] /= a(j, j);
  }
  return b;
}

/// Which parameter each entry of a mosaic holds.
inline Matrix<Index> mosaic_indices(const Mosaic& mosaic) {
  Matrix<Index> index(mosaic.rows(), mosaic.columns());
  Index first = 0;
  Index column = 0;
  for (const Index width : mosaic.widths) {
    Index row = 0;
    for (const Index height : mosaic.heights) {
      for (Index a = 0; a < height; ++a) {
        for (Index t = 0; t < width; ++t) index(row + a, column + t) = first + a + t;
      }
      first += height + width - 1;
      row += height;
    }
    column += width;
  }
  return index;
}

template <class T>
struct Reference {
  double cost;
  std::vector<T> approximation;
};

/// For weights given for each parameter or as a matrix, and data with no NaN.
template <class T>
Reference<T> reference_projection(const Specification& given, const Matrix<T>& kernel) {
  using W = std::conditional_t<kIsComplex<T>, std::complex<long double>, long double>;
  const Matrix<T> folded = given.phi.empty() ? kernel : kernel * given.phi.matrix<T>();
  const Matrix<Index> index = given.index.empty() ? mosaic_indices(given.mosaic) : given.index;
  const Index np = given.data.size();
  const Index d = kernel.rows();
  const Index ne = d * index.cols();
  Matrix<W> g(ne, np);
  std::vector<W> rhs(np + ne);
  for (Index e = 0; e < ne; ++e) {
    for (Index c = 0; c < index.rows(); ++c) {
      if (index(c, e / d) >= 0) g(e, index(c, e / d)) += folded(e % d, c);
      if (given.constant.empty()) continue;
      rhs[np + e] -= folded(e % d, c) * given.constant.at<T>(c + e / d * index.rows());
    }
  }
  const auto weight = [&](Index i, Index j) -> T {
    if (given.weights.size() > np) return given.weights.at<T>(i + np * j);
    return i != j ? 0 : given.weights.empty() ? 1 : given.weights.at<T>(i);
  };
  const auto is_fixed = [&](Index i) { return std::real(weight(i, i)) == kInfinity; };

  // Kernel form: [W G'; G 0] [ph; y] = [W p; -constant]. Image form: ph = G^T x, with the
  // residual's multipliers z, as [W^-1 G^T; conj(G) 0] [z; x] = [p; 0].
  const bool image = given.form == Form::kImage;
  Matrix<W> system(np + ne, np + ne);
  for (Index i = 0; i < np; ++i) {
    const bool drops_out = image ? weight(i, i) == T{} : is_fixed(i);
    for (Index e = 0; e < ne; ++e) {
      system(np + e, i) = image ? conjugate(g(e, i)) : g(e, i);
      if (!drops_out) system(i, np + e) = conjugate(system(np + e, i));
    }
    if (image || drops_out) {
      system(i, i) = drops_out ? 1 : 1 / std::real(weight(i, i));
      rhs[i] = image && drops_out ? T{} : given.data.at<T>(i);
      continue;
    }
    for (Index j = 0; j < np; ++j) {
      if (is_fixed(j)) continue;
      system(i, j) = weight(i, j);
      rhs[i] += system(i, j) * W(given.data.at<T>(j));
    }
  }
  const std::vector<W> x = gauss(system, rhs);
  Reference<T> result{0, std::vector<T>(np)};
  for (Index i = 0; i < np; ++i) {
    W value = image ? W{} : x[i];
    for (Index e = 0; e < ne && image; ++e) value += g(e, i) * x[np + e];
    result.approximation[i] = static_cast<T>(value);
  }
  const auto error = [&](Index i) { return result.approximation[i] - given.data.at<T>(i); };
  for (Index i = 0; i < np; ++i) {
    for (Index j = 0; j < np; ++j) {
      if (is_fixed(i) || is_fixed(j)) continue;
      result.cost += std::real(conjugate(error(i)) * weight(i, j) * error(j));
    }
  }
  return result;
}

enum class Weights { kUniform, kByBlock, kByEntry, kSomeFixed, kSomeMissing, kCount };

template <class T>
struct RandomCase {
  Specification specification;
  Matrix<T> kernel;
};

/// A well-conditioned problem of random shape. `tallest` bounds the heights of the blocks.
template <class T>
RandomCase<T> random_case(Random& random, Form form, Weights kind, Index tallest = 5) {
  Specification given;
  given.form = form;
  const Index q = 1 + random.below(4);
  const Index d = q > 2 ? 1 + random.below(q - 1) : 1;
  for (Index i = 0; i < q; ++i)
    given.mosaic.heights.push_back((i == 0 ? 3 : 1) + random.below(tallest));
  for (Index j = random.below(3); j >= 0; --j) {
    given.mosaic.widths.push_back(2 * tallest + random.below(j == 0 ? 70 / d : 10));
  }
  Index m = given.mosaic.rows();
  if (random.uniform() < 0.3) {
    m = std::max(d + 1, m - random.below(2));
    given.phi = Array(random.normal_matrix<T>(m, given.mosaic.rows()));
  }
  given.rank = m - d;
  given.data = Array(random.normal_matrix<T>(given.mosaic.parameters(), 1));
  std::vector<double> weights(given.data.size(), 1.0);
  given.mosaic.for_each_block([&](Block block) {
    const double own = random.log_uniform(0.1, 10);
    for (Index s = 0; s < block.length && kind != Weights::kUniform; ++s) {
      weights[block.first + s] = kind == Weights::kByBlock ? own : random.log_uniform(0.2, 5);
    }
    // One zero of D in the middle of one of several blocks keeps the problem regular.
    const double special = kind == Weights::kSomeFixed ? kInfinity : 0;
    if (kind >= Weights::kSomeFixed && block.row == 0 && q > 1)
      weights[block.first + block.length / 2] = special;
  });
  given.weights = Array(weights);
  return {given, random.normal_matrix<T>(d, m)};
}

template <class A, class B>
double relative_error(const A& computed, const B& expected) {
  double difference = 0;
  auto other = expected.begin();
  for (const auto& value : computed) difference += abs2(value - *other++);
  return std::sqrt(difference / squared_norm(expected));
}

}  // namespace slra::test
