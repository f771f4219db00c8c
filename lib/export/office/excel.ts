// Tables as the sheets of a workbook, with their numbers at full precision.
import { xmlText } from '../../report/escape';
import { formatShort } from '../../report/format';
import { resultsIn } from '../../report/scoring/results';
import { labelRuns } from '../../report/tables/label';
import { sectionsOf, spanningRows } from '../../report/tables/layout';
import type { Datum, Table } from '../../report/tables/table';
import { InputError } from '../../support/errors';
import type { TableExhibit } from '../exhibits';
import { type Cell, type Look, type Row, type Sheet, workbookFile } from './workbook';

// Excel's own limits.
const LONGEST_SHEET_NAME = 31;
const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;

// In characters.
const NARROWEST_COLUMN = 9;
const WIDEST_COLUMN = 60;

const DECIMAL = /^-?(?:\d+\.?|(?=\.\d)\.)(?<decimals>\d*)(?<exponent>e[+-]?\d+)?$/;

const text = (label: string, look: Look = {}): Cell => ({ value: labelRuns(label), ...look });

/** Excel's name for the notation of `shown`. */
function formatOf(shown: string): string | undefined {
  const { decimals, exponent } = DECIMAL.exec(shown)?.groups ?? {};
  if (decimals === undefined) return undefined;
  return `0${decimals && '.'}${'0'.repeat(decimals.length)}${exponent ? 'E+00' : ''}`;
}

function datumCell(value: Datum, shown = ''): Cell | null {
  if (value === null || value === '') return null;
  return typeof value === 'number' ? { value, format: formatOf(shown) } : text(value);
}

/** Text that is a number with its digits fixed, as that number. */
const printedCell = (label: string): Cell | null => datumCell(DECIMAL.test(label) ? Number(label) : label, label);

/** A comparison has a row for each printed cell, as in a results file. */
function comparisonRows({ data: [header, ...rows] }: Table): Row[] {
  return rows.map((cells) =>
    cells.map((value, column) => (header[column] === 'published' ? printedCell(String(value)) : datumCell(value))),
  );
}

/** A row, and under it a row of its standard errors if it shows any. They too are numbers. */
function rowsAt(table: Table, row: number, indented: boolean): Row[] {
  const { header, labelColumns, errorColumns = [] } = table;
  const [shown, data] = [table.rows[row], table.data[row + 1]];
  const cells = shown.map((label, column) => {
    if (column >= labelColumns) return datumCell(data[column], label.split('\n')[0]);
    const cell = formatShort(Number(label), 15) === label ? printedCell(label) : datumCell(label);
    return cell && indented ? { ...cell, indented } : cell;
  });
  const errors: (Cell | null)[] = shown.map(() => null);
  for (const [at, column] of errorColumns.entries()) {
    const [value, error] = [data[header.length + at], /\n\((.*)\)$/.exec(shown[column])?.[1]];
    if (error) errors[column] = typeof value === 'number' ? { value, format: `\\(${formatOf(error)}\\)` } : text(error);
  }
  return errors.some(Boolean) ? [cells, errors] : [cells];
}

function frameRows(table: Table): Row[] {
  return sectionsOf(table).flatMap(({ heading, start, rows }) => [
    ...(heading ? [[text(heading, { bold: true })]] : []),
    ...rows.flatMap((_, at) => rowsAt(table, start + at, heading !== '')),
  ]);
}

function shownLength(cell: Cell | null | undefined): number {
  if (!cell) return 0;
  if (typeof cell.value !== 'number') return cell.value.reduce((sum, { text }) => sum + text.length, 0);
  return cell.format ? String(Math.round(Math.abs(cell.value) % 1e15)).length + cell.format.length : 11;
}

/** A sheet with its title and header in view while it scrolls, and columns as wide as what they hold. */
function sheetOf(name: string, table: Table): Sheet {
  const isComparison = resultsIn(table) !== undefined;
  const body = isComparison ? comparisonRows(table) : frameRows(table);
  const headings = (isComparison ? table.data[0].map(String) : table.header).map((heading, column) => {
    const align = body.some((row) => typeof row[column]?.value === 'number') ? 'right' : 'left';
    return text(heading, { align, bold: true, ruled: true });
  });
  const spanning = spanningRows(table).map((spans) =>
    spans.flatMap(({ text: label, length }): Row => {
      const look = { align: 'center', bold: true, ruled: true } as const;
      return label ? [{ ...text(label, look), span: length }, ...Array<Cell>(length - 1).fill(text('', look))] : [null];
    }),
  );
  const widths = headings.map((heading, column) => {
    const above = spanning.map((row) => shownLength(row[column]) / (row[column]?.span ?? 1));
    const inHeader = 1.1 * Math.max(shownLength(heading), ...above);
    const longest = body.reduce((most, row) => Math.max(most, shownLength(row[column])), inHeader);
    return Math.min(WIDEST_COLUMN, Math.max(NARROWEST_COLUMN, Math.ceil(longest) + 2));
  });
  const top = [...(table.title ? [[text(table.title, { bold: true })]] : []), ...spanning, headings];
  const notes = isComparison ? [] : table.notes.map((note) => [text(note)]);
  const rows = [...top, ...body, ...(notes.length > 0 ? [[]] : []), ...notes];
  if (rows.length > MOST_ROWS || headings.length > MOST_COLUMNS) {
    throw new InputError(
      `The table ${name} is too large for Excel: at most ${MOST_ROWS} rows and ${MOST_COLUMNS} columns.`,
    );
  }
  return { name, rows, widths, frozen: top.length };
}

/** Names that Excel takes, and that differ even where letter case does not count. It keeps "History" for itself. */
function sheetNames(stems: readonly string[]): string[] {
  const taken = new Set(['history']);
  return stems.map((stem) => {
    const wanted = stem.replace(/[\s/\\?*:[\]']/g, ' ').trim() || 'Table';
    const cut = (ending: string): string => xmlText(wanted.slice(0, LONGEST_SHEET_NAME - ending.length)) + ending;
    let name = cut('');
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = cut(` ${copy}`);
    taken.add(name.toLowerCase());
    return name;
  });
}

/** An .xlsx with a sheet for each table, after a list of them if there are several. */
export function excelFile(tables: readonly TableExhibit[]): Uint8Array {
  const names = sheetNames(tables.map(({ stem }) => stem));
  const sheets = tables.map(({ table }, at) => sheetOf(names[at], table));
  const [header, rows] = [['Sheet', 'Table'], tables.map(({ table }, at) => [names[at], table.title])];
  const list = { title: '', header, labelColumns: 0, rows, notes: [], data: [header, ...rows] };
  return workbookFile(tables.length > 1 ? [sheetOf('Contents', list), ...sheets] : sheets);
}
