#include "slra/linalg/fourier.hpp"

#include <bit>
#include <numbers>

namespace slra {
namespace {

constexpr Index kShortest = 64;
/// Keeps the two planes out of each other's cache sets.
constexpr Index kPlaneOffset = 40;

/// Each root is the product of two from short tables, which spares most sines and cosines.
Buffer<double> roots_of_unity(Index length) {
  const Index count = length / 4;
  const Index step = std::min<Index>(count, 128);
  const auto root = [&](Index k) {
    return std::polar(1.0, -2 * std::numbers::pi * as_double(k) / as_double(length));
  };
  std::vector<Complex> fine(step);
  for (Index k = 0; k < step; ++k) fine[k] = root(k);
  Buffer<double> roots(2 * count);
  for (Index first = 0; first < count; first += step) {
    const Complex coarse = root(first);
    for (Index k = 0; k < step; ++k) {
      const Complex product = coarse * fine[k];
      roots[first + k] = product.real();
      roots[count + first + k] = product.imag();
    }
  }
  return roots;
}

}  // namespace

Index Fourier::length_for(Index count) {
  return static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(std::max(count, kShortest))));
}

void Fourier::resize(Index length) {
  length_ = length;
  stride_ = length + kPlaneOffset;
  if (std::ssize(data_) >= 2 * stride_) return;
  data_ = Buffer<double>(2 * stride_);
  spare_ = Buffer<double>(2 * stride_);
}

void Fourier::transform() {
  Buffer<double>& roots = roots_[std::countr_zero(static_cast<std::size_t>(length_))];
  if (roots.empty()) roots = roots_of_unity(length_);
  loops_.fourier(spare_.data(), data_.data(), stride_, length_, roots.data());
  data_.swap(spare_);
}

}  // namespace slra
