// danfo's index has declarations that fail a strict check; those of its frame alone pass.
import type DataFrame from 'danfojs-node/dist/danfojs-node/src/core/frame';
import { InputError } from '../support/errors';
import { entriesIn } from '../support/numbers';
import { danfo } from './danfo';
import { annotate, type Annotations, annotationsOf, type Estimate, type Path } from './tables/annotations';
import type { TableOptions } from './tables/table';

export type { DataFrame };

/** Named things: a record, a map, or a list of numbers or strings that name themselves. */
export type Labelled<Item> = Readonly<Record<string, Item>> | ReadonlyMap<string | number, Item> | readonly Item[];

/** A result that stands for its frame, such as moments or impulse responses. */
export interface Tabular {
  toFrame(): DataFrame;
}

/** What such a result may add to its table. */
interface TableExtras {
  readonly standardErrors?: unknown;
  readonly tableOptions?: TableOptions;
}

/** What a table needs of a danfo Series. */
interface Series {
  readonly $isSeries: boolean;
  readonly index: readonly (string | number)[];
  readonly columns: readonly string[];
  readonly values: readonly unknown[];
}

/** A frame, one of its columns, a result that has a frame, or the record of rows that `tabulate` would make one from. */
export type FrameLike = DataFrame | Series | Tabular | Readonly<Record<string, object>>;

export type Value = number | string | boolean;

/** Whether `value` is a danfo frame. It does not load danfo. */
export function isFrame(value: unknown): value is DataFrame {
  return typeof (value as DataFrame | undefined)?.groupby === 'function';
}

const isSeries = (value: object): value is Series => (value as Partial<Series>).$isSeries === true;

/** Whether `value` is a result with a `toFrame()` method. */
export function isTabular(value: unknown): value is Tabular {
  return typeof (value as Tabular | undefined)?.toFrame === 'function';
}

function entriesOf<Item>(items: Labelled<Item>): [string, Item][] {
  if (items instanceof Map) return [...items].map(([label, item]) => [String(label), item]);
  if (!Array.isArray(items) && !ArrayBuffer.isView(items)) return Object.entries(items);
  return Array.from(items as Item[], (item, index) => [String(typeof item === 'object' ? index + 1 : item), item]);
}

/**
 * The same names, each with a new value.
 * @example mapValues({ Linear: 1, Quadratic: 2 }, (order) => perturb(growth, { order }))
 */
export function mapValues<Item, Result>(
  items: Labelled<Item>,
  compute: (item: Item, name: string) => Result,
): Record<string, Result> {
  return Object.fromEntries(entriesOf(items).map(([name, item]) => [name, compute(item, name)]));
}

type Cell = readonly [column: Path, value: Value];

const labelOf = (path: Path): string => path.join(' ') || 'value';
const byLabel = (paths: readonly Path[]): Map<string, Path> => new Map(paths.map((path) => [labelOf(path), path]));

/** The cells of one row. Nested names are joined by a space: `{ O1: { E1: 2 } }` fills the column `O1 E1`. */
function flatten(value: unknown, path: Path, row: string): Cell[] {
  if (value === undefined || value === null) return path.length > 0 ? [[path, NaN]] : [];
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return [[path, value]];
  if (isFrame(value) || isTabular(value)) {
    return [...rowsOf(toFrame(value))].flatMap(([label, cells]) =>
      [...cells].map(([column, cell]): Cell => [[...path, label, column], cell]),
    );
  }
  if (typeof value !== 'object' || Symbol.iterator in value || path.length > 3) {
    const place = `Row "${row}", column "${labelOf(path)}"`;
    throw new InputError(`${place} is not a number or text. Return one value for each column.`);
  }
  return Object.entries(value).flatMap(([name, inner]) => flatten(inner, [...path, name], row));
}

function frameOfRows(rows: readonly (readonly [label: string, cells: readonly Cell[]])[]): DataFrame {
  const index = rows.map(([label]) => label);
  const paths = byLabel(rows.flatMap(([, cells]) => cells.map(([path]) => path)));
  const columns = [...paths.keys()];
  if (columns.length === 0) throw new InputError('There is nothing to tabulate. Give at least one row with a value.');
  checkDistinct('rows', index);
  const values = rows.map(([, cells]) => {
    const row = new Map(cells.map(([path, value]) => [labelOf(path), value]));
    return columns.map((column) => row.get(column) ?? NaN);
  });
  return annotate(new (danfo().DataFrame)(values, { index, columns }), { columns: paths });
}

