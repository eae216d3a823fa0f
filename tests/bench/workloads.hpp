// The problems of the speed targets, from a fixed seed.
#pragma once

#include <complex>
#include <numeric>
#include <string>

#include "tests/support/handles.hpp"

namespace slra::bench {

struct Workload {
  std::vector<double> p, weights, start, truth;  ///< The last two are kernels.
  std::vector<std::size_t> heights;
  std::size_t defect = 1;
  bool is_complex = false;

  std::size_t rows() const {
    return std::accumulate(heights.begin(), heights.end(), std::size_t{0});
  }
  std::size_t samples() const { return p.size() / (is_complex ? 2 : 1); }
  std::size_t equations() const { return defect * (samples() / heights.size() - heights[0] + 1); }
  std::size_t bandwidth() const { return defect * heights[0] - 1; }
  slra_array kernel(const std::vector<double>& values) const {
    return {values.data(), defect, rows(), is_complex};
  }

  void describe(test::ProblemHandle& problem) const {
    slra_problem_create({p.data(), samples(), 1, is_complex}, problem.out(), nullptr);
    slra_problem_set_mosaic(problem.get(), heights.data(), heights.size(), nullptr, 0, nullptr);
    slra_problem_set_weights(problem.get(), test::column(weights), nullptr);
    slra_problem_set_rank(problem.get(), rows() - defect, nullptr);
  }
};

/// rank / 2 real oscillations, or `rank` complex ones, that decay by e^2 over the record, with
/// noise 0.1. The start is off by half a radian over the record.
inline Workload oscillations(std::size_t samples, std::size_t rank, bool is_complex = false) {
  Workload w{
      test::noise(samples * (is_complex ? 2 : 1), 7, 0.1), {}, {}, {}, {rank + 1}, 1, is_complex};
  const auto length = static_cast<double>(samples);
  const std::size_t count = is_complex ? rank : rank / 2;
  std::vector<double> frequencies(count);
  for (std::size_t k = 0; k < count; ++k) {
    frequencies[k] = 0.3 + 2.2 * static_cast<double>(k) /
                               static_cast<double>(std::max<std::size_t>(count - 1, 1));
    for (std::size_t t = 0; t < samples; ++t) {
      const auto time = static_cast<double>(t);
      const std::complex<double> value =
          std::polar(std::exp(-2 * time / length), frequencies[k] * time + 1);
      w.p[is_complex ? 2 * t : t] += value.real();
      if (is_complex) w.p[2 * t + 1] += value.imag();
    }
  }
  const auto kernel = [&](double shift, double decay) {
    std::vector<std::complex<double>> product{1};
    for (std::size_t k = 0; k < rank; ++k) {
      const double frequency = (frequencies[k % count] + shift / length) * (k < count ? 1 : -1);
      product.insert(product.begin(), 0);
      for (std::size_t j = 0; j <= k; ++j)
        product[j] -= std::polar(std::exp(-decay / length), frequency) * product[j + 1];
    }
    std::vector<double> values;
    for (const std::complex<double> value : product) {
      values.push_back(value.real());
      if (is_complex) values.push_back(value.imag());
    }
    return values;
  };
  w.truth = kernel(0, 2);
  w.start = kernel(0.5, 2.5);
  return w;
}

/// y(t) = A1 y(t - 1) - 0.6 y(t - 2) + B(z) u(t), with `size` inputs and outputs and noise 0.1 on
/// all.
inline Workload linear_system(std::size_t samples, std::size_t size) {
  Workload w{test::noise(2 * size * samples, 1),    {},  {}, test::noise(6 * size * size, 2),
             std::vector<std::size_t>(2 * size, 3), size};
  const auto tap = [&](std::size_t k, std::size_t variable, std::size_t lag) -> double& {
    return w.truth[k + size * (3 * variable + lag)];
  };
  for (std::size_t e = 0; e < size * size; ++e) {
    const double diagonal = e / size == e % size ? 1 : 0;
    tap(e % size, size + e / size, 0) = -0.6 * diagonal;
    tap(e % size, size + e / size, 1) = 1.2 * diagonal + 0.05 * tap(e % size, size + e / size, 1);
    tap(e % size, size + e / size, 2) = -diagonal;
  }
  for (std::size_t e = 2 * size; e < samples * size; ++e) {
    const std::size_t k = e % size;
    double& output = w.p[(size + k) * samples + e / size];
    output = 0;
    double sum = 0;
    for (std::size_t c = 0; c < 6 * size; ++c)
      sum += tap(k, c / 3, c % 3) * w.p[c / 3 * samples + e / size - 2 + c % 3];
    output = sum;
  }
  const std::vector<double> errors = test::noise(w.p.size(), 3, 0.1);
  for (std::size_t i = 0; i < w.p.size(); ++i) w.p[i] += errors[i];
  w.start = test::noise(w.truth.size(), 4, 0.01);
  for (std::size_t e = 0; e < w.start.size(); ++e) w.start[e] += w.truth[e];
  return w;
}

inline Workload workload(const std::string& name) {
  std::mt19937 engine(5);
  std::uniform_real_distribution<double> uniform;
  if (name == "mimo") return linear_system(10000, 3);
  if (name == "missing") {
    Workload w = linear_system(10000, 1);
    for (std::size_t i = 0; i < w.p.size(); ++i) {
      if (uniform(engine) < 0.1 && (i + 2) % 10000 > 3)
        w.p[i] = NAN;  // Gaps at the ends may be open.
    }
    return w;
  }
  Workload w = oscillations(100000,
                            name == "hankel16"    ? 16
                            : name == "weighted8" ? 8
                                                  : 4,
                            name == "complex4");
  if (name == "weighted8") w.weights.resize(w.p.size());
  for (double& weight : w.weights) weight = 0.5 + 1.5 * uniform(engine);
  return w;
}

inline constexpr double kPolynomialNoise = 1e-6;

/// A random polynomial of unit norm with the divisor that `degree` alone determines, plus noise.
inline std::vector<double> multiple_of_divisor(std::size_t length, std::size_t degree,
                                               unsigned seed) {
  const std::vector<double> divisor = test::noise(degree + 1, 1);
  const std::vector<double> quotient = test::noise(length - degree, seed);
  std::vector<double> product(length);
  for (std::size_t i = 0; i < divisor.size(); ++i) {
    for (std::size_t j = 0; j < quotient.size(); ++j) product[i + j] += divisor[i] * quotient[j];
  }
  const double norm =
      std::sqrt(std::inner_product(product.begin(), product.end(), product.begin(), 0.0));
  std::vector<double> noisy = test::noise(length, seed + 100, kPolynomialNoise);
  for (std::size_t j = 0; j < length; ++j) noisy[j] += product[j] / norm;
  return noisy;
}

}  // namespace slra::bench
