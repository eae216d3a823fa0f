#include "slra/poles/projection/gram_matrices.hpp"

#include <bit>

namespace slra::poles {
namespace {

/// Exceptions are gathered into tiles of so many rows, which stay in the cache.
constexpr Index kTile = 64;
constexpr Index kSumRows = 6;

Index levels_for(Index length) {
  return static_cast<Index>(std::bit_width(static_cast<std::size_t>(length)));
}

/// What taps make of a pole's signals at the sample where n is `time`, which is the end of the taps
/// that lies nearer to the signal's start. `roots` is null, or points at the factor of the first
/// tap.
Filtered filtered(const Powers& powers, Index time, Whitener::Taps taps, double scale,
                  const double* roots) {
  const Complex start = scale * power_at(powers, time);
  if (start == 0.0) return {};
  const Complex z = powers.squares[0];
  const Index last = std::ssize(taps) - 1;
  Complex value = 0;
  Complex slope = 0;
  for (Index e = 0; e <= last; ++e) {
    const Index lag = powers.is_backward ? last - e : e;
    slope = slope * z + value;
    value = value * z + (roots ? roots[-lag] * taps[lag] : taps[lag]);
  }
  return {start * value, start * (as_double(time) * value + z * slope)};
}

}  // namespace

double add_moments(const SignalLoops& loops, const Poles& poles, const Powers* powers,
                   const Group& group, const Planes& x, Complex* sums, Matrix<double>& moments,
                   Index orders) {
  const Index count = std::ssize(poles);
  double work = 0;
  for (Index part = 0; part < group.parts; ++part) {
    loops.moments(sums, powers, count, orders, x[part].data(), group.length);
    for (Index k = 0, i = 0; k < count; i += poles[k++].slots()) {
      for (Index j = 0; j < orders; ++j) {
        const Complex sum = sums[k * orders + j];
        moments(i, j) += part == 0 ? sum.real() : sum.imag();
        if (!poles[k].is_real) moments(i + 1, j) += part == 0 ? -sum.imag() : sum.real();
      }
      work += 5 * as_double(orders * std::min(group.length, powers[k].reach));
    }
  }
  return work;
}

void GramMatrices::set_poles(const Poles& poles, const Powers* powers) {
  poles_ = &poles;
  powers_ = powers;
  const Index count = std::ssize(poles);
  const Index most = slots_of(poles);  // If each pair splits.
  slots_.reserve(most + 1);
  sizes.reserve(most);
  slots_.assign(1, 0);
  for (const Pole& pole : poles) slots_.push_back(slots_.back() + pole.slots());

  const Index levels = levels_for(signal_.longest());
  stride_ = round_up(most, kMaxLanes);
  lanes_.assign((2 * levels + 1) * stride_, 0.0);
  sums_.resize(2 * kSumRows * stride_);
  pairs_.reserve(most);
  factors_.resize(most);
  moments_.resize(3 * most);
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < levels; ++i) {
      lanes_[i * stride_ + k] = powers[k].squares[i].real();
      lanes_[(levels + i) * stride_ + k] = powers[k].squares[i].imag();
    }
    lanes_[2 * levels * stride_ + k] = powers[k].is_backward ? 1 : 0;
  }
}

/// The sums of pole l with those up to it, laid out as by SignalLoops::power_sums.
void GramMatrices::set_sums(const Group& group, Index l, bool conjugated, Index orders,
                            bool folds_weights, double* out) {
  const Powers& own = powers_[l];
  if (!folds_weights) {
    const Index levels = levels_for(signal_.longest());
    const PowerLanes lanes{lanes_.data(), lanes_.data() + levels * stride_,
                           lanes_.data() + 2 * levels * stride_, stride_};
    set_.signals.power_sums(out, own, lanes, l + 1, conjugated, orders, group.length);
    return;
  }
  pairs_.resize(slots_.back());
  for (Index k = 0; k <= l; ++k) {
    factors_[k] = set_product(pairs_[k], own, powers_[k], conjugated, group.length);
  }
  set_.signals.moments(moments_.data(), pairs_.data(), l + 1, orders, group.weights.data(),
                       group.length);
  const double last = as_double(group.length - 1);
  for (Index k = 0; k <= l; ++k) {
    Complex* m = &moments_[k * orders];
    if (orders > 1 && pairs_[k].is_backward != own.is_backward) {
      m[2] += last * (last * m[0] - 2.0 * m[1]);
      m[1] = last * m[0] - m[1];
    }
    for (Index j = 0; j < orders; ++j) {
      const Complex sum = factors_[k] * m[j];
      out[2 * j * stride_ + k] = sum.real();
      out[(2 * j + 1) * stride_ + k] = sum.imag();
    }
  }
}

