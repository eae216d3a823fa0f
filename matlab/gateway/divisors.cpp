// The commands of agcd and the polynomial functions. Each takes P (or p, or b and a), w, a degree
// or a tolerance, and opt, with the polynomials lowest power first.
#include <array>

#include "matlab/gateway/commands.hpp"

namespace slra::gateway {

namespace {

/// The rival is empty where it is the choice itself.
void add_verdict(Fields& info, int proven, std::size_t rival, std::size_t choice) {
  info.add_array("proven", mxCreateLogicalScalar(proven != 0))
      .add_array("rival", rival == choice ? to_host(slra_empty()) : to_host(rival));
}

double tolerance_of(Call& call) {
  return is_absent(call["tol"]) ? SLRA_ROUNDING_TOLERANCE : call.number(call["tol"], "opt.tol");
}

void find_roots(Call& call) {
  const auto found = make(slra_roots_free, slra_agcd_roots, call.array(call["p"], "p"),
                          call.array(call["w"], "opt.w"), tolerance_of(call), call.options().get());
  const std::size_t count = found->roots.rows;
  const std::vector<double> multiplicities(found->multiplicities, found->multiplicities + count);
  Fields info;
  info.add("ph", found->nearest)
      .add("distance", found->distance)
      .add("condition", found->condition);
  add_verdict(info, found->proven, found->rival, count);
  add_report(info, *found->report, slra_empty());
  call.outputs = {to_host(found->roots), to_host(slra_vector(multiplicities.data(), count)),
                  info.get()};
}

void find_fractions(Call& call) {
  const std::vector<slra_array> weights = call.cell(call["w"], "w");
  require(weights.size() == 2, "w must have a cell for b and one for a");
  const auto found =
      make(slra_fractions_free, slra_agcd_residue, call.array(call["b"], "b"),
           call.array(call["a"], "a"), weights.data(), tolerance_of(call), call.options().get());
  const std::size_t count = found->poles.rows;
  const std::vector<double> powers(found->powers, found->powers + count);
  const std::array rival{static_cast<double>(found->rival_poles),
                         static_cast<double>(found->rival_distinct)};
  const bool is_clear = found->rival_poles == count && found->rival_distinct == found->distinct;
  Fields info;
  info.add("cancelled", found->cancelled)
      .add("distance", found->distance)
      .add("condition", found->condition)
      .add("error", found->error)
      .add("rival", is_clear ? slra_empty() : slra_matrix(rival.data(), 1, rival.size()));
  add_outcome(info, *found->report);
  call.outputs = {to_host(found->residues), to_host(found->poles), to_host(found->direct),
                  to_host(slra_vector(powers.data(), count)), info.get()};
}

}  // namespace

bool run_divisor_command(const std::string& command, Call& call) {
  if (command == "agcd_residue") {
    find_fractions(call);
    return true;
  }
  if (command == "agcd_roots") {
    find_roots(call);
    return true;
  }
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
    const auto profile = find(slra_profile_free, slra_agcd_profile);
    call.outputs = {to_host(profile->distances), to_host(profile->lower_bounds)};
    return true;
  }
  const auto found = command == "agcd_within"
                         ? find(slra_divisor_free, slra_agcd_within, tolerance_of(call))
                         : find(slra_divisor_free, command == "agcd" ? slra_agcd : slra_agcd_start,
                                call.size(call["d"], "the degree d"));
  Fields info;
  info.add("ph", found->products, found->count)
      .add("degree", found->degree)
      .add("distance", found->distance)
      .add("lower_bound", found->lower_bound)
      .add("form", found->form);
  if (command == "agcd_within") add_verdict(info, found->proven, found->rival, found->degree);
  add_report(info, *found->report, slra_matrix(nullptr, 1, found->report->kernel_history.rows));
  call.outputs = {to_host(found->divisor), to_host(found->quotients, found->count), info.get(),
                  to_host(found->singular_values)};
  return true;
}

}  // namespace slra::gateway
