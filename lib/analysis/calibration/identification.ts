import { mlMatrix } from '../../numerics/linear/matrix-library';

/** Parameters whose effects are parallel to within this angle cannot be told apart by finite differences. */
const PARALLEL = 1e-6;
/** A parameter takes part in a combination if its share of that direction is at least this. */
const LEAST_SHARE = 1e-3;

/** Parameters that the targets do not pin down. */
export interface Unidentified {
  /** No target depends on these. */
  readonly idle: string[];
  /** These can move together and leave every target as it is. */
  readonly confounded: string[];
}

/**
 * Parameters are locally identified if the derivatives of the targets, `slopes`, have full column rank. The directions
 * that move no target are the singular vectors whose singular values are 0.
 */
export function unidentified(names: readonly string[], slopes: Float64Array): Unidentified {
  const targets = slopes.length / names.length;
  const columns = names.map((name, j) => ({
    name,
    effects: Array.from({ length: targets }, (_, i) => slopes[i * names.length + j]),
  }));
  const active = columns.filter(({ effects }) => effects.some(Boolean));
  const idle = columns.filter((column) => !active.includes(column)).map(({ name }) => name);
  if (active.length < 2) return { idle, confounded: [] };

  // Columns of length 1 take away the parameters' units, and rows of zeros make the matrix at least square.
  const { Matrix, SingularValueDecomposition } = mlMatrix();
  const matrix = Matrix.zeros(Math.max(targets, active.length), active.length);
  active.forEach(({ effects }, j) => effects.forEach((effect, i) => matrix.set(i, j, effect / Math.hypot(...effects))));
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(matrix);
  const flat = [...diagonal.keys()].filter((k) => diagonal[k] < PARALLEL);
  const confounded = active.filter((_, j) => flat.some((k) => Math.abs(rightSingularVectors.get(j, k)) > LEAST_SHARE));
  return { idle, confounded: confounded.map(({ name }) => name) };
}