void GramMatrices::set_products(const Group& group, Index orders, bool folds_weights) {
  const Poles& poles = *poles_;
  const Index n = slots_.back();
  const bool is_complex = signal_.is_complex();
  double* conjugated = sums_.data();
  double* plain = conjugated + kSumRows * stride_;
  const double last = as_double(group.length - 1);
  for (Index l = 0; l < std::ssize(poles); ++l) {
    set_sums(group, l, true, orders, folds_weights, conjugated);
    if (!is_complex) set_sums(group, l, false, orders, folds_weights, plain);
    sizes[l] = conjugated[l];
    for (Index k = 0; k <= l; ++k) {
      // Entry p + 2 q is the product of column p of pole k and column q of pole l.
      const auto block = [&](Index j) -> std::array<double, 4> {
        const Index at = 2 * j * stride_ + k;
        const Complex h(conjugated[at], conjugated[at + stride_]);
        if (is_complex) return {h.real(), h.imag(), -h.imag(), h.real()};
        const Complex s(plain[at], plain[at + stride_]);
        return {(h.real() + s.real()) / 2, (h.imag() - s.imag()) / 2, -(h.imag() + s.imag()) / 2,
                (h.real() - s.real()) / 2};
      };
      const auto zeroth = block(0);
      const auto first = orders > 1 ? block(1) : zeroth;
      const auto second = orders > 1 ? block(2) : zeroth;
      const bool is_opposed = powers_[k].is_backward != powers_[l].is_backward;
      for (Index q = 0; q < poles[l].slots(); ++q) {
        for (Index p = 0; p < poles[k].slots(); ++p) {
          const Index e = p + 2 * q;
          const Index i = slots_[l] + q;
          const Index j = slots_[k] + p;
          products(i, j) = zeroth[e];
          if (orders == 1) continue;
          products(n + i, j) = first[e];
          products(n + j, i) = is_opposed ? last * zeroth[e] - first[e] : first[e];
          products(n + i, n + j) = is_opposed ? last * first[e] - second[e] : second[e];
        }
      }
    }
  }
}

/// Adds the products of these rows, each times weight(sample). values(k, sample) are those of pole
/// k.
template <class Weight, class Values>
void GramMatrices::add_rows(std::span<const Index> all, bool with_derivatives, Weight weight,
                            Values values) {
  const Poles& poles = *poles_;
  const Index n = slots_.back();
  const Index parts = signal_.parts();
  const Index width = round_up(products.rows(), set_.real.lanes);
  rows_.assign(kTile * width, 0.0);
  weighted_rows_.resize(rows_.size());
  upper_.assign(width * width, 0.0);
  std::array<double, kTile> weights{};
  for (Index first = 0; first < std::ssize(all); first += kTile / parts) {
    const Index count = std::min(kTile / parts, std::ssize(all) - first);
    const Index* samples = all.data() + first;
    for (Index e = 0; e < count * parts; ++e) {
      weights[e] = weight(samples[e < count ? e : e - count]);
    }
    for (Index k = 0; k < std::ssize(poles); ++k) {
      const bool is_real = poles[k].is_real;
      for (Index e = 0; e < count; ++e) {
        const Filtered v = values(k, samples[e]);
        const auto put = [&](double* row, Complex value) {
          row[0] = value.real();
          if (!is_real) row[1] = -value.imag();
          if (parts == 1) return;
          row[count * width] = value.imag();
          row[count * width + 1] = value.real();
        };
        put(&rows_[e * width + slots_[k]], v.value);
        if (with_derivatives) put(&rows_[e * width + n + slots_[k]], v.moment);
      }
    }
    const Rows<double> tile{rows_.data(), count * parts, width, width};
    set_.real.scale_rows(weighted_rows_.data(), tile, weights.data());
    set_.real.gram(upper_.data(), tile, weighted_rows_.data(), width);
  }
  for (Index j = 0; j < products.cols(); ++j) {
    for (Index i = j; i < products.rows(); ++i) products(i, j) += upper_[j * width + i];
  }
}