function checkDistinct(kind: string, labels: readonly string[]): void {
  const seen = new Set<string>();
  const repeated = labels.find((label) => seen.has(label) || !seen.add(label));
  if (repeated !== undefined) throw new InputError(`Two ${kind} are labelled "${repeated}". Give each its own label.`);
}

/**
 * A danfo frame with one row for each item. `row` returns its cells by column name; a cell left out is NaN. Nested
 * names are joined: `{ O1: { E1: 2 } }` fills the column `O1 E1`, which a table sets under the spanning header
 * `O1`. With no `row`, the items are the rows, and results such as moments are stacked as by `stackFrames`.
 * @example tabulate({ Linear: 1, Quadratic: 2 }, (order) => perturb(growth, { order }).at({ z: 0.02 }))
 */
export function tabulate<Item>(
  items: Labelled<Item>,
  row?: (item: Item, name: string) => object | number | string,
): DataFrame {
  const entries = entriesOf(items);
  if (!row && entries.length > 0 && entries.every(([, item]) => isTabular(item) && !entriesIn(item)))
    return stackFrames(Object.fromEntries(entries) as Frames);
  return frameOfRows(entries.map(([name, item]) => [name, flatten(row ? row(item, name) : item, [], name)]));
}

/**
 * A danfo frame with one cell for each pair of a row and a column.
 * @example crossTabulate([2, 10, 50], [1, 2], (tau, order) => perturb(growth.with({ tau }), { order }).at().c)
 */
export function crossTabulate<Row, Column>(
  rows: Labelled<Row>,
  columns: Labelled<Column>,
  cell: (row: Row, column: Column, rowName: string, columnName: string) => object | number | string | undefined,
): DataFrame {
  const cellsOf = (row: Row, name: string): Cell[] =>
    entriesOf(columns).flatMap(([heading, column]) => flatten(cell(row, column, name, heading), [heading], name));
  return frameOfRows(entriesOf(rows).map(([name, row]) => [name, cellsOf(row, name)]));
}

/** `source` itself, the frame of a result or of a Series, or the frame of a record of rows. */
export function toFrame(source: FrameLike): DataFrame {
  if (isFrame(source)) return source;
  if (typeof source !== 'object' || source === null) {
    throw new InputError(`Give a frame, a result with toFrame(), or a record of rows, not ${String(source)}.`);
  }
  if (isSeries(source)) {
    const { index, columns, values } = source;
    return new (danfo().DataFrame)(
      values.map((value) => [value]),
      { index: [...index], columns: [...columns] },
    );
  }
  if (!isTabular(source)) return tabulate(source);
  const frame = source.toFrame();
  if (!isFrame(frame)) throw new InputError('The toFrame() of this value must return a danfo frame.');
  const { standardErrors: errors, tableOptions: options } = source as TableExtras;
  if (options) annotate(frame, { options });
  return isFrame(errors) || isTabular(errors) ? annotate(frame, { estimates: estimatesOf(frame, errors) }) : frame;
}

/** The cells of a frame for which `errors`, which is labelled like it, has a number. */
export function estimatesOf(frame: DataFrame, errors: FrameLike): NonNullable<Annotations['estimates']> {
  const errorRows = rowsOf(toFrame(errors));
  const inRow = (label: string, cells: Map<string, Value>): [string, Estimate][] =>
    [...cells].flatMap(([column, value]) => {
      const error = errorRows.get(label)?.get(column) ?? NaN;
      if (typeof error === 'number' && !(error < 0)) return Number.isNaN(error) ? [] : [[column, { value, error }]];
      throw new InputError(`The standard error of row "${label}", column "${column}" is ${error}. Give 0 or more.`);
    });
  return new Map([...rowsOf(frame)].map(([label, cells]) => [label, new Map(inRow(label, cells))]));
}

