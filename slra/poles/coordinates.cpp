#include "slra/poles/coordinates.hpp"

#include "slra/poles/starts/fractions.hpp"
#include "slra/poles/starts/subspace.hpp"
#include "slra/search/part.hpp"

namespace slra::poles {
namespace {

/// A start shows its pace within so many iterations.
constexpr Index kFirstRound = 6;
/// Each generation has two chains of moves from the best minimum, and two from a runner-up. A move
/// takes about twenty iterations.
constexpr Index kGeneration = 4;
constexpr Index kMoves = 4;
constexpr double kMoveIterations = 20;
/// What it took to find the best known minima of recordings.
constexpr Index kPatience = 24;
constexpr Index kSlotsPerPatience = 2;

/// Vector fitting mostly starts in the best basin, so the search for a response is shorter.
constexpr double kResponseWork = 1e10;

/// A pole is safe if its loss is this many times what a new one would gain. Losses are taken with
/// the other poles held, and so are too high.
constexpr double kSafeLoss = 4;
/// In fewer numbers than this, a peak of the noise is a good part of the cost.
constexpr Index kFewObservations = 200;

/// A signal with more samples than this, in all and for each pole, is first solved on a part.
constexpr Index kLongSignal = 12000;
constexpr Index kLongSignalPerPole = 512;

constexpr double kFirstTempering = 10;
constexpr double kTemperingStep = 1e3;

}  // namespace

double pole_workspace_bytes(double samples, double slots) {
  constexpr double kCopies = 10;  // The residual, its spectrum, and their windows.
  constexpr double kSquares = 30;
  constexpr double kEachSlot = 2000;  // Tables of powers, series and tiles.
  return sizeof(double) * (kCopies * samples + slots * (kSquares * slots + kEachSlot));
}

Coordinates::Coordinates(const Task& task, std::optional<Run> known)
    : CoordinatesBase(task, {}), known_(std::move(known)) {
  const Signal& signal = task.signal;
  const double slots = as_double(task.total_order() * signal.parts());
  effort_ = {.iteration_work = pole_iteration_work(task),
             .workspace_bytes = pole_workspace_bytes(as_double(signal.observations()), slots),
             .exact_cost = exact_cost(signal),

             .first_round = kFirstRound,
             .start_iterations = kMoveIterations * kMoves,

             .most_work = signal.spectral() ? kResponseWork : Effort().most_work,
             .most_starts = task.order == 0 ? 0 : kInfinity,
             .patience = kPatience + static_cast<Index>(slots) / kSlotsPerPatience};
}

bool Coordinates::suits_subspace() const {
  return task_.signal.is_even() && task_.order > 0 && task_.highest_frequency >= kPi &&
         subspace_work(task_) < effort_.most_work;
}

/// The minimum of a leading part lies in the basin of the whole's, unless it has tones too close
/// for the part to tell apart; and it costs a fraction.
std::optional<Poles> Coordinates::leading_part_poles() const {
  const Signal& signal = task_.signal;
  if (!signal.is_even() || task_.order == 0 ||
      signal.longest() <= std::max(kLongSignal, kLongSignalPerPole * task_.total_order())) {
    return {};
  }
  return minimum_of(signal.leading_part(signal.longest() / kPieces), {}, true);
}

/// A few heavy samples would draw every start to themselves. So the weights are cut down at first,
/// and let up in steps, each from the minimum before.
std::optional<Poles> Coordinates::tempered_poles() const {
  const Signal& signal = task_.signal;
  if (is_tempered_ || task_.order == 0 || signal.spectral() || signal.stiffness() <= kStiffWeights)
    return {};
  std::optional<Poles> poles;
  for (double ratio = kFirstTempering; ratio < signal.stiffness(); ratio *= kTemperingStep) {
    poles = minimum_of(signal.tempered(ratio), poles, false);
  }
  return poles;
}

/// The free poles of a minimum for another signal, from the start or else from its first ones.
std::optional<Poles> Coordinates::minimum_of(const Signal& signal,
                                             const std::optional<Poles>& start,
                                             bool may_temper) const {
  const Options options = options_of_part(task_.options);
  Coordinates coordinates({signal, task_.order, task_.fixed, task_.region, task_.highest_frequency,
                           options, task_.instructions, task_.monitor, 0});
  coordinates.is_tempered_ = !may_temper;
  if (start) coordinates.known_ = given_run(*start);
  Run run = minimum_of_part(coordinates);
  if (run.cost == kInfinity) return {};
  return without_fixed(std::move(run.poles));
}

std::vector<Run> Coordinates::fitted_vectors() const {
  std::vector<Run> runs;
  for (const Spacing spacing : {Spacing::kAsSamples, Spacing::kLogarithmic}) {
    if (spacing == Spacing::kLogarithmic && task_.signal.is_complex()) break;
    runs.emplace_back("vector fitting", [this, spacing](Editor& editor) {
      return editor.completed(vector_fitting_poles(task_, spacing));
    });
  }
  return runs;
}

std::vector<Run> Coordinates::first_starts() {
  has_tried_growth_ = known_.has_value();
  if (known_) return {*known_};
  if (task_.signal.spectral() && task_.order > 0) return fitted_vectors();
  if (const auto poles = tempered_poles()) return {run_from("tempered weights", *poles)};
  if (const auto poles = leading_part_poles()) return {run_from("leading part", *poles)};
  has_tried_subspace_ = suits_subspace() && !is_tempered_;  // It knows no weights.
  if (has_tried_subspace_) return {run_from("subspace", subspace_poles(task_))};
  has_tried_growth_ = true;
  return {run_from("growth", {})};
}

std::vector<Run> Coordinates::further_starts(Team<Coordinates>& /*team*/, Run& first) {
  tested_cost_ = first.cost;
  std::vector<Run> runs;
  if (!has_tried_growth_) runs.push_back(run_from("growth", {}));
  if (known_ && task_.signal.spectral()) runs = fitted_vectors();
  if (!has_tried_subspace_ && suits_subspace())
    runs.push_back(run_from("subspace", subspace_poles(task_)));
  return runs;
}

std::vector<Run> Coordinates::offspring(Team<Coordinates>& team, const std::vector<Run>& minima,
                                        Index tried) {
  if (options().starts == 0 && minima[0].cost < tested_cost_) {
    if (explains_all(team.lead(), minima[0])) return {};
    tested_cost_ = minima[0].cost;
  }
  const Run& best = minima[0];
  const Index others = std::ssize(minima) - 1;
  const Run& other = others == 0 ? best : minima[1 + tried / kGeneration % others];
  std::vector<Run> generation;
  for (const Run* parent : {&best, &best, &other, &other}) {
    generation.emplace_back("moves", [seed = tried + std::ssize(generation), poles = parent->poles,
                                      care = parent->care](Editor& editor) {
      Random own(seed);
      return editor.improved(poles, care, kMoves, own);
    });
  }
  return generation;
}

/// An exchange of poles can only gain if some new pole would explain more than an old one does.
/// Aliases escape that test, since several poles may be on wrong ones together.
bool Coordinates::explains_all(Worker& worker, const Run& run) const {
  const Signal& signal = task_.signal;
  if (run.cost == kInfinity || worker.editor().has_aliases()) return false;
  const Candidate candidate = worker.editor().descend(run.poles, 0, run.care);
  if (candidate.cost == kInfinity) return false;
  double least_loss = kInfinity;
  double gain = 0;
  for (Index k = 0; k < std::ssize(candidate.poles); ++k) {
    if (!candidate.poles[k].is_fixed) least_loss = std::min(least_loss, candidate.losses[k]);
    gain = std::max(gain, candidate.twin_gains[k]);
  }
  const Index freedom = signal.observations() - slots_of(run.poles) * (1 + signal.channels());
  if (freedom < kFewObservations) return false;
  const double noise = noise_peak(task_) * run.cost / as_double(freedom);
  if (gain > noise) return false;

  // If each pole explains more than all that is left, and that is white, no peak could replace one.
  if (least_loss > kSafeLoss * run.cost && worker.editor().leaves_white_noise(candidate))
    return true;
  for (const Peak& peak : worker.editor().peaks(candidate, 1)) gain = std::max(gain, peak.gain);
  return gain <= noise && (least_loss > kSafeLoss * gain || gain < kNotableGain * run.cost);
}

}  // namespace slra::poles
