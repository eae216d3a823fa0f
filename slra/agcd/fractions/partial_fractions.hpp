// The partial fractions of b / a with multiple poles, as callers ask for them.
#pragma once

#include "slra/agcd/agcd.hpp"

namespace slra::agcd {

struct PoleCount {
  Index all = 0;  ///< With their multiplicities.
  Index distinct = 0;

  bool operator==(const PoleCount&) const = default;
};

/// b / a = sum residues[i] / (x - poles[i])^powers[i] + direct(x). The largest pole comes first,
/// and each is repeated with its powers rising.
template <class T>
struct PartialFractions {
  Report report;
  Trace<T> trace;
  std::vector<Complex> residues, poles;
  std::vector<std::size_t> powers;
  Polynomial<T> direct;
  std::vector<Complex> cancelled;  ///< The common roots of b and a, listed like the poles.
  double distance = 0;             ///< From b and a to the polynomials that were expanded.
  double condition = 0;            ///< The greatest sensitivity of a pole.
  double error = 0;                ///< Of the sum against b / a; see SumErrors.
  PoleCount count;
  PoleCount rival;  ///< The same, or fewer if the choice was not clear.
};

/// The input is b and a. The tolerance and the norm are as for divisor_within.
template <class T>
PartialFractions<T> partial_fractions(const DivisorInput& input, double tolerance,
                                      const Options& options, Monitor& monitor);

}  // namespace slra::agcd
