#include "slra/statespace/cross_validation.hpp"

#include "slra/statespace/projection/smoother.hpp"
#include "slra/structure/failure.hpp"

namespace slra::statespace {
namespace {

/// A pole must lower the risk by this share, and the fits are a good deal more precise.
constexpr double kLeastGain = 0.005;
constexpr double kPrecision = kLeastGain / 5;

/// The sum of the squared changes of each input. One from rest counts.
template <class T>
std::vector<double> input_activity(const SystemData<T>& data) {
  std::vector<double> activity(data.inputs);
  for (const Record<T>& record : data.records) {
    for (Index t = record.is_at_rest ? 0 : 1; t < record.length(); ++t) {
      for (Index j = 0; j < data.inputs; ++j)
        activity[j] += abs2(record.sample(t)[j] - record.sample(t - 1)[j]);
    }
  }
  return activity;
}

template <class T>
SystemData<T> replay_of(const SystemData<T>& data) {
  SystemData<T> replay = part_of(data, 1, 1);
  Record<T>& record = replay.records[0];
  const Index length = record.length();
  const auto lengthen = [&](auto& columns, Index first) {
    auto longer = columns;
    longer.reset(columns.rows(), columns.cols() + length / 2);
    longer.set_block(0, 0, columns);
    longer.set_block(0, columns.cols(), columns.columns(first, length / 2));
    columns = std::move(longer);
  };
  lengthen(record.columns, 1);
  if (!record.has_constant_weights()) lengthen(record.weights, 0);
  return replay;
}

}  // namespace

template <class T>
CrossValidation<T>::CrossValidation(const SystemData<T>& data, const Fitter<T>& fitter)
    : data_(data),
      fitter_(fitter),
      replay_(replay_of(data)),
      highest_order_(highest_order_for(data)) {
  constexpr Index kFolds = 3;
  constexpr Index kHeadParts = 5;  // The state comes from at least this part of what is simulated.
  constexpr Index kShortestPiece = 4;
  // A fold that holds out the only step of an input can learn nothing of it.
  constexpr double kLeastActivity = 0.02;
  const std::vector<double> whole = input_activity(data);
  for (Index f = 0; f < kFolds; ++f) {
    Fold fold;
    for (Index k = 0, before = 0; k < data.count(); before += data.records[k++].length()) {
      const Index length = data.records[k].length();
      const Index first = std::clamp<Index>(f * data.samples() / kFolds - before, 0, length);
      const Index end = std::clamp<Index>((f + 1) * data.samples() / kFolds - before, 0, length);
      const Index head = std::max(first, 1 + end / kHeadParts);
      if (head < end) fold.held_out.push_back({k, head, end});
      for (const Piece piece : {Piece{k, 0, first}, Piece{k, end, length}}) {
        if (piece.end - piece.first >= kShortestPiece) fold.fitted.push_back(piece);
      }
    }
    const SystemData<T> fitted = pieces_of(data, fold.fitted);
    const std::vector<double> own = input_activity(fitted);
    const auto is_active = [&](double part, double all) { return part >= kLeastActivity * all; };
    if (fitted.terms() > 0 && !fold.held_out.empty() &&
        pieces_of(data, fold.held_out).terms() > 0 &&
        std::equal(own.begin(), own.end(), whole.begin(), is_active)) {
      folds_.push_back(std::move(fold));
      highest_order_ = std::min(highest_order_, highest_order_for(fitted));
    }
  }
}

template <class T>
typename CrossValidation<T>::Run CrossValidation<T>::fit(const Run& from, Index order,
                                                         bool afresh) const {
  Run run{fitter_.briefly(data_, order, {from.model}, afresh, kPrecision)};
  return scored(std::move(run), [&](const Fold& fold) { return pieces_of(data_, fold.fitted); });
}

template <class T>
typename CrossValidation<T>::Run CrossValidation<T>::judge(const statespace::Run<T>& model,
                                                           const SystemData<T>& filled,
                                                           const NoiseFilter<T>& noise) const {
  Run run{model};
  defeat_of([&] {
    run.model.cost = Smoother<T>(data_, fitter_.loops)
                         .filter(model.point.forwards().dense(), data_.rules.has_offset);
  });
  return scored(std::move(run),
                [&](const Fold& fold) { return filtered(pieces_of(filled, fold.fitted), noise); });
}

/// Each fold's fit begins at the model, and so judges that minimum and no other. The folds count by
/// their geometric mean, so that one with a large disturbance does not decide.
template <class T>
typename CrossValidation<T>::Run CrossValidation<T>::scored(Run run,
                                                            const DataOfFold& data_of) const {
  constexpr double kShareOfDistance = 0.25;  // The held-out samples have shown most of it already.
  if (run.model.cost == kInfinity) return run;
  // The record had 2 k or 2 k + 1 samples, and k were added.
  const std::vector<Piece> beyond{
      {0, replay_.longest() - replay_.longest() / 3, replay_.longest()}};
  const Outputs<T> expected =
      simulated(replay_, run.model.point.forwards().dense(), beyond, fitter_.loops);
  std::vector<SimulationError> errors(folds_.size(), SimulationError(data_.outputs));
  std::vector<double> risks(folds_.size(), kInfinity);
  fitter_.side_by_side(
      data_, order_of(run), std::ssize(folds_), [&](const Fitter<T>& fitter, Index f) {
        const Fold& fold = folds_[f];
        const auto refit =
            fitter.briefly(data_of(fold), order_of(run), {run.model}, false, kPrecision);
        if (refit.cost == kInfinity) return;
        const StateSpace<T> fit = refit.point.forwards().dense();
        errors[f] = {data_, fold.held_out, simulated(data_, fit, fold.held_out, fitter.loops)};
        const SimulationError distance(replay_, beyond,
                                       simulated(replay_, fit, beyond, fitter.loops), &expected);
        risks[f] = errors[f].mean_square() + kShareOfDistance * distance.mean_square();
      });
  SimulationError all(data_.outputs);
  double log_risk = 0;
  for (Index f = 0; f < std::ssize(folds_); ++f) {
    all.add(errors[f]);
    log_risk += std::log(std::max(risks[f], std::numeric_limits<double>::min()));
  }
  run.cost = run.model.cost / as_double(data_.terms());
  run.loss = all.mean_square();
  run.risk = std::max(run.cost, std::exp(log_risk / as_double(std::ssize(folds_))));
  run.percentages = all.percentages();
  return run;
}

template <class T>
double CrossValidation<T>::criterion(const Run& run) const {
  return std::log(std::max(run.risk, exact_cost() + std::numeric_limits<double>::min())) +
         kLeastGain * as_double(order_of(run));
}

template class CrossValidation<double>;
template class CrossValidation<Complex>;

}  // namespace slra::statespace
