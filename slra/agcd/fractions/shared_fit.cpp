#include "slra/agcd/fractions/shared_fit.hpp"

#include "slra/agcd/roots/root_model.hpp"
#include "slra/agcd/rounding.hpp"
#include "slra/optimize/marquardt.hpp"

namespace slra::agcd {

/// The variables are the quotient's coefficients, and then those of the denominator's RootModel.
template <class T>
class SharedModel {
 public:
  using RootPoint = typename RootModel<T>::Point;

  struct Point {
    RootPoint below;
    Factors<T> above;
    double distance = kInfinity;

    double cost() const { return square(distance); }
  };

  SharedModel(const Tuple<T>& numerator, const Tuple<T>& denominator, const RootList& roots,
              const std::vector<Index>& shared, const Options& options)
      : numerator_(numerator),
        shared_(shared),
        above_(numerator, shared_part(roots), options),
        below_(denominator, roots, options) {}

  Point at(RootList roots) const { return completed(below_.at(std::move(roots))); }

  Point moved(const Point& point, const Matrix<T>& step) const {
    const Index free = std::ssize(point.above.quotients);
    return completed(below_.moved(point.below.roots, step.block(free, 0, step.rows() - free, 1)));
  }

  /// The numerator's rows, and then the denominator's.
  Marquardt<T> linearize(const Point& point, double& rounding) const {
    const Polynomial<T> product = convolve(point.above.quotients, point.above.divisor);
    const RootPoint as_roots{shared_part(point.below.roots), {product.begin(), product.end()}, {}};
    const Matrix<T> linear = division(point.above);
    double of_above = 0;
    const Matrix<T> above = above_.system(as_roots, of_above);
    const Matrix<T> below = below_.system(point.below, rounding);
    rounding += of_above + rounding_of_products(numerator_, point.above);

    const Index free = linear.cols() - 1;
    Matrix<T> system(above.rows() + below.rows(), free + below.cols());
    system.set_block(0, 0, linear.columns(0, free));
    system.set_block(0, system.cols() - 1, linear.columns(free, 1));
    system.set_block(above.rows(), free, below);
    for (Index i = 0, from = 1, to = free + 1; i < std::ssize(shared_); ++i) {
      const Index width = multiplicity<T>(point.below.roots[i].value);
      if (shared_[i] > 0) {
        system.set_block(0, to, above.columns(from, width));
        from += width;
      }
      to += width;
    }
    return {std::move(system), free + 1};
  }

 private:
  RootList shared_part(const RootList& roots) const {
    RootList part;
    for (Index i = 0; i < std::ssize(roots); ++i) {
      if (shared_[i] > 0) part.push_back({roots[i].value, shared_[i]});
    }
    return part;
  }

  /// The weighted derivatives by the quotient, and last the weighted residual.
  Matrix<T> division(const Factors<T>& factors) const {
    const Polynomial<T> product = convolve(factors.quotients, factors.divisor);
    const Index free = std::ssize(factors.quotients);
    Matrix<T> system(std::ssize(product), free + 1);
    for (Index j = 0; j < system.rows(); ++j) {
      const double weight = std::sqrt(numerator_.weights[0][j]);
      for (Index i = std::max(Index{0}, j - factors.degree()); i <= std::min(j, free - 1); ++i) {
        system(j, i) = weight * factors.divisor[j - i];
      }
      system(j, free) = weight * (numerator_.polynomials[0][j] - product[j]);
    }
    return system;
  }

  Point completed(RootPoint below) const {
    if (below.distance == kInfinity) return {};
    Point point{std::move(below), {}};
    Factors<T>& above = point.above;
    above.divisor = from_roots<T>(repeated(shared_part(point.below.roots)));
    above.quotients.resize(numerator_.quotient_size(above.degree()));
    for (int pass = 0; pass < 2; ++pass) {  // The second mends the rounding of the first.
      const Index free = std::ssize(above.quotients);
      const Matrix<T> correction = Marquardt<T>(division(above), free).step(0);
      if (!all_finite(correction)) return {};
      for (Index i = 0; i < free; ++i) above.quotients[i] += correction[i];
    }
    point.distance = std::hypot(point.below.distance, distance_to_products(numerator_, above));
    return point;
  }

  const Tuple<T>& numerator_;
  const std::vector<Index>& shared_;
  RootModel<T> above_, below_;
};

template <class T>
double shared_fit_flops(const Tuple<T>& numerator, const Tuple<T>& denominator, Index distinct) {
  const double size = as_double(numerator.quotient_size(0));
  const double rows = size + as_double(denominator.quotient_size(0));
  const double factorizations = rows * square(size + as_double(distinct)) + 2 * size * square(size);
  return root_fit_flops(denominator, 0) + 2 * kParts<T> * kParts<T> * factorizations;
}

template <class T>
SharedFit<T> fit_shared_roots(const Tuple<T>& numerator, const Tuple<T>& denominator,
                              RootList start, std::vector<Index> shared, const Options& options,
                              Monitor& monitor) {
  const SharedModel<T> model(numerator, denominator, start, shared, options);
  auto now = model.at(std::move(start));
  if (!(now.distance < kInfinity)) return {};
  double rounding = 0;
  double damping = 0;
  Marquardt<T> linear = model.linearize(now, rounding);
  const auto step = [&] {
    return linear.take_step(now, rounding, damping,
                            [&](const Matrix<T>& change) { return model.moved(now, change); });
  };
  DescentState state;
  descend(state, now, step, {monitor, most_iterations(options.maxiter)}, [&] {
    linear = model.linearize(now, rounding);
    return true;
  });
  const std::vector<double> sensitivities = linear.sensitivities();
  RootModel<T>::set_sensitivities(now.below.roots,
                                  std::span(sensitivities).subspan(now.above.quotients.size()));
  return {std::move(now.below.roots),
          std::move(shared),
          std::move(now.above),
          narrow_to<T>(now.below.nearest.back()),
          now.distance,
          state.iterations};
}

SLRA_FOR_BOTH_SCALARS(shared_fit_flops);
SLRA_FOR_BOTH_SCALARS(fit_shared_roots);

}  // namespace slra::agcd
