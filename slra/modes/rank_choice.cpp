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

/// A noise filter can take as many poles for noise as it has coefficients. So least squares alone
/// climbs a little beyond that first.
constexpr Index kPlainClimb = NoiseFilter<double>::kHighestOrder + 4;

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

  Ranks(const poles::Task& task, Index highest, NoiseUse use)
      : task_(task), signal_(task.signal), highest_(highest), use_(use), plain_(task, {}) {}

  Run lowest() { return adopted(task_.fixed, "growth"); }

  /// A long filter notches out a tone before it is found, and white noise draws poles to where the
  /// noise is strong. So growth has a try under each, and under a short filter.
  Run grown(const Run& run, Index room) {
    constexpr Index kShortFilter = 2;
    std::vector<NoiseModel> noises{fit_noise(run)};
    if (noises[0].is_coloured()) noises.push_back(run.noise.uncoloured());
    if (noises[0].order() > kShortFilter) noises.push_back(run.noise.cut_to(kShortFilter));
    Run best;
    for (const NoiseModel& noise : noises) {
      Run own = under(noise, [&](Stage& stage) {
        Candidate candidate = stage.editor().grown(candidate_at(stage, run.fit.poles), room);
        if (noises.size() == 1) candidate = settled(stage, std::move(candidate));
        return rated(stage, std::move(candidate), "growth");
      });
      if (criterion(own) < criterion(best) || best.cost == kInfinity) best = std::move(own);
    }
    return alternated(std::move(best), noises.size() > 1);
  }

  Run resized(const Run& run, Index rank) {
    return alternated(under(fit_noise(run), [&](Stage& stage) {
      Candidate candidate = stage.editor().resized(candidate_at(stage, run.fit.poles), rank);
      return rated(stage, settled(stage, std::move(candidate)),
                   rank < order_of(run) ? "pruned" : "growth");
    }));
  }

  /// The same poles with the noise that they leave.
  Run adopted(const Poles& poles, const char* start) {
    return alternated(rated(plain_, candidate_at(plain_, poles), start));
  }

  bool search(Run& run) {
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
  Index highest_order(Index /*best*/) const { return highest_; }
  double exact_cost() const { return poles::exact_cost(signal_); }
  double penalty() const { return oscillation_penalty(task_); }

  /// The last factor is Hurvich and Tsai's, for when few samples are left over.
  double criterion(const Run& run) const {
    const double count = as_double(signal_.observations());
    const double cost = std::max({run.cost, exact_cost(), std::numeric_limits<double>::min()});
    const double slots = as_double(order_of(run) * signal_.parts());
    const double held = as_double(slots_of(task_.fixed) + signal_.background_terms());
    const double unknowns = slots + (slots + held) * as_double(signal_.channels());
    return count * (std::log(cost / count) + task_.cost_exponent * std::numbers::ln2) +
           penalty() * slots / 2 * count / std::max(1.0, count - unknowns);
  }

  NoiseModel fit_noise(const Run& run) const {
    return use_ == NoiseUse::kInFit ? run.noise : NoiseModel();
  }

 private:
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
    const NoiseModel noise = is_exact
                                 ? NoiseModel()
                                 : residual.noise(signal_.observations() -
                                                  freedom_of(signal_, task_.region, run.fit.poles));
    if (noise.is_plain() && run.noise.is_plain()) return run;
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
  Index highest_;
  NoiseUse use_;
  Stage plain_;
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
  return {std::move(run.fit), rank, std::move(noise), {}, {}};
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
  Ranks ranks(task, task.order, use);
  Ladder ladder(ranks, task.monitor);
  if (use == NoiseUse::kInFit) {
    Ranks plain_ranks(task, std::min(task.order, kPlainClimb), NoiseUse::kNone);
    Ladder plain(plain_ranks, task.monitor);
    plain.climb();
    for (const Ranks::Run& run : plain.runs())
      ladder.note(ranks.adopted(run.fit.poles, run.fit.start));
  }
  if (has_rank) {
    Ranks::Run run = ranks.resized(ladder.climb(), task.order);
    const poles::Run least_squares = search_poles(task);
    const Ranks::Run rival = ranks.adopted(least_squares.poles, least_squares.start);
    if (!(run.cost <= rival.cost)) run = rival;
    if (run.cost < kInfinity) ranks.search(run);
    Choice choice = choice_of(ranks, std::move(run));
    choice.rank = task.order;
    return choice;
  }
  return with_ladder(choice_of(ranks, ladder.choose()), ladder, task);
}

Choice grow_poles(const poles::Task& task) {
  Ranks ranks(task, task.order, NoiseUse::kNone);
  Ladder ladder(ranks, task.monitor);
  return with_ladder(choice_of(ranks, ladder.climb()), ladder, task);
}

}  // namespace slra::modes
