// What the toolbox's functions ask of the gateway.
#pragma once

#include "matlab/gateway/values.hpp"

namespace slra::gateway {

/// One call: the arguments after the command's name, and what goes back.
class Call : public Reader {
 public:
  Call(const mxArray* const* inputs, int count) : inputs_(inputs), count_(count) {}

  /// Null past the last.
  const mxArray* operator[](int i) const { return i < count_ ? inputs_[i] : nullptr; }

  /// The library's options from a struct. `detailed` asks for the history and the covariance.
  Owned<slra_options> options(const mxArray* structure, bool detailed);

  std::vector<mxArray*> outputs;
  std::vector<std::string> warnings;  ///< About unknown options.

 private:
  void set_option(slra_options* options, const char* name, const mxArray* value);

  const mxArray* const* inputs_;
  int count_;
};

/// Adds the fields that every info struct has.
Fields& add_report(Fields& info, const slra_report& report, const slra_array& kernel);

/// Each returns false if the command is not one of its own.
bool run_approximation_command(const std::string& command, Call& call);
bool run_divisor_command(const std::string& command, Call& call);
bool run_identification_command(const std::string& command, Call& call);

}  // namespace slra::gateway
