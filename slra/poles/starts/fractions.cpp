#include "slra/poles/starts/fractions.hpp"

#include "slra/linalg/polynomial.hpp"

namespace slra::poles {
namespace {

constexpr Index kPoints = kTileRows / 2;

/// The real and the imaginary part of each point of a response are neighbouring rows here, whether
/// the system is real or complex.
class Points {
 public:
  Points(const Signal& signal, const Group& group)
      : signal_(signal), group_(group), stride_(signal.is_complex() ? 1 : 2) {}

  Index count() const { return group_.length / stride_; }
  double frequency(Index k) const {
    return signal_.spectral()->frequencies[group_.first + k * stride_];
  }
  double weight(Index k) const { return group_.weight(k * stride_); }
  Complex at(const Planes& x, Index k) const {
    return stride_ == 1 ? Complex(x[0][k], x[1][k]) : Complex(x[0][2 * k], x[0][2 * k + 1]);
  }

  /// Makes the tile's points those from number `first` on.
  void place(Index first) {
    first_ = first;
    taken_ = std::min(kPoints, count() - first);
    for (Index k = 0; k < taken_; ++k) roots_[k] = std::sqrt(weight(first + k));
  }
  Index taken() const { return taken_; }
  double root(Index k) const { return roots_[k]; }

  /// These fill columns of the tile, times the roots of the weights, and return the next column.
  double* put_background(double* column) const {
    for (Index j = 0; j < signal_.background_terms(); ++j, column += kTileRows) {
      const double* values =
          &signal_.spectral()->background(group_.first * group_.parts + 2 * first_, j);
      for (Index i = 0; i < 2 * taken_; ++i) column[i] = roots_[i / 2] * values[i];
    }
    return column;
  }
  double* put_fractions(const Poles& poles, double* column) const {
    for (const Pole& pole : poles) {
      const double x = -pole.exponent.real();
      const auto fraction = [&](double y, double root) {
        return Complex(x, -y) * (root / (x * x + y * y));
      };
      for (Index k = 0; k < taken_; ++k) {
        const Complex own = fraction(frequency(first_ + k) - pole.exponent.imag(), roots_[k]);
        const Complex mirrored =
            stride_ == 1 ? 0 : fraction(frequency(first_ + k) + pole.exponent.imag(), roots_[k]);
        put(column, k, own + mirrored);
        if (!pole.is_real) put(column + kTileRows, k, (own - mirrored) * Complex(0, 1));
      }
      column += pole.slots() * kTileRows;
    }
    return column;
  }
  static void put(double* column, Index k, Complex value) {
    column[2 * k] = value.real();
    column[2 * k + 1] = value.imag();
  }

