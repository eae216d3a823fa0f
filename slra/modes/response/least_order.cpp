#include "slra/modes/response/least_order.hpp"

#include "slra/linalg/polynomial.hpp"
#include "slra/linalg/random.hpp"
#include "slra/optimize/marquardt.hpp"
#include "slra/structure/failure.hpp"

namespace slra::modes {
namespace {

/// Poles that stand in for a repeated one fit no better than this share of the energy.
constexpr double kNearlyExactFit = 1e-12;

/// c b / (x - pole), and its conjugate unless the pole is real. The largest entry of b is held
/// at 1.
struct Dyad {
  Complex pole;
  bool is_real;
  std::vector<Complex> b, c;
  Index held = 0;
  double energy = 0;  ///< Weighted, over the frequencies.

  Index width() const { return is_real ? 1 : 2; }
};

/// In the engine's units.
struct DyadSum {
  std::vector<Dyad> dyads;
  Matrix<double> constant;
  double distance = kInfinity;

  double cost() const { return square(distance); }
};

class DyadFit {
 public:
  explicit DyadFit(const Measurement& measured)
      : measured_(measured),
        problem_(measured.problem),
        points_(std::ssize(measured.points)),
        outputs_(measured.channels / measured.inputs) {}

  /// Every singular term of every residue, the strongest first.
  std::vector<Dyad> dyads_of(const PartialFractions& sum, Index most) const;
  Index variables(const DyadSum& sum) const;
  /// The best c and constant for the poles and the b.
  void fit_linear_part(DyadSum& sum) const;
  DescentState descend(DyadSum& sum, const Options& options, Monitor& monitor) const;
  PartialFractions fractions_of(const DyadSum& sum) const;

 private:
  template <class T>
  void add_dyads(std::span<const Fraction> powers, Index most, std::vector<Dyad>& dyads) const;
  Index linear_variables(const DyadSum& sum) const;
  Matrix<double> system_at(const DyadSum& sum, bool is_whole) const;
  DyadSum moved(DyadSum sum, const Matrix<double>& step) const;
  Complex stabilized(Complex pole, Complex from) const;
  std::vector<Complex> residual_of(const DyadSum& sum) const;

