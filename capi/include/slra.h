/* SLRA: structured low-rank approximation, system identification and approximate common divisors.
 * The methods are those of Ivan Markovsky and Konstantin Usevich.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Conventions
 *   - Matrices are column-major. Polynomials are lowest power first and keep their stated degree.
 *   - Every input is copied before the call returns. Results belong to the library, are read-only,
 *     and are released by their _free function, which also accepts NULL.
 *   - A call that can fail returns a status, and describes a failure in its last argument, which
 *     may be NULL. A failed call changes no handle's settings and sets its result to NULL.
 *   - How a solve ended is not a status but an outcome: read it in the result's report.
 *   - `options` may always be NULL, for the defaults.
 *   - A problem is complex if any of its arrays is, and then so are its results.
 *   - Nothing prints or aborts. Threads may share options and problems that none of them changes.
 *   - Structs that the library allocates may gain members at their end. The others are final.
 */
#ifndef SLRA_H
#define SLRA_H

#include <stddef.h>

#define SLRA_VERSION "1.2.0"

#ifndef SLRA_API
#ifdef __GNUC__
#define SLRA_API __attribute__((visibility("default")))
#else
#define SLRA_API
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Basics ---------------------------------------------------------------------------------- */

/* The numbers are permanent. */
typedef enum slra_status {
  SLRA_OK = 0,
  SLRA_ERROR_ARGUMENT = 1,       /* An argument breaks a rule. */
  SLRA_ERROR_UNKNOWN_OPTION = 2, /* The message names the nearest option. */
  SLRA_ERROR_INFEASIBLE = 3,     /* No solution was found for the fixed values or structure. */
  SLRA_ERROR_TOO_LARGE = 4,      /* Past a limit of size, or the option max_memory. */
  SLRA_ERROR_OUT_OF_MEMORY = 5,
  SLRA_ERROR_NUMERICAL = 6, /* Double precision gives no answer. */
  SLRA_ERROR_INTERNAL = 7   /* A fault of the library. */
} slra_status;

typedef struct slra_error {
  char message[512]; /* Names the argument, the rule and the value. Entries count from 1. */
} slra_error;

/* A view of a matrix. Complex entries are pairs of doubles, as in C99's double complex. */
typedef struct slra_array {
  const double* data;
  size_t rows;
  size_t cols;
  int is_complex;
} slra_array;

static inline slra_array slra_matrix(const double* data, size_t rows, size_t cols) {
  const slra_array array = {data, rows, cols, 0};
  return array;
}
static inline slra_array slra_complex_matrix(const double* pairs, size_t rows, size_t cols) {
  const slra_array array = {pairs, rows, cols, 1};
  return array;
}
static inline slra_array slra_vector(const double* data, size_t count) {
  return slra_matrix(data, count, 1);
}
static inline slra_array slra_complex_vector(const double* pairs, size_t count) {
  return slra_complex_matrix(pairs, count, 1);
}
/* For an optional array that is left out. */
static inline slra_array slra_empty(void) { return slra_matrix(NULL, 0, 0); }

/* The version of the library that is loaded, such as "1.2.0". */
SLRA_API const char* slra_version(void);
/* The vector instructions in use by default: "baseline", "avx2" or "avx512". */
SLRA_API const char* slra_instruction_set(void);
/* A status as one word in camel case, such as "tooLarge". */
SLRA_API const char* slra_status_name(int status);

/* ---- Options --------------------------------------------------------------------------------- */

/* Options are set by name, with the names of the MATLAB functions; docs/options.md lists them.
 * Each call reads those that concern it. */
typedef struct slra_options slra_options;

SLRA_API slra_status slra_options_create(slra_options** options, slra_error* error);
SLRA_API void slra_options_free(slra_options* options);
SLRA_API slra_status slra_options_set_number(slra_options* options, const char* name, double value,
                                             slra_error* error);
SLRA_API slra_status slra_options_set_text(slra_options* options, const char* name,
                                           const char* value, slra_error* error);
