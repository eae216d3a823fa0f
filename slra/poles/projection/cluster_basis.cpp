#include "slra/poles/projection/cluster_basis.hpp"

namespace slra::poles {
namespace {

/// The rounding of a column or of a sum of columns, in units of its terms.
constexpr double kRounding = 4 * kEpsilon;
/// A column that lies nearer than this share to those before it depends on them, for all we know.
constexpr double kLeastPivot = 1e-13;

/// The slots of each coefficient.
Index width_of(const Cluster& cluster) { return cluster.is_real ? 1 : 2; }

}  // namespace

/// The tile's columns become those for q^-1 up to q^-powers, with `spare` columns after the second.
/// For complex data the imaginary parts are the lower half of the rows.
void ClusterBasis::fill_tile(const Group& group, Index first, Index count, Index powers,
                             Index spare, bool is_weighted) {
  const Index n = clustering_->slots();
  const Index half = samples_in_tile();
  std::array<double, kTileRows>& factors = roots_;
  factors = {};
  std::array<double, kTileRows> real{};
  std::array<double, kTileRows> imag{};
  for (Index i = 0; i < count; ++i) {
    factors[i] = is_weighted ? std::sqrt(group.weight(first + i)) : 1;
  }
  for (Index j = -lead_; j < 0; ++j) {
    std::fill_n(tile_column(j), kTileRows, 0.0);
    const double* values =
        signal_.spectral()->background.column(lead_ + j) + (group.first + first) * group.parts;
    for (Index part = 0; part < group.parts; ++part) {
      for (Index i = 0; i < count; ++i)
        tile_column(j)[part * half + i] = factors[i] * values[i * group.parts + part];
    }
  }
  for (Index number = 0; const Cluster& cluster : clustering_->clusters()) {
    series_.place(number++, group, first, count);
    for (Index power = 1; power <= powers; ++power) {
      for (Index j = 0; j < cluster.degree(); ++j) {
        work += series_.evaluate(power, j, factors.data(), real.data(), imag.data());
        double* column = tile_column((power - 1) * n + (power == 3 ? spare : 0) + cluster.slot +
                                     j * width_of(cluster));
        std::copy_n(real.data(), half, column);
        if (cluster.is_real) continue;
        for (Index i = 0; i < half; ++i) column[kTileRows + i] = -imag[i];
        if (!signal_.is_complex()) continue;
        std::copy_n(imag.data(), half, column + half);
        std::copy_n(real.data(), half, column + kTileRows + half);
      }
    }
  }
}

/// Factors [V y] or, with three powers, [V D y], where y has the group's channels less V times the
/// amplitudes `subtracted`. Returns the energy of what is left of y.
double ClusterBasis::factor(const Group& group, Index powers, const double* subtracted) {
  const Index n = clustering_->slots();
  const Index channels = std::ssize(group.channels);
  const Index pivots = std::min<Index>(powers, 2) * n;
  columns_ = pivots + channels;
  const Index used = powers * n + channels;
  tile_.resize((lead_ + 3 * n + channels) * kTileRows);
  upper_.assign((lead_ + pivots) * (lead_ + columns_), 0.0);
  if (group.colour) filter_.begin(group.colour->whitener, group.parts, lead_ + used);
  second_moments_.reset(n, channels);
  double left = 0;
  for (Index first = 0; first < group.length; first += samples_in_tile()) {
    const Index count = std::min(samples_in_tile(), group.length - first);
    fill_tile(group, first, count, powers, channels, true);
    for (Index c = 0; c < channels; ++c) {
      double* y = tile_column(pivots + c);
      std::fill_n(y, kTileRows, 0.0);
      for (Index part = 0; part < signal_.parts(); ++part) {
        const double* values = group.channels[c].values[part].data() + first;
        for (Index i = 0; i < count; ++i) {
          y[part * samples_in_tile() + i] = roots_[i] * values[i];
        }
      }
    }
    for (Index j = -lead_; j < used && group.colour; ++j)
      filter_.whiten(lead_ + j, first, count, tile_column(j));
    for (Index c = 0; c < channels; ++c) {
      double* y = tile_column(pivots + c);
      for (Index j = -lead_; j < n && subtracted != nullptr; ++j) {
        const double* column = tile_column(j);
        const double amplitude = subtracted[c * (n + lead_) + place_of(j)];
        for (Index i = 0; i < kTileRows; ++i) y[i] -= amplitude * column[i];
      }
      for (Index j = 0; j < n && powers == 3; ++j) {
        second_moments_(j, c) += weighted_dot(tile_column(columns_ + j), y, nullptr, kTileRows);
      }
    }
    loops_.fold(upper_.data(), tile_.data(), lead_ + columns_, lead_ + pivots);
    left += weighted_dot(tile_column(pivots), tile_column(pivots), nullptr, channels * kTileRows);
    work += as_double(kTileRows * (pivots + 10) * (4 * columns_ + 20));
  }
  norms_.assign(n, 0.0);
  for (Index i = -lead_; i < n; ++i) {
    for (Index j = std::max<Index>(i, 0); j < n; ++j) norms_[j] += square(upper(i, j));
  }
  return left;
}

/// Solves with the factor of V, from its row `first` on, for a column of the whole factor.
void ClusterBasis::back_substitute(Index column, Index first, double* x, Index step) const {
  const Index n = clustering_->slots();
  for (Index i = n - 1; i >= first; --i) {
    double sum = upper(i, column);
    for (Index j = i + 1; j < 0; ++j) sum -= upper(i, j) * x[place_of(j) * step];
    for (Index j = std::max<Index>(i + 1, 0); j < n; ++j) sum -= upper(i, j) * x[j * step];
    x[place_of(i) * step] = sum / upper(i, i);
  }
}

Fit ClusterBasis::solve(Matrix<double>& solution, const Matrix<double>* subtracted,
                        double& explained) {
  const Index n = clustering_->slots();
  solution.reset(n + lead_, signal_.columns());
  Fit fit{0};
  for (Index c = 0; const Group& group : signal_.groups()) {
    fit.cost += factor(group, 1, subtracted ? subtracted->column(c) : nullptr);
    for (Index i = 0; i < n; ++i) {
      if (!(square(upper(i, i)) > square(kLeastPivot) * norms_[i])) return {};
    }
    for (Index column = n; column < columns_; ++column, ++c) {
      back_substitute(column, -lead_, solution.column(c), 1);
      for (Index i = 0; i < n; ++i) {
        fit.term_energy += square(solution(i, c)) * norms_[i];
        explained += square(upper(i, column));
      }
    }
  }
  const double noise =
      square(kRounding) * (signal_.energy() + signal_.filtered_energy() + fit.term_energy);
  fit.error = 2 * std::sqrt(noise * fit.cost) + noise;
  return std::isfinite(fit.cost + fit.error) ? fit : Fit{};
}

Fit ClusterBasis::fit(const Clustering& clustering) {
  clustering_ = &clustering;
  series_.set(signal_, clustering);
  double explained = 0;
  return solve(amplitudes, nullptr, explained);
}

double ClusterBasis::refine() {
  double explained = 0;
  if (solve(corrections, &amplitudes, explained).cost == kInfinity) return kInfinity;
  amplitudes.add(corrections);
  return explained;
}

/// K = R22' R22, Y' = R11^-1 R12 and G^-1 = R11^-1 R11'^-1.
void ClusterBasis::set_group(Derivatives& out) {
  const Index n = clustering_->slots();
  inverse_factor_.reset(n, n);  // Transposed.
  for (Index i = n - 1; i >= 0; --i) {
    double* row = inverse_factor_.column(i);
    row[i] = 1;
    for (Index j = i + 1; j < n; ++j) {
      for (Index k = j; k < n; ++k) row[k] -= upper(i, j) * inverse_factor_(k, j);
    }
    for (Index k = i; k < n; ++k) row[k] /= upper(i, i);
  }
  for (Index j = 0; j < n; ++j) {
    back_substitute(n + j, 0, &out.regression(j, 0), n);
    for (Index i = j; i < n; ++i) {
      double projected = 0;
      for (Index k = 0; k <= j; ++k) projected += upper(n + k, n + i) * upper(n + k, n + j);
      out.projected(i, j) = out.projected(j, i) = projected;
      out.inverse(i, j) = out.inverse(j, i) =
          weighted_dot(&inverse_factor_(i, i), &inverse_factor_(i, j), nullptr, n - i);
    }
    out.condition = std::max(out.condition, norms_[j] * out.inverse(j, j));
  }
  work += 20 * square(as_double(n)) * as_double(n);
}

/// The fit is A(u) / q, so its derivatives by the coefficients are A u^i / q^2 and 2 A u^(i + k) /
/// q^3. Division by q brings the first into the span of V and D. `first` and `second` hold the
/// residual's products with the u^j / q^2 and the u^j / q^3.
void ClusterBasis::add_cluster(Index number, const double* amplitudes, const double* first,
                               const double* second, Derivatives& out) {
  const Cluster& cluster = clustering_->clusters()[number];
  const Index m = cluster.degree();
  const Index width = width_of(cluster);
  const Complex* c = series_.coefficients(cluster);
  const auto slot = [&](Index j) { return cluster.slot + j * width; };
  const auto amplitude = [&](Index j) { return from_slots(amplitudes + slot(j), width); };
  for (Index e = 0; e < 3 * m - 2; ++e) {
    turns_[e] = e < m ? std::conj(from_slots(first + slot(e), width)) : 0;
    bends_[e] = e < m ? std::conj(from_slots(second + slot(e), width)) : turns_[e - m];
    for (Index i = 0; i < m && e >= m; ++i) {
      turns_[e] += c[i] * turns_[e - m + i];
      bends_[e] += c[i] * bends_[e - m + i];
    }
  }
  for (Index j = 0; j < m; ++j) {
    remainder_[j] = amplitude(j);
    quotient_[j] = 0;
  }
  Matrix<double>& hessian = out.model.hessian;
  for (Index i = 0; i < m; ++i) {
    Complex descent = 0;
    for (Index j = 0; j < m; ++j) {
      descent += amplitude(j) * turns_[i + j];
      out.moves.set_product(slot(j), slot(i), width, width, remainder_[j]);
      out.turns.set_form(slot(j), slot(i), width, turns_[i + j]);
      Complex own = 0;  // A' C - E / 2.
      for (Index k = 0; k < m; ++k) {
        own += quotient_[k] * turns_[j + k] - amplitude(k) * bends_[i + j + k];
      }
      hessian(slot(i), slot(j)) += own.real();
      if (width == 1) continue;
      hessian(slot(i) + 1, slot(j)) -= own.imag();
      hessian(slot(i), slot(j) + 1) -= own.imag();
      hessian(slot(i) + 1, slot(j) + 1) -= own.real();
    }
    out.model.gradient[slot(i)] -= 2 * descent.real();
    if (width == 2) out.model.gradient[slot(i) + 1] += 2 * descent.imag();
    const Complex top = remainder_[m - 1];
    for (Index j = m - 1; j >= 0; --j) {
      remainder_[j] = (j > 0 ? remainder_[j - 1] : 0) + top * c[j];
      quotient_[j] = j > 0 ? quotient_[j - 1] : top;
    }
  }

  // Without the pole u_k, A(u_k) must vanish.
  for (Index k = cluster.first; k < cluster.first + cluster.count; ++k) {
    const Pole& pole = clustering_->poles()[k];
    const Complex u = clustering_->local(cluster, pole);
    Complex power = 1;
    Complex value = 0;
    for (Index s = 0; s < cluster.slots; ++s) {
      turns_[s] = s % width == 0 ? power : power * Complex(0, 1);
      value += turns_[s] * amplitudes[cluster.slot + s];
      if (s % width == width - 1) power *= u;
    }
    std::array<double, 3> form{};
    for (Index s = 0; s < cluster.slots; ++s) {
      for (Index t = 0; t < cluster.slots; ++t) {
        const double entry = out.inverse(cluster.slot + s, cluster.slot + t);
        form[0] += turns_[s].real() * entry * turns_[t].real();
        form[1] += turns_[s].imag() * entry * turns_[t].real();
        form[2] += turns_[s].imag() * entry * turns_[t].imag();
      }
    }
    out.losses[k] += inverse_form(value, form[0], form[1], form[2], form[2] > 0 ? 2 : 1);
    out.add_twin(k, amplitude(m - 1), std::conj(from_slots(first + slot(m - 1), width)),
                 2.0 * bends_[m - 1], norms_[slot(m - 1)] * cluster.derivative_share());
  }
}

bool ClusterBasis::derive(Derivatives& out) {
  const Index n = clustering_->slots();
  out.begin(n, std::ssize(clustering_->poles()));
  out.is_by_coefficients = true;
  for (auto* values : {&turns_, &bends_, &remainder_, &quotient_}) values->resize(3 * n);
  Index largest_block = 1;
  for (const Cluster& cluster : clustering_->clusters()) {
    largest_block = std::max(largest_block, cluster.slots);
  }
  for (Index c = 0; const Group& group : signal_.groups()) {
    factor(group, 3, amplitudes.column(c));
    set_group(out);
    for (Index own = 0; own < std::ssize(group.channels); ++own, ++c) {
      first_moments_.assign(n, 0.0);
      for (Index i = 0; i < n; ++i) {
        for (Index j = i; j < n; ++j) {
          first_moments_[j] += upper(n + i, n + j) * upper(n + i, 2 * n + own);
        }
      }
      out.moves.reset(n, largest_block);
      out.turns.reset(n, largest_block);
      for (Index number = 0; number < std::ssize(clustering_->clusters()); ++number) {
        add_cluster(number, amplitudes.column(c), first_moments_.data(),
                    second_moments_.column(own), out);
      }
      out.add_channel();
    }
  }
  out.finish();
  return true;
}

void ClusterBasis::synthesize(const Group& group, const double* amplitudes, Planes& out) {
  for (Index part = 0; part < signal_.parts(); ++part) out[part].resize(group.length);
  for (Index first = 0; first < group.length; first += samples_in_tile()) {
    const Index count = std::min(samples_in_tile(), group.length - first);
    fill_tile(group, first, count, 1, 0, false);
    for (Index part = 0; part < signal_.parts(); ++part) {
      double* sum = out[part].data() + first;
      std::fill_n(sum, count, 0.0);
      for (Index j = -lead_; j < clustering_->slots(); ++j) {
        const double amplitude = amplitudes[place_of(j)];
        const double* column = tile_column(j) + part * samples_in_tile();
        for (Index i = 0; i < count; ++i) sum[i] += amplitude * column[i];
      }
    }
  }
}

Complex ClusterBasis::continued(const Group& group, const double* amplitudes, Index i) {
  const double one = 1;
  Complex sum = 0;
  for (Index number = 0; const Cluster& cluster : clustering_->clusters()) {
    series_.place(number++, group, i, 1);
    for (Index j = 0; j < cluster.degree(); ++j, amplitudes += width_of(cluster)) {
      double real = 0;
      double imag = 0;
      series_.evaluate(1, j, &one, &real, &imag);
      sum += from_slots(amplitudes, width_of(cluster)) * Complex(real, imag);
    }
  }
  for (Index j = 0; j < lead_; ++j) {
    sum += amplitudes[j] *
           from_slots(&signal_.spectral()->background((group.first + i) * group.parts, j),
                      group.parts);
  }
  return sum;
}

}  // namespace slra::poles
