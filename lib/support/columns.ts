import { InputError } from './errors';
import { entriesIn, type Numbers } from './numbers';

/** Series by name: a danfo frame, or a record of lists or Series. */
export type Columns =
  | Readonly<Record<string, Numbers>>
  | { readonly columns: readonly string[]; readonly index: ArrayLike<unknown>; readonly values: ArrayLike<unknown> };

export interface NamedColumns {
  /** The entries are not yet checked to be numbers. */
  readonly columns: ReadonlyMap<string, ArrayLike<unknown>>;
  /** The labels of the rows, if there are any. */
  readonly index?: readonly unknown[];
  /** What a message calls a row: "1974Q2", or "row 62". */
  rowName(row: number): string;
}

interface FrameShape {
  readonly columns: readonly string[];
  readonly index: readonly unknown[];
  readonly values: readonly (readonly unknown[])[];
}

function withIndex(columns: NamedColumns['columns'], index?: readonly unknown[]): NamedColumns {
  const isLabelled = index?.some((label, row) => label !== row);
  return { columns, index, rowName: (row) => (isLabelled ? String(index?.[row]) : `row ${row + 1}`) };
}

/** The columns of a frame or a record, which an error calls `name`. Series in one record must share their labels. */
export function columnsOf(name: string, source: unknown): NamedColumns {
  if (typeof (source as { groupby?: unknown } | undefined)?.groupby === 'function') {
    const { columns, index, values } = source as FrameShape;
    return withIndex(new Map(columns.map((column, at) => [String(column), values.map((row) => row[at])])), index);
  }
  const entries = typeof source === 'object' && source !== null && !entriesIn(source) ? Object.entries(source) : [];
  if (entries.length === 0) throw new InputError(`Give ${name} as a frame, or as series by name: { y: [1, 2, 3] }.`);
  const columns = new Map<string, ArrayLike<unknown>>();
  let labelled: { by: string; index: readonly unknown[] } | undefined;
  for (const [column, series] of entries) {
    const cells = entriesIn(series);
    if (!cells) throw new InputError(`In ${name}, ${column} is not a list of numbers or one column of a frame.`);
    columns.set(column, cells);
    const { index } = series as { index?: unknown };
    if (!Array.isArray(index)) continue;
    labelled ??= { by: column, index };
    if (String(labelled.index) !== String(index))
      throw new InputError(
        `In ${name}, ${column} and ${labelled.by} have different row labels. Join them into a frame first.`,
      );
  }
  return withIndex(columns, labelled?.index);
}
