#include "slra/statespace/fit.hpp"

#include "slra/search/search.hpp"
#include "slra/statespace/order_choice.hpp"

namespace slra {
namespace {

/// A long record is first fitted on one of this many pieces.
constexpr Index kPieces = 8;
/// Each round of the method of multipliers gains several digits.
constexpr int kMostMultiplierRounds = 6;
/// Each order that comes to the fore is searched in full, but not without end.
constexpr int kMostOrdersSearched = 3;

template <class T>
class Fitter {
 public:
  using Run = ModelRun<T>;
  using Coordinates = ModelCoordinates<T>;

  Fitter(const Options& options, Monitor& monitor) : options_(options), monitor_(monitor) {}

  Run best(const SystemData<T>& data, std::optional<Index> order, std::vector<Run> seeds) {
    if (data.samples() > kLongRecords) return best_of_long(data, order, std::move(seeds));
    if (order) return search(data, *order, std::move(seeds), false);
    const Monitor::Aside aside(monitor_);  // The cost of one order says nothing of the next.
    OrderChoice<T> choice(data, options_, monitor_);
    Run run;
    for (int round = 0; round < kMostOrdersSearched; ++round) {
      const Run& favourite = choice.best();
      if (round > 0 && favourite.point.order() == run.point.order()) break;
      run = search(data, favourite.point.order(), {favourite}, false);
      if (round + 1 < kMostOrdersSearched) choice.improve(run);
    }
    orders_tried = choice.table();
    return run;
  }

  Matrix<double> orders_tried;

 private:
  Run search(const SystemData<T>& data, Index order, std::vector<Run> seeds, bool only_seeds) {
    Coordinates coordinates(data, order, options_, monitor_, std::move(seeds), only_seeds);
    Team team(coordinates);
    return Search(team).best_minimum();
  }

  /// The minimum of a part is near that of the whole, and costs a fraction.
  Run best_of_long(const SystemData<T>& data, std::optional<Index> order, std::vector<Run> seeds) {
    const bool has_many = data.count() >= kPieces * kPieces;
    Run part = [&] {
      const Monitor::Aside aside(monitor_);
      return best(
          has_many ? data.part(data.count() / kPieces, 1) : data.part(data.count(), kPieces), order,
          {});
    }();
    if (part.cost == kInfinity && !order) return part;
    const Index n = order.value_or(part.point.order());
    if (part.cost < kInfinity) seeds.push_back(Coordinates::from_model(part.start, part.point, n));
    return search(data, n, std::move(seeds), part.cost < kInfinity);
  }

  const Options& options_;
  Monitor& monitor_;
};

/// With exact inputs b and d are fitted anew, which can only lower the cost. With noisy ones that
/// could raise it, so a start that obeys the rules is taken as it is.
template <class T>
ModelRun<T> run_from(const ModelRequest<T>& request, Index order, const SystemData<T>& data) {
  ModalModel<T> model = ModalModel<T>::from_dense(*request.start);
  if (model.order() != order || data.has_exact_inputs())
    return ModelCoordinates<T>::from_model(request.start_name, std::move(model), order);
  for (Section<T>& section : model.sections) {
    if (data.rules.is_stable) confine(section, stable_radius(data));
  }
  if (!data.rules.has_feedthrough) model.d.reset(model.d.rows(), model.d.cols());
  ModelRun<T> run;
  run.start = request.start_name;
  run.point = std::move(model);
  return run;
}

/// Gives b and c of each section one size, and puts the slowest modes first.
template <class T>
StateSpace<T> presentable(const ModalModel<T>& point) {
  ModalModel<T> model = point.forwards();
  for (Section<T>& section : model.sections) {
    const int exponent =
        (exponent_of(largest_magnitude(section.c)) - exponent_of(largest_magnitude(section.b))) / 2;
    scale_by_power_of_two(section.b, exponent);
    scale_by_power_of_two(section.c, -exponent);
  }
  std::stable_sort(model.sections.begin(), model.sections.end(), [](const auto& a, const auto& b) {
    return std::abs(a.pole() - 1.0) < std::abs(b.pole() - 1.0);
  });
  return model.dense();
}

/// A start that may not move is projected as it was given, with no rounding on the way.
template <class T>
ModelFit<T> projected(SystemData<T>& data, const StateSpace<T>& start, const Options& options,
                      const Monitor& monitor) {
  ModelFit<T> result;
  result.model = start;
  result.projection =
      verify_projection(data, start, instruction_set(options.instruction_set).loops<T>());
  result.report = report_of({}, options, monitor);
  result.report.coordinates = "modal";
  return result;
}

}  // namespace

template <class T>
ModelFit<T> fit_model(SystemData<T>& data, const ModelRequest<T>& request, const Options& options,
                      Monitor& monitor) {
  const DenormalMode flush(true);
  ModelFit<T> result;

  const bool has_rules = data.rules.is_stable || !data.rules.has_feedthrough;
  if (!request.searches && options.maxiter == 0 && !has_rules &&
      request.order.value_or(request.start->order()) == request.start->order()) {
    return projected(data, *request.start, options, monitor);
  }

  // 1. Search.
  std::optional<Index> order = request.order;
  std::vector<ModelRun<T>> seeds;
  if (request.start) {
    order = order.value_or(request.start->order());
    seeds.push_back(run_from(request, *order, data));
  }
  Fitter<T> fitter(options, monitor);
  ModelRun<T> run = request.searches ? fitter.best(data, order, seeds) : seeds[0];
  result.orders_tried = fitter.orders_tried;
  ModelCoordinates<T> coordinates(data, order.value_or(run.point.order()), options, monitor);
  Team team(coordinates);
  if (!request.searches) run = finished(team, std::move(run));

  // 2. Project, and go on for as long as that moves the targets of the loose entries.
  for (int round = 0;; ++round) {
    if (run.cost == kInfinity)
      throw Error(Fault::kNumerical, "every model tried overflows on these data");
    result.model = presentable(run.point);
    result.projection = verify_projection(data, result.model, coordinates.task().loops);
    if (data.loose.empty() || round == kMostMultiplierRounds || options.maxiter == 0 ||
        monitor.cancelled()) {
      break;
    }
    const Index before = run.iterations;
    run.ending = Ending::kUnfinished;
    team.advance({&run, 1}, kAllIterations, kFinalTolerance);
    if (run.iterations == before && result.projection.accuracy <= kRequiredAccuracy) break;
  }
  result.report = report_of(run, options, monitor);
  result.report.coordinates = "modal";
  result.cost = run.cost;
  result.is_white = run.cost <= coordinates.effort().exact_cost ||
                    (!data.has_exact_inputs() && team.lead().colour_at(run.point).is_white);
  result.history = std::move(run.history);
  return result;
}

template ModelFit<double> fit_model(SystemData<double>&, const ModelRequest<double>&,
                                    const Options&, Monitor&);
template ModelFit<Complex> fit_model(SystemData<Complex>&, const ModelRequest<Complex>&,
                                     const Options&, Monitor&);

}  // namespace slra
