#include "slra/statespace/coordinates.hpp"

#include "slra/statespace/pieces.hpp"

namespace slra::statespace {
namespace {

/// A start shows its pace within so many iterations.
constexpr Index kFirstRound = 5;
/// So many moves race each other.

constexpr Index kGeneration = 8;
/// A problem whose iterations take less than this is searched further, since that costs little.
constexpr double kSmallWork = 1e7;
/// Where half of the first starts have met in the best minimum, no moves are tried, unless the
/// problem is small and has more than one pair of poles to rearrange.
constexpr Index kUnanimous = 8;

constexpr double kIterationsOfStart = 6;
/// The search ends after the work of so many iterations, but within these bounds, which are about
/// half a second and five seconds of one core.
constexpr double kMostIterations = 500;
constexpr double kLeastWork = 1e10;
constexpr double kMostWork = 1e11;
constexpr double kStartsPerState = 64;
constexpr Index kPatience = 32;

/// OutputError has the initial states as variables. Past this many they cost more than they save.
constexpr Index kMostInitialStates = 96;
constexpr Index kLeastRecords = 3;

/// A section that noise alone has made takes off less than this for each parameter, in variances.
constexpr double kSignificance = 10;

Index most_records(Index order) {
  return std::max(kLeastRecords, kMostInitialStates / std::max<Index>(order, 1));
}

template <class T>
std::shared_ptr<const SystemData<T>> guiding_part(const SystemData<T>& data, Index order) {
  const bool has_too_many = data.free_records() > most_records(order);
  if (!has_too_many && data.samples() <= kLongRecords) return {};
  const Index records = std::min(data.count(), most_records(order));
  const Index samples = std::min(data.samples(), records * data.longest());
  return std::make_shared<SystemData<T>>(
      part_of(data, records, (samples + kLongRecords - 1) / kLongRecords));
}

/// Fitted to measured times, and so in operations at the speed of the tuned loops.
template <class T>
Effort effort_of(const Task<T>& task, Index order) {
  const SystemData<T>& data = task.data;
  const double n = as_double(order);
  const double p = as_double(data.outputs);
  const double samples = as_double(data.samples());
  const bool is_uniform = std::all_of(data.records.begin(), data.records.end(),
                                      [](const auto& own) { return own.has_constant_weights(); });
  double variables = as_double(output_error_variables(data, order));
  double each_sample = 0;
  double bytes = 0;
  if (task.is_output_error) {
    const double signals = n * as_double(data.inputs + 2) + as_double(data.rows());
    each_sample = 1500 + 70 * signals + (is_uniform ? 0.25 : 0.25 * p) * square(signals);
  } else {
    variables = kParts<T> * (n * as_double(data.rows() - 1) + p * as_double(data.inputs));
    const double columns = variables / kParts<T> + 2 * n;
    each_sample = 4e4 + 2 * columns * (square(n + p) + 0.3 * p * columns) +
                  (is_uniform ? 0 : 6e4 + 10 * n * n * n);
    bytes = sizeof(T) * samples *
            (n + 2 * p + as_double(data.rows()) + (is_uniform ? 0 : square(n + p)));
  }
  const double small_matrices = 1e6 + 2e3 * square(variables) + 25 * square(variables) * variables;
  constexpr double kSquareMatrices = 40;
  const double work = small_matrices + kParts<T> * kParts<T> * samples * each_sample;
  return {.iteration_work = work,
          .workspace_bytes = bytes + kSquareMatrices * sizeof(T) * square(variables + n * (p + 2)),
          .allows_threads = variables <= kLargestUnthreadedOrder,
          .exact_cost = kExactShare * data.energy,

          .first_round = kFirstRound,
          .start_iterations = kIterationsOfStart,
          .most_work = std::clamp(kMostIterations * work, kLeastWork, kMostWork),
          .most_starts = kStartsPerState * n,
          .patience = kPatience,
          .short_patience = kGeneration};
}

}  // namespace

template <class T>
Coordinates<T>::Coordinates(const SystemData<T>& data, Index order, const Options& options,
                            Monitor& monitor, std::vector<Run> seeds, bool only_seeds)
    : CoordinatesBase<Task<T>>(
          {data, guiding_part(data, order),
           data.has_exact_inputs() && data.free_records() <= most_records(order),
           kLargestUnthreadedOrder, options, options.machine().instructions->template loops<T>(),
           monitor},
          {}),
      order_(order),
      seeds_(std::move(seeds)),
      only_seeds_(only_seeds) {
  effort_ = effort_of(task_, order);
  // Larger matrices wake OpenBLAS's threads, which is harmless only while we have none.
  if (!effort_.allows_threads) task_.most_trial_variables = std::numeric_limits<Index>::max();
  if (effort_.workspace_bytes > options.max_memory) {
    throw Error(Fault::kTooLarge, text("the problem needs a workspace of ", effort_.workspace_bytes,
                                       " bytes, above max_memory = ", options.max_memory));
  }
}

template <class T>
Run<T> Coordinates<T>::vector_fitting(Index extra) const {
  return {"vector fitting", [=, order = order_](Starts<T>& starts) {
            Random random(0);
            return starts.resized(starts.by_vector_fitting(order + extra), order, random);
          }};
}

/// `reach` runs from 0, for the shortest horizon that shows the order, to 1 for the longest that
/// is cheap.
template <class T>
Run<T> Coordinates<T>::subspace(Index extra, Index decimation, double reach) const {
  constexpr Index kMostWindowEntries = 320;
  const SystemData<T>& data = task_.data;
  const Index shortest = (order_ + extra + data.outputs - 1) / data.outputs + 2;
  const Index longest =
      std::max(shortest, std::min({kLargestUnthreadedOrder / data.outputs,
                                   kMostWindowEntries / (2 * data.rows() - 2), 10 * shortest}));

  const auto horizon = static_cast<Index>(
      std::round(as_double(shortest) * std::pow(as_double(longest) / as_double(shortest), reach)));
  return {"subspace", [=, order = order_](Starts<T>& starts) {
            Random random(horizon);
            return starts.resized(starts.by_subspace(order + extra, horizon, decimation), order,
                                  random);
          }};
}

template <class T>
Run<T> Coordinates<T>::from_model(const char* name, ModalModel<T> model, Index order, Index seed) {
  return {name, [=](Starts<T>& starts) {
            Random random(seed);
            return starts.resized(starts.adopted(model), order, random);
          }};
}

template <class T>
std::vector<Run<T>> Coordinates<T>::first_starts() {
  std::vector<Run> runs = std::move(seeds_);
  if (only_seeds_) return runs;
  runs.push_back(vector_fitting(0));
  runs.push_back(subspace(0, 1, 0.7));
  return runs;
}

/// A first minimum that has missed a mode is usually put right by a start with more states, cut
/// down, or by a move. So those run ahead of the others, which are spared if that leaves nothing
/// but noise. Oversampled data need the decimated starts.
template <class T>
std::vector<Run<T>> Coordinates<T>::further_starts(Team<Coordinates>& team, Run& first) {
  const Index some = std::max<Index>(2, order_ / 8 * 2);
  std::vector<Run> runs;
  if (!only_seeds_) runs = {vector_fitting(some), subspace(some, 4)};
  for (Index seed = 0; seed < 2 && first.cost < kInfinity; ++seed)
    runs.push_back(move(first.point, seed));
  if (only_seeds_) return runs;
  if (task_.options.starts == 0) {
    team.advance(runs, kFirstRound, kSameCost);
    rank(runs, *this);
    if (runs[0].cost < first.cost) team.advance({runs.data(), 1}, kFirstIterations, kSameCost);
    const Run& best = runs[0].cost < first.cost ? runs[0] : first;
    // One more look for a missed mode then stands in for the rest.
    if (leaves_only_noise(team.lead(), best)) return {runs[0], move(best.point, 0)};
  }
  runs.insert(runs.end(), {subspace(0, 1), subspace(some, 1), subspace(0, 4, 0.7),
                           vector_fitting(2 * some), subspace(some, 16)});
  for (Index seed = 2; seed < 6 && first.cost < kInfinity; ++seed)
    runs.push_back(move(first.point, seed));
  return runs;
}

/// Adds up to four states and drops the weakest, or mirrors a pole: the starts from the data seldom
/// have an unstable pole, and the best fit often does.
template <class T>
Run<T> Coordinates<T>::move(const ModalModel<T>& parent, Index seed) const {
  if (seed % 3 == 2 && !task_.data.rules.is_stable) {
    return {"mirrored pole", [=](Starts<T>& starts) {
              Random random(seed);
              return starts.mirrored(starts.adopted(parent), random);
            }};
  }
  const Growth growth = seed == 0       ? Growth::kPeak
                        : seed % 3 == 0 ? Growth::kResidual
                                        : Growth::kRandom;
  return {growth == Growth::kRandom ? "random poles" : "residual poles",
          [=, order = order_](Starts<T>& starts) {
            Random random(seed);
            const Index states = seed == 0 ? 3 - kParts<T> : 1 + random.below(4);
            ModalModel<T> larger = starts.grown(starts.adopted(parent), states, growth, random);
            return starts.resized(std::move(larger), order, random,
                                  states <= 2 ? &parent : nullptr);
          }};
}

/// Three moves in four build on the best minimum, and the rest on the others in turn.
template <class T>
std::vector<Run<T>> Coordinates<T>::offspring(Team<Coordinates>& team,
                                              const std::vector<Run>& minima, Index tried) {
  const bool is_agreed =
      minima[0].witnesses >= kUnanimous && (order_ <= 2 || effort_.iteration_work > kSmallWork);
  if (task_.options.starts == 0 && (is_agreed || leaves_only_noise(team.lead(), minima[0])))
    return {};
  std::vector<Run> generation;
  for (Index i = 0; i < kGeneration; ++i) {
    const Index seed = tried + i;
    const Index parent = seed % 4 < 3 ? 0 : (1 + seed / 4 % 2) % std::ssize(minima);
    generation.push_back(move(minima[parent].point, seed));
  }
  return generation;
}

/// A white residual can hide a weak mode, but then some section is being wasted on noise.
template <class T>
bool Coordinates<T>::explains_all(Worker& worker, const Run& run) const {
  return run.ending == Ending::kConverged && leaves_only_noise(worker, run) &&
         worker.least_significance(run.point) > kSignificance;
}

/// Once the moves have found no mode to exchange a weak section for, this alone is enough. A small
/// problem gives the test of whiteness little power, and is searched on at little cost.
template <class T>
bool Coordinates<T>::leaves_only_noise(Worker& worker, const Run& run) const {
  constexpr Index kLeastSamples = 200;
  return effort_.iteration_work > kSmallWork && task_.data.samples() >= kLeastSamples &&
         run.cost < kInfinity &&
         is_only_noise(task_.data, worker.residuals_at(run.point), task_.loops);
}

template class Coordinates<double>;
template class Coordinates<Complex>;

}  // namespace slra::statespace
