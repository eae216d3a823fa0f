// The commands of slra_modes, slra_response and slra_synthesize.
#include <algorithm>

#include "matlab/gateway/commands.hpp"

namespace slra::gateway {
namespace {

/// `sizes` adds the fields that differ between a signal and a response.
template <class Sizes>
mxArray* table_of(const slra_modes& found, Sizes sizes) {
  Fields modes;
  modes.add("frequency", found.table.frequency)
      .add("decay", found.table.decay)
      .add("damping", found.damping);
  sizes(modes);
  return modes.add("strength", found.strength).add("significance", found.significance).get();
}

Fields info_of(const slra_modes& found) {
  Fields info;
  info.add("rank", found.rank)
      .add("fmin", found.cost)
      .add("noise", found.noise)
      .add_array("white", mxCreateLogicalScalar(found.residual_is_white != 0))
      .add("noise_filter", slra_array{found.noise_filter.data, 1, found.noise_filter.rows,
                                      found.noise_filter.is_complex})
      .add("origin", found.origin);
  const slra_array& tried = found.ranks_tried;
  for (std::size_t j = 0; const char* name : {"ranks", "costs", "criteria"}) {
    info.add(name, slra_vector(tried.data + j++ * tried.rows, tried.rows));
  }
  info.add("stabilization", found.stabilization).add("correlations", found.correlations);
  return add_outcome(info, *found.report);
}

std::size_t rank_of(Call& call) {
  const mxArray* rank = call["r"];
  return is_absent(rank) ? SLRA_ANY_RANK : call.size(rank, "the rank r");
}

void fit_modes(Call& call) {
  const auto options = call.options();
  const auto found = make(slra_modes_free, slra_fit_modes, call.array(call["y"], "y"),
                          call.array(call["t"], "opt.t"), call.array(call["v"], "opt.v"),
                          rank_of(call), options.get());
  const slra_mode_table& table = found->table;
  mxArray* is_complex = mxCreateLogicalMatrix(static_cast<mwSize>(table.frequency.rows), 1);
  std::fill_n(mxGetLogicals(is_complex), table.frequency.rows, table.is_complex != 0);
  mxArray* modes = table_of(*found, [&](Fields& own) {
    own.add("amplitude", table.amplitude)
        .add("phase", table.phase)
        .add("power", table.power)
        .add("frequency_error", found->frequency_error)
        .add("decay_error", found->decay_error)
        .add("amplitude_error", found->amplitude_error)
        .add("phase_error", found->phase_error)
        .add_array("is_complex", is_complex);
  });
  call.outputs = {modes, to_host(found->approximation), info_of(*found).get(),
                  to_host(found->text)};
}

void fit_response(Call& call, decltype(slra_fit_response) fit) {
  const auto options = call.options();
  const auto response = make(slra_response_free, fit, call.array(call["H"], "H"),
                             call.array(call["f"], "f"), call.array(call["v"], "opt.v"),
                             call.size(call["inputs"], "inputs"), rank_of(call), options.get());
  const slra_modes& found = *response->modes;
  mxArray* modes = table_of(found, [&](Fields& own) {
    own.add("residue", response->residues)
        .add("power", found.table.power)
        .add("frequency_error", found.frequency_error)
        .add("decay_error", found.decay_error);
  });
  const slra_state_space& model = response->model;
  Fields system;
  system.add("a", model.a).add("b", model.b).add("c", model.c).add("d", model.d);
  if (response->descriptor.rows > 0) system.add("e", response->descriptor);
  Fields info = info_of(found);
  info.add("poles", response->poles)
      .add("constant", response->constant)
      .add("slope", response->slope)
      .add_array("sys", system.get())
      .add("instability", response->stability_warning ? response->stability_warning : "");
  call.outputs = {modes, to_host(found.approximation), info.get(), to_host(found.text)};
}

void synthesize(Call& call) {
  const mxArray* modes = call["modes"];
  require(modes != nullptr && mxIsStruct(modes) && mxGetNumberOfElements(modes) == 1,
          "modes must be one struct, as slra_modes returns it");
  const auto column = [&](const char* name, bool is_required) {
    const mxArray* value = mxGetField(modes, 0, name);
    require(value != nullptr || !is_required, std::string("modes must have the field ") + name);
    return call.array(value, std::string("modes.") + name);
  };
  const slra_array is_complex = column("is_complex", false);
  const slra_mode_table table{
      column("frequency", true), column("decay", true),
      column("power", false),    column("amplitude", true),
      column("phase", true),     is_complex.rows * is_complex.cols > 0 && is_complex.data[0] != 0};
  const auto signal = make(slra_signal_free, slra_synthesize, &table, call.array(call["t"], "t"));
  call.outputs = {to_host(signal->samples)};
}

}  // namespace

bool run_modes_command(const std::string& command, Call& call) {
  if (command == "modes") {
    fit_modes(call);
  } else if (command == "response" || command == "ident_response") {
    fit_response(call, command == "response" ? slra_fit_response : slra_ident_response);
  } else if (command == "synthesize") {
    synthesize(call);
  } else {
    return false;
  }
  return true;
}

}  // namespace slra::gateway
