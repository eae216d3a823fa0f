// Channels that share their poles, laid out for the tuned loops.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>

#include "slra/linalg/random.hpp"
#include "slra/linalg/signal_loops.hpp"
#include "slra/poles/pole.hpp"
#include "slra/statistics/noise_model.hpp"
#include "slra/structure/problem.hpp"

namespace slra::poles {

/// The real or the imaginary part of a channel, or its weights, with a block of zeros on each side.
class Plane {
 public:
  /// Leaves the samples undefined.
  void resize(Index length) {
    values_.resize(length + 2 * kBlock);
    std::fill_n(values_.begin(), kBlock, 0.0);
    std::fill_n(values_.end() - kBlock, kBlock, 0.0);
  }
  double* data() { return values_.data() + kBlock; }
  const double* data() const { return values_.data() + kBlock; }
  double operator[](Index i) const { return data()[i]; }
  bool empty() const { return values_.empty(); }
  Index size() const { return empty() ? 0 : std::ssize(values_) - 2 * kBlock; }
  bool operator==(const Plane& other) const = default;

 private:
  Buffer<double> values_;
};

/// Only complex data use the second.
using Planes = std::array<Plane, 2>;

struct Channel {
  Index place = 0;   ///< Of its first sample in the problem's data.
  double scale = 1;  ///< The root of its greatest weight, by which its values were multiplied.
  Planes values;
  Planes weighted;  ///< Q times the values; empty if Q is the identity.

  const Planes& weighed() const { return weighted[0].empty() ? values : weighted; }
};

/// Taking rows out of a Gram matrix loses digits; it never pays if they are more than this share.
inline constexpr double kMostExceptions = 0.4;

struct Colour;

/// Channels with the same length and, but for their scales, the same weights. Gaps at the ends are
/// cut off: the planes hold `length` of the `total` samples, from number `first` on. The cost of
/// a residual r is r' Q r = |W sqrt(weights) r|^2, where W is the identity for white noise.
struct Group {
  Index parts = 1;
  Index first = 0;
  Index length = 0;
  Index total = 0;
  Index known = 0;
  Plane weights;  ///< Empty if all are 1.
  /// The samples whose weight is not 1, if they are few.
  std::vector<Index> exceptions;
  std::vector<Channel> channels;
  double energy = 0;
  std::shared_ptr<const Colour> colour;  ///< Null for white noise.

  double weight(Index i) const { return weights.empty() ? 1 : weights[i]; }
  Parts<double> parts_of(Planes& x) const {
    return {x[0].data(), parts == 2 ? x[1].data() : nullptr};
  }

  /// Multiply x by the roots of the weights; by those and then W; and by Q, returning x' Q x.
  void multiply_by_roots(Planes& x) const;
  void whiten(Planes& x, Planes& spare) const;
  double weigh(Planes& x, Planes& spare) const;
};

struct Colour {
  Whitener whitener;
  /// Rows with the steady taps, no weights and one scale, as a group that has no channels. Its
  /// `first` is that of these rows, and its weights are 0 at the exceptions.
  std::vector<Group> steady;
  std::vector<Index> others;  ///< The other known samples.
  std::vector<double> roots;  ///< Of the weights, if there are any.
};

/// The samples of a frequency response are values of a rational function at s = i frequency, where
/// those of a signal are values of exponentials. A real system's are laid out as real data: each
/// frequency has a sample for the real part and then one for the imaginary part.
struct Spectral {
  std::span<const double> frequencies;  ///< Of each sample, ascending.
  /// Real multiples of these columns are fitted along. Each has the parts of all samples.
  Matrix<double> background;
};

/// What a term with these values at s and at its conjugate gives for sample i of a real system, to
/// be multiplied by an amplitude and cut to its real part like an exponential of real data.
inline Complex real_system_sample(Complex above, Complex below, Index i) {
  return i % 2 == 0 ? (above + below) / 2.0 : (above - below) * Complex(0, -0.5);
}

class Signal {
 public:
  /// Of a problem with one block row and finite weights, which must outlive this. `times` is empty
  /// for even sampling, or ascends with a mean step near 1.
  template <class T>
  explicit Signal(const Problem<T>& problem, std::span<const double> times = {});

  /// The same for a frequency response, which must outlive this too.
  template <class T>
  Signal(const Problem<T>& problem, const Spectral& spectral)
      : Signal(problem, spectral.frequencies) {
    spectral_ = &spectral;
    duration_ = as_double(longest_);
    extent_ = 1;
    first_gap_ = last_gap_ = 0;
  }

