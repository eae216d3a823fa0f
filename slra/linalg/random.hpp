// Seeded random numbers. The standard distributions differ between libraries; these do not.
#pragma once

#include <cstdint>
#include <numbers>
#include <random>

#include "slra/linalg/matrix.hpp"

namespace slra {

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// Uniform on (0, 1).
  double uniform() { return (static_cast<double>(engine_() >> 12) + 0.5) * kEpsilon; }

  /// Uniform on 0, ..., count - 1.
  Index below(Index count) { return static_cast<Index>(uniform() * as_double(count)); }

  /// Between low and high, uniform in the logarithm.
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform()); }

  /// Standard normal in each part.
  template <class T = double>
  T normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return narrow_to<T>(std::polar(radius, 2 * std::numbers::pi * uniform()));
  }

  template <class T>
  Matrix<T> normal_matrix(Index rows, Index cols) {
    Matrix<T> result(rows, cols);
    for (T& value : result) value = normal<T>();
    return result;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace slra
