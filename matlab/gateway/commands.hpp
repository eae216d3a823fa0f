// What the toolbox's functions ask of the gateway.
#pragma once

#include <cmath>
#include <map>
#include <span>

#include "matlab/gateway/values.hpp"

namespace slra::gateway {

/// One call: the pairs of names and values after the command, and what goes back.
class Call : public Reader {
 public:
  explicit Call(std::span<const mxArray* const> pairs);

  /// The argument of that name, or null.
  const mxArray* operator[](const std::string& name);

  /// The library's options from the argument "opt". A true argument "detailed" adds the covariance.
  Owned<slra_options> options();

  /// A name that the command did not ask for is a slip in the toolbox, and an error.
  void check_all_were_read() const;

  std::vector<mxArray*> outputs;
  std::vector<std::string> warnings;  ///< About options that are unknown.

 private:
  struct Argument {
    const mxArray* value;
    bool was_read = false;
  };

  void set_option(slra_options* options, const char* name, const mxArray* value);

  std::map<std::string, Argument> arguments_;
  double next_line_ = INFINITY;  ///< At how many seconds the progress is printed next.
};

/// Adds the fields that every info struct has.
Fields& add_outcome(Fields& info, const slra_report& report);
/// Those, and the ones about the kernel.
Fields& add_report(Fields& info, const slra_report& report, const slra_array& kernel);

/// Each returns false if the command is not one of its own.
bool run_approximation_command(const std::string& command, Call& call);
bool run_modes_command(const std::string& command, Call& call);
bool run_divisor_command(const std::string& command, Call& call);
bool run_identification_command(const std::string& command, Call& call);

}  // namespace slra::gateway
