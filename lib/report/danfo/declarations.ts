// The types of the mended members. The build puts each in place of danfo's declaration of that name, or adds it.
/* eslint-disable @typescript-eslint/no-explicit-any -- A frame's type does not say what its cells hold. */
import type DataFrame from 'danfojs-node/dist/danfojs-base/core/frame';
import type Series from 'danfojs-node/dist/danfojs-base/core/series';
import type { FramePlot, FramePlotOptions } from '../figures/frame-plot';

type Label = string | number;
type Operand = DataFrame | Series | ArrayLike<number> | number;
type Comparand = Operand | ArrayLike<string | boolean> | string | boolean;
type InPlace = { inplace?: boolean };
type Axis = { axis?: 0 | 1 };
type Arithmetic<Self> = (other: Operand, options?: Axis & InPlace) => Self;
type Comparison<Self> = (other: Comparand, options?: Axis) => Self;

interface SharedMembers<Self> {
  /** Adds cells with the same labels. */
  add: Arithmetic<Self>;
  /** Subtracts cells with the same labels. */
  sub: Arithmetic<Self>;
  /** Multiplies cells with the same labels. */
  mul: Arithmetic<Self>;
  /** Divides cells with the same labels. */
  div: Arithmetic<Self>;
  /** Raises each cell to a power. */
  pow: Arithmetic<Self>;
  eq: Comparison<Self>;
  ne: Comparison<Self>;
  lt: Comparison<Self>;
  le: Comparison<Self>;
  gt: Comparison<Self>;
  ge: Comparison<Self>;
  /** Each row less the row before it, or the one that many rows before. */
  diff(rows?: Operand, options?: Axis & InPlace): Self;
  /** The growth from the row before, or from that many rows before, as a fraction. */
  pctChange(rows?: Operand, options?: Axis & InPlace): Self;
  /** The last rows: five, unless a number is given. */
  tail(rows?: number): Self;
  /** A figure of the columns of numbers, over the row labels. It also has danfo's `line()`, `bar()`, `hist()` and so on. */
  plot(options?: FramePlotOptions | string): FramePlot;
  /** The cells as CSV, without the row labels. The kit's `exportTable` keeps them. */
  toCSV(options?: { filePath?: string; sep?: string; header?: boolean }): string;
  toJSON(options?: { filePath?: string; format?: 'row' | 'column' }): object;
}

export interface FrameMembers extends SharedMembers<DataFrame> {
  /** The cells, as a list of rows. */
  readonly values: any[][];
  /** The cell with these labels. */
  at(row: Label, column: string): any;
  /** The cell at these positions, counted from 0. */
  iat(row: number, column: number): any;
  /** The frame with a new column, or with new values in a column that it has. */
  addColumn(
    name: string,
    values: Series | DataFrame | ArrayLike<unknown>,
    options?: InPlace & { atIndex?: Label },
  ): DataFrame;
  /** Applies a function to each cell, as in `applyMap(Math.log)`. */
  applyMap(compute: (cell: any) => unknown, options?: InPlace): DataFrame;
  /** Applies a function to each row, or with `{ axis: 0 }` to each column. A list from each gives a frame. */
  apply<Result>(
    compute: (cells: any[]) => Result,
    options?: Axis,
  ): Result extends readonly unknown[] | Float64Array ? DataFrame : Series;
  /** The frame without the rows that have a missing cell, or with `{ axis: 0 }` without such columns. */
  dropNa(options?: Axis & InPlace): DataFrame;
}

export interface SeriesMembers extends SharedMembers<Series> {
  /** The entries, as a list. */
  readonly values: any[];
  /** The entry with this label. */
  at(row: Label): any;
  /** The entry at this position, counted from 0. */
  iat(row: number): any;
  /** The entries with these labels, or those that are marked by true. */
  loc(rows: Series | readonly (Label | boolean)[]): Series;
  /** Applies a function to each entry, or looks each up in a record. */
  map(compute: ((entry: any, position: number) => unknown) | Record<Label, unknown>, options?: InPlace): Series;
}
