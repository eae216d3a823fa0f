#include "slra/agcd/fractions/expansion.hpp"

#include "slra/linalg/doubled.hpp"
#include "slra/linalg/series.hpp"

namespace slra::agcd {
namespace {

using Long = Doubled<Complex>;

/// The circles' radii differ by at least this factor, and each has so many points.
constexpr double kCircleRatio = 2;
constexpr int kPointsOnCircle = 24;

Long scaled_by(Long x, int exponent) {
  return {times_power_of_two(x.high, exponent), times_power_of_two(x.low, exponent)};
}

/// The first Taylor coefficients of a function at one point. Their power of two is kept apart, so
/// that a product of many factors cannot overflow.
class TaylorSeries {
 public:
  /// Of a polynomial, by Horner's rule.
  template <class T>
  TaylorSeries(const Polynomial<T>& p, Complex point, Index count) : point_(point), terms_(count) {
    for (Index j = std::ssize(p) - 1; j >= 0; --j) {
      for (Index i = count - 1; i >= 0; --i) {
        terms_[i] = terms_[i] * Long{point} + (i > 0 ? terms_[i - 1] : Long{});
      }
      if (p[j] != T{}) {
        const int excess = exponent_of(magnitude(p[j])) - exponent_;
        if (excess > kRange) take_out(excess);
        terms_[0] = terms_[0] + Long{times_power_of_two(p[j], -exponent_)};
      }
      normalize();
    }
  }

  /// Divides by (x - z)^power, where z is not the point.
  void divide(Complex z, Index power) {
    const Long gap = exact_sum(point_, -z);
    const int exponent = exponent_of(magnitude(gap.high));
    const Complex guess = 1.0 / times_power_of_two(gap.high, -exponent);
    const Long miss = Long{1} - scaled_by(gap, -exponent) * Long{guess};
    const Long inverse{guess, guess * miss.rounded()};  // By one step of Newton's method.
    for (Index copy = 0; copy < power; ++copy) {
      for (Index i = 0; i < std::ssize(terms_); ++i) {
        if (i > 0) terms_[i] = terms_[i] - scaled_by(terms_[i - 1], -exponent);
        terms_[i] = terms_[i] * inverse;
      }
      exponent_ -= exponent;
      normalize();
    }
  }

  /// Coefficient i, divided by a number.
  Complex over(Index i, Complex divisor, int divisor_exponent = 0) const {
    const int exponent = exponent_of(magnitude(divisor));
    return times_power_of_two(terms_[i].rounded() / times_power_of_two(divisor, -exponent),
                              exponent_ - exponent - divisor_exponent);
  }

  /// The value, divided by that of another series.
  Complex over(const TaylorSeries& other) const {
    return over(0, other.terms_[0].rounded(), other.exponent_);
  }

 private:
  static constexpr int kRange = 16;  ///< Of the largest term's binary exponent.

  void take_out(int exponent) {
    for (Long& term : terms_) term = scaled_by(term, -exponent);
    exponent_ += exponent;
  }

  void normalize() {
    double largest = 0;
    for (const Long& term : terms_) largest = std::max(largest, magnitude(term.high));
    if (std::abs(exponent_of(largest)) > kRange) take_out(exponent_of(largest));
  }