  /// The same samples under this noise, so that least squares is the maximum of the likelihood.
  Signal whitened(const NoiseModel& noise) const;
  /// If that noise mixes the channels, each of the true ones is a row of this times these; else
  /// empty.
  const Matrix<double>& unmixing() const { return unmixing_; }
  /// log det of that noise's covariance, over all channels.
  double log_determinant() const { return log_determinant_; }
  /// What the energy would be if the whitener cancelled nothing, which sets its rounding; else 0.
  double filtered_energy() const { return filtered_energy_; }

  /// A draw of white noise, at the same times and with the same weights.
  Signal of_white_noise(Random& random) const;

  /// If there are far more channels than samples, as few as have the same cost for any poles.
  std::optional<Signal> compressed() const;

  /// The first `length` samples of each channel, from its first known one. Even sampling only.
  Signal leading_part(Index length) const;

  /// The same with no weight above `ratio` times its channel's typical one.
  Signal tempered(double ratio) const;
  /// The greatest weight of a channel over its typical one, which is their geometric mean.
  double stiffness() const { return stiffness_; }

  /// Says that this is what is left of data with that energy, whose rounding it still carries.
  void set_source_energy(double energy) { source_energy_ = energy; }
  double source_energy() const { return std::max(source_energy_, energy_); }

  bool is_complex() const { return parts_ == 2; }
  Index parts() const { return parts_; }
  bool is_even() const { return times_.empty(); }
  const std::vector<Group>& groups() const { return groups_; }
  Index channels() const { return channels_; }
  /// The channels that the groups hold, which are fewer after compression.
  Index columns() const { return columns_; }
  const Spectral* spectral() const { return spectral_; }
  Index background_terms() const { return spectral_ ? spectral_->background.cols() : 0; }
  Index longest() const { return longest_; }
  double energy() const { return energy_; }
  /// The real numbers in the known samples.
  Index observations() const { return observations_; }

  /// The longest time that known samples span, and that all samples do.
  double duration() const { return duration_; }
  double extent() const { return extent_; }
  /// The longest gap in time at the start, or at the end.
  double gap_at(bool end) const { return end ? last_gap_ : first_gap_; }

  /// The time of a group's sample i since its first known one or, backward, until its last.
  double time(const Group& group, Index i, bool backward) const {
    if (is_even()) return as_double(backward ? group.length - 1 - i : i);
    const double* times = times_.data() + group.first;
    return backward ? times[group.length - 1] - times[i] : times[i] - times[0];
  }

  /// Empty for even sampling.
  std::span<const double> times_of(const Group& group) const {
    return is_even() ? times_ : times_.subspan(group.first, group.length);
  }

  Sampling sampling_of(const Group& group) const {
    return {group.first, group.length, group.weights.empty() ? nullptr : group.weights.data(),
            spectral_ ? std::span<const double>() : times_of(group)};
  }

  /// About how far from a pole another must be for the data to tell them apart. An undamped pole
  /// is so many radians wide over the duration.
  double width_at(Complex exponent, double radians = kPi) const {
    return spectral_ ? spectral_width_at(exponent)
                     : std::max(std::abs(exponent.real()), radians / duration_);
  }

  /// How many poles there are, counting a pair as two.
  Index order_of(const Poles& poles) const { return slots_of(poles) / parts_; }

 private:
  struct Series {
    const double* values;
    const double* weights;
    Index place;
    Index length;
    double heaviest = kInfinity;  ///< Weights are cut to this.
    double typical = 1;
  };

  Signal(Index parts, std::vector<Series> series, std::span<const double> times);
  void add(Series& series);
  template <class T>
  void compress(Group& group);
  void mix(const Matrix<double>& factor);
  double spectral_width_at(Complex exponent) const;

  Index parts_;
  std::vector<Series> series_;
  std::span<const double> times_;
  std::vector<Group> groups_;
  const Spectral* spectral_ = nullptr;
  Matrix<double> unmixing_;
  Index channels_ = 0, columns_ = 0, longest_ = 0, observations_ = 0;
  double energy_ = 0, duration_ = 1, extent_ = 1, first_gap_ = 0, last_gap_ = 0;
  double stiffness_ = 1, source_energy_ = 0, filtered_energy_ = 0, log_determinant_ = 0;
};

/// The first and the last of ascending times that are not far outside the bulk of them.
std::pair<double, double> bulk_of(std::span<const double> times);

}  // namespace slra::poles
