#include "slra/poles/chart.hpp"

#include "slra/poles/projection/basis.hpp"
#include "slra/poles/small_roots.hpp"

namespace slra::poles {
namespace {

/// Slot s of the cluster's coefficients.
double slot_of(const Cluster& cluster, const Complex* coefficients, Index s) {
  if (cluster.is_real) return coefficients[s].real();
  return s % 2 == 0 ? coefficients[s / 2].real() : coefficients[s / 2].imag();
}

}  // namespace

bool PoleChart::moves_by_coefficients(const Cluster& cluster) const {
  const Region region = clustering_.region();
  if (by_poles_ || !region.oscillates || region.is_undamped) return false;
  const double margin = cluster.is_extreme ? 0 : cluster.radius * cluster.width;
  const std::span<const Pole> members = clustering_.members(cluster);
  return !cluster.is_lone() && std::none_of(members.begin(), members.end(), [&](const Pole& pole) {
    return pole.is_fixed || pole.exponent.real() >= region.ceiling - margin ||
           pole.exponent.real() <= region.floor + margin ||
           pole.exponent.imag() >= region.top - margin ||
           pole.exponent.imag() <= region.bottom + margin;
  });
}

void PoleChart::set_bounds(const Cluster& cluster, BoundedModel& model) const {
  const Region region = clustering_.region();
  const auto hold = [&](Index slot) { model.lower[slot] = model.upper[slot] = 0; };
  Index slot = cluster.slot;
  for (const Pole& pole : clustering_.members(cluster)) {
    const auto bound = [&](Index own, double value, double least, double most) {
      const double scale = cluster.direction() / cluster.width;
      model.lower[own] = ((cluster.is_backward ? most : least) - value) * scale;
      model.upper[own] = ((cluster.is_backward ? least : most) - value) * scale;
    };
    if (!cluster.is_extreme) bound(slot, pole.exponent.real(), region.floor, region.ceiling);
    if (!pole.is_real) bound(slot + 1, pole.exponent.imag(), region.bottom, region.top);
    if (pole.is_fixed || region.is_undamped) hold(slot);
    if (!pole.is_real && (pole.is_fixed || !region.oscillates)) hold(slot + 1);
    slot += pole.slots();
  }
}

void PoleChart::set_roots(const Cluster& cluster) {
  for (Index k = 0; const Pole& pole : clustering_.members(cluster)) {
    roots_[k++] = clustering_.local(cluster, pole);
  }
}

void PoleChart::shift_root(const Cluster& cluster, Index slot, double step) {
  const std::span<const Pole> members = clustering_.members(cluster);
  Index k = 0;
  for (; slot >= members[k].slots(); ++k) slot -= members[k].slots();
  roots_[k] += slot == 0 ? Complex(step) : Complex(0, step);
}

const Complex* PoleChart::coefficients(const Cluster& cluster) {
  coefficients_of(cluster, clustering_.members(cluster), roots_.data(), coefficients_.data());
  return coefficients_.data();
}

/// The coefficients are at most quadratic in each slot of a root, so central differences with any
/// step are exact, here and in add_bends.
void PoleChart::set_slopes_of_coefficients(const Cluster& cluster) {
  for (Index j = 0; j < cluster.slots; ++j) {
    for (const double step : {-1.0, 1.0}) {
      set_roots(cluster);
      shift_root(cluster, j, step);
      const Complex* c = coefficients(cluster);
      for (Index i = 0; i < cluster.slots; ++i) {
        change_(cluster.slot + i, cluster.slot + j) += slot_of(cluster, c, i) * step / 2;
      }
    }
  }
}

/// Adds the second derivatives of the coefficients by the roots, times the cost's slopes by them.
void PoleChart::add_bends(const Cluster& cluster, const double* slopes, double sign,
                          Matrix<double>& hessian) {
  for (Index j = 0; j < cluster.slots; ++j) {
    for (Index i = j; i < cluster.slots; ++i) {
      double sum = 0;
      for (const double first : {-0.5, 0.5}) {
        for (const double second : {-0.5, 0.5}) {
          set_roots(cluster);
          shift_root(cluster, i, first);
          shift_root(cluster, j, second);
          const Complex* c = coefficients(cluster);
          for (Index s = 0; s < cluster.slots; ++s) {
            sum += 4 * first * second * slopes[cluster.slot + s] * slot_of(cluster, c, s);
          }
        }
      }
      hessian(cluster.slot + j, cluster.slot + i) = hessian(cluster.slot + i, cluster.slot + j) +=
          sign * sum;
    }
  }
}

/// A root u moves by u^i / q'(u) with c_i.
void PoleChart::set_slopes_of_roots(const Cluster& cluster) {
  const std::span<const Pole> members = clustering_.members(cluster);
  const Index width = cluster.is_real ? 1 : 2;
  set_roots(cluster);
  for (Index k = 0, slot = cluster.slot; k < cluster.count; slot += members[k++].slots()) {
    Complex derivative = 1;
    for (Index l = 0; l < cluster.count; ++l) {
      if (l != k) derivative *= roots_[k] - roots_[l];
      if (cluster.is_real && !members[l].is_real) derivative *= roots_[k] - std::conj(roots_[l]);
    }
    Complex slope = 1.0 / derivative;
    for (Index i = 0; i < cluster.degree(); ++i, slope *= roots_[k]) {
      change_.set_product(slot, cluster.slot + i * width, members[k].slots(), width, slope);
    }
  }
}

void PoleChart::take(const Clustering& clustering, bool by_poles) {
  clustering_.assign(clustering);
  by_poles_ = by_poles;
  roots_.resize(clustering.slots());
  coefficients_.resize(clustering.slots() + 1);
}

void PoleChart::lay(const Clustering& clustering, const Derivatives& derivatives,
                    BoundedModel& model) {
  take(clustering, false);
  change_variables(derivatives, model);
}

Complex PoleChart::rate_of(const Cluster& cluster, const Pole& pole) const {
  return cluster.direction() *
         (cluster.is_extreme ? clustering_.local(cluster, pole) : 1 / cluster.width);
}

void PoleChart::lay_by_exponents(const Clustering& clustering, const Derivatives& derivatives,
                                 BoundedModel& model) {
  take(clustering, true);
  change_variables(derivatives, model);
  const Index n = clustering.slots();
  change_.reset(n, 2);
  for (Index i = 0; const Cluster& cluster : clustering.clusters()) {
    for (const Pole& pole : clustering.members(cluster)) {
      change_.set_product(i, i, pole.slots(), pole.slots(), rate_of(cluster, pole));
      i += pole.slots();
    }
  }
  const LocalModel local = model;
  model.gradient.reset(n, 1);
  model.gauss_newton.reset(n, n);
  change_.add_transposed_product(model.gradient.data(), local.gradient.data());
  change_.add_sandwich(model.gauss_newton, 1, local.gauss_newton, change_);
}

std::vector<Complex> PoleChart::slopes(const Clustering& clustering,
                                       const Derivatives& derivatives) {
  take(clustering, true);
  Matrix<double> gradient = derivatives.model.gradient;
  if (derivatives.is_by_coefficients) {
    change_.reset(clustering.slots(), clustering.slots());
    for (const Cluster& cluster : clustering.clusters()) set_slopes_of_coefficients(cluster);
    gradient *= 0;
    change_.add_transposed_product(gradient.data(), derivatives.model.gradient.data());
  }
  std::vector<Complex> result;
  for (Index i = 0; const Cluster& cluster : clustering.clusters()) {
    for (const Pole& pole : clustering.members(cluster)) {
      result.push_back(std::conj(rate_of(cluster, pole)) * from_slots(&gradient[i], pole.slots()));
      i += pole.slots();
    }
  }
  return result;
}

void PoleChart::change_variables(const Derivatives& derivatives, BoundedModel& model) {
  const Clustering& clustering = clustering_;
  const Index n = clustering.slots();
  model.lower.assign(n, -kInfinity);
  model.upper.assign(n, kInfinity);
  const auto changes = [&](const Cluster& cluster) {
    return !cluster.is_lone() && moves_by_coefficients(cluster) != derivatives.is_by_coefficients;
  };
  Index largest = 0;
  for (const Cluster& cluster : clustering.clusters()) {
    if (!moves_by_coefficients(cluster)) set_bounds(cluster, model);
    if (changes(cluster)) largest = std::max(largest, cluster.slots);
  }
  const LocalModel& given = derivatives.model;
  change_.reset(n, largest);
  hessian_ = given.hessian;
  if (largest == 0) {
    static_cast<LocalModel&>(model) = given;
    return;
  }

  for (const Cluster& cluster : clustering.clusters()) {
    if (!changes(cluster)) {
      for (Index i = cluster.slot; i < cluster.slot + cluster.slots; ++i) change_(i, i) = 1;
    } else if (derivatives.is_by_coefficients) {
      set_slopes_of_coefficients(cluster);
    } else {
      set_slopes_of_roots(cluster);
    }
  }
  model.gradient.reset(n, 1);
  model.gauss_newton.reset(n, n);
  model.hessian.reset(n, n);
  change_.add_transposed_product(model.gradient.data(), given.gradient.data());
  for (const Cluster& cluster : clustering.clusters()) {
    if (!changes(cluster)) continue;
    if (derivatives.is_by_coefficients) {
      add_bends(cluster, given.gradient.data(), 1, model.hessian);
    } else {
      add_bends(cluster, model.gradient.data(), -1, hessian_);
    }
  }
  change_.add_sandwich(model.gauss_newton, 1, given.gauss_newton, change_);
  change_.add_sandwich(model.hessian, 1, hessian_, change_);
}

void PoleChart::append_roots(const Cluster& cluster, const double* x, Poles& poles) {
  const Index m = cluster.degree();
  const Index width = cluster.is_real ? 1 : 2;
  set_roots(cluster);
  coefficients(cluster);
  for (Index i = 0; i < m; ++i) {
    coefficients_[i] = -coefficients_[i] - from_slots(x + cluster.slot + i * width, width);
  }
  coefficients_[m] = 1;
  const Index count = find_small_roots(coefficients_.data(), m, cluster.is_real, roots_.data());
  const Index first = std::ssize(poles);
  for (Index k = 0; k < count; ++k) {
    poles.push_back(
        clustering_.pole_at(cluster, roots_[k], cluster.is_real && roots_[k].imag() == 0));
  }
  for (const Pole& old : clustering_.members(cluster)) {  // The nearest root inherits the mark.
    if (!old.is_new) continue;
    std::min_element(poles.begin() + first, poles.end(), [&](const Pole& a, const Pole& b) {
      return abs2(a.exponent - old.exponent) < abs2(b.exponent - old.exponent);
    })->is_new = true;
  }
}

void PoleChart::poles_at(const double* x, Poles& poles) {
  poles.reserve(clustering_.slots());
  poles.clear();
  for (const Cluster& cluster : clustering_.clusters()) {
    if (moves_by_coefficients(cluster)) {
      append_roots(cluster, x, poles);
      continue;
    }
    Index slot = cluster.slot;
    for (const Pole& pole : clustering_.members(cluster)) {
      const Complex step = from_slots(x + slot, pole.slots());
      slot += pole.slots();
      poles.push_back(pole);
      if (step == 0.0) continue;
      poles.back().exponent =
          clustering_.pole_at(cluster, clustering_.local(cluster, pole) + step, pole.is_real)
              .exponent;
    }
  }
}

}  // namespace slra::poles
