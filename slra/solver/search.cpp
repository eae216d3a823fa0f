#include "slra/solver/search.hpp"

#include "slra/solver/whiteness.hpp"

namespace slra {
namespace {

constexpr Index kAllIterations = std::numeric_limits<Index>::max();
/// Enough to rank the minima; only the winner goes on to kFinalTolerance.
constexpr double kRaceTolerance = 1e-6;
constexpr Index kFirstRound = 8;
constexpr Index kGeneration = 16;
constexpr Index kParents = 3;

/// A signal with more columns than this is first solved on its leading part.
constexpr Index kLongSignal = 4096;
constexpr Index kPartsOfLongSignal = 8;

/// The default effort, in operations, and its bounds in starts.
constexpr double kDefaultWork = 1e11;
constexpr double kIterationsPerStart = 25;
constexpr double kFewestStarts = 4;
constexpr double kMostStarts = 300;

template <class T>
using Runs = std::vector<Run<T>>;

template <class T>
Runs<T> runs_from(std::vector<Start<T>> starts) {
  return {std::make_move_iterator(starts.begin()), std::make_move_iterator(starts.end())};
}

/// Best first. Of runs at one cost only the first stays, and of those that failed only one.
template <class T>
void rank(Runs<T>& runs) {
  std::stable_sort(runs.begin(), runs.end(),
                   [](const Run<T>& a, const Run<T>& b) { return a.cost < b.cost; });
  const auto same = [](const Run<T>& a, const Run<T>& b) {
    return b.cost == kInfinity || b.cost - a.cost <= 2 * kRaceTolerance * a.cost;
  };
  runs.erase(std::unique(runs.begin(), runs.end(), same), runs.end());
}

/// Successive halving: each round keeps a share of the unfinished runs and triples their
/// iterations. Runs that are far above a known minimum, and gain too slowly to reach it, go too.
template <class T>
void race(Team<T>& team, Runs<T>& runs, double known_minimum) {
  for (Index iterations = kFirstRound; !team.task().monitor.cancelled(); iterations *= 3) {
    team.advance(runs, iterations, kRaceTolerance);
    rank(runs);
    if (as_double(iterations) >= team.task().options.maxiter) return;
    const auto unfinished = [](const Run<T>& run) {
      return run.ending == Ending::kUnfinished && run.cost < kInfinity;
    };
    Index places = (std::count_if(runs.begin(), runs.end(), unfinished) + 2) / 3;
    const double best = std::min(known_minimum, runs.front().cost);
    const double reach = 1 + 64 / square(as_double(iterations) / 3);
    std::erase_if(runs, [&](const Run<T>& run) {
      return unfinished(run) && &run != &runs.front() && (places-- <= 0 || run.cost > reach * best);
    });
    if (std::none_of(runs.begin(), runs.end(), [&](const Run<T>& run) {
          return unfinished(run) && run.cost <= reach * best;
        })) {
      return;
    }
  }
}

template <class T>
Run<T> finished(Team<T>& team, Run<T> run) {
  team.advance({&run, 1}, kAllIterations, kFinalTolerance);
  return run;
}

template <class T>
class Search {
 public:
  explicit Search(Team<T>& team) : team_(team), task_(team.task()) {}

  /// The first stage alone: the start with the least cost, finished.
  Run<T> first_minimum(double tolerance) {
    std::vector<Start<T>> candidates = leading_part_start();
    const bool from_part = !candidates.empty();
    if (!from_part) candidates = starts().first();
    Runs<T> runs = runs_from(std::move(candidates));
    if (runs.size() > 1) team_.advance(runs, 0, tolerance);
    rank(runs);
    team_.advance({runs.data(), 1}, kAllIterations, tolerance);
    if (!from_part) runners_up_.assign(runs.begin() + 1, runs.end());
    has_tried_first_ = !from_part;
    return std::move(runs.front());
  }

