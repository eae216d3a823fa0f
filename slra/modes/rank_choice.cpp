#include "slra/modes/rank_choice.hpp"

#include <numbers>

#include "slra/modes/estimator.hpp"
#include "slra/modes/residual.hpp"
#include "slra/modes/stage.hpp"
#include "slra/search/ladder.hpp"
#include "slra/search/search.hpp"

namespace slra::modes {
namespace {

using poles::Candidate;
using poles::Care;

/// A noise filter can take as many poles for noise as it has coefficients. So growth by least
/// squares, which is also the quickest, goes first, and does not count its steps in vain below this
/// rank.
constexpr Index kPlainClimb = NoiseFilter<double>::kHighestOrder / 2;

/// The sums of exponentials of all ranks, as the ladder sees them.
class Ranks {
 public:
  struct Run {
    poles::Run fit{"growth", nullptr};
    NoiseModel noise{};
    /// The sum of squares that would have the same criterion under white noise.
    double cost = kInfinity;
    double distance = kInfinity;  ///< The plain sum of squares.
  };

  Ranks(const poles::Task& task, NoiseUse use)
      : task_(task), signal_(task.signal), use_(use), plain_(task, {}) {}

  Run lowest() { return adopted(task_.fixed, "growth"); }

  /// A long filter notches out a tone before it is found, and white noise draws poles to where the
  /// noise is strong. So growth has a try under each, and under a short filter, unless the first
  /// try has gained far more than any noise could.
  Run grown(const Run& run, Index room) {
    constexpr Index kShortFilter = 2;
    constexpr double kClearGain = 5;  // In penalties for each pole.
    std::vector<NoiseModel> noises(1);
    if (!fit_noise(run).is_plain()) noises.push_back(run.noise);
    if (noises.back().order() > kShortFilter) noises.push_back(run.noise.cut_to(kShortFilter));
    Run best;
    for (const NoiseModel& noise : noises) {
      Run own = under(noise, [&](Stage& stage) {
        Candidate candidate =
            stage.editor().grown(candidate_at(stage, run.fit.poles), room, nullptr, is_large(run));
        if (noises.size() == 1 && !is_large(run)) candidate = settled(stage, std::move(candidate));
        return rated(stage, std::move(candidate), "growth");
      });
      if (criterion(own) < criterion(best) || best.cost == kInfinity) best = std::move(own);
      const double added = as_double(order_of(best) - order_of(run));
      if (is_large(run) && criterion(run) - criterion(best) > kClearGain * penalty() * added)
        return best;
    }
    return is_large(best) ? trimmed(std::move(best))
                          : alternated(std::move(best), noises.size() > 1);
  }

  Run resized(const Run& run, Index rank) {
    // Under white noise there is a true rank to find, and a batch may have split a mode in two.
    const bool drops_one = run.noise.is_plain() && rank == order_of(run) - 2 / signal_.parts();
    return is_large(run) && !drops_one ? Run() : alternated(at_rank(run, rank));
  }

  Run at_rank(const Run& run, Index rank) {
    return under(fit_noise(run), [&](Stage& stage) {
      Candidate candidate = stage.editor().resized(candidate_at(stage, run.fit.poles), rank);
      return rated(stage, settled(stage, std::move(candidate)),
                   rank < order_of(run) ? "pruned" : "growth");
    });
  }

  /// The same poles with the noise that they leave.
  Run adopted(const Poles& poles, const char* start) {
    return rated(plain_, candidate_at(plain_, poles), start);
  }

  bool search(Run& run) {
    if (use_ == NoiseUse::kAsMisfit && run.noise.is_coloured()) return true;
    if (!is_large(run)) return search_fully(run);
    run = alternated(trimmed(std::move(run)));
    return true;
  }

  bool search_fully(Run& run) {
    bool is_settled = false;
    run = alternated(under(fit_noise(run), [&](Stage& stage) {
      poles::Task task = stage.task();
      task.order = order_of(run);
      run.fit.cost = stage.objective().begin(run.fit.poles, run.fit.care);
      poles::Run found = search_poles(task, run.fit, &is_settled);
      Run own =
          rated(stage, {found.poles, found.cost, found.care != Care::kNever, {}, {}}, found.start);
      own.fit = std::move(found);
      return own;
    }));
    return is_settled;
  }

  Index order_of(const Run& run) const {
    return signal_.order_of(run.fit.poles) - signal_.order_of(task_.fixed);
  }
  Index highest_order(Index /*best*/) const { return task_.order; }
  double exact_cost() const { return poles::exact_cost(signal_); }
  double penalty() const { return oscillation_penalty(task_); }

  /// The last factor is Hurvich and Tsai's, for when few samples are left over.
  double criterion(const Run& run) const {
    const double count = as_double(signal_.observations());
    const double cost = std::max({run.cost, exact_cost(), std::numeric_limits<double>::min()});
    const double slots = as_double(order_of(run) * signal_.parts());
    const double held = as_double(slots_of(task_.fixed) + signal_.background_terms());
    const double unknowns = slots + (slots + held) * as_double(signal_.channels());
    // A noise that is known is not taken to be smaller, however well the modes fit it.
    const double variance = std::fmax(cost / count, known_variance_of(task_));
    return count * (std::log(variance) + task_.cost_exponent * std::numbers::ln2) +
           (cost / variance - count) +
           penalty() * (slots + 2 * doubtful_slots(run)) / 2 * count /
               std::max(1.0, count - unknowns);
  }

