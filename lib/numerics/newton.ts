import { ComputationError } from '../support/errors';
import { type Factorization, maxAbs, SingularMatrixError } from './dense';

/** A square system F(x) = 0. Outside its domain `residuals` may write NaN. */
export interface NewtonSystem {
  residuals(x: Float64Array, out: Float64Array): void;
  /** The factors of the Jacobian at x. */
  linearize(x: Float64Array): Factorization;
}

export interface NewtonOptions {
  /** Converged when no unknown moves by more than this times max(1, its size). */
  readonly tolerance?: number;
  readonly maxIterations?: number;
  readonly onIteration?: (iteration: number, residual: number) => void;
}

export interface NewtonResult {
  readonly root: Float64Array;
  readonly iterations: number;
  /** The largest absolute residual at the root. */
  readonly residual: number;
}

/** Newton's method stopped short of a root, at `last`. */
export class NewtonError extends ComputationError {
  constructor(
    reason: string,
    readonly last: Float64Array,
  ) {
    super(`Newton's method did not converge: ${reason}.`);
  }
}

const LEAST_DAMPING = 1e-6;

function relativeSize(step: Float64Array, x: Float64Array): number {
  let size = 0;
  for (let i = 0; i < step.length; i++) size = Math.max(size, Math.abs(step[i]) / Math.max(1, Math.abs(x[i])));
  return size;
}

/**
 * Damped Newton. A step is accepted when the next correction, taken with the same Jacobian, is shorter than this one
 * (Deuflhard's natural monotonicity test), so the units of the equations do not matter.
 */
export function newton(system: NewtonSystem, start: Float64Array, options: NewtonOptions = {}): NewtonResult {
  const { tolerance = 1e-11, maxIterations = 100, onIteration } = options;
  let x = start.slice();
  const residuals = new Float64Array(x.length);
  system.residuals(x, residuals);
  if (!Number.isFinite(maxAbs(residuals))) throw new NewtonError('the equations are undefined at the first guess', x);
  for (let iteration = 1; iteration <= maxIterations; iteration++) {
    let factors: Factorization;
    try {
      factors = system.linearize(x);
    } catch (error) {
      throw error instanceof SingularMatrixError ? new NewtonError('the Jacobian is singular', x) : error;
    }
    const step = factors.solve(residuals.slice());
    const size = relativeSize(step, x);
    for (let damping = 1; ; damping /= 2) {
      if (damping < LEAST_DAMPING) throw new NewtonError('no step improves on the last point', x);
      const trial = x.map((value, i) => value - damping * step[i]);
      system.residuals(trial, residuals);
      const next = relativeSize(factors.solve(residuals.slice()), x);
      if (next <= tolerance && size <= Math.sqrt(tolerance)) {
        return { root: trial, iterations: iteration, residual: maxAbs(residuals) };
      }
      if (next <= (1 - damping / 4) * size) {
        x = trial;
        break;
      }
    }
    onIteration?.(iteration, maxAbs(residuals));
  }
  throw new NewtonError(`it reached its limit of ${maxIterations} iterations`, x);
}
