#include "slra/agcd/roots_start.hpp"

#include <numeric>

namespace slra::agcd {
namespace {

constexpr Index kMostPolynomials = 3;  // Whose roots are found.
constexpr Index kSpareCandidates = 24;

Index candidates_for(Index d) { return kMostPolynomials * d + kSpareCandidates; }

}  // namespace

/// The candidates' vectors v and values p(z), with the chosen ones projected out. For real data a
/// conjugate pair has two, the real and the imaginary part.
template <class T>
class RootsStart<T>::Selection {
 public:
  Selection(const RootsStart& owner, std::vector<Complex> roots)
      : owner_(owner), roots_(std::move(roots)), taken_(roots_.size()) {
    const Index slots = 2 / kParts<T>;
    for (Index k = 0; k < owner.costs_.count(); ++k) {
      const std::vector<double>& deviations = owner.costs_.deviations[k];
      const Index size = std::ssize(deviations);
      const Values at = evaluate<T>(owner.costs_.polynomials[k], roots_, owner.set_);
      Matrix<T>& vectors = vectors_.emplace_back(size + 2, slots * std::ssize(roots_));
      std::vector<Complex> v(size + 2);  // Ends with the value and its rounding error.
      for (Index c = 0; c < std::ssize(roots_); ++c) {
        const Complex z = inside(roots_[c]);
        Complex power = 1;
        double noise = 0;
        for (Index i = 0; i < size; ++i, power *= z) {
          const Index j = abs2(roots_[c]) > 1 ? size - 1 - i : i;
          v[j] = deviations[j] * power;
          noise += kEpsilon * magnitude(power) * magnitude(owner.costs_.polynomials[k][j]);
        }
        v[size] = at.value[c];
        v[size + 1] = noise * Complex(1, 1);
        scale_by_power_of_two(v, -exponent_of(largest_magnitude(std::span(v.data(), size))));
        for (Index j = 0; j < size + 2; ++j) {
          vectors(j, slots * c) = narrow_to<T>(v[j]);
          if (slots == 2) vectors(j, 2 * c + 1) = v[j].imag();
        }
      }
    }
  }

  /// Takes roots until they number d, `first` first if it is not negative, and at most `reals` of
  /// them real. Returns how many were, or -1 if the candidates ran out.
  Index fill(Index d, Index first, Index reals) {
    Index used = 0;
    while (d > 0) {
      Index best = -1;
      double least = kInfinity;
      for (Index c = 0; c < std::ssize(roots_); ++c) {
        const Index slots = multiplicity<T>(roots_[c]);
        if (taken_[c] || slots > d || (slots == 1 && used == reals) || (first >= 0 && c != first)) {
          continue;
        }
        const double cost = added_cost(c) / as_double(slots);
        if (best < 0 || cost < least) {
          best = c;
          least = cost;
        }
      }
      if (best < 0) return -1;
      first = -1;
      used += multiplicity<T>(roots_[best]) == 1;
      d -= multiplicity<T>(roots_[best]);
      take(best, d > 0);
    }
    return used;
  }

  const std::vector<Complex>& chosen() const { return chosen_; }

 private:
  T dot(const Matrix<T>& vectors, Index a, Index b) const {
    constexpr Index kNoLag = 0;
    T sum = 0;
    owner_.set_.template loops<T>().correlate(&sum, vectors.column(a), vectors.rows() - 2,
                                              vectors.column(b), &kNoLag, 1);
    return sum;
  }

  double added_cost(Index c) const {
    constexpr double kLeastLength = 1e-32;
    const Index a = c * (2 / kParts<T>);
    double cost = 0;
    for (Index k = 0; k < std::ssize(vectors_); ++k) {
      const Matrix<T>& v = vectors_[k];
      const Index at = v.rows() - 2;
      const double length = std::real(dot(v, a, a)) + kLeastLength;
      double own = (abs2(v(at, a)) + abs2(v(at + 1, a))) / length;
      if (multiplicity<T>(roots_[c]) == 2) {
        const T along = dot(v, a, a + 1) / length;
        const double whole = std::real(dot(v, a + 1, a + 1));
        own += (abs2(v(at, a + 1) - along * v(at, a)) + abs2(v(at + 1, a + 1))) /
               (std::max(whole - abs2(along) * length, kEpsilon * whole) + kLeastLength);
      }
      cost += owner_.costs_.emphasis[k] * own;
    }
    return std::isnan(cost) ? kInfinity : cost;
  }

  void take(Index c, bool more_to_come) {
    taken_[c] = true;
    chosen_.push_back(roots_[c]);
    const Index slots = 2 / kParts<T>;
    for (Index a = slots * c; a < slots * c + multiplicity<T>(roots_[c]) && more_to_come; ++a) {
      for (Matrix<T>& v : vectors_) {
        const double length = std::real(dot(v, a, a));
        for (Index b = 0; b < v.cols() && length > 0; ++b) {
          if (b == a || (taken_[b / slots] && b / slots != c)) continue;
          const T factor = -dot(v, a, b) / length;
          constexpr Index kNoLag = 0;
          owner_.set_.template loops<T>().filter(v.column(b), v.column(b), v.rows() - 1,
                                                 v.column(a), {&factor, &kNoLag, 1});
        }
      }
    }
  }