  Run<T> best_minimum() {
    const Options& options = task_.options;
    Runs<T> minima;
    minima.push_back(first_minimum(kFinalTolerance));
    if (options.starts == 1 || task_.space.dimension() == 0 || task_.monitor.cancelled() ||
        is_exact(minima[0]) || (options.starts == 0 && explains_all(minima[0]))) {
      return std::move(minima[0]);
    }
    Index left = start_count() - 1;
    Runs<T> entrants = std::move(runners_up_);
    if (!has_tried_first_) entrants = runs_from(starts().first());
    for (Start<T>& start : starts().algebraic()) entrants.emplace_back(std::move(start));
    std::vector<Parent<T>> parents;
    for (std::uint64_t seed = 0; left > 0 && !task_.monitor.cancelled();) {
      if (entrants.empty()) {
        if (options.maxiter == 0 || minima[0].cost == kInfinity) break;
        parents = parents_among(minima);
        for (Index i = 0; i < kGeneration; ++i, ++seed) {
          const Index choice = std::max(Index{0}, i / 4 - 1) % std::ssize(parents);
          entrants.emplace_back(starts().seeded(seed, parents[choice]));
        }
      }
      if (std::ssize(entrants) > left) entrants.erase(entrants.begin() + left, entrants.end());
      left -= std::ssize(entrants);
      race(team_, entrants, minima[0].cost);
      if (getenv("TRACE") && entrants[0].cost < minima[0].cost * (1 - 1e-4)) fprintf(stderr, "  gain %s %g seed %d\n", entrants[0].start.name, 1 - entrants[0].cost / minima[0].cost, (int)seed);
      for (Run<T>& run : entrants) {  // A tie goes to the earlier start.
        if (std::abs(run.cost - minima[0].cost) <= 2 * kRaceTolerance * run.cost) continue;
        minima.push_back(std::move(run));
      }
      entrants.clear();
      rank(minima);
      if (std::ssize(minima) > kParents) minima.erase(minima.begin() + kParents, minima.end());
      if (is_exact(minima[0])) break;
    }
    return finished(team_, std::move(minima[0]));
  }

 private:
  const Starts<T>& starts() {
    if (!starts_) starts_.emplace(task_.problem, task_.space, *task_.machine.instructions);
    return *starts_;
  }

  /// The basin of a minimum narrows as the signal grows, faster than a subspace start gains
  /// accuracy. The minimum of a leading part is accurate enough, and costs a fraction.
  std::vector<Start<T>> leading_part_start() {
    const Problem<T>& problem = task_.problem;
    if (problem.affine || problem.form == Form::kImage || task_.options.maxiter == 0 ||
        problem.columns() <= std::max(kLongSignal, 256 * problem.structure_rows())) {
      return {};
    }
    const Index widest = problem.mosaic.widest();
    const Index count = problem.mosaic.block_columns();
    const Problem<T> part = widest > kLongSignal
                                ? problem.leading_part(widest / kPartsOfLongSignal, count)
                                : problem.leading_part(widest, (count + 1) / 2);
    if (part.energy == 0 || part.columns() == problem.columns()) return {};
    const KernelSpace<T> space(part);
    Options options;
    options.maxiter = 30;
    options.threads = task_.options.threads;
    options.progress = [&](const Progress& /*of_the_part*/) { return task_.monitor.poll(); };
    Monitor monitor(options);
    const Task<T> task{part, space, options, task_.machine, monitor};
    Team<T> team(task);
    const Run<T> run = Search(team).first_minimum(1e-5);
    if (run.cost == kInfinity) return {};
    return {{"leading part", [point = task_.space.from_caller(space.caller_kernel(run.point))] {
               return point;
             }}};
  }

  bool is_exact(const Run<T>& run) const { return run.cost <= 1e-22 * task_.problem.energy; }

  bool explains_all(const Run<T>& run) {
    return run.ending == Ending::kConverged && has_room_for_whiteness_test(task_.problem) &&
           team_.lead().project_at(run.point).cost < kInfinity &&
           residual_is_white(task_.problem, team_.lead().projection(),
                             task_.machine.instructions->template loops<T>());
  }

  Index start_count() const {
    if (task_.options.starts > 0) return static_cast<Index>(task_.options.starts);
    const double affordable = kDefaultWork / (kIterationsPerStart * team_.iteration_work());
    const double useful = std::min(kMostStarts, 24 * as_double(task_.space.dimension()));
    const bool has_one_minimum = !task_.problem.affine && task_.problem.mosaic.tallest() == 1;
    return static_cast<Index>(
        std::clamp(affordable, kFewestStarts, has_one_minimum ? as_double(kGeneration) : useful));
  }

  std::vector<Parent<T>> parents_among(const Runs<T>& minima) {
    std::vector<Parent<T>> parents;
    for (const Run<T>& run : minima) {
      team_.lead().project_at(run.point);
      parents.push_back({run.point, {}});
      team_.lead().projection().approximation(parents.back().approximation);
    }
    return parents;
  }

  Team<T>& team_;
  const Task<T>& task_;
  std::optional<Starts<T>> starts_;
  Runs<T> runners_up_;
  bool has_tried_first_ = false;
};

}  // namespace

template <class T>
Run<T> best_of(Team<T>& team, std::vector<Start<T>> starts) {
  Runs<T> runs = runs_from(std::move(starts));
  if (runs.size() > 1) race(team, runs, kInfinity);
  return finished(team, std::move(runs.front()));
}

template <class T>
Run<T> search(Team<T>& team) {
  return Search<T>(team).best_minimum();
}

template Run<double> best_of(Team<double>&, std::vector<Start<double>>);
template Run<Complex> best_of(Team<Complex>&, std::vector<Start<Complex>>);
template Run<double> search(Team<double>&);
template Run<Complex> search(Team<Complex>&);

}  // namespace slra