  const Measurement& measured_;
  const Problem<double>& problem_;
  Index points_, outputs_;
};

/// The realization of one pole's powers by Ho and Kalman's method, as poles with their rows of b,
/// and with the singular values. Dyads cannot hold a Jordan block, so a small change sets its poles
/// apart.
template <class T>
void DyadFit::add_dyads(std::span<const Fraction> powers, Index most,
                        std::vector<Dyad>& dyads) const {
  constexpr double kNegligible = 1e-7;
  constexpr double kChange = 1e-7;
  const Index count = std::ssize(powers);
  const Index inputs = measured_.inputs;
  const Complex pole = powers[0].pole;
  double size = 0;
  double width = kInfinity;
  for (Index i = 0; i < problem_.parameters(); i += 2) {
    const double distance = std::abs(measured_.points[i / 2 % points_] - pole);
    if (distance == 0) continue;
    size += problem_.weights[i] / (square(distance) * as_double(measured_.channels));
    width = std::min(width, distance);
  }
  const auto hankel = [&](Index shift) {
    Matrix<T> blocks(count * outputs_, count * inputs);
    for (Index i = 0; i < blocks.rows(); ++i) {
      for (Index j = 0; j < blocks.cols(); ++j) {
        const Index power = i / outputs_ + j / inputs + shift;
        if (power < count)
          blocks(i, j) = narrow_to<T>(
              times_power_of_two(powers[power].residues[i % outputs_ + j % inputs * outputs_],
                                 -problem_.data_exponent) /
              std::pow(width, power));
      }
    }
    return blocks;
  };
  const Svd<T> svd(hankel(0));
  const Index order =
      count == 1 ? std::ssize(svd.values) : std::clamp<Index>(svd.rank(kNegligible), 1, most);
  const Matrix<T> b = svd.v.columns(0, order).adjoint().columns(0, inputs);
  Matrix<T> a = svd.u.columns(0, order).adjoint() * hankel(1) * svd.v.columns(0, order);
  Random random(1);
  for (Index k = 0; k < order && count > 1; ++k)
    a.scale_row(k, svd.values[k] > 0 ? 1 / svd.values[k] : 0);
  a.add(random.normal_matrix<T>(order, order), kChange);
  const std::vector<Complex> shifts =
      count == 1 ? std::vector<Complex>(order) : characteristic_roots(a);
  for (Index k = 0; const Complex shift : shifts) {
    Matrix<Complex> row = Matrix<Complex>::identity(order).columns(k, 1);
    if (count > 1) {  // A left eigenvector.
      Matrix<Complex> shifted = Array(a).matrix<Complex>();
      row = Svd<Complex>(shifted.add(Matrix<Complex>::identity(order), -shift))
                .u.columns(order - 1, 1);
    }
    row = row.adjoint() * Array(b).matrix<Complex>();
    Dyad dyad{stabilized(pole + width * shift, pole),
              powers[0].is_real && shift.imag() == 0,
              {row.begin(), row.end()},
              std::vector<Complex>(outputs_)};
    dyad.held = std::max_element(dyad.b.begin(), dyad.b.end(),
                                 [](Complex x, Complex y) { return abs2(x) < abs2(y); }) -
                dyad.b.begin();
    const Complex largest = dyad.b[dyad.held];
    for (Complex& entry : dyad.b)
      entry = largest == 0.0 ? 1 : dyad.is_real ? (entry / largest).real() : entry / largest;
    dyad.energy = size * square(svd.values[k++]);
    dyads.push_back(std::move(dyad));
  }
}

std::vector<Dyad> DyadFit::dyads_of(const PartialFractions& sum, Index most) const {
  std::vector<Dyad> dyads;
  for (auto first = sum.fractions.begin(); first != sum.fractions.end();) {
    const auto end = std::find_if(first + 1, sum.fractions.end(),
                                  [](const Fraction& next) { return next.power == 0; });
    first->is_real ? add_dyads<double>({first, end}, most, dyads)
                   : add_dyads<Complex>({first, end}, std::max<Index>(most / 2, 1), dyads);
    first = end;
  }
  std::stable_sort(dyads.begin(), dyads.end(),
                   [](auto& a, auto& b) { return a.energy > b.energy; });
  return dyads;
}

Index DyadFit::linear_variables(const DyadSum& sum) const {
  Index count = measured_.trend >= 0 ? measured_.channels : 0;
  for (const Dyad& dyad : sum.dyads) count += dyad.width() * outputs_;
  return count;
}

Index DyadFit::variables(const DyadSum& sum) const {
  Index count = linear_variables(sum);
  for (const Dyad& dyad : sum.dyads) count += dyad.width() * measured_.inputs;
  return count;
}

PartialFractions DyadFit::fractions_of(const DyadSum& sum) const {
  PartialFractions all{{}, sum.constant, {1, measured_.channels}};
  for (const Dyad& dyad : sum.dyads) {
    Fraction& fraction = all.fractions.emplace_back(Fraction{dyad.pole, dyad.is_real, 0, {}});
    for (Index r = 0; r < measured_.channels; ++r)
      fraction.residues.push_back(dyad.c[r % outputs_] * dyad.b[r / outputs_]);
  }
  return all;
}

std::vector<Complex> DyadFit::residual_of(const DyadSum& sum) const {
  const PartialFractions all = fractions_of(sum);
  std::vector<Complex> residual(points_ * measured_.channels);
  for (Index k = 0; k < points_; ++k) all.evaluate(measured_.points[k], &residual[k], points_);
  for (Index i = 0; Complex & value : residual) {
    value = problem_.weights[i] > 0 ? std::sqrt(problem_.weights[i]) *
                                          (Complex(problem_.data[i], problem_.data[i + 1]) - value)
                                    : 0;
    i += 2;
  }
  return residual;
}

/// [J r]. The variables are the constant, each c, and for the whole each b with the pole in the
/// place of its held entry. The rows of an output have no other output's linear variables, so each
/// output's are reduced to a triangle first.
Matrix<double> DyadFit::system_at(const DyadSum& sum, bool is_whole) const {
  const Index inputs = measured_.inputs;
  const Index linear = linear_variables(sum);
  const Index own = linear / outputs_;
  const Index columns = own + (is_whole ? variables(sum) - linear : 0) + 1;
  const std::vector<Complex> residual = residual_of(sum);
  Matrix<double> system(columns * outputs_ + 1, linear + columns - own);
  for (Index i = 0; i < outputs_; ++i) {
    Matrix<double> rows(2 * points_ * inputs, columns);
    for (Index row = 0; row < rows.rows(); row += 2) {
      const Index j = row / 2 / points_;
      const Index k = row / 2 % points_;
      const Index entry = (i + j * outputs_) * points_ + k;
      const double root = std::sqrt(problem_.weights[2 * entry]);
      if (root == 0) continue;
      const auto put = [&](Index column, Complex value) {
        rows(row, column) = value.real();
        rows(row + 1, column) = value.imag();
      };
      if (measured_.trend >= 0) put(j, root);
      put(columns - 1, residual[entry]);
      for (Index first = measured_.trend >= 0 ? inputs : 0, later = own;
           const Dyad& dyad : sum.dyads) {
        const Complex above = 1.0 / (measured_.points[k] - dyad.pole);
        const Complex below = dyad.is_real ? 0 : 1.0 / (std::conj(measured_.points[k]) - dyad.pole);
        const auto put_variable = [&](Index column, Complex slope, Complex mirrored) {
          put(column, root * (slope + std::conj(mirrored)));
          if (!dyad.is_real) put(column + 1, root * Complex(0, 1) * (slope - std::conj(mirrored)));
        };
        put_variable(first, dyad.b[j] * above, dyad.b[j] * below);
        const Complex residue = dyad.c[i] * dyad.b[j];
        if (is_whole && j != dyad.held)
          put_variable(later + j * dyad.width(), dyad.c[i] * above, dyad.c[i] * below);
        if (is_whole)
          put_variable(later + dyad.held * dyad.width(), residue * above * above,
                       residue * below * below);
        first += dyad.width();
        later += dyad.width() * inputs;
      }
    }
    const Matrix<double> triangle = triangular_factor(std::move(rows));
    system.set_block(i * columns, i * own, triangle.columns(0, own));
    system.set_block(i * columns, linear, triangle.columns(own, columns - own));
  }
  return system;
}

/// A step that would cross the bound goes most of the way to it.
Complex DyadFit::stabilized(Complex pole, Complex from) const {
  constexpr double kLeft = 0.1;
  if (!measured_.is_stable) return pole;
  if (!measured_.is_discrete()) return {std::min(pole.real(), kLeft * from.real()), pole.imag()};
  const double radius = 1 - kLeft * (1 - std::abs(from));
  return std::abs(pole) > radius ? pole * (radius / std::abs(pole)) : pole;
}

DyadSum DyadFit::moved(DyadSum sum, const Matrix<double>& step) const {
  const double* x = step.data();
  const auto take = [&](const Dyad& dyad) {
    return poles::from_slots(std::exchange(x, x + dyad.width()), dyad.width());
  };
  for (Index i = 0; i < outputs_; ++i) {
    for (Index j = 0; j < measured_.inputs && measured_.trend >= 0; ++j)
      sum.constant[i + j * outputs_] += *x++;
    for (Dyad& dyad : sum.dyads) dyad.c[i] += take(dyad);
  }
  for (Dyad& dyad : sum.dyads) {
    for (Index j = 0; j < measured_.inputs && x != step.data() + step.size(); ++j) {
      if (j == dyad.held) {
        dyad.pole = stabilized(dyad.pole + take(dyad), dyad.pole);
      } else {
        dyad.b[j] += take(dyad);
      }
    }
  }
  sum.distance = std::sqrt(squared_norm(residual_of(sum)));
  return sum;
}

void DyadFit::fit_linear_part(DyadSum& sum) const {
  constexpr double kRidge = 1e-10;  // Terms with one pole and one b would be dependent.
  sum = moved(sum, Marquardt<double>(system_at(sum, false), 0).step(kRidge));
}

DescentState DyadFit::descend(DyadSum& sum, const Options& options, Monitor& monitor) const {
  constexpr double kFirstDamping = 1e-3;
  const double rounding = 16 * kEpsilon * std::sqrt(problem_.energy);
  double damping = kFirstDamping;
  DescentState state;
  state.start = "shared poles";
  const auto step = [&] {
    if (sum.distance <= rounding) return Ending::kConverged;
    const double before = sum.cost();
    const Ending ending = Marquardt<double>(system_at(sum, true), 0)
                              .take_step(sum, rounding, damping,
                                         [&](const Matrix<double>& x) { return moved(sum, x); });
    return ending == Ending::kUnfinished &&
                   sum.cost() >
                       before * (1 - kSameCost) - kNearlyExactFit * kNotableGain * problem_.energy
               ? Ending::kConverged
               : ending;
  };
  slra::descend(state, sum, step,
                {monitor, most_iterations(options.maxiter), problem_.cost_exponent()});
  return state;
}

/// The strongest terms that fill the order exactly. Where one place is left for a pair, its real
/// part stands in.
std::vector<Dyad> strongest(const std::vector<Dyad>& all, Index order) {
  std::vector<Dyad> kept;
  for (const Dyad& dyad : all) {
    if (dyad.width() > order) continue;
    kept.push_back(dyad);
    order -= dyad.width();
  }
  if (order == 0) return kept;
  Dyad& real = kept.emplace_back(all[0]);
  real.is_real = true;
  real.pole = -std::abs(real.pole) / 2;
  for (Complex& entry : real.b) entry = entry.real();
  return kept;
}

void write_dyads(const Measurement& measured, const DyadFit& fit, DyadSum sum, Response& out) {
  const int exponent = measured.problem.data_exponent;
  const double unit = measured.is_discrete() ? 1 : measured.unit;
  const auto exponent_of = [&](const Dyad& dyad) {
    return measured.is_discrete() ? Pole::at(dyad.pole, dyad.is_real)
                                  : Pole{dyad.pole, dyad.is_real};
  };
  for (Dyad& dyad : sum.dyads) {
    scale_by_power_of_two(dyad.c, exponent);
    if (dyad.pole.imag() >= 0) continue;
    dyad.pole = std::conj(dyad.pole);
    conjugate_all(dyad.b);
    conjugate_all(dyad.c);
  }
  scale_by_power_of_two(sum.constant, exponent);
  std::stable_sort(sum.dyads.begin(), sum.dyads.end(), [&](const Dyad& a, const Dyad& b) {
    return exponent_of(a).exponent.imag() < exponent_of(b).exponent.imag();
  });
  const PartialFractions own = fit.fractions_of(sum);
  for (Index row = 0; row < measured.rows; ++row)
    own.evaluate(measured.point_at(row), &out.modes.approximation(row, 0), measured.rows);
  out.set_fractions(own.in_units(unit));

  const Index order = std::ssize(out.poles);
  const Index outputs = measured.channels / measured.inputs;
  out.model = {{order, order},
               {order, measured.inputs},
               {outputs, order},
               {outputs, measured.inputs, sum.constant.data()},
               {}};
  std::vector<Term> terms;
  const Spread unknown{kInfinity, 0, kInfinity};
  const double energy = squared_norm(measured.problem.data);
  for (Index first = 0; Dyad & dyad : sum.dyads) {
    const Fraction& fraction = own.fractions[terms.size()];
    const PartialFractions alone{{fraction}, own.slope, own.slope};
    std::vector<Complex> values(measured.channels);
    double size = 0;
    for (const Complex x : measured.points) {
      alone.evaluate(x, values.data(), 1);
      scale_by_power_of_two(values, -exponent);
      size += squared_norm(values);
    }
    terms.push_back({exponent_of(dyad), 0, unknown, std::sqrt(size / energy), kNaN,
                     fraction.residues, std::vector(measured.channels, unknown)});
    for (Complex& entry : dyad.b) entry /= unit;
    set_mode(out.model, first, dyad.pole / unit, dyad.is_real, dyad.b, dyad.c);
    first += dyad.width();
  }
  out.modes.estimates = table_of(terms, measured.channels, false, measured.unit,
                                 [&](const Term&) { return -std::log(unit); });
  ModeEstimates& table = out.modes.estimates;
  for (Matrix<double>* errors :
       {&table.frequency_error, &table.decay_error, &table.amplitude_error, &table.phase_error})
    std::fill(errors->begin(), errors->end(), kNaN);
  out.modes.rank = order;
}

}  // namespace

Response fit_least_order(const Measurement& measured, std::optional<Index> order,
                         const Options& options, Monitor& monitor) {
  const Index outputs = measured.channels / measured.inputs;
  if (std::min(outputs, measured.inputs) == 1 || order == 0)
    return fit_response(measured, order, options, monitor);
  require(measured.trend < 1,
          "trend = 1 needs one input or one output here; slra_response fits a slope to any");
  Response out = [&] {
    const Monitor::Aside aside(monitor);
    return fit_response(measured, order, options, monitor);
  }();
  if (out.poles.empty()) return out;
  const DyadFit fit(measured);
  const std::vector<Dyad> all =
      fit.dyads_of(out.fractions.in_units(measured.is_discrete() ? 1 : 1 / measured.unit),
                   order.value_or(poles::kMostPoles));
  const Problem<double>& problem = measured.problem;
  const double numbers = as_double(problem.parameters() - problem.missing);
  const double shared_cost = std::max(std::ldexp(out.modes.cost, -problem.cost_exponent()),
                                      kNearlyExactFit * problem.energy);
  if (!order) {  // Schwarz's penalty, for the variables of a term.
    const double penalty =
        2 * as_double(outputs + measured.inputs) * std::log(numbers) * shared_cost / numbers;
    order = 0;
    for (const Dyad& dyad : all) *order += dyad.energy > penalty ? dyad.width() : 0;
  }
  DyadSum sum{strongest(all, *order), {1, measured.channels}};
  check_workspace("the descent on residues of rank one",
                  3 * sizeof(double) *
                      (numbers / as_double(outputs) + as_double(fit.variables(sum) * outputs)) *
                      as_double(fit.variables(sum)),
                  options.max_memory);
  fit.fit_linear_part(sum);
  const DescentState state = fit.descend(sum, options, monitor);
  if (!std::isfinite(sum.distance))
    throw Error(Fault::kNumerical,
                "the model with residues of rank one overflows; try a lower order");

  out.modes.cost = problem.caller_cost(sum.cost());
  out.modes.noise *= std::sqrt(std::max(sum.cost() / shared_cost, 1.0));
  out.modes.report = state.report(CoordinateSet::kStateSpace);
  out.modes.trace = {};
  constexpr double kUnexplained = 2;  // Noise alone makes the two costs nearly equal.
  if (sum.cost() > kUnexplained * shared_cost) {
    out.modes.residual_is_white = false;
    out.modes.report.remarks =
        text(" Residues of any rank fit ", std::round(sum.cost() / shared_cost),
             " times better; the system may have a higher order.");
  }
  const auto margin = [&](const Dyad& dyad) {
    return measured.is_discrete() ? 1 - std::abs(dyad.pole)
                                  : -dyad.pole.real() / std::abs(dyad.pole);
  };
  const bool is_unstable = std::any_of(sum.dyads.begin(), sum.dyads.end(), [&](const Dyad& dyad) {
    return !(margin(dyad) > kRequiredAccuracy);
  });
  out.instability = is_unstable ? instability_for(measured.is_stable) : "";
  if (is_unstable) out.modes.report.remarks += " " + out.instability;
  write_dyads(measured, fit, std::move(sum), out);
  return out;
}

}  // namespace slra::modes
