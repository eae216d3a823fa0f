// A polynomial as a function of its distinct roots, with their multiplicities held.
#pragma once

#include "slra/agcd/roots/root_fit.hpp"

namespace slra::agcd {

/// The variables are the scale, and each root or, for a pair, its two parts.
template <class T>
class RootModel {
 public:
  struct Point {
    RootList roots;
    Polynomial<Complex> nearest, residual;
    double distance = kInfinity;

    double cost() const { return square(distance); }
  };

  RootModel(const Tuple<T>& single, const RootList& roots, const Options& options);

  /// Multiplies the roots out in twice the working precision, and fits the scale.
  Point at(RootList roots) const;

  /// The weighted derivatives by the variables, and last the weighted residual, if the point has
  /// one. `rounding` is set to the distance that rounding the variables may add.
  Matrix<T> system(const Point& point, double& rounding) const;

  /// The distance is infinite if a pair would meet on the real line.
  Point moved(RootList roots, const Matrix<T>& step) const;

  static void set_sensitivities(RootList& roots, std::span<const double> of_variables);

 private:
  Polynomial<Complex> p_;
  std::vector<double> root_weights_;
  std::vector<std::pair<double, Index>> order_;  ///< In which the roots are multiplied out.
  const InstructionSet& set_;
};

}  // namespace slra::agcd
