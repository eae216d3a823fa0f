/* The functions of slra.h that R calls. R/arguments.R has made all numbers double or complex. */
#include <R_ext/Rdynload.h>

#include "call.h"

static size_t length_of(const r_call* call, const char* name) {
  return (size_t)Rf_xlength(argument(call, name));
}

static void solve(r_call* call) {
  slra_error* error = &call->error;
  check(call, slra_problem_create(array_argument(call, "p"), &call->problem, error));
  slra_problem* problem = call->problem;
  check(call, slra_problem_set_mosaic(problem, sizes_argument(call, "m"), length_of(call, "m"),
                                      sizes_argument(call, "n"), length_of(call, "n"), error));
  check(call, slra_problem_set_phi(problem, array_argument(call, "phi"), error));
  check(call, slra_problem_set_weights(problem, array_argument(call, "w"), error));
  if (length_of(call, "r") > 0)
    check(call, slra_problem_set_rank(problem, size_argument(call, "r", 0), error));
  check(call, slra_solve(problem, call->options, &call->solution, error));
  const slra_solution* found = call->solution;
  add_vector(call, "ph", found->approximation);
  add_matrix(call, "Rh", found->kernel);
  add_matrix(call, "Vh", found->report->covariance);
  add_number(call, "fmin", found->cost);
  add_vector(call, "poles", found->poles);
  add_number(call, "kernel_rounded", found->report->kernel_is_rounded);
  add_report(call, found->report);
}

static void modes(r_call* call) {
  check(call,
        slra_fit_modes(array_argument(call, "y"), array_argument(call, "t"),
                       array_argument(call, "weights"), size_argument(call, "rank", SLRA_ANY_RANK),
                       call->options, &call->modes, &call->error));
  const slra_modes* found = call->modes;
  add_vector(call, "frequency", found->table.frequency);
  add_vector(call, "frequency_error", found->frequency_error);
  add_vector(call, "decay", found->table.decay);
  add_vector(call, "decay_error", found->decay_error);
  add_vector(call, "damping", found->damping);
  add_vector(call, "power", found->table.power);
  add_vector(call, "strength", found->strength);
  add_vector(call, "significance", found->significance);
  add_matrix(call, "amplitude", found->table.amplitude);
  add_matrix(call, "amplitude_error", found->amplitude_error);
  add_matrix(call, "phase", found->table.phase);
  add_matrix(call, "phase_error", found->phase_error);
  add_matrix(call, "fitted", found->approximation);
  add_number(call, "rank", (double)found->rank);
  add_number(call, "cost", found->cost);
  add_number(call, "noise", found->noise);
  add_vector(call, "noise_filter", found->noise_filter);
  add_number(call, "origin", found->origin);
  add_matrix(call, "ranks_tried", found->ranks_tried);
  add_matrix(call, "stabilization", found->stabilization);
  add_matrix(call, "correlations", found->correlations);
  add_text(call, "text", found->text);
  add_report(call, found->report);
}

static void synthesize(r_call* call) {
  const slra_mode_table table = {
      array_argument(call, "frequency"), array_argument(call, "decay"),
      array_argument(call, "power"),     array_argument(call, "amplitude"),
      array_argument(call, "phase"),     Rf_asLogical(argument(call, "is_complex"))};
  check(call, slra_synthesize(&table, array_argument(call, "t"), &call->signal, &call->error));
  add_matrix(call, "y", call->signal->samples);
}

