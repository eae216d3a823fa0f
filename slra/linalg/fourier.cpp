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

/// Since 2 k n = k^2 + n^2 - (k - n)^2, the sum is a convolution between two chirps.
FourierBand::FourierBand(const SignalLoops& loops, Index length, Index first, double offset,
                         Index count)
    : fourier_(loops), points_(Fourier::length_for(length + count)) {
  const auto turned = [&](Index halves, double more) {  // Whole turns are taken out exactly.
    return std::polar(
        1.0, -std::numbers::pi * (as_double(halves % (2 * length)) + more) / as_double(length));
  };
  for (Index n = 0; n < length; ++n)
    before_.push_back(turned(n * n + 2 * (first * n % length), 2 * offset * as_double(n)));
  for (Index k = 0; k < count; ++k) after_.push_back(turned(k * k, 0) / as_double(points_));
  fourier_.resize(points_);
  for (Index i = 0; i < points_; ++i) {
    const Index lag = i < count ? i : points_ - i;
    const Complex value = std::conj(turned(lag * lag, 0));
    fourier_.real()[i] = value.real();
    fourier_.imag()[i] = value.imag();
  }
  fourier_.transform();
  for (Index i = 0; i < points_; ++i) kernel_.emplace_back(fourier_.real()[i], fourier_.imag()[i]);
}

template <class T>
std::vector<Complex> FourierBand::of(const T* x) {
  const auto transform = [&](auto value_at) {
    for (Index i = 0; i < points_; ++i) {
      const Complex value = value_at(i);
      fourier_.real()[i] = value.real();
      fourier_.imag()[i] = value.imag();
    }
    fourier_.transform();
  };
  const auto at = [&](Index i) { return Complex(fourier_.real()[i], fourier_.imag()[i]); };
  transform([&](Index n) { return n < std::ssize(before_) ? x[n] * before_[n] : 0; });
  transform([&](Index i) { return std::conj(at(i) * kernel_[i]); });
  std::vector<Complex> bins = after_;
  for (Index k = 0; k < std::ssize(bins); ++k) bins[k] *= std::conj(at(k));
  return bins;
}

template std::vector<Complex> FourierBand::of(const double*);
template std::vector<Complex> FourierBand::of(const Complex*);

}  // namespace slra
