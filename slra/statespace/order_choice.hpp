// The choice of a model's order from the data.
#pragma once

#include <map>

#include "slra/statespace/coordinates.hpp"

namespace slra {

/// The best model found of each order tried, and Schwarz's criterion for it:
///
///     (N / k) log(cost / N) + parameters log(N / k)
///
/// for N known outputs, of which k neighbours count as one if the residual is not white. Without
/// that correction, measured data would be given ever more states to fit their coloured noise.
template <class T>
class OrderChoice {
 public:
  /// Grows a model state by state until more states no longer pay, and prunes it back.
  OrderChoice(const SystemData<T>& data, const Options& options, Monitor& monitor);

  /// The run with the least criterion.
  const ModelRun<T>& best() const;

  /// Takes a better model of an order that was tried, and passes the gain on to its neighbours.
  void improve(ModelRun<T> run);

  /// Rows of order, cost in the caller's units, and criterion.
  Matrix<double> table() const;

 private:
  void try_order(Index order, std::vector<Index> parents, bool also_afresh);
  double criterion(Index order, double redundancy) const;
  Index best_order(double redundancy) const;
  bool is_worth_growing() const;

  const SystemData<T>& data_;
  const Options& options_;
  Monitor& monitor_;
  double terms_;
  std::map<Index, ModelRun<T>> runs_;
  double redundancy_ = 1;  ///< k, from the highest order.
};

}  // namespace slra
