/* Recovers two damped oscillations from a million noisy samples. */
#include <math.h>
#include <slra.h>
#include <stdio.h>
#include <stdlib.h>

enum { kSamples = 1000000 };

static double clean(size_t sample) {
  const double t = (double)sample;
  return exp(-t / kSamples) * (cos(0.3 * t) + sin(1.1 * t));
}

static double rms_error(const double* signal) {
  double sum = 0;
  for (size_t t = 0; t < kSamples; ++t) sum += pow(signal[t] - clean(t), 2);
  return sqrt(sum / kSamples);
}

int main(void) {
  static double noisy[kSamples];
  for (size_t t = 0; t < kSamples; ++t) noisy[t] = clean(t) + (double)rand() / RAND_MAX - 0.5;

  slra_solution* fit = NULL;
  slra_error error;
  if (slra_fit_hankel(slra_vector(noisy, kSamples), 4, NULL, &fit, &error) != SLRA_OK) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("%d noisy samples at rank 4: error %.3f before and %.5f after, %s in %.3f s with %s\n",
         kSamples, rms_error(noisy), rms_error(fit->approximation.data),
         slra_outcome_name(fit->report->outcome), fit->report->seconds, slra_instruction_set());
  const int failed = fit->report->outcome != SLRA_CONVERGED;
  slra_solution_free(fit);
  return failed;
}
