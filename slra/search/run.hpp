// One start on its way to a minimum, as far as the search can see it, and what the search asks of
// a set of coordinates.
#pragma once

#include <concepts>

#include "slra/optimize/trust_region.hpp"
#include "slra/search/monitor.hpp"
#include "slra/structure/solution.hpp"

namespace slra {

/// The share of the cost that a finished run may still have to gain.
inline constexpr double kFinalTolerance = 1e-11;
/// Enough to rank the minima; only the winner goes on to kFinalTolerance.
inline constexpr double kRaceTolerance = 1e-6;
inline constexpr Index kAllIterations = std::numeric_limits<Index>::max();

enum class Ending {
  kUnfinished,
  kConverged,
  kStalled,
  kPassedMaxx,
  kOutdone  ///< By a point with a lower cost, which the coordinates cannot hold.
};

/// Each set of coordinates derives its run from this, and adds the point.
struct RunState {
  const char* start = "given";  ///< The kind of start.
  double cost = kInfinity;
  Index iterations = 0;
  Index preparation = 0;  ///< The iterations that went into making the start.
  Ending ending = Ending::kUnfinished;
  double tolerance = kInfinity;  ///< The one at which it ended.
  double pace = 1;               ///< By what factor the cost has lately fallen in one iteration.
  bool is_new = true;
  bool is_out = false;  ///< Of a race, and so not to be advanced.
  bool has_rivals = false;
  TrustRegion::Radii radii;

  /// The cost of the best minimum known, and whether this run has come so near to it that it need
  /// not go on. Its cost is then taken to be that one.
  double known_minimum = kInfinity;
  bool has_joined = false;
  Index witnesses = 1;  ///< How many starts have led here.

  /// Whether there is anything to do, to reach so many iterations in all or that tolerance.
  bool is_due(Index most_iterations, double wanted_tolerance) const {
    const bool reopens = ending == Ending::kConverged && wanted_tolerance < tolerance;
    const bool goes_on = cost < kInfinity && iterations < most_iterations &&
                         (ending == Ending::kUnfinished || reopens);
    return !is_out && !has_joined && (is_new || goes_on);
  }

  void count_step(double new_cost) {
    constexpr double kMemory = 0.7;  // The pace is a mean over about the last three steps.
    constexpr double kNews = 0.3;
    // A run on its way to a lower minimum seldom lands in so narrow a band.
    constexpr double kJoining = 1e-4;
    ++iterations;
    has_joined = new_cost >= known_minimum && new_cost <= known_minimum * (1 + kJoining);
    pace = std::pow(pace, kMemory) * std::pow(new_cost / cost, kNews);
    cost = new_cost;
  }

  void note(Stop stop) {
    if (stop == Stop::kConverged) ending = Ending::kConverged;
    if (stop == Stop::kStalled) ending = Ending::kStalled;
  }
};

/// The report of a run whose result has passed verification.
Report report_of(const RunState& run, const Options& options, const Monitor& monitor);

/// What a search costs, and how long it goes on. Work is a count of operations, never a measured
/// time, so that what is decided by it is the same on every machine.
struct Effort {
  double iteration_work = 0;
  double workspace_bytes = 0;  ///< Of one worker.
  bool allows_threads = true;
  double exact_cost = 0;  ///< A cost that no start need improve on.

  /// The iterations of the first start before its rivals are made, and of a race's first round.
  Index first_iterations = 0;
  Index first_round = 0;
  /// The iterations that a worker typically spends on making a start.
  double start_iterations = 0;

  /// By default the search ends after this much work, or this many starts, or when the last
  /// `patience` starts, and more than half of all, have gained nothing.
  double most_work = 0;
  double most_starts = 0;
  Index patience = 0;
  /// If not 0, the patience once several starts have met in the best minimum.
  Index short_patience = 0;
};

/// Besides this, a set of coordinates C makes starts, each time as a std::vector<C::Run>:
///
///     first_starts()                  a few; the one with the least cost is descended first
///     further_starts(team, first)     the rivals of that first minimum
///     offspring(team, minima, tried)  one more generation from the best minima, or none if they
///                                     leave nothing to find
///
/// and explains_all(worker, run) says that a minimum leaves nothing but noise.
template <class C>
concept Coordinates = std::derived_from<typename C::Run, RunState> &&
    requires(C coordinates, typename C::Run run, typename C::Worker worker) {
  { coordinates.options() } -> std::same_as<const Options&>;
  { coordinates.monitor() } -> std::same_as<Monitor&>;
  { coordinates.effort() } -> std::same_as<const Effort&>;

  /// A worker is one thread's workspace. It continues a run until that has so many iterations in
  /// all or gains less than the tolerance. The result depends on the run alone.
  requires std::constructible_from<typename C::Worker, decltype(coordinates.task())>;
  worker.advance(run, Index{}, double{});

  /// The part of making a start that must happen on the caller's thread.
  coordinates.prepare(run);

  /// The cost by which runs are ranked, which may carry a handicap; and whether the cost is an
  /// artefact of rounding, and not worth following.
  { coordinates.standing(run) } -> std::same_as<double>;
  { coordinates.is_spurious(run) } -> std::same_as<bool>;
};

}  // namespace slra
