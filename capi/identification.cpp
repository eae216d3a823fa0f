#include "capi/bridge.hpp"
#include "slra/ident/evaluation.hpp"
#include "slra/ident/ident.hpp"

using namespace slra;
using namespace slra::capi;
using namespace slra::ident;

namespace {

ModelArrays matrices_of(const slra_state_space& model) {
  return {copy_of(model.a, "the model's a"), copy_of(model.b, "the model's b"),
          copy_of(model.c, "the model's c"), copy_of(model.d, "the model's d")};
}

bool has_complex(const ModelArrays& model) {
  return std::any_of(model.begin(), model.end(), [](const Array& own) { return own.is_complex(); });
}

/// Runs `fit(scalar, experiments, model, call)`.
template <class Fit>
auto identification_of(const slra_experiment* given, std::size_t count,
                       const slra_state_space* model, const slra_options* options, Fit fit,
                       bool has_complex_kernel = false) {
  Call call(options);
  const Index total = checked_size(count, "the count of experiments");
  require(given != nullptr || total == 0, "experiments must not be NULL");
  bool is_complex = has_complex_kernel || call.options.has_complex_kernel();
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
  fix_exact_variables(experiments, call.options.exact_variables);
  std::optional<ModelArrays> arrays;
  if (model) arrays = matrices_of(*model);
  is_complex = is_complex || (arrays && has_complex(*arrays));
  auto result = std::make_unique<Result<slra_identification>>();
  with_scalar(is_complex, [&](auto scalar) {
    const auto& found = result->keep(fit(scalar, experiments, arrays, call));
    result->set_report(found.report, found.trace, call);
    result->misfit = found.cost;
    result->model = {view(found.model.a), view(found.model.b), view(found.model.c),
                     view(found.model.d)};
    result->kernel = view(found.kernel);
    result->count = found.trajectories.size();
    result->trajectories = result->views(found.trajectories);
    result->initial_states = view(found.initial_states);
    result->order = static_cast<std::size_t>(found.order);
    result->poles = view(found.poles);
    result->fit = view(found.fit);
    result->offset = view(found.offset);
    result->orders_tried = view(found.orders_tried);
    const auto warning = [](const std::string& words) {
      return words.empty() ? nullptr : words.c_str();
    };
    result->excitation_warning = warning(found.excitation);
    result->stability_warning = warning(found.instability);
    result->feedback_warning = warning(found.feedback);
    const PoleTable& modes = found.modes;
    result->modes = &result->keep(slra_pole_table{
        view(modes.frequency), view(modes.decay), view(modes.damping), view(modes.frequency_error),
        view(modes.decay_error), view(modes.damping_error)});
    result->noise_filter = view(found.noise_filter);
    result->delay = view(found.delays.data(), 1, std::ssize(found.delays));
    result->validation = view(found.validation);
    result->simulation_fit = view(found.simulation_fit);
  });
  return result;
}

}  // namespace

slra_status slra_ident(const slra_experiment* experiments, std::size_t count, std::size_t inputs,
                       std::size_t lag, const slra_state_space* start, const slra_options* options,
                       slra_identification** identification, slra_error* error) {
  return guarded_result(identification, "identification", error, [&] {
    return identification_of(experiments, count, start, options,
                             [&]<class T>(T /*scalar*/, auto& own, auto& model, Call& call) {
                               return identify<T>(
                                   own, checked_size(inputs, "the number of inputs m"),
                                   lag == SLRA_ANY_LAG ? kAnyLag : checked_size(lag, "the lag ell"),
                                   model, call.options, call.monitor);
                             });
  });
}

slra_status slra_misfit(const slra_experiment* experiments, std::size_t count,
                        const slra_state_space* model, const slra_options* options,
                        slra_identification** identification, slra_error* error) {
  return guarded_result(identification, "identification", error, [&] {
    return identification_of(experiments, count, &required(model, "model"), options,
                             []<class T>(T /*scalar*/, auto& own, auto& arrays, Call& call) {
                               return misfit<T>(own, *arrays, call.options, call.monitor);
                             });
  });
}

slra_status slra_kernel_misfit(const slra_experiment* experiments, std::size_t count,
                               slra_array kernel, const slra_options* options,
                               slra_identification** identification, slra_error* error) {
  return guarded_result(identification, "identification", error, [&] {
    const Array given = copy_of(kernel, "the kernel");
    const auto project = [&]<class T>(T /*scalar*/, auto& own, auto& /*model*/, Call& call) {
      return kernel_misfit<T>(own, given, call.options, call.monitor);
    };
    return identification_of(experiments, count, nullptr, options, project, given.is_complex());
  });
}

void slra_identification_free(slra_identification* identification) {
  Result<slra_identification>::release(identification);
}

slra_status slra_simulate(const slra_state_space* model, slra_array inputs,
                          slra_array initial_state, slra_signal** outputs, slra_error* error) {
  return guarded_result(outputs, "outputs", error, [&] {
    const ModelArrays given = matrices_of(required(model, "model"));
    const Array u = copy_of(inputs, "u");
    const Array state = copy_of(initial_state, "x0");
    auto result = std::make_unique<Result<slra_signal>>();
    with_scalar(has_complex(given) || u.is_complex() || state.is_complex(),
                [&]<class T>(T /*scalar*/) {
                  result->samples = view(result->keep(outputs_of<T>(given, u, state)));
                });
    return result;
  });
}

slra_status slra_frequency_response(const slra_state_space* model, slra_array descriptor, double dt,
                                    slra_array frequencies, slra_signal** responses,
                                    slra_error* error) {
  return guarded_result(responses, "responses", error, [&] {
    auto result = std::make_unique<Result<slra_signal>>();
    result->samples = view(result->keep(frequency_response(matrices_of(required(model, "model")),
                                                           copy_of(descriptor, "the descriptor"),
                                                           dt, copy_of(frequencies, "f"))));
    return result;
  });
}