  Complex point_;
  std::vector<Long> terms_;
  int exponent_ = 0;
};

/// Of the fraction without its leading coefficient, and without a pole at the point.
template <class T>
TaylorSeries regular_part(const Fraction<T>& fraction, Complex point, Index count) {
  TaylorSeries series(fraction.numerator, point, count);
  for (const MultipleRoot& pole : with_conjugates<T>(fraction.poles)) {
    if (pole.value != point) series.divide(pole.value, pole.multiplicity);
  }
  return series;
}

/// The quotient of long division, by one factor of the denominator after another.
template <class T>
Polynomial<T> direct_part(const Fraction<T>& fraction) {
  const std::vector<Complex> poles = repeated(with_conjugates<T>(fraction.poles));
  std::vector<Long> quotient;
  for (Index j = std::ssize(poles); j < std::ssize(fraction.numerator); ++j) {
    quotient.push_back({fraction.numerator[j]});
  }
  for (const Complex pole : poles) {
    for (Index j = std::ssize(quotient) - 2; j >= 0; --j) {
      quotient[j] = quotient[j] + quotient[j + 1] * Long{pole};
    }
  }
  Polynomial<T> direct;
  for (const Long& term : quotient) direct.push_back(narrow_to<T>(term.rounded()) / fraction.lead);
  return direct;
}

/// On each circle, the points that are at least half as far from the poles as the furthest is.
std::vector<Complex> points_between(const std::vector<PrincipalPart>& parts) {
  std::vector<double> radii;
  for (const PrincipalPart& part : parts) {
    if (part.pole != Complex{}) radii.push_back(std::abs(part.pole));
  }
  if (radii.empty()) radii.push_back(1);
  std::sort(radii.begin(), radii.end());
  std::vector<Complex> points;
  for (double last = 0; const double radius : radii) {
    if (radius < kCircleRatio * last) continue;
    last = radius;
    std::array<Complex, kPointsOnCircle> circle;
    std::array<double, kPointsOnCircle> clearance;
    for (int i = 0; i < kPointsOnCircle; ++i) {
      // The golden angle keeps the points from lining up with poles that are evenly spaced.
      circle[i] = std::polar(radius, kPi * (3 - std::sqrt(5.0)) * (i + 1));
      clearance[i] = kInfinity;
      for (const PrincipalPart& part : parts) {
        clearance[i] = std::min(clearance[i], std::abs(circle[i] - part.pole));
      }
    }
    const double furthest = *std::max_element(clearance.begin(), clearance.end());
    for (int i = 0; i < kPointsOnCircle; ++i) {
      if (clearance[i] >= furthest / 2) points.push_back(circle[i]);
    }
  }
  return points;
}

}  // namespace

template <class T>
Expansion<T> expand(const Fraction<T>& fraction) {
  Expansion<T> expansion{{}, direct_part(fraction)};
  for (const MultipleRoot& pole : fraction.poles) {
    const bool is_pair = multiplicity<T>(pole.value) == 2;
    const TaylorSeries series = regular_part(fraction, pole.value, pole.multiplicity);
    PrincipalPart part{pole.value, {}};
    for (Index i = pole.multiplicity - 1; i >= 0; --i) {
      const Complex residue = series.over(i, fraction.lead);
      part.residues.push_back(is_pair ? residue : narrow_to<T>(residue));
    }
    expansion.parts.push_back(part);
    if (!is_pair) continue;
    conjugate_all(part.residues);
    expansion.parts.push_back({std::conj(part.pole), std::move(part.residues)});
  }
  return expansion;
}

template <class T>
SumErrors errors_of_sum(const Expansion<T>& expansion, const Fraction<T>& fraction,
                        const Polynomial<T>& b, const Polynomial<T>& a) {
  double from_data = 0, from_fraction = 0, of_data = 0, of_fraction = 0, of_terms = 0;
  for (const Complex x : points_between(expansion.parts)) {
    Complex sum = 0;
    double sizes = 0;
    for (Index j = std::ssize(expansion.direct) - 1; j >= 0; --j) {
      sum = sum * x + expansion.direct[j];
      sizes = sizes * std::abs(x) + std::abs(expansion.direct[j]);
    }
    for (const PrincipalPart& part : expansion.parts) {
      Complex own = 0;
      double own_sizes = 0;
      for (Index e = std::ssize(part.residues) - 1; e >= 0; --e) {
        own = (own + part.residues[e]) / (x - part.pole);
        own_sizes = (own_sizes + std::abs(part.residues[e])) / std::abs(x - part.pole);
      }
      sum += own;
      sizes += own_sizes;
    }
    const Complex given = TaylorSeries(b, x, 1).over(TaylorSeries(a, x, 1));
    const Complex expanded = regular_part(fraction, x, 1).over(0, fraction.lead);
    if (!is_finite(given)) continue;  // A pole that was cancelled.
    if (!std::isfinite(sizes)) return {kInfinity, kInfinity, kInfinity};
    from_data = std::max(from_data, std::abs(sum - given));
    from_fraction = std::max(from_fraction, std::abs(sum - expanded));
    of_data = std::max(of_data, std::abs(given));
    of_fraction = std::max(of_fraction, std::abs(expanded));
    of_terms = std::max(of_terms, sizes);
  }
  const auto share = [](double error, double size) { return error == 0 ? 0 : error / size; };
  return {share(from_data, of_data), share(from_fraction, of_fraction),
          share(from_fraction, of_terms)};
}

SLRA_FOR_BOTH_SCALARS(expand);
SLRA_FOR_BOTH_SCALARS(errors_of_sum);

}  // namespace slra::agcd