static void ident(r_call* call) {
  const slra_experiment experiment = {array_argument(call, "w"), array_argument(call, "weights"),
                                      array_argument(call, "before")};
  check(call, slra_ident(&experiment, 1, size_argument(call, "inputs", 0), SLRA_ANY_LAG, NULL,
                         call->options, &call->identification, &call->error));
  const slra_identification* found = call->identification;
  add_matrix(call, "a", found->model.a);
  add_matrix(call, "b", found->model.b);
  add_matrix(call, "c", found->model.c);
  add_matrix(call, "d", found->model.d);
  add_vector(call, "offset", found->offset);
  add_number(call, "order", (double)found->order);
  add_vector(call, "poles", found->poles);
  add_vector(call, "delay", found->delay);
  add_vector(call, "frequency", found->modes->frequency);
  add_vector(call, "frequency_error", found->modes->frequency_error);
  add_vector(call, "decay", found->modes->decay);
  add_vector(call, "decay_error", found->modes->decay_error);
  add_vector(call, "damping", found->modes->damping);
  add_vector(call, "damping_error", found->modes->damping_error);
  add_matrix(call, "trajectory", found->trajectories[0]);
  add_vector(call, "initial_state", found->initial_states);
  add_number(call, "cost", found->misfit);
  add_vector(call, "fit", found->fit);
  add_vector(call, "validation", found->validation);
  add_matrix(call, "orders_tried", found->orders_tried);
  add_vector(call, "noise_filter", found->noise_filter);
  add_text(call, "warnings", found->stability_warning);
  add_text(call, "warnings", found->feedback_warning);
  add_text(call, "warnings", found->excitation_warning);
  add_report(call, found->report);
}

static void simulate(r_call* call) {
  const slra_state_space model = {array_argument(call, "a"), array_argument(call, "b"),
                                  array_argument(call, "c"), array_argument(call, "d")};
  check(call, slra_simulate(&model, array_argument(call, "u"), array_argument(call, "x0"),
                            &call->signal, &call->error));
  add_matrix(call, "y", call->signal->samples);
}

static void agcd(r_call* call) {
  const slra_array* polynomials = arrays_argument(call, "polynomials");
  const size_t count = length_of(call, "polynomials");
  const slra_array* weights =
      length_of(call, "weights") == count ? arrays_argument(call, "weights") : NULL;
  if (length_of(call, "degree") > 0) {
    check(call, slra_agcd(polynomials, weights, count, size_argument(call, "degree", 0),
                          call->options, &call->divisor, &call->error));
  } else {
    const double tolerance =
        length_of(call, "tol") > 0 ? Rf_asReal(argument(call, "tol")) : SLRA_ROUNDING_TOLERANCE;
    check(call, slra_agcd_within(polynomials, weights, count, tolerance, call->options,
                                 &call->divisor, &call->error));
  }
  const slra_divisor* found = call->divisor;
  add_vector(call, "divisor", found->divisor);
  add_number(call, "degree", (double)found->degree);
  add_matrices(call, "quotients", found->quotients, count);
  add_matrices(call, "nearest", found->products, count);
  add_number(call, "distance", found->distance);
  add_number(call, "lower_bound", found->lower_bound);
  add_number(call, "proven", found->proven);
  if (found->rival != found->degree) {
    add_number(call, "rival", (double)found->rival);
    add_text(call, "warnings", found->report->message);
  }
  add_report(call, found->report);
}

static SEXP call_solve(SEXP arguments) { return run(solve, arguments); }
static SEXP call_modes(SEXP arguments) { return run(modes, arguments); }
static SEXP call_synthesize(SEXP arguments) { return run(synthesize, arguments); }
static SEXP call_ident(SEXP arguments) { return run(ident, arguments); }
static SEXP call_simulate(SEXP arguments) { return run(simulate, arguments); }
static SEXP call_agcd(SEXP arguments) { return run(agcd, arguments); }
static SEXP call_version(void) { return Rf_mkString(slra_version()); }

void R_init_slra(DllInfo* dll) {
  static const R_CallMethodDef routines[] = {
      {"solve", (DL_FUNC)call_solve, 1},           {"modes", (DL_FUNC)call_modes, 1},
      {"synthesize", (DL_FUNC)call_synthesize, 1}, {"ident", (DL_FUNC)call_ident, 1},
      {"simulate", (DL_FUNC)call_simulate, 1},     {"agcd", (DL_FUNC)call_agcd, 1},
      {"version", (DL_FUNC)call_version, 0},       {NULL, NULL, 0}};
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
}
