// Starts for a model of a given order: from the data alone, and by moves from another model.
#pragma once

#include <utility>

#include "slra/linalg/random.hpp"
#include "slra/statespace/projection/output_error.hpp"
#include "slra/structure/monitor.hpp"

namespace slra::statespace {

/// How a model gains states: by vector fitting on its residual; for one mode, also by a scan for a
/// narrow peak there; or at random.
enum class Growth { kResidual, kPeak, kRandom };

/// One thread's workshop. It takes the inputs as exact, and gives models with initial states for
/// its own data. What it makes depends on the arguments alone.
template <class T>
class Starts {
 public:
  /// Models are improved by descent only up to `most_variables`.
  Starts(const SystemData<T>& data, const InstructionSet& instructions, Index most_variables,
         Monitor& monitor)
      : data_(data),
        instructions_(instructions),
        misfit_(data, instructions.loops<T>()),
        most_variables_(most_variables),
        monitor_(monitor) {}

  ModalModel<T> by_vector_fitting(Index order);
  ModalModel<T> by_subspace(Index order, Index horizon, Index decimation);

  /// A model from other data, or in another form, with its b fitted anew.
  ModalModel<T> adopted(ModalModel<T> model);

  ModalModel<T> grown(ModalModel<T> model, Index states, Growth growth, Random& random);

  /// Drops the weakest sections, or grows, until the model has that order. With a parent, the
  /// section that is least like any of the parent's is spared, lest the move lead straight back.
  ModalModel<T> resized(ModalModel<T> model, Index order, Random& random,
                        const ModalModel<T>* parent = nullptr);

  /// With one pole mirrored in the unit circle.
  ModalModel<T> mirrored(ModalModel<T> model, Random& random);

  /// A few steps downhill.
  ModalModel<T> improved(ModalModel<T> model, Index iterations);

  OutputError<T>& misfit() { return misfit_; }

  /// The work since the last call, in iterations.
  Index take_work() { return std::exchange(work_, 0); }

 private:
  Complex random_pole(bool is_real, Random& random) const;
  std::vector<Complex> random_poles(Index order, Random& random) const;
  std::vector<Section<T>> sections_of_residual(ModalModel<T>& model, Index states, bool scans,
                                               Random& random);
  std::vector<double> losses_per_state(ModalModel<T>& model);

  const SystemData<T>& data_;
  const InstructionSet& instructions_;
  OutputError<T> misfit_;
  Index most_variables_;
  Monitor& monitor_;
  Index work_ = 0;
};

/// The real variables of a model whose c and d are projected out.
template <class T>
Index output_error_variables(const SystemData<T>& data, Index order) {
  return kParts<T> * order * (data.inputs + data.free_records());
}

}  // namespace slra::statespace
