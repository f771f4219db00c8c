import { multiply, solveLinear, transpose } from './dense';

/** Residuals F(x) and their dense Jacobian, of any shape and rank. */
export interface LeastSquaresSystem {
  residuals(x: Float64Array): Float64Array;
  jacobian(x: Float64Array): Float64Array;
}

const MOST_STEPS = 400;
const [LEAST_PENALTY, MOST_PENALTY] = [1e-14, 1e12];

function sumOfSquares(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}

/**
 * The point where Levenberg–Marquardt stops reducing Σ F². It copes with a singular Jacobian, where Newton cannot.
 * The point need not be a root: the caller judges that.
 */
export function leastSquares(system: LeastSquaresSystem, start: Float64Array): Float64Array {
  const size = start.length;
  let [x, residuals, penalty] = [start, system.residuals(start), 1e-3];
  for (let step = 0; step < MOST_STEPS && sumOfSquares(residuals) > 0; step++) {
    const jacobian = system.jacobian(x);
    const transposed = transpose(jacobian, residuals.length, size);
    const normal = multiply(transposed, jacobian, size, residuals.length, size);
    const gradient = multiply(transposed, residuals, size, residuals.length, 1);
    if (!normal.every(Number.isFinite)) break;
    for (; ; penalty *= 4) {
      if (penalty > MOST_PENALTY) return x;
      const damped = normal.slice();
      for (let i = 0; i < size; i++) damped[i * size + i] += penalty * (normal[i * size + i] || 1);
      const move = solveLinear(damped, gradient);
      const trial = x.map((value, i) => value - move[i]);
      const next = system.residuals(trial);
      if (sumOfSquares(next) < sumOfSquares(residuals)) {
        [x, residuals, penalty] = [trial, next, Math.max(penalty / 8, LEAST_PENALTY)];
        break;
      }
    }
  }
  return x;
}
