#include "call.h"

#include <R_ext/Memory.h>
#include <R_ext/Utils.h>
#include <setjmp.h>
#include <string.h>

static slra_array array_of(SEXP value) {
  if (Rf_isNull(value)) return slra_empty();
  const size_t rows = Rf_isMatrix(value) ? (size_t)Rf_nrows(value) : (size_t)XLENGTH(value);
  const size_t cols = Rf_isMatrix(value) ? (size_t)Rf_ncols(value) : 1;
  if (Rf_isComplex(value)) return slra_complex_matrix((const double*)COMPLEX(value), rows, cols);
  return slra_matrix(REAL(value), rows, cols);
}

SEXP argument(const r_call* call, const char* name) {
  SEXP names = Rf_getAttrib(call->arguments, R_NamesSymbol);
  for (R_xlen_t i = 0; i < XLENGTH(call->arguments); ++i) {
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(call->arguments, i);
  }
  return R_NilValue;
}

slra_array array_argument(const r_call* call, const char* name) {
  return array_of(argument(call, name));
}

const slra_array* arrays_argument(const r_call* call, const char* name) {
  SEXP list = argument(call, name);
  slra_array* arrays = (slra_array*)R_alloc((size_t)Rf_xlength(list), sizeof(slra_array));
  for (R_xlen_t i = 0; i < Rf_xlength(list); ++i) arrays[i] = array_of(VECTOR_ELT(list, i));
  return arrays;
}

const size_t* sizes_argument(const r_call* call, const char* name) {
  SEXP values = argument(call, name);
  size_t* sizes = (size_t*)R_alloc((size_t)Rf_xlength(values), sizeof(size_t));
  for (R_xlen_t i = 0; i < Rf_xlength(values); ++i) sizes[i] = (size_t)REAL(values)[i];
  return sizes;
}

size_t size_argument(const r_call* call, const char* name, size_t absent) {
  return Rf_xlength(argument(call, name)) == 0 ? absent : *sizes_argument(call, name);
}

/* The fields are a pairlist, after a first cell that holds nothing. */
static SEXP add(r_call* call, const char* name, SEXP value) {
  SEXP cell = Rf_cons(value, R_NilValue);
  Rf_listAppend(call->fields, cell);
  SET_TAG(cell, Rf_install(name));
  return value;
}

static SEXP filled(SEXP value, slra_array array) {
  const size_t bytes = array.rows * array.cols * sizeof(double) * (array.is_complex ? 2 : 1);
  if (bytes > 0) memcpy(array.is_complex ? (void*)COMPLEX(value) : REAL(value), array.data, bytes);
  return value;
}

static SEXP matrix_of(slra_array array) {
  const SEXPTYPE type = array.is_complex ? CPLXSXP : REALSXP;
  return filled(Rf_allocMatrix(type, (int)array.rows, (int)array.cols), array);
}

void add_number(r_call* call, const char* name, double value) {
  add(call, name, Rf_ScalarReal(value));
}

void add_text(r_call* call, const char* name, const char* text) {
  if (text) add(call, name, Rf_mkString(text));
}

void add_vector(r_call* call, const char* name, slra_array array) {
  const SEXPTYPE type = array.is_complex ? CPLXSXP : REALSXP;
  add(call, name, filled(Rf_allocVector(type, (R_xlen_t)(array.rows * array.cols)), array));
}

void add_matrix(r_call* call, const char* name, slra_array array) {
  add(call, name, matrix_of(array));
}

void add_matrices(r_call* call, const char* name, const slra_array* arrays, size_t count) {
  SEXP list = add(call, name, Rf_allocVector(VECSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; ++i) SET_VECTOR_ELT(list, (R_xlen_t)i, matrix_of(arrays[i]));
}

void add_report(r_call* call, const slra_report* report) {
  add_text(call, "status", slra_outcome_name((int)report->outcome));
  add_text(call, "message", report->message);
  add_number(call, "iter", (double)report->iterations);
  add_number(call, "time", report->seconds);
}

void check(r_call* call, slra_status status) {
  if (call->is_interrupted) R_ContinueUnwind(call->jump);
  if (status != SLRA_OK) Rf_error("%s", call->error.message);
}

static SEXP look_for_interrupt(void* unused) {
  (void)unused;
  R_CheckUserInterrupt();
  return R_NilValue;
}

static void come_back(void* place, Rboolean is_jumping) {
  if (is_jumping) longjmp(*(jmp_buf*)place, 1);
}

/* R must not jump over the library's frames. So its jump is held, and the search is cancelled. */
static int on_progress(const slra_progress* progress, void* context) {
  r_call* call = context;
  jmp_buf place;
  (void)progress;
  if (call->is_interrupted) return 1;
  if (setjmp(place) == 0) {
    R_UnwindProtect(look_for_interrupt, NULL, come_back, &place, call->jump);
    return 0;
  }
  call->is_interrupted = 1;
  return 1;
}

static int takes_array(const char* name) {
  const slra_option_info* option = NULL;
  for (size_t i = 0; (option = slra_option_at(i)) != NULL; ++i) {
    if (strcmp(option->name, name) == 0) return option->kind == SLRA_OPTION_ARRAY;
  }
  return 0;
}

static slra_status set_option(r_call* call, const char* name, SEXP value) {
  if (Rf_isString(value))
    return slra_options_set_text(call->options, name, CHAR(STRING_ELT(value, 0)), &call->error);
  if (Rf_isReal(value) && XLENGTH(value) == 1 && !takes_array(name))
    return slra_options_set_number(call->options, name, REAL(value)[0], &call->error);
  return slra_options_set_array(call->options, name, array_of(value), &call->error);
}

typedef struct {
  r_call call;
  void (*body)(r_call*);
} r_job;

static SEXP work(void* context) {
  r_job* job = context;
  r_call* call = &job->call;
  check(call, slra_options_create(&call->options, &call->error));
  check(call, slra_options_set_progress(call->options, on_progress, call, &call->error));
  SEXP options = argument(call, "options");
  for (R_xlen_t i = 0; i < Rf_xlength(options); ++i) {
    const char* name = CHAR(STRING_ELT(Rf_getAttrib(options, R_NamesSymbol), i));
    check(call, set_option(call, name, VECTOR_ELT(options, i)));
  }
  job->body(call);
  return R_NilValue;
}

static void release(void* context) {
  r_call* call = context;
  slra_options_free(call->options);
  slra_problem_free(call->problem);
  slra_solution_free(call->solution);
  slra_modes_free(call->modes);
  slra_signal_free(call->signal);
  slra_identification_free(call->identification);
  slra_divisor_free(call->divisor);
}

SEXP run(void (*body)(r_call*), SEXP arguments) {
  r_job job = {.call = {.arguments = arguments}, .body = body};
  job.call.fields = PROTECT(Rf_cons(R_NilValue, R_NilValue));
  job.call.jump = PROTECT(R_MakeUnwindCont());
  R_ExecWithCleanup(work, &job, release, &job.call);
  SEXP fields = Rf_coerceVector(CDR(job.call.fields), VECSXP);
  UNPROTECT(2);
  return fields;
}
