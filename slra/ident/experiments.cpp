#include "slra/ident/experiments.hpp"

namespace slra::ident {

void fix_exact_variables(std::vector<Experiment>& experiments, const Array& exact) {
  if (exact.empty() || experiments.empty() || experiments[0].samples.empty()) return;
  const Index q = experiments[0].samples.cols();
  const bool is_shared = exact.size() == q;
  require(is_shared || (exact.rows() == q && exact.cols() == std::ssize(experiments)),
          "exact_variables must have an entry for each of the ", q,
          " variables, or such a column for each experiment, but is ", exact.shape());
  const std::span<const double> marks = exact.parts();
  require(!exact.is_complex() &&
              std::all_of(marks.begin(), marks.end(), [](double x) { return x == 0 || x == 1; }),
          "exact_variables must hold only 0 and 1");
  for (Index k = 0; k < std::ssize(experiments); ++k) {
    Array& given = experiments[k].weights;
    const std::vector<double> ones(q, 1.0);
    if (given.empty()) given = Array(ones);
    if (given.is_complex() || (given.size() != q && given.cols() != q))
      continue;  // Records says so.
    Matrix<double> weights(given.size() / q, q, given.parts().data());
    for (Index v = 0; v < q; ++v) {
      if (marks[is_shared ? v : v + k * q] == 1)
        std::fill_n(weights.column(v), weights.rows(), kInfinity);
    }
    given = Array(weights);
  }
}

template <class T>
Records<T>::Records(const std::vector<Experiment>& experiments, Index lag) {
  require(!experiments.empty(), "w must hold at least one experiment");
  const Index q = experiments[0].samples.cols();
  bool has_data = false;
  for (const auto& [samples, given_weights, before] : experiments) {
    const std::string name =
        experiments.size() == 1 ? "w" : text("experiment ", count() + 1, " of w");
    require(!samples.empty(), name, " must not be empty");
    require(samples.cols() == q, name, " must have ", q, " variables like the first, but is ",
            samples.shape());
    const bool is_zero =
        !before.empty() &&
        std::all_of(before.parts().begin(), before.parts().end(), [](double x) { return x == 0; });
    const bool says_rest = is_zero && before.size() == 1 && q > 1;
    is_at_rest_.push_back(says_rest || (is_zero && before.rows() >= lag));
    require(before.empty() || says_rest || before.cols() == q,
            "wini must have a column for each of the ", q, " variables, but is ", before.shape());
    check_weights(given_weights, "v", samples);
    const bool by_sample = given_weights.rows() == samples.rows() && given_weights.cols() == q;
    require(given_weights.empty() || by_sample || given_weights.size() == q,
            "v must have a weight for each of the ", q, " variables, or be ", samples.shape(),
            " like ", name, ", but is ", given_weights.shape());
    // No kernel is longer than kMaxKernelEntries, so more zeros would only waste memory.
    const Index first = before_.emplace_back(says_rest        ? std::min(lag, kMaxKernelEntries)
                                             : before.empty() ? 0
                                                              : before.rows());
    Matrix<T>& values = values_.emplace_back(first + samples.rows(), q);
    Matrix<double>& weights = weights_.emplace_back(values.rows(), q);
    if (first > 0 && !says_rest) values.set_block(0, 0, before.template finite_matrix<T>("wini"));
    std::fill(weights.begin(), weights.end(), kInfinity);
    for (Index v = 0, i = 0; v < q; ++v) {
      for (Index t = first; t < values.rows(); ++t, ++i) {
        double& weight = weights(t, v);
        values(t, v) = samples.template at<T>(i);
        weight = given_weights.empty() ? 1 : given_weights.parts()[by_sample ? i : v];
        if (is_nan(values(t, v))) weight = 0;  // Also in an exact variable.
        check_value(values(t, v), weight, name, i);
        has_data = has_data || weight > 0;
      }
    }
  }
  require(has_data, "every sample of w is missing (NaN, or of weight 0)");
}

template <class T>
Index Records<T>::longest() const {
  Index result = 0;
  for (Index k = 0; k < count(); ++k) result = std::max(result, length(k));
  return result;
}

template <class T>
bool Records<T>::has_gaps() const {
  return std::any_of(weights_.begin(), weights_.end(), [](const Matrix<double>& own) {
    return std::find(own.begin(), own.end(), 0) != own.end();
  });
}

template <class T>
bool Records<T>::has_exact_inputs(Index inputs) const {
  for (Index k = 0; k < count(); ++k) {
    for (Index v = 0; v < variables(); ++v) {
      for (Index t = is_at_rest(k) ? before_[k] : 0; t < length(k); ++t) {
        if ((weights_[k](t, v) == kInfinity) != (v < inputs)) return false;
      }
    }
  }
  return true;
}

template <class T>
double Records<T>::energy() const {
  double sum = 0;
  for (Index k = 0; k < count(); ++k) {
    for (Index i = 0; i < values_[k].size(); ++i) {
      const double weight = weights_[k][i];
      if (weight > 0 && weight < kInfinity) sum += weight * abs2(values_[k][i]);
    }
  }
  return sum;
}

template <class T>
Specification Records<T>::specification(Index states) const {
  std::vector<T> data;
  std::vector<double> weights;
  for (Index k = 0; k < count(); ++k) {
    data.insert(data.end(), values_[k].begin(), values_[k].end());
    weights.insert(weights.end(), weights_[k].begin(), weights_[k].end());
    data.resize(data.size() + states * (length(k) + 1));
    weights.resize(data.size());
  }
  Specification result;
  result.data = Array(data);
  result.weights = Array(weights);
  return result;
}

template <class T>
std::vector<Matrix<T>> Records<T>::split(const Buffer<T>& parameters, Index states,
                                         std::vector<Matrix<T>>* state_values) const {
  std::vector<Matrix<T>> parts;
  const T* next = parameters.data();
  for (Index k = 0; k < count(); ++k) {
    next += parts.emplace_back(length(k), variables(), next).size();
    if (state_values) next += state_values->emplace_back(length(k) + 1, states, next).size();
  }
  return parts;
}

template <class T>
Records<T> Records<T>::less(const Matrix<T>& offsets) const {
  Records result = *this;
  for (const T* own = offsets.data(); Matrix<T> & values : result.values_) {
    for (Index i = 0; i < values.size(); ++i) values[i] -= own[i / values.rows()];
    own += variables();
  }
  return result;
}

template <class T>
Records<T> Records<T>::from_rest(const Matrix<T>& inputs, Index samples) const {
  Records result = *this;
  result.is_at_rest_.assign(count(), true);
  for (Index k = 0; k < count() && samples > 0; ++k) {
    result.values_[k].reset(samples + length(k), variables());
    result.values_[k].set_block(samples, 0, values_[k]);
    result.weights_[k].reset(samples + length(k), variables());
    result.weights_[k].set_block(samples, 0, weights_[k]);
    for (Index j = 0; j < inputs.rows(); ++j) {
      std::fill_n(result.values_[k].column(j), samples, inputs(j, k));
      std::fill_n(result.weights_[k].column(j), samples, kInfinity);
    }
  }
  return result;
}

template <class T>
Records<T> Records<T>::delayed(const std::vector<Index>& delays) const {
  const Index longest_delay = *std::max_element(delays.begin(), delays.end());
  Records result = *this;
  for (Index k = 0; k < count(); ++k) {
    Matrix<T>& values = result.values_[k];
    Matrix<double>& weights = result.weights_[k];
    for (Index j = 0; j < std::ssize(delays); ++j) {
      for (Index t = 0; t < length(k); ++t) {
        values(t, j) = t < delays[j] ? T{} : values_[k](t - delays[j], j);
        weights(t, j) = t < delays[j] ? kInfinity : weights_[k](t - delays[j], j);
      }
    }
    if (is_at_rest(k)) continue;
    values = values.block(longest_delay, 0, length(k) - longest_delay, variables());
    weights = weights.block(longest_delay, 0, values.rows(), variables());
    result.before_[k] = std::max<Index>(0, before_[k] - longest_delay);
  }
  return result;
}

template <class T>
Index Records<T>::shortest() const {
  Index result = longest();
  for (Index k = 0; k < count(); ++k) result = std::min(result, length(k));
  return result;
}

template <class T>
void Records<T>::replace_values(std::vector<Matrix<T>> values) {
  values_ = std::move(values);
  for (Matrix<double>& weights : weights_) std::fill(weights.begin(), weights.end(), 1.0);
}

template class Records<double>;
template class Records<Complex>;

}  // namespace slra::ident
