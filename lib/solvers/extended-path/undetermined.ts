import { maxAbs, SingularMatrixError } from '../../numerics/linear/dense';
import { factorizeFrontally, type SparseRows } from '../../numerics/linear/frontal';
import type { NewtonResult } from '../../numerics/roots/newton';
import { type PathProblem, StackedSystem } from './stacked';

// Where the equations leave some values open, the Jacobian J is singular and Newton has no step. Levenberg's step is
// the s that minimises |J s − F|² + δ²|s|², which for a small δ is the shortest of the steps that do best.

/** δ, in units in which the variables and the largest terms of the equations are 1. */
const DAMPING = 1e-7;
const MOST_ITERATIONS = 60;
/** A residual this small beside its equation's largest term is solved. */
const TOLERANCE = 1e-12;
/** An unknown that keeps this share of a move along the solutions is open. */
const OPEN = 1e-4;

type Step = (residualOf: (i: number) => number, preferredOf: (i: number) => number) => Float64Array;

/**
 * Factorises [δI J; Jᵀ −δI], which is as sparse as J and better conditioned than JᵀJ. Equation i and unknown i have the
 * places 2i and 2i + 1. The result gives the s that minimises |J s − F|² + δ²|s − s₀|².
 */
function levenberg({ starts, columns, values }: SparseRows, scale: Float64Array, width: number): Step {
  const rows = Array.from({ length: 2 * scale.length }, (_, i) => ({
    columns: [i],
    values: [i % 2 ? -DAMPING : DAMPING],
  }));
  const add = (row: number, column: number, value: number): void => {
    rows[row].columns.push(column);
    rows[row].values.push(value);
  };
  for (let i = 0; i < scale.length; i++) {
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      add(2 * i, 2 * columns[at] + 1, values[at] * scale[columns[at]]);
      add(2 * columns[at] + 1, 2 * i, values[at] * scale[columns[at]]);
    }
  }
  const ends = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (ends[i + 1] = ends[i] + row.columns.length));
  const factors = factorizeFrontally(
    {
      starts: ends,
      columns: Int32Array.from(rows.flatMap((row) => row.columns)),
      values: Float64Array.from(rows.flatMap((row) => row.values)),
    },
    2 * width,
  );
  return (residualOf, preferredOf) =>
    factors
      .solve(Float64Array.from(rows, (_, i) => (i % 2 ? -DAMPING * preferredOf(i >> 1) : residualOf(i >> 1))))
      .filter((_, i) => i % 2 === 1);
}

/** A solution of a problem that may have many, with the unknowns that it leaves `open`; or undefined if none is found. */
export function solveUndetermined(problem: PathProblem): (NewtonResult & { open: number[] }) | undefined {
  const { size } = problem.system;
  const system = new StackedSystem(problem);
  const x = system.guess;
  const residuals = new Float64Array(x.length);
  try {
    for (let iterations = 0; iterations < MOST_ITERATIONS; iterations++) {
      system.residuals(x, residuals);
      const { matrix, largest } = system.jacobian(x);
      const relative = residuals.map((residual, i) => residual / (largest[i] || 1));
      if (!Number.isFinite(maxAbs(relative))) return undefined;
      const scale = x.map((value, i) => Math.max(problem.sizes[i % size], Math.abs(value)));
      const stepFor = levenberg(matrix, scale, size);
      stepFor(
        (i) => relative[i],
        () => 0,
      ).forEach((move, i) => (x[i] -= move * scale[i]));
      if (maxAbs(relative) > TOLERANCE) continue;
      // Of an arbitrary move, only the part that keeps the equations solved survives.
      const kept = stepFor(
        () => 0,
        (i) => 2 + Math.sin(i),
      );
      const open = [...kept.keys()].filter((i) => Math.abs(kept[i]) > OPEN);
      return { root: x, iterations, residual: maxAbs(residuals), open };
    }
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
  }
  return undefined;
}
