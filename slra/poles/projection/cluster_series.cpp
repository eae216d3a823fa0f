#include "slra/poles/projection/cluster_series.hpp"

namespace slra::poles {
namespace {

/// A term below this share of the first changes nothing.
constexpr double kNegligibleTerm = kEpsilon / 16;
/// After so many nepers, and a few more for each power of t, a signal has died out.
constexpr double kNegligibleClusterDecay = 100;

}  // namespace

/// How many terms after its first a series needs. Term n is at most radius^n times a binomial
/// coefficient, times the greatest that exp(c t) (h t)^n / n! gets beside the first term's.
Index ClusterSeries::terms_for(const Cluster& cluster) const {
  const double poles = 3 * as_double(cluster.degree());
  const double span = cluster.width * signal_->extent();
  const double decay = -cluster.direction() * cluster.centre.real();
  const double gap = cluster.width * signal_->gap_at(cluster.is_backward);
  const double damped_ratio = cluster.is_extreme ? 1
                              : decay > 0        ? cluster.width / decay
                                                 : kInfinity;
  double term = 1;
  double term_in_gap = 1;
  Index n = 0;
  for (; n < kMostTerms && std::max(term, term_in_gap) > kNegligibleTerm; ++n) {
    const double next = as_double(n + 1);
    const double binomial_ratio = (poles + next - 1) / next;
    term *= cluster.radius * (cluster.is_extreme
                                  ? binomial_ratio
                                  : std::min(span / next, binomial_ratio * damped_ratio));
    term_in_gap *= cluster.radius * gap / next;
  }
  return n;
}

void ClusterSeries::set(const Signal& signal, const Clustering& clustering) {
  signal_ = &signal;
  clustering_ = &clustering;
  const Index slots = clustering.slots();
  coefficients_.resize(slots + 1);
  roots_.resize(slots);
  terms_.resize(slots);
  powers_.resize(signal.is_even() ? slots : 0);
  series_.resize(3 * slots * (kMostTerms + 3));
  for (Index number = 0; const Cluster& cluster : clustering.clusters()) {
    const std::span<const Pole> members = clustering.members(cluster);
    for (Index k = 0; k < cluster.count; ++k) roots_[k] = clustering.local(cluster, members[k]);
    Complex* c = &coefficients_[cluster.slot];
    coefficients_of(cluster, members, roots_.data(), c);
    if (signal.spectral()) continue;
    terms_[number] = terms_for(cluster);
    const Index m = cluster.degree();
    for (Index p = 0; p < 3; ++p) {
      Complex* g = &series_[place_of(cluster, p + 1)];
      for (Index n = 0; n < terms_[number] + 3 * m; ++n) {
        g[n] = p == 0 && n == m - 1 ? 1 : 0;
        if (n < m) continue;
        if (p > 0) g[n] = series_[place_of(cluster, p) + n - m];
        for (Index i = 0; i < m; ++i) g[n] += c[i] * g[n - m + i];
      }
    }
    if (signal.is_even() && !cluster.is_extreme) {
      set_powers(powers_[number], Pole{cluster.direction() * cluster.centre, cluster.is_real}.z(),
                 cluster.is_backward, signal.longest());
      // The powers of t make the signals outlast their exponential.
      if (cluster.count > 1) powers_[number].reach = signal.longest();
    }
    ++number;
  }
}

void ClusterSeries::place(Index number, const Group& group, Index first, Index count) {
  const Cluster& cluster = clustering_->clusters()[number];
  const Complex exponent = cluster.direction() * cluster.centre;
  const bool has_table = signal_->is_even() && first >= 0 && first + count <= group.length;
  const double last = kNegligibleClusterDecay + 10 * as_double(cluster.degree());
  cluster_ = number;
  count_ = count;
  is_zero_ = true;
  if (signal_->spectral()) {
    first_ = signal_->is_complex() ? 0 : (group.first + first) % 2;
    place_on_axis(cluster, signal_->spectral()->frequencies.data() + group.first + first - first_);
    return;
  }
  for (Index i = 0; i < count; ++i) {
    const double time = signal_->time(group, first + i, cluster.is_backward);
    const bool is_alive = cluster.is_extreme
                              ? time < as_double(terms_[number] + 3 * cluster.degree())
                              : -exponent.real() * time < last;
    Complex carrier = is_alive ? 1 : 0;
    if (is_alive && !cluster.is_extreme) {
      carrier = has_table ? power_at(powers_[number], static_cast<Index>(time))
                          : std::exp(exponent * time);
    }
    times_[i] = is_alive ? cluster.width * time : 0;
    carrier_real_[i] = carrier.real();
    carrier_imag_[i] = cluster.is_real ? 0 : carrier.imag();
    is_zero_ = is_zero_ && !is_alive;
  }
}

void ClusterSeries::place_on_axis(const Cluster& cluster, const double* frequencies) {
  const bool has_pairs = !signal_->is_complex();
  const Index count = has_pairs ? round_up(first_ + count_, 2) : count_;
  const double scale = 1 / cluster.width;
  local_real_ = -cluster.centre.real() * scale;
  for (Index i = 0; i < count; ++i) {
    const double frequency = has_pairs && i % 2 == 1 ? -frequencies[i] : frequencies[i];
    times_[i] = (frequency - cluster.centre.imag()) * scale;
    carrier_real_[i] = 1;
    carrier_imag_[i] = 0;
  }
  const auto divide = [&](Complex root) {
    const double x = local_real_ - root.real();
    for (Index i = 0; i < count; ++i) {
      const double y = times_[i] - root.imag();
      const double factor = 1 / (x * x + y * y);
      const double real = (carrier_real_[i] * x + carrier_imag_[i] * y) * factor;
      carrier_imag_[i] = (carrier_imag_[i] * x - carrier_real_[i] * y) * factor;
      carrier_real_[i] = real;
    }
  };
  for (const Pole& pole : clustering_->members(cluster)) {
    const Complex root = clustering_->local(cluster, pole);
    divide(root);
    if (cluster.is_real && !pole.is_real) divide(std::conj(root));
  }
}

double ClusterSeries::evaluate_on_axis(Index power, Index shift, const double* factors,
                                       double* real, double* imag) const {
  const bool has_pairs = !signal_->is_complex();
  const Index count = has_pairs ? round_up(first_ + count_, 2) : count_;
  Tile x = carrier_real_;
  Tile y = carrier_imag_;
  for (Index step = 1; step < power + shift; ++step) {
    const bool is_power = step < power;
    const double* other = is_power ? carrier_imag_.data() : times_.data();
    for (Index i = 0; i < count; ++i) {
      const double factor = is_power ? carrier_real_[i] : local_real_;
      const double product = x[i] * factor - y[i] * other[i];
      y[i] = x[i] * other[i] + y[i] * factor;
      x[i] = product;
    }
  }
  for (Index i = 0; i < count && has_pairs; i += 2) {
    const Complex above(x[i], y[i]);
    const Complex below(x[i + 1], y[i + 1]);
    for (Index part = 0; part < 2; ++part) {
      const Complex sample = real_system_sample(above, below, part);
      x[i + part] = sample.real();
      y[i + part] = sample.imag();
    }
  }
  for (Index i = 0; i < count_; ++i) {
    real[i] = factors[i] * x[first_ + i];
    imag[i] = factors[i] * y[first_ + i];
  }
  return as_double(count * 60);
}

double ClusterSeries::evaluate(Index power, Index shift, const double* factors, double* real,
                               double* imag) const {
  if (signal_->spectral()) return evaluate_on_axis(power, shift, factors, real, imag);
  const Cluster& cluster = clustering_->clusters()[cluster_];
  const Complex* g = &series_[place_of(cluster, power) + shift];
  const Index terms = terms_[cluster_] + power * cluster.degree() - 1 - shift;
  const Index count = count_;
  std::fill_n(real, count, 0.0);
  std::fill_n(imag, count, 0.0);
  if (is_zero_) return 0;
  if (cluster.is_extreme) {
    for (Index i = 0; i < count; ++i) {
      const auto n = static_cast<Index>(times_[i]);
      real[i] = n < terms ? g[n].real() : 0;
      imag[i] = n < terms ? g[n].imag() : 0;
    }
  }
  for (Index n = terms - 1; n >= 0 && !cluster.is_extreme; --n) {
    const double step = 1 / as_double(n + 1);
    const Complex term = g[n];
    for (Index i = 0; i < count; ++i) real[i] = real[i] * (step * times_[i]) + term.real();
    if (cluster.is_real || cluster.is_lone()) continue;
    for (Index i = 0; i < count; ++i) imag[i] = imag[i] * (step * times_[i]) + term.imag();
  }
  for (Index i = 0; i < count; ++i) {
    const double x = factors[i] * real[i];
    const double y = factors[i] * imag[i];
    real[i] = x * carrier_real_[i] - y * carrier_imag_[i];
    imag[i] = x * carrier_imag_[i] + y * carrier_real_[i];
  }
  return as_double(count * (100 + 20 * terms));
}

}  // namespace slra::poles
