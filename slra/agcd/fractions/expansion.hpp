// The partial fractions of a fraction whose poles are known, and the check of their sum.
#pragma once

#include "slra/agcd/roots/root_fit.hpp"

namespace slra::agcd {

/// numerator / (lead prod (x - z)^m), over the poles z with their multiplicities m.
template <class T>
struct Fraction {
  Polynomial<T> numerator;
  T lead{1};
  RootList poles;
};

/// The sum over e of residues[e - 1] / (x - pole)^e.
struct PrincipalPart {
  Complex pole;
  std::vector<Complex> residues;
};

template <class T>
struct Expansion {
  std::vector<PrincipalPart> parts;  ///< Conjugates have their own.
  Polynomial<T> direct;              ///< Empty for a proper fraction.
};

/// The residues at a pole are the Taylor coefficients of the fraction without that pole. They are
/// formed in twice the working precision, and from the factors, so that no sum of the denominator's
/// coefficients has to cancel. For real data they are real, or exact conjugates.
template <class T>
Expansion<T> expand(const Fraction<T>& fraction);

/// Greatest differences, on circles around zero that pass through the poles, at the points that are
/// well away from them. The sum is formed in the working precision, as a caller would form it.
struct SumErrors {
  double from_data = 0;      ///< From b / a, over the greatest size of that.
  double from_fraction = 0;  ///< From the fraction that was expanded, likewise.
  double beside_terms = 0;   ///< The latter difference, over the greatest sum of the terms' sizes.
};

template <class T>
SumErrors errors_of_sum(const Expansion<T>& expansion, const Fraction<T>& fraction,
                        const Polynomial<T>& b, const Polynomial<T>& a);

}  // namespace slra::agcd