SLRA_API slra_status slra_options_set_array(slra_options* options, const char* name,
                                            slra_array value, slra_error* error);

typedef struct slra_progress {
  size_t iterations; /* So far, of all starts together. */
  /* The least so far, which never rises. It is infinite until there is one, and while a call works
   * on auxiliary problems alone. A search over degrees or orders gives the least of any. */
  double cost;
  double seconds;
} slra_progress;

/* Called on the caller's thread, about once an iteration. Return nonzero to cancel: the call then
 * returns SLRA_OK, the outcome SLRA_CANCELLED and the best point so far. */
typedef int (*slra_progress_callback)(const slra_progress* progress, void* context);

/* A NULL callback removes it. */
SLRA_API slra_status slra_options_set_progress(slra_options* options,
                                               slra_progress_callback callback, void* context,
                                               slra_error* error);

typedef enum slra_option_kind {
  SLRA_OPTION_NUMBER = 0,
  SLRA_OPTION_TEXT = 1,
  SLRA_OPTION_ARRAY = 2,
  SLRA_OPTION_TOOLBOX = 3 /* Read by the MATLAB functions; in C it is an argument. */
} slra_option_kind;

typedef struct slra_option_info {
  const char* name;
  slra_option_kind kind;
  double default_number; /* Of a number. */
  const char* choices;   /* Of a text: separated by spaces, the default first. Else "". */
  const char* help;
} slra_option_info;

/* Lists the options: describes number `index`, from 0, or returns NULL after the last. */
SLRA_API const slra_option_info* slra_option_at(size_t index);

/* ---- Reports --------------------------------------------------------------------------------- */

typedef enum slra_outcome {
  SLRA_CONVERGED = 0, /* At a local minimum, or stopped by one of the caller's tolerances. */
  SLRA_ITERATION_LIMIT = 1,
  SLRA_STALLED = 2,    /* A valid approximation, but not a minimum. */
  SLRA_INACCURATE = 3, /* Verification failed, or gaps are undetermined: read the message. */
  SLRA_CANCELLED = 4
} slra_outcome;

/* "converged", "iteration limit", "stalled", "inaccurate" or "cancelled". */
SLRA_API const char* slra_outcome_name(int outcome);

typedef struct slra_report {
  slra_outcome outcome;
  const char* message; /* The outcome in a sentence. */
  const char* start;   /* The kind of start that won. */
  size_t iterations;   /* Of that start. */
  double seconds;
  /* The verified error of the approximation, relative to the data; NaN if it was not measured. */
  double accuracy;
  /* With the option "covariance": (J'J)^-1 for vec(X) in the kernel [X -I]. For complex data the
   * real parts come first, then the imaginary ones. */
  slra_array covariance;
  /* With the option "history", a column for the start and for each iteration: vec(kernel), and
   * the seconds, the cost and the norm of its gradient. */
  slra_array kernel_history;
  slra_array iteration_history;
  const char* coordinates; /* In which the winner was found: "kernel", "modal" or "factors". */
  /* Nonzero if double precision cannot hold the kernel, so that the one returned does not give the
   * approximation. The approximation, its cost, the poles and the model are still right. */
  int kernel_is_rounded;
} slra_report;

/* ---- Low-rank approximation ------------------------------------------------------------------ */

/* Minimize sum_i w_i |p_i - ph_i|^2 subject to rank S(ph) <= rank. A problem is checked as a
 * whole when it is solved or evaluated. */
typedef struct slra_problem slra_problem;

