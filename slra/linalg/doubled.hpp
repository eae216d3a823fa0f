// Twice the working precision, from pairs of doubles. Unlike long double, which is only a double on
// some systems, it gives the same digits everywhere. The range is that of a double.
#pragma once

#include <bit>
#include <cstdint>

#include "slra/linalg/scalar.hpp"

namespace slra {

/// The real or complex number high + low, in which low is a few roundings of high at most. The
/// error of an operation is about kEpsilon^2 times the size of its operands.
template <class T>
struct Doubled {
  T rounded() const { return high + low; }

  T high{};
  T low{};
};

/// a + b, exactly (Knuth).
template <class T>
inline Doubled<T> exact_sum(T a, T b) {
  const T sum = a + b;
  const T added = sum - a;
  return {sum, (a - (sum - added)) + (b - added)};
}

/// a b, exactly where the processor has a fused multiply-add, and else to 100 bits (Dekker).
inline Doubled<double> doubled_product(double a, double b) {
  const double product = a * b;
#ifdef __FP_FAST_FMA
  return {product, std::fma(a, b, -product)};
#else
  // Cutting off bits cannot overflow, as Dekker's product with 2^27 + 1 can.
  const auto leading_26_bits = [](double x) {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) & (~std::uint64_t{0} << 27));
  };
  const double a_high = leading_26_bits(a);
  const double b_high = leading_26_bits(b);
  const double a_low = a - a_high;
  const double b_low = b - b_high;
  return {product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low};
#endif
}

inline Doubled<Complex> doubled_product(Complex a, double b) {
  const Doubled<double> real = doubled_product(a.real(), b);
  const Doubled<double> imag = doubled_product(a.imag(), b);
  return {{real.high, imag.high}, {real.low, imag.low}};
}

template <class T>
inline Doubled<double> real_part(Doubled<T> x) {
  return {std::real(x.high), std::real(x.low)};
}

template <class T>
inline Doubled<T> conjugate(Doubled<T> x) {
  return {conjugate(x.high), conjugate(x.low)};
}

template <class T>
inline Doubled<T> operator+(Doubled<T> a, Doubled<T> b) {
  const Doubled<T> sum = exact_sum(a.high, b.high);
  const T low = sum.low + (a.low + b.low);
  const T high = sum.high + low;
  return {high, low - (high - sum.high)};
}

template <class T>
inline Doubled<T> operator-(Doubled<T> a, Doubled<T> b) {
  return a + Doubled<T>{-b.high, -b.low};
}

template <class T>
inline Doubled<T> operator*(Doubled<T> a, Doubled<double> b) {
  const Doubled<T> product = doubled_product(a.high, b.high);
  return {product.high, product.low + (a.high * b.low + a.low * b.high)};
}

inline Doubled<Complex> operator*(Doubled<Complex> a, Doubled<Complex> b) {
  const Doubled<Complex> turned{{-a.high.imag(), a.high.real()}, {-a.low.imag(), a.low.real()}};
  return a * real_part(b) + turned * Doubled<double>{b.high.imag(), b.low.imag()};
}

/// 1 / x, by one step of Newton's method.
inline Doubled<double> reciprocal(Doubled<double> x) {
  const double guess = 1 / x.high;
  const Doubled<double> one = x * Doubled<double>{guess};
  return {guess, guess * ((1 - one.high) - one.low)};
}

/// A sum of products whose rounding errors are gathered apart (Ogita, Rump and Oishi's Dot2).
template <class T>
class CompensatedDot {
 public:
  explicit CompensatedDot(T first = T{}) : sum_(first) {}

  void add(T a, double b) {
    const Doubled<T> product = doubled_product(a, b);
    const Doubled<T> sum = exact_sum(sum_, product.high);
    sum_ = sum.high;
    errors_ += sum.low + product.low;
  }
  void add(Complex a, Complex b) {
    add(a, b.real());
    add(Complex{-a.imag(), a.real()}, b.imag());
  }

  Doubled<T> total() const { return exact_sum(sum_, errors_); }
  T rounded() const { return sum_ + errors_; }

 private:
  T sum_;
  T errors_{};
};

}  // namespace slra
