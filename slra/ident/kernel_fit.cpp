#include "slra/ident/kernel_fit.hpp"

#include <utility>

#include "slra/solver/solve.hpp"

namespace slra {

template <class T>
Identification<T> fit_kernel(const Records<T>& records, Index inputs, Index lag,
                             const Options& options) {
  const Index q = records.variables();
  Specification specification = records.specification();
  specification.mosaic.heights.assign(inputs == 0 ? 1 : q, lag + 1);
  for (Index k = 0; k < records.count(); ++k) {
    require(records.length(k) > lag, "each experiment of w must have more samples than the lag ",
            lag, ", but number ", k + 1, " has ", records.length(k),
            " (w has a row for each sample)");
    specification.mosaic.widths.insert(specification.mosaic.widths.end(), inputs == 0 ? q : 1,
                                       records.length(k) - lag);
  }
  specification.rank = specification.mosaic.rows() - (inputs == 0 ? 1 : q - inputs);
  Identification<T> result;
  result.solution = solve<T>(specification, options);
  result.trajectories = records.split(std::exchange(result.solution.approximation, {}));
  return result;
}

template <class T>
void find_initial_states(const Records<T>& records, Index lag, Identification<T>& result) {
  result.initial_states.reset(result.model.order(), records.count());
  for (Index k = 0; k < records.count(); ++k) {
    result.initial_states.set_block(
        0, k, result.model.state(result.trajectories[k], lag, records.samples_before(k)));
  }
}

Options starting_at(Options options, Array kernel, double maxiter) {
  options.first_kernel = std::move(kernel);
  options.maxiter = maxiter;
  return options;
}

#define SLRA_INSTANTIATE(T)                                                               \
  template Identification<T> fit_kernel(const Records<T>&, Index, Index, const Options&); \
  template void find_initial_states(const Records<T>&, Index, Identification<T>&);
SLRA_INSTANTIATE(double)
SLRA_INSTANTIATE(Complex)

}  // namespace slra
