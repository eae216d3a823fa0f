#include "slra/solver/search.hpp"

#include "slra/solver/whiteness.hpp"

namespace slra {
namespace {

constexpr Index kAllIterations = std::numeric_limits<Index>::max();
/// Enough to rank the minima; only the winner goes on to kFinalTolerance.
constexpr double kRaceTolerance = 1e-6;
constexpr Index kFirstRound = 8;
constexpr double kHopeRounds = 4;
constexpr Index kGeneration = 16;
constexpr Index kParents = 3;

/// A signal with more columns than this is first solved on its leading part.
constexpr Index kLongSignal = 4096;
constexpr Index kPartsOfLongSignal = 8;

constexpr Index kFirstStageIterations = 24;

/// The default search ends when it has done this many operations, or tried this many starts for
/// each variable, or the last so many starts, and more than half of all, have gained nothing.
constexpr double kDefaultWork = 4e10;
constexpr double kStartsPerVariable = 48;
constexpr Index kPatience = 80;
constexpr double kNotableGain = 1e-3;

template <class T>
using Runs = std::vector<Run<T>>;

template <class T>
Runs<T> runs_from(std::vector<Start<T>> starts) {
  return {std::make_move_iterator(starts.begin()), std::make_move_iterator(starts.end())};
}

/// Whether the cost belongs to one rounding of the kernel alone.
template <class T>
bool is_spurious(const Run<T>& run, const Problem<T>& problem) {
  return run.blur > 1e-3 * run.cost + 1e-14 * problem.energy;
}

/// The cost with a handicap. A kernel that holds its approximation to fewer than seven digits is
/// of less use, and must win by a margin, which rises to a tenth, and to a factor of two if the
/// last bit moves the cost as well.
template <class T>
double standing(const Run<T>& run, const Problem<T>& problem) {
  if (is_spurious(run, problem)) return 1e6 * (run.cost + 1e-20 * problem.energy);
  const double excess = run.blur == 0 ? 0 : run.blur / (1e-12 * problem.energy) - 0.01;
  const double most = excess > 0 ? std::min(1.0, 0.1 + run.blur / (2e-6 * run.cost)) : 0;
  return run.cost * (1 + std::clamp(excess, 0.0, most));
}

template <class T>
bool is_same(const Run<T>& a, const Run<T>& b) {
  return std::abs(b.cost - a.cost) <= 2 * kRaceTolerance * a.cost;
}

/// Best first. Of runs at one cost only the first stays, and those that failed only if all have.
template <class T>
void rank(Runs<T>& runs, const Problem<T>& problem) {
  std::stable_sort(runs.begin(), runs.end(), [&](const Run<T>& a, const Run<T>& b) {
    return standing(a, problem) < standing(b, problem);
  });
  const auto is_redundant = [](const Run<T>& a, const Run<T>& b) {
    return b.cost == kInfinity || is_same(a, b);
  };
  runs.erase(std::unique(runs.begin(), runs.end(), is_redundant), runs.end());
}

/// Successive halving: each round keeps a third of the unfinished runs and triples their
/// iterations. A run also leaves when, gaining as fast as it just has, it would not reach the best
/// in a few more rounds. No round begins once the operations have passed `work`.
/// Returns the iterations spent.
template <class T>
Index race(Team<T>& team, Runs<T>& runs, double known_minimum, double work = kInfinity) {
  const auto spent = [&] {
    Index sum = 0;
    for (const Run<T>& run : runs) sum += run.iterations;
    return sum;
  };
  const Problem<T>& problem = team.task().problem;
  Index total = std::ssize(runs);
  for (Run<T>& run : runs) run.has_rivals = true;
  for (Index iterations = kFirstRound;; iterations *= 3) {
    total -= spent();
    team.advance(runs, iterations, kRaceTolerance);
    total += spent();
    rank(runs, problem);
    const auto goes_on = [&](const Run<T>& run) {
      return run.ending == Ending::kUnfinished && run.cost < kInfinity &&
             !is_spurious(run, problem);
    };
    const double best = std::min(known_minimum, standing(runs.front(), problem));
    Index places = (std::count_if(runs.begin(), runs.end(), goes_on) + 2) / 3;
    bool has_contender = false;
    for (Run<T>& run : runs) {
      const double hope = run.cost * std::pow(run.pace, kHopeRounds * as_double(iterations));
      // A leader that gains little can wait until it has won.
      const bool must_gain = run.cost > best || iterations > 3 * kFirstRound;
      run.is_out =
          !goes_on(run) || hope > best * (must_gain ? 1 - kNotableGain : 1) || places-- <= 0;
      has_contender = has_contender || !run.is_out;
    }
    if (!has_contender || as_double(iterations) >= team.task().options.maxiter ||
        as_double(total) * team.iteration_work() > work || team.task().monitor.cancelled()) {
      for (Run<T>& run : runs) run.is_out = false;
      return total;
    }
  }
}

template <class T>
Run<T> finished(Team<T>& team, Run<T> run) {
  Run<T> before = run;
  team.advance({&run, 1}, kAllIterations, kFinalTolerance);
  const Problem<T>& problem = team.task().problem;
  if (standing(run, problem) <= 1.2 * standing(before, problem)) return run;
  before.ending = Ending::kOutdone;
  return before;
}

template <class T>
class Search {
 public:
  explicit Search(Team<T>& team) : team_(team), task_(team.task()) {}

