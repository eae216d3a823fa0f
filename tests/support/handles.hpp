// The C interface's objects with destructors, and a few problems to use them on.
#pragma once

#include <slra.h>

#include <cmath>
#include <random>
#include <vector>

namespace slra::test {

template <class Object, void (*Free)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { Free(object_); }

  /// Where a call puts its result.
  Object** out() {
    Free(object_);
    object_ = nullptr;
    return &object_;
  }
  Object* get() const { return object_; }
  Object* operator->() const { return object_; }

 private:
  Object* object_ = nullptr;
};

using ProblemHandle = Handle<slra_problem, slra_problem_free>;
using SolutionHandle = Handle<slra_solution, slra_solution_free>;
using EvaluatorHandle = Handle<slra_evaluator, slra_evaluator_free>;
using DivisorHandle = Handle<slra_divisor, slra_divisor_free>;
using ProfileHandle = Handle<slra_profile, slra_profile_free>;
using IdentificationHandle = Handle<slra_identification, slra_identification_free>;

class OptionsHandle : public Handle<slra_options, slra_options_free> {
 public:
  OptionsHandle() { slra_options_create(out(), nullptr); }
  slra_status set(const char* name, double value) {
    return slra_options_set_number(get(), name, value, nullptr);
  }
  slra_status set(const char* name, const char* value) {
    return slra_options_set_text(get(), name, value, nullptr);
  }
  slra_status set(const char* name, slra_array value) {
    return slra_options_set_array(get(), name, value, nullptr);
  }
};

inline slra_array column(const std::vector<double>& values) {
  return slra_vector(values.data(), values.size());
}

inline std::vector<double> values_of(const slra_array& array) {
  return {array.data, array.data + array.rows * array.cols * (array.is_complex != 0 ? 2 : 1)};
}

inline std::vector<double> noise(std::size_t count, unsigned seed, double size = 1) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  std::vector<double> values(count);
  for (double& value : values) value = size * normal(engine);
  return values;
}

inline std::vector<double> noisy_oscillation(std::size_t count, unsigned seed = 1) {
  std::vector<double> values = noise(count, seed, 0.1);
  for (std::size_t t = 0; t < count; ++t) values[t] += std::sin(0.3 * static_cast<double>(t));
  return values;
}

}  // namespace slra::test
