// slra._core: the functions of slra.h, with arrays from NumPy and results as dictionaries.
// python/slra/_core.pyi declares them.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "python/binding/call.hpp"

namespace slra::python {
namespace {

using Size = std::optional<std::size_t>;
using Sizes = std::vector<std::size_t>;
using Tolerance = std::optional<double>;

/// What signals and responses share.
Fields fields_of(const slra_modes& found) {
  return Fields(*found.report)
      .vector("frequency", found.table.frequency)
      .vector("decay", found.table.decay)
      .vector("power", found.table.power)
      .vector("damping", found.damping)
      .vector("frequency_error", found.frequency_error)
      .vector("decay_error", found.decay_error)
      .vector("strength", found.strength)
      .vector("significance", found.significance)
      .vector("noise_filter", found.noise_filter)
      .matrix("ranks_tried", found.ranks_tried)
      .matrix("stabilization", found.stabilization)
      .add("cost", found.cost)
      .add("rank", found.rank)
      .add("noise", found.noise)
      .add("residual_is_white", found.residual_is_white != 0)
      .add("_text", found.text);
}

nb::dict modes(nb::handle y, nb::handle t, nb::handle weights, Size rank, const nb::dict& options) {
  Call call(options);
  const auto found = call.run(slra_modes_free, slra_fit_modes, call.array(y), call.array(t),
                              call.array(weights), rank.value_or(SLRA_ANY_RANK));
  const auto by_channel = nb::cast<int>(y.attr("ndim")) == 1 ? vector : matrix;
  return fields_of(*found)
      .add("amplitude", by_channel(found->table.amplitude))
      .add("phase", by_channel(found->table.phase))
      .add("amplitude_error", by_channel(found->amplitude_error))
      .add("phase_error", by_channel(found->phase_error))
      .add("fitted", by_channel(found->approximation))
      .add("correlations", by_channel(found->correlations))
      .add("origin", found->origin)
      .add("is_complex", found->table.is_complex != 0)
      .get();
}

nb::object synthesize(nb::handle columns, bool is_complex, nb::handle t) {
  Inputs inputs;
  const std::vector<slra_array> own = inputs.arrays(columns);
  const slra_mode_table table{own.at(0), own.at(1), own.at(2), own.at(3), own.at(4), is_complex};
  return matrix(make(slra_signal_free, slra_synthesize, &table, inputs.array(t))->samples);
}

nb::dict response(nb::handle h, nb::handle f, nb::handle weights, std::size_t inputs, Size rank,
                  bool is_minimal, const nb::dict& options) {
  Call call(options);
  const auto found = call.run(
      slra_response_free, is_minimal ? slra_ident_response : slra_fit_response, call.array(h),
      call.array(f), call.array(weights), inputs, rank.value_or(SLRA_ANY_RANK));
  return fields_of(*found->modes)
      .matrix("fitted", found->modes->approximation)
      .matrix("residue", found->residues)
      .vector("poles", found->poles)
      .matrix("constant", found->constant)
      .matrix("slope", found->slope)
      .model(found->model)
      .matrix("e", found->descriptor)
      .add("warnings", texts({found->stability_warning}))
      .get();
}

std::vector<slra_experiment> experiments_of(Call& call, const nb::list& given) {
  std::vector<slra_experiment> all;
  for (const nb::handle experiment : given) {
    const std::vector<slra_array> parts = call.arrays(experiment);
    all.push_back({parts.at(0), parts.at(1), parts.at(2)});
  }
  return all;
}

Fields fields_of(const slra_identification& found) {
  return Fields(*found.report)
      .add("cost", found.misfit)
      .each("trajectories", {found.trajectories, found.count}, matrix)
      .matrix("initial_state", found.initial_states)
      .vector("fit", found.fit)
      .vector("offset", found.offset);
}

nb::dict ident(const nb::list& experiments, std::size_t inputs, nb::handle start,
               const nb::dict& options) {
  Call call(options);
  const std::vector<slra_experiment> own = experiments_of(call, experiments);
  const slra_state_space first = start.is_none() ? slra_state_space{} : call.model(start);
  const auto found = call.run(slra_identification_free, slra_ident, own.data(), own.size(), inputs,
                              SLRA_ANY_LAG, start.is_none() ? nullptr : &first);
  const slra_pole_table& table = *found->modes;
  return fields_of(*found)
      .model(found->model)
      .add("order", found->order)
      .vector("poles", found->poles)
      .vector("frequency", table.frequency)
      .vector("decay", table.decay)
      .vector("damping", table.damping)
      .vector("frequency_error", table.frequency_error)
      .vector("decay_error", table.decay_error)
      .vector("damping_error", table.damping_error)
      .vector("noise_filter", found->noise_filter)
      .vector("delay", found->delay)
      .vector("validation", found->validation)
      .matrix("orders_tried", found->orders_tried)
      .add("warnings",
           texts({found->stability_warning, found->feedback_warning, found->excitation_warning}))
      .get();
}

nb::dict misfit(const nb::list& experiments, nb::handle matrices, const nb::dict& options) {
  Call call(options);
  const std::vector<slra_experiment> own = experiments_of(call, experiments);
  const slra_state_space model = call.model(matrices);
  const auto found =
      call.run(slra_identification_free, slra_misfit, own.data(), own.size(), &model);
  return fields_of(*found).vector("simulation_fit", found->simulation_fit).get();
}

nb::object simulate(nb::handle matrices, nb::handle u, nb::handle x0) {
  Inputs inputs;
  const slra_state_space model = inputs.model(matrices);
  return matrix(
      make(slra_signal_free, slra_simulate, &model, inputs.array(u), inputs.array(x0))->samples);
}

nb::object frequency_response(nb::handle matrices, nb::handle e, double dt, nb::handle f) {
  Inputs inputs;
  const slra_state_space model = inputs.model(matrices);
  return matrix(
      make(slra_signal_free, slra_frequency_response, &model, inputs.array(e), dt, inputs.array(f))
          ->samples);
}

/// Polynomials, each with its weights.
struct Tuple {
  Tuple(Call& call, nb::handle given, nb::handle given_weights)
      : polynomials(call.arrays(given)), weights(call.arrays(given_weights)) {
    weights.resize(polynomials.size());
  }
  std::vector<slra_array> polynomials, weights;
};

nb::dict agcd(nb::handle polynomials, nb::handle weights, Size degree, Tolerance tolerance,
              const nb::dict& options) {
  Call call(options);
  const Tuple own(call, polynomials, weights);
  const auto run = [&](auto function, auto target) {
    return call.run(slra_divisor_free, function, own.polynomials.data(), own.weights.data(),
                    own.polynomials.size(), target);
  };
  const auto found = degree ? run(slra_agcd, *degree)
                            : run(slra_agcd_within, tolerance.value_or(SLRA_ROUNDING_TOLERANCE));
  return Fields(*found->report)
      .add("degree", found->degree)
      .add("distance", found->distance)
      .vector("divisor", found->divisor)
      .each("quotients", {found->quotients, found->count}, vector)
      .each("nearest", {found->products, found->count}, vector)
      .add("lower_bound", found->lower_bound)
      .add("proven", found->proven != 0)
      .add("rival", found->rival == found->degree ? Size() : found->rival)
      .get();
}

nb::dict agcd_profile(nb::handle polynomials, nb::handle weights, const nb::dict& options) {
  Call call(options);
  const Tuple own(call, polynomials, weights);
  const auto found = call.run(slra_profile_free, slra_agcd_profile, own.polynomials.data(),
                              own.weights.data(), own.polynomials.size());
  return Fields(*found->report)
      .vector("distance", found->distances)
      .vector("lower_bound", found->lower_bounds)
      .get();
}

nb::dict roots(nb::handle p, nb::handle weights, Tolerance tolerance, const nb::dict& options) {
  Call call(options);
  const auto found = call.run(slra_roots_free, slra_agcd_roots, call.array(p), call.array(weights),
                              tolerance.value_or(SLRA_ROUNDING_TOLERANCE));
  return Fields(*found->report)
      .vector("roots", found->roots)
      .add("multiplicities", integers({found->multiplicities, found->roots.rows}))
      .vector("nearest", found->nearest)
      .add("distance", found->distance)
      .add("condition", found->condition)
      .add("proven", found->proven != 0)
      .add("rival", found->rival == found->roots.rows ? Size() : found->rival)
      .get();
}

nb::dict residue(nb::handle polynomials, nb::handle weights, Tolerance tolerance,
                 const nb::dict& options) {
  Call call(options);
  const Tuple own(call, polynomials, weights);
  const auto found =
      call.run(slra_fractions_free, slra_agcd_residue, own.polynomials.at(0), own.polynomials.at(1),
               own.weights.data(), tolerance.value_or(SLRA_ROUNDING_TOLERANCE));
  nb::object rival = nb::none();
  if (found->rival_poles != found->poles.rows || found->rival_distinct != found->distinct)
    rival = nb::make_tuple(found->rival_poles, found->rival_distinct);
  return Fields(*found->report)
      .vector("residues", found->residues)
      .vector("poles", found->poles)
      .add("powers", integers({found->powers, found->poles.rows}))
      .vector("direct", found->direct)
      .vector("cancelled", found->cancelled)
      .add("distance", found->distance)
      .add("condition", found->condition)
      .add("error", found->error)
      .add("rival", rival)
      .get();
}

/// With indices, `sizes` is their shape. Without, `sizes` and `widths` describe a mosaic.
nb::dict approximate(nb::handle p, std::size_t rank, const Sizes& sizes, const Sizes& widths,
                     const std::optional<Sizes>& indices, nb::handle constant, nb::handle phi,
                     nb::handle weights, const nb::dict& options) {
  Call call(options);
  const auto problem = make(slra_problem_free, slra_problem_create, call.array(p));
  if (indices) {
    if (indices->size() != sizes.at(0) * sizes.at(1))
      throw nb::value_error("indices do not fill their shape");
    checked(slra_problem_set_affine, problem.get(), indices->data(), sizes[0], sizes[1],
            call.array(constant));
  } else {
    checked(slra_problem_set_mosaic, problem.get(), sizes.data(), sizes.size(), widths.data(),
            widths.size());
  }
  checked(slra_problem_set_phi, problem.get(), call.array(phi));
  checked(slra_problem_set_weights, problem.get(), call.array(weights));
  checked(slra_problem_set_rank, problem.get(), rank);
  const auto found = call.run(slra_solution_free, slra_solve, problem.get());
  return Fields(*found->report)
      .vector("fitted", found->approximation)
      .add("cost", found->cost)
      .matrix("_kernel", found->kernel)
      .add("kernel_is_rounded", found->report->kernel_is_rounded != 0)
      .vector("poles", found->poles)
      .matrix("covariance", found->report->covariance)
      .add("undetermined", integers({found->undetermined, found->undetermined_count}))
      .get();
}

/// Defines a function whose arguments may be None.
template <class Returned, class... Arguments>
void define(nb::module_& module, const char* name, Returned (*function)(Arguments...)) {
  module.def(name, function, (static_cast<void>(sizeof(Arguments)), nb::arg().none())...);
}

}  // namespace
}  // namespace slra::python

NB_MODULE(_core, module) {
  using namespace slra::python;
  import_numpy();
  define_failure(module);
  module.attr("version") = slra_version();
  define(module, "modes", modes);
  define(module, "synthesize", synthesize);
  define(module, "response", response);
  define(module, "ident", ident);
  define(module, "misfit", misfit);
  define(module, "simulate", simulate);
  define(module, "frequency_response", frequency_response);
  define(module, "agcd", agcd);
  define(module, "agcd_profile", agcd_profile);
  define(module, "roots", roots);
  define(module, "residue", residue);
  define(module, "approximate", approximate);
}
