// Models judged by how they simulate samples that they were not fitted on.
#pragma once

#include "slra/statespace/fitter.hpp"
#include "slra/statespace/simulation.hpp"

namespace slra::statespace {

/// Each third of the samples is held out in turn, from a fit of the same order on the rest. That
/// tests a model within the record. Beyond its end, slow poles that imitate a drift go astray, each
/// fit's in its own way. So the fits also run on, through the inputs once more, and their distance
/// from the model counts as error too.
///
/// This is a family for search/ladder.hpp.
template <class T>
class CrossValidation {
 public:
  struct Run {
    statespace::Run<T> model;  ///< Fitted on all the samples.

    double cost = kInfinity;       ///< The model's mean square.
    double loss = kInfinity;       ///< The folds', on the samples that were held out.
    double risk = kInfinity;       ///< The mean square to expect on new data.
    Matrix<double> percentages{};  ///< The fit of each output on the held-out samples.
  };

  /// The data must have exact inputs, and outlive this.
  CrossValidation(const SystemData<T>& data, const Fitter<T>& fitter);

  /// Records of a few samples cannot be divided.
  bool is_possible() const { return !folds_.empty(); }

  /// Judges a model with a noise filter. `filled` are the data with its rules, and with their gaps
  /// filled.
  Run judge(const statespace::Run<T>& model, const SystemData<T>& filled,
            const NoiseFilter<T>& noise) const;

  Run lowest() const { return fit({}, 0, false); }
  /// Growth can go astray, so the starts from the data get their turn too.
  Run grown(const Run& run, Index room) const { return fit(run, order_of(run) + room, true); }
  /// Among high orders, one pole more or less makes no difference that the folds could tell.
  Run resized(const Run& run, Index order) const {
    return order_of(run) <= kLowOrder ? fit(run, order, false) : Run();
  }
  bool search(Run& /*run*/) const { return true; }
  Index order_of(const Run& run) const { return run.model.point.order(); }
  double criterion(const Run& run) const;
  double penalty() const { return 0; }
  Index highest_order(Index best) const { return std::min(highest_order_, order_beyond(best + 2)); }
  double exact_cost() const { return kResolvedShare * data_.energy / as_double(data_.terms()); }

 private:
  struct Fold {
    std::vector<Piece> fitted, held_out;
  };
  using DataOfFold = std::function<SystemData<T>(const Fold&)>;

  Run fit(const Run& from, Index order, bool afresh) const;
  Run scored(Run run, const DataOfFold& data_of) const;

  const SystemData<T>& data_;
  const Fitter<T>& fitter_;
  std::vector<Fold> folds_;
  SystemData<T> replay_;  ///< The best known record, and then its first half again.
  Index highest_order_;
};

}  // namespace slra::statespace
