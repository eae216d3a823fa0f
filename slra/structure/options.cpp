#include "slra/structure/options.hpp"

#include <cctype>
#include <numeric>
#include <utility>

namespace slra {
namespace {

constexpr NumberOption amount(double Options::*member, double fallback = 0) {
  return {member, fallback, 0, kInfinity, false};
}
constexpr NumberOption count(double Options::*member, double fallback,
                             double greatest = kInfinity) {
  return {member, fallback, 0, greatest, true};
}
constexpr NumberOption flag(double Options::*member) { return count(member, 0, 1); }

using Row = OptionDescription;
constexpr std::array kTable{
    Row{"Rini", ArrayOption{&Options::first_kernel}, "The d x m start. If given, the only one."},
    Row{"psi", ArrayOption{&Options::psi},
        "With m columns R = Theta psi; with m d columns vec(R)' = theta psi."},
    Row{"R0", ArrayOption{&Options::kernel_offset}, "A d x m constant added to R under psi."},
    Row{"method",
        ChoiceOption{&Options::method,
                     "newton l ll ls p ps pu q qb q2 qp qf n nn n2 nr fmincon reg"},
        "The optimizer."},
    Row{"avoid_xi", flag(&Options::avoid_xi), "1 means method p."},
    Row{"maxiter", count(&Options::maxiter, 500), "The most iterations of each start."},
    Row{"starts", count(&Options::starts, 0, 1e6),
        "How many starts to try; 0 chooses by the size and difficulty of the problem."},
    Row{"threads", count(&Options::threads, 0, 1024),
        "The most threads; 0 for the processor's, up to 8. Results do not depend on it."},
    Row{"max_memory", amount(&Options::max_memory, 0x1p33),
        "The workspace, in bytes, above which a problem is refused."},
    Row{"epsabs", amount(&Options::epsabs),
        "Also stop when each entry of a step in X is under epsabs + epsrel abs(X)."},
    Row{"epsrel", amount(&Options::epsrel), "See epsabs."},
    Row{"epsgrad", amount(&Options::epsgrad),
        "Also stop when the 1-norm of the gradient in X is under this."},
    Row{"epsx", amount(&Options::epsx), "Also stop when the simplex is smaller than this."},
    Row{"maxx", amount(&Options::maxx), "If not 0, stop when an entry of X passes this."},
    Row{"step", NumberOption{&Options::step, 1e-3, 1e-100, 1e100, false},
        "The first step of the q and n methods."},
    Row{"tol", amount(&Options::tol, 1e-6), "The line-search tolerance of the q methods."},
    Row{"epscov", NumberOption{&Options::epscov, 0, 0, 1, false},
        "Vh leaves out the singular values of the scaled Jacobian under this share of the "
        "largest."},
    Row{"history", flag(&Options::history), "1 records the winning start's iterations."},
    Row{"covariance", flag(&Options::covariance), "1 computes Vh."},
    Row{"instruction_set", ChoiceOption{&Options::instruction_set, "auto baseline avx2 avx512"},
        "The vector instructions of the tuned loops."},
    Row{"solver", ChoiceOption{&Options::solver, "c m r"},
        "The engine picks its own path. r also returns the factors P and L."},
    Row{"reggamma", amount(&Options::ignored),
        "No effect: a singular Gamma is solved another way, never shifted."},
    Row{"tol_m", amount(&Options::ignored), "No effect: missing values are solved for exactly."},
    Row{"ls_correction", amount(&Options::ignored),
        "No effect: every method has the one exact local model."},
    Row{"P_init", ArrayOption{&Options::first_left_factor},
        "Factors: the m x r start for P. If given, the only one."},
    Row{"lambda_init", NumberOption{&Options::first_penalty, 0, 0, 1e300, false},
        "Factors: the first weight of the penalty on P L - S(ph); 0 chooses it."},
    Row{"lambda_max", amount(&Options::greatest_penalty, kInfinity),
        "Factors: the greatest weight of that penalty."},
    Row{"max_inner_iter", NumberOption{&Options::round_steps, 20, 1, kInfinity, true},
        "Factors: the most iterations with one weight of the penalty."},
    Row{"norm", ChoiceOption{&Options::norm, "auto absolute relative envelope"},
        "Divisors: the measure of distance."},
    Row{"form", ChoiceOption{&Options::form, "auto divisor quotients sylvester"},
        "Divisors: what the optimizer varies."},
    Row{"start", ChoiceOption{&Options::start, "auto subresultant full-subresultant pencil roots"},
        "Divisors: the start."},
    Row{"hini", ArrayOption{&Options::first_divisor}, "Divisors: a divisor to start from."},
    Row{"gini", ArrayOption{&Options::first_quotients},
        "Divisors: stacked quotients to start from."},
    Row{"exact_degree", flag(&Options::exact_degree), "Divisors: 1 never returns a higher degree."},
    Row{"pencil_extra", NumberOption{&Options::pencil_extra, kInfinity, -1e9, kInfinity, true},
        "Divisors: the pencil start has this many columns more than twice the highest degree; Inf "
        "tries several."},
    Row{"n", count(&Options::order, kInfinity),
        "Identification: the order of the model, if it is below that of the lag."},
    Row{"ss", count(&Options::state_space, 1, 1),
        "Identification: 0 asks for the kernel and no state-space model."},
    Row{"disp", ChoiceOption{&Options::display, "off notify final iter"},
        "What the toolbox prints. The library prints nothing."},
    Row{"coordinates", ChoiceOption{&Options::coordinates, "auto kernel modal factors"},
        "What the optimizer varies: the kernel, the poles or the state-space model, or factors."},
    Row{"poles", ChoiceOption{&Options::poles, "free stable undamped real"},
        "Where the poles may lie. ident takes the first two."},
    Row{"dt", amount(&Options::dt), "The time between samples; 0 means not given, and so 1."},
    Row{"trend", NumberOption{&Options::trend, -1, -1, 100, true},
        "The degree of a polynomial that is fitted along: 0 is an offset, and -1 none."},
    Row{"known", ArrayOption{&Options::known},
        "Modes: exponents -decay + 2 pi i frequency that are held fixed."},
    Row{"max_frequency", amount(&Options::max_frequency),
        "Modes: how high to look for frequencies; 0 chooses by the sample times."},
    Row{"feedthrough", count(&Options::feedthrough, 1, 1), "Identification: 0 makes D zero."},
    Row{"t", ToolboxOption{}, "slra_modes: the sample times."},
    Row{"exct", ToolboxOption{}, "ident: the exact variables."},
    Row{"wini", ToolboxOption{}, "ident: the samples before each experiment."},
    Row{"sys0", ToolboxOption{}, "ident: a model or kernel to start from."},
    Row{"v", ToolboxOption{}, "ident: weights."},
    Row{"w", ToolboxOption{}, "agcd and reg_slra: weights."},
    Row{"keep_degree", ToolboxOption{}, "agcd: 1 keeps leading zeros, as roots at infinity."},
    Row{"noise", ChoiceOption{&Options::noise, "auto white coloured colored"},
        "Whether the noise gets a model. auto: only if the data choose the rank or the order."},
    Row{"delay", ArrayOption{&Options::delay, true},
        "Identification: the samples of dead time of each input. The data choose for NaN or auto."},
    Row{"initial", ChoiceOption{&Options::initial, "auto steady"},
        "Identification: steady starts each experiment in a steady state, as wini = 'steady' "
        "does."},
    Row{"noise_covariance", ArrayOption{&Options::noise_covariance},
        "Modes: the covariance of the samples of a channel, if it is known."},
    Row{"ambient", flag(&Options::ambient),
        "Modes: 1 says that the record is a response to random forces."},
    Row{"band", ArrayOption{&Options::band},
        "Modes and responses: the lowest and the highest frequency to fit."},
    Row{"weighting", ChoiceOption{&Options::weighting, "given relative"},
        "Responses: relative weighs each value by 1 / abs(H)^2, as v = 'relative' does."},
    Row{"drop_zeros", flag(&Options::drop_zeros),
        "Divisors: 1 drops leading zeros, which are otherwise roots at infinity."},
    Row{"exact_variables", ArrayOption{&Options::exact_variables},
        "Identification: 1 for each exact variable, else 0; or such a column for each experiment."},
};

static_assert(kTable.size() <= kMaxOptions);

bool is_same_letter(unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); }

Index edit_distance(std::string_view a, std::string_view b) {
  std::vector<Index> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    Index diagonal = row[0]++;
    for (Index j = 1; j < std::ssize(row); ++j) {
      const bool same = is_same_letter(letter, b[j - 1]);
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + !same}));
    }
  }
  return row.back();
}

