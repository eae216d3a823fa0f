/* Identifies a system from an exact input and a noisy output with a gap, lets the data choose its
 * order, and watches the progress. */
#include <math.h>
#include <slra.h>
#include <stdio.h>
#include <stdlib.h>

enum { kSamples = 500 };

static int stop_after_a_minute(const slra_progress* progress, void* context) {
  (void)context;
  return progress->seconds > 60;
}

int main(void) {
  static double samples[2 * kSamples]; /* The input's column, then the output's. */
  double state = 0;
  for (size_t t = 0; t < kSamples; ++t) {
    samples[t] = (double)rand() / RAND_MAX - 0.5;
    samples[kSamples + t] = state + 0.05 * ((double)rand() / RAND_MAX - 0.5);
    state = 0.8 * state + samples[t];
  }
  samples[kSamples + 100] = NAN;
  const double weights[] = {INFINITY, 1};
  const slra_experiment experiment = {slra_matrix(samples, kSamples, 2), slra_vector(weights, 2),
                                      slra_empty()};

  slra_options* options = NULL;
  slra_identification* found = NULL;
  slra_error error;
  const int failed = slra_options_create(&options, &error) ||
                     slra_options_set_text(options, "poles", "stable", &error) ||
                     slra_options_set_progress(options, stop_after_a_minute, NULL, &error) ||
                     slra_ident(&experiment, 1, 1, SLRA_ANY_LAG, NULL, options, &found, &error);
  if (failed) {
    fprintf(stderr, "%s\n", error.message);
  } else {
    printf("Order %zu, misfit %.4f. %s\n", found->order, found->misfit, found->report->message);
    for (size_t k = 0; k < found->order; ++k) { /* A complex number is a pair of doubles. */
      printf("Pole %.2f%+.2fi\n", found->poles.data[2 * k], found->poles.data[2 * k + 1]);
    }
    if (found->excitation_warning) printf("%s\n", found->excitation_warning);
  }
  slra_identification_free(found);
  slra_options_free(options);
  return failed;
}