typedef struct slra_solution {
  const slra_report* report;
  double cost;              /* The weighted squared distance of the approximation. */
  slra_array approximation; /* ph, a column. */
  /* R, with rows(S) - rank rows and R S(ph) = 0. It is [X -I], or has orthonormal rows where no
   * such form exists. */
  slra_array kernel;
  /* The positions in p, from 0, of gaps that the data do not determine. */
  const size_t* undetermined;
  size_t undetermined_count;
  /* For one block row and a kernel of one row: the `rank` poles z, a complex column, such that ph
   * is a sum of terms z^t. Else empty. */
  slra_array poles;
  /* If the report's coordinates are "factors", or the option "solver" is "r": S(ph) = P L, where P
   * has `rank` orthonormal columns, and |P L - S(ph)|^2 / |P L|^2. Else empty, and NaN. */
  slra_array left_factor;
  slra_array right_factor;
  double factor_error;
  /* Of the factor method: the last weight of its penalty, and a column with the iterations of each
   * of its rounds. Else NaN, and empty. */
  double penalty;
  slra_array round_iterations;
} slra_solution;

/* The plain case: the nearest sequence whose Hankel matrix has this rank, which is a sum of that
 * many exponentials. NaN in p is a gap. */
SLRA_API slra_status slra_fit_hankel(slra_array p, size_t rank, const slra_options* options,
                                     slra_solution** solution, slra_error* error);

/* p has any shape and is read column by column. NaN is a missing value. */
SLRA_API slra_status slra_problem_create(slra_array p, slra_problem** problem, slra_error* error);
SLRA_API void slra_problem_free(slra_problem* problem);

/* S is a mosaic of Hankel blocks. Block (i, j) is heights[i] x widths[j] and has its own
 * heights[i] + widths[j] - 1 entries of p, which holds the blocks (0, 0), (1, 0), ..., (0, 1), ...
 * With no widths there is one block column, sized from p. Messages call the sizes m and n. */
SLRA_API slra_status slra_problem_set_mosaic(slra_problem* problem, const size_t* heights,
                                             size_t height_count, const size_t* widths,
                                             size_t width_count, slra_error* error);

/* Instead, S(i, j) = constant(i, j) + p(indices(i, j)), where indices count from 1 and 0 means no
 * entry of p. The constant may be empty. Messages call them tts and S0. */
SLRA_API slra_status slra_problem_set_affine(slra_problem* problem, const size_t* indices,
                                             size_t rows, size_t cols, slra_array constant,
                                             slra_error* error);

/* S becomes phi times the structure. phi must have full row rank. */
SLRA_API slra_status slra_problem_set_phi(slra_problem* problem, slra_array phi, slra_error* error);

/* One weight for each block row, block or entry of p, or a positive semidefinite matrix, which
 * takes cubic time. 0 makes a value missing and INFINITY fixes it. The default is 1. */
SLRA_API slra_status slra_problem_set_weights(slra_problem* problem, slra_array weights,
                                              slra_error* error);

/* The rows of S, as the problem now stands. */
SLRA_API slra_status slra_problem_rows(const slra_problem* problem, size_t* rows,
                                       slra_error* error);

/* The default is one less than the rows of S. */
SLRA_API slra_status slra_problem_set_rank(slra_problem* problem, size_t rank, slra_error* error);

typedef enum slra_form {
  SLRA_KERNEL_FORM = 0, /* The default: R S(ph) = 0. */
  /* ph lies in the image of the transposed map: each block of it is a sum of convolutions of R's
   * rows with free sequences. */
  SLRA_IMAGE_FORM = 1,
  /* The image form stated as its dual, as s.gcd does: for data b and weights v, the weights given
   * are 1 / v and p is v b (b itself where v is infinite). ph approximates b. */
  SLRA_DUAL_IMAGE_FORM = 2
} slra_form;

SLRA_API slra_status slra_problem_set_form(slra_problem* problem, int form, slra_error* error);

SLRA_API slra_status slra_solve(const slra_problem* problem, const slra_options* options,
                                slra_solution** solution, slra_error* error);
SLRA_API void slra_solution_free(slra_solution* solution);

/* The ph nearest to p with A ph = b or, if there is none, with the least |A ph - b|. The weights
 * are one for each entry of p, a matrix, or empty. Gaps that the equations leave open get the least
 * norm. The solution has no kernel. This takes cubic time. */
