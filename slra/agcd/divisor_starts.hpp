// Which starts a common-divisor problem gets.
#pragma once

#include <optional>

#include "slra/agcd/roots_start.hpp"

namespace slra {

/// The name of a start that is part of a divisor of higher degree.
inline constexpr const char* kDeflatedStart = "deflated";

template <class T>
class DivisorStarts {
 public:
  DivisorStarts(const Tuple<T>& tuple, const Options& options, Monitor& monitor);

  /// The start that the option `start` names or, for "auto", all that are affordable. `higher`, if
  /// not empty, is a good divisor of a higher degree, and part of it is one more start.
  std::vector<Factors<T>> for_degree(Index d, const Polynomial<T>& higher);

  /// Those of the last pencil start that was asked for by name.
  const std::vector<double>& singular_values() const { return singular_values_; }

 private:
  std::vector<Factors<T>> named(Index d);
  std::vector<Factors<T>> pencils(Index d, double flops);
  std::optional<Factors<T>> deflated(Index d, Index excess);
  std::vector<Factors<T>> from_roots_of_all(Index d);

  const Tuple<T>& tuple_;
  const Options& options_;
  Monitor& monitor_;
  const InstructionSet& set_;
  std::optional<RootsStart<T>> roots_;  ///< Kept for other degrees.
  std::vector<double> singular_values_;
};

}  // namespace slra
