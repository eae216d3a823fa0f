// The one MEX function of the toolbox: slra_gateway(command, ...).
#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>

#include "matlab/gateway/commands.hpp"
#include "matlab/gateway/interrupt.hpp"

namespace slra::gateway {

void Call::set_option(slra_options* options, const char* name, const mxArray* value) {
  const slra_option_info* info = nullptr;
  for (std::size_t i = 0; (info = slra_option_at(i)) != nullptr; ++i) {
    if (std::strcmp(info->name, name) == 0) break;
  }
  const std::string label = std::string("opt.") + name;
  if (info == nullptr) {
    slra_error error;
    slra_options_set_number(options, name, 0, &error);
    warnings.emplace_back(error.message);
  } else if (is_absent(value) || info->kind == SLRA_OPTION_TOOLBOX) {
    return;
  } else if (info->kind == SLRA_OPTION_NUMBER) {
    checked(slra_options_set_number, options, name, number(value, label));
  } else if (info->kind == SLRA_OPTION_TEXT) {
    checked(slra_options_set_text, options, name, read_text(value, label).c_str());
  } else {
    checked(slra_options_set_array, options, name, array(value, label));
  }
}

Owned<slra_options> Call::options(const mxArray* structure, bool detailed) {
  Owned<slra_options> options = make(slra_options_free, slra_options_create);
  const slra_progress_callback on_progress = [](const slra_progress* /*progress*/,
                                                void* /*context*/) {
    return static_cast<int>(interrupt_is_pending());
  };
  checked(slra_options_set_progress, options.get(), on_progress, nullptr);
  checked(slra_options_set_number, options.get(), "covariance", detailed ? 1 : 0);
  checked(slra_options_set_number, options.get(), "history", 1);
  if (is_absent(structure)) return options;
  require(mxIsStruct(structure) && mxGetNumberOfElements(structure) == 1, "opt must be one struct");
  for (int i = 0; i < mxGetNumberOfFields(structure); ++i) {
    set_option(options.get(), mxGetFieldNameByNumber(structure, i),
               mxGetFieldByNumber(structure, 0, i));
  }
  return options;
}

Fields& add_report(Fields& info, const slra_report& report, const slra_array& kernel) {
  mxArray* kernels = to_host(report.kernel_history);
  if (report.kernel_history.rows == kernel.rows * kernel.cols) {
    const std::array shape{static_cast<mwSize>(kernel.rows), static_cast<mwSize>(kernel.cols),
                           static_cast<mwSize>(report.kernel_history.cols)};
    mxSetDimensions(kernels, shape.data(), shape.size());
  }
  return info.add("iter", report.iterations)
      .add("time", report.seconds)
      .add("status", slra_outcome_name(report.outcome))
      .add("message", report.message)
      .add("accuracy", report.accuracy)
      .add("start", report.start)
      .add("Vh", report.covariance)
      .add_array("RhK", kernels)
      .add("iterinfo", report.iteration_history);
}

namespace {

/// Plain data, since raising an error or a warning may leave by a jump.
struct Messages {
  static constexpr int kMostWarnings = 8;
  std::array<slra_error, kMostWarnings> warnings;
  int warning_count = 0;
  slra_error error;
  slra_status status = SLRA_OK;
};

void copy_message(slra_error& target, const char* text) {
  std::snprintf(target.message, sizeof target.message, "%s", text);
}

void run(int output_count, mxArray** outputs, int input_count, const mxArray** inputs,
         Messages& messages) {
  try {
    const std::string command = read_text(input_count > 0 ? inputs[0] : nullptr, "the command");
    Call call(inputs + 1, input_count - 1);
    if (command == "version") {
      call.outputs = {to_host(slra_version()), to_host(slra_instruction_set())};
    } else {
      require(run_approximation_command(command, call) || run_divisor_command(command, call) ||
                  run_identification_command(command, call),
              "there is no command '" + command + "'");
    }
    const auto made = static_cast<int>(call.outputs.size());
    require(output_count <= made,
            "the command '" + command + "' has " + std::to_string(made) + " outputs");
    std::copy_n(call.outputs.begin(), std::min(made, std::max(output_count, 1)), outputs);
    for (const std::string& warning : call.warnings) {
      if (messages.warning_count == Messages::kMostWarnings) break;
      copy_message(messages.warnings[messages.warning_count++], warning.c_str());
    }
  } catch (const Failure& failure) {
    messages.status = failure.status;
    copy_message(messages.error, failure.what());
  } catch (const std::bad_alloc&) {
    messages.status = SLRA_ERROR_OUT_OF_MEMORY;
    copy_message(messages.error, "there is not enough memory for the arguments");
  }
}

}  // namespace
}  // namespace slra::gateway

extern "C" __attribute__((visibility("default"))) void mexFunction(int nlhs, mxArray* plhs[],
                                                                   int nrhs,
                                                                   const mxArray* prhs[]) {
  slra::gateway::Messages messages{};
  slra::gateway::run(nlhs, plhs, nrhs, prhs, messages);
  for (int i = 0; i < messages.warning_count; ++i) {
    mexWarnMsgIdAndTxt("slra:unknownOption", "%s", messages.warnings[i].message);
  }
  if (messages.status == SLRA_OK) return;
  std::array<char, 64> identifier{};
  std::snprintf(identifier.data(), identifier.size(), "slra:%s", slra_status_name(messages.status));
  mexErrMsgIdAndTxt(identifier.data(), "%s", messages.error.message);
}
