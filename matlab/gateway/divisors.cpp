// The commands of agcd and the polynomial functions. Each takes P, w, a degree or a tolerance, and
// opt, with the polynomials lowest power first.
#include "matlab/gateway/commands.hpp"

namespace slra::gateway {

bool run_divisor_command(const std::string& command, Call& call) {
  if (command != "agcd" && command != "agcd_within" && command != "agcd_start" &&
      command != "agcd_profile") {
    return false;
  }
  const std::vector<slra_array> polynomials = call.cell(call["P"], "P");
  const std::vector<slra_array> weights = call.cell(call["w"], "w");
  require(
      weights.empty() || weights.size() == polynomials.size(),
      "w must have a cell for each of the " + std::to_string(polynomials.size()) + " polynomials");
  const auto options = call.options();
  const auto find = [&](auto release, auto function, auto... argument) {
    return make(release, function, polynomials.data(), weights.empty() ? nullptr : weights.data(),
                polynomials.size(), argument..., options.get());
  };
  if (command == "agcd_profile") {
    call.outputs = {to_host(find(slra_profile_free, slra_agcd_profile)->distances)};
    return true;
  }
  const auto found = command == "agcd_within"
                         ? find(slra_divisor_free, slra_agcd_within,
                                is_absent(call["tol"]) ? SLRA_ROUNDING_TOLERANCE
                                                       : call.number(call["tol"], "opt.tol"))
                         : find(slra_divisor_free, command == "agcd" ? slra_agcd : slra_agcd_start,
                                call.size(call["d"], "the degree d"));
  Fields info;
  info.add("ph", found->products, found->count)
      .add("degree", found->degree)
      .add("distance", found->distance)
      .add("form", found->form);
  add_report(info, *found->report, slra_matrix(nullptr, 1, found->report->kernel_history.rows));
  call.outputs = {to_host(found->divisor), to_host(found->quotients, found->count), info.get(),
                  to_host(found->singular_values)};
  return true;
}

}  // namespace slra::gateway
