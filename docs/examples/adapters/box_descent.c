/* Coordinate descent for min x'Px / 2 + q'x subject to lb <= x <= ub, where P is in CSC form with both triangles and
 * a positive diagonal. x is the start and becomes the answer, and z becomes the multipliers of the bounds.
 * Returns the number of sweeps, or -1 if there would be more than most_sweeps. */
#include <math.h>

static double gradient(int j, const int* starts, const int* rows, const double* P, const double* q, const double* x,
                       double* diagonal) {
  double sum = q[j];
  for (int k = starts[j]; k < starts[j + 1]; ++k) {
    sum += P[k] * x[rows[k]];
    if (rows[k] == j) *diagonal = P[k];
  }
  return sum;
}

int box_descent(int n, const int* starts, const int* rows, const double* P, const double* q, const double* lb,
                const double* ub, double tolerance, int most_sweeps, double* x, double* z) {
  for (int sweep = 1; sweep <= most_sweeps; ++sweep) {
    double diagonal = 1;
    for (int j = 0; j < n; ++j) {
      const double slope = gradient(j, starts, rows, P, q, x, &diagonal);
      x[j] = fmin(fmax(x[j] - slope / diagonal, lb[j]), ub[j]);
    }
    double error = 0;
    for (int j = 0; j < n; ++j) {
      const double slope = gradient(j, starts, rows, P, q, x, &diagonal);
      z[j] = x[j] == (slope > 0 ? lb[j] : ub[j]) ? -slope : 0;
      error += fabs(slope + z[j]) * (1 + fabs(x[j]));
    }
    if (error < tolerance) return sweep;
  }
  return -1;
}