SLRA_API slra_status slra_fit_equations(slra_array p, slra_array weights, slra_array a,
                                        slra_array b, slra_solution** solution, slra_error* error);

/* ---- Modes: frequencies, decays and amplitudes ----------------------------------------------- */

/* With t measured from the first sample, each channel is the sum over the modes of
 *     amplitude t^power exp(-decay t) cos(2 pi frequency t + phase),
 * or of the same with exp(i ...) for the cosine if is_complex. All arrays are real. */
typedef struct slra_mode_table {
  slra_array frequency; /* A column: cycles for each unit of time, signed only if is_complex. */
  slra_array decay;     /* A column: nepers for each unit of time. */
  slra_array power;     /* A column: 0, except for a trend or a repeated pole. Empty means 0. */
  slra_array amplitude; /* A row for each mode, and a column for each channel. */
  slra_array phase;     /* The same, in radians. */
  int is_complex;
} slra_mode_table;

typedef struct slra_modes {
  const slra_report* report;
  slra_mode_table table; /* Sorted by frequency, then decay, then power. */
  slra_array damping;    /* A column of damping ratios: decay / hypot(decay, 2 pi frequency). */
  /* Standard errors, shaped like the table's arrays, for the noise that the residual shows. They
   * are 0 for what is held fixed, and infinite for what the data do not determine. */
  slra_array frequency_error;
  slra_array decay_error;
  slra_array amplitude_error;
  slra_array phase_error;
  slra_array approximation; /* Shaped like the samples, with the gaps filled. */
  double cost;              /* Its weighted squared distance from the samples. */
  size_t rank;              /* The poles that were found, beside the trend and the known ones. */
  double noise;             /* The standard deviation of a sample of weight 1. */
  int residual_is_white;    /* The message says whether the errors allow for its colour. */
  double origin;            /* The time of the first sample, from which t is measured. */
  /* If the data chose the rank, a row for each rank tried: the rank, the cost, the criterion. */
  slra_array ranks_tried;
  slra_array strength; /* A column: each mode's root mean square over the data's. */
  /* A column: the root of what -2 log likelihood would gain by the mode's loss, with the others
   * refitted to first order. It is a number of standard deviations. */
  slra_array significance;
  /* A column 1, a_1, a_2, ...: the noise e obeys e(t) + a_1 e(t - 1) + ... = white noise. */
  slra_array noise_filter;
  /* If the data chose the rank, a row for each mode of each rank tried: rank, frequency, decay. */
  slra_array stabilization;
  /* With the option "ambient": the autocorrelations of up to six channels over their variances,
   * from lag 1. The approximation is then the fit of these. */
  slra_array correlations;
  /* The table for a reader: its strongest rows and first channels, rounded to their errors. Cells
   * are right-aligned under a line of headings. */
  const char* text;
} slra_modes;

/* As a rank: the data choose it. */
#define SLRA_ANY_RANK ((size_t)-1)

/* The sum of `rank` exponentials that is nearest to the samples; a real oscillation counts as two.
 * `samples` has a column for each channel, or is one row for one channel, and has NaN for a gap.
 * `times` is empty for even sampling, at the option "dt", or has a time for each sample, in any
 * order. `weights` is empty, or has one for each channel, sample or entry. The options "poles",
 * "known", "trend", "max_frequency", "noise", "noise_covariance", "ambient" and "band" apply. */
SLRA_API slra_status slra_fit_modes(slra_array samples, slra_array times, slra_array weights,
                                    size_t rank, const slra_options* options, slra_modes** modes,
                                    slra_error* error);
SLRA_API void slra_modes_free(slra_modes* modes);

typedef struct slra_signal {
  slra_array samples; /* A row for each time, and a column for each channel. */
} slra_signal;

/* The sum of a table's modes at any times, which are measured from its origin. */
SLRA_API slra_status slra_synthesize(const slra_mode_table* table, slra_array times,
                                     slra_signal** signal, slra_error* error);
SLRA_API void slra_signal_free(slra_signal* signal);

