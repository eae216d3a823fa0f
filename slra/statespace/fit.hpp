// A fit in state-space coordinates: choose the order, search, optimize, verify.
#pragma once

#include <optional>

#include "slra/statespace/projection/smoother.hpp"
#include "slra/statespace/runner.hpp"

namespace slra {

/// Models are in the units of the data, and have the offset as their last input.
template <class T>
struct ModelRequest {
  std::optional<Index> order{};          ///< Without it the data choose.
  std::optional<StateSpace<T>> start{};  ///< Of any order.
  const char* start_name = "given";
  bool searches = true;  ///< If not, the start is the only one.
};

template <class T>
struct ModelFit {
  StateSpace<T> model;
  VerifiedProjection<T> projection;
  Report report;            ///< Of the search, before the verdict on the projection.
  double cost = kInfinity;  ///< As the optimizer saw it.
  bool is_white = false;    ///< Whether it is exact or, with noisy inputs, leaves white noise.
  std::vector<Iterate<T>> history;
  Matrix<double> orders_tried;
};

/// The model is block diagonal, with a block for each section. The targets of the data's loose
/// entries move.
template <class T>
ModelFit<T> fit_model(SystemData<T>& data, const ModelRequest<T>& request, const Options& options,
                      Monitor& monitor);

}  // namespace slra
