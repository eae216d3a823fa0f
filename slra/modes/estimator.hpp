// The amplitudes for given poles, the covariances of both, and how much each term matters.
#pragma once

#include <functional>

#include "slra/poles/signal.hpp"

namespace slra::modes {

using poles::Pole;
using poles::Poles;
using poles::Region;
using poles::Signal;

/// The covariance of the real and the imaginary part of a number.
struct Spread {
  double real = 0, cross = 0, imag = 0;

  /// The standard deviation of Re(conj(direction) x).
  double along(Complex direction) const;
  /// That of the number times a factor.
  Spread times(Complex factor) const;
};

/// A pole with one of its powers. Equal poles give rising powers.
struct Term {
  Pole pole;
  Index power = 0;
  Spread spread;  ///< Of the exponent.
  double strength = 0, significance = 0;
  std::vector<Complex> amplitudes;  ///< One for each channel.
  std::vector<Spread> spreads;
  Index number = 0;  ///< Its place before any sorting.
};

struct Estimates {
  std::vector<Term> terms;
  Matrix<double> background;  ///< Its multiples, with a column for each channel.
};

/// The samples of a pole's terms. Each power is the derivative of the one before by the exponent,
/// over `rate`.
struct Shapes {
  /// Sets `count` samples from number `first` of a group on, for each power below `powers`. Those
  /// of a power begin kTileRows after those of the one before.
  std::function<void(Complex exponent, Index powers, const poles::Group& group, Index first,
                     Index count, Complex* values)>
      evaluate;
  double rate = 1;
  /// May be null. For distinct poles, the Gram matrix of their first powers and then of the second
  /// ones of those that are not fixed, as the fit weighs them, with the products of those and the
  /// channels in further columns. It is for when there is a quicker way to that than by the
  /// samples.
  std::function<Matrix<double>(const Poles& poles, const poles::Group& group)> products{};
};

/// What the errors of a fit follow from.
struct ErrorModel {
  /// Of one real number of the whitened noise.
  double variance = kNaN;
  /// The signal under its true noise, if the fit has assumed another.
  const Signal* noisy = nullptr;
  /// Empty, or the Cholesky factor of the correlations of the channels. With no `noisy`, the fit
  /// has used it.
  Matrix<double> factor{};
};

/// The real numbers that a fit with these poles leaves free.
Index freedom_of(const Signal& signal, const Region& region, const Poles& poles);

Estimates estimate(const Signal& signal, const Region& region, const SignalLoops& loops,
                   const Poles& poles, const Shapes& shapes, const ErrorModel& errors);

}  // namespace slra::modes