/* ---- The cost of a kernel, for an optimizer of your own ----------------------------------------
 */

/* Holds a copy of the problem and a workspace, so it serves one thread at a time. The arrays that
 * it gives are valid until its next call. */
typedef struct slra_evaluator slra_evaluator;

SLRA_API slra_status slra_evaluator_create(const slra_problem* problem, const slra_options* options,
                                           slra_evaluator** evaluator, slra_error* error);
SLRA_API void slra_evaluator_free(slra_evaluator* evaluator);

/* The kernel of the unstructured low-rank approximation, with orthonormal rows. */
SLRA_API slra_status slra_evaluator_svd_start(slra_evaluator* evaluator, slra_array* kernel,
                                              slra_error* error);

/* Projects the data for a kernel. The four calls below refer to that kernel. */
SLRA_API slra_status slra_evaluator_set_kernel(slra_evaluator* evaluator, slra_array kernel,
                                               slra_error* error);
SLRA_API slra_status slra_evaluator_cost(slra_evaluator* evaluator, double* cost,
                                         slra_error* error);
/* Shaped like the kernel. If complex, its parts are the derivatives by the kernel's parts. */
SLRA_API slra_status slra_evaluator_gradient(slra_evaluator* evaluator, slra_array* gradient,
                                             slra_error* error);
SLRA_API slra_status slra_evaluator_approximation(slra_evaluator* evaluator,
                                                  slra_array* approximation, slra_error* error);
/* The Hessian if `exact`, else its Gauss-Newton part 2 J'J, times a direction shaped like the
 * kernel. */
SLRA_API slra_status slra_evaluator_hessian_product(slra_evaluator* evaluator, slra_array direction,
                                                    int exact, slra_array* product,
                                                    slra_error* error);

/* ---- Approximate common divisors ---------------------------------------------------------------
 */

/* Each call takes `count` polynomials, two or more, in which NaN is a missing coefficient.
 * `weights` is NULL or has an array for each: empty, one weight, or one for each coefficient. */

typedef struct slra_divisor {
  const slra_report* report;
  size_t degree;
  double distance;    /* From the polynomials to the products, not squared. */
  slra_array divisor; /* Monic, or of unit norm if its leading coefficient vanishes. */
  size_t count;
  const slra_array* quotients; /* One for each polynomial. */
  const slra_array* products;  /* The nearest polynomials: each quotient times the divisor. */
  const char* form;            /* "divisor", "quotients" or "sylvester". */
  slra_array singular_values;  /* Only from slra_agcd_start, with the start "pencil". */
  /* No polynomials with a divisor of the degree that was asked for (or that a search found), or of
   * a higher one, are nearer than this. It is 0 where nothing is known: with missing coefficients,
   * from slra_agcd_start, and where the bound would cost far more than the solve. If the degree 1
   * was asked for, it is as a rule within 1% of the distance to a common root or pair. */
  double lower_bound;
  /* From slra_agcd_within: nonzero if the bound puts every higher degree beyond the tolerance. */
  int proven;
  /* With SLRA_ROUNDING_TOLERANCE: another degree that the data may have, if the choice is not
   * clear-cut. Otherwise it equals `degree`. */
  size_t rival;
} slra_divisor;

/* The nearest polynomials with a common divisor of this degree, or for real data and an odd degree
 * of the next, if that is nearer. The default norm is "absolute". With the option "exact_degree"
 * and a "form" other than "auto", the options "psi" and "R0" constrain what that form varies: the
 * divisor, or the stacked quotients. */
SLRA_API slra_status slra_agcd(const slra_array* polynomials, const slra_array* weights,
                               size_t count, size_t degree, const slra_options* options,
                               slra_divisor** divisor, slra_error* error);

/* As a tolerance: the rounding errors of double precision. That is 1e-12 in the norm "envelope",
 * and more where cancellation in forming the polynomials explains it. */
#define SLRA_ROUNDING_TOLERANCE (-1.0)

