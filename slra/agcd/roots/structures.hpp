// Guesses at the multiplicities of a polynomial's roots, from which fits start.
#pragma once

#include "slra/agcd/roots/root_fit.hpp"

namespace slra::agcd {

/// Simple roots, with their sensitivities.
template <class T>
RootList simple_roots(const Tuple<T>& single, const std::vector<Complex>& values,
                      const InstructionSet& set);

/// Two roots, or a pair with itself, and about how far the polynomial must move for them to meet.
struct Meeting {
  double distance = kInfinity;
  Index first = 0;
  Index second = 0;
};

/// For each root the meeting that is nearest, to first order.
template <class T>
std::vector<Meeting> nearest_meetings(const RootList& roots);

/// That of root i with the root that lies closest to it.
template <class T>
Meeting meeting_with_neighbour(const RootList& roots, Index i);

/// The roots after a meeting.
template <class T>
RootList joined(RootList roots, const Meeting& meeting);

/// Simple roots that may be one multiple root, scattered.
struct RootCluster {
  MultipleRoot centre;
  std::vector<Index> members;
  double distance;  ///< The polynomial must move at least about this far to have that root.
};

/// The largest clusters of the `crowded` roots at whose centres the polynomial and its derivatives
/// vanish within the tolerance. This finds multiple roots whose scattered copies do not overlap,
/// among any number of simple ones.
template <class T>
std::vector<RootCluster> find_clusters(const Tuple<T>& single, const RootList& roots,
                                       const std::vector<Index>& crowded, double tolerance,
                                       const InstructionSet& set);

/// Entry i is about how far this polynomial, and the one whose root is given, must move together
/// for this one to have that root i + 1 times. The last entry is the first above `enough`, or else
/// is for more roots than the polynomial has.
template <class T>
std::vector<double> distances_to_share(const Tuple<T>& single, const MultipleRoot& root,
                                       double enough, const InstructionSet& set);

/// The polynomial and its derivative, weighted so that both move equally far when the first does.
/// With k distinct roots of n they have a common divisor of degree n - k.
template <class T>
Tuple<T> with_derivative(const Tuple<T>& single);

/// The quotients v and w of those two by their divisor have w / v = sum m_i / (x - z_i). So the
/// distinct roots are those of v, and the multiplicities are the residues, however far the
/// scattered copies overlap. Empty if the residues do not round to multiplicities.
template <class T>
RootList from_residues(const Polynomial<T>& v, const Polynomial<T>& w, Index degree,
                       const InstructionSet& set);

}  // namespace slra::agcd
