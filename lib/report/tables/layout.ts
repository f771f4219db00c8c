// The arrangement of a table, which all its formats share.
import type { Table } from './table';

/** A heading over one or more columns. */
export interface Span {
  readonly text: string;
  readonly start: number;
  readonly length: number;
}

/** Consecutive rows under one heading, which is empty for rows that are in no group. */
export interface Section {
  readonly heading: string;
  /** The position of the first row in the table. */
  readonly start: number;
  readonly rows: Table['rows'];
}

/** The rows that stand at each end of a long table. */
export const END_ROWS = 10;
/** A table with more is cut wherever it is shown. */
const MOST_SHOWN_ROWS = 200;

/** For each column, whether it is set flush left: labels and prose are, numbers are not. */
export function flushLeft({ header, rows, labelColumns }: Table): boolean[] {
  const hasNumber = (column: number): boolean => rows.some((row) => /^[<-]?\.?\d/.test(row[column]));
  return header.map((_, column) => column < labelColumns || !hasNumber(column));
}

/** A row whose cells have several lines, as that many rows of one line. */
export function splitRow(row: readonly string[]): string[][] {
  const cells = row.map((cell) => cell.split('\n'));
  const height = Math.max(...cells.map((lines) => lines.length));
  return Array.from({ length: height }, (_, line) => cells.map((lines) => lines[line] ?? ''));
}

/** Where each stretch of equal keys starts, and how long it is. */
function stretches(keys: readonly unknown[]): { start: number; length: number }[] {
  const starts = [...keys.keys()].filter((at) => at === 0 || keys[at] !== keys[at - 1]);
  return starts.map((start, at) => ({ start, length: (starts[at + 1] ?? keys.length) - start }));
}

/** The rows of spanning headers above the header, the top one first. A column in no group has an empty span. */
export function spanningRows({ columnGroups = [] }: Table): Span[][] {
  const depth = columnGroups.reduce((most, groups) => Math.max(most, groups.length), 0);
  return Array.from({ length: depth }, (_, level) => {
    const keys = columnGroups.map((groups, at) => (groups[level] ? JSON.stringify(groups.slice(0, level + 1)) : at));
    return stretches(keys).map((span) => ({ ...span, text: columnGroups[span.start][level] ?? '' }));
  });
}

export function sectionsOf({ rows, rowGroups }: Table): Section[] {
  if (!rowGroups) return [{ heading: '', start: 0, rows }];
  return stretches(rowGroups).map(({ start, length }) => ({
    heading: rowGroups[start],
    start,
    rows: rows.slice(start, start + length),
  }));
}

/** Some rows and columns of a table, by their positions. Its data stays whole. */
export function partOf(table: Table, rows: readonly number[], columns = [...table.header.keys()]): Table {
  const pick = <Item>(items: readonly Item[], positions: readonly number[]): Item[] => positions.map((at) => items[at]);
  return {
    ...table,
    header: pick(table.header, columns),
    rows: rows.map((row) => pick(table.rows[row], columns)),
    columnGroups: table.columnGroups && pick(table.columnGroups, columns),
    rowGroups: table.rowGroups && pick(table.rowGroups, rows),
  };
}

/** The positions of the first and the last `kept` of `count` rows. */
export function endsOf(count: number, kept: number): number[] {
  return Array.from({ length: 2 * kept }, (_, at) => (at < kept ? at : count - 2 * kept + at));
}

/** A table that holds the head and the tail of `count` rows, with a row of dots between them and a note. */
export function withGap(ends: Table, count: number): Table {
  const kept = ends.rows.length / 2;
  const insert = <Item>(items: readonly Item[], item: Item): Item[] => [
    ...items.slice(0, kept),
    item,
    ...items.slice(kept),
  ];
  return {
    ...ends,
    rows: insert(ends.rows, Array<string>(ends.header.length).fill('…')),
    rowGroups: ends.rowGroups && insert(ends.rowGroups, ends.rowGroups[kept - 1]),
    notes: [`The first ${kept} and the last ${kept} of ${count} rows.`, ...ends.notes],
  };
}

/** A table as a page shows it: whole, or its head and tail if it is long. */
export function abridged(table: Table): Table {
  const count = table.rows.length;
  const most = table.maxRows ?? MOST_SHOWN_ROWS;
  if (count <= most) return table;
  return withGap(partOf(table, endsOf(count, Math.min(END_ROWS, Math.ceil(most / 2)))), count);
}
