import type * as MlMatrix from 'ml-matrix';
import { lazy } from '../support/lazy';

/** ml-matrix, loaded at first use. */
export const mlMatrix: () => typeof MlMatrix = lazy(() => require('ml-matrix'));

/** A row-major array as an ml-matrix Matrix. */
export function toMatrix(values: Float64Array, rows: number, columns: number): MlMatrix.Matrix {
  return mlMatrix().Matrix.from1DArray(rows, columns, Array.from(values));
}