  /// The power of a noise with a long memory, such as 1 / f, goes on rising below the frequencies
  /// that its filter resolves. Poles there would take that for signal. So if this noise is such,
  /// they pay three times from now on, in every model alike.
  void mind_long_memory(const NoiseModel& noise) {
    constexpr double kRising = 0.5;  // The filter's gain at frequency 0.
    const std::vector<Complex> a = noise.coefficients();
    if (a.size() > 2 && a[1].real() < 0 && a[2].real() < 0 &&
        std::abs(std::accumulate(a.begin(), a.end(), Complex())) < kRising)
      doubtful_below_ = 1 / as_double(std::ssize(a));
  }

  NoiseModel fit_noise(const Run& run) const {
    return use_ == NoiseUse::kInFit || use_ == NoiseUse::kChannels ? run.noise : NoiseModel();
  }

 private:
  double doubtful_slots(const Run& run) const {
    Index slots = 0;
    for (const Pole& pole : run.fit.poles) {
      if (!pole.is_fixed && std::abs(pole.exponent) < doubtful_below_) slots += pole.slots();
    }
    return as_double(slots);
  }

  /// With so many poles a search is dear, above all under a fitted noise, and one more or less
  /// makes no difference that a user could tell. Ranks then change by batches alone.
  bool is_large(const Run& run) const {
    constexpr Index kManySlots = 48;
    constexpr Index kManyUnderWhiteNoise = 160;
    return slots_of(run.fit.poles) >= (run.noise.is_plain() ? kManyUnderWhiteNoise : kManySlots);
  }

  /// Without the poles that do not earn their penalty.
  Run trimmed(Run run) {
    if (run.cost == kInfinity) return run;
    const Run own = under(fit_noise(run), [&](Stage& stage) {
      constexpr Index kIterations = 4;
      Candidate candidate = stage.editor().descend(run.fit.poles, kIterations, Care::kAsNeeded);
      const double price = penalty() / 2 * candidate.cost / as_double(signal_.observations());
      Index weak = 0;
      for (Index k = 0; k < std::ssize(candidate.losses); ++k) {
        const Pole& pole = candidate.poles[k];
        if (!pole.is_fixed && candidate.losses[k] < price * as_double(pole.slots()))
          weak += pole.slots();
      }
      if (weak > 0)
        candidate =
            stage.editor().resized(std::move(candidate), order_of(run) - weak / signal_.parts());
      return rated(stage, std::move(candidate), run.fit.start);
    });
    return criterion(own) < criterion(run) ? own : run;
  }

  template <class Body>
  Run under(const NoiseModel& noise, Body body) {
    if (noise.is_plain()) return body(plain_);
    Stage stage(task_, noise);
    return body(stage);
  }

  static Candidate candidate_at(Stage& stage, const Poles& poles) {
    return stage.editor().descend(poles, 0, Care::kAsNeeded);
  }

  /// Descends until the cost is near that of a minimum. Nearly exact data take many iterations,
  /// each of which gains a good part of the cost.
  static Candidate settled(Stage& stage, Candidate candidate) {
    constexpr Index kIterations = 10;
    for (double before = kInfinity; candidate.cost < before / 2;) {
      before = candidate.cost;
      candidate = stage.editor().descend(candidate.poles, kIterations, Care::kAsNeeded);
    }
    return stage.editor().hopped(std::move(candidate));
  }

  double equivalent(double cost, const Signal& whitened, const NoiseModel& noise) const {
    if (noise.is_plain()) return cost;
    const double nepers =
        (whitened.log_determinant() + noise.penalty()) / as_double(signal_.observations());
    cost += noise.channels().idle_of_variances + noise.channels().idle_of_factor;
    return std::max(cost * std::exp(nepers), 2 * exact_cost());
  }

  /// The candidate under the stage's noise or under the one that it leaves, whichever is likelier.
  Run rated(Stage& stage, Candidate candidate, const char* start) {
    Run run{{start, nullptr},
            stage.noise(),
            equivalent(candidate.cost, stage.signal(), stage.noise()),
            candidate.cost};
    run.fit.take(std::move(candidate));
    if (use_ == NoiseUse::kNone || run.cost == kInfinity || run.cost <= exact_cost()) return run;
    poles::Basis* basis = stage.basis_at(run.fit.poles);
    if (basis == nullptr) return {};
    const Residual residual(signal_, stage.signal(), *basis);
    run.distance = residual.energy();
    const bool is_exact = run.distance <= exact_cost();
    const NoiseModel noise =
        is_exact ? NoiseModel()
                 : residual.noise(
                       signal_.observations() - freedom_of(signal_, task_.region, run.fit.poles),
                       use_ == NoiseUse::kChannels ? NoiseModel::Scope::kChannels
                                                   : NoiseModel::Scope::kAll);
    if (noise.is_plain() && run.noise.is_plain()) return run;
    if (use_ == NoiseUse::kAsMisfit && noise.is_coloured()) {
      constexpr double kShareOfPole = 0.025;
      run.cost *= std::exp(kShareOfPole * as_double(order_of(run)));
      run.noise = noise;
      return run;
    }
    return under(noise, [&](Stage& next) {
      const double cost =
          equivalent(next.objective().begin(run.fit.poles, Care::kAsNeeded), next.signal(), noise);
      if (cost < run.cost) {
        run.cost = cost;
        run.noise = noise;
      }
      return run;
    });
  }

