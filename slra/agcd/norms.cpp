#include "slra/agcd/norms.hpp"

namespace slra::agcd {
namespace {

/// The least envelope, as a power of two, whose weight still leaves room to compute.
constexpr double kLeastEnvelope = -400;

/// p(2^variable x) / 2^exponent.
template <class T>
Polynomial<T> rescaled(Polynomial<T> p, int variable, int exponent) {
  for (Index j = 0; j < std::ssize(p) && (variable != 0 || exponent != 0); ++j) {
    const Index total = std::clamp<Index>(j * variable - exponent, -5000, 5000);
    p[j] = times_power_of_two(p[j], static_cast<int>(total));
  }
  return p;
}

/// The exponent of the largest coefficient of p(2^variable x).
template <class T>
int exponent_after(const Polynomial<T>& p, int variable) {
  Index largest = -(Index{1} << 30);
  for (Index j = 0; j < std::ssize(p); ++j) {
    if (p[j] != T{}) largest = std::max(largest, exponent_of(magnitude(p[j])) + j * variable);
  }
  return static_cast<int>(std::min(largest, Index{1} << 30));
}

/// Brings the geometric mean of all finite nonzero roots near 1.
template <class T>
int balancing_exponent(const Tuple<T>& tuple) {
  double fall = 0;
  double length = 0;
  for (const Polynomial<T>& p : tuple.polynomials) {
    const std::vector<Index> corners = newton_polygon<T>(p);
    if (corners.empty()) continue;
    fall += std::log2(magnitude(p[corners.front()])) - std::log2(magnitude(p[corners.back()]));
    length += as_double(corners.back() - corners.front());
  }
  return length == 0 ? 0 : static_cast<int>(std::lround(fall / length));
}

template <class T>
void divide_by_envelope(const Polynomial<T>& p, std::vector<double>& weights) {
  const std::vector<double> envelope = log_envelope<T>(p);
  for (Index j = 0; j < std::ssize(p); ++j) {
    if (envelope[j] > -kInfinity) {
      weights[j] *= std::exp2(-2 * std::max(envelope[j], kLeastEnvelope));
    } else if (weights[j] > 0) {
      weights[j] = kInfinity;
    }
  }
}

}  // namespace

template <class T>
NormedTuple<T>::NormedTuple(const std::vector<Array>& polynomials,
                            const std::vector<Array>& weights, std::string_view norm,
                            std::span<const char* const> names) {
  require(weights.empty() || weights.size() == polynomials.size(),
          "w must hold weights for each of the ", polynomials.size(), " polynomials, but holds ",
          weights.size());
  const Array none;
  for (Index k = 0; k < std::ssize(polynomials); ++k) {
    read(polynomials[k], weights.empty() ? none : weights[k],
         names.empty() ? text("polynomial ", k + 1, " of P") : names[k]);
  }
  if (norm == "envelope") variable_exponent_ = balancing_exponent(original_);
  for (Index k = 0; k < original_.count(); ++k) {
    if (largest_magnitude(original_.polynomials[k]) > 0) add_to_working(k, norm);
  }
}

template <class T>
void NormedTuple<T>::read(const Array& polynomial, const Array& weights, const std::string& name) {
  require(polynomial.rows() == 1 || polynomial.cols() == 1, name, " must be a vector, but is ",
          polynomial.shape());
  const Index size = polynomial.size();
  require(size > 0, name, " must not be empty");
  check_weights(weights, text("w for ", name), polynomial);
  require(weights.size() <= 1 || weights.size() == size, "w for ", name,
          " must have one weight, or one for each of its ", size, " coefficients, but has ",
          weights.size());
  Polynomial<T>& p = original_.polynomials.emplace_back(size);
  std::vector<double>& w = original_.weights.emplace_back(size, 1.0);
  for (Index j = 0; j < size; ++j) {
    p[j] = polynomial.at<T>(j);
    if (!weights.empty()) w[j] = weights.parts()[weights.size() == 1 ? 0 : j];
    if (!is_finite(p[j])) check_value(p[j], w[j], name + " (from the lowest power)", j);
    if (w[j] == 0 || is_nan(p[j])) p[j] = w[j] = 0;
  }
  require(largest_magnitude(w) > 0, "all coefficients of ", name,
          " are missing (NaN, or of weight 0)");
}

template <class T>
void NormedTuple<T>::add_to_working(Index k, std::string_view norm) {
  const Polynomial<T>& p = original_.polynomials[k];
  sources_.push_back(k);
  exponents_.push_back(norm == "absolute" ? 0 : exponent_after(p, variable_exponent_));
  const Polynomial<T>& scaled =
      working_.polynomials.emplace_back(rescaled(p, variable_exponent_, exponents_.back()));
  std::vector<double>& weights = working_.weights.emplace_back(original_.weights[k]);
  if (norm == "envelope") divide_by_envelope(scaled, weights);
  if (norm != "relative") return;
  const double energy = squared_norm(scaled);
  for (double& weight : weights) weight /= energy;
}

template <class T>
Factors<T> NormedTuple<T>::to_working(const Factors<T>& factors, Index degree) const {
  Factors<T> result;
  if (!factors.divisor.empty()) {
    result.divisor = rescaled(factors.divisor, variable_exponent_,
                              exponent_after(factors.divisor, variable_exponent_));
  }
  if (factors.quotients.empty()) return result;
  const std::vector<Polynomial<T>> quotients = original_.split(factors.quotients, degree);
  for (Index k = 0; k < working_.count(); ++k) {
    const Polynomial<T> g = rescaled(quotients[sources_[k]], variable_exponent_, exponents_[k]);
    result.quotients.insert(result.quotients.end(), g.begin(), g.end());
  }
  return result;
}

/// A small leading coefficient is real, unless all the polynomials have a root at infinity.
template <class T>
bool NormedTuple<T>::leading_term_vanishes(const Polynomial<T>& divisor) const {
  const bool at_infinity = std::all_of(working_.polynomials.begin(), working_.polynomials.end(),
                                       [](const Polynomial<T>& p) { return p.back() == T{}; });
  return magnitude(divisor.back()) <= (at_infinity ? 1e-12 : 1e-280) * largest_magnitude(divisor);
}

template <class T>
Factors<T> NormedTuple<T>::to_original(Factors<T> factors, bool monic) const {
  const Index d = factors.degree();
  Polynomial<T>& h = factors.divisor;
  const bool by_norm = monic && leading_term_vanishes(h);
  int exponent = 0;
  T scale = 1;
  if (by_norm) {
    exponent = exponent_after(h, -variable_exponent_);
    const auto largest =
        std::max_element(h.begin(), h.end(), [](T a, T b) { return abs2(a) < abs2(b); });
    const auto last = std::find_if(h.rbegin(), h.rend(), [&](T value) {
      return std::abs(value) > 1e-12 * std::abs(*largest);
    });
    scale = *last / std::abs(*last) *
            std::sqrt(squared_norm(rescaled(h, -variable_exponent_, exponent)));
  } else if (monic) {
    exponent = static_cast<int>(-d * variable_exponent_);
    scale = h.back();
  }
  for (T& value : h) value = value / scale + T{};
  if (monic && !by_norm) h.back() = 1;
  for (T& value : factors.quotients) value = value * scale + T{};

  Factors<T> result{factors.origin, rescaled(h, -variable_exponent_, exponent), {}};
  const std::vector<Polynomial<T>> quotients = working_.split(factors.quotients, d);
  for (Index k = 0, at = 0; k < original_.count(); ++k) {
    Polynomial<T> g(original_.degree(k) - d + 1);
    if (at < working_.count() && sources_[at] == k) {
      g = rescaled(quotients[at], -variable_exponent_, -exponents_[at] - exponent);
      ++at;
    }
    if (result.divisor.back() == T{1} && original_.weights[k].back() == kInfinity) {
      g.back() = original_.polynomials[k].back();
    }
    result.quotients.insert(result.quotients.end(), g.begin(), g.end());
  }
  if (!all_finite(result.divisor) || !all_finite(result.quotients)) {
    throw Error(Fault::kNumerical, "the monic divisor of P overflows; scale the variable");
  }
  return result;
}

template <class T>
Polynomial<T> NormedTuple<T>::to_original(const Polynomial<T>& p, Index k) const {
  return rescaled(p, -variable_exponent_, -exponents_[k]);
}

template <class T>
double NormedTuple<T>::distance_to(const std::vector<Polynomial<T>>& others) const {
  std::vector<Polynomial<T>> scaled;
  for (Index k = 0; k < working_.count(); ++k) {
    scaled.push_back(rescaled(others[sources_[k]], variable_exponent_, exponents_[k]));
  }
  return working_.distance_to(scaled);
}

template class NormedTuple<double>;
template class NormedTuple<Complex>;

}  // namespace slra::agcd
