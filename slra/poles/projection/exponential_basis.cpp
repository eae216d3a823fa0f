#include "slra/poles/projection/exponential_basis.hpp"

namespace slra::poles {
namespace {

/// The rounding of a sum of products, in units of its terms.
constexpr double kGramRounding = 8 * kEpsilon;
/// A race could not rank costs with a greater relative error.
constexpr double kUsableError = 1e-7;
/// A column whose distance from those before it, squared, is below this share has lost too much.
constexpr double kLeastGramPivot = 1e-12;
/// Derivatives by z come from those by log z, which lose a digit for each decade below 1.
constexpr double kLeastExtremePole = 1e-7;
constexpr int kMostRefinements = 4;

}  // namespace

bool ExponentialBasis::set_poles(const Clustering& clustering) {
  clustering_ = &clustering;
  factored_ = nullptr;
  powers_.resize(clustering.slots());  // Enough if each pair splits.
  sums_.resize(3 * powers_.size());
  scratch_.resize(2 * kChunk * powers_.size());
  for (const Cluster& cluster : clustering.clusters()) {
    for (Index k = cluster.first; k < cluster.first + cluster.count; ++k) {
      const Complex z = Pole{cluster.direction() * poles()[k].exponent, poles()[k].is_real}.z();
      if (cluster.is_extreme && abs2(z) < square(kLeastExtremePole)) return false;
      set_powers(powers_[k], z, cluster.is_backward, signal_.longest());
    }
  }
  gram_.set_poles(poles(), powers_.data());
  work += 1e4 * as_double(std::ssize(poles()) + 2);
  return true;
}

/// With derivatives, the rows of V, D and I leave K, -Y' and -G^-1 in their Schur complement.
bool ExponentialBasis::factor(const Group& group, bool with_derivatives) {
  const Index n = clustering_->slots();
  work += gram_.compute(group, with_derivatives);
  work += (with_derivatives ? 8 : 1) * cubic_work(as_double(n));
  const Matrix<double>& products = gram_.products;
  factor_.reset(with_derivatives ? 3 * n : n);
  for (Index j = 0; j < products.cols(); ++j) {
    std::copy(products.column(j) + j, products.column(j + 1), &factor_(j, j));
  }
  for (Index j = 0; j < n && with_derivatives; ++j) factor_(2 * n + j, j) = 1;
  factored_ = nullptr;
  if (!factor_.eliminate(n)) return false;
  for (Index k = 0, i = 0; k < std::ssize(poles()); ++k) {
    for (Index p = 0; p < poles()[k].slots(); ++p, ++i) {
      if (!(square(factor_(i, i)) > kLeastGramPivot * gram_.sizes[k])) return false;
    }
  }
  factored_ = &group;
  return true;
}

void ExponentialBasis::correlate(const Group& group, const Planes& weighted, Index orders) {
  moments_.reset(clustering_->slots(), 3);
  work += add_moments(set_.signals, poles(), powers_.data(), group, weighted, sums_.data(),
                      moments_, orders);
}

void ExponentialBasis::add_modes(const Group& group, const double* amplitudes, double sign,
                                 const Planes* base, Planes& out) {
  const Index count = std::ssize(poles());
  for (Index part = 0; part < signal_.parts(); ++part) {
    const Complex factor = part == 0 ? Complex(sign) : Complex(0, -sign);
    for (Index k = 0, i = 0; k < count; i += poles()[k++].slots()) {
      sums_[k] = factor * from_slots(amplitudes + i, poles()[k].slots());
    }
    out[part].resize(group.length);
    set_.signals.add_modes(out[part].data(), base ? (*base)[part].data() : nullptr, group.length,
                           powers_.data(), sums_.data(), count, scratch_.data());
    work += as_double(group.length * (20 + 5 * count));
  }
}

/// Sets residual_ to Q times the residual, and returns the cost.
double ExponentialBasis::weigh_residual(const Group& group, const Channel& channel,
                                        const double* amplitudes) {
  add_modes(group, amplitudes, -1, &channel.values, residual_);
  return group.weigh(residual_, spare_);
}

Fit ExponentialBasis::fit(const Clustering& clustering) {
  if (!set_poles(clustering)) return {};
  const Index n = clustering.slots();
  amplitudes.reset(n, signal_.columns());
  Fit fit{signal_.energy()};
  for (Index c = 0; const Group& group : signal_.groups()) {
    if (!factor(group, false)) return {};
    for (const Channel& channel : group.channels) {
      correlate(group, channel.weighed(), 1);
      double* a = amplitudes.column(c++);
      std::copy_n(moments_.data(), n, a);
      factor_.solve_lower(a);
      fit.cost -= squared_norm(std::span(a, n));
      factor_.solve_upper(a);
      for (Index k = 0; k < std::ssize(poles()); a += poles()[k++].slots()) {
        fit.term_energy += abs2(from_slots(a, poles()[k].slots())) * gram_.sizes[k];
      }
    }
  }
  fit.error = kGramRounding * (signal_.energy() + fit.term_energy +
                               std::sqrt(signal_.energy() * signal_.filtered_energy()));
  uses_residual_ = !(fit.error <= kUsableError * fit.cost);
  if (!uses_residual_) return fit;

  const double noise =
      square(kGramRounding) * (signal_.energy() + signal_.filtered_energy() + fit.term_energy);
  for (int step = 0; step < kMostRefinements; ++step) {
    const double gain = refine(fit.cost);
    fit.error = 2 * std::sqrt(noise * std::abs(fit.cost) / as_double(signal_.observations())) +
                kGramRounding * std::abs(fit.cost) + noise;
    if (gain <= fit.error + kEpsilon * fit.cost / kUsableError) {
      fit.cost = std::max(fit.cost - gain, 0.0);
      return fit;
    }
  }
  return {};
}

/// Sets the cost to that before the correction.
double ExponentialBasis::refine(double& cost) {
  const Index n = clustering_->slots();
  corrections.reset(n, signal_.columns());
  double gain = cost = 0;
  for (Index c = 0; const Group& group : signal_.groups()) {
    if (factored_ != &group && !factor(group, false)) return kInfinity;
    for (const Channel& channel : group.channels) {
      cost += weigh_residual(group, channel, amplitudes.column(c));
      correlate(group, residual_, 1);
      double* correction = corrections.column(c++);
      std::copy_n(moments_.data(), n, correction);
      factor_.solve_lower(correction);
      gain += squared_norm(std::span(correction, n));
      factor_.solve_upper(correction);
    }
  }
  amplitudes.add(corrections);
  return gain;
}

double ExponentialBasis::refine() {
  double cost = 0;
  return refine(cost);
}

/// Sets moments_ to those of the residual, with the part that lies along V taken out of D'r.
void ExponentialBasis::residual_moments(const Group& group, const Channel& channel,
                                        const double* amplitudes) {
  if (uses_residual_) {
    weigh_residual(group, channel, amplitudes);
    correlate(group, residual_, 3);
    return;
  }
  correlate(group, channel.weighed(), 3);
  const Matrix<double>& products = gram_.products;
  const Index n = clustering_->slots();
  const double last = as_double(group.length - 1);
  std::fill_n(moments_.column(0), n, 0.0);
  double* first = moments_.column(1);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) first[i] -= products(n + i, j) * amplitudes[j];
  }
  for (Index k = 0, i = 0; k < std::ssize(poles()); ++k) {
    for (Index p = 0; p < poles()[k].slots(); ++p, ++i) {
      double sum = 0;
      for (Index l = 0, j = 0; l < std::ssize(poles()); ++l) {
        const bool is_opposed = powers_[k].is_backward != powers_[l].is_backward;
        for (Index q = 0; q < poles()[l].slots(); ++q, ++j) {
          const double both = products(n + std::max(i, j), n + std::min(i, j));
          sum += (is_opposed ? last * products(n + i, j) - both : both) * amplitudes[j];
        }
      }
      moments_(i, 2) -= sum;
    }
  }
}

