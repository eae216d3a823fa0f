// The commands of ident and misfit. Both take cells of samples, weights and earlier samples, a
// model as the cell {a, b, c, d}, and opt; ident also takes m, ell and whether info is read.
#include "matlab/gateway/commands.hpp"

namespace slra::gateway {

bool run_identification_command(const std::string& command, Call& call) {
  if (command != "ident" && command != "misfit") return false;
  const std::vector<slra_array> samples = call.cell(call["w"], "w");
  const std::vector<slra_array> weights = call.cell(call["v"], "opt.v");
  const std::vector<slra_array> before = call.cell(call["wini"], "opt.wini");
  require(weights.size() == samples.size() && before.size() == samples.size(),
          "opt.v and opt.wini must have an entry for each experiment");
  std::vector<slra_experiment> experiments(samples.size());
  for (std::size_t k = 0; k < samples.size(); ++k)
    experiments[k] = {samples[k], weights[k], before[k]};
  const std::vector<slra_array> parts = call.cell(call["model"], "the model");
  slra_state_space given{};
  if (parts.size() == 4) given = {parts[0], parts[1], parts[2], parts[3]};
  const slra_state_space* model = parts.size() == 4 ? &given : nullptr;

  const auto options = call.options();
  const auto found = command == "misfit"
                         ? make(slra_identification_free, slra_misfit, experiments.data(),
                                experiments.size(), model, options.get())
                         : make(slra_identification_free, slra_ident, experiments.data(),
                                experiments.size(), call.size(call["m"], "the number of inputs m"),
                                call.size(call["ell"], "the lag ell"), model, options.get());
  Fields sys;
  sys.add("a", found->model.a)
      .add("b", found->model.b)
      .add("c", found->model.c)
      .add("d", found->model.d);
  Fields info;
  info.add("M", found->misfit).add("Rh", found->kernel).add("fmin", found->misfit);
  add_report(info, *found->report, found->kernel);
  call.outputs = {sys.get(), info.get(), to_host(found->trajectories, found->count),
                  to_host(found->initial_states)};
  return true;
}

}  // namespace slra::gateway