/* The divisor of the highest degree within a distance. The default norm is "relative". */
SLRA_API slra_status slra_agcd_within(const slra_array* polynomials, const slra_array* weights,
                                      size_t count, double tolerance, const slra_options* options,
                                      slra_divisor** divisor, slra_error* error);

/* The start that the option "start" names, or "hini" or "gini" gives, with the other factor from
 * least-squares division. It is neither optimized nor made monic. */
SLRA_API slra_status slra_agcd_start(const slra_array* polynomials, const slra_array* weights,
                                     size_t count, size_t degree, const slra_options* options,
                                     slra_divisor** divisor, slra_error* error);
SLRA_API void slra_divisor_free(slra_divisor* divisor);

typedef struct slra_profile {
  const slra_report* report;
  /* Entry d, from 0 to the least degree, is the distance to a divisor of degree d or more. It never
   * falls. It is infinite where the fixed coefficients allow none, and NaN at the degrees that a
   * cancelled call did not finish. */
  slra_array distances;
  slra_array lower_bounds; /* For each degree, as in slra_divisor. */
} slra_profile;

SLRA_API slra_status slra_agcd_profile(const slra_array* polynomials, const slra_array* weights,
                                       size_t count, const slra_options* options,
                                       slra_profile** profile, slra_error* error);
SLRA_API void slra_profile_free(slra_profile* profile);

typedef struct slra_roots {
  const slra_report* report;
  /* The distinct roots, always a complex column, in order of their real parts. Vanishing leading
   * coefficients give an infinite root. */
  slra_array roots;
  const size_t* multiplicities; /* One for each root. */
  slra_array nearest;           /* The polynomial that has these roots. */
  double distance;              /* From the given polynomial to that one, not squared. */
  /* While the multiplicities are held, a small change of the polynomial moves no root by more than
   * this times the distance of the change. */
  double condition;
  int proven; /* Nonzero if no polynomial within the tolerance has fewer distinct roots. */
  /* With SLRA_ROUNDING_TOLERANCE: another number of distinct roots that the data may have, if the
   * choice is not clear-cut. Otherwise it equals roots.rows. */
  size_t rival;
} slra_roots;

/* The fewest distinct roots, with their multiplicities, of a polynomial within a distance of this
 * one. The tolerance and the norm are as for slra_agcd_within. `weights` is empty, one weight, or
 * one for each coefficient; they must be positive and finite, and no coefficient may be missing.
 * Zero coefficients at the ends are exact roots at zero and at infinity, never joined with others.
 */
SLRA_API slra_status slra_agcd_roots(slra_array polynomial, slra_array weights, double tolerance,
                                     const slra_options* options, slra_roots** roots,
                                     slra_error* error);
SLRA_API void slra_roots_free(slra_roots* roots);

/* b(x) / a(x) = sum of residues[i] / (x - poles[i])^powers[i], plus direct(x). */
typedef struct slra_fractions {
  const slra_report* report;
  /* Complex columns. The largest pole comes first, and each is repeated with its powers rising from
   * 1. For real data, the terms of a pole above the real axis precede their exact conjugates. */
  slra_array residues;
  slra_array poles;
  const size_t* powers; /* One for each residue. */
  size_t distinct;      /* How many of the poles differ. */
  slra_array direct;    /* A polynomial; empty if the fraction is proper. */
  slra_array cancelled; /* The common roots of b and a, listed like the poles. */
  double distance;      /* From b and a to the polynomials that were expanded, not squared. */
  double condition;     /* Of the poles, as in slra_roots. */
  /* The greatest difference of the sum from b / a, over the greatest size of b / a, at points
   * between the poles. */
  double error;
  /* With SLRA_ROUNDING_TOLERANCE: the numbers of poles and of distinct poles of a simpler expansion
   * that the data may have, if the choice is not clear-cut. Otherwise poles.rows and `distinct`. */
  size_t rival_poles;
  size_t rival_distinct;
} slra_fractions;

