#include "slra/agcd/roots/root_model.hpp"

namespace slra::agcd {
namespace {

/// A product is scaled back when it has grown or shrunk by this power of two.
constexpr int kLargestExponent = 32;

/// A polynomial in twice the working precision, as the sum of two.
class LongPolynomial {
 public:
  LongPolynomial(Index degree, const InstructionSet& set)
      : loops_(set.complex),
        stride_(degree + 2),
        parts_(2 * stride_),
        next_(parts_),
        minus_(stride_) {
    parts_[1] = 1;
  }

  /// Multiplies by x - z, and by a power of two that keeps the size near one.
  void add_root(Complex z) {
    const std::array<Complex, 4> values{1, -z, 1, -z};
    const std::array<Index, 4> offsets{0, 1, stride_, stride_ + 1};
    const Taps<Complex> taps{values.data(), offsets.data(), 4};
    ++size_;
    loops_.filter_compensated(&next_[1], nullptr, size_, parts_.data(), taps);
    for (Index j = 0; j < size_; ++j) minus_[j] = -next_[1 + j];
    loops_.filter_compensated(&next_[stride_ + 1], minus_.data(), size_, parts_.data(), taps);
    parts_.swap(next_);
    const int exponent = exponent_of(largest_magnitude(std::span(&parts_[1], size_)));
    if (std::abs(exponent) > kLargestExponent) scale_by_power_of_two(parts_, -exponent);
  }

  Polynomial<Complex> rounded() const { return {&parts_[1], &parts_[1] + size_}; }

  /// p - scale times this.
  Polynomial<Complex> subtracted_from(Polynomial<Complex> p, Complex scale) const {
    const std::array values{-scale, -scale};
    const std::array<Index, 2> offsets{1, stride_ + 1};
    loops_.filter_compensated(p.data(), p.data(), size_, parts_.data(),
                              {values.data(), offsets.data(), 2});
    return p;
  }

 private:
  const Loops<Complex>& loops_;
  Index stride_;
  Index size_ = 1;
  std::vector<Complex> parts_, next_;  ///< Each part follows a zero.
  std::vector<Complex> minus_;
};

/// q / (x - z) for a root z. Division is stable from each end as far as the largest term of q(z).
Polynomial<Complex> deflated(const Polynomial<Complex>& q, const std::vector<double>& envelope,
                             Complex z) {
  const Index n = std::ssize(q) - 1;
  const double slope = std::log2(std::abs(z));
  Index peak = 0;
  while (z != Complex{} && peak < n && !(envelope[peak + 1] + slope < envelope[peak])) ++peak;
  Polynomial<Complex> result(n);
  for (Index j = n - 1; j >= peak; --j) result[j] = q[j + 1] + (j + 1 < n ? z * result[j + 1] : 0);
  for (Index j = 0; j < peak; ++j) result[j] = ((j > 0 ? result[j - 1] : 0) - q[j]) / z;
  return result;
}

}  // namespace

template <class T>
RootModel<T>::RootModel(const Tuple<T>& single, const RootList& roots, const Options& options)
    : p_(single.polynomials[0].begin(), single.polynomials[0].end()),
      set_(instruction_set(options.instruction_set)) {
  for (const double weight : single.weights[0]) root_weights_.push_back(std::sqrt(weight));
  // Every partial product takes the same share of each multiplicity, which keeps it small.
  std::vector<Complex> values;
  for (const MultipleRoot& root : roots) values.push_back(root.value);
  for (const Index i : leja_order(values, !kIsComplex<T>)) {
    for (Index copy = 0; copy < roots[i].multiplicity; ++copy) {
      order_.emplace_back((as_double(copy) + 0.5) / as_double(roots[i].multiplicity), i);
    }
  }
  std::stable_sort(order_.begin(), order_.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
}

template <class T>
auto RootModel<T>::at(RootList roots) const -> Point {
  LongPolynomial product(std::ssize(p_) - 1, set_);
  for (const auto& [share, i] : order_) {
    product.add_root(roots[i].value);
    if (multiplicity<T>(roots[i].value) == 2) product.add_root(std::conj(roots[i].value));
  }
  Point point{std::move(roots), product.rounded(), {}};
  Polynomial<Complex> weighted = point.nearest;
  for (Index j = 0; j < std::ssize(p_); ++j) weighted[j] *= root_weights_[j];
  const int exponent = normalize_exponent(weighted);
  Complex scale = 0;
  point.residual = p_;
  for (int pass = 0; pass < 2; ++pass) {  // The second mends the rounding of the first.
    Complex along = 0;
    for (Index j = 0; j < std::ssize(p_); ++j) {
      along += std::conj(weighted[j]) * (root_weights_[j] * point.residual[j]);
    }
    scale += narrow_to<T>(times_power_of_two(along / squared_norm(weighted), -exponent));
    point.residual = product.subtracted_from(p_, scale);
  }
  WeightedNorm norm;
  for (Index j = 0; j < std::ssize(p_); ++j) {
    point.nearest[j] *= scale;
    norm.add(1, root_weights_[j] * point.residual[j]);
  }
  if (all_finite(point.residual) && all_finite(point.nearest)) point.distance = norm.value();
  return point;
}

template <class T>
Matrix<T> RootModel<T>::system(const Point& point, double& rounding) const {
  Matrix<T> columns(std::ssize(p_), distinct_roots<T>(point.roots) + 2);
  Index at = 0;
  WeightedNorm norm;
  const auto add_column = [&](const Polynomial<Complex>& column, Complex factor, double size) {
    for (Index j = 0; j < std::ssize(column); ++j) {
      columns(j, at) = narrow_to<T>(root_weights_[j] * (factor * column[j]));
      norm.add(1, size * columns(j, at));
    }
    ++at;
  };
  add_column(point.nearest, 1, 1);
  const std::vector<double> envelope = log_envelope<Complex>(point.nearest);
  for (const MultipleRoot& root : point.roots) {
    const Polynomial<Complex> rest = deflated(point.nearest, envelope, root.value);
    const double factor = -as_double(root.multiplicity * multiplicity<T>(root.value));
    add_column(rest, factor, std::abs(root.value));
    if (multiplicity<T>(root.value) == 2) add_column(rest, {0, factor}, std::abs(root.value));
  }
  add_column(point.residual, 1, 0);
  rounding = kEpsilon * norm.value();
  return columns;
}

template <class T>
auto RootModel<T>::moved(RootList roots, const Matrix<T>& step) const -> Point {
  Index at = 1;
  for (MultipleRoot& root : roots) {
    const bool is_pair = multiplicity<T>(root.value) == 2;
    root.value += step[at++];
    if (!is_pair) continue;
    root.value.imag(std::abs(root.value.imag() + std::real(step[at++])));
    if (root.value.imag() == 0) return {};
  }
  return this->at(std::move(roots));
}

template <class T>
void RootModel<T>::set_sensitivities(RootList& roots, std::span<const double> of_variables) {
  for (Index at = 1; MultipleRoot & root : roots) {
    root.sensitivity = of_variables[at++];
    if (multiplicity<T>(root.value) == 2) {
      root.sensitivity = std::hypot(root.sensitivity, of_variables[at++]);
    }
  }
}

template class RootModel<double>;
template class RootModel<Complex>;

}  // namespace slra::agcd
