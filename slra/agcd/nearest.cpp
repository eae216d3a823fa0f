#include "slra/agcd/nearest.hpp"

#include "slra/agcd/fixed_coefficients.hpp"
#include "slra/agcd/forms.hpp"
#include "slra/agcd/sylvester.hpp"

namespace slra {
namespace {

/// Either form is quick up to this many variables.
constexpr Index kFewVariables = 64;
constexpr double kQuickBoundFlops = 1e8;

}  // namespace

template <class T>
NearestDivisor<T>::NearestDivisor(const Tuple<T>& tuple, Factors<T> given, const Options& options,
                                  Monitor& monitor)
    : tuple_(tuple),
      given_(std::move(given)),
      options_(options),
      monitor_(monitor),
      starts_(tuple, options, monitor) {}

template <class T>
const Factorization<T>& NearestDivisor<T>::of_degree(Index d) {
  const auto known = solved_.find(d);
  return known != solved_.end() ? known->second : solved_[d] = find(d);
}

template <class T>
double NearestDivisor<T>::rounding_level() const {
  const Factors<T> zero{"", {1}, Polynomial<T>(tuple_.quotient_size(0))};
  return 8 * kEpsilon * distance_to_products(tuple_, zero);
}

template <class T>
const Factorization<T>& NearestDivisor<T>::of_degree_at_least(Index d, Index highest) {
  if (kIsComplex<T> || d % 2 == 0 || d == highest || !given_.empty()) return of_degree(d);
  const Factorization<T>* odd = unless_infeasible([&] { return &of_degree(d); });
  if (!odd) return of_degree(d + 1);
  const double to_beat = odd->distance * (1 - 1e-8) - rounding_level();
  // A real factor of a higher divisor is as near as any other, but for chance.
  if (to_beat <= 0 || monitor_.cancelled() ||
      std::string_view(odd->report.start) == kDeflatedStart ||
      (subresultant_flops(tuple_, d + 1) <= kQuickBoundFlops &&
       distance_bound(tuple_, d + 1) >= to_beat)) {
    return *odd;
  }
  const Factorization<T>* even = unless_infeasible([&] { return &of_degree(d + 1); });
  return even && even->distance < to_beat ? *even : *odd;
}

/// A root at zero or at infinity that is fixed in every polynomial belongs to the divisor, and one
/// that is fixed in some belongs to their quotients. The cost is not continuous at such a divisor,
/// so these roots are taken out exactly.
template <class T>
std::optional<Factorization<T>> NearestDivisor<T>::without_fixed_end_roots(Index d) {
  std::vector<EndRoots> own;
  for (Index k = 0; k < tuple_.count(); ++k) own.push_back(fixed_end_roots(tuple_, k));
  if (std::all_of(own.begin(), own.end(),
                  [](EndRoots roots) { return roots.low + roots.high == 0; })) {
    return std::nullopt;
  }
  const EndRoots shared = shared_end_roots(tuple_, own, d);
  const Index rest = d - shared.low - shared.high;
  Tuple<T> inner;
  for (Index k = 0; k < tuple_.count(); ++k) {
    own[k] = rest == 0
                 ? shared
                 : EndRoots{std::max(own[k].low, shared.low), std::max(own[k].high, shared.high)};
    const auto middle = [&](const auto& all) {
      return std::vector(all.begin() + own[k].low, all.end() - own[k].high);
    };
    inner.polynomials.push_back(middle(tuple_.polynomials[k]));
    inner.weights.push_back(middle(tuple_.weights[k]));
  }

  Factorization<T> result = NearestDivisor(inner, {}, options_, monitor_).of_degree(rest);
  const std::vector<Polynomial<T>> quotients = inner.split(result.factors.quotients, rest);
  result.factors.divisor = padded(result.factors.divisor, shared.low, shared.high);
  result.factors.quotients.clear();
  for (Index k = 0; k < tuple_.count(); ++k) {
    const Polynomial<T> g =
        padded(quotients[k], own[k].low - shared.low, own[k].high - shared.high);
    result.factors.quotients.insert(result.factors.quotients.end(), g.begin(), g.end());
  }
  result.distance = distance_to_products(tuple_, result.factors);
  return result;
}

/// The form with fewer variables. Fixed coefficients in several polynomials would tie the
/// quotients to each other, and leave the divisor free.
template <class T>
DivisorForm NearestDivisor<T>::choose_form(Index d) const {
  if (options_.form == "divisor" || tuple_.count() == 1) return DivisorForm::kDivisor;
  if (options_.form == "quotients") return DivisorForm::kQuotients;
  if (options_.form == "sylvester") return DivisorForm::kSylvester;
  const bool prefers_divisor = tuple_.has_weight(kInfinity) && d <= kFewVariables;
  return d < tuple_.quotient_size(d) || prefers_divisor ? DivisorForm::kDivisor
                                                        : DivisorForm::kQuotients;
}

template <class T>
Factorization<T> NearestDivisor<T>::find(Index d) {
  if (d == 0 || tuple_.count() == 0) {
    Factorization<T> trivial;
    trivial.factors.divisor = padded<T>({1}, d, 0);
    for (const Polynomial<T>& p : tuple_.polynomials) {
      trivial.factors.quotients.insert(trivial.factors.quotients.end(), p.begin(), p.end());
    }
    trivial.distance = 0;
    trivial.report.start = "none";
    trivial.report.message = "The polynomials have this divisor as they are.";
    if (tuple_.has_weight(0)) {
      trivial.report.outcome = Outcome::kInaccurate;
      trivial.report.message = "A divisor of degree 0 does not determine the missing coefficients.";
    }
    return trivial;
  }
  std::vector<Factors<T>> starts{given_};
  const bool has_start = !given_.empty();
  if (!has_start) {
    if (auto reduced = without_fixed_end_roots(d)) return std::move(*reduced);
    const auto higher = solved_.upper_bound(d);
    starts = starts_.for_degree(
        d, higher == solved_.end() ? Polynomial<T>() : higher->second.factors.divisor);
  }
  const DivisorForm form = choose_form(d);
  if (form == DivisorForm::kSylvester) return optimize_sylvester(d, std::move(starts));
  Factorization<T> result = optimize(d, form, std::move(starts));

  // What is ill-conditioned in one form is often not in the other.
  const DivisorForm other =
      form == DivisorForm::kDivisor ? DivisorForm::kQuotients : DivisorForm::kDivisor;
  if (options_.form == "auto" && result.report.outcome != Outcome::kConverged &&
      options_.maxiter > as_double(result.report.iterations) && !monitor_.cancelled() &&
      !tuple_.has_weight(kInfinity) && std::max(d, tuple_.quotient_size(d)) <= 8 * kFewVariables) {
    Factorization<T> second = optimize(d, other, {result.factors});
    if (second.distance <= result.distance) return second;
  }
  return result;
}

template <class T>
Factorization<T> NearestDivisor<T>::optimize(Index d, DivisorForm form,
                                             std::vector<Factors<T>> starts) {
  const Problem<T> problem = form_problem(tuple_, d, form);
  check_size(problem, options_);
  const auto variable =
      form == DivisorForm::kDivisor ? &Factors<T>::divisor : &Factors<T>::quotients;
  std::vector<NamedKernel<T>> kernels;
  for (Factors<T>& start : starts) {
    Polynomial<T>& values = start.*variable;
    if (values.empty() && !complete(tuple_, d, start, options_)) continue;
    normalize_exponent(values);
    if (!all_finite(values) || largest_magnitude(values) == 0) continue;
    kernels.push_back({start.origin, {1, std::ssize(values), values.data()}});
  }
  Solution<T> solution = solve(problem, kernels, options_, monitor_);

  Factorization<T> result{{}, 0, form, std::move(solution.report), std::move(solution.trace)};
  result.factors.*variable = {solution.kernel.begin(), solution.kernel.end()};
  Tuple<T> target;
  if (problem.fixed > 0 && form != DivisorForm::kSylvester) {  // These products meet them all.
    target = {tuple_.split({solution.approximation.begin(), solution.approximation.end()}, 0),
              tuple_.weights};
  }
  if (!complete(target.count() > 0 ? target : tuple_, d, result.factors, options_)) {
    throw Error(Fault::kNumerical,
                "the polynomials cannot be divided by the factor that was found");
  }
  result.distance = distance_to_products(tuple_, result.factors);
  if (!keeps_fixed_coefficients(tuple_, result.factors) && !monitor_.cancelled()) {
    throw Error(Fault::kInfeasible, "no such divisor");
  }
  if (form != DivisorForm::kSylvester) return result;

  // Where Gamma is singular to working precision, the Sylvester form's "nearest" polynomials have
  // no common divisor. The products always do, so the two distances then differ.
  const double own = std::sqrt(solution.cost);
  if (std::abs(own - result.distance) > 1e-5 * result.distance + rounding_level()) {
    result.report.outcome = Outcome::kInaccurate;
    result.report.accuracy = kInfinity;
    result.report.message =
        text("The Sylvester form is too ill-conditioned here: its distance ", own,
             " is not that of the products, ", result.distance, ". Use another form.");
  }
  return result;
}

template <class T>
Factorization<T> NearestDivisor<T>::optimize_sylvester(Index d, std::vector<Factors<T>> starts) {
  try {
    return optimize(d, DivisorForm::kSylvester, starts);
  } catch (const Error& error) {
    if (error.fault() != Fault::kNumerical && error.fault() != Fault::kInfeasible) throw;
    if (tuple_.has_weight(kInfinity) || !complete(tuple_, d, starts.at(0), options_)) throw;
  }
  const Report report{
      Outcome::kInaccurate,
      "The Sylvester form is too ill-conditioned here to leave its start. Use another form.",
      starts[0].origin,
      0,
      0,
      kInfinity};
  return {starts[0], distance_to_products(tuple_, starts[0]), DivisorForm::kSylvester, report, {}};
}

template class NearestDivisor<double>;
template class NearestDivisor<Complex>;

}  // namespace slra