  /// Fits the poles for the noise and the noise for the poles in turn, while that pays.
  Run alternated(Run run, bool is_unsettled = false) {
    constexpr int kPasses = 3;
    constexpr double kLeastGain = 2;  // In -2 log likelihood.
    for (int pass = 0; pass < kPasses && run.cost < kInfinity &&
                       (std::exchange(is_unsettled, false) || !fit_noise(run).is_plain());
         ++pass) {
      Run next = under(run.noise, [&](Stage& stage) {
        return rated(stage, settled(stage, candidate_at(stage, run.fit.poles)), run.fit.start);
      });
      const double gain = criterion(run) - criterion(next);
      if (gain > 0) run = std::move(next);
      if (!(gain > kLeastGain)) break;
    }
    return run;
  }

  const poles::Task& task_;
  const Signal& signal_;

  NoiseUse use_;
  Stage plain_;
  double doubtful_below_ = 0;
};

Choice choice_of(const Ranks& ranks, Ranks::Run run) {
  NoiseModel noise = ranks.fit_noise(run);
  const Index rank = ranks.order_of(run);
  if (!noise.is_plain()) {  // The run last descended under an earlier noise.
    run.fit.ending = Ending::kUnfinished;
    run.fit.is_new = true;
    run.fit.has_joined = false;
    run.fit.history.clear();
    run.fit.iterations = 0;
  }
  return {std::move(run.fit), rank, std::move(noise), {}, {}, run.noise.has_whitener()};
}

Choice with_ladder(Choice choice, const Ladder<Ranks>& ladder, const poles::Task& task) {
  choice.tried = ladder.table(
      [&](const Ranks::Run& run) { return std::ldexp(run.distance, task.cost_exponent); });
  for (const Ranks::Run& run : ladder.runs()) choice.poles_tried.push_back(run.fit.poles);
  return choice;
}

}  // namespace

poles::Run search_poles(const poles::Task& task, std::optional<poles::Run> known,
                        bool* is_settled) {
  const std::optional<Signal> compressed = task.signal.compressed();
  Stage stage(task.on(compressed ? *compressed : task.signal), {}, std::move(known));
  Search search(stage.team());
  poles::Run run = search.best_minimum();
  if (is_settled) *is_settled = search.is_settled();
  return run;
}

Choice choose_poles(const poles::Task& task, bool has_rank, NoiseUse use) {
  if (has_rank && use != NoiseUse::kInFit) return {search_poles(task), task.order, {}, {}, {}};
  Ranks ranks(task, use);
  Ladder ladder(ranks, task.monitor);
  if (use == NoiseUse::kInFit) {
    Ranks plain_ranks(task, NoiseUse::kInCriterion);
    Ladder plain(plain_ranks, task.monitor);
    // Least squares spends poles on a coloured noise, which are hard to drop later. So growth under
    // the noise's own model has its turn from a low rank too.
    const bool is_coloured = plain.climb(kPlainClimb).noise.is_coloured();
    for (const Ranks::Run& run : plain.runs()) {
      if (ranks.order_of(run) <= 2 * kPlainClimb) ladder.note(run);
    }
    if (is_coloured) ladder.climb();
    for (const Ranks::Run& run : plain.runs()) ladder.note(run);
    ranks.mind_long_memory(ladder.climb().noise);
  }
  if (has_rank) {
    Ranks::Run run = ranks.at_rank(ladder.leader(), task.order);
    const poles::Run least_squares = search_poles(task);
    const Ranks::Run rival = ranks.adopted(least_squares.poles, least_squares.start);
    if (!(run.cost <= rival.cost)) run = rival;
    if (run.cost < kInfinity) ranks.search_fully(run);
    Choice choice = choice_of(ranks, std::move(run));
    choice.rank = task.order;
    return choice;
  }
  return with_ladder(choice_of(ranks, ladder.choose()), ladder, task);
}

double known_variance_of(const poles::Task& task) {
  if (!task.signal.groups()[0].colour) return kNaN;
  return std::ldexp(1 / as_double(task.signal.parts()), -task.cost_exponent);
}

Choice grow_poles(const poles::Task& task) {
  Ranks ranks(task, NoiseUse::kNone);
  Ladder ladder(ranks, task.monitor);
  return with_ladder(choice_of(ranks, ladder.climb()), ladder, task);
}

}  // namespace slra::modes