/* The partial fractions of b / a. It finds the multiple roots of a as slra_agcd_roots does, and
 * cancels those that b shares within the same tolerance. Vanishing leading coefficients are
 * dropped. `weights` is NULL, or has an array for b and one for a, each as for slra_agcd_roots. */
SLRA_API slra_status slra_agcd_residue(slra_array numerator, slra_array denominator,
                                       const slra_array* weights, double tolerance,
                                       const slra_options* options, slra_fractions** fractions,
                                       slra_error* error);
SLRA_API void slra_fractions_free(slra_fractions* fractions);

/* ---- System identification ---------------------------------------------------------------------
 */

/* Arrays have a row for each sample and a column for each variable, inputs first. */
typedef struct slra_experiment {
  slra_array samples; /* NaN is a gap. */
  slra_array weights; /* Empty, one for each variable, or like samples. INFINITY is exact. */
  /* Empty, or samples that precede the others and are held fixed. With two or more variables, a
   * single 0 says that the system starts at rest. */
  slra_array before;
} slra_experiment;

/* x(t + 1) = a x(t) + b u(t),  y(t) = c x(t) + d u(t). */
typedef struct slra_state_space {
  slra_array a;
  slra_array b;
  slra_array c;
  slra_array d;
} slra_state_space;

/* The poles z as modes: real columns with a row for each real pole and each pair, sorted by
 * frequency and then by decay, in the units of the option "dt". With the option "covariance",
 * slra_ident gives standard errors that allow for the colour of the residual. Else they are NaN. */
typedef struct slra_pole_table {
  slra_array frequency; /* Cycles for each unit of time, signed only for complex data. */
  slra_array decay;     /* Nepers for each unit of time: -log |z| / dt. */
  slra_array damping;   /* decay / hypot(decay, 2 pi frequency). */
  slra_array frequency_error;
  slra_array decay_error;
  slra_array damping_error;
} slra_pole_table;

typedef struct slra_identification {
  const slra_report* report;
  double misfit;          /* The weighted squared distance of the trajectories. */
  slra_state_space model; /* Empty, like the initial states, if the option "ss" is 0. */
  /* A row for each output, and lag + 1 columns for each variable, the oldest sample first. It
   * annihilates the trajectories less the offset, and may be empty after slra_misfit.
   * It is empty too where it would have more than 4096 entries. */
  slra_array kernel;
  size_t count;
  const slra_array* trajectories; /* Of the model, one for each experiment. */
  slra_array initial_states;      /* A column for each experiment. */
  size_t order;
  slra_array poles;  /* A complex column. */
  slra_array fit;    /* A row: 100 (1 - |y - yh| / |y - mean(y)|) for each output y. */
  slra_array offset; /* With the option "trend": a row, the constant in each output. */
  /* If the data chose the order, a row for each order tried: the order, the misfit, the criterion.
   */
  slra_array orders_tried;
  /* NULL, or a sentence that says why these data cannot determine the model. */
  const char* excitation_warning;
  /* NULL, or sentences that say what is wrong and what to try: the model will diverge in
   * simulation, or ended on the bound of stability; and feedback has biased the fit. */
  const char* stability_warning;
  const char* feedback_warning;
  const slra_pole_table* modes;
  /* A column 1, a_1, a_2, ...: the noise e obeys e(t) + a_1 e(t - 1) + ... = white noise. */
  slra_array noise_filter;
  /* A row: the samples of dead time of each input. The model has them as further states, which its
   * order, its poles and the kernel leave out. */
  slra_array delay;
  /* Rows like `fit`. If the data chose the order: in simulating samples that were held out. From
   * slra_misfit: on the last four fifths of each experiment, from the state that the first gives.
   */
  slra_array validation;
  slra_array simulation_fit;
} slra_identification;

/* As a lag: the order is the option "n" or, without that, is chosen from the data, for the
 * model that predicts best. */
#define SLRA_ANY_LAG ((size_t)-1)

