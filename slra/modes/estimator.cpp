#include "slra/modes/estimator.hpp"

#include "slra/linalg/lapack.hpp"
#include "slra/linalg/symmetric.hpp"
#include "slra/poles/projection/basis.hpp"
#include "slra/poles/projection/tile_filter.hpp"

namespace slra::modes {
namespace {

using poles::Group;
using Real = Matrix<double>;

/// A distinct pole. Its columns in V are the powers below its multiplicity; its column in D is the
/// next power, which its derivative needs.
struct Mode {
  Pole pole;
  Index multiplicity = 1;
  Index slot = 0;        ///< In V.
  Index derivative = 0;  ///< In D, if it is not fixed.
};

std::vector<Mode> modes_of(Poles poles, const Signal& signal) {
  for (Index k = 0; k < std::ssize(poles) && !signal.is_complex(); ++k) {
    const double angle = poles[k].exponent.imag();
    if (poles[k].is_real || !(angle == 0 || (signal.is_even() && angle == kPi))) continue;
    poles[k].is_real = true;  // A pair on the axis is a double real pole.
    poles.push_back(poles[k]);
  }
  const auto key = [](const Pole& p) { return std::pair(p.exponent.imag(), -p.exponent.real()); };
  std::sort(poles.begin(), poles.end(), [&](auto& a, auto& b) { return key(a) < key(b); });
  std::vector<Mode> modes;
  for (const Pole& pole : poles) {
    if (modes.empty() || modes.back().pole.exponent != pole.exponent) {
      modes.push_back({pole});
      continue;
    }
    ++modes.back().multiplicity;
    modes.back().pole.is_fixed = modes.back().pole.is_fixed || pole.is_fixed;
  }
  return modes;
}

Real transposed_product(const Real& a, const Real& b) {
  Real product;
  multiply(product, a, b, Op::kAdjoint);
  return product;
}

/// The products of one or two columns of a, from number j on, with the same of b.
Spread products_of(const Real& a, const Real& b, Index j, Index slots) {
  const auto dot = [&](Index p, Index q) {
    return weighted_dot(a.column(j + p), b.column(j + q), nullptr, a.rows());
  };
  if (slots == 1) return {dot(0, 0)};
  return {dot(0, 0), (dot(0, 1) + dot(1, 0)) / 2, dot(1, 1)};
}

void add_to(Spread& sum, const Spread& other, double factor) {
  if (other.real != 0) sum.real += factor * other.real;
  if (other.cross != 0) sum.cross += factor * other.cross;
  if (other.imag != 0) sum.imag += factor * other.imag;
}

/// The inverse of the spread times x.
Complex solved(const Spread& spread, Complex x, Index slots) {
  if (slots == 1) return x.real() / spread.real;
  const double ratio = spread.cross / spread.real;
  const double pivot = std::max(spread.imag - ratio * spread.cross, kEpsilon * spread.imag);
  const double imag = (x.imag() - ratio * x.real()) / pivot;
  return {x.real() / spread.real - ratio * imag, imag};
}

/// To first order, the noise e moves the exponents by I^-1 sum J' e, where J is a channel's
/// Jacobian by them, projected off V, and I is the sum of the J'J. It moves a channel's amplitudes
/// by (V'V)^-1 V' e, less what they move with the exponents. So all covariances follow from that of
/// [V D]' e. That is the Gram matrix itself if the fit has whitened the noise. Otherwise it is the
/// Gram matrix of the coloured columns, and the result is Eicker, Huber and White's sandwich.
///
/// The exponents' errors are kept as R x, where R R' = I^-1. So x is white if the fit is right.
class Estimator {
 public:
  Estimator(const Signal& signal, const Region& region, const SignalLoops& loops,
            const Poles& poles, const Shapes& shapes, const ErrorModel& errors)
      : signal_(signal),
        region_(region),
        loops_(loops),
        shapes_(shapes),
        errors_(errors),
        modes_(modes_of(poles, signal_)),
        slots_(signal.background_terms()) {
    for (Mode& mode : modes_) {
      mode.slot = slots_;
      mode.derivative = derivatives_;
      for (Index p = 0; p < mode.multiplicity; ++p, slots_ += mode.pole.slots())
        places_.push_back({&mode, p, slots_});
      derivatives_ += mode.pole.is_fixed ? 0 : mode.pole.slots();
    }
    information_.reset(derivatives_, derivatives_);
    middle_ = information_;
    for (Index g = 0; g < std::ssize(signal_.groups()); ++g) add(g);
    invert_information();
  }

