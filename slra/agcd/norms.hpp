// The three measures of distance, each as weights on a rescaled tuple.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra::agcd {

/// absolute   the caller's weights
/// relative   divided by |p_k|^2, which minimizes the sum of the squared sines of the angles
/// envelope   divided by e_j^2, where log e is the Newton polygon; zeros outside it are fixed
///
/// The last two do not change when a polynomial is scaled, nor the last when the variable is, so
/// both are scaled by powers of two until nothing can overflow. Zero polynomials, which every
/// divisor divides, are set aside.
template <class T>
class NormedTuple {
 public:
  /// Checks the caller's polynomials and weights. `weights` may be empty, and so may each of them.
  /// Messages call the polynomials by their `names`, or else by their places in P.
  NormedTuple(const std::vector<Array>& polynomials, const std::vector<Array>& weights,
              std::string_view norm, std::span<const char* const> names = {});

  const Tuple<T>& original() const { return original_; }
  const Tuple<T>& working() const { return working_; }

  /// From the caller's variable and polynomials to the working ones.
  Factors<T> to_working(const Factors<T>& factors, Index degree) const;

  /// The way back. With `monic` the divisor is made so, or of unit norm if it has no leading term.
  Factors<T> to_original(Factors<T> factors, bool monic) const;

  /// The same for a neighbour of working polynomial k.
  Polynomial<T> to_original(const Polynomial<T>& p, Index k) const;

  /// The caller's roots are the working ones times 2 to this power.
  int variable_exponent() const { return variable_exponent_; }

  /// Working polynomial k has been divided by 2 to this power.
  int exponent(Index k) const { return exponents_[k]; }

  /// From the caller's polynomials to others of the same degrees.
  double distance_to(const std::vector<Polynomial<T>>& others) const;

 private:
  void read(const Array& polynomial, const Array& weights, const std::string& name);
  void add_to_working(Index k, std::string_view norm);
  bool leading_term_vanishes(const Polynomial<T>& divisor) const;

  Tuple<T> original_, working_;
  int variable_exponent_ = 0;   ///< Coefficient j is multiplied by 2^(j variable_exponent).
  std::vector<Index> sources_;  ///< Which original each working polynomial is.
  std::vector<int> exponents_;  ///< And then divided by 2^exponent.
};

}  // namespace slra::agcd