 private:
  const Signal& signal_;
  const Group& group_;
  Index stride_, first_ = 0, taken_ = 0;
  std::array<double, kPoints> roots_{};
};

double quantile(const Signal& signal, double share) {
  const std::span<const double> all = signal.spectral()->frequencies;
  return all[static_cast<Index>(share * as_double(std::ssize(all) - 1))];
}

double lowest_above_zero(const Signal& signal) {
  const std::span<const double> all = signal.spectral()->frequencies;
  return all.back() > 0 ? *std::upper_bound(all.begin(), all.end(), 0.0) : 1;
}

Poles first_poles(const Task& task, Spacing spacing) {
  constexpr double kSharpness = 0.1;  // A first pole's width over the distance to the next.
  const Signal& signal = task.signal;
  const bool has_pairs = !signal.is_complex() && task.region.oscillates;
  const Index order = task.total_order();
  const Index count = has_pairs ? (order + 1) / 2 : order;
  const double low = lowest_above_zero(signal);
  const auto frequency = [&](double place) {
    const double share = place / as_double(count);
    return spacing == Spacing::kAsSamples ? quantile(signal, share)
                                          : low * std::pow(quantile(signal, 1) / low, share);
  };
  Poles poles;
  for (Index k = 0; k < count; ++k) {
    const double middle = frequency(as_double(k) + 0.5);
    const double width = kSharpness * (frequency(as_double(k + 1)) - frequency(as_double(k))) +
                         signal.width_at({0, middle}) * (1 + as_double(k) / as_double(count));
    const bool is_real = !signal.is_complex() && (!has_pairs || 2 * k + 1 == order);
    poles.push_back({is_real ? Complex(-middle - width) : Complex(-width, middle), is_real});
  }
  return poles;
}

/// The multiples of the fractions in the weighting function, whose constant term is 1.
Matrix<double> weighting_function(const Task& task, const Poles& poles) {
  const Signal& signal = task.signal;
  const Index n = slots_of(poles);
  const Index lead = signal.background_terms() + n;
  const Index columns = lead + n + 1;
  const SignalLoops& loops = task.instructions.signals;
  Matrix<double> factor(n + 1, n + 1);  // Transposed, as the next one.
  Matrix<double> sums(n + 1, 1);        // Of the function's real parts over the points.
  Buffer<double> shared, tile, left;
  for (const Group& group : signal.groups()) {
    Points points(signal, group);
    std::vector<Matrix<double>> own(group.channels.size(), {columns, columns});
    for (Index first = 0; first < points.count(); first += kPoints) {
      points.place(first);
      shared.assign(columns * kTileRows, 0.0);
      double* constant = points.put_fractions(poles, points.put_background(shared.data()));
      const double* fractions = constant - n * kTileRows;
      for (Index k = 0; k < points.taken(); ++k) {
        constant[2 * k] = points.root(k);
        for (Index j = 0; j <= n && points.root(k) > 0; ++j)
          sums[j] += fractions[j * kTileRows + 2 * k] / points.root(k);
      }
      for (Index c = 0; const Channel& channel : group.channels) {
        tile = shared;
        for (Index k = 0; k < points.taken(); ++k) {
          const Complex value = points.at(channel.values, first + k);
          for (Index j = 0; j <= n; ++j)
            Points::put(&tile[(lead + j) * kTileRows], k,
                        value * from_slots(fractions + j * kTileRows + 2 * k, 2));
        }
        loops.fold(own[c++].data(), tile.data(), columns, columns);
      }
    }
    for (const Matrix<double>& upper : own) {
      for (Index first = 0; first <= n; first += kTileRows) {
        left.assign((n + 1) * kTileRows, 0.0);
        for (Index i = first; i < std::min(n + 1, first + kTileRows); ++i) {
          for (Index j = i; j <= n; ++j)
            left[j * kTileRows + i - first] = upper(lead + j, lead + i);
        }
        loops.fold(factor.data(), left.data(), n + 1, n + 1);
      }
    }
  }
  // The least |R x| with sums' x given is a multiple of (R'R)^-1 sums.
  factor = factor.adjoint();
  for (Index j = 0; j <= n; ++j) {
    const double least = kEpsilon * std::sqrt(squared_norm(std::span(factor.column(j), j + 1)));
    if (std::abs(factor(j, j)) <= least) factor(j, j) = least > 0 ? least : 1;
  }
  solve_upper(factor, sums, Op::kAdjoint);
  solve_upper(factor, sums, Op::kPlain);
  return sums *= 1 / sums[n];
}

/// The zeros of 1 + c (s - A)^-1 b are the eigenvalues of A - b c.
template <class T>
std::vector<Complex> zeros_of(const Poles& poles, const Matrix<double>& multiples) {
  const Index order = slots_of(poles) / kParts<T>;
  Matrix<T> a(order, order);
  Matrix<T> b(order, 1);
  Matrix<T> c(1, order);
  for (Index i = 0, slot = 0; const Pole& pole : poles) {
    const Complex multiple = from_slots(&multiples[slot], pole.slots());
    b[i] = kIsComplex<T> ? 1 : 2;
    c[i] = narrow_to<T>(multiple);
    a(i, i) = narrow_to<T>(pole.exponent);
    if (!kIsComplex<T> && !pole.is_real) {
      a(i + 1, i + 1) = pole.exponent.real();
      a(i + 1, i) = pole.exponent.imag();
      a(i, i + 1) = -pole.exponent.imag();
      c[i + 1] = -multiple.imag();
    }
    slot += pole.slots();
    i += pole.slots() / kParts<T>;
  }
  return characteristic_roots(a.add(b * c, -1));
}

/// The residuals summed over blocks of neighbouring points.
struct Blocks {
  std::vector<double> frequencies;
  Matrix<Complex> sums;  ///< A row for each channel.
  Matrix<double> weights;

  Blocks coarser(Index ratio) const {
    const Index count = (std::ssize(frequencies) + ratio - 1) / ratio;
    Blocks next{{}, {sums.rows(), count}, {sums.rows(), count}};
    for (Index k = 0; k < std::ssize(frequencies); ++k) {
      if (k % ratio == 0)
        next.frequencies.push_back(
            frequencies[std::min(k + ratio / 2, std::ssize(frequencies) - 1)]);
      for (Index c = 0; c < sums.rows(); ++c) {
        next.sums(c, k / ratio) += sums(c, k);
        next.weights(c, k / ratio) += weights(c, k);
      }
    }
    return next;
  }