  Estimates estimates() const;

 private:
  struct Place {
    const Mode* mode;
    Index power, slot;
  };
  struct GroupFit {
    Real regression;            ///< Of D on V.
    Real amplitudes;            ///< A column for each channel.
    std::vector<Spread> own;    ///< Of each term's amplitude while the exponents are held.
    std::vector<Spread> sizes;  ///< The plain products of each term's columns.
    Real tied,
        weighed;  ///< The amplitudes times the covariance of the channels, and times its inverse.
    Real cross;   ///< The covariance of the projected D' e with those amplitudes.
  };
  /// The Jacobian is V along_v + D along_d.
  struct Slopes {
    Real along_v, along_d;
  };
  /// For a term's loss: the sum c' a over the channels, with c = own^-1 a.
  struct Contrast {
    double value = 0;
    Real moves, ties;  ///< How it moves with x, and the covariance of its own part with x.
  };

  bool is_held(Index part) const { return part == 0 ? region_.is_undamped : !region_.oscillates; }
  double variance_of(Index group, Index channel) const;
  void fill(const Group& group, Index first, Index count, double* tile) const;
  Real factor(const Group& group, const Whitener* colour, std::vector<Spread>* sizes) const;
  void add_sizes(const double* tile, std::vector<Spread>& sizes) const;
  Real factor_by_products(const Group& group, std::vector<Spread>& sizes) const;
  Slopes slopes_of(const double* amplitudes) const;
  void add(Index number);
  void invert_information();
  void add_channel(Index group, Index channel, Estimates& out,
                   std::vector<Contrast>& contrasts) const;
  void finish_terms(Estimates& out, const std::vector<Contrast>& contrasts) const;