/// The taps take V to V A, and D to D A + V B, where A and B multiply each pole's columns by a
/// number.
void GramMatrices::add_filtered_products(const Group& group, const Group& rows,
                                         bool with_derivatives) {
  const Whitener& whitener = group.colour->whitener;
  filters_.resize(poles_->size());
  for (Index k = 0; k < std::ssize(filters_); ++k) {
    const Index time = powers_[k].is_backward ? group.length - rows.first - rows.length
                                              : rows.first + 1 - std::ssize(whitener.steady());
    filters_[k] =
        filtered(powers_[k], time, whitener.steady(), whitener.scale_at(rows.first), nullptr);
    sum_sizes_[k] += sizes[k] * abs2(filters_[k].value);
  }
  const Index n = slots_.back();
  const Index order = products.rows();
  const auto mix_columns = [&] {
    for (Index k = 0; k < std::ssize(*poles_); ++k) {
      const auto [a, b] = filters_[k];
      double* v = products.column(slots_[k]);
      double* d = v + n * order;
      if ((*poles_)[k].is_real) {
        for (Index i = 0; i < order && with_derivatives; ++i)
          d[i] = a.real() * d[i] + b.real() * v[i];
        for (Index i = 0; i < order; ++i) v[i] *= a.real();
        continue;
      }
      const auto put = [order](double* x, Complex value) {
        x[0] = value.real();
        x[order] = -value.imag();
      };
      for (Index i = 0; i < order; ++i) {
        const Complex own(v[i], -v[order + i]);
        if (with_derivatives) put(d + i, a * Complex(d[i], -d[order + i]) + b * own);
        put(v + i, a * own);
      }
    }
  };
  for (Index j = 0; j < order; ++j) {
    for (Index i = j + 1; i < order; ++i) products(j, i) = products(i, j);
  }
  mix_columns();
  for (Index j = 0; j < order; ++j) {
    for (Index i = j + 1; i < order; ++i) std::swap(products(j, i), products(i, j));
  }
  mix_columns();
  sum_.add(products);
}

double GramMatrices::compute(const Group& group, bool with_derivatives) {
  const Index order = slots_.back() * (with_derivatives ? 2 : 1);
  products.reset(order, order);
  sizes.assign(poles_->size(), 0.0);
  if (!group.colour) return compute_plain(group, with_derivatives);

  const Colour& colour = *group.colour;
  double work = 0;
  sum_.reset(order, order);
  sum_sizes_ = sizes;
  for (const Group& rows : colour.steady) {
    work += compute_plain(rows, with_derivatives) + 50 * square(as_double(order));
    add_filtered_products(group, rows, with_derivatives);
  }
  std::swap(products, sum_);
  std::swap(sizes, sum_sizes_);
  add_rows(
      colour.others, with_derivatives, [](Index /*t*/) { return 1.0; },
      [&](Index k, Index t) {
        const Whitener::Taps taps = colour.whitener.row(t);
        const Index time = powers_[k].is_backward ? group.length - 1 - t : t + 1 - std::ssize(taps);
        const Filtered row = filtered(powers_[k], time, taps, colour.whitener.scale_at(t),
                                      colour.roots.empty() ? nullptr : &colour.roots[t]);
        sizes[k] += abs2(row.value);
        work += 60 * as_double(std::ssize(taps) + 5);
        return row;
      });
  return work + 1.5 * square(as_double(order)) * as_double(std::ssize(colour.others) * group.parts);
}

double GramMatrices::compute_plain(const Group& group, bool with_derivatives) {
  const Poles& poles = *poles_;

  // Fitted to measured times. Both kinds of call choose alike, so that their roundings agree.
  const double count = as_double(std::ssize(poles));
  const double entries = square(as_double(slots_.back()));
  const double rows = as_double(std::ssize(group.exceptions) * signal_.parts());
  const double by_rows = 600 * entries + rows * (6 * entries + 300 * count);
  const double by_folding =
      count * (count + 1) / as_double(signal_.parts()) * (8e3 + 14 * as_double(group.length));
  const bool folds_weights = !group.weights.empty() && (rows == 0 || by_folding < by_rows);
  set_products(group, with_derivatives ? 3 : 1, folds_weights);
  if (!folds_weights && rows > 0) {
    add_rows(
        group.exceptions, with_derivatives, [&](Index t) { return group.weights[t] - 1; },
        [&](Index k, Index t) -> Filtered {
          const Index time = powers_[k].is_backward ? group.length - 1 - t : t;
          const Complex value = power_at(powers_[k], time);
          return {value, as_double(time) * value};
        });
  }
  return (folds_weights ? by_folding : by_rows) / (with_derivatives ? 1 : 3);
}

}  // namespace slra::poles
