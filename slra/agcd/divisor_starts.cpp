#include "slra/agcd/divisor_starts.hpp"

#include "slra/agcd/forms.hpp"
#include "slra/agcd/pencil.hpp"
#include "slra/linalg/random.hpp"

namespace slra::agcd {
namespace {

using Scaling = Subresultant::Scaling;

/// Work that takes a millisecond or so, and a tenth of a second.
constexpr double kNegligibleFlops = 2e7;
constexpr double kModestFlops = 3e9;
constexpr double kMostFlops = 2e12;
constexpr Index kRootVariants = 8;
constexpr Index kExchanges = 16;
constexpr Index kRandomStarts = 24;

void check_affordable(double flops, std::string_view start) {
  if (flops <= kMostFlops) return;
  throw Error(Fault::kTooLarge,
              text("the ", start, " start needs ", flops,
                   " operations at these degrees, above the limit of ", kMostFlops));
}

template <class T>
void append(std::vector<Factors<T>>& starts, std::vector<Factors<T>> more) {
  starts.insert(starts.end(), std::make_move_iterator(more.begin()),
                std::make_move_iterator(more.end()));
}

}  // namespace

template <class T>
DivisorStarts<T>::DivisorStarts(const Tuple<T>& tuple, Subresultants<T>& subresultants,
                                const Options& options, Monitor& monitor)
    : tuple_(tuple),
      subresultants_(subresultants),
      options_(options),
      monitor_(monitor),
      set_(instruction_set(options.instruction_set)) {}

template <class T>
const RootsStart<T>& DivisorStarts<T>::roots_of_all() {
  if (!roots_) roots_.emplace(tuple_, Polynomial<T>(), set_, monitor_);
  return *roots_;
}

template <class T>
bool DivisorStarts<T>::compares_all_pairs(Index d) const {
  return tuple_.count() > 2 && subresultant_flops(tuple_, d, true) <= kModestFlops;
}

template <class T>
bool DivisorStarts<T>::can_afford_roots(Index d) const {
  const double subresultant = subresultant_flops(tuple_, d, compares_all_pairs(d));
  return RootsStart<T>::flops(tuple_, d) <= std::max(10 * kNegligibleFlops, 30 * subresultant);
}

template <class T>
double DivisorStarts<T>::distance_of_best_root(Index d) {
  const bool needs_roots = options_.start == "auto" && options_.starts != 1 && can_afford_roots(d);
  return needs_roots ? roots_of_all().least_distance() : 0;
}

template <class T>
std::vector<Factors<T>> DivisorStarts<T>::from_roots_of_all(Index d) {
  check_affordable(RootsStart<T>::flops(tuple_, d), "roots");
  const Index variants = options_.starts > 0 ? static_cast<Index>(options_.starts) : kRootVariants;
  return roots_of_all().divisors(d, d <= 32 ? variants : 1);
}

/// Where several singular values are about equal, the width decides which roots come out.
template <class T>
std::vector<Factors<T>> DivisorStarts<T>::pencils(Index d, double flops, bool balanced) {
  const Index n = tuple_.greatest_degree();
  std::vector<Factors<T>> starts{pencil_start(tuple_, d, 2 * n, balanced, &singular_values_)};
  for (Index columns = 2 * n + 1; columns <= 4 * n; columns += 1 + n / 16) {
    flops -= pencil_flops(tuple_, columns);
    if (flops < 0) break;
    starts.push_back(pencil_start(tuple_, d, columns, balanced));
  }
  return starts;
}

/// The polynomials are near ones with a divisor of a degree `excess` higher. The subresultant's
/// kernel then holds their quotients times any polynomial of that degree, and nearly all of those
/// are poor starts. The right ones take their roots from that divisor.
template <class T>
std::optional<Factors<T>> DivisorStarts<T>::deflated(Index d, Index excess) {
  Factors<T> higher = subresultants_.least(d + excess, {.scaling = Scaling::kBalanced}).start;
  if (!complete(tuple_, d + excess, higher, options_)) return std::nullopt;
  const std::vector<Complex> roots = find_some_roots<T>(higher.divisor, excess, set_);
  if (roots.empty()) return std::nullopt;
  const Polynomial<T> factor = from_roots<T>(roots);
  Factors<T> start{"deflated", {}, {}, true};
  for (const Polynomial<T>& quotient : tuple_.split(higher.quotients, d + excess)) {
    const Polynomial<T> longer = convolve(quotient, factor);
    start.quotients.insert(start.quotients.end(), longer.begin(), longer.end());
  }
  return start;
}

template <class T>
std::vector<Factors<T>> DivisorStarts<T>::named(Index d) {
  const std::string_view name = options_.start;
  if (name == "roots" || tuple_.count() == 1) return from_roots_of_all(d);
  if (name == "pencil" && options_.pencil_extra == kInfinity) {
    check_affordable(pencil_flops(tuple_, 2 * tuple_.greatest_degree()), name);
    return pencils(d, kModestFlops, false);
  }
  if (name == "pencil") {
    const Index columns =
        2 * tuple_.greatest_degree() + static_cast<Index>(std::min(options_.pencil_extra, 1e9));
    require(columns > tuple_.greatest_degree(), "pencil_extra must be above -",
            tuple_.greatest_degree(), ", minus the highest degree, but is ", options_.pencil_extra);
    check_affordable(pencil_flops(tuple_, columns), name);
    return {pencil_start(tuple_, d, columns, false, &singular_values_)};
  }
  const bool full = name == "full-subresultant";
  check_affordable(subresultant_flops(tuple_, d, full), name);
  return {subresultants_.least(d, {.full = full}).start};
}

template <class T>
std::vector<Factors<T>> DivisorStarts<T>::for_degree(Index d, const Polynomial<T>& higher) {
  if (options_.start != "auto" || tuple_.count() == 1) return named(d);
  const bool full = compares_all_pairs(d);
  const double subresultant = subresultant_flops(tuple_, d, full);
  const double roots = RootsStart<T>::flops(tuple_, d);
  std::vector<Factors<T>> starts;
  Index excess = 0;
  if (subresultant <= std::max(kModestFlops, 3 * roots)) {
    check_affordable(subresultant, "subresultant");
    const LeastDirection<T>& least = subresultants_.least(d, {full, Scaling::kBalanced});
    starts.push_back(least.start);
    excess = least.excess;
    if (options_.starts == 1) return starts;
  }
  if (starts.empty() || can_afford_roots(d)) {
    append(starts, from_roots_of_all(d));
    if (!higher.empty())
      append(starts, RootsStart<T>(tuple_, higher, set_, monitor_).divisors(d, 1));
  } else if (excess > 0) {
    if (std::optional<Factors<T>> start = deflated(d, excess)) starts = {std::move(*start)};
  }
  // All the starts above take a missing coefficient for zero.
  if (tuple_.has_weight(0) && subresultant <= kNegligibleFlops) {
    Random random(1);
    for (Index i = 0; i < std::max(kRandomStarts, static_cast<Index>(options_.starts)); ++i) {
      const Matrix<T> h = random.normal_matrix<T>(d + 1, 1);
      starts.push_back({"random", {h.begin(), h.end()}, {}});
    }
  }
  return starts;
}

template <class T>
std::vector<Factors<T>> DivisorStarts<T>::rescaled(Index d) {
  std::vector<Factors<T>> starts;
  if (subresultant_flops(tuple_, d) > kModestFlops) return starts;
  for (const Scaling scaling : subresultants_.scalings()) {
    starts.push_back(subresultants_.least(d, {.scaling = scaling}).start);
  }
  if (starts.size() == 1) {
    starts.push_back(subresultants_.least(d, {.scaling = Scaling::kEnvelope}).start);
  }
  return starts;
}

template <class T>
std::vector<Factors<T>> DivisorStarts<T>::widened(Index d) {
  constexpr double kFlops = 25 * kNegligibleFlops;
  if (pencil_flops(tuple_, 2 * tuple_.greatest_degree()) > kFlops) return {};
  return pencils(d, kFlops, true);
}

template <class T>
bool DivisorStarts<T>::can_afford_exchanges(Index d) const {
  return roots_ && kExchanges * RootsStart<T>::flops(tuple_, d) <= 10 * kNegligibleFlops;
}

template <class T>
std::vector<Factors<T>> DivisorStarts<T>::elsewhere(const Polynomial<T>& divisor) {
  const Index d = std::ssize(divisor) - 1;
  if (d > 2 && !can_afford_exchanges(d)) return {};
  if (!grid_) grid_ = grid_minima(tuple_, set_);
  std::vector<Factors<T>> starts;
  const std::vector<Complex>& alone = d == 1 ? grid_->singles : grid_->pairs;
  for (Index i = 0; d <= 2 && i < std::min(kRootVariants, std::ssize(alone)); ++i) {
    starts.push_back({"grid", from_roots<T>({alone[i]}), {}});
  }
  std::vector<Complex> all = grid_->singles;
  all.insert(all.end(), grid_->pairs.begin(), grid_->pairs.end());
  if (d > 1 && roots_ && (!all.empty() || can_afford_exchanges(d)))
    append(starts, roots_->exchanges(divisor, all, kExchanges));
  return starts;
}

template <class T>
std::vector<Factors<T>> DivisorStarts<T>::swaps(const Factors<T>& factors) {
  const Index d = factors.degree();
  if (d <= 2 || d == tuple_.least_degree() || !can_afford_exchanges(d)) return {};
  Tuple<T> quotients{tuple_.split(factors.quotients, d), {}};
  for (Polynomial<T>& g : quotients.polynomials) {
    if (largest_magnitude(g) == 0) return {};
    normalize_exponent(g);
    quotients.weights.emplace_back(g.size(), 1.0);
  }
  const RootsStart<T> shared(quotients, {}, set_, monitor_);
  const std::array replacements{shared.divisors(1, 1), quotients.least_degree() > 1
                                                           ? shared.divisors(2, 1)
                                                           : std::vector<Factors<T>>()};
  std::vector<Complex> roots = find_roots<T>(factors.divisor, set_);
  if (!kIsComplex<T>) roots = one_of_each_pair(std::move(roots));
  std::vector<Factors<T>> starts;
  for (Index i = 0; i < std::ssize(roots); ++i) {
    std::vector<Complex> kept = roots;
    kept.erase(kept.begin() + i);
    for (const Factors<T>& factor : replacements[multiplicity<T>(roots[i]) - 1]) {
      starts.push_back({"exchange", convolve(from_roots<T>(kept), factor.divisor), {}});
    }
  }
  return starts;
}

template class DivisorStarts<double>;
template class DivisorStarts<Complex>;

}  // namespace slra::agcd
