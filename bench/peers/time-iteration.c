/* Plain time iteration on the income fluctuation problem with a borrowing limit:
 *
 *     c^-2 >= 0.969 E c'^-2,   c + a = 1.02 a(-1) + exp(z),   a >= 0,   z' = 0.9 z + 0.2 e.
 *
 * Consumption is interpolated bilinearly, and each node's Euler equation is solved by the secant method from the last
 * period's answer. It prints consumption at a(-1) = 2, z = -0.458831. */
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { ASSETS = 200, INCOMES = 121, DRAWS = 41 };
static const double TOP = 50, REACH = 2.1, TOLERANCE = 1e-7;
static double assets[ASSETS], incomes[INCOMES], shocks[DRAWS], weights[DRAWS];
static double tomorrow[ASSETS][INCOMES], today[ASSETS][INCOMES];

/* The cell of the assets' grid that holds a, whose knots are cubes. */
static int cell_of(double a) { return (int)fmin(ASSETS - 2, cbrt(fmax(a, 0) / TOP) * (ASSETS - 1)); }

static double consumption(int i, double a, double z) {
  double place = (z + REACH) / (2 * REACH) * (INCOMES - 1);
  place = place < 0 ? 0 : place > INCOMES - 1 ? INCOMES - 1 : place;
  int j = place < INCOMES - 1 ? (int)place : INCOMES - 2;
  double s = (a - assets[i]) / (assets[i + 1] - assets[i]), t = place - j;
  return (1 - s) * ((1 - t) * tomorrow[i][j] + t * tomorrow[i][j + 1]) +
         s * ((1 - t) * tomorrow[i + 1][j] + t * tomorrow[i + 1][j + 1]);
}

/* By how much c exceeds what the Euler equation asks for. */
static double excess(double c, double cash, double z) {
  double sum = 0;
  int cell = cell_of(cash - c);
  for (int n = 0; n < DRAWS; n++) {
    double next = consumption(cell, cash - c, 0.9 * z + 0.2 * shocks[n]);
    sum += weights[n] / (next * next);
  }
  return c - 1 / sqrt(0.969 * sum);
}

static double solve(double cash, double z, double guess) {
  double before = cash, excess_before = excess(cash, cash, z);
  if (excess_before <= 0) return cash;
  double c = fmin(guess, 0.999 * cash);
  for (int step = 0; step < 50; step++) {
    double here = excess(c, cash, z);
    if (fabs(here) < TOLERANCE / 10) break;
    double next = c - here * (c - before) / (here - excess_before);
    before = c, excess_before = here, c = fmin(next, cash);
  }
  return c;
}

int main(void) {
  double total = 0;
  for (int i = 0; i < ASSETS; i++) assets[i] = TOP * pow(i / (ASSETS - 1.0), 3);
  for (int j = 0; j < INCOMES; j++) incomes[j] = REACH * (2 * j / (INCOMES - 1.0) - 1);
  for (int n = 0; n < DRAWS; n++) shocks[n] = 5 * (2 * n / (DRAWS - 1.0) - 1);
  for (int n = 0; n < DRAWS; n++) total += weights[n] = exp(-shocks[n] * shocks[n] / 2);
  for (int n = 0; n < DRAWS; n++) weights[n] /= total;
  for (int i = 0; i < ASSETS; i++)
    for (int j = 0; j < INCOMES; j++) tomorrow[i][j] = 1.02 * assets[i] + exp(incomes[j]);

  for (double change = 1; change > TOLERANCE;) {
    change = 0;
    for (int i = 0; i < ASSETS; i++)
      for (int j = 0; j < INCOMES; j++) {
        today[i][j] = solve(1.02 * assets[i] + exp(incomes[j]), incomes[j], tomorrow[i][j]);
        change = fmax(change, fabs(today[i][j] - tomorrow[i][j]) / fmax(1, today[i][j]));
      }
    memcpy(tomorrow, today, sizeof today);
  }
  printf("%.9f\n", consumption(cell_of(2), 2, -0.458831));
  return 0;
}