  const RootsStart& owner_;
  std::vector<Complex> roots_, chosen_;
  std::vector<bool> taken_;
  std::vector<Matrix<T>> vectors_;  ///< For each polynomial.
};

template <class T>
RootsStart<T>::RootsStart(const Tuple<T>& tuple, const Polynomial<T>& divisor,
                          const InstructionSet& set, Monitor& monitor)
    : costs_(tuple), set_(set) {
  const auto add_roots_of = [&](const Polynomial<T>& p) {
    std::vector<Complex> roots = find_roots<T>(p, set, [&] { return monitor.poll(); });
    if (!kIsComplex<T>) roots = one_of_each_pair(std::move(roots));
    candidates_.insert(candidates_.end(), roots.begin(), roots.end());
  };
  if (!divisor.empty()) {
    add_roots_of(divisor);
  } else {
    // Wholly fixed polynomials hold the common roots exactly; those with gaps hold none.
    std::vector<Index> order(tuple.count());
    std::iota(order.begin(), order.end(), 0);
    const auto key = [&](Index k) {
      return std::tuple(tuple.has_weight(k, 0), largest_magnitude(costs_.deviations[k]) > 0,
                        tuple.degree(k));
    };
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return key(a) < key(b); });
    order.resize(std::min(kMostPolynomials, tuple.count()));
    for (const Index k : order) add_roots_of(costs_.polynomials[k]);
  }
  // Noise splits a double real root into a pair, and an odd degree needs a real root in any case.
  for (Index c = 0, count = std::ssize(candidates_); c < count && !kIsComplex<T>; ++c) {
    const Complex z = candidates_[c];
    if (z.imag() != 0 && (count < kSpareCandidates || z.imag() < 0.1 * std::abs(z.real()))) {
      candidates_.emplace_back(z.real());
    }
  }
  candidates_.insert(candidates_.end(), {0.0, kInfinity});
  rank_candidates();
}

template <class T>
void RootsStart<T>::rank_candidates() {
  const std::vector<double> costs = costs_.of_each(candidates_, set_);
  std::vector<std::pair<double, Complex>> ranked;
  for (Index c = 0; c < std::ssize(costs); ++c) ranked.emplace_back(costs[c], candidates_[c]);
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](auto& a, auto& b) { return a.first < b.first; });
  for (Index c = 0; c < std::ssize(ranked); ++c) candidates_[c] = ranked[c].second;
  least_distance_ = std::ldexp(std::sqrt(ranked[0].first), costs_.exponent);
}

template <class T>
double RootsStart<T>::flops(const Tuple<T>& tuple, Index d) {
  const double coefficients = as_double(tuple.quotient_size(0));
  return 50 * square(coefficients) +
         20 * as_double(candidates_for(d)) * as_double(d) * coefficients;
}

template <class T>
std::vector<Factors<T>> RootsStart<T>::divisors(Index d, Index variants) const {
  std::vector<Complex> best;
  for (Index slots = 0, reals = 0; const Complex z : candidates_) {
    const bool needed_for_parity = multiplicity<T>(z) == 1 && reals < 4;
    if (slots >= candidates_for(d) && !needed_for_parity) continue;
    best.push_back(z);
    slots += multiplicity<T>(z);
    reals += multiplicity<T>(z) == 1;
  }
  const Selection fresh(*this, best);
  std::vector<Factors<T>> starts;
  const auto try_with = [&](Index first, Index most_reals) {
    Selection selection = fresh;
    const Index reals = selection.fill(d, first, most_reals);
    if (reals >= 0) starts.push_back({"roots", from_roots<T>(selection.chosen()), {}});
    return reals;
  };
  // A cheap real root can force a dear one to fill the last place, so try without those two.
  const Index reals = try_with(-1, d);
  if (!kIsComplex<T> && reals >= 2) try_with(-1, reals - 2);
  for (Index first = 1; first < std::min(variants, std::ssize(best)); ++first) try_with(first, d);
  return starts;
}

template <class T>
std::vector<Factors<T>> RootsStart<T>::exchanges(const Polynomial<T>& divisor,
                                                 const std::vector<Complex>& more,
                                                 Index variants) const {
  const Index d = std::ssize(divisor) - 1;
  std::vector<Complex> all = find_roots<T>(divisor, set_);
  if (!kIsComplex<T>) all = one_of_each_pair(std::move(all));
  const Index own = std::ssize(all);
  all.insert(all.end(), more.begin(), more.end());
  all.insert(all.end(), candidates_.begin(),
             candidates_.begin() + std::min(candidates_for(d), std::ssize(candidates_)));
  const Selection fresh(*this, all);
  std::vector<Factors<T>> starts;
  for (Index first = own; first < std::min(own + variants, std::ssize(all)); ++first) {
    Selection selection = fresh;
    if (selection.fill(d, first, d) >= 0) {
      starts.push_back({"exchange", from_roots<T>(selection.chosen()), {}});
    }
  }
  return starts;
}

template class RootsStart<double>;
template class RootsStart<Complex>;

}  // namespace slra::agcd
