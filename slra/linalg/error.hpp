// The one exception that the library throws; the C interface turns it into a status.
#pragma once

#include <array>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace slra {

enum class Fault { kArgument, kUnknownOption, kInfeasible, kTooLarge, kNumerical };

class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

/// Joins strings and numbers into a message.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::string joined;
  const auto append = [&joined]<class Part>(const Part& part) {
    if constexpr (std::is_floating_point_v<Part>) {
      std::array<char, 32> digits{};
      std::snprintf(digits.data(), digits.size(), "%g", part);
      joined += digits.data();
    } else if constexpr (std::is_integral_v<Part> || std::is_enum_v<Part>) {
      joined += std::to_string(part);
    } else {
      joined += part;
    }
  };
  (append(parts), ...);
  return joined;
}

/// Rejects a caller's argument, with a message that names it, the rule and the value.
template <class... Parts>
void require(bool condition, const Parts&... message) {
  if (!condition) throw Error(Fault::kArgument, text(message...));
}

}  // namespace slra
