// Every option of the library. Names, defaults, ranges and help are in one table, in options.cpp.
#pragma once

#include <bitset>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "slra/linalg/array.hpp"
#include "slra/linalg/loops.hpp"

namespace slra {

/// What the numerical code may use of the computer.
struct Machine {
  const InstructionSet* instructions = &instruction_set();
  double max_memory = kInfinity;
};

enum class Optimizer { kNewton, kLocalScaled, kLocalUnscaled, kGsl };

inline constexpr std::size_t kMaxOptions = 96;

struct Options {
  Options();

  void set(std::string_view name, double value);
  void set(std::string_view name, std::string_view value);
  void set(std::string_view name, Array value);

  /// Whether the caller has set the option, for calls whose own default is not the table's.
  bool was_given(std::string_view name) const;

  Machine machine() const { return {&slra::instruction_set(instruction_set), max_memory}; }

  /// What `method` and `avoid_xi` ask for.
  Optimizer optimizer() const;
  bool is_coloured() const { return noise == "coloured" || noise == "colored"; }
  /// Whether the caller has given a rule to stop by, in terms of X.
  bool has_stopping_rule() const { return epsabs + epsrel + epsgrad + maxx > 0; }

  bool has_complex_kernel() const {
    return first_kernel.is_complex() || psi.is_complex() || kernel_offset.is_complex() ||
           first_left_factor.is_complex();
  }
  bool has_complex_factor() const {
    return first_divisor.is_complex() || first_quotients.is_complex();
  }

  // Numbers. Whole ones are checked to be so, and may be infinite.
  double maxiter{}, starts{}, threads{}, max_memory{};
  double epsabs{}, epsrel{}, epsgrad{}, epsx{}, maxx{}, step{}, tol{}, epscov{};
  double avoid_xi{}, history{}, covariance{}, exact_degree{}, order{}, state_space{};
  double pencil_extra{}, dt{}, trend{}, max_frequency{}, feedthrough{}, ambient{};
  double first_penalty{}, greatest_penalty{}, round_steps{}, drop_zeros{};
  double ignored{};
  // Choices.
  std::string_view method, solver, display, instruction_set, norm, form, start;
  std::string_view coordinates, poles, noise, initial, weighting;
  // Arrays.
  Array first_left_factor;
  Array first_kernel, psi, kernel_offset, first_divisor, first_quotients, known, delay;
  Array noise_covariance, band, exact_variables;

  std::bitset<kMaxOptions> given;
};

struct NumberOption {
  double Options::*member;
  double fallback;
  double least;
  double greatest;
  bool is_whole;
};
struct ChoiceOption {
  std::string_view Options::*member;
  const char* choices;  ///< Separated by spaces; the first is the default.
};
struct ArrayOption {
  Array Options::*member;
  bool takes_auto =
      false;  ///< The text "auto", which stands for NaN, and so does one number for itself.
};
/// A field that the toolbox's own functions read. It is listed so that it can be told from a typo.
struct ToolboxOption {};

struct OptionDescription {
  const char* name;
  std::variant<NumberOption, ChoiceOption, ArrayOption, ToolboxOption> kind;
  const char* help;
};

std::span<const OptionDescription> option_table();

}  // namespace slra
