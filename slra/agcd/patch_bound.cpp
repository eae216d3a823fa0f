#include "slra/agcd/patch_bound.hpp"

#include "slra/agcd/fixed_coefficients.hpp"

namespace slra::agcd {

/// A symmetric matrix M, which acts on a complex number as on its two parts.
struct PlaneMetric {
  double real = 0, mixed = 0, imag = 0;
};

namespace {

/// Each bound gives up this share. That covers all relative rounding errors, so that only those of
/// sums that cancel need an allowance of their own.
constexpr double kSlack = 1e-4;
/// Rounding puts the centre of a patch up to this far from its place, in log z.
constexpr double kCentreError = 8 * kEpsilon;
/// A patch over which a power grows by more than e to this has no bound, so that nothing overflows
/// and nothing that has underflowed at the centre matters at the edge.
constexpr double kMostGrowth = 200;
/// The least share of the largest coefficient, or deviation, that the others may have.
constexpr double kLeastShare = 0x1p-900;
/// The least eigenvalue that M is given, where the largest term has size one.
constexpr double kLeastMetric = 1e-100;
/// What `modulus` may lose by underflow.
constexpr double kLeastModulus = 1e-153;
/// Taylor coefficients are taken so many at a time, and at most so many.
constexpr int kOrdersInPass = 4;
constexpr int kMostOrders = 32;

double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

/// For numbers whose squares cannot overflow.
double modulus(Complex z) { return std::sqrt(abs2(z)); }

/// The inverse W of the Cholesky factor of M + widening I, times a number.
class Whitening {
 public:
  Whitening(const PlaneMetric& m, double widening, double factor)
      : shear_(m.mixed / (m.real + widening)),
        first_(factor / std::sqrt(m.real + widening)),
        second_(factor / std::sqrt(m.imag + widening - shear_ * m.mixed)) {}

  Complex times(Complex q) const {
    return {first_ * q.real(), second_ * (q.imag() - shear_ * q.real())};
  }
  Complex transposed_times(Complex w) const {
    return {first_ * w.real() - second_ * shear_ * w.imag(), second_ * w.imag()};
  }

