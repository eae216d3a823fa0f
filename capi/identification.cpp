#include "capi/bridge.hpp"
#include "slra/ident/ident.hpp"

using namespace slra;
using namespace slra::capi;

namespace {

/// Runs `fit(scalar, experiments, model, options)`.
template <class Fit>
auto identification_of(const slra_experiment* given, std::size_t count,
                       const slra_state_space* model, const Options& options, Fit fit,
                       bool has_complex_kernel = false) {
  const Index total = checked_size(count, "the count of experiments");
  require(given != nullptr || total == 0, "experiments must not be NULL");
  bool is_complex = has_complex_kernel || options.has_complex_kernel();
  const auto copy = [&](const slra_array& array, const char* name) {
    Array own = copy_of(array, name);
    is_complex = is_complex || own.is_complex();
    return own;
  };
  std::vector<Experiment> experiments;
  for (const slra_experiment& experiment : std::span(given, total)) {
    experiments.push_back({copy(experiment.samples, "w"), copy(experiment.weights, "v"),
                           copy(experiment.before, "wini")});
  }
  std::optional<ModelArrays> arrays;
  if (model) {
    arrays = {copy(model->a, "the model's a"), copy(model->b, "the model's b"),
              copy(model->c, "the model's c"), copy(model->d, "the model's d")};
  }
  auto result = std::make_unique<Result<slra_identification>>();
  with_scalar(is_complex, [&](auto scalar) {
    const auto& found = result->keep(fit(scalar, experiments, arrays, options));
    result->set_report(found.solution.report, found.solution.trace);
    result->misfit = found.solution.cost;
    result->model = {view(found.model.a), view(found.model.b), view(found.model.c),
                     view(found.model.d)};
    result->kernel = view(found.solution.kernel);
    result->count = found.trajectories.size();
    result->trajectories = result->views(found.trajectories);
    result->initial_states = view(found.initial_states);
    result->order = static_cast<std::size_t>(found.order);
    result->poles = view(found.solution.poles);
    result->fit = view(found.fit);
    result->offset = view(found.offset);
    result->orders_tried = view(found.orders_tried);
    result->excitation_warning = found.excitation.empty() ? nullptr : found.excitation.c_str();
  });
  return result;
}

}  // namespace

slra_status slra_ident(const slra_experiment* experiments, std::size_t count, std::size_t inputs,
                       std::size_t lag, const slra_state_space* start, const slra_options* options,
                       slra_identification** identification, slra_error* error) {
  return guarded_result(identification, "identification", error, [&] {
    return identification_of(experiments, count, start, options_or_defaults(options),
                             [&]<class T>(T /*scalar*/, auto& own, auto& model, auto& settings) {
                               return identify<T>(
                                   own, checked_size(inputs, "the number of inputs m"),
                                   lag == SLRA_ANY_LAG ? kAnyLag : checked_size(lag, "the lag ell"),
                                   model, settings);
                             });
  });
}

slra_status slra_misfit(const slra_experiment* experiments, std::size_t count,
                        const slra_state_space* model, const slra_options* options,
                        slra_identification** identification, slra_error* error) {
  return guarded_result(identification, "identification", error, [&] {
    return identification_of(experiments, count, &required(model, "model"),
                             options_or_defaults(options),
                             []<class T>(T /*scalar*/, auto& own, auto& arrays, auto& settings) {
                               return misfit<T>(own, *arrays, settings);
                             });
  });
}

slra_status slra_kernel_misfit(const slra_experiment* experiments, std::size_t count,
                               slra_array kernel, const slra_options* options,
                               slra_identification** identification, slra_error* error) {
  return guarded_result(identification, "identification", error, [&] {
    const Array given = copy_of(kernel, "the kernel");
    const auto project = [&]<class T>(T /*scalar*/, auto& own, auto& /*model*/, auto& settings) {
      return kernel_misfit<T>(own, given, settings);
    };
    return identification_of(experiments, count, nullptr, options_or_defaults(options), project,
                             given.is_complex());
  });
}

void slra_identification_free(slra_identification* identification) {
  Result<slra_identification>::release(identification);
}
