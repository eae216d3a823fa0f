#include "slra/agcd/fractions/partial_fractions.hpp"

#include "slra/agcd/fractions/cancellation.hpp"
#include "slra/agcd/norms.hpp"
#include "slra/agcd/roots/multiple_roots.hpp"
#include "slra/agcd/stray_ends.hpp"

namespace slra::agcd {
namespace {

/// A cancellation takes cubic time, and here some seconds.
constexpr Index kHighestFractionDegree = 1000;
/// Poles whose sizes agree to this share are in the order of their parts.
constexpr double kSameSize = 1e-9;
/// Large residues that cancel are in the nature of close poles. The result is called inaccurate
/// only if their sum has lost all but these digits.
constexpr double kUselessSum = 1e-4;

constexpr std::array kNames{"b", "a"};

/// Checks b and a, and drops their leading zeros.
template <class T>
DivisorInput checked_fraction(const DivisorInput& input) {
  const NormedTuple<T> read(input.polynomials, input.weights, "absolute", kNames);
  const Tuple<T>& tuple = read.original();
  DivisorInput trimmed;
  for (Index k = 0; k < 2; ++k) {
    require(!tuple.has_weight(k, 0), kNames[k],
            " must have no missing coefficients (NaN, or of weight 0)");
    require(!tuple.has_weight(k, kInfinity), "w must be finite: no coefficient of ", kNames[k],
            " can be fixed");
    Index degree = tuple.degree(k);
    while (degree > 0 && tuple.polynomials[k][degree] == T{}) --degree;
    if (degree > kHighestFractionDegree) {
      throw Error(Fault::kTooLarge, text(kNames[k], " has the degree ", degree,
                                         ", above the limit of ", kHighestFractionDegree));
    }
    trimmed.polynomials.emplace_back(degree + 1, 1, tuple.polynomials[k].data());
    trimmed.weights.emplace_back(degree + 1, 1, tuple.weights[k].data());
  }
  require(largest_magnitude(tuple.polynomials[1]) > 0, "the denominator a must not be zero");
  return trimmed;
}

/// As for from_roots, and divided by 2^exponent.
template <class T>
RootList as_root_list(const MultipleRoots<T>& found, int exponent) {
  RootList roots;
  for (std::size_t i = 0; i < found.roots.size(); ++i) {
    if (!kIsComplex<T> && found.roots[i].imag() < 0) continue;
    roots.push_back({times_power_of_two(found.roots[i], -exponent),
                     static_cast<Index>(found.multiplicities[i]),
                     std::ldexp(found.sensitivities[i], -exponent)});
  }
  return roots;
}

/// Clears a part that is below the rounding error of the other, joins roots that are then equal,
/// and sorts by falling size, rising real part and falling imaginary part.
RootList tidied(RootList roots) {
  for (MultipleRoot& root : roots) {
    const double noise = kEpsilon * std::abs(root.value);
    if (std::abs(root.value.real()) <= noise) root.value.real(0);
  }
  const auto size = [](const MultipleRoot& root) { return std::abs(root.value); };
  std::stable_sort(roots.begin(), roots.end(), [&](auto& a, auto& b) { return size(a) > size(b); });
  for (auto first = roots.begin(); first != roots.end();) {
    const double least = (1 - kSameSize) * size(*first);
    const auto last = std::find_if(first, roots.end(), [&](auto& z) { return size(z) < least; });
    std::stable_sort(first, last, [](const MultipleRoot& a, const MultipleRoot& b) {
      return std::pair(a.value.real(), -a.value.imag()) <
             std::pair(b.value.real(), -b.value.imag());
    });
    first = last;
  }
  RootList distinct;
  for (const MultipleRoot& root : roots) {
    if (distinct.empty() || distinct.back().value != root.value) {
      distinct.push_back(root);
    } else {
      distinct.back().multiplicity += root.multiplicity;
    }
  }
  return distinct;
}

template <class T>
PoleCount count_of(const RootList& poles) {
  return {std::ssize(repeated(with_conjugates<T>(poles))), distinct_roots<T>(poles)};
}

template <class T>
std::vector<Complex> listed(const RootList& roots, int exponent) {
  std::vector<Complex> values = repeated(with_conjugates<T>(tidied(roots)));
  scale_by_power_of_two(values, exponent);
  return values;
}

/// Goes back to the caller's variable and sizes.
template <class T>
void set_terms(PartialFractions<T>& result, const Expansion<T>& expansion,
               const NormedTuple<T>& tuple) {
  const auto restored = [&](auto value, Index power, bool is_leading) {
    const Index exponent =
        tuple.exponent(0) - tuple.exponent(1) - power * tuple.variable_exponent();
    const auto own =
        times_power_of_two(value, static_cast<int>(std::clamp<Index>(exponent, -5000, 5000)));
    if (!is_finite(own) || (is_leading && magnitude(value) > 0 && !std::isnormal(magnitude(own)))) {
      throw Error(
          Fault::kNumerical,
          "the terms of b / a are beyond the range of a double; scale b, a or the variable");
    }
    return own + decltype(own){};  // No zero is left negative.
  };
  for (const PrincipalPart& part : expansion.parts) {
    const Index count = std::ssize(part.residues);
    for (Index e = 1; e <= count; ++e) {
      result.residues.push_back(restored(part.residues[e - 1], -e, e == count));
      result.poles.push_back(times_power_of_two(part.pole, tuple.variable_exponent()));
      result.powers.push_back(e);
    }
  }
  for (Index j = 0, count = std::ssize(expansion.direct); j < count; ++j) {
    result.direct.push_back(restored(expansion.direct[j], j, j + 1 == count));
  }
}

void judge_sum(Report& report, const SumErrors& errors) {
  report.accuracy = errors.beside_terms;
  if (errors.from_fraction <= kRequiredAccuracy) return;
  const std::string loss =
      text("The terms cancel, so that their sum is accurate only to ", errors.from_fraction, ".");
  if (report.flaw.empty() && errors.from_fraction > kUselessSum) {
    report.flaw = loss;
  } else {
    report.remarks += " " + loss;
  }
}

template <class T>
void name_rival(PartialFractions<T>& result, PoleCount rival, const std::string& why) {
  if (result.rival != result.count || rival == result.count) return;
  result.rival = rival;
  result.report.remarks +=
      text(" The poles are not clear-cut: ", why, ". The rival's poles number ", rival.all,
           " in all, and ", rival.distinct, " without repeats. Give a tolerance to choose.");
}

template <class T>
PartialFractions<T> expansion_of(const DivisorInput& input, double tolerance,
                                 const Options& options, Monitor& monitor) {
  const std::string_view usual = tolerance < 0 ? "envelope" : "relative";
  const NormedTuple<T> tuple(input.polynomials, input.weights,
                             options.norm == "auto" ? usual : options.norm, kNames);
  const Tuple<T>& working = tuple.working();
  const int variable = tuple.variable_exponent();

  // 1. The roots of a, with their multiplicities.
  const MultipleRoots<T> found = multiple_roots<T>(input.polynomials[1], input.weights[1],
                                                   tolerance, options, monitor, kNames[1]);
  PartialFractions<T> result;
  result.report = found.report;
  result.report.remarks.clear();
  if (result.report.ending == Ending::kConverged) result.report.summary = "The poles were found.";
  if (working.count() == 1) {
    result.report.summary = "The numerator is zero, and cancels every pole.";
    result.cancelled = listed<T>(as_root_list(found, 0), 0);
    result.distance = found.distance;
    return result;
  }
  for (Index k = 0; k < 2; ++k) {
    if (newton_polygon<T>(working.polynomials[k]).front() ==
            newton_polygon<T>(tuple.original().polynomials[k]).front() &&
        working.polynomials[k].back() != T{}) {
      continue;
    }
    throw Error(Fault::kNumerical, text("the coefficients of ", kNames[k],
                                        " differ too much in size for double precision"));
  }

  // 2. Those that b cancels.
  ReducedFraction<T> reduced =
      cancel_poles(working, as_root_list(found, variable), tolerance, options, monitor);
  Fraction<T>& fraction = reduced.fraction;
  fraction.poles = tidied(std::move(fraction.poles));
  result.report.iterations += reduced.iterations;
  result.cancelled = listed<T>(reduced.cancelled, variable);
  result.distance = reduced.distance;
  for (const MultipleRoot& pole : fraction.poles) {
    result.condition = std::max(result.condition, std::ldexp(pole.sensitivity, variable));
  }

  // 3. The terms, and the check of their sum.
  const Expansion<T> expansion = expand(fraction);
  set_terms(result, expansion, tuple);
  const SumErrors errors =
      errors_of_sum(expansion, fraction, working.polynomials[0], working.polynomials[1]);
  result.error = errors.from_data;
  judge_sum(result.report, errors);

  // 4. What else the data allow.
  result.rival = result.count = count_of<T>(fraction.poles);
  const Index joined = std::ssize(found.roots) - found.rival;
  if (joined > 0 && result.count.distinct > 1) {
    name_rival(result, {result.count.all, std::max(Index{1}, result.count.distinct - joined)},
               "rounding may have split multiple roots of a");
  }
  name_rival(result, count_of<T>(tidied(reduced.rival)),
             text("more of them cancel at the distance ", reduced.rival_distance));
  return result;
}

}  // namespace

template <class T>
PartialFractions<T> partial_fractions(const DivisorInput& input, double tolerance,
                                      const Options& options, Monitor& monitor) {
  DivisorInput fraction = checked_fraction<T>(input);
  PartialFractions<T> result = expansion_of<T>(fraction, tolerance, options, monitor);
  if (tolerance >= 0 || result.count.all == 0 || result.rival != result.count) return result;

  const NormedTuple<T> tuple(fraction.polynomials, {}, "absolute");
  std::vector<EndRoots> ends = stray_ends(tuple.original());
  for (EndRoots& end : ends) end.high = 0;  // Roots at infinity are no poles.
  fraction.polynomials = with_zero_ends(tuple.original(), ends);
  if (fraction.polynomials.empty() || monitor.poll()) return result;
  const Monitor::Aside aside(monitor);
  const PoleCount other = expansion_of<T>(fraction, tolerance, options, monitor).count;
  if (other.all < result.count.all || other.distinct < result.count.distinct) {
    name_rival(result, other, "the last coefficients may be zeros but for rounding");
  }
  return result;
}

SLRA_FOR_BOTH_SCALARS(partial_fractions);

}  // namespace slra::agcd