std::size_t place_of(std::string_view name) {
  const auto is_named = [&](const Row& row) { return name == row.name; };
  return std::find_if(kTable.begin(), kTable.end(), is_named) - kTable.begin();
}

/// The array option of that name, if it also takes a number or "auto".
const ArrayOption* flexible_array(std::string_view name) {
  for (const Row& row : kTable) {
    const auto* array = std::get_if<ArrayOption>(&row.kind);
    if (name == row.name && array && array->takes_auto) return array;
  }
  return nullptr;
}

template <class Kind>
const Kind& find(std::string_view name, const char* given) {
  const auto row = kTable.begin() + place_of(name);
  if (row == kTable.end()) {
    name = name.substr(0, 63);
    const auto nearest = std::min_element(kTable.begin(), kTable.end(), [&](auto& a, auto& b) {
      return edit_distance(name, a.name) < edit_distance(name, b.name);
    });
    throw Error(Fault::kUnknownOption,
                text("there is no option '", name, "'; the nearest is '", nearest->name, "'"));
  }
  constexpr std::array kKinds{"takes a number", "takes text", "takes an array",
                              "belongs to the MATLAB and Octave functions"};
  require(std::holds_alternative<Kind>(row->kind), "the option ", name, " ",
          kKinds[row->kind.index()], ", but was given ", given);
  return std::get<Kind>(row->kind);
}

