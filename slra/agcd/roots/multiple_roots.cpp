#include "slra/agcd/roots/multiple_roots.hpp"

#include "slra/agcd/fixed_coefficients.hpp"
#include "slra/agcd/norms.hpp"
#include "slra/agcd/roots/root_search.hpp"
#include "slra/agcd/rounding.hpp"

namespace slra::agcd {
namespace {

/// The time is quadratic in the degree, and here is about a minute.
constexpr Index kHighestDegree = 30000;
/// The root finder cannot reach a root whose square is near overflow.
constexpr double kLargestRootExponent = 490;

template <class T>
std::string verdict(const RootChoice<T>& choice, Index end_roots, int exponent, double tolerance) {
  if (!choice.rival.roots.empty()) {
    return text("The multiplicities are not clear-cut: a polynomial with ",
                distinct_roots<T>(choice.rival.roots) + end_roots,
                " distinct roots is at the distance ", std::ldexp(choice.rival.distance, exponent),
                ". Give a tolerance to choose.");
  }
  return choice.proven ? text("It is proven that no polynomial within ", tolerance,
                              " has fewer distinct roots.")
                       : text("No polynomial with fewer distinct roots was found within ",
                              tolerance, ", but the lower bound does not rule one out.");
}

}  // namespace

template <class T>
MultipleRoots<T> multiple_roots(const Array& polynomial, const Array& weights, double tolerance,
                                const Options& options, Monitor& monitor, const char* name) {
  const bool is_rounding = tolerance < 0;
  const std::string_view usual = is_rounding ? "envelope" : "relative";
  const std::string_view norm = options.norm == "auto" ? usual : options.norm;
  const NormedTuple<T> tuple({polynomial}, {weights}, norm, {&name, 1});
  require(!tuple.original().has_weight(0), name,
          " must have no missing coefficients (NaN, or of weight 0)");
  require(!tuple.original().has_weight(kInfinity), "w must be finite: no coefficient of ", name,
          " can be fixed");
  require(tuple.working().count() == 1, name,
          " must not be zero, since every number is then a root");

  // 1. Set aside the roots at zero and at infinity.
  const Polynomial<T>& whole = tuple.working().polynomials[0];
  const std::vector<double>& all_weights = tuple.working().weights[0];
  const std::vector<Index> corners = newton_polygon<T>(tuple.original().polynomials[0]);
  if (whole[corners.front()] == T{} || whole[corners.back()] == T{}) {
    throw Error(Fault::kNumerical, text("the coefficients of ", name,
                                        " differ too much in size for double precision"));
  }
  const EndRoots ends{corners.front(), std::ssize(whole) - 1 - corners.back()};
  Tuple<T> single{{{whole.begin() + ends.low, whole.end() - ends.high}},
                  {{all_weights.begin() + ends.low, all_weights.end() - ends.high}}};
  if (single.degree(0) > kHighestDegree) {
    throw Error(Fault::kTooLarge, text(name, " has ", single.degree(0),
                                       " nonzero roots, above the limit of ", kHighestDegree));
  }
  const auto require_range = [&](bool holds) {
    if (holds) return;
    throw Error(Fault::kNumerical,
                text("the roots of ", name, " differ too much in size for double precision"));
  };
  const std::vector<double> envelope = log_envelope<T>(single.polynomials[0]);
  require_range(single.degree(0) == 0 ||
                envelope[single.degree(0) - 1] - envelope.back() <= kLargestRootExponent);
  if (is_rounding) tolerance = widest_rounding(single, options);
  const int exponent = normalize_exponent(single.polynomials[0]);

  // 2. Search.
  RootChoice<T> choice{{{}, single.polynomials[0], 0, {}}, true, {}};
  choice.fit.report = {.start = "none", .accuracy = 0, .summary = "The roots are exact."};
  if (single.degree(0) > 0) {
    choice = fewest_roots(single, std::ldexp(tolerance, -exponent),
                          is_rounding && norm == "envelope", options, monitor);
  }
  require_range(choice.fit.distance != kInfinity);

  // 3. Go back to the caller's variable.
  RootList all;
  for (MultipleRoot root : with_conjugates<T>(choice.fit.roots)) {
    root.value = times_power_of_two(root.value, tuple.variable_exponent());
    root.sensitivity = std::ldexp(root.sensitivity, tuple.variable_exponent() - exponent);
    if (!is_finite(root.value))
      throw Error(Fault::kNumerical, text("a root of ", name, " overflows; scale the variable"));
    all.push_back(root);
  }
  if (ends.low > 0) all.push_back({0, ends.low, 0});
  if (ends.high > 0) all.push_back({kInfinity, ends.high, 0});
  std::sort(all.begin(), all.end(), [](const MultipleRoot& a, const MultipleRoot& b) {
    return std::pair(a.value.real(), a.value.imag()) < std::pair(b.value.real(), b.value.imag());
  });
  MultipleRoots<T> result;
  for (const MultipleRoot& root : all) {
    result.roots.push_back(root.value);
    result.multiplicities.push_back(root.multiplicity);
    result.sensitivities.push_back(root.sensitivity);
    result.condition = std::max(result.condition, root.sensitivity);
  }
  scale_by_power_of_two(choice.fit.nearest, exponent);
  result.nearest = tuple.to_original(padded(choice.fit.nearest, ends.low, ends.high), 0);
  result.distance = tuple.distance_to({result.nearest});
  const Index end_roots = (ends.low > 0) + (ends.high > 0);
  result.proven = choice.proven && !monitor.cancelled();
  result.rival = choice.rival.roots.empty() ? std::ssize(all)
                                            : distinct_roots<T>(choice.rival.roots) + end_roots;
  result.report = choice.fit.report;
  result.report.remarks += " " + verdict(choice, end_roots, exponent, tolerance);
  return result;
}

SLRA_FOR_BOTH_SCALARS(multiple_roots);

}  // namespace slra::agcd