/** The cells of a frame by row label, then by column name. */
export function rowsOf(frame: DataFrame): Map<string, Map<string, Value>> {
  const values = frame.values as Value[][];
  const cellsOf = (row: number): Map<string, Value> =>
    new Map(frame.columns.map((name, at) => [name, values[row][at]]));
  return new Map(frame.index.map((label, row) => [String(label), cellsOf(row)]));
}

/** Frames in a list, or by name. */
type Frames = readonly FrameLike[] | Readonly<Record<string, FrameLike>>;

/** One of the frames to be combined, with the place that each of its labels has in the whole. */
interface Part {
  readonly frame: DataFrame;
  readonly row: (label: string | number) => Path;
  readonly column: (label: string) => Path;
}

/** Frames that are given by name put that name before their row labels, or before their columns. */
function partsOf(frames: Frames, named: 'rows' | 'columns'): Part[] {
  const entries = Object.entries(frames);
  if (entries.length === 0) throw new InputError('There are no frames to combine. Give at least one.');
  return entries.map(([name, source]) => {
    const frame = toFrame(source);
    const pathOf = (side: typeof named, label: string): Path => {
      const inner = annotationsOf(frame)[side]?.get(label);
      return [...(side === named && !Array.isArray(frames) ? [name] : []), ...(inner?.length ? inner : [label])];
    };
    return { frame, row: (label) => pathOf('rows', String(label)), column: (label) => pathOf('columns', label) };
  });
}

/** Gives a combined frame the groups and the standard errors of its parts. */
function inherit(whole: DataFrame, parts: readonly Part[]): DataFrame {
  const estimates = new Map<string, Map<string, Estimate>>();
  for (const { frame, row, column } of parts) {
    for (const [label, cells] of annotationsOf(frame).estimates ?? []) {
      const inRow = estimates.get(row(label).join(' ')) ?? new Map<string, Estimate>();
      for (const [name, estimate] of cells) inRow.set(labelOf(column(name)), estimate);
      estimates.set(row(label).join(' '), inRow);
    }
  }
  const rows = byLabel(parts.flatMap(({ frame, row }) => frame.index.map(row)));
  const columns = byLabel(parts.flatMap(({ frame, column }) => frame.columns.map(column)));
  return annotate(whole, { rows, columns, estimates });
}

/**
 * Frames one above another. Given by name, each puts its name before its row labels, and is a group of rows in
 * a table.
 * @example
 * stackFrames({ Calm: { Linear: { c: 1.29 } }, Risky: { Linear: { c: 1.31 } } }) // "Calm Linear", "Risky Linear"
 */
export function stackFrames(frames: Frames): DataFrame {
  const parts = partsOf(frames, 'rows');
  const rows = parts.flatMap(({ frame, row, column }) =>
    (frame.values as Value[][]).map((values, at) => {
      const cells = values.map((value, place): Cell => [column(frame.columns[place]), value]);
      return [row(frame.index[at]).join(' '), cells] as const;
    }),
  );
  return inherit(frameOfRows(rows), parts);
}

/**
 * Frames side by side: an outer join on their row labels. Given by name, each puts its name before its columns,
 * which a table sets under one spanning header.
 * @example joinFrames({ Mean: { Linear: { c: 1.29 } }, Variance: { Linear: { c: 0.001 } } }) // "Mean c", "Variance c"
 */
export function joinFrames(frames: Frames): DataFrame {
  const { DataFrame, merge } = danfo();
  const parts = partsOf(frames, 'columns');
  const index = [...new Set(parts.flatMap(({ frame }) => frame.index.map(String)))];
  const columns = parts.flatMap(({ frame, column }) => frame.columns.map((name) => labelOf(column(name))));
  checkDistinct('columns', columns);
  // danfo keeps keys and column names in plain objects, so the join uses positions for both.
  const positions = new Map(index.map((label, position) => [label, position]));
  const keyed = parts.map(({ frame }, part) => {
    const rows = (frame.values as Value[][]).map((row, at) => [positions.get(String(frame.index[at])), ...row]);
    return new DataFrame(rows, { columns: ['key', ...frame.columns.map((_, at) => `${part}.${at}`)] });
  });
  const joined = keyed.reduce((left, right) => merge({ left, right, on: ['key'], how: 'outer' }) as DataFrame);
  const values = (joined.values as Value[][]).map((row) => row.slice(1));
  return inherit(new DataFrame(values, { index, columns }), parts);
}