  const Signal& signal_;
  Region region_;
  const SignalLoops& loops_;
  const Shapes& shapes_;
  const ErrorModel& errors_;
  std::vector<Mode> modes_;
  std::vector<Place> places_;
  Index slots_, derivatives_ = 0;
  Real information_;
  Real root_;    ///< R', with a column for each variable.
  Real middle_;  ///< The covariance of x, for a sandwich.
  std::vector<GroupFit> fits_;
};

double Estimator::variance_of(Index group, Index channel) const {
  if (!errors_.noisy) return 1;
  return square(signal_.groups()[group].channels[channel].scale /
                errors_.noisy->groups()[group].channels[channel].scale);
}

/// The columns of V and D with no weights, and zero in the gaps.
void Estimator::fill(const Group& group, Index first, Index count, double* tile) const {
  const Index half = kTileRows / signal_.parts();
  for (Index j = 0; j < signal_.background_terms(); ++j) {
    const double* values = &signal_.spectral()->background((group.first + first) * group.parts, j);
    for (Index i = 0; i < count * group.parts; ++i)
      tile[j * kTileRows + i % group.parts * half + i / group.parts] = values[i];
  }
  std::vector<Complex> all;
  for (const Mode& mode : modes_) {
    const Index powers = mode.multiplicity + (mode.pole.is_fixed ? 0 : 1);
    all.resize(powers * kTileRows);
    shapes_.evaluate(mode.pole.exponent, powers, group, first, count, all.data());
    for (Index p = 0; p < powers; ++p) {
      double* column = tile + kTileRows * (p < mode.multiplicity ? mode.slot + p * mode.pole.slots()
                                                                 : slots_ + mode.derivative);
      for (Index i = 0; i < count; ++i) {
        const Complex value = group.weight(first + i) > 0 ? all[p * kTileRows + i] : 0;
        column[i] = value.real();
        if (!mode.pole.is_real) column[kTileRows + i] = -value.imag();
        if (!signal_.is_complex()) continue;
        column[half + i] = value.imag();
        column[kTileRows + half + i] = value.real();
      }
    }
  }
}

/// The leading rows of the triangular factor of [V D y] as the fit weighs them; or, given the
/// whitener of the true noise, the factor of [V D] with its colour.
Real Estimator::factor(const Group& group, const Whitener* colour,
                       std::vector<Spread>* sizes) const {
  const Index pivots = slots_ + derivatives_;
  const Index columns = pivots + (colour ? 0 : std::ssize(group.channels));
  const Index step = kTileRows / signal_.parts();
  const Index tiles = (group.length + step - 1) / step;
  poles::TileFilter filter;
  if (colour || group.colour)
    filter.begin(colour ? *colour : group.colour->whitener, group.parts, columns);
  Real transposed(columns, pivots);
  Buffer<double> tile;
  std::array<double, kTileRows> roots{};
  for (Index number = 0; number < tiles; ++number) {
    const Index first = step * (colour ? tiles - 1 - number : number);
    const Index count = std::min(step, group.length - first);
    tile.assign(columns * kTileRows, 0.0);
    fill(group, first, count, tile.data());
    if (sizes) add_sizes(tile.data(), *sizes);
    for (Index j = pivots; j < columns; ++j) {
      for (Index part = 0; part < group.parts; ++part) {
        std::copy_n(group.channels[j - pivots].values[part].data() + first, count,
                    &tile[j * kTileRows + part * step]);
      }
    }
    for (Index i = 0; i < kTileRows && !group.weights.empty(); ++i)
      roots[i] = i % step < count ? std::sqrt(group.weights[first + i % step]) : 0;
    for (Index j = 0; j < columns; ++j) {
      double* column = &tile[j * kTileRows];
      for (Index i = 0; i < kTileRows && !group.weights.empty(); ++i) column[i] *= roots[i];
      if (colour) filter.colour(j, first, count, column);
      if (group.colour) filter.whiten(j, first, count, column);
    }
    loops_.fold(transposed.data(), tile.data(), columns, pivots);
  }
  return transposed.adjoint();
}

/// The same from the normal equations, if that saves much and loses few digits; else empty.
Real Estimator::factor_by_products(const Group& group, std::vector<Spread>& sizes) const {
  constexpr double kDearFactor = 1e9;  // Rows times columns squared.
  constexpr double kLeastPivot = 1e-5;
  constexpr double kLeastPivotOfDerivative = 1e-10;  // These only give the errors.
  const Index pivots = slots_ + derivatives_;
  if (!shapes_.products || places_.size() > modes_.size() ||
      as_double(group.length * group.parts) * square(as_double(pivots)) < kDearFactor)
    return {};
  Poles poles;
  for (const Mode& mode : modes_) poles.push_back(mode.pole);
  const Real products = shapes_.products(poles, group);
  Symmetric factor(loops_);
  factor.reset(products.cols());
  for (Index j = 0; j < pivots; ++j) {
    for (Index i = j; i < products.cols(); ++i) factor(i, j) = products(j, i);
  }
  if (!factor.eliminate(pivots)) return {};
  Real upper(pivots, products.cols());
  for (Index j = 0; j < pivots; ++j) {
    if (!(square(factor(j, j)) >
          (j < slots_ ? kLeastPivot : kLeastPivotOfDerivative) * products(j, j)))
      return {};
    for (Index i = j; i < products.cols(); ++i) upper(j, i) = factor(i, j);
  }
  Buffer<double> tile;
  for (Index first = 0, step = kTileRows / group.parts; first < group.length; first += step) {
    tile.assign(pivots * kTileRows, 0.0);
    fill(group, first, std::min(step, group.length - first), tile.data());
    add_sizes(tile.data(), sizes);
  }
  return upper;
}

void Estimator::add_sizes(const double* tile, std::vector<Spread>& sizes) const {
  for (Index k = 0; const Place& place : places_) {
    const double* x = tile + place.slot * kTileRows;
    Spread& size = sizes[k++];
    size.real += weighted_dot(x, x, nullptr, kTileRows);
    if (place.mode->pole.is_real || signal_.is_complex()) continue;
    size.cross += weighted_dot(x, x + kTileRows, nullptr, kTileRows);
    size.imag += weighted_dot(x + kTileRows, x + kTileRows, nullptr, kTileRows);
  }
}

Estimator::Slopes Estimator::slopes_of(const double* amplitudes) const {
  Slopes slopes{{slots_, derivatives_}, {derivatives_, derivatives_}};
  for (const auto& [mode, power, slot] : places_) {
    const Index slots = mode->pole.slots();
    for (Index part = 0; part < slots && !mode->pole.is_fixed; ++part) {
      if (is_held(part)) continue;
      const Complex slope = poles::from_slots(amplitudes + slot, slots) * shapes_.rate *
                            (part == 0 ? Complex(1) : Complex(0, 1));
      double* target = power + 1 < mode->multiplicity
                           ? &slopes.along_v(slot + slots, mode->derivative + part)
                           : &slopes.along_d(mode->derivative, mode->derivative + part);
      target[0] = slope.real();
      if (slots == 2) target[1] = slope.imag();
    }
  }
  return slopes;
}

void Estimator::add(Index number) {
  const Group& group = signal_.groups()[number];
  const Index n = slots_;
  const Index d = derivatives_;
  GroupFit& fit = fits_.emplace_back();
  fit.sizes.resize(places_.size());
  Real whole = factor_by_products(group, fit.sizes);
  if (whole.empty()) whole = factor(group, nullptr, &fit.sizes);
  const Real upper = whole.block(0, 0, n, n);
  Real solution = whole.block(0, n, n, whole.cols() - n);
  solve_upper(upper, solution, Op::kPlain);
  fit.regression = solution.columns(0, d);
  fit.amplitudes = solution.columns(d, solution.cols() - d);
  const Real rest = whole.block(n, n, d, d);

  // White noise u gives the amplitudes own' u, and the projected D' e as noisy_rest' u.
  Real own = Real::identity(n);
  Real noisy_rest;
  if (errors_.noisy) {
    const Group& noisy = errors_.noisy->groups()[number];
    const Real coloured = noisy.colour ? factor(group, &noisy.colour->whitener, nullptr) : whole;
    noisy_rest = coloured.columns(n, d).add(coloured.columns(0, n) * fit.regression, -1);
    own = coloured.columns(0, n).adjoint();
    solve_upper(upper, own, Op::kAdjoint);
  }
  solve_upper(upper, own, Op::kPlain);
  own = own.adjoint();
  if (errors_.noisy) fit.cross = transposed_product(noisy_rest, own);
  for (const Place& place : places_)
    fit.own.push_back(products_of(own, own, place.slot, place.mode->pole.slots()));

  // With the channels' covariance F F', independent noises have the amplitudes a F, and a F'^-1 is
  // whitened.
  const Index channels = fit.amplitudes.cols();
  const auto scaled = [&](Real a, double power) {
    for (Index c = 0; c < channels && errors_.noisy; ++c)
      a.scale_column(c, std::pow(variance_of(number, c), power / 2));
    return a;
  };
  Real spread = scaled(fit.amplitudes, 1);
  Real whitened = scaled(fit.amplitudes, -1);
  fit.tied = spread;
  fit.weighed = whitened;
  if (!errors_.factor.empty()) {
    Real inverse = errors_.factor;
    invert_lower(inverse);
    spread = spread * errors_.factor;
    whitened = whitened * inverse.adjoint();
    fit.tied = spread * errors_.factor.adjoint();
    fit.weighed = whitened * inverse;
  }
  fit.tied = scaled(std::move(fit.tied), 1);
  fit.weighed = scaled(std::move(fit.weighed), -1);
  for (Index c = 0; c < channels; ++c) {
    const Real projected =
        rest * slopes_of((errors_.noisy ? fit.amplitudes : whitened).column(c)).along_d;
    information_.add(transposed_product(projected, projected));
    if (!errors_.noisy) continue;
    const Real noisy = noisy_rest * slopes_of(spread.column(c)).along_d;
    middle_.add(transposed_product(noisy, noisy));
  }
}

/// What the data do not determine gets a huge error, where a pseudo-inverse would give it none.
void Estimator::invert_information() {
  const Index count = derivatives_;
  if (count == 0) return;
  if (!all_finite(information_)) {
    root_ = Real::identity(count) *= kInfinity;
    return;
  }
  std::vector<double> scales(count);
  for (Index i = 0; i < count; ++i) {
    scales[i] = information_(i, i) > 0 ? 1 / std::sqrt(information_(i, i)) : 0;
    information_.scale_row(i, scales[i]);
    information_.scale_column(i, scales[i]);
    information_(i, i) = 1;
  }
  HermitianEigen<double> eigen(information_);
  for (Index i = 0; i < count; ++i) {
    eigen.vectors.scale_row(i, scales[i]);
    eigen.vectors.scale_column(i, 1 / std::sqrt(std::max(eigen.values[i], kEpsilon)));
  }
  root_ = eigen.vectors.adjoint();
  if (!errors_.noisy) return;
  middle_ = root_ * middle_ * eigen.vectors;
  for (Index i = 0; i < count && eigen.values[i] < 16 * kEpsilon; ++i) {
    middle_.scale_row(i, 0);
    middle_.scale_column(i, 0);
    middle_(i, i) = 1;
  }
}

void Estimator::add_channel(Index group, Index channel, Estimates& out,
                            std::vector<Contrast>& contrasts) const {
  const GroupFit& fit = fits_[group];
  const poles::Channel& given = signal_.groups()[group].channels[channel];
  const Index number = given.place / signal_.groups()[group].total;
  const double* amplitudes = fit.amplitudes.column(channel);
  const double variance = variance_of(group, channel);
  Slopes slopes = slopes_of(amplitudes);
  // Each has a column for each amplitude, and a row for each entry of x.
  const Real moves = root_ * slopes.along_v.add(fit.regression * slopes.along_d).adjoint();
  Real ties, sandwiched;
  if (errors_.noisy) {
    ties = root_ * transposed_product(slopes_of(fit.tied.column(channel)).along_d, fit.cross);
    sandwiched = (middle_ * moves).add(ties, -2);
  }
  for (Index j = 0; j < out.background.rows(); ++j)
    out.background(j, number) = amplitudes[j] / given.scale;
  for (Index k = 0; const auto& [mode, power, slot] : places_) {
    Term& term = out.terms[k];
    const Index slots = mode->pole.slots();
    const Complex a = poles::from_slots(amplitudes + slot, slots);
    Spread spread = products_of(errors_.noisy ? sandwiched : moves, moves, slot, slots);
    add_to(spread, fit.own[k], variance);
    term.amplitudes[number] = a / given.scale;
    add_to(term.spreads[number], spread, errors_.variance / square(given.scale));
    const Spread& size = fit.sizes[k];
    term.strength += signal_.is_complex() ? size.real * abs2(a / given.scale)
                                          : square(size.along(a / given.scale));

    const Complex c =
        solved(fit.own[k], poles::from_slots(&fit.weighed(slot, channel), slots), slots);
    Contrast& contrast = contrasts[k++];
    contrast.value += std::real(std::conj(c) * a);
    for (Index part = 0; part < slots; ++part) {
      const double factor = part == 0 ? c.real() : c.imag();
      for (Index i = 0; i < derivatives_; ++i) contrast.moves[i] += factor * moves(i, slot + part);
      for (Index i = 0; i < ties.rows(); ++i) contrast.ties[i] += factor * ties(i, slot + part);
    }
  }
}

/// The significance is Wald's: the contrast over its deviation, given the term's own exponent,
/// which would go with it.
void Estimator::finish_terms(Estimates& out, const std::vector<Contrast>& contrasts) const {
  double energy = 0;
  for (const Group& group : signal_.groups()) {
    for (const poles::Channel& channel : group.channels) {
      for (Index part = 0; part < group.parts; ++part) {
        const double* y = channel.values[part].data();
        energy += weighted_dot(y, y, nullptr, group.length) / square(channel.scale);
      }
    }
  }
  const Real sandwiched = errors_.noisy ? middle_ * root_ : root_;
  for (Index k = 0; const auto& [mode, power, slot] : places_) {
    Term& term = out.terms[k];
    const Contrast& contrast = contrasts[k++];
    term.strength = energy > 0 ? std::sqrt(term.strength / energy) : 0;
    Real with_x = errors_.noisy ? middle_ * contrast.moves : contrast.moves;
    with_x.add(contrast.ties, -1);
    const auto dot = [&](const double* x, const Real& y) {
      return weighted_dot(x, y.data(), nullptr, derivatives_);
    };
    double variance = contrast.value + dot(contrast.moves.data(), with_x) -
                      dot(contrast.moves.data(), contrast.ties);
    if (!mode->pole.is_fixed) {
      const Index slots = mode->pole.slots();
      Spread own = products_of(sandwiched, root_, mode->derivative, slots);
      const auto mark = [&](double value, Index part) {
        return part >= slots || is_held(part) ? 0
               : value > 0                    ? value * errors_.variance
                                              : kInfinity;
      };
      term.spread = {mark(own.real, 0), own.cross == 0 ? 0 : own.cross * errors_.variance,
                     mark(own.imag, 1)};
      const Complex tie(dot(root_.column(mode->derivative), with_x),
                        slots == 2 ? dot(root_.column(mode->derivative + 1), with_x) : 0);
      for (double* diagonal : {&own.real, &own.imag}) *diagonal = *diagonal > 0 ? *diagonal : 1;
      variance -= std::real(std::conj(tie) * solved(own, tie, slots));
    }
    if (!errors_.noisy || !(variance > 0)) variance = std::max(contrast.value, variance);
    const double ratio = contrast.value / std::sqrt(variance * errors_.variance);
    term.significance = std::isnan(ratio) ? 0 : ratio;
  }
}

Estimates Estimator::estimates() const {
  const Index channels = signal_.channels();
  Estimates out{{}, {signal_.background_terms(), channels}};
  for (const Place& place : places_) {
    out.terms.push_back({place.mode->pole,
                         place.power,
                         {},
                         0,
                         0,
                         std::vector<Complex>(channels),
                         std::vector<Spread>(channels),
                         std::ssize(out.terms)});
  }
  std::vector<Contrast> contrasts(places_.size(), {0, {derivatives_, 1}, {derivatives_, 1}});
  for (Index g = 0; g < std::ssize(fits_); ++g) {
    for (Index c = 0; c < fits_[g].amplitudes.cols(); ++c) add_channel(g, c, out, contrasts);
  }
  finish_terms(out, contrasts);
  return out;
}

}  // namespace

double Spread::along(Complex direction) const {
  const auto part = [](double factor, double value) {
    return factor == 0 || value == 0 ? 0 : factor * value;
  };
  const double x = direction.real();
  const double y = direction.imag();
  const double sum = part(x * x, real) + part(2 * x * y, cross) + part(y * y, imag);
  return std::isnan(sum) ? kInfinity : std::sqrt(std::max(sum, 0.0));
}

Spread Spread::times(Complex factor) const {
  const double x = factor.real();
  const double y = factor.imag();
  return {square(along({x, -y})),
          y == 0 && cross == 0 ? 0 : x * y * (real - imag) + (x * x - y * y) * cross,
          square(along({y, x}))};
}

Index freedom_of(const Signal& signal, const Region& region, const Poles& poles) {
  Index count =
      signal.observations() - (slots_of(poles) + signal.background_terms()) * signal.channels();
  for (const Pole& pole : poles) {
    if (pole.is_fixed) continue;
    count -= (region.is_undamped ? 0 : 1) + (pole.is_real || !region.oscillates ? 0 : 1);
  }
  return count;
}

Estimates estimate(const Signal& signal, const Region& region, const SignalLoops& loops,
                   const Poles& poles, const Shapes& shapes, const ErrorModel& errors) {
  return Estimator(signal, region, loops, poles, shapes, errors).estimates();
}

}  // namespace slra::modes
