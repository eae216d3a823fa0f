/* The approximate common divisor of degree 2 of three polynomials, with no start given. They are
 * the last example of Usevich and Markovsky's paper, which has them from Christou and others. */
#include <math.h>
#include <slra.h>
#include <stdio.h>

int main(void) {
  /* Lowest power first. */
  static const double p1[] = {-43.810, -24.300, 64.186, 23.013,  243.81, -195.53,
                              125.80,  -266.22, 106.68, -185.83, 182.73, -16.316};
  static const double p2[] = {12.517,  6.9428, -18.339, -6.5751, -69.659, 55.866,
                              -35.944, 76.064, -30.481, 53.094,  -52.209, 4.6618};
  static const double p3[] = {-14.783, 14.297,  -9.0031, 4.3083,  15.007, -34.013,
                              83.932,  -45.276, 2.2157,  -59.034, 47.507, -4.1155};
  const slra_array polynomials[] = {slra_vector(p1, 12), slra_vector(p2, 12), slra_vector(p3, 12)};
  slra_divisor* found = NULL;
  slra_error error;
  if (slra_agcd(polynomials, NULL, 3, 2, NULL, &found, &error) != SLRA_OK) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  const double* h = found->divisor.data; /* h[0] + h[1] z + z^2 */
  const double spread = sqrt(h[1] * h[1] - 4 * h[0]);
  printf("Common roots of three polynomials: %.3f and %.3f, at distance %.4e\n",
         (spread - h[1]) / 2, (-spread - h[1]) / 2, found->distance);
  slra_divisor_free(found);
  return 0;
}
