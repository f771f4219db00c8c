// Fitting a table to a page. Widths are in those of a digit.
import { labelRuns, plainLabel, wordsOf } from '../report/tables/label';
import { spanningRows, splitRow } from '../report/tables/layout';
import type { Table } from '../report/tables/table';

const COLUMN_GAP = 2;
/** Of a row's label under the heading of its group. */
const INDENT = 2;
export const SCRIPT_SIZE = 0.7;

/** The characters on a line of a cell, of a label that has several lines beside it anyway, and of a heading. */
interface Wrapping {
  readonly cell: number;
  readonly label: number;
  readonly heading: number;
}

const LOOSE: Wrapping = { cell: 60, label: 60, heading: 14 };
const USUAL: Wrapping = { cell: 32, label: 14, heading: 14 };
const TIGHT: Wrapping = { cell: 18, label: 10, heading: 1 };
/** Long lines stay whole in a table that takes no more than this share of the page. */
const ROOMY = 0.75;

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Consecutive items in groups whose sizes add up to at most `room`. */
export function pack<Item>(items: readonly Item[], sizeOf: (item: Item) => number, room: number): Item[][] {
  const groups: Item[][] = [[]];
  let used = 0;
  for (const item of items) {
    if (used > 0 && used + sizeOf(item) > room) {
      groups.push([]);
      used = 0;
    }
    groups[groups.length - 1].push(item);
    used += sizeOf(item);
  }
  return groups;
}

/** Text broken at spaces into lines of about `width` characters. */
function wrap(text: string, width: number): string {
  if (text.length <= width) return text;
  const breakLine = (line: string): string[] =>
    pack(wordsOf(line), (word) => plainLabel(word).length + 1, width + 1).map((words) => words.join(' '));
  return text.split('\n').flatMap(breakLine).join('\n');
}

/** Roughly: some characters take half a digit more or less. */
function textWidth(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const wider = count(/-\.?\d/g) + count(/[A-Zmw%=<]|[^\p{ASCII}α-ω\p{M}]/gu);
  return text.length - count(/\p{M}/gu) + 0.5 * wider - 0.4 * count(/[ .,′()[\]fijlrt]/g);
}

function widthOf(cell: string): number {
  const lineWidth = (line: string): number =>
    sum(labelRuns(line).map(({ text, sign }) => (sign ? SCRIPT_SIZE : 1) * textWidth(text)));
  return Math.max(...cell.split('\n').map(lineWidth));
}

/** A table with its text broken into lines, and its columns in blocks that each fit the page. */
export interface FittedTable {
  readonly table: Table;
  /** Of each column, with its gap. */
  readonly widths: readonly number[];
  /** The positions of the columns in each block, which starts with the labels. */
  readonly blocks: readonly (readonly number[])[];
}

function wrapped(table: Table, wrapping: Wrapping): FittedTable {
  // Nothing is gained by breaking a label more finely than the longest word in its column.
  const longestWord = table.rows
    .flatMap(([label = '']) => label.split('\n').flatMap(wordsOf))
    .reduce((most, word) => Math.max(most, widthOf(word)), 0);
  const rows = table.rows.map((row) => {
    const labelWidth = splitRow(row).length > 1 ? Math.max(wrapping.label, longestWord) : wrapping.cell;
    return row.map((cell, column) => wrap(cell, column < table.labelColumns ? labelWidth : wrapping.cell));
  });
  const bodyWidths = table.header.map((_, column) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[column])), 0),
  );
  if (table.rowGroups) bodyWidths[0] += INDENT;
  const header = table.header.map((heading, column) => wrap(heading, Math.max(bodyWidths[column], wrapping.heading)));
  const widths = header.map((heading, column) => Math.max(widthOf(heading), bodyWidths[column]) + COLUMN_GAP);
  for (const { text, start, length } of spanningRows(table).flat().reverse()) {
    const lacking = Math.max(0, widthOf(text) + COLUMN_GAP - sum(widths.slice(start, start + length)));
    for (let column = start; column < start + length; column++) widths[column] += lacking / length;
  }
  return { table: { ...table, header, rows }, widths, blocks: [[...widths.keys()]] };
}

/** The columns under one spanning header stay in one block, if a block can hold them. */
function blocksOf({ table, widths }: FittedTable, pageWidth: number): number[][] {
  const positions = [...widths.keys()];
  const labels = positions.slice(0, table.labelColumns);
  const sizeOf = (columns: readonly number[]): number => sum(columns.map((column) => widths[column]));
  const room = pageWidth - sizeOf(labels);
  const spans = spanningRows(table)[0] ?? positions.map((start) => ({ start, length: 1 }));
  const units = spans
    .slice(labels.length)
    .map(({ start, length }) => positions.slice(start, start + length))
    .flatMap((columns) => (sizeOf(columns) <= room ? [columns] : columns.map((column) => [column])));
  return pack(units, sizeOf, room).map((block) => [...labels, ...block.flat()]);
}

/** Fits a table to a page of this width. It is split only if it is too wide with its text broken as far as may be. */
export function fitTable(table: Table, pageWidth: number): FittedTable {
  const loose = wrapped(table, LOOSE);
  if (sum(loose.widths) <= ROOMY * pageWidth) return loose;
  const usual = wrapped(table, USUAL);
  if (sum(usual.widths) <= pageWidth) return usual;
  const tight = wrapped(table, TIGHT);
  if (sum(tight.widths) <= pageWidth || table.split === false) return tight;
  return { ...usual, blocks: blocksOf(usual, pageWidth) };
}