void ExponentialBasis::add_channel(const double* amplitudes, Derivatives& out) {
  const Index n = clustering_->slots();
  for (Index j = 0; j < n && uses_residual_; ++j) {
    for (Index i = 0; i < n; ++i) moments_(i, 1) -= out.regression(i, j) * moments_(j, 0);
  }
  out.moves.reset(n, 2);
  out.turns.reset(n, 2);
  for (Index k = 0, i = 0; const Cluster& cluster : clustering_->clusters()) {
    for (const Pole& pole : clustering_->members(cluster)) {
      const Index slots = pole.slots();
      const Complex a = from_slots(amplitudes + i, slots);
      // The derivatives of v by u are slope n v and slope^2 n^2 v, less slope^2 n v if u is z.
      const Complex slope = cluster.is_extreme ? 1.0 / powers_[k].squares[0] : cluster.width;
      const Complex first = std::conj(from_slots(moments_.column(1) + i, slots));
      const Complex second = std::conj(from_slots(moments_.column(2) + i, slots));
      const Complex bend = slope * slope * (cluster.is_extreme ? second - first : second);
      const Complex descent = a * slope * first;
      const Complex half_bend = a * bend / 2.0;
      out.moves.set_product(i, i, slots, slots, a * slope);
      out.turns.set_form(i, i, slots, slope * first);
      out.model.gradient[i] -= 2 * descent.real();
      out.model.hessian(i, i) -= half_bend.real();
      const Index end = i + slots - 1;
      if (slots == 2) {
        out.model.gradient[end] += 2 * descent.imag();
        out.model.hessian(end, i) += 2 * half_bend.imag();
        out.model.hessian(end, end) += half_bend.real();
      }
      out.losses[k] +=
          inverse_form(a, out.inverse(i, i), out.inverse(end, i), out.inverse(end, end), slots);
      const double size = gram_.sizes[k] * as_double(signal_.parts()) / as_double(slots);
      out.add_twin(k, a, slope * first, bend, size * cluster.derivative_share());
      i += slots;
      ++k;
    }
  }
  out.add_channel();
  work += 120 * square(as_double(n));
}