  /// The first stage alone: the start with the least cost, for a limited number of iterations.
  Run<T> first_minimum(double tolerance) {
    std::vector<Start<T>> candidates = leading_part_start();
    has_tried_first_ = candidates.empty();
    if (has_tried_first_) candidates = starts().first();
    Runs<T> runs = runs_from(std::move(candidates));
    if (runs.size() > 1) team_.advance(runs, 0, tolerance);
    rank(runs, task_.problem);
    team_.advance({runs.data(), 1}, kFirstStageIterations, tolerance);
    runners_up_.assign(runs.begin() + 1, runs.end());
    return std::move(runs.front());
  }

  Run<T> best_minimum() {
    const Options& options = task_.options;
    Run<T> first = first_minimum(kFinalTolerance);
    if (options.starts == 1 || task_.space.dimension() == 0 || task_.monitor.cancelled() ||
        is_exact(first) || (options.starts == 0 && explains_all(first))) {
      return finished(team_, std::move(first));
    }
    Runs<T> entrants = has_tried_first_ ? std::move(runners_up_) : runs_from(starts().first());
    team_.lead().measure_blur(first);
    entrants.insert(entrants.begin(), std::move(first));
    for (Start<T>& start : starts().algebraic()) entrants.emplace_back(std::move(start));
    compete(std::move(entrants));
    while (wants_more()) {
      const std::vector<Parent<T>> parents = parents_among_minima();
      Runs<T> generation;
      for (Index i = 0; i < kGeneration; ++i) {
        const Index choice = std::max(Index{0}, i / 4 - 1) % std::ssize(parents);
        generation.emplace_back(starts().seeded(tried_ + i, parents[choice]));
      }
      compete(std::move(generation));
    }
    Run<T> best = finished(team_, std::move(minima_[0]));
    if (best.ending == Ending::kConverged && least_cost_ < 0.99 * best.cost && !is_exact(best)) {
      best.ending = Ending::kOutdone;
    }
    return best;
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
    options.threads = task_.options.threads;
    options.progress = [&](const Progress& /*of_the_part*/) { return task_.monitor.poll(); };
    Monitor monitor(options);
    const Task<T> task{part, space, options, task_.machine, monitor};
    Team<T> team(task);
    const Run<T> run = Search(team).first_minimum(1e-5);
    if (run.cost == kInfinity) return {};
    return {{"leading part",
             [point = task_.space.from_caller(space.caller_kernel(run.point))] { return point; }}};
  }

  bool is_exact(const Run<T>& run) const { return run.cost <= 1e-22 * task_.problem.energy; }

  bool explains_all(const Run<T>& run) {
    return run.ending == Ending::kConverged && has_room_for_whiteness_test(task_.problem) &&
           team_.lead().project_at(run.point).cost < kInfinity &&
           residual_is_white(task_.problem, team_.lead().projection(),
                             task_.machine.instructions->template loops<T>());
  }

  /// Races the entrants, and keeps the best few distinct minima.
  void compete(Runs<T> entrants) {
    const Index left = static_cast<Index>(task_.options.starts) - tried_;
    if (left > 0 && left < std::ssize(entrants))
      entrants.erase(entrants.begin() + left, entrants.end());
    tried_ += std::ssize(entrants);
    const double best = minima_.empty() ? kInfinity : standing(minima_[0], task_.problem);
    iterations_ += race(team_, entrants, best, task_.options.starts > 0 ? kInfinity : kDefaultWork);
    if (standing(entrants[0], task_.problem) < best * (1 - kNotableGain)) last_gain_ = tried_;
    for (Run<T>& run : entrants) {  // A tie goes to the earlier start.
      if (!is_spurious(run, task_.problem)) least_cost_ = std::min(least_cost_, run.cost);
      const auto ties = [&](const Run<T>& known) { return is_same(known, run); };
      if (std::none_of(minima_.begin(), minima_.end(), ties)) minima_.push_back(std::move(run));
    }
    rank(minima_, task_.problem);
    if (std::ssize(minima_) > kParents) minima_.erase(minima_.begin() + kParents, minima_.end());
  }

  bool wants_more() const {
    const Options& options = task_.options;
    if (options.maxiter == 0 || minima_[0].cost == kInfinity || is_exact(minima_[0]) ||
        task_.monitor.cancelled()) {
      return false;
    }
    if (options.starts > 0) return as_double(tried_) < options.starts;
    const Problem<T>& problem = task_.problem;
    const bool is_unstructured = !problem.mosaic.heights.empty() && problem.mosaic.tallest() == 1;
    return as_double(iterations_) * team_.iteration_work() < kDefaultWork &&
           as_double(tried_) < kStartsPerVariable * as_double(task_.space.dimension()) &&
           tried_ - last_gain_ < std::max(is_unstructured ? kGeneration : kPatience, last_gain_);
  }

  std::vector<Parent<T>> parents_among_minima() {
    std::vector<Parent<T>> parents;
    for (const Run<T>& run : minima_) {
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
  Runs<T> minima_;
  double least_cost_ = kInfinity;  ///< Without the handicap.
  Index tried_ = 0;
  Index last_gain_ = 0;  ///< How many had been tried then.
  Index iterations_ = 0;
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