/* Fits a linear time-invariant model of order lag * outputs, or of the option "n" if that is lower.
 * `start` may be NULL. With no inputs, all outputs obey one scalar recurrence, which is then the
 * kernel. */
SLRA_API slra_status slra_ident(const slra_experiment* experiments, size_t count, size_t inputs,
                                size_t lag, const slra_state_space* start,
                                const slra_options* options, slra_identification** identification,
                                slra_error* error);

/* The nearest trajectories of a given model. */
SLRA_API slra_status slra_misfit(const slra_experiment* experiments, size_t count,
                                 const slra_state_space* model, const slra_options* options,
                                 slra_identification** identification, slra_error* error);
/* The same for a kernel, whose shape tells the inputs and the lag. One row is a recurrence with no
 * inputs if its length is no multiple of the variables, or is one more than the option "n". */
SLRA_API slra_status slra_kernel_misfit(const slra_experiment* experiments, size_t count,
                                        slra_array kernel, const slra_options* options,
                                        slra_identification** identification, slra_error* error);
SLRA_API void slra_identification_free(slra_identification* identification);

/* The outputs of a model. `inputs` has a row for each sample, even if it has no columns. The
 * initial state is empty for a system at rest. */
SLRA_API slra_status slra_simulate(const slra_state_space* model, slra_array inputs,
                                   slra_array initial_state, slra_signal** outputs,
                                   slra_error* error);
/* c (x e - a)^-1 b + d, where x is 2 pi i f if dt is 0, and else exp(2 pi i f dt). The descriptor e
 * is empty for the identity. The result is complex, laid out as for slra_fit_response, and infinite
 * at a pole. */
SLRA_API slra_status slra_frequency_response(const slra_state_space* model, slra_array descriptor,
                                             double dt, slra_array frequencies,
                                             slra_signal** responses, slra_error* error);

/* ---- Frequency responses --------------------------------------------------------------------- */

/* Each response is
 *     constant + slope s + sum of residue / (s - pole)^(power + 1) + conjugates,   s = 2 pi i f.
 * With the option "dt" the variable is z = exp(s dt), in the poles and the model too. */
typedef struct slra_response {
  /* The report, the fit and the table, whose amplitudes and phases are those of the residues. */
  const slra_modes* modes;
  slra_array residues; /* Complex, with a row for each mode and a column for each response. */
  slra_array poles;    /* A complex column, with the conjugates. */
  slra_array constant; /* A row. */
  slra_array slope;    /* A row. */
  /* A real model with the transfer function c (s e - a)^-1 b + d. The descriptor e is empty, for
   * the identity, unless there is a slope. */
  slra_state_space model;
  slra_array descriptor;
  const char* stability_warning; /* NULL, or why the model is not stable, and what to try. */
} slra_response;

/* The real system with `rank` poles that is nearest to the responses; a pair counts as two, and
 * SLRA_ANY_RANK lets the data choose. `responses` has a row for each frequency, and NaN for a gap.
 * Its columns are those of all outputs to the first of the `inputs`, then to the second, and so on.
 * Frequencies are in cycles for each unit of time, in any order. `weights` is empty, or has one for
 * each response, frequency or entry. The options "band", "dt" and "weighting" apply; so do "poles",
 * which is "stable" here unless it is set, and "trend", which is 0. The residues have any rank, so
 * the model has `rank` states for each input or each output, whichever are fewer. */
SLRA_API slra_status slra_fit_response(slra_array responses, slra_array frequencies,
                                       slra_array weights, size_t inputs, size_t rank,
                                       const slra_options* options, slra_response** response,
                                       slra_error* error);
/* The same with residues of rank one, so that the model has `order` states. With several inputs and
 * several outputs, it has no slope, and its table no errors. */
SLRA_API slra_status slra_ident_response(slra_array responses, slra_array frequencies,
                                         slra_array weights, size_t inputs, size_t order,
                                         const slra_options* options, slra_response** response,
                                         slra_error* error);
SLRA_API void slra_response_free(slra_response* response);

#ifdef __cplusplus
}
#endif

#endif
