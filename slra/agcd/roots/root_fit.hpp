// The nearest polynomial whose roots have given multiplicities.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra::agcd {

/// For real data a root with an imaginary part stands for its conjugate too, as in from_roots.
struct MultipleRoot {
  Complex value;
  Index multiplicity = 1;
  /// The most that it moves at the distance one, while all multiplicities are held.
  double sensitivity = kInfinity;
};
using RootList = std::vector<MultipleRoot>;

template <class T>
Index distinct_roots(const RootList& roots) {
  Index count = 0;
  for (const MultipleRoot& root : roots) count += multiplicity<T>(root.value);
  return count;
}

/// Each root that stands for a pair is followed by its conjugate.
template <class T>
RootList with_conjugates(const RootList& roots) {
  RootList all;
  for (const MultipleRoot& root : roots) {
    all.push_back(root);
    if (multiplicity<T>(root.value) == 2) {
      all.push_back({std::conj(root.value), root.multiplicity, root.sensitivity});
    }
  }
  return all;
}

/// Each value as often as its multiplicity says.
inline std::vector<Complex> repeated(const RootList& roots) {
  std::vector<Complex> values;
  for (const MultipleRoot& root : roots) values.insert(values.end(), root.multiplicity, root.value);
  return values;
}

template <class T>
struct RootFit {
  RootList roots;
  Polynomial<T> nearest;
  double distance = kInfinity;
  Report report;
};

/// Of one iteration, for a tuple of one polynomial and so many distinct roots.
template <class T>
double root_fit_flops(const Tuple<T>& single, Index distinct);

/// The polynomial with these roots, scaled to fit.
template <class T>
RootFit<T> with_roots(const Tuple<T>& single, RootList roots, const Options& options);

/// Levenberg-Marquardt on the distinct roots. A multiple root is ill-conditioned only against
/// changes that split it, so with the multiplicities held the roots are usually well-conditioned
/// (Z. Zeng, Computing multiple roots of inexact polynomials, Math. Comp. 74, 2005).
template <class T>
RootFit<T> fit_roots(const Tuple<T>& single, RootList start, const char* origin,
                     const Options& options, Monitor& monitor);

}  // namespace slra::agcd
