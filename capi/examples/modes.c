/* Finds the overtones of a string in a fifth of a second of noisy audio, with no rank given. */
#include <math.h>
#include <slra.h>
#include <stdio.h>
#include <stdlib.h>

enum { kRate = 44100, kSamples = kRate / 5, kTones = 10 };

/* A stiff string's overtones lie a little above the multiples of its fundamental. */
static double overtone(int k) { return 220 * k * sqrt(1 + 1e-4 * k * k); }

int main(void) {
  static double y[kSamples];
  const double two_pi = 8 * atan(1);
  for (int n = 0; n < kSamples; ++n) {
    const double t = (double)n / kRate;
    y[n] = 0.1 * ((double)rand() / RAND_MAX - 0.5);
    for (int k = 1; k <= kTones; ++k) y[n] += exp(-3 * k * t) * sin(two_pi * overtone(k) * t) / k;
  }

  slra_options* options = NULL;
  slra_modes* found = NULL;
  slra_error error;
  const int failed = slra_options_create(&options, &error) != SLRA_OK ||
                     slra_options_set_number(options, "dt", 1.0 / kRate, &error) != SLRA_OK ||
                     slra_fit_modes(slra_vector(y, kSamples), slra_empty(), slra_empty(),
                                    SLRA_ANY_RANK, options, &found, &error) != SLRA_OK;
  slra_options_free(options);
  if (failed) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }

  const slra_mode_table* table = &found->table;
  printf("%zu tones in %d samples at 44.1 kHz, %s in %.3f s:\n", table->frequency.rows, kSamples,
         slra_outcome_name(found->report->outcome), found->report->seconds);
  int is_right = table->frequency.rows == kTones;
  for (size_t k = 0; k < table->frequency.rows; ++k) {
    const double truth = overtone((int)k + 1);
    printf("  %8.3f +- %.3f Hz (true %8.3f), decay %5.2f /s, amplitude %.3f\n",
           table->frequency.data[k], found->frequency_error.data[k], truth, table->decay.data[k],
           table->amplitude.data[k]);
    is_right &= fabs(table->frequency.data[k] - truth) < 5 * found->frequency_error.data[k];
  }
  slra_modes_free(found);
  return !is_right;
}