/// Removes the first of the choices and returns it.
std::string_view next_choice(std::string_view& choices) {
  const std::string_view choice = choices.substr(0, choices.find(' '));
  choices.remove_prefix(std::min(choices.size(), choice.size() + 1));
  return choice;
}

}  // namespace

std::span<const OptionDescription> option_table() { return kTable; }

Options::Options() {
  for (const Row& row : kTable) {
    if (const auto* number = std::get_if<NumberOption>(&row.kind)) {
      this->*number->member = number->fallback;
    } else if (const auto* choice = std::get_if<ChoiceOption>(&row.kind)) {
      std::string_view choices = choice->choices;
      this->*choice->member = next_choice(choices);
    }
  }
}

Optimizer Options::optimizer() const {
  if (method == "pu") return Optimizer::kLocalUnscaled;
  if (method == "p" || method == "ps" || avoid_xi != 0) return Optimizer::kLocalScaled;
  const bool is_newton = method == "newton" || method == "fmincon" || method == "reg";
  return is_newton ? Optimizer::kNewton : Optimizer::kGsl;
}

void Options::set(std::string_view name, double value) {
  if (flexible_array(name)) return set(name, Array(1, 1, &value));
  const NumberOption& option = find<NumberOption>(name, "a number");
  require(value >= option.least && value <= option.greatest &&
              (!option.is_whole || value == std::floor(value)),
          "the option ", name, " must be a ", option.is_whole ? "whole " : "", "number from ",
          option.least, " to ", option.greatest, ", but is ", value);
  this->*option.member = value;
  given.set(place_of(name));
}

void Options::set(std::string_view name, std::string_view value) {
  const auto is_value = [&](std::string_view word) {
    return std::equal(word.begin(), word.end(), value.begin(), value.end(), is_same_letter);
  };
  if (flexible_array(name)) {
    require(is_value("auto"), "the option ", name, " must be numbers or 'auto', but is '",
            value.substr(0, 63), "'");
    return set(name, kNaN);
  }
  const ChoiceOption& option = find<ChoiceOption>(name, "text");
  std::string_view choices = option.choices;
  std::string_view choice = next_choice(choices);
  while (!is_value(choice) && !choices.empty()) choice = next_choice(choices);
  require(is_value(choice), "the option ", name, " must be one of: ", option.choices, "; but is '",
          value.substr(0, 63), "'");
  this->*option.member = choice;
  given.set(place_of(name));
}

void Options::set(std::string_view name, Array value) {
  this->*find<ArrayOption>(name, "an array").member = std::move(value);
  given.set(place_of(name));
}

bool Options::was_given(std::string_view name) const { return given[place_of(name)]; }

}  // namespace slra
