// Which starts a common-divisor problem gets.
#pragma once

#include <optional>

#include "slra/agcd/root_grid.hpp"
#include "slra/agcd/roots_start.hpp"
#include "slra/agcd/subresultant.hpp"

namespace slra::agcd {

template <class T>
class DivisorStarts {
 public:
  DivisorStarts(const Tuple<T>& tuple, Subresultants<T>& subresultants, const Options& options,
                Monitor& monitor);

  /// The start that the option `start` names or, for "auto", all that are affordable. `higher`, if
  /// not empty, is a good divisor of a higher degree, and part of it is one more start.
  std::vector<Factors<T>> for_degree(Index d, const Polynomial<T>& higher);

  /// For a minimum that may not be the least: the subresultant's start in its other scalings.
  std::vector<Factors<T>> rescaled(Index d);

  /// The pencil's start at several widths.
  std::vector<Factors<T>> widened(Index d);

  /// The deepest basins of the cost of a root or a pair, alone or in exchange for the minimum's
  /// roots.
  std::vector<Factors<T>> elsewhere(const Polynomial<T>& divisor);

  /// The divisor with one of its roots, or a pair, replaced by what the quotients nearly share.
  std::vector<Factors<T>> swaps(const Factors<T>& factors);

  /// How near a root of one polynomial is to being common. It is 0, for unknown, unless the starts
  /// for the degree d need those roots anyway.
  double distance_of_best_root(Index d);

  /// Those of the last pencil start that was asked for by name.
  const std::vector<double>& singular_values() const { return singular_values_; }

 private:
  std::vector<Factors<T>> named(Index d);
  std::vector<Factors<T>> pencils(Index d, double flops, bool balanced);
  const RootsStart<T>& roots_of_all();
  bool compares_all_pairs(Index d) const;
  bool can_afford_roots(Index d) const;
  bool can_afford_exchanges(Index d) const;
  std::optional<Factors<T>> deflated(Index d, Index excess);
  std::vector<Factors<T>> from_roots_of_all(Index d);

  const Tuple<T>& tuple_;
  Subresultants<T>& subresultants_;
  const Options& options_;
  Monitor& monitor_;
  const InstructionSet& set_;
  std::optional<RootsStart<T>> roots_;  ///< Kept for other degrees, like the grid.
  std::optional<GridMinima> grid_;
  std::vector<double> singular_values_;
};

}  // namespace slra::agcd
