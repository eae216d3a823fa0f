#include "slra/modes/rank_choice.hpp"

#include <map>
#include <utility>

#include "slra/poles/coordinates.hpp"
#include "slra/search/search.hpp"

namespace slra {
namespace {

/// Growth goes on for so many steps past the best rank, since two poles may only gain together.
constexpr int kStepsPastBest = 3;
/// After each step of growth, so that its cost is near that of a minimum.
constexpr Index kIterations = 10;
/// A neighbouring rank gets a search of its own if it is within so many penalties of the best.
constexpr double kDoubt = 3;
/// The searches at all ranks together. One that ends in white noise is short, and is not counted.
constexpr int kMostLongSearches = 4;

class RankSearch {
 public:
  explicit RankSearch(const PoleTask& task)
      : task_(task), signal_(task.signal), runner_(task), penalty_(oscillation_penalty(task)) {}

  RankChoice choose() {
    // 1. Add poles while that pays, which passes through every lower rank on the way.
    Editor& editor = runner_.editor();
    Draft draft = editor.descend(task_.fixed, 0, Care::kAsNeeded);
    note(draft, "growth");
    for (int steps = 0; steps < kStepsPastBest && draft.cost > exact_cost(signal_) &&
                        draft.cost < kInfinity && rank_of(draft.poles) < task_.order &&
                        !task_.monitor.poll();) {
      const Index rank = rank_of(draft.poles);
      draft = editor.grown(draft, std::min(task_.order - rank, 2 + rank / 4));
      if (draft.cost < kInfinity) draft = settled(draft);
      note(draft, "growth");
      steps = best() == rank_of(draft.poles) ? 0 : steps + 1;
    }

    // 2. Search at the best rank, and at those near enough to overtake it.
    for (int searches = 0; searches < kMostLongSearches && !task_.monitor.poll();) {
      look_around(best());
      const Index rank = most_doubtful();
      if (rank < 0) break;
      if (!search_at(rank)) ++searches;
    }
    RankChoice choice{entries_.at(best()).run, best(), {std::ssize(entries_), 3}};
    for (Index i = 0; const auto& [rank, entry] : entries_) {
      choice.tried(i, 0) = as_double(rank);
      choice.tried(i, 1) = std::ldexp(entry.run.cost, task_.cost_exponent);
      choice.tried(i++, 2) =
          criterion(rank) + observations() * task_.cost_exponent * std::numbers::ln2;
    }
    return choice;
  }

 private:
  struct Entry {
    PoleRun run{"growth", nullptr};
    bool is_searched = false;
    bool has_neighbours = false;
  };

  double observations() const { return as_double(signal_.observations()); }
  Index rank_of(const Poles& poles) const {
    return signal_.order_of(poles) - signal_.order_of(task_.fixed);
  }

  /// The last factor is Hurvich and Tsai's, for when few samples are left over.
  double criterion(Index rank) const {
    const double cost = std::max(
        {entries_.at(rank).run.cost, exact_cost(signal_), std::numeric_limits<double>::min()});
    const double slots = as_double(rank * signal_.parts());
    const double unknowns =
        slots + (slots + as_double(slots_of(task_.fixed))) * as_double(signal_.channels());
    return observations() * std::log(cost / observations()) +
           penalty_ * slots / 2 * observations() / std::max(1.0, observations() - unknowns);
  }

  Index best() const {
    return std::min_element(
               entries_.begin(), entries_.end(),
               [&](auto& a, auto& b) { return criterion(a.first) < criterion(b.first); })
        ->first;
  }

  /// Nearly exact data take many iterations, each of which gains a good part of the cost.
  Draft settled(Draft draft) {
    Editor& editor = runner_.editor();
    for (double before = kInfinity; draft.cost < before / 2;) {
      before = draft.cost;
      draft = editor.descend(draft.poles, kIterations, Care::kAsNeeded);
    }
    return editor.hopped(std::move(draft));
  }

  void note(const Draft& draft, const char* start) {
    if (draft.cost == kInfinity && !entries_.empty()) return;
    Entry& entry = entries_[rank_of(draft.poles)];
    if (draft.cost >= entry.run.cost * (1 - kRaceTolerance)) return;
    entry.run = {start, nullptr};
    entry.run.poles = draft.poles;
    entry.run.cost = draft.cost;
    entry.run.care = draft.is_careful ? Care::kAsNeeded : Care::kNever;
    entry.has_neighbours = false;
  }

  /// Drops and adds a pole, and a pair, and again from any rank that is then the best.
  void look_around(Index rank) {
    Editor& editor = runner_.editor();
    for (; !std::exchange(entries_[rank].has_neighbours, true); rank = best()) {
      const Draft middle = editor.descend(entries_[rank].run.poles, 0, Care::kAsNeeded);
      for (const Index step : {-2, -1, 1, 2}) {
        if (rank + step < 0 || rank + step > task_.order || middle.cost == kInfinity) continue;
        const Draft draft = editor.resized(middle, rank + step);
        if (draft.cost == kInfinity) continue;
        note(settled(draft), step < 0 ? "pruned" : "growth");
      }
    }
  }

  /// The best rank, or else the most promising below it or just above, that has had no search.
  Index most_doubtful() const {
    const Index leader = best();
    if (!entries_.at(leader).is_searched) return leader;
    // No cost says how near a rank is to an exact fit that its search has yet to find.
    const bool is_exact = entries_.at(leader).run.cost <= exact_cost(signal_);
    Index found = -1;
    for (const auto& [rank, entry] : entries_) {
      // Above, a search would only choose among the peaks of the noise, as growth has done.
      if (entry.is_searched || rank > leader || rank < leader - 2) continue;
      const bool is_near = criterion(rank) < criterion(leader) + kDoubt * penalty_;
      if ((is_near || is_exact) && found < 0) found = rank;
    }
    return found;
  }

  /// Returns whether the search was a short one.
  bool search_at(Index rank) {
    PoleTask task = task_;
    task.order = rank;
    Entry& entry = entries_[rank];
    PoleCoordinates coordinates(task, entry.run);
    PoleTeam team(coordinates);
    Search search(team);
    PoleRun run = search.best_minimum();
    entry.is_searched = true;
    entry.has_neighbours = entry.has_neighbours && run.cost > entry.run.cost * (1 - kRaceTolerance);
    if (run.cost < kInfinity) entry.run = std::move(run);
    return search.is_settled();
  }

  const PoleTask& task_;
  const Signal& signal_;
  PoleRunner runner_;
  double penalty_;
  std::map<Index, Entry> entries_;
};

}  // namespace

double oscillation_penalty(const PoleTask& task) {
  return noise_peak(task) + std::log(as_double(task.signal.longest()));
}

RankChoice choose_rank(const PoleTask& task) { return RankSearch(task).choose(); }

}  // namespace slra
