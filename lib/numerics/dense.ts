import { ComputationError } from '../support/errors';

// Dense matrices are Float64Arrays in row-major order, with their sizes passed beside them.

/** A square matrix has no inverse: elimination found no pivot in `column`. */
export class SingularMatrixError extends ComputationError {
  constructor(readonly column: number) {
    super(`The matrix is singular: column ${column + 1} has no pivot.`);
  }
}

/** The factors of a square matrix A. */
export interface Factorization {
  /** Overwrites `right` (size × columns) with A⁻¹ `right`, and returns it. */
  solve(right: Float64Array, columns?: number): Float64Array;
}

/** The product of `left` (rows × inner) and `right` (inner × columns), written to `out` if that is given. */
export function multiply(
  left: Float64Array,
  right: Float64Array,
  rows: number,
  inner: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  out.fill(0, 0, rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = left[i * inner + k];
      if (factor === 0) continue;
      for (let j = 0; j < columns; j++) out[i * columns + j] += factor * right[k * columns + j];
    }
  }
  return out;
}

/** The transpose of a rows × columns matrix. */
export function transpose(matrix: Float64Array, rows: number, columns: number): Float64Array {
  const out = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = matrix[i * columns + j];
  return out;
}

/** The identity matrix. */
export function identity(size: number): Float64Array {
  const out = new Float64Array(size * size);
  for (let i = 0; i < size; i++) out[i * size + i] = 1;
  return out;
}

/** The largest absolute entry, or NaN if any entry is. */
export function maxAbs(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** LU factors with partial pivoting. `matrix` is overwritten. Throws SingularMatrixError. */
export function factorize(matrix: Float64Array, size: number): Factorization {
  const pivots = new Int32Array(size);
  const swap = (rows: Float64Array, width: number, a: number, b: number): void => {
    for (let j = 0; a !== b && j < width; j++) {
      const kept = rows[a * width + j];
      rows[a * width + j] = rows[b * width + j];
      rows[b * width + j] = kept;
    }
  };
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) {
      if (Math.abs(matrix[i * size + k]) > Math.abs(matrix[pivot * size + k])) pivot = i;
    }
    if (!(Math.abs(matrix[pivot * size + k]) > 0)) throw new SingularMatrixError(k);
    pivots[k] = pivot;
    swap(matrix, size, k, pivot);
    for (let i = k + 1; i < size; i++) {
      const factor = (matrix[i * size + k] /= matrix[k * size + k]);
      if (factor !== 0) for (let j = k + 1; j < size; j++) matrix[i * size + j] -= factor * matrix[k * size + j];
    }
  }
  return {
    solve(right, columns = 1) {
      const subtract = (i: number, k: number): void => {
        const factor = matrix[i * size + k];
        if (factor !== 0) for (let j = 0; j < columns; j++) right[i * columns + j] -= factor * right[k * columns + j];
      };
      for (let k = 0; k < size; k++) swap(right, columns, k, pivots[k]);
      for (let i = 1; i < size; i++) for (let k = 0; k < i; k++) subtract(i, k);
      for (let i = size - 1; i >= 0; i--) {
        for (let k = i + 1; k < size; k++) subtract(i, k);
        for (let j = 0; j < columns; j++) right[i * columns + j] /= matrix[i * size + i];
      }
      return right;
    },
  };
}

/** A⁻¹ B for a square A and a B of `columns` columns. Neither is changed. */
export function solveLinear(matrix: Float64Array, right: Float64Array, columns = 1): Float64Array {
  return factorize(matrix.slice(), right.length / columns).solve(right.slice(), columns);
}