  /// Adds the local maxima of the gain among poles that are about a block wide.
  void scan(std::vector<Peak>& peaks) const {
    constexpr Index kReach = 4;
    constexpr double kAside =
        0.3;  // No pole lies on a sample's frequency, where it might be undamped.
    const Index count = std::ssize(frequencies);
    std::vector<Peak> all(count);
    std::vector<Complex> products(sums.rows());
    std::vector<double> norms(sums.rows());
    for (Index k = 0; k < count; ++k) {
      const double width =
          (frequencies[std::min(k + 1, count - 1)] - frequencies[std::max<Index>(k - 1, 0)]) / 3;
      const Complex pole(-width, frequencies[k] + kAside * width);
      std::fill(products.begin(), products.end(), 0);
      std::fill(norms.begin(), norms.end(), 0);
      for (Index j = std::max<Index>(k - kReach, 0);
           j <= std::min(k + kReach, count - 1) && width > 0; ++j) {
        const Complex distance = Complex(0, frequencies[j]) - pole;
        const double size = 1 / abs2(distance);
        for (Index c = 0; c < sums.rows(); ++c) {
          products[c] += distance * size * sums(c, j);
          norms[c] += size * weights(c, j);
        }
      }
      all[k] = {{pole}, 0};
      for (Index c = 0; c < sums.rows(); ++c)
        all[k].gain += norms[c] > 0 ? abs2(products[c]) / norms[c] : 0;
    }
    for (Index k = 0; k < count; ++k) {
      if (all[k].gain > (k > 0 ? all[k - 1].gain : 0) &&
          (k + 1 == count || all[k].gain >= all[k + 1].gain))
        peaks.push_back(all[k]);
    }
  }
};

Poles scanned_poles(const Signal& signal, std::span<const Planes* const> residuals, Index count) {
  constexpr Index kRatio = 3;
  const Index stride = signal.is_complex() ? 1 : 2;
  const Index points = std::ssize(signal.spectral()->frequencies) / stride;
  Blocks blocks{{}, {signal.columns(), points}, {signal.columns(), points}};
  for (Index k = 0; k < points; ++k)
    blocks.frequencies.push_back(signal.spectral()->frequencies[k * stride]);
  for (Index c = 0; const Group& group : signal.groups()) {
    const Points own(signal, group);
    for (const Index end = c + std::ssize(group.channels); c < end; ++c) {
      for (Index k = 0; k < own.count(); ++k) {
        blocks.sums(c, group.first / stride + k) = own.at(*residuals[c], k);
        blocks.weights(c, group.first / stride + k) = own.weight(k);
      }
    }
  }
  std::vector<Peak> peaks;
  for (; std::ssize(blocks.frequencies) > 2; blocks = blocks.coarser(kRatio)) blocks.scan(peaks);
  std::stable_sort(peaks.begin(), peaks.end(), [](auto& a, auto& b) { return a.gain > b.gain; });
  Poles poles;
  for (Index k = 0; k < std::min(count, std::ssize(peaks)); ++k) poles.push_back(peaks[k].pole);
  return poles;
}

/// Real poles through the band and beyond it, wide pairs in it, and a pair beyond each end.
Poles broad_poles(const Task& task) {
  constexpr Index kSections = 5;
  constexpr double kBeyond = 4;
  const Signal& signal = task.signal;
  const double low = quantile(signal, 0);
  const double high = quantile(signal, 1);
  Poles poles;
  for (Index k = 0; k <= kSections; ++k) {
    const double from = quantile(signal, as_double(k) / kSections);
    if (!signal.is_complex() || !task.region.oscillates) {
      const double size = std::max(std::abs(from), lowest_above_zero(signal));
      poles.push_back({-size * (k == 0           ? 1 / kBeyond
                                : k == kSections ? kBeyond
                                                 : 1),
                       !signal.is_complex()});
    }
    if (k == kSections || !task.region.oscillates) continue;
    const double width = (quantile(signal, as_double(k + 1) / kSections) - from) / 2;
    if (width > 0) poles.push_back({{-width, from + width}});
    const double outside = k == 0 ? low - width : high + width;
    if (width > 0 && (k == 0 || k + 1 == kSections) && (signal.is_complex() || outside > 0))
      poles.push_back({{-width / kBeyond, outside}});
  }
  return poles;
}

}  // namespace

Poles vector_fitting_poles(const Task& task, Spacing spacing) {
  constexpr int kMostSteps = 10;
  constexpr double kSettled = 0.03;  // The farthest move of a pole, in its widths.
  const Signal& signal = task.signal;
  Poles poles = first_poles(task, spacing);
  for (int step = 0; step < kMostSteps && task.region.oscillates && !task.monitor.poll(); ++step) {
    const Matrix<double> multiples = weighting_function(task, poles);
    if (!all_finite(multiples)) break;
    Poles next;
    double farthest = 0;
    for (Complex s : signal.is_complex() ? zeros_of<Complex>(poles, multiples)
                                         : zeros_of<double>(poles, multiples)) {
      if (s.real() > task.region.ceiling) s.real(-s.real());
      next.push_back({s, !signal.is_complex() && s.imag() == 0});
      double nearest = kInfinity;
      for (const Pole& old : poles) nearest = std::min(nearest, std::abs(old.exponent - s));
      farthest = std::max(farthest, nearest / signal.width_at(s));
    }
    poles = std::move(next);
    if (farthest < kSettled) break;
  }
  return poles;
}

std::vector<Peak> peaks_of_response(const Task& task, const Poles& poles,
                                    std::span<const Planes* const> residuals, Index count,
                                    double& work) {
  const Signal& signal = task.signal;
  Poles candidates = broad_poles(task);
  if (task.region.oscillates) {
    const Poles narrow = scanned_poles(signal, residuals, count);
    candidates.insert(candidates.end(), narrow.begin(), narrow.end());
  }

  std::vector<Peak> peaks;
  for (const Pole& pole : candidates) peaks.push_back({pole, 0});

  // The residual is orthogonal to V, so only the sizes of the candidates need the projection.
  const Index pivots = signal.background_terms() + slots_of(poles);
  const Index slots = slots_of(candidates);
  Buffer<double> tile;
  std::array<double, kTileRows> residual{};
  const auto dot = [](const double* x, const double* y) {
    return weighted_dot(x, y, nullptr, kTileRows);
  };
  for (Index c = 0; const Group& group : signal.groups()) {
    const Index channels = std::ssize(group.channels);
    Points points(signal, group);
    Matrix<double> upper(pivots + slots, pivots);
    Matrix<double> products(slots + 1, channels);
    Matrix<double> sizes(slots + 1, 2);  // Of each column with itself and with the next.
    for (Index first = 0; first < points.count(); first += kPoints) {
      points.place(first);
      tile.assign((pivots + slots + 1) * kTileRows, 0.0);
      double* own = points.put_fractions(poles, points.put_background(tile.data()));
      points.put_fractions(candidates, own);
      for (Index channel = 0; channel < channels; ++channel) {
        residual = {};
        for (Index k = 0; k < points.taken(); ++k) {
          if (points.root(k) > 0)
            Points::put(residual.data(), k,
                        points.at(*residuals[c + channel], first + k) / points.root(k));
        }
        for (Index j = 0; j < slots; ++j)
          products(j, channel) += dot(own + j * kTileRows, residual.data());
      }
      task.instructions.signals.fold(upper.data(), tile.data(), pivots + slots, pivots);
      for (Index j = 0; j < slots; ++j, own += kTileRows) {
        sizes(j, 0) += dot(own, own);
        sizes(j, 1) += dot(own, own + kTileRows);
      }
      work += as_double(kTileRows * (pivots + channels + 20) * (pivots + slots) * 4);
    }
    for (Index j = 0; Peak & peak : peaks) {
      for (Index channel = 0; channel < channels; ++channel) {
        peak.gain += inverse_form(from_slots(&products(j, channel), 2), sizes(j, 0), sizes(j, 1),
                                  sizes(j + 1, 0), peak.pole.slots());
      }
      j += peak.pole.slots();
    }
    c += channels;
  }
  for (Peak& peak : peaks) {
    if (task.region.is_undamped) peak.pole.exponent.real(0);
  }
  // One that is an old pole again has a gain of rounding errors alone.
  std::erase_if(peaks, [&](const Peak& peak) {
    constexpr double kSame = 0.01;
    return std::any_of(poles.begin(), poles.end(), [&](const Pole& old) {
      return std::abs(old.exponent - peak.pole.exponent) < kSame * signal.width_at(old.exponent);
    });
  });
  return peaks;
}

}  // namespace slra::poles
