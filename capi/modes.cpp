#include "slra/modes/modes.hpp"

#include "capi/bridge.hpp"
#include "slra/modes/response/least_order.hpp"
#include "slra/modes/text.hpp"

using namespace slra;
using namespace slra::capi;
using namespace slra::modes;

namespace {

std::optional<Index> rank_of(std::size_t rank) {
  if (rank == SLRA_ANY_RANK) return {};
  return checked_size(rank, "the rank r");
}

/// The modes must be kept by the result, or by one that outlives it.
template <class T>
void describe(Result<slra_modes>& result, const Modes<T>& found, const char* size,
              const Call& call) {
  const ModeEstimates& estimates = found.estimates;
  const ModeTable& table = estimates.table;
  result.table = {view(table.frequency), view(table.decay), view(table.power),
                  view(table.amplitude), view(table.phase), table.is_complex};
  result.damping = view(estimates.damping);
  result.frequency_error = view(estimates.frequency_error);
  result.decay_error = view(estimates.decay_error);
  result.amplitude_error = view(estimates.amplitude_error);
  result.phase_error = view(estimates.phase_error);
  result.approximation = view(found.approximation);
  result.cost = found.cost;
  result.rank = static_cast<std::size_t>(found.rank);
  result.noise = found.noise;
  result.residual_is_white = found.residual_is_white;
  result.origin = found.origin;
  result.ranks_tried = view(found.ranks_tried);
  result.strength = view(estimates.strength);
  result.significance = view(estimates.significance);
  result.noise_filter = view(found.noise_filter);
  result.stabilization = view(found.stabilization);
  result.correlations = view(found.correlations);
  result.text = result.keep(text_of(estimates, size)).c_str();
  result.set_report(found.report, found.trace, call);
}

slra_status solve_response(decltype(fit_response) fit, slra_array responses, slra_array frequencies,
                           slra_array weights, std::size_t inputs, std::size_t rank,
                           const slra_options* options, slra_response** response,
                           slra_error* error) {
  return guarded_result(response, "response", error, [&] {
    Call call(options);
    const Measurement measured({copy_of(responses, "H"), copy_of(frequencies, "f"),
                                copy_of(weights, "v"), checked_size(inputs, "inputs")},
                               call.options);
    Response own = fit(measured, rank_of(rank), call.options, call.monitor);
    Matrix<Complex>& approximation = own.modes.approximation;
    approximation = {static_cast<Index>(responses.rows), static_cast<Index>(responses.cols),
                     approximation.data()};
    auto result = std::make_unique<Result<slra_response>>();
    const Response& found = result->keep(std::move(own));
    const auto& modes = result->keep(std::make_shared<Result<slra_modes>>());
    describe(*modes, found.modes, "residue", call);
    result->modes = modes.get();
    result->residues = view(found.residues);
    result->poles = view(found.poles);
    result->constant = view(found.fractions.constant);
    result->slope = view(found.fractions.slope);
    result->model = {view(found.model.a), view(found.model.b), view(found.model.c),
                     view(found.model.d)};
    result->descriptor = view(found.model.e);
    result->stability_warning = found.instability.empty() ? nullptr : found.instability.c_str();
    return result;
  });
}

}  // namespace

slra_status slra_fit_modes(slra_array samples, slra_array times, slra_array weights,
                           std::size_t rank, const slra_options* options, slra_modes** modes,
                           slra_error* error) {
  return guarded_result(modes, "modes", error, [&] {
    Call call(options);
    const Sampled given{copy_of(samples, "y"), copy_of(times, "t"), copy_of(weights, "v")};
    auto result = std::make_unique<Result<slra_modes>>();
    with_scalar(given.samples.is_complex(), [&]<class T>(T /*scalar*/) {
      describe(*result,
               result->keep(fit_modes<T>(given, rank_of(rank), call.options, call.monitor)),
               "amplitude", call);
    });
    return result;
  });
}

slra_status slra_fit_response(slra_array responses, slra_array frequencies, slra_array weights,
                              std::size_t inputs, std::size_t rank, const slra_options* options,
                              slra_response** response, slra_error* error) {
  return solve_response(fit_response, responses, frequencies, weights, inputs, rank, options,
                        response, error);
}

slra_status slra_ident_response(slra_array responses, slra_array frequencies, slra_array weights,
                                std::size_t inputs, std::size_t order, const slra_options* options,
                                slra_response** response, slra_error* error) {
  return solve_response(fit_least_order, responses, frequencies, weights, inputs, order, options,
                        response, error);
}

void slra_response_free(slra_response* response) { Result<slra_response>::release(response); }

void slra_modes_free(slra_modes* modes) { Result<slra_modes>::release(modes); }

slra_status slra_synthesize(const slra_mode_table* table, slra_array times, slra_signal** signal,
                            slra_error* error) {
  return guarded_result(signal, "signal", error, [&] {
    const slra_mode_table& given = required(table, "table");
    const ModeTable own = checked_table(
        copy_of(given.frequency, "modes.frequency"), copy_of(given.decay, "modes.decay"),
        copy_of(given.power, "modes.power"), copy_of(given.amplitude, "modes.amplitude"),
        copy_of(given.phase, "modes.phase"), given.is_complex != 0);
    require(times.is_complex == 0, "t must be real");
    const Matrix<double> t = copy_of(times, "t").finite_matrix<double>("t");
    auto result = std::make_unique<Result<slra_signal>>();
    with_scalar(own.is_complex, [&]<class T>(T /*scalar*/) {
      result->samples = view(result->keep(synthesize<T>(own, {t.begin(), t.end()})));
    });
    return result;
  });
}

void slra_signal_free(slra_signal* signal) { Result<slra_signal>::release(signal); }
