// How far polynomials are, at least, from having a common root in one patch of the Riemann sphere.
#pragma once

#include "slra/agcd/scaled_tuple.hpp"
#include "slra/linalg/series.hpp"

namespace slra::agcd {

/// The points exp(x + i pi t) with x from `inner` to `outer` and t from `first` to `last`. With an
/// infinite side it lies in a cap around zero or infinity. With t = 0 or t = 1 alone it is a piece
/// of the real line.
struct Patch {
  double inner, outer;
  double first, last;

  bool is_in_cap() const { return outer - inner == kInfinity; }
  bool is_real() const { return first == last; }
  double height() const { return outer - inner; }
  double arc() const { return kPi * (last - first); }
};

/// Lower bounds on a distance, with the rounding errors taken off.
struct PatchBound {
  double anywhere = 0;
  Complex centre;
  double at_centre = kInfinity;  ///< What `anywhere` tends to as the patch shrinks to its centre.
};

/// Let c be the centre and z = c exp(u). With s_j the deviations of RootCosts and any number m, a
/// change with the entries s_j y_j gives a polynomial the root z if
///
///     sum_j y_j v_j(u) = -q(u),   v_j(u) = s_j c^j exp((j - m) u),   q(u) = p(z) exp(-m u).
///
/// These are two real equations G(u) y = -q(u). Off the real line a real y gives the polynomial the
/// conjugate root too. If M - G(u) G(u)' is positive throughout the patch, then |y|^2 is at least
/// q(u)' M^-1 q(u). The mean power under |v_j(0)|^2 is taken for m, since v then turns least.
///
/// Taylor's theorem gives q(u) = q(0) + q'(0) u within a remainder. So the polynomials together
/// have a linear least-squares problem in u on a box, and its dual gives a bound. For complex data
/// the bound's error is of second order in the size of the patch.
template <class T>
class PatchBounds {
 public:
  /// No coefficient may be missing.
  explicit PatchBounds(const Tuple<T>& tuple);

  /// False if sizes differ so much that scaling has lost some, and no bound would be safe.
  bool is_in_range() const { return is_in_range_; }

  /// Distances are in units of 2 to this power.
  int exponent() const { return exponent_; }

  PatchBound on(const Patch& patch);

  /// The root zero, or infinity. The cost jumps there if an end coefficient is a fixed zero.
  PatchBound at_end(bool is_infinite) const { return ends_[is_infinite ? 1 : 0]; }

 private:
  /// One polynomial, without the fixed zeros at its ends.
  struct Member {
    Polynomial<T> p;
    std::vector<double> moduli, deviations;
    std::vector<double> log_deviations, log_sizes;  ///< A size is the larger of those two.
    double emphasis;                                ///< Of its distance, not squared.
  };
  struct Expansion;

  double in_cap(const Patch& patch) const;
  void set_powers(const Member& member, double log_radius, double angle, Complex direction);
  Expansion expand(const Member& member, double reach);

  std::vector<Member> members_;
  std::array<PatchBound, 2> ends_;
  int exponent_ = 0;
  bool is_in_range_ = true;
  Index degree_;
  std::vector<Complex> powers_, terms_;
  std::vector<double> growth_, majorants_;
};

}  // namespace slra::agcd
