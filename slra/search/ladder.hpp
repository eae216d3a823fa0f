// The choice of an order from the data: a ladder of models, each made from its neighbours.
#pragma once

#include <map>
#include <utility>

#include "slra/linalg/matrix.hpp"
#include "slra/search/run.hpp"

namespace slra {

/// Keeps the best model known of each order, and chooses the order with the least criterion. The
/// models come from a Family, which has a type Run with a cost, and these members:
///
///     lowest()                 the model to climb from
///     grown(run, room)         that model with up to `room` more poles, briefly improved
///     resized(run, order)      the same at exactly that order, which may be lower
///     search(run)              a search, which may drop poles; true if nothing is left to find
///     order_of(run)
///     criterion(run)           which may change as the ladder grows
///     penalty()                what two poles add to the criterion
///     highest_order(best)      worth a look while that order leads
///     exact_cost()
template <class Family>
class Ladder {
 public:
  using Run = typename Family::Run;

  Ladder(Family& family, Monitor& monitor) : family_(family), monitor_(monitor) {}

  /// Adds poles to the best model while that pays. It goes on past the best, since poles may only
  /// gain together. It goes at least to that order, and returns the best.
  const Run& climb(Index least_order = 0) {
    has_climbed_ = true;
    if (rungs_.empty()) note(family_.lowest());
    Run top = rungs_.at(best()).run;
    for (int steps = 0; steps < kStepsPastBest && !is_exact(top) && top.cost < kInfinity &&
                        family_.order_of(top) < family_.highest_order(best()) &&
                        !monitor_.poll();) {
      const Index order = family_.order_of(top);
      top = family_.grown(top, std::min(family_.highest_order(best()) - order, 2 + order / 4));
      note(top);
      if (family_.order_of(top) <= order) break;  // Growth has dropped what it added.
      steps =
          best() == family_.order_of(top) || family_.order_of(top) < least_order ? 0 : steps + 1;
    }
    return leader();
  }

  /// Climbs, unless that was done, and then searches at the best order and at those near enough to
  /// overtake it.
  const Run& choose() {
    if (!has_climbed_) climb();
    for (int searches = 0; searches < kMostLongSearches && !monitor_.poll();) {
      look_around();
      const Index order = most_doubtful();
      if (order < 0) break;
      if (!search_at(rungs_.at(order))) ++searches;
    }
    return rungs_.at(best()).run;
  }

  /// Keeps a model, if it is the best known of its order.
  void note(const Run& run) {
    if (run.cost == kInfinity && !rungs_.empty()) return;
    const auto [known, is_new] = rungs_.try_emplace(family_.order_of(run), Rung{run});
    if (is_new || !is_better({run.cost}, {known->second.run.cost})) return;
    known->second.run = run;
    known->second.has_neighbours = false;
  }

  const Run& leader() const { return rungs_.at(best()).run; }

  /// The model of each order tried, ascending.
  std::vector<Run> runs() const {
    std::vector<Run> all;
    for (const auto& [order, rung] : rungs_) all.push_back(rung.run);
    return all;
  }

  /// A row for each order tried, ascending: the order, cost_of(run), and the criterion.
  template <class CostOf>
  Matrix<double> table(CostOf cost_of) const {
    Matrix<double> rows(std::ssize(rungs_), 3);
    for (Index i = 0; const auto& [order, rung] : rungs_) {
      rows(i, 0) = as_double(order);
      rows(i, 1) = cost_of(rung.run);
      rows(i++, 2) = family_.criterion(rung.run);
    }
    return rows;
  }

 private:
  static constexpr int kStepsPastBest = 3;
  /// A lower order gets a search of its own if it is within so many penalties of the best.
  static constexpr double kDoubt = 3;
  /// The searches at all orders together. One that leaves nothing to find is short, and is free.
  static constexpr int kMostLongSearches = 4;

  struct Rung {
    Run run;
    bool is_searched = false;
    bool has_neighbours = false;
  };

  bool is_exact(const Run& run) const { return run.cost <= family_.exact_cost(); }
  double criterion(Index order) const { return family_.criterion(rungs_.at(order).run); }

  Index best() const {
    const auto by_criterion = [&](auto& a, auto& b) {
      return criterion(a.first) < criterion(b.first);
    };
    return std::min_element(rungs_.begin(), rungs_.end(), by_criterion)->first;
  }

  /// Drops and adds a pole, and a pair, and again from any order that is then the best.
  void look_around() {
    for (Index order = best(); !std::exchange(rungs_.at(order).has_neighbours, true);
         order = best()) {
      const Run middle = rungs_.at(order).run;
      for (const Index other : {order - 2, order - 1, order + 1, order + 2}) {
        if (other < 0 || other > family_.highest_order(best()) || middle.cost == kInfinity)
          continue;
        if (other > order && is_exact(middle)) continue;
        if (!monitor_.cancelled()) note(family_.resized(middle, other));
      }
    }
  }

  /// The best order, or else the most promising just below it, that has had no search. Above, a
  /// search would only choose among the peaks of the noise, as growth has done.
  Index most_doubtful() const {
    const Index leader = best();
    if (!rungs_.at(leader).is_searched) return leader;
    for (const auto& [order, rung] : rungs_) {
      if (rung.is_searched || order > leader || order < leader - 2) continue;
      // No cost says how near an order is to an exact fit that its search has yet to find.
      if (is_exact(rungs_.at(leader).run) ||
          criterion(order) < criterion(leader) + kDoubt * family_.penalty()) {
        return order;
      }
    }
    return -1;
  }

  bool search_at(Rung& rung) {
    Run run = rung.run;
    const bool is_settled = family_.search(run);
    rung.is_searched = true;
    if (run.cost < kInfinity && family_.order_of(run) != family_.order_of(rung.run)) {
      note(run);
      return is_settled;
    }
    if (is_better({run.cost}, {rung.run.cost})) rung.has_neighbours = false;
    if (run.cost < kInfinity) rung.run = std::move(run);
    return is_settled;
  }

  Family& family_;
  Monitor& monitor_;
  std::map<Index, Rung> rungs_;
  bool has_climbed_ = false;
};

}  // namespace slra
