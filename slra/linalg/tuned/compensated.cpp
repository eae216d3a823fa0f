// Convolution in twice the working precision: each product and each sum is split into its rounded
// value and its exact error, and the errors are added last (Ogita, Rump and Oishi's Dot2).
#include "slra/linalg/tuned/filters.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace slra::SLRA_ISA {
namespace {

/// a * b - product, exactly.
Vec product_error(Vec a, Vec b, Vec product) {
#if defined(__AVX512F__)
  return _mm512_fmsub_pd(a, b, product);
#elif defined(__AVX2__)
  return _mm256_fmsub_pd(a, b, product);
#else
  const auto high_half = [](Vec x) -> Vec {
    const Vec spread = x * 134217729.0;  // Dekker's split at 2^27 + 1.
    return spread - (spread - x);
  };
  const Vec a_high = high_half(a);
  const Vec b_high = high_half(b);
  const Vec a_low = a - a_high;
  const Vec b_low = b - b_high;
  return ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low;
#endif
}

struct CompensatedSum {
  void add(double factor, Vec v) {
    const Vec product = factor * v;
    const Vec total = sum + product;
    const Vec added = total - sum;
    error += ((sum - (total - added)) + (product - added)) +
             product_error(broadcast(factor), v, product);
    sum = total;
  }
  void add(Complex factor, Vec v) {
    add(factor.real(), v);
    add(factor.imag(), times_i(v));
  }
  Vec sum{};
  Vec error{};
};

}  // namespace

template <class T>
[[gnu::flatten]] void filter_compensated(T* out, const T* base, Index n, const T* x, Taps<T> taps) {
  const auto evaluate = [&](Index t, auto read) -> Vec {
    CompensatedSum total{base ? read(base + t) : Vec{}, Vec{}};
    for (Index c = 0; c < taps.count; ++c) total.add(taps.values[c], read(x + taps.offsets[c] + t));
    return total.sum + total.error;
  };
  Index t = 0;
  for (; t + kLanes<T> <= n; t += kLanes<T>) {
    store(out + t, evaluate(t, [](const T* source) -> Vec { return load(source); }));
  }
  for (; t < n; ++t) {
    out[t] =
        first_lane<T>(evaluate(t, [](const T* source) -> Vec { return in_every_lane(*source); }));
  }
}

template void filter_compensated(double*, const double*, Index, const double*, Taps<double>);
template void filter_compensated(Complex*, const Complex*, Index, const Complex*, Taps<Complex>);

}  // namespace slra::SLRA_ISA
