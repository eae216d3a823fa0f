#include "slra/agcd/agcd.hpp"

#include "slra/agcd/degree_choice.hpp"
#include "slra/agcd/forms.hpp"
#include "slra/agcd/norms.hpp"
#include "slra/agcd/rounding.hpp"
#include "slra/agcd/stray_ends.hpp"

namespace slra::agcd {
namespace {

template <class T>
NormedTuple<T> normed(const DivisorInput& input, const Options& options, std::string_view usual) {
  return {input.polynomials, input.weights, options.norm == "auto" ? usual : options.norm};
}

template <class T>
Polynomial<T> given_factor(const Array& array, const char* name, Index size) {
  if (array.empty()) return {};
  require(array.size() == size, name, " must have ", size, " coefficients, but has ", array.size());
  const Matrix<T> values = array.finite_matrix<T>(name);
  require(largest_magnitude(values) > 0, name, " must not be zero");
  return {values.begin(), values.end()};
}

template <class T>
Factors<T> given_start(const NormedTuple<T>& tuple, Index degree, const Options& options) {
  const Index least = tuple.original().least_degree();
  require(degree >= 0 && degree <= least, "the degree d must be from 0 to ", least,
          ", the least degree of the polynomials, but is ", degree);
  const Factors<T> given{
      "given", given_factor<T>(options.first_divisor, "hini", degree + 1),
      given_factor<T>(options.first_quotients, "gini", tuple.original().quotient_size(degree))};
  return tuple.to_working(given, degree);
}

/// The options of a search over degrees, to which nothing that describes one degree applies.
Options for_all_degrees(Options options) {
  require(options.first_divisor.empty() && options.first_quotients.empty(),
          "hini and gini are starts for one degree, and need the degree d");
  options.psi = {};
  return options;
}

template <class T>
CommonDivisor<T> present(const NormedTuple<T>& tuple, const Factorization<T>& found, bool monic) {
  const Tuple<T>& original = tuple.original();
  Factors<T> factors = tuple.to_original(found.factors, monic);
  CommonDivisor<T> result;
  result.report = found.report;
  result.form = found.form;
  result.rival = factors.degree();
  result.trace = found.trace;
  result.quotients = original.split(factors.quotients, factors.degree());
  result.divisor = std::move(factors.divisor);
  for (Index k = 0; k < original.count(); ++k) {
    Polynomial<T>& product =
        result.products.emplace_back(convolve(result.quotients[k], result.divisor));
    for (Index j = 0; j <= original.degree(k) && monic; ++j) {
      if (original.weights[k][j] == kInfinity) product[j] = original.polynomials[k][j];
    }
  }
  result.distance = tuple.distance_to(result.products);
  return result;
}

/// The degree that agcd(P) would have if the stray coefficients at an end of all the polynomials
/// were zeros; 0 if there are none. See stray_ends.
template <class T>
Index degree_without_stray_ends(const Tuple<T>& original, const Options& options,
                                Monitor& monitor) {
  std::vector<EndRoots> ends = stray_ends(original);
  for (const auto side : {&EndRoots::low, &EndRoots::high}) {
    bool is_common = true;
    for (Index k = 0; k < original.count(); ++k) {
      is_common =
          is_common && (ends[k].*side > 0 || largest_magnitude(original.polynomials[k]) == 0);
    }
    for (EndRoots& own : ends) own.*side = is_common ? own.*side : 0;
  }
  const DivisorInput input{with_zero_ends(original, ends),
                           {original.weights.begin(), original.weights.end()}};
  if (input.polynomials.empty() || monitor.poll()) return 0;
  const Monitor::Aside aside(monitor);
  const NormedTuple<T> tuple = normed<T>(input, options, "envelope");
  NearestDivisor<T> nearest(tuple.working(), {}, options, monitor);
  const double widest = widest_rounding(tuple.working(), options);
  return degree_within_rounding(nearest, original.least_degree(), widest).found->factors.degree();
}

}  // namespace

template <class T>
CommonDivisor<T> divisor_of_degree(const DivisorInput& input, Index degree, const Options& options,
                                   Monitor& monitor) {
  require(!is_constrained(options) || options.norm != "envelope",
          "psi cannot be used with the norm envelope, which scales the variable");
  const NormedTuple<T> tuple = normed<T>(input, options, "absolute");
  NearestDivisor<T> nearest(tuple.working(), given_start(tuple, degree, options), options, monitor);
  const Index highest = options.exact_degree != 0 ? degree : tuple.original().least_degree();
  try {
    if (degree == 1)
      nearest.prove_minimum(nearest.of_degree_at_least(1, highest).distance, highest);
    const Factorization<T>& found = nearest.of_degree_at_least(degree, highest);
    const double lower_bound = nearest.lower_bound(degree);
    CommonDivisor<T> result = present(tuple, found, true);
    result.lower_bound = lower_bound;
    return result;
  } catch (const Error& error) {
    if (error.fault() != Fault::kInfeasible) throw;
    throw Error(Fault::kInfeasible,
                text("the fixed coefficients of P (weight Inf) allow no common divisor of degree ",
                     degree, options.maxiter == 0 ? " at this start" : ""));
  }
}

template <class T>
CommonDivisor<T> divisor_within(const DivisorInput& input, double tolerance, const Options& given,
                                Monitor& monitor) {
  const Options options = for_all_degrees(given);
  const NormedTuple<T> tuple = normed<T>(input, options, tolerance < 0 ? "envelope" : "relative");
  NearestDivisor<T> nearest(tuple.working(), {}, options, monitor);
  const Index highest = tuple.original().least_degree();
  DegreeChoice<T> choice =
      tolerance >= 0
          ? degree_within(nearest, highest, tolerance)
          : degree_within_rounding(nearest, highest, widest_rounding(tuple.working(), options));
  Factorization<T> found = *choice.found;
  const Index degree = found.factors.degree();
  if (tolerance < 0 && degree < highest) {
    const Index other = degree_without_stray_ends(tuple.original(), options, monitor);
    if (other > degree && other >= choice.rival) {
      choice = {
          choice.found, false, other,
          text("The degree is not clear-cut: the rival of degree ", degree, " is degree ", other,
               ", if the end coefficients that are at the rounding level of the others stand for "
               "zeros. Set them to zero, or give the degree or a tolerance, to choose.")};
    }
  }
  found.report.remarks += " " + choice.verdict;
  const double lower_bound = nearest.lower_bound(degree);
  CommonDivisor<T> result = present(tuple, found, true);
  result.lower_bound = lower_bound;
  result.proven = choice.proven && !monitor.cancelled();
  result.rival = choice.rival;
  return result;
}

template <class T>
CommonDivisor<T> divisor_start(const DivisorInput& input, Index degree, const Options& options,
                               Monitor& monitor) {
  const NormedTuple<T> tuple = normed<T>(input, options, "absolute");
  Factorization<T> start;
  start.factors = given_start(tuple, degree, options);
  require(tuple.working().count() > 0, "all polynomials of P are zero, so there is no start");
  Subresultants<T> subresultants(tuple.working());
  DivisorStarts<T> starts(tuple.working(), subresultants, options, monitor);
  if (start.factors.empty()) {
    start.factors = starts.for_degree(degree, {}).at(0);
  }
  if (!complete(tuple.working(), degree, start.factors, options)) {
    throw Error(Fault::kNumerical, "the polynomials cannot be divided by this start");
  }
  start.report = {.start = start.factors.origin,
                  .ending = Ending::kUnfinished,
                  .summary = "A start, not optimized."};
  CommonDivisor<T> result = present(tuple, start, false);
  result.singular_values = starts.singular_values();
  return result;
}

template <class T>
CommonDivisor<T> divisor_profile(const DivisorInput& input, const Options& given,
                                 Monitor& monitor) {
  const Options options = for_all_degrees(given);
  const NormedTuple<T> tuple = normed<T>(input, options, "absolute");
  NearestDivisor<T> nearest(tuple.working(), {}, options, monitor);
  CommonDivisor<T> result;
  result.profile = distance_profile(nearest, tuple.original().least_degree());
  for (Index d = 0; d < std::ssize(result.profile); ++d) {
    result.profile_bounds.push_back(nearest.lower_bound(d));
  }
  result.report.summary = "Each distance is that of polynomials with such a divisor.";
  return result;
}

SLRA_FOR_BOTH_SCALARS(divisor_of_degree);
SLRA_FOR_BOTH_SCALARS(divisor_within);
SLRA_FOR_BOTH_SCALARS(divisor_start);
SLRA_FOR_BOTH_SCALARS(divisor_profile);

}  // namespace slra::agcd
