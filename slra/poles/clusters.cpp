#include "slra/poles/clusters.hpp"

namespace slra::poles {
namespace {

/// An undamped pole is this wide, over the length of the signal: most of a spectral peak's radius.
constexpr double kUndampedWidth = 4;
/// Within this many widths of a centre, Taylor's series loses under a digit to cancellation.
constexpr double kGreatestRadius = 0.4;
/// Across a gap at an end, where the signals grow, it loses three at so many radians or nepers.
constexpr double kGreatestDriftInGap = 7;
/// A pole is extreme if it falls to a quarter from one sample to the next.
constexpr double kExtremeExponent = 1.386;
/// A signal that grows by less than this many nepers need not run backward.
constexpr double kForwardGrowth = 2;

}  // namespace

/// Bounds the exponents of a cluster. The imaginary parts are unwrapped around the first.
struct Clustering::Box {
  Complex low, high;
  bool has_real_pole = false;

  void add(Complex s, bool is_real) {
    low = {std::min(low.real(), s.real()), std::min(low.imag(), s.imag())};
    high = {std::max(high.real(), s.real()), std::max(high.imag(), s.imag())};
    has_real_pole = has_real_pole || is_real;
  }
};

Complex Clustering::offset(Complex exponent, Complex from) const {
  Complex difference = exponent - from;
  if (signal_->is_even() && std::abs(difference.imag()) > kPi) {
    difference.imag(std::remainder(difference.imag(), 2 * kPi));
  }
  return difference;
}

/// False if no cluster can hold the box. One on the real axis is preferred.
bool Clustering::shape(const Box& box, Cluster& cluster) const {
  const Complex middle = (box.low + box.high) / 2.0;
  const double width =
      signal_->width_at(middle, kUndampedWidth * signal_->duration() / signal_->extent());
  const double gap = signal_->gap_at(middle.real() > 0);
  const double radius = std::min(kGreatestRadius * width, kGreatestDriftInGap / gap);
  const auto fits_around = [&](double imag) {
    const Complex corner(box.high.real() - middle.real(),
                         std::max(box.high.imag() - imag, imag - box.low.imag()));
    return abs2(corner) <= square(radius);
  };
  const double axis = signal_->is_even() && middle.imag() > kPi / 2 ? kPi : 0;
  const bool is_real = !signal_->is_complex() && fits_around(axis);
  if (!is_real && (box.has_real_pole || !fits_around(middle.imag()))) return false;
  cluster.centre = {middle.real(), is_real ? axis : middle.imag()};
  cluster.width = width;
  cluster.is_real = is_real;
  cluster.is_backward =
      !signal_->spectral() && middle.real() * signal_->duration() > kForwardGrowth;
  return true;
}

void Clustering::close(Cluster cluster) {
  cluster.slot = slots_;
  for (const Pole& pole : members(cluster)) {
    cluster.slots += pole.slots();
    cluster.radius = std::max(cluster.radius, std::sqrt(abs2(local(cluster, pole))));
  }
  slots_ += cluster.slots;
  clusters_.push_back(cluster);
}

void Clustering::take_extreme(bool is_backward) {
  // Such a signal cannot be continued into a gap before it, nor to times between samples.
  if (!signal_->is_even() || signal_->gap_at(is_backward) > 0 || !region_.oscillates) return;
  if ((is_backward && region_.ceiling < kInfinity) || region_.top < kInfinity) return;
  Cluster cluster;
  cluster.first = clusters_.empty() ? 0 : clusters_.back().count;
  cluster.is_real = !signal_->is_complex();
  cluster.is_backward = is_backward;
  cluster.is_extreme = true;
  for (Index k = cluster.first; k < std::ssize(poles_); ++k) {
    if (cluster.direction() * poles_[k].exponent.real() > -kExtremeExponent) continue;
    std::swap(poles_[k], poles_[cluster.first + cluster.count++]);
  }
  if (cluster.count > 0) close(cluster);
}

/// Makes a cluster of the pole `seed` and as many of the later ones as fit, the nearest first.
void Clustering::take_nearest_to(Index seed) {
  const Complex origin = poles_[seed].exponent;
  Box box{origin, origin, poles_[seed].is_real};
  Cluster cluster;
  cluster.first = seed;
  shape(box, cluster);
  for (cluster.count = 1; seed + cluster.count < std::ssize(poles_); ++cluster.count) {
    const auto next = poles_.begin() + seed + cluster.count;
    auto nearest = next;
    double least = kInfinity;
    for (auto pole = next; pole != poles_.end(); ++pole) {
      const double distance = abs2(offset(pole->exponent, cluster.centre));
      if (distance >= least) continue;
      least = distance;
      nearest = pole;
    }
    box.add(origin + offset(nearest->exponent, origin), nearest->is_real);
    if (!shape(box, cluster)) break;
    std::iter_swap(next, nearest);
  }
  close(cluster);
}

void Clustering::set(const Poles& poles) {
  poles_.reserve(slots_of(poles));  // Each pair may split.
  poles_ = poles;
  clusters_.clear();
  clusters_.reserve(poles_.capacity());
  slots_ = 0;
  take_extreme(false);
  take_extreme(true);
  const auto taken = [&] {
    return clusters_.empty() ? 0 : clusters_.back().first + clusters_.back().count;
  };
  while (taken() < std::ssize(poles_)) {
    // Real poles go first, to gather the pairs beside them.
    const auto rest = poles_.begin() + taken();
    const auto real = std::find_if(rest, poles_.end(), [](const Pole& p) { return p.is_real; });
    if (real != poles_.end()) std::iter_swap(rest, real);
    take_nearest_to(taken());
  }
}

Complex Clustering::local(const Cluster& cluster, const Pole& pole) const {
  if (cluster.is_extreme) return Pole{cluster.direction() * pole.exponent, pole.is_real}.z();
  return offset(pole.exponent, cluster.centre) * (cluster.direction() / cluster.width);
}

Pole Clustering::pole_at(const Cluster& cluster, Complex u, bool is_real) const {
  Complex s = cluster.is_extreme ? cluster.direction() * Pole::at(u, is_real).exponent
                                 : cluster.centre + cluster.direction() * cluster.width * u;
  if (signal_->is_even() && std::abs(s.imag()) > kPi) s.imag(std::remainder(s.imag(), 2 * kPi));
  if (!signal_->is_complex()) s.imag(std::abs(s.imag()));
  if (signal_->is_even()) s.real(std::clamp(s.real(), -kExtremeDecay, kExtremeDecay));
  // A step to the bound must land on it, whatever the rounding.
  if (s.real() > region_.ceiling - 4 * kEpsilon * cluster.width) s.real(region_.ceiling);
  if (s.real() < region_.floor + 4 * kEpsilon * cluster.width) s.real(region_.floor);
  if (!is_real && s.imag() > region_.top - 4 * kEpsilon * cluster.width) s.imag(region_.top);
  if (!is_real && s.imag() < region_.bottom + 4 * kEpsilon * cluster.width) s.imag(region_.bottom);
  if (region_.is_undamped) s.real(0);
  if (!region_.oscillates) s.imag(0);
  return {s, is_real};
}

void coefficients_of(const Cluster& cluster, std::span<const Pole> members, const Complex* roots,
                     Complex* coefficients) {
  Index degree = 0;
  coefficients[0] = -1;
  const auto multiply = [&](Complex root) {
    coefficients[++degree] = -1;
    for (Index i = degree - 1; i > 0; --i) {
      coefficients[i] = coefficients[i - 1] - root * coefficients[i];
    }
    coefficients[0] *= -root;
  };
  for (Index k = 0; k < cluster.count; ++k) {
    multiply(roots[k]);
    if (cluster.is_real && !members[k].is_real) multiply(std::conj(roots[k]));
  }
  for (Index i = 0; i < degree && cluster.is_real; ++i) coefficients[i].imag(0);
}

}  // namespace slra::poles
