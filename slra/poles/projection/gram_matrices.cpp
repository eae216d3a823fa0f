#include "slra/poles/projection/gram_matrices.hpp"

#include <bit>

namespace slra {
namespace {

/// Exceptions are gathered into tiles of so many rows, which stay in the cache.
constexpr Index kTile = 64;
constexpr Index kSumRows = 6;

Index levels_for(Index length) {
  return static_cast<Index>(std::bit_width(static_cast<std::size_t>(length)));
}

}  // namespace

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
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < levels; ++i) {
      lanes_[i * stride_ + k] = powers[k].squares[i].real();
      lanes_[(levels + i) * stride_ + k] = powers[k].squares[i].imag();
    }
    lanes_[2 * levels * stride_ + k] = powers[k].is_backward ? 1 : 0;
  }
}

void GramMatrices::add_geometric_sums(const Group& group, Index orders) {
  const Poles& poles = *poles_;
  const Index n = slots_.back();
  const Index levels = levels_for(signal_.longest());
  const PowerLanes lanes{lanes_.data(), lanes_.data() + levels * stride_,
                         lanes_.data() + 2 * levels * stride_, stride_};
  const bool is_complex = signal_.is_complex();
  double* conjugated = sums_.data();
  double* plain = conjugated + kSumRows * stride_;
  const double last = as_double(group.length - 1);
  for (Index l = 0; l < std::ssize(poles); ++l) {
    set_.signals.power_sums(conjugated, powers_[l], lanes, l + 1, true, orders, group.length);
    if (!is_complex) {
      set_.signals.power_sums(plain, powers_[l], lanes, l + 1, false, orders, group.length);
    }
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

void GramMatrices::add_exceptions(const Group& group, bool with_derivatives) {
  const Poles& poles = *poles_;
  const Index n = slots_.back();
  const Index parts = signal_.parts();
  const Index width = round_up(products.rows(), set_.real.lanes);
  rows_.assign(kTile * width, 0.0);
  weighted_rows_.resize(rows_.size());
  upper_.assign(width * width, 0.0);
  std::array<double, kTile> weights{};
  for (Index first = 0; first < std::ssize(group.exceptions); first += kTile / parts) {
    const Index count = std::min(kTile / parts, std::ssize(group.exceptions) - first);
    const Index* samples = group.exceptions.data() + first;
    for (Index e = 0; e < count * parts; ++e) {
      weights[e] = group.weights[samples[e < count ? e : e - count]] - group.usual_weight;
    }
    for (Index k = 0; k < std::ssize(poles); ++k) {
      const bool is_real = poles[k].is_real;
      for (Index e = 0; e < count; ++e) {
        const Index time = powers_[k].is_backward ? group.length - 1 - samples[e] : samples[e];
        const Complex v = power_at(powers_[k], time);
        const auto put = [&](double* row, Complex value) {
          row[0] = value.real();
          if (!is_real) row[1] = -value.imag();
          if (parts == 1) return;
          row[count * width] = value.imag();
          row[count * width + 1] = value.real();
        };
        put(&rows_[e * width + slots_[k]], v);
        if (with_derivatives) put(&rows_[e * width + n + slots_[k]], as_double(time) * v);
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

double GramMatrices::compute(const Group& group, bool with_derivatives) {
  const Poles& poles = *poles_;
  const Index order = slots_.back() * (with_derivatives ? 2 : 1);
  products.reset(order, order);
  sizes.assign(poles.size(), 0.0);
  if (group.usual_weight > 0) add_geometric_sums(group, with_derivatives ? 3 : 1);
  if (!group.exceptions.empty()) add_exceptions(group, with_derivatives);
  for (Index k = 0; k < std::ssize(poles) && group.usual_weight == 0; ++k) {
    for (Index i = slots_[k]; i < slots_[k + 1]; ++i) sizes[k] += products(i, i);
  }
  const double entries = square(as_double(order));
  const double rows = as_double(std::ssize(group.exceptions) * signal_.parts());
  return 150 * entries + rows * (1.5 * entries + 100 * as_double(std::ssize(poles)));
}

}  // namespace slra