 private:
  double shear_, first_, second_;
};

/// W q(u) = value + x radial + y angular + W e, where |x| <= 1, |y| <= 1 and |e| <= remainder.
struct LinearTerm {
  Complex value, radial, angular;
  Whitening whitening;
  double remainder;
};

/// A lower bound on the root of the sum of all |W q(u)|^2. It is the least component that they can
/// have along the residual of the least-squares problem, and so holds however well that is solved.
double least_length(std::span<const LinearTerm> terms) {
  double xx = 0, xy = 0, yy = 0, x0 = 0, y0 = 0;  // The normal equations.
  for (const LinearTerm& term : terms) {
    xx += abs2(term.radial);
    xy += dot(term.radial, term.angular);
    yy += abs2(term.angular);
    x0 += dot(term.radial, term.value);
    y0 += dot(term.angular, term.value);
  }
  const auto in_box = [](double above, double below) {
    return below > 0 ? std::clamp(above / below, -1.0, 1.0) : 0;
  };
  double x = in_box(xy * y0 - yy * x0, xx * yy - xy * xy);
  const double y = in_box(-y0 - xy * x, yy);
  x = in_box(-x0 - xy * y, xx);

  double energy = 0, along = 0, radial = 0, angular = 0;
  for (const LinearTerm& term : terms) {
    const Complex residual = term.value + x * term.radial + y * term.angular;
    energy += abs2(residual);
    along += dot(residual, term.value) -
             modulus(term.whitening.transposed_times(residual)) * term.remainder;
    radial += dot(residual, term.radial);
    angular += dot(residual, term.angular);
  }
  const double bound = (along - std::abs(radial) - std::abs(angular)) / std::sqrt(energy);
  return energy > square(kLeastMetric) && bound > 0 && bound < kInfinity ? bound : 0;
}

/// Together the polynomials give the sharper bound, unless one's remainder drowns the others.
double bound_from(const std::vector<LinearTerm>& terms) {
  double apart = 0;
  for (const LinearTerm& term : terms) apart += square(least_length({&term, 1}));
  return (1 - kSlack) * std::max(std::sqrt(apart), least_length(terms));
}

/// Where logs[j] + j slope is highest.
Index peak_of(const std::vector<double>& logs, double slope) {
  Index peak = 0;
  double highest = -kInfinity;
  for (Index j = 0; j < std::ssize(logs); ++j) {
    const double height = logs[j] + as_double(j) * slope;
    if (height > highest) peak = j;
    highest = std::max(highest, height);
  }
  return peak;
}

}  // namespace

/// q(0) and q'(0), and G(0) G(0)'. Each has an allowance for rounding, and one for the patch.
template <class T>
struct PatchBounds<T>::Expansion {
  Complex value, slope;
  double rounding = 0, remainder = 0;
  PlaneMetric metric;
  double metric_rounding = 0, metric_change = 0;
  double energy_change = 0;  ///< Of the trace, which is all that a complex change sees.
};

template <class T>
PatchBounds<T>::PatchBounds(const Tuple<T>& tuple)
    : degree_(tuple.greatest_degree()),
      powers_(degree_ + 1),
      terms_(degree_ + 1),
      growth_(degree_ + 1),
      majorants_(degree_ + 1) {
  const RootCosts<T> costs(tuple);
  exponent_ = costs.exponent;
  std::array<WeightedNorm, 2> end_costs;
  for (Index k = 0; k < tuple.count(); ++k) {
    const EndRoots ends = fixed_end_roots(tuple, k);
    Member& member = members_.emplace_back();
    member.emphasis = std::sqrt(costs.emphasis[k]);
    for (Index j = ends.low; j <= tuple.degree(k) - ends.high; ++j) {
      const double size = std::abs(costs.polynomials[k][j]);
      const double deviation = costs.deviations[k][j];
      is_in_range_ = is_in_range_ && (size > kLeastShare || tuple.polynomials[k][j] == T{}) &&
                     (deviation > kLeastShare || tuple.weights[k][j] == kInfinity);
      member.p.push_back(costs.polynomials[k][j]);
      member.moduli.push_back(size);
      member.deviations.push_back(deviation);
      member.log_deviations.push_back(std::log(deviation));
      member.log_sizes.push_back(std::log(std::max(size, deviation)));
    }
    for (const int end : {0, 1}) {
      const Index j = end * tuple.degree(k);
      const double size = std::abs(costs.polynomials[k][j]);
      if (size > 0) end_costs[end].add(costs.emphasis[k], size / costs.deviations[k][j]);
    }
  }
  for (const int end : {0, 1}) {
    const double distance = (1 - kSlack) * end_costs[end].value();
    ends_[end] = {distance, end == 0 ? 0 : kInfinity, distance};
  }
}

/// The end coefficient must outweigh all other terms. A pair costs no less than one complex root.
template <class T>
double PatchBounds<T>::in_cap(const Patch& patch) const {
  const bool is_outer = patch.outer == kInfinity;
  const double radius = std::exp(is_outer ? -patch.inner : patch.outer);
  double cost = 0;
  for (const Member& member : members_) {
    const Index n = std::ssize(member.p) - 1;
    const Index end = is_outer ? n : 0;
    const double unit = std::max(member.moduli[end], member.deviations[end]);
    double others = 0;
    double energy = square(member.deviations[end] / unit) + kLeastMetric;
    double power = 1 / unit;
    for (Index i = 1; i <= n; ++i) {
      const Index j = is_outer ? n - i : i;
      power *= radius;
      others += member.moduli[j] * power;
      energy += square(member.deviations[j] * power);
    }
    const double least = member.moduli[end] / unit - (1 + kSlack) * others;
    if (least > 0) cost += square(member.emphasis * least) / energy;
  }
  return (1 - kSlack) * std::sqrt(cost);
}

/// The powers of the centre, times a number that gives the largest term size one. It also makes the
/// largest v_j real: where G is nearly singular, its second row is then the small one.
template <class T>
void PatchBounds<T>::set_powers(const Member& member, double log_radius, double angle,
                                Complex direction) {
  const Index peak = peak_of(member.log_sizes, log_radius);
  const Index freest = kIsComplex<T> ? peak : peak_of(member.log_deviations, log_radius);
  const double radius = std::exp(log_radius);
  const Complex up = direction * radius;
  const Complex down = std::conj(direction) / radius;
  const auto product = [](Complex a, Complex b) {
    return Complex(dot(a, std::conj(b)), a.real() * b.imag() + a.imag() * b.real());
  };
  powers_[peak] = std::polar(std::exp(-member.log_sizes[peak]), as_double(peak - freest) * angle);
  Complex power = powers_[peak];
  for (Index j = peak + 1; j < std::ssize(member.p); ++j) powers_[j] = power = product(power, up);
  power = powers_[peak];
  for (Index j = peak - 1; j >= 0; --j) powers_[j] = power = product(power, down);
}

/// For |u| <= reach, from the powers that have been set.
template <class T>
auto PatchBounds<T>::expand(const Member& member, double reach) -> Expansion {
  const Index size = std::ssize(member.p);
  Expansion result;

  // 1. G(0) G(0)', and the mean power.
  PlaneMetric& gram = result.metric;
  double moment = 0;
  for (Index j = 0; j < size; ++j) {
    const Complex v = member.deviations[j] * powers_[j];
    gram.real += square(v.real());
    gram.mixed += v.real() * v.imag();
    gram.imag += square(v.imag());
    moment += as_double(j) * abs2(v);
  }
  const double energy = gram.real + gram.imag;
  const double mean = energy > 0 ? std::min(moment / energy, as_double(size - 1)) : 0;

  // 2. exp(|j - mean| reach) bounds each exponential and so, with x^i / i!, its Taylor remainders.
  const auto below = static_cast<Index>(mean);
  const double step = std::exp(reach);
  double growth = std::exp((mean - as_double(below)) * reach);
  for (Index j = below; j >= 0; --j, growth *= step) growth_[j] = growth;
  growth = std::exp((as_double(below + 1) - mean) * reach);
  for (Index j = below + 1; j < size; ++j, growth *= step) growth_[j] = growth;

  // 3. G G' consists of sum |v_j|^2 and sum v_j^2. These change by first-order terms and a rest.
  double drift = 0;
  Complex twist = 0;
  double rest = 0;
  double sizes = 0, grown_sizes = 0;
  for (Index j = 0; j < size; ++j) {
    const double x = (as_double(j) - mean) * reach;
    const Complex v = member.deviations[j] * powers_[j];
    drift += x * abs2(v);
    twist += x * Complex(square(v.real()) - square(v.imag()), 2 * v.real() * v.imag());
    rest += 2 * abs2(powers_[j] * (member.deviations[j] * growth_[j] * x));
    terms_[j] = member.p[j] * powers_[j];
    const double term_size = modulus(terms_[j]) + kLeastModulus;
    majorants_[j] = term_size * growth_[j];
    sizes += term_size;
    grown_sizes += majorants_[j];
  }
  result.metric_change = rest + std::abs(drift) + modulus(twist);
  result.energy_change = rest + 2 * std::abs(drift);

  // 4. Taylor coefficients times powers of the reach, until the bound on all later ones is small.
  // A power has the error of one product and of the reciprocal for each step, and sums add theirs.
  const double error = kEpsilon * (4 * as_double(size + 1) + as_double(std::ssize(members_)));
  result.rounding = error * sizes;
  double factorial = 1;
  for (int order = 0;;) {
    std::array<Complex, kOrdersInPass> sums{};
    double tail = 0;
    for (Index j = 0; j < size; ++j) {
      const double x = (as_double(j) - mean) * reach;
      Complex term = terms_[j];
      for (Complex& sum : sums) {
        sum += term;
        term *= x;
        majorants_[j] *= std::abs(x);
      }
      terms_[j] = term;
      tail += majorants_[j];
    }
    for (const Complex sum : sums) {
      if (order == 0) result.value = sum;
      if (order == 1) result.slope = sum / reach;
      if (order > 1) result.remainder += modulus(sum) / factorial;
      factorial *= ++order;
    }
    tail /= factorial;
    if (tail <= std::max(result.remainder / 2, result.rounding) || order == kMostOrders) {
      result.remainder += tail + (error + 2 * order * kEpsilon) * (grown_sizes - sizes);
      break;
    }
  }
  result.metric_rounding = 2 * square(error) * energy / kSlack + error * gram.imag + kLeastMetric;
  return result;
}

template <class T>
PatchBound PatchBounds<T>::on(const Patch& patch) {
  if (patch.is_in_cap()) return {in_cap(patch), {}};
  const Complex half(patch.height() / 2 + kCentreError,
                     patch.is_real() ? 0 : patch.arc() / 2 + kCentreError);
  const Complex least_half(kCentreError, patch.is_real() ? 0 : kCentreError);
  const double reach = modulus(half);
  if (reach * as_double(degree_) > kMostGrowth) return {};
  const double log_radius = (patch.inner + patch.outer) / 2;
  const double angle = kPi * (patch.first + patch.last) / 2;
  const Complex direction = patch.is_real() ? 1 - 2 * patch.first : std::polar(1.0, angle);

  std::vector<Expansion> expansions;
  for (const Member& member : members_) {
    set_powers(member, log_radius, angle, direction);
    expansions.push_back(expand(member, reach));
  }
  const auto bound = [&](bool as_pair, bool is_whole) {
    const Complex box = is_whole ? half : least_half;
    std::vector<LinearTerm> terms;
    terms.reserve(expansions.size());
    for (std::size_t k = 0; k < expansions.size(); ++k) {
      const Expansion& q = expansions[k];
      const double energy = q.metric.real + q.metric.imag;
      const double change = is_whole ? (as_pair ? q.metric_change : q.energy_change) : 0;
      const Whitening w(as_pair ? q.metric : PlaneMetric{energy, 0, energy},
                        (1 + kSlack) * (q.metric_rounding + change), members_[k].emphasis);
      terms.push_back({w.times(q.value), w.times(q.slope * box.real()),
                       w.times(q.slope * Complex(0, box.imag())), w,
                       q.rounding + (is_whole ? (1 + kSlack) * q.remainder : 0)});
    }
    return bound_from(terms);
  };
  // A pair costs no less than one complex root. Beside the real line, where G is nearly singular
  // and magnifies the rounding errors, that can be the better bound.
  const bool is_pair = !kIsComplex<T> && !patch.is_real();
  const bool is_beside_line = is_pair && (patch.first == 0 || patch.last == 1);
  const auto best = [&](bool is_whole) {
    return std::max(bound(is_pair, is_whole), is_beside_line ? bound(false, is_whole) : 0);
  };
  return {best(true), direction * std::exp(log_radius), best(false)};
}

template class PatchBounds<double>;
template class PatchBounds<Complex>;

}  // namespace slra::agcd
