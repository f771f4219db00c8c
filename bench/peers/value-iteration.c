// The textbook value iteration for the growth model with log utility and full depreciation:
//
//     V(k, z) = max over k' on the grid of (1 - beta) ln(exp(z) k^alpha - k') + beta E V(k', z').
//
// The best k' rises with k and the objective is concave, so each search starts at the last choice and stops at the
// first fall.
//
// Arguments: alpha, beta, the lowest k, its step, the tolerance, the nodes of z, and the transition matrix by rows.
// Output: the seconds taken, then k' and V at each point, with k running fastest.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { POINTS = 17820, STATES = 5 };

static double capital[POINTS], transition[STATES][STATES];
static double output[STATES][POINTS], value[STATES][POINTS], expected[STATES][POINTS], policy[STATES][POINTS];

// Applies the Bellman operator to `value`, and returns the largest change.
static double sweep(double beta) {
  for (int z = 0; z < STATES; z++) {
    for (int i = 0; i < POINTS; i++) {
      double sum = 0;
      for (int next = 0; next < STATES; next++) sum += transition[z][next] * value[next][i];
      expected[z][i] = sum;
    }
  }
  double largest = 0;
  for (int z = 0; z < STATES; z++) {
    int choice = 0;
    for (int i = 0; i < POINTS; i++) {
      double best = -INFINITY;
      for (int j = choice; j < POINTS; j++) {
        double trial = (1 - beta) * log(output[z][i] - capital[j]) + beta * expected[z][j];
        if (!(trial > best)) break;
        best = trial;
        choice = j;
      }
      double change = fabs(best - value[z][i]);
      if (change > largest) largest = change;
      value[z][i] = best;
      policy[z][i] = capital[choice];
    }
  }
  return largest;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
  if (count != 6 + STATES + STATES * STATES) return 2;
  double alpha = atof(arguments[1]), beta = atof(arguments[2]);
  double lowest = atof(arguments[3]), step = atof(arguments[4]), tolerance = atof(arguments[5]);
  double start = now();
  for (int i = 0; i < POINTS; i++) capital[i] = lowest + step * i;
  for (int z = 0; z < STATES; z++) {
    double productivity = exp(atof(arguments[6 + z]));
    for (int next = 0; next < STATES; next++) transition[z][next] = atof(arguments[6 + STATES * (z + 1) + next]);
    for (int i = 0; i < POINTS; i++) output[z][i] = productivity * pow(capital[i], alpha);
  }
  while (sweep(beta) > tolerance) continue;
  printf("%.6f\n", now() - start);
  for (int z = 0; z < STATES; z++) {
    for (int i = 0; i < POINTS; i++) printf("%.17g %.17g\n", policy[z][i], value[z][i]);
  }
  return 0;
}
