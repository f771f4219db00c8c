// A frame or a Series as plain arrays. The mended methods work on these, so that one function serves both.
import { InputError } from '../../support/errors';
import { danfo } from '../danfo';
import { handOn } from '../tables/annotations';

export type Label = string | number;
export type Cell = unknown;

/** What frames and Series have in common, whichever copy of danfo made them. */
export interface Labelled {
  readonly $isSeries: boolean;
  readonly index: Label[];
  readonly columns: string[];
  readonly values: Cell[];
  readonly config: object;
}

export interface Cells {
  readonly index: readonly Label[];
  readonly columns: readonly string[];
  /** One list for each column. A Series has one. */
  readonly data: readonly (readonly Cell[])[];
}

export function isLabelled(value: unknown): value is Labelled {
  return typeof (value as Labelled | undefined)?.$isSeries === 'boolean';
}

export const isMissing = (cell: Cell): boolean => cell === undefined || cell === null || Number.isNaN(cell);

/** Rows for columns, or columns for rows. `count` is the length of each list that is given. */
export function transposed<Item>(lists: readonly (readonly Item[])[], count: number): Item[][] {
  return Array.from({ length: count }, (_, at) => lists.map((list) => list[at]));
}

export function cellsOf({ $isSeries, index, columns, values }: Labelled): Cells {
  return { index, columns, data: $isSeries ? [values] : transposed(values as Cell[][], columns.length) };
}

export function frameOf({ index, columns, data }: Cells, config?: object): Labelled {
  const options = { index: [...index], columns: [...columns], config: { ...config } };
  return new (danfo().DataFrame)(transposed(data, index.length), options);
}

export function seriesOf(values: readonly Cell[], index: readonly Label[], name = '0', config?: object): Labelled {
  return new (danfo().Series)(values, { index: [...index], columns: [name], config: { ...config } });
}

/** A frame or a Series, as `source` is, with these changes. */
export function derive(source: Labelled, changes: Partial<Cells>): Labelled {
  const { index = source.index, columns = source.columns, data = cellsOf(source).data } = changes;
  if (source.$isSeries) return seriesOf(data[0], index, columns[0], source.config);
  return handOn(source, frameOf({ index, columns, data }, source.config));
}

/** The rows at these positions, and the columns at those. */
export function take(source: Labelled, rows: readonly number[], columns = [...source.columns.keys()]): Labelled {
  const cellAt = (row: number, column: number): Cell =>
    source.$isSeries ? source.values[row] : (source.values[row] as Cell[])[column];
  return derive(source, {
    index: rows.map((row) => source.index[row]),
    columns: columns.map((column) => source.columns[column]),
    data: source.$isSeries ? [rows.map(cellAt)] : columns.map((column) => rows.map((row) => cellAt(row, column))),
  });
}

/** A cell for arithmetic: true counts as 1, and a missing one as NaN. */
export function numberIn(cell: Cell): number {
  if (typeof cell === 'number' || typeof cell === 'boolean') return Number(cell);
  if (isMissing(cell)) return NaN;
  throw new InputError(`"${String(cell)}" is not a number. Select the columns of numbers first, with loc or drop.`);
}

/** danfo's `axis`, which is 1 unless it is given. */
export function axisOf({ axis = 1 }: { readonly axis?: unknown } = {}): 0 | 1 {
  if (axis === 0 || axis === 1) return axis;
  throw new InputError(`axis must be 0 or 1, not ${String(axis)}.`);
}
