// Arithmetic and comparisons, cell by cell. danfo's own round a frame to 32 bits, and ignore its labels.
import { checkInteger } from '../../support/checks';
import { warn } from '../../support/notices';
import { entriesFor, pair } from './alignment';
import { axisOf, type Cell, cellsOf, derive, isLabelled, type Labelled, numberIn } from './cells';

type Operation = (ours: Cell, theirs: Cell) => Cell;
type Options = { readonly axis?: unknown };

const numeric =
  (compute: (a: number, b: number) => Cell): Operation =>
  (a, b) =>
    compute(numberIn(a), numberIn(b));

/** Two texts compare as in a dictionary, which puts labels such as 1959Q1 in the order of time. */
const ordering =
  (compare: <Value extends number | string>(a: Value, b: Value) => boolean): Operation =>
  (a, b) => {
    if (a instanceof Date && b instanceof Date) return compare(a.getTime(), b.getTime());
    return typeof a === 'string' && typeof b === 'string' ? compare(a, b) : compare(numberIn(a), numberIn(b));
  };

export const ARITHMETIC = {
  add: numeric((a, b) => a + b),
  sub: numeric((a, b) => a - b),
  mul: numeric((a, b) => a * b),
  div: numeric((a, b) => a / b),
  divNoNan: numeric((a, b) => (b === 0 ? 0 : a / b)),
  pow: numeric((a, b) => a ** b),
  // The remainder has the sign of the divisor, as in pandas.
  mod: numeric((a, b) => ((a % b) * b < 0 ? (a % b) + b : a % b)),
  maximum: numeric(Math.max),
  minimum: numeric(Math.min),
  lt: ordering((a, b) => a < b),
  le: ordering((a, b) => a <= b),
  gt: ordering((a, b) => a > b),
  ge: ordering((a, b) => a >= b),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  and: (a, b) => Boolean(a && b),
  or: (a, b) => Boolean(a || b),
} satisfies Record<string, Operation>;

/** What each cell of `source` meets in `other`, which is one value, a list, a Series or a frame. */
function partners(source: Labelled, other: unknown, axis: 0 | 1): (row: number, column: number) => Cell {
  if (['number', 'string', 'boolean'].includes(typeof other) || other instanceof Date) return () => other;
  if (isLabelled(other) && !other.$isSeries && !source.$isSeries) {
    const advice = 'Select the same columns with loc. To use one column for all, give column(name) and { axis: 0 }.';
    const [rows, columns] = [
      pair(source.index, other.index, 'rows'),
      pair(source.columns, other.columns, 'columns', advice),
    ];
    return (row, column) => (other.values[rows[row]] as Cell[])[columns[column]];
  }
  if (source.$isSeries || axis === 0) {
    const entries = entriesFor(source.index, other, 'rows');
    return (row) => entries[row];
  }
  const entries = entriesFor(source.columns, other, 'columns', 'With one entry for each row, give { axis: 0 }.');
  return (_, column) => entries[column];
}

export function combine(source: Labelled, operation: Operation, other: unknown, options?: Options): Labelled {
  const partner = partners(source, other, axisOf(options));
  const data = cellsOf(source).data.map((cells, column) =>
    cells.map((cell, row) => operation(cell, partner(row, column))),
  );
  return derive(source, { data });
}

/**
 * Each row against the one that is `other` rows above it, or else against another frame. danfo runs down the rows
 * when `axis` is 1 and pandas when it is 0, so here both do.
 */
export function change(source: Labelled, operation: Operation, other: unknown = 1, options: Options = {}): Labelled {
  if (typeof other !== 'number') return combine(source, operation, other, options);
  const lag = checkInteger('The number of rows', other, -Number.MAX_SAFE_INTEGER);
  if (axisOf(options) === options.axis && options.axis === 1) {
    warn('diff and pctChange run down the rows, whatever the axis. To run across the columns, use frame.T.diff().T.');
  }
  return derive(source, {
    data: cellsOf(source).data.map((cells) => cells.map((cell, row) => operation(cell, cells[row - lag]))),
  });
}

export const relativeChange: Operation = numeric((a, b) => a / b - 1);
