// Measured trajectories of one system, and their place in a mosaic's parameter vector.
#pragma once

#include "slra/structure/specification.hpp"

namespace slra::ident {

/// A row for each sample and a column for each variable, inputs first.
struct Experiment {
  Array samples;
  Array weights;  ///< Empty, one for each variable, or one for each sample of each.
  /// Empty, or samples that precede the others and are held fixed. With two or more variables, a
  /// single zero is a system at rest.
  Array before;
};

/// Gives infinite weight to the variables that `exact` marks with 1. It is empty, or has an entry
/// for each variable, or a column of them for each experiment.
void fix_exact_variables(std::vector<Experiment>& experiments, const Array& exact);

/// The experiments with the fixed samples in front.
template <class T>
class Records {
 public:
  /// Checks the experiments. A system is at rest after `lag` samples that are zero.
  Records(const std::vector<Experiment>& experiments, Index lag);

  Index count() const { return std::ssize(values_); }
  Index variables() const { return values_[0].cols(); }
  Index length(Index k) const { return values_[k].rows(); }
  Index samples_before(Index k) const { return before_[k]; }
  bool is_at_rest(Index k) const { return is_at_rest_[k]; }
  const Matrix<T>& values(Index k) const { return values_[k]; }
  const Matrix<double>& weights(Index k) const { return weights_[k]; }

  Index longest() const;
  Index shortest() const;
  bool has_gaps() const;
  /// Whether the inputs are exact and without gaps, and no output is fixed but by rest.
  bool has_exact_inputs(Index inputs) const;
  /// The weighted sum of squares of the values that are not fixed.
  double energy() const;

  /// The data and the weights of a mosaic, experiment by experiment and variable by variable.
  /// Each experiment is followed by the missing values of `states` more variables, one longer.
  Specification specification(Index states = 0) const;

  /// Cuts such a parameter vector into the experiments, and the states after each of them.
  std::vector<Matrix<T>> split(const Buffer<T>& parameters, Index states = 0,
                               std::vector<Matrix<T>>* state_values = nullptr) const;

  /// The same with a constant taken from each variable: a column of them for each experiment.
  Records less(const Matrix<T>& offsets) const;
  /// The same, said to begin at rest. Each experiment first holds its column of `inputs` for so
  /// many further samples, whose outputs are missing.
  Records from_rest(const Matrix<T>& inputs = {}, Index samples = 0) const;
  /// With each input later by so many samples. Samples whose inputs are then unknown are left out.
  Records delayed(const std::vector<Index>& delays) const;

  /// Takes other values, all known and of equal weight.
  void replace_values(std::vector<Matrix<T>> values);

 private:
  std::vector<Matrix<T>> values_;
  std::vector<Matrix<double>> weights_;
  std::vector<Index> before_;
  std::vector<bool> is_at_rest_;
};

}  // namespace slra::ident
