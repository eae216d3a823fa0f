#include "slra/poles/kernel_form.hpp"

#include <tuple>
#include <utility>

#include "slra/linalg/covariance.hpp"
#include "slra/linalg/polynomial.hpp"

namespace slra::poles {
namespace {

/// Up to this degree, roots come from the companion matrix, whose eigenvalues are together those of
/// one nearby polynomial even where they meet.
constexpr Index kCompanionDegree = 64;

std::vector<Complex> one_z_each(const Poles& poles, bool is_complex) {
  std::vector<Complex> roots;
  for (const Pole& pole : poles) {
    const Complex z = pole.z();
    roots.push_back(z);
    if (!is_complex && !pole.is_real && z.imag() == 0) roots.push_back(z);
  }
  return roots;
}

/// Q'(z_k) for the monic Q, with z_k taken from the list once.
Complex derivative_at(Complex z, const std::vector<Complex>& all) {
  Complex product = 1;
  bool has_skipped = false;
  for (const Complex other : all) {
    if (other != z || std::exchange(has_skipped, true)) product *= z - other;
  }
  return product;
}

/// With Q = z^r - sum X_j z^j, the exponent of a root z moves by z^(j - 1) / Q'(z) with X_j. Calls
/// visit(k, j, that) for each pole k.
template <class Visit>
void for_each_sensitivity(const Poles& poles, bool is_complex, Visit visit) {
  const std::vector<Complex> all = listed(poles, is_complex);
  for (Index k = 0; k < std::ssize(poles); ++k) {
    const Complex z = poles[k].z();
    Complex sensitivity = 1.0 / (z * derivative_at(z, all));
    for (Index j = 0; j < std::ssize(all); ++j, sensitivity *= z) visit(k, j, sensitivity);
  }
}

double gradient_norm(const Iterate& iterate, bool is_complex) {
  if (iterate.slopes.size() != iterate.poles.size()) return kNaN;
  std::vector<Complex> gradient(slots_of(iterate.poles));
  for_each_sensitivity(iterate.poles, is_complex, [&](Index k, Index j, Complex sensitivity) {
    const Complex term = std::conj(sensitivity) * iterate.slopes[k];
    if (iterate.slopes[k] != 0.0) gradient[j] += is_complex ? term : term.real();
  });
  const int exponent = normalize_exponent(gradient);
  return std::ldexp(std::sqrt(squared_norm(gradient)), exponent);
}

/// The derivatives of vec(X), real parts first, by the slots of the exponents. Those by one root z
/// are the coefficients of z Q / (x - z).
Matrix<double> kernel_slopes(const Poles& poles, bool is_complex) {
  const std::vector<Complex> all = listed(poles, is_complex);
  const Index order = std::ssize(all);
  Polynomial<Complex> q = from_roots<Complex>(all);
  const Complex leading = q.back();
  for (Complex& entry : q) entry /= leading;
  Matrix<double> slopes(slots_of(poles), slots_of(poles));
  std::vector<Complex> quotient(order);
  for (Index i = 0; const Pole& pole : poles) {
    const Complex z = pole.z();
    Complex carried = 0;  // Division is stable from the top for a small root, else from the bottom.
    for (Index j = 0; j < order; ++j) {
      if (abs2(z) <= 1) quotient[order - 1 - j] = carried = q[order - j] + z * carried;
      if (abs2(z) > 1) quotient[j] = carried = (carried - q[j]) / z;
    }
    const double copies = is_complex || pole.is_real ? 1 : 2;
    for (Index s = 0; s < pole.slots(); ++s, ++i) {
      for (Index j = 0; j < order; ++j) {
        const Complex slope = (s == 0 ? z : Complex(0, 1) * z) * quotient[j];
        slopes(j, i) = copies * slope.real();
        if (is_complex) slopes(order + j, i) = slope.imag();
      }
    }
  }
  return slopes;
}

}  // namespace

std::vector<Complex> listed(const Poles& poles, bool is_complex) {
  std::vector<Complex> all;
  for (const Pole& pole : poles) {
    all.push_back(pole.z());
    if (!is_complex && !pole.is_real) all.push_back(std::conj(pole.z()));
  }
  const auto key = [&](Complex z) {
    return std::tuple(is_complex ? std::arg(z) : std::abs(std::arg(z)), -std::abs(z), -z.imag());
  };
  std::sort(all.begin(), all.end(), [&](Complex a, Complex b) { return key(a) < key(b); });
  return all;
}

Poles poles_from(std::vector<Complex> list, bool is_complex) {
  if (!is_complex) list = one_of_each_pair(std::move(list));
  Poles poles;
  for (const Complex z : list) poles.push_back(Pole::at(z, !is_complex && z.imag() == 0));
  return poles;
}

template <class T>
Poles poles_of(const Matrix<T>& kernel, const InstructionSet& set) {
  const Index order = kernel.size() - 1;
  Index degree = order;
  while (magnitude(kernel[degree]) <= square(kEpsilon) * largest_magnitude(kernel)) --degree;
  std::vector<Complex> roots;
  if (degree > kCompanionDegree) {
    roots = find_roots<T>(std::span(kernel.data(), degree + 1), set);
  } else if (degree > 0) {
    roots = eigenvalues(companion<T>(std::span(kernel.data(), degree + 1)));
  }
  Poles poles = poles_from(std::move(roots), kIsComplex<T>);
  poles.insert(poles.end(), order - degree, Pole::at(kInfinity, !kIsComplex<T>));
  return poles;
}

template <class T>
Matrix<T> kernel_of(const Poles& poles) {
  const Polynomial<T> polynomial = from_roots<T>(one_z_each(poles, kIsComplex<T>));
  Matrix<T> kernel(1, std::ssize(polynomial), polynomial.data());
  if (magnitude(polynomial.back()) < square(square(kEpsilon))) {
    return kernel *= 1 / std::sqrt(squared_norm(kernel));
  }
  for (T& entry : kernel) entry /= -polynomial.back();
  kernel[kernel.size() - 1] = -1;
  return kernel;
}

RoundingEffect effect_of_rounding(const Conclusion& fit, const Signal& signal) {
  const Poles& poles = fit.poles;
  const std::vector<Complex> all = listed(poles, signal.is_complex());
  const Polynomial<Complex> q = from_roots<Complex>(all);
  std::vector<double> shifts(poles.size());  // Of the exponents, squared.
  for_each_sensitivity(poles, signal.is_complex(), [&](Index k, Index j, Complex sensitivity) {
    shifts[k] += abs2(kEpsilon * sensitivity * q[j] / q.back());
  });
  RoundingEffect effect;
  for (Index k = 0, i = 0; k < std::ssize(poles); i += poles[k++].slots()) {
    const double moved = shifts[k] * std::abs(fit.model.gauss_newton(i, i)) / 2;
    const Complex z = poles[k].z();
    const double width = signal.width_at(poles[k].exponent) * std::abs(z);
    const auto is_near = [&](Complex other) { return std::abs(other - z) < width; };
    effect.most += std::isnan(moved) ? kInfinity : moved;
    if (std::count_if(all.begin(), all.end(), is_near) == 1 && moved > 0) effect.least += moved;
  }
  return {std::sqrt(effect.least / signal.energy()), std::sqrt(effect.most / signal.energy())};
}

template <class T>
Trace<T> trace_of(const Conclusion& fit, const Task& task) {
  Trace<T> trace;
  const Index count = std::ssize(fit.history);
  if (count > 0) trace.kernels.reset(task.total_order() + 1, count);
  if (count > 0) trace.iterations.reset(3, count);
  for (Index j = 0; j < count; ++j) {
    Iterate iterate = fit.history[j];
    if (j + 1 == count) {  // The last step may have been too short to count.
      iterate = {fit.poles, {}, iterate.seconds, fit.cost};
      for (Index i = 0; const Pole& pole : fit.poles) {
        iterate.slopes.push_back(from_slots(&fit.model.gradient[i], pole.slots()));
        i += pole.slots();
      }
    }
    const Matrix<T> kernel = kernel_of<T>(iterate.poles);
    std::copy(kernel.begin(), kernel.end(), trace.kernels.column(j));
    trace.iterations(0, j) = iterate.seconds;
    trace.iterations(1, j) = std::ldexp(iterate.cost, task.cost_exponent);
    trace.iterations(2, j) = std::ldexp(gradient_norm(iterate, kIsComplex<T>), task.cost_exponent);
  }
  if (task.options.covariance == 0) return trace;
  Matrix<double> gauss_newton = fit.model.gauss_newton;
  for (Index i = 0; i < gauss_newton.rows(); ++i) {
    if (fit.model.lower[i] < fit.model.upper[i]) continue;
    gauss_newton.scale_row(i, 0);
    gauss_newton.scale_column(i, 0);
  }
  const Matrix<double> factor = kernel_slopes(fit.poles, kIsComplex<T>) *
                                covariance_factor(std::move(gauss_newton), task.options.epscov);
  multiply(trace.covariance, factor, factor, Op::kPlain, Op::kAdjoint);
  scale_by_power_of_two(trace.covariance, -task.cost_exponent);
  return trace;
}

SLRA_FOR_BOTH_SCALARS(poles_of);
SLRA_FOR_BOTH_SCALARS(kernel_of);
SLRA_FOR_BOTH_SCALARS(trace_of);

}  // namespace slra::poles
