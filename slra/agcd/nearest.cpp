#include "slra/agcd/nearest.hpp"

#include "slra/agcd/fixed_coefficients.hpp"
#include "slra/agcd/forms.hpp"
#include "slra/agcd/refinement.hpp"
#include "slra/agcd/rounding.hpp"
#include "slra/linalg/random.hpp"

namespace slra {
namespace {

/// Either form is quick up to this many variables.
constexpr Index kFewVariables = 64;
/// A few milliseconds.
constexpr double kCheapBoundFlops = 1e8;

/// A minimum is taken for the least if the subresultant's isolation is this many times its
/// distance.
constexpr double kIsolated = 10;
/// The least minimum is seldom more than this many times the bound, unless it is ill-conditioned.
constexpr double kFarAboveBound = 100;
/// What looking further may cost at one degree, and in one call: some tenths of a second, and a few
/// seconds. They are counts of operations, so that the result is the same on every machine.
constexpr double kFurtherFlops = 1e10;
constexpr double kAllFurtherFlops = 6e10;
/// In the engine's race most starts leave after about so many iterations; and the refinement is
/// worth beginning only if it can take as many.
constexpr double kFewIterations = 8;
/// A further start that has not won within so many iterations seldom does later.
constexpr double kTrialIterations = 40;
/// Of two equal minima the first is kept.
constexpr double kLeastGain = 1e-8;
/// Roots are swapped for as long as that lowers the distance to this share.
constexpr double kNotableFall = 0.9;
constexpr Index kConstrainedStarts = 8;

DivisorForm other_than(DivisorForm form) {
  return form == DivisorForm::kDivisor ? DivisorForm::kQuotients : DivisorForm::kDivisor;
}

}  // namespace

template <class T>
NearestDivisor<T>::NearestDivisor(const Tuple<T>& tuple, Factors<T> given, const Options& options,
                                  Monitor& monitor)
    : tuple_(tuple),
      given_(std::move(given)),
      options_(options),
      brief_(options),
      monitor_(monitor),
      subresultants_(tuple),
      starts_(tuple, subresultants_, options, monitor) {
  brief_.maxiter = std::min(options.maxiter, kTrialIterations);
}

template <class T>
const Factorization<T>& NearestDivisor<T>::of_degree(Index d) {
  const auto known = solved_.find(d);
  return known != solved_.end() ? known->second : solved_[d] = find(d);
}

template <class T>
double NearestDivisor<T>::lower_bound(Index d) {
  return subresultants_.bound(d, monitor_.cancelled() ? 0 : kCheapBoundFlops);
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
  const double to_beat = odd->distance * (1 - kLeastGain) - rounding_level();
  // A real factor of a higher divisor is as near as any other, but for chance.
  if (to_beat <= 0 || monitor_.cancelled() ||
      std::string_view(odd->report.start) == kDeflatedStart ||
      subresultants_.bound(d + 1, kCheapBoundFlops, to_beat) >= to_beat) {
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
    trivial.report.accuracy = 0;
    if (tuple_.has_weight(0)) {
      trivial.report.accuracy = kNaN;
      trivial.report.outcome = Outcome::kInaccurate;
      trivial.report.message = "A divisor of degree 0 does not determine the missing coefficients.";
    }
    return trivial;
  }
  std::vector<Factors<T>> starts{given_};
  const bool has_start = !given_.empty();
  if (!has_start) {
    auto reduced = is_constrained(options_) ? std::nullopt : without_fixed_end_roots(d);
    if (reduced) return std::move(*reduced);
    const auto higher = solved_.upper_bound(d);
    starts = starts_.for_degree(
        d, higher == solved_.end() ? Polynomial<T>() : higher->second.factors.divisor);
  }
  const DivisorForm form = choose_form(d);
  if (form == DivisorForm::kSylvester) return optimize_sylvester(d, std::move(starts));
  Factorization<T> result = optimize(d, form, starts, options_);

  // What is ill-conditioned in one form is often not in the other.
  if (options_.form == "auto" && result.report.outcome != Outcome::kConverged &&
      options_.maxiter > as_double(result.report.iterations) && !monitor_.cancelled() &&
      !tuple_.has_weight(kInfinity) && std::max(d, tuple_.quotient_size(d)) <= 8 * kFewVariables) {
    Factorization<T> second = optimize(d, other_than(form), {result.factors}, options_);
    if (second.distance <= result.distance) result = std::move(second);
  }
  if (!has_start && options_.start == "auto" && options_.starts != 1 && options_.maxiter > 0 &&
      tuple_.count() > 1) {
    look_further(result, starts);
  }
  return result;
}

/// Whether nothing much nearer can exist, or nothing elsewhere.
template <class T>
bool NearestDivisor<T>::is_settled(const Factorization<T>& found) {
  if (monitor_.poll() || found.distance <= rounding_level()) return true;
  if (found.report.outcome != Outcome::kConverged) return false;
  const Index d = found.factors.degree();
  const double isolation = subresultants_.isolation(d);
  if (isolation >= kIsolated * found.distance) return true;
  // Where the search cannot be global anyway, a gap above the least singular value is enough.
  const double bound = subresultants_.bound(d, 0);
  return d > 2 && isolation >= kIsolated * bound && found.distance <= kFarAboveBound * bound;
}

template <class T>
void NearestDivisor<T>::look_further(Factorization<T>& best,
                                     const std::vector<Factors<T>>& starts) {
  allowance_ = std::min(kFurtherFlops, kAllFurtherFlops - spent_);
  if (allowance_ <= 0 || is_settled(best)) return;
  const Index d = best.factors.degree();
  const DivisorForm form = choose_form(d);
  const auto is_suspect = [&] {
    return !is_settled(best) && kFewIterations * refinement_flops(tuple_, d) <= allowance_ &&
           !tuple_.has_weight(0) && !tuple_.has_weight(kInfinity) &&
           (best.report.outcome != Outcome::kConverged ||
            best.distance > kFarAboveBound * lower_bound(d));
  };
  const bool may_change_form = options_.form == "auto";

  // 1. Ill-conditioned factors need a start that is scaled like them, and orthogonal methods.
  std::vector<Factors<T>> further;
  if (is_suspect()) further = starts_.rescaled(d);
  if (may_change_form && options_.method == "newton" && is_suspect()) {
    for (const Factors<T>& start : further) {
      if (is_suspect()) try_refinement(best, DivisorForm::kQuotients, start);
    }
    for (const DivisorForm each : {form, other_than(form)}) {
      if (is_suspect()) try_refinement(best, each, best.factors);
    }
    further.clear();
  }

  // 2. Where several singular values are small, the pencil may still tell the common roots apart.
  if (is_suspect() ||
      (!is_settled(best) && subresultants_.isolation(d) < best.distance / kIsolated))
    try_engine(best, form, starts_.widened(d));

  // 3. The basins of one form are not those of the other.
  if (may_change_form && is_suspect()) try_engine(best, other_than(form), starts);

  // 4. Other choices of the common roots.
  if (is_settled(best)) return;
  for (Factors<T>& start : starts_.elsewhere(best.factors.divisor))
    further.push_back(std::move(start));
  try_engine(best, form, std::move(further));
  for (double before = kInfinity; best.distance < kNotableFall * before && !is_settled(best);) {
    before = best.distance;
    try_engine(best, form, starts_.swaps(best.factors));
  }
}

template <class T>
void NearestDivisor<T>::try_engine(Factorization<T>& best, DivisorForm form,
                                   std::vector<Factors<T>> starts) {
  const Index d = best.factors.degree();
  const double each = iteration_flops(tuple_, d, form);
  const double affordable = (allowance_ / each - brief_.maxiter) / kFewIterations;
  if (affordable < 1 || starts.empty()) return;
  if (affordable < as_double(std::ssize(starts)))
    starts.resize(static_cast<std::size_t>(affordable));
  spend(each * (brief_.maxiter + kFewIterations * as_double(std::ssize(starts))));
  try {
    Factorization<T> found = optimize(d, form, std::move(starts), brief_);
    if (!(found.distance < best.distance * (1 - kLeastGain))) return;
    if (was_cut_short(found)) found = optimize(d, form, {found.factors}, options_);
    if (found.distance < best.distance && !monitor_.cancelled()) best = std::move(found);
  } catch (const Error& error) {
    // There is a result already, and these starts have merely failed to better it.
    if (error.fault() == Fault::kArgument) throw;
  }
}

template <class T>
void NearestDivisor<T>::try_refinement(Factorization<T>& best, DivisorForm form, Factors<T> start) {
  const Index d = best.factors.degree();
  const double each = refinement_flops(tuple_, d);
  const auto run = [&](Factors<T> from, Options limits) {
    limits.maxiter = std::min(limits.maxiter, std::floor(std::max(allowance_, 0.0) / each));
    Factorization<T> result = refine(tuple_, d, form, std::move(from), limits, monitor_);
    spend(each * as_double(result.report.iterations + 1));
    return result;
  };
  Factorization<T> found = run(std::move(start), brief_);
  const bool confirms =
      found.report.outcome == Outcome::kConverged && best.report.outcome != Outcome::kConverged;
  if (!(found.distance < best.distance * (confirms ? 1 + kLeastGain : 1 - kLeastGain))) return;
  if (was_cut_short(found)) {
    found = run(found.factors, options_);
  }
  best = std::move(found);
}

template <class T>
Factorization<T> NearestDivisor<T>::optimize(Index d, DivisorForm form,
                                             std::vector<Factors<T>> starts,
                                             const Options& limits) {
  Problem<T> problem = form_problem(tuple_, d, form);
  if (is_constrained(options_)) constrain_kernel(problem, options_.psi, options_.kernel_offset);
  check_size(problem, options_);
  const auto variable =
      form == DivisorForm::kDivisor ? &Factors<T>::divisor : &Factors<T>::quotients;
  std::vector<NamedKernel<T>> kernels;
  for (Factors<T>& start : starts) {
    Polynomial<T>& values = start.*variable;
    if (values.empty() && !complete(tuple_, d, start, options_)) continue;
    if (problem.kernel_offset.empty()) normalize_exponent(values);
    if (!all_finite(values) || largest_magnitude(values) == 0) continue;
    kernels.push_back({start.origin, {1, std::ssize(values), values.data()}});
  }
  // The starts know nothing of psi, and may have no part that satisfies it.
  if (!problem.psi.empty() && given_.empty()) {
    Random random(1);
    for (Index i = 0; i < kConstrainedStarts; ++i) {
      kernels.push_back({"random", random.normal_matrix<T>(1, problem.kernel_columns())});
    }
  }
  Solution<T> solution = solve(problem, kernels, limits, monitor_);

  Factorization<T> result{{}, 0, form, std::move(solution.report), std::move(solution.trace)};
  result.factors.origin = result.report.start;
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
    return optimize(d, DivisorForm::kSylvester, starts, options_);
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
