// The commands of slra_modes and slra_synthesize.
#include <algorithm>

#include "matlab/gateway/commands.hpp"

namespace slra::gateway {
namespace {

void fit_modes(Call& call) {
  const mxArray* rank = call["r"];
  const auto options = call.options();
  const auto found =
      make(slra_modes_free, slra_fit_modes, call.array(call["y"], "y"),
           call.array(call["t"], "opt.t"), call.array(call["v"], "opt.v"),
           is_absent(rank) ? SLRA_ANY_RANK : call.size(rank, "the rank r"), options.get());
  const slra_mode_table& table = found->table;
  mxArray* is_complex = mxCreateLogicalMatrix(static_cast<mwSize>(table.frequency.rows), 1);
  std::fill_n(mxGetLogicals(is_complex), table.frequency.rows, table.is_complex != 0);
  Fields modes;
  modes.add("frequency", table.frequency)
      .add("decay", table.decay)
      .add("damping", found->damping)
      .add("amplitude", table.amplitude)
      .add("phase", table.phase)
      .add("power", table.power)
      .add("frequency_error", found->frequency_error)
      .add("decay_error", found->decay_error)
      .add("amplitude_error", found->amplitude_error)
      .add("phase_error", found->phase_error)
      .add_array("is_complex", is_complex);
  Fields info;
  info.add("rank", found->rank)
      .add("fmin", found->cost)
      .add("noise", found->noise)
      .add_array("white", mxCreateLogicalScalar(found->residual_is_white != 0))
      .add("origin", found->origin);
  const slra_array& tried = found->ranks_tried;
  for (std::size_t j = 0; const char* name : {"ranks", "costs", "criteria"}) {
    info.add(name, slra_vector(tried.data + j++ * tried.rows, tried.rows));
  }
  add_outcome(info, *found->report);
  call.outputs = {modes.get(), to_host(found->approximation), info.get()};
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
  if (command != "modes" && command != "synthesize") return false;
  command == "modes" ? fit_modes(call) : synthesize(call);
  return true;
}

}  // namespace slra::gateway
