#include "slra/agcd/nearest.hpp"

#include "slra/agcd/fixed_coefficients.hpp"
#include "slra/agcd/forms.hpp"
#include "slra/agcd/refinement.hpp"
#include "slra/agcd/rounding.hpp"
#include "slra/linalg/random.hpp"
#include "slra/solver/pipeline.hpp"

namespace slra::agcd {
namespace {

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
/// Roots are swapped for as long as that lowers the distance to this share.
constexpr double kNotableFall = 0.9;
constexpr Index kConstrainedStarts = 8;

}  // namespace

template <class T>
NearestDivisor<T>::NearestDivisor(const Tuple<T>& tuple, Factors<T> given, const Options& options,
                                  Monitor& monitor)
    : tuple_(tuple),
      given_(std::move(given)),
      options_(options),
      monitor_(monitor),
      subresultants_(tuple),
      starts_(tuple, subresultants_, options, monitor) {}

template <class T>
const Factorization<T>& NearestDivisor<T>::of_degree(Index d) {
  const auto known = solved_.find(d);
  return known != solved_.end() ? known->second : solved_[d] = find(d);
}

template <class T>
double NearestDivisor<T>::bound(Index d, double flops, double enough) {
  if (d == 0) return 0;
  return std::max(root_bound_, subresultants_.bound(d, root_bound_ > enough ? 0 : flops, enough));
}

template <class T>
double NearestDivisor<T>::lower_bound(Index d) {
  return bound(d, monitor_.cancelled() ? 0 : kCheapBoundFlops);
}

template <class T>
bool NearestDivisor<T>::can_prove() const {
  return options_.maxiter > 0 && options_.starts != 1 && !is_constrained(options_) &&
         !monitor_.cancelled() && can_bound_root(tuple_);
}

template <class T>
RootBound NearestDivisor<T>::prove(RootQuestion question) {
  for (const auto& [d, solved] : solved_) {
    if (d > 2) break;
    std::vector<Complex> roots =
        find_roots<T>(solved.factors.divisor, instruction_set(options_.instruction_set));
    if (!kIsComplex<T>) roots = one_of_each_pair(std::move(roots));
    if (roots.size() == 1) question.known.push_back(roots[0]);
  }
  const RootBound found = bound_common_root(tuple_, question, monitor_);
  if (question.with_pairs == has_pairs()) root_bound_ = std::max(root_bound_, found.bound);
  return found;
}

template <class T>
bool NearestDivisor<T>::search_all_roots(double distance, Index highest) {
  if (!can_prove() || bound(1, 0) > distance) return false;
  const bool leaves_out_pairs = has_pairs() && highest < 2;
  const bool is_better =
      descend_from(prove({has_pairs() && !leaves_out_pairs, distance}), distance);
  if (leaves_out_pairs) prove({true, distance});  // The bound holds for higher degrees too.
  return is_better;
}

template <class T>
bool NearestDivisor<T>::rules_out_roots(Index d, double tolerance) {
  // With fixed roots at the ends, the solves find the roots of other polynomials than these.
  if (root_bound_ <= tolerance && !has_tried_to_rule_out_ && can_prove() &&
      !has_fixed_end_roots(tuple_) && starts_.distance_of_best_root(d) > tolerance) {
    has_tried_to_rule_out_ = true;
    prove({has_pairs(), tolerance, tolerance});
  }
  return root_bound_ > tolerance;
}

template <class T>
bool NearestDivisor<T>::descend_from(const RootBound& found, double distance) {
  if (!(found.distance <= distance) || found.is_known || monitor_.cancelled()) return false;
  const Index d = multiplicity<T>(found.root);
  const Plan plan = plan_for(tuple_, d, !given_.empty(), options_);
  if (plan.back().scope == Scope::kFull) return false;  // The caller has chosen the start.
  const double known = distance_or_infinity([&]() -> auto& { return of_degree(d); });
  Factorization<T> result;
  defeat_of([&] {
    result =
        optimize(d, plan[0].coordinates, {{"bound", from_roots<T>({found.root}), {}}}, options_);
  });
  if (monitor_.cancelled() || !(result.distance < known * (1 - kSameCost))) return false;
  solved_[d] = std::move(result);
  return true;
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
  const double to_beat = odd->distance * (1 - kSameCost) - rounding_level();
  // A real factor of a higher divisor is as near as any other, but for chance.
  if (to_beat <= 0 || monitor_.cancelled() || odd->factors.is_deflated ||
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
  if (!has_fixed_end_roots(tuple_)) return std::nullopt;
  std::vector<EndRoots> own;
  for (Index k = 0; k < tuple_.count(); ++k) own.push_back(fixed_end_roots(tuple_, k));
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
    trivial.report.summary = "The polynomials have this divisor as they are.";
    trivial.report.accuracy = 0;
    if (tuple_.has_weight(0)) {
      trivial.report.accuracy = kNaN;
      trivial.report.flaw = "A divisor of degree 0 does not determine the missing coefficients.";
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
  const Plan plan = plan_for(tuple_, d, has_start, options_);
  const bool looks_further = plan.back().scope != Scope::kFull;
  const double allowance = std::min(kFurtherFlops, kAllFurtherFlops - spent_);
  allowance_ = allowance;
  const auto make = [&](const Attempt& attempt, const Factorization<T>* source) {
    std::optional<Factorization<T>> found;
    if (attempt.coordinates == DivisorForm::kSylvester) {
      found = optimize_sylvester(d, starts);
    } else if (attempt.scope == Scope::kFull) {
      found = optimize(d, attempt.coordinates, starts, options_);
    } else if (source && allowance_ > 0) {
      found = look_further(attempt, *source);
    }
    if (found && looks_further && allowance > 0) found->report.confidence = confidence_in(*found);
    return found;
  };
  return run_plan<Factorization<T>>(plan, {}, monitor_, make);
}

/// A result is settled if nothing much nearer can exist, or nothing elsewhere. It is in doubt if it
/// looks ill-conditioned, and the refinement could help.
template <class T>
Confidence NearestDivisor<T>::confidence_in(const Factorization<T>& found) {
  if (monitor_.poll() || found.distance <= rounding_level()) return Confidence::kSettled;
  const Index d = found.factors.degree();
  const bool has_converged = found.report.has_converged();
  if (has_converged) {
    const double isolation = subresultants_.isolation(d);
    // Where the search cannot be global anyway, a gap above the least singular value is enough.
    const double bound = subresultants_.bound(d, 0);
    if (isolation >= kIsolated * found.distance ||
        (d > 2 && isolation >= kIsolated * bound && found.distance <= kFarAboveBound * bound)) {
      return Confidence::kSettled;
    }
  }
  const bool can_refine = kFewIterations * refinement_flops(tuple_, d) <= allowance_ &&
                          !tuple_.has_weight(0) && !tuple_.has_weight(kInfinity);
  return can_refine && (!has_converged || found.distance > kFarAboveBound * lower_bound(d))
             ? Confidence::kOpen
             : Confidence::kPlausible;
}

template <class T>
std::optional<Factorization<T>> NearestDivisor<T>::look_further(const Attempt& attempt,
                                                                const Factorization<T>& best) {
  const Index d = best.factors.degree();
  switch (attempt.from) {
    case From::kRescaled:
      return on_trial(attempt, best, starts_.rescaled(d));
    case From::kWidened:  // Where several singular values are small, it may tell the roots apart.
      if (best.report.confidence != Confidence::kOpen &&
          subresultants_.isolation(d) >= best.distance / kIsolated) {
        return {};
      }
      return on_trial(attempt, best, starts_.widened(d));
    case From::kElsewhere:
      return on_trial(attempt, best, starts_.elsewhere(best.factors.divisor));
    default:
      std::optional<Factorization<T>> found = on_trial(attempt, best, starts_.swaps(best.factors));
      if (!found || found->distance >= kNotableFall * best.distance ||
          confidence_in(*found) == Confidence::kSettled) {
        return found;
      }
      std::optional<Factorization<T>> next = look_further(attempt, *found);
      return next ? next : found;
  }
}

/// As many of the starts as the allowance pays for get a few iterations, and one that then beats
/// the best gets the rest. Nothing, if none does.
template <class T>
std::optional<Factorization<T>> NearestDivisor<T>::on_trial(const Attempt& attempt,
                                                            const Factorization<T>& best,
                                                            Starts starts) {
  const Index d = best.factors.degree();
  const DivisorForm form = attempt.coordinates;
  const bool refines = attempt.scope == Scope::kRefinement;
  const double each = refines ? refinement_flops(tuple_, d) : iteration_flops(tuple_, d, form);
  const auto descend_from = [&](Starts from, double most_iterations) {
    Options limits = options_;
    limits.maxiter = std::min(options_.maxiter, most_iterations);
    if (!refines) return optimize(d, form, std::move(from), limits);
    limits.maxiter = std::min(limits.maxiter, std::floor(std::max(allowance_, 0.0) / each));
    Factorization<T> result = refine(tuple_, d, std::move(from[0]), limits, monitor_);
    spend(each * as_double(result.report.iterations + 1));
    return result;
  };
  std::optional<Factorization<T>> leader;
  const auto enter = [&](Starts entrants) {
    Factorization<T> found = descend_from(std::move(entrants), kTrialIterations);
    if (!is_better(found.standing(), (leader ? *leader : best).standing())) return;
    const bool was_cut_short =
        found.report.ending == Ending::kUnfinished && kTrialIterations < options_.maxiter;
    leader = was_cut_short ? descend_from({found.factors}, kInfinity) : std::move(found);
  };
  if (refines) {
    for (Factors<T>& start : starts) {
      if (confidence_in(leader ? *leader : best) == Confidence::kOpen) enter({std::move(start)});
    }
    return leader;
  }
  const double trial = std::min(options_.maxiter, kTrialIterations);
  const double affordable = (allowance_ / each - trial) / kFewIterations;
  if (affordable < 1 || starts.empty()) return {};
  if (affordable < as_double(std::ssize(starts)))
    starts.resize(static_cast<std::size_t>(affordable));
  spend(each * (trial + kFewIterations * as_double(std::ssize(starts))));
  enter(std::move(starts));
  return leader;
}

template <class T>
Factorization<T> NearestDivisor<T>::optimize(Index d, DivisorForm form, Starts starts,
                                             const Options& limits) {
  Problem<T> problem = form_problem(tuple_, d, form);
  if (is_constrained(options_)) constrain_kernel(problem, options_.psi, options_.kernel_offset);
  kernel::check_size(problem, options_);
  const auto variable =
      form == DivisorForm::kDivisor ? &Factors<T>::divisor : &Factors<T>::quotients;
  std::vector<kernel::NamedKernel<T>> kernels;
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
  Solution<T> solution = kernel::solve(problem, kernels, limits, monitor_);

  Factorization<T> result{{}, 0, form, std::move(solution.report), std::move(solution.trace)};
  result.factors.origin = result.report.start;
  result.factors.is_deflated = starts.size() == 1 && starts[0].is_deflated;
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
    result.report.accuracy = kInfinity;
    result.report.flaw =
        text("The Sylvester form is too ill-conditioned here: its distance ", own,
             " is not that of the products, ", result.distance, ". Use another form.");
  }
  return result;
}

template <class T>
Factorization<T> NearestDivisor<T>::optimize_sylvester(Index d, Starts starts) {
  Factorization<T> found;
  const auto defeat =
      defeat_of([&] { found = optimize(d, DivisorForm::kSylvester, starts, options_); });
  if (!defeat) return found;
  kernel::check_size(form_problem(tuple_, d, DivisorForm::kSylvester), options_);
  if (tuple_.has_weight(kInfinity) || !complete(tuple_, d, starts.at(0), options_)) {
    std::rethrow_exception(defeat);
  }
  const Report report{
      .start = starts[0].origin,
      .accuracy = kInfinity,
      .flaw =
          "The Sylvester form is too ill-conditioned here to leave its start. Use another form."};
  return {starts[0], distance_to_products(tuple_, starts[0]), DivisorForm::kSylvester, report, {}};
}

template class NearestDivisor<double>;
template class NearestDivisor<Complex>;

}  // namespace slra::agcd
