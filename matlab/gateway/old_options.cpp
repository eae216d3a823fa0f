#include "matlab/gateway/old_options.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <string_view>

namespace slra::gateway {
namespace {

struct Synonym {
  std::string_view text;
  const char* method;
};

/// Names of methods whose first letter does not say what they are.
constexpr std::array kSynonyms{Synonym{"fminunc", "newton"}, Synonym{"default", "newton"},
                               Synonym{"fminsearch", "n"}, Synonym{"lsqnonlin", "l"},
                               Synonym{"bfgs", "qb"}};

}  // namespace

std::string meant_choice(const slra_option_info& option, const std::string& text,
                         std::vector<std::string>& warnings) {
  const std::string name = option.name;
  if (name != "method" && name != "solver") return text;
  const std::string choices = option.choices;
  std::string lower = text;
  std::transform(text.begin(), text.end(), lower.begin(),
                 [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
  // The original reads the first two letters, or the first alone: 'lm' is 'l', and 'qn' is 'q'.
  for (const Synonym& synonym : kSynonyms) {
    if (name == "method" && lower == synonym.text) return synonym.method;
  }
  for (const std::string& guess : {lower, lower.substr(0, 2), lower.substr(0, 1)}) {
    const bool is_word = guess.find(' ') == std::string::npos;
    if (is_word && (' ' + choices + ' ').find(' ' + guess + ' ') != std::string::npos) return guess;
  }
  std::string fallback = choices.substr(0, choices.find(' '));
  warnings.push_back("opt." + name + " is '" + text.substr(0, 63) +
                     "', which is none of: " + choices + "; going on with '" + fallback + "'");
  return fallback;
}

double meant_number(const slra_option_info& option, double value) {
  return std::string_view(option.name) == "maxiter" ? std::floor(value) : value;
}

}  // namespace slra::gateway
