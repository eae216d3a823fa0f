#include "slra/statespace/order_choice.hpp"

#include "slra/search/race.hpp"

namespace slra {
namespace {

/// A higher order must be asked for.
constexpr Index kHighestOrder = 60;
/// How many orders are tried after the best: two pairs of poles.
constexpr Index kPatience = 4;
/// While that many states take this share off the cost, the residual still holds modes, and its
/// colour is no reason to stop.
constexpr double kLargeGain = 0.05;
/// Enough to rank the orders; the chosen one is then searched in full.
constexpr Index kIterations = 12;
constexpr double kTolerance = 1e-5;
/// Growth can go astray, so every so often the starts from the data get their turn.
constexpr Index kFreshEvery = 4;

template <class T>
double parameters(const SystemData<T>& data, Index order) {
  return as_double(order * (data.inputs + data.outputs + data.free_records()));
}

}  // namespace

template <class T>
OrderChoice<T>::OrderChoice(const SystemData<T>& data, const Options& options, Monitor& monitor)
    : data_(data),
      options_(options),
      monitor_(monitor),
      terms_(as_double(std::max<Index>(data.terms(), 1))) {
  try_order(0, {}, true);
  for (Index order = 1; is_worth_growing(); ++order)
    try_order(order, {order - 1, order - 2}, order <= 2 || order % kFreshEvery == 0);
  const Index highest = runs_.rbegin()->first;
  for (Index order = highest - 1; order > 0 && order + 2 >= best_order(redundancy_); --order)
    try_order(order, {order + 1, order + 2}, false);
}

template <class T>
bool OrderChoice<T>::is_worth_growing() const {
  const auto& [highest, run] = *runs_.rbegin();
  if (highest == kHighestOrder || 2 * parameters(data_, highest + 1) > terms_ ||
      run.cost <= kExactShare * data_.energy || monitor_.cancelled()) {
    return false;
  }
  return highest - best_order(redundancy_) < kPatience ||
         (highest - best_order(1) < kPatience &&
          run.cost < (1 - kLargeGain) * runs_.at(highest - kPatience).cost);
}

template <class T>
void OrderChoice<T>::try_order(Index order, std::vector<Index> parents, bool also_afresh) {
  std::erase_if(parents, [&](Index parent) {
    return !runs_.contains(parent) || runs_.at(parent).cost == kInfinity;
  });
  std::vector<ModelRun<T>> seeds;
  seeds.reserve(parents.size());
  for (const Index parent : parents) {
    seeds.push_back(ModelCoordinates<T>::from_model(parent < order ? "lower order" : "higher order",
                                                    runs_.at(parent).point, order, order + parent));
  }
  ModelCoordinates<T> coordinates(data_, order, options_, monitor_, seeds,
                                  !also_afresh && !seeds.empty());
  Team team(coordinates);
  std::vector<ModelRun<T>> runs = coordinates.first_starts();
  team.advance(runs, kIterations / 3, kTolerance);
  rank(runs, coordinates);
  team.advance({runs.data(), 1}, kIterations, kTolerance);
  const bool is_new = !runs_.contains(order);
  if (is_new && runs[0].cost < kInfinity)
    redundancy_ = team.lead().colour_at(runs[0].point).redundancy;
  if (is_new || runs[0].cost < runs_.at(order).cost) runs_[order] = std::move(runs[0]);
}

template <class T>
double OrderChoice<T>::criterion(Index order, double redundancy) const {
  constexpr double kLeastPenalty = 2;  // Akaike's.
  const double independent = terms_ / redundancy;
  const double cost = std::max(runs_.at(order).cost,
                               kExactShare * data_.energy + std::numeric_limits<double>::min());
  const double in_callers_units = std::log(cost / terms_) + data_.cost_exponent * std::numbers::ln2;
  return independent * in_callers_units +
         parameters(data_, order) * std::max(kLeastPenalty, std::log(independent));
}

template <class T>
Index OrderChoice<T>::best_order(double redundancy) const {
  Index best = 0;
  for (const auto& [order, run] : runs_) {
    if (criterion(order, redundancy) < criterion(best, redundancy)) best = order;
  }
  return best;
}

template <class T>
const ModelRun<T>& OrderChoice<T>::best() const {
  return runs_.at(best_order(redundancy_));
}

template <class T>
void OrderChoice<T>::improve(ModelRun<T> run) {
  const Index order = run.point.order();
  if (!(run.cost <= runs_.at(order).cost)) return;
  const bool is_notable = run.cost < (1 - kNotableGain) * runs_.at(order).cost;
  runs_[order] = std::move(run);
  for (const Index step : {-1, -2, 1, 2}) {
    if (is_notable && runs_.contains(order + step)) try_order(order + step, {order}, false);
  }
}

/// A model is also one of every higher order, so the costs never rise.
template <class T>
Matrix<double> OrderChoice<T>::table() const {
  Matrix<double> rows(std::ssize(runs_), 3);
  double least = kInfinity;
  for (const auto& [order, run] : runs_) {
    least = std::min(least, run.cost);
    rows(order, 0) = as_double(order);
    rows(order, 1) = data_.caller_cost(least);
    rows(order, 2) = criterion(order, redundancy_);
  }
  return rows;
}

template class OrderChoice<double>;
template class OrderChoice<Complex>;

}  // namespace slra
