// The commands of slra and slra_mex_obj.
#include <chrono>
#include <cmath>
#include <map>

#include "matlab/gateway/commands.hpp"

namespace slra::gateway {
namespace {

struct Object {
  Owned<slra_problem> problem;
  Owned<slra_evaluator> evaluator;
  std::size_t rows;
};

/// Handles are numbers that are never reused, apart so that no slip of one is another. Each is
/// at least the time in microseconds, which keeps it new when the host has reloaded this file.
class Objects {
 public:
  double add(Object object) {
    const auto now = std::chrono::duration_cast<std::chrono::microseconds>(
        std::chrono::system_clock::now().time_since_epoch());
    last_handle_ = std::max(last_handle_ + kSpacing, static_cast<double>(now.count()));
    objects_.emplace(last_handle_, std::move(object));
    if (objects_.size() == 1) mexLock();
    mexAtExit([] { all().objects_.clear(); });
    return last_handle_;
  }

  auto find(Call& call) {
    const mxArray* handle = call["obj"];
    const bool is_number = handle != nullptr && mxIsDouble(handle) && !mxIsComplex(handle) &&
                           !mxIsSparse(handle) && mxGetNumberOfElements(handle) == 1;
    const double value = is_number ? mxGetScalar(handle) : 0;
    const auto found = value > 0 ? objects_.find(value) : objects_.end();
    require(found != objects_.end(),
            "obj is not a handle from slra_mex_obj('new', ...), or was deleted");
    return found;
  }

  void remove(Call& call) {
    objects_.erase(find(call));
    if (objects_.empty()) mexUnlock();
  }

  static Objects& all() {
    static Objects objects;
    return objects;
  }

 private:
  static constexpr double kSpacing = 7;
  std::map<double, Object> objects_;
  double last_handle_ = 0;
};

/// From the arguments p, s and r.
Owned<slra_problem> read_problem(Call& call) {
  Owned<slra_problem> problem =
      make(slra_problem_free, slra_problem_create, call.array(call["p"], "p"));
  const mxArray* s = call["s"];
  require(s != nullptr && mxIsStruct(s) && mxGetNumberOfElements(s) == 1,
          "s must be one struct, with the field m or tts");
  if (const mxArray* indices = field(s, "tts")) {
    checked(slra_problem_set_affine, problem.get(), call.sizes(indices, "s.tts").data(),
            mxGetM(indices), mxGetN(indices), call.array(field(s, "S0"), "s.S0"));
  } else {
    require(field(s, "m") != nullptr, "s must have the field m or tts");
    require(field(s, "S0") == nullptr, "s.S0 needs the field tts");
    const std::vector<std::size_t> heights = call.sizes(field(s, "m"), "s.m");
    const std::vector<std::size_t> widths = call.sizes(field(s, "n"), "s.n");
    checked(slra_problem_set_mosaic, problem.get(), heights.data(), heights.size(), widths.data(),
            widths.size());
  }
  checked(slra_problem_set_phi, problem.get(), call.array(field(s, "phi"), "s.phi"));
  checked(slra_problem_set_weights, problem.get(), call.array(field(s, "w"), "s.w"));
  if (field(s, "gcd") != nullptr && call.number(field(s, "gcd"), "s.gcd") != 0) {
    checked(slra_problem_set_form, problem.get(), SLRA_DUAL_IMAGE_FORM);
  }
  if (!is_absent(call["r"])) {
    checked(slra_problem_set_rank, problem.get(), call.size(call["r"], "the rank r"));
  }
  return problem;
}

void solve(const slra_problem* problem, Call& call) {
  const auto options = call.options();
  const auto solution = make(slra_solution_free, slra_solve, problem, options.get());
  std::vector<double> gaps(solution->undetermined,
                           solution->undetermined + solution->undetermined_count);
  for (double& gap : gaps) ++gap;
  Fields info;
  info.add("Rh", solution->kernel).add("fmin", solution->cost).add("poles", solution->poles);
  add_report(info, *solution->report, solution->kernel)
      .add("undetermined", slra_vector(gaps.data(), gaps.size()));
  if (!std::isnan(solution->factor_error)) {
    info.add("P", solution->left_factor)
        .add("L", solution->right_factor)
        .add("lambda", solution->penalty)
        .add("outer_iterations", solution->round_iterations.rows)
        .add("inner_iterations", solution->round_iterations)
        .add("error_constraints", solution->factor_error);
  }
  call.outputs = {to_host(solution->approximation), info.get()};
}

mxArray* evaluate(const std::string& command, Call& call) {
  slra_evaluator* evaluator = Objects::all().find(call)->second.evaluator.get();
  slra_array answer = slra_empty();
  if (command == "getRini") {
    checked(slra_evaluator_svd_start, evaluator, &answer);
    return to_host(answer);
  }
  if (command != "mhess" || !is_absent(call["R"])) {
    checked(slra_evaluator_set_kernel, evaluator, call.array(call["R"], "R"));
  }
  if (command == "func") {
    double cost = 0;
    checked(slra_evaluator_cost, evaluator, &cost);
    return to_host(cost);
  }
  if (command == "mhess") {
    checked(slra_evaluator_hessian_product, evaluator, call.array(call["E"], "E"), 0, &answer);
  } else {
    checked(command == "grad" ? slra_evaluator_gradient : slra_evaluator_approximation, evaluator,
            &answer);
  }
  return to_host(answer);
}

}  // namespace

bool run_approximation_command(const std::string& command, Call& call) {
  Objects& objects = Objects::all();
  if (command == "slra") {
    solve(read_problem(call).get(), call);
  } else if (command == "equations") {
    const auto read = [&](const char* name) { return call.array(call[name], name); };
    const auto solution =
        make(slra_solution_free, slra_fit_equations, read("p"), read("w"), read("A"), read("b"));
    call.outputs = {to_host(solution->approximation), to_host(solution->cost)};
  } else if (command == "new") {
    Owned<slra_problem> problem = read_problem(call);
    auto evaluator = make(slra_evaluator_free, slra_evaluator_create, problem.get(), nullptr);
    std::size_t rows = 0;
    checked(slra_problem_rows, problem.get(), &rows);
    call.outputs = {to_host(objects.add({std::move(problem), std::move(evaluator), rows}))};
  } else if (command == "optimize") {
    solve(objects.find(call)->second.problem.get(), call);
  } else if (command == "getM") {
    call.outputs = {to_host(objects.find(call)->second.rows)};
  } else if (command == "delete") {
    objects.remove(call);
  } else if (command == "func" || command == "grad" || command == "getPh" || command == "mhess" ||
             command == "getRini") {
    call.outputs = {evaluate(command, call)};
  } else {
    return false;
  }
  return true;
}

}  // namespace slra::gateway
