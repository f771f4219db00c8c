import { dot, multiply, solveLinear, transpose } from '../linear/dense';
import type { DenseSystem } from './dense-system';

const MOST_STEPS = 400;
const FIRST_PENALTY = 1e-3;
const LEAST_PENALTY = 1e-13;
const MOST_PENALTY = 1e12;
/** The search has stalled when this many steps have not cut Σ F² by a hundredth. */
const STALLED_AFTER = 20;

/** The lowest and the highest value of each unknown. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The nearest value to `value` that the bounds allow unknown number `i`. */
export function withinBounds({ lower, upper }: Box, i: number, value: number): number {
  return Math.min(upper[i], Math.max(lower[i], value));
}

export interface SearchLimits {
  readonly box?: Box;
  /** Whether a step is too short to be worth trying, which ends the search. */
  readonly isNegligible?: (from: Float64Array, to: Float64Array) => boolean;
}

/** Takes out of the equations for a step each unknown that is at a bound and would cross it. */
function holdAtBounds(normal: Float64Array, gradient: Float64Array, x: Float64Array, { lower, upper }: Box): void {
  x.forEach((value, i) => {
    if (value !== (gradient[i] > 0 ? lower : upper)[i]) return;
    gradient[i] = 0;
    for (let j = 0; j < x.length; j++) if (j !== i) normal[i * x.length + j] = normal[j * x.length + i] = 0;
  });
}

function sumOfSquares(values: Float64Array): number {
  return dot(values, values);
}

/**
 * The point where Levenberg–Marquardt stops reducing Σ F². Each step solves (JᵀJ + λD) Δx = −JᵀF, which copes with a
 * singular Jacobian, where Newton cannot. D holds the largest diagonal that JᵀJ has had (Moré 1978), so the units of
 * the unknowns do not matter. The point need not be a root: the caller judges that.
 */
export function leastSquares(
  system: DenseSystem,
  start: Float64Array,
  { box, isNegligible }: SearchLimits = {},
): Float64Array {
  const size = start.length;
  const scales = new Float64Array(size);
  let x = start;
  let residuals = system.residuals(start);
  let penalty = FIRST_PENALTY;
  const history = [sumOfSquares(residuals)];
  for (let step = 0; step < MOST_STEPS && history[step] > 0; step++) {
    if (step >= STALLED_AFTER && history[step] > 0.99 * history[step - STALLED_AFTER]) break;
    const jacobian = system.jacobian(x);
    const transposed = transpose(jacobian, residuals.length, size);
    const normal = multiply(transposed, jacobian, size, residuals.length, size);
    const gradient = multiply(transposed, residuals, size, residuals.length, 1);
    if (!normal.every(Number.isFinite)) break;
    for (let i = 0; i < size; i++) scales[i] = Math.max(scales[i], normal[i * size + i], 1e-200);
    if (box) holdAtBounds(normal, gradient, x, box);
    for (; ; penalty *= 4) {
      if (penalty > MOST_PENALTY) return x;
      const damped = normal.slice();
      for (let i = 0; i < size; i++) damped[i * size + i] += penalty * scales[i];
      const move = solveLinear(damped, gradient);
      const trial = x.map((value, i) => (box ? withinBounds(box, i, value - move[i]) : value - move[i]));
      if (isNegligible?.(x, trial)) return x;
      const next = system.residuals(trial);
      if (sumOfSquares(next) < history[step]) {
        x = trial;
        residuals = next;
        penalty = Math.max(penalty / 8, LEAST_PENALTY);
        break;
      }
    }
    history.push(sumOfSquares(residuals));
  }
  return x;
}
