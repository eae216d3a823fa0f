#include "slra/agcd/leading_zeros.hpp"

namespace slra::agcd {
namespace {

bool is_filled_vector(const Array& array) { return std::min(array.rows(), array.cols()) == 1; }

/// The number of coefficients up to the last that is missing or not zero.
Index true_length(const Array& polynomial, const Array& weights) {
  const bool has_own_weights = weights.size() == polynomial.size();
  Index length = polynomial.size();
  while (length > 0 && polynomial.at<Complex>(length - 1) == 0.0 &&
         !(has_own_weights && weights.at<Complex>(length - 1) == 0.0)) {
    --length;
  }
  return length;
}

Array first_entries(const Array& array, Index count) {
  if (array.is_complex()) return {count, 1, array.matrix<Complex>().data()};
  return {count, 1, array.parts().data()};
}

}  // namespace

void drop_leading_zeros(Array& polynomial, Array& weights) {
  const Index length = true_length(polynomial, weights);
  if (!is_filled_vector(polynomial) || length == 0 || length == polynomial.size()) return;
  if (weights.size() == polynomial.size()) weights = first_entries(weights, length);
  polynomial = first_entries(polynomial, length);
}

void drop_leading_zeros(DivisorInput& input) {
  auto& [polynomials, weights] = input;
  weights.resize(polynomials.size());
  std::vector<std::size_t> zeros;
  Index least = 0;
  for (std::size_t k = 0; k < polynomials.size(); ++k) {
    drop_leading_zeros(polynomials[k], weights[k]);
    if (is_filled_vector(polynomials[k]) && true_length(polynomials[k], weights[k]) == 0) {
      zeros.push_back(k);
    } else if (least == 0 || polynomials[k].size() < least) {
      least = polynomials[k].size();
    }
  }
  for (const std::size_t k : zeros) {
    polynomials[k] = Array(std::vector<double>(std::max<Index>(least, 1)));
    weights[k] = {};
  }
}

}  // namespace slra::agcd