bool ExponentialBasis::derive(Derivatives& out) {
  const Index n = clustering_->slots();
  out.begin(n, std::ssize(poles()));
  out.is_by_coefficients = false;
  // The second moments follow from the Gram matrices only where Q is diagonal.
  uses_residual_ = uses_residual_ || signal_.groups()[0].colour;
  for (Index c = 0; const Group& group : signal_.groups()) {
    if (!factor(group, true)) return false;
    for (Index j = 0; j < n; ++j) {
      for (Index i = j; i < n; ++i) {
        out.projected(i, j) = out.projected(j, i) = factor_(n + i, n + j);
        out.inverse(i, j) = out.inverse(j, i) = -factor_(2 * n + i, 2 * n + j);
      }
      for (Index i = 0; i < n; ++i) out.regression(i, j) = -factor_(2 * n + j, n + i);
    }
    for (Index k = 0, i = 0; k < std::ssize(poles()); ++k) {
      for (Index p = 0; p < poles()[k].slots(); ++p, ++i) {
        out.condition = std::max(out.condition, gram_.sizes[k] * out.inverse(i, i));
      }
    }
    for (const Channel& channel : group.channels) {
      residual_moments(group, channel, amplitudes.column(c));
      add_channel(amplitudes.column(c++), out);
    }
  }
  out.finish();
  return true;
}

void ExponentialBasis::synthesize(const Group& group, const double* amplitudes, Planes& out) {
  add_modes(group, amplitudes, 1, nullptr, out);
}

Complex ExponentialBasis::continued(const Group& group, const double* amplitudes, Index i) {
  Complex sum = 0;
  for (Index k = 0; k < std::ssize(poles()); amplitudes += poles()[k++].slots()) {
    const bool is_backward = powers_[k].is_backward;
    const double time = signal_.time(group, i, is_backward);
    sum += from_slots(amplitudes, poles()[k].slots()) *
           std::exp(poles()[k].exponent * (is_backward ? -time : time));
  }
  return sum;
}

}  // namespace slra::poles
