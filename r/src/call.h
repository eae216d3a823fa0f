/* One call of the library from R: its options, interrupts, failures, and values both ways. */
#ifndef SLRA_R_CALL_H
#define SLRA_R_CALL_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <slra.h>

/* What a call owns is released however R leaves it. */
typedef struct {
  SEXP arguments;
  slra_error error;
  slra_options* options;
  slra_problem* problem;
  slra_solution* solution;
  slra_modes* modes;
  slra_signal* signal;
  slra_identification* identification;
  slra_divisor* divisor;
  SEXP fields;
  SEXP jump; /* Where R was going when it interrupted the search. */
  int is_interrupted;
} r_call;

/* `arguments` is a named list. Returns the list of the fields that the body adds. */
SEXP run(void (*body)(r_call*), SEXP arguments);

/* Resumes an interrupt, or raises a failure. */
void check(r_call* call, slra_status status);

/* R_NilValue for an argument that is absent. */
SEXP argument(const r_call* call, const char* name);
slra_array array_argument(const r_call* call, const char* name);
/* From a list of arrays, or of NULLs. The memory is R's, and lasts for the call. */
const slra_array* arrays_argument(const r_call* call, const char* name);
const size_t* sizes_argument(const r_call* call, const char* name);
size_t size_argument(const r_call* call, const char* name, size_t absent);

void add_number(r_call* call, const char* name, double value);
/* NULL adds nothing. */
void add_text(r_call* call, const char* name, const char* text);
void add_vector(r_call* call, const char* name, slra_array array);
void add_matrix(r_call* call, const char* name, slra_array array);
void add_matrices(r_call* call, const char* name, const slra_array* arrays, size_t count);
void add_report(r_call* call, const slra_report* report);

#endif
