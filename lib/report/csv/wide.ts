import { InputError } from '../../support/errors';
import { host } from '../../support/host';
import { isNumber } from './numbers';
import { type CsvFile, type CsvRow, type Line, SEPARATORS, type TableText } from './read';
import { type CsvColumn, headingKey, lineError, missingColumns, parseCsv, splitLines } from './read';
import { unguard } from './write';

export type WideColumn = 'table' | 'row' | 'column' | 'value' | 'standard_error';

type CellColumns = Readonly<Record<Exclude<WideColumn, 'standard_error'>, CsvColumn>>;

/** The lines of one printed table. */
interface Block {
  readonly table: string;
  readonly lines: Line[];
}

const MOST_CELLS = 1_000_000;
const TABLE_NAME =
  /^tab(?:le|\.)[\s_-]*(\p{L}?\.?\d+(?:\.\d+)*\p{L}?|(?<=[\s_-])[IVXL]+|(?<=[\s_-])\p{L})(?![\p{L}\d])(.*)/iu;
/** What a table prints where it has no number, or as a rule between rows. */
const NOTHING = /^([-:=.…\u2010-\u2015\u2212]*|n[./]?a\.?)$/i;
/** A number, its stars, and a standard error in brackets. Any of them may be absent. */
const ENTRY = /^(?<value>[^(*†‡]*)[*†‡]*\s*(?:\((?<error>[^()]*)\))?[*†‡]*$/;

/** The `3` of `Table 3: Euler errors` or `table-3.csv`. */
export function tableNameIn(text: string): string | undefined {
  return TABLE_NAME.exec(text)?.[1];
}

function entryOf(text: string): { value: string; error: string } {
  const { value = text, error = '' } = ENTRY.exec(text)?.groups ?? {};
  return { value: value.trim(), error: error.trim() };
}

const isBlank = (text: string = ''): boolean => NOTHING.test(text);
const isEntry = (text: string = ''): boolean => isNumber(entryOf(text).value || entryOf(text).error);

/** The separator is the one that sets the most numbers apart. A comma loses a tie, since it may be a decimal mark. */
function splitAtBestSeparator({ file, text }: TableText): { separator: string; lines: Line[] } {
  const failures: unknown[] = [];
  const splits = SEPARATORS.flatMap((separator) => {
    try {
      const lines = splitLines(file, text, separator);
      const numbers = lines.reduce((count, { fields }) => count + fields.slice(1).filter(isEntry).length, 0);
      return numbers > 0 ? [{ separator, lines, merit: numbers - (separator === ',' ? 0.5 : 0) }] : [];
    } catch (error) {
      if (separator === ',') failures.push(error);
      return [];
    }
  });
  const [best] = splits.sort((a, b) => b.merit - a.merit);
  if (!best && failures.length > 0 && !text.includes('\t')) throw failures[0];
  return best ?? { separator: ',', lines: [] };
}

/** A line that starts with `Table 3` starts a table. It is also the header, if headings follow the bare name. */
function blocksOf(lines: readonly Line[]): Block[] {
  const blocks: Block[] = [{ table: '', lines: [] }];
  for (const { line, fields: written } of lines) {
    const fields = written.map((field) => unguard(field).trim());
    if (fields.every(isBlank) || /^sep=/.test(fields[0])) continue;
    const first = fields.findIndex(Boolean);
    const [, table, caption] = TABLE_NAME.exec(fields[first].replace(/^[#*\s]+/, '')) ?? [];
    if (table !== undefined) blocks.push({ table, lines: [] });
    const isTitle = table !== undefined && (/\p{L}/u.test(caption) || fields.filter(Boolean).length === 1);
    if (!isTitle) blocks[blocks.length - 1].lines.push({ line, fields });
  }
  return blocks;
}

/** Leaves out the columns that are empty throughout: margins and spacers. */
function withoutEmptyColumns(lines: readonly Line[]): Line[] {
  const used = new Set(lines.flatMap(({ fields }) => fields.flatMap((field, column) => (field ? [column] : []))));
  const columns = [...used].sort((a, b) => a - b);
  return lines.map(({ line, fields }) => ({ line, fields: columns.map((column) => fields[column] ?? '') }));
}

/** The label of each column of numbers. A heading in an upper line reaches right as far as the next one. */
function columnLabels(header: readonly Line[], labelColumns: number): string[] {
  const levels = header.map(({ fields }, level) => {
    let spanning = '';
    const headings = fields.slice(labelColumns);
    return level === header.length - 1 ? headings : headings.map((heading) => (spanning = heading || spanning));
  });
  return levels[0].map((_, column) => [...new Set(levels.map((headings) => headings[column]))].join(' ').trim());
}

/** Splits a table into its header and body. The first line of the header may hold numbers, such as values of γ. */
function layoutOf(lines: readonly Line[]): { header: Line[]; body: Line[]; hasTableColumn: boolean } {
  const [first, ...rest] = lines.slice(lines.findIndex(({ fields }) => fields.slice(1).some(Boolean)));
  const hasTableColumn = headingKey(first.fields[0]) === 'table';
  const startsBody = ({ fields }: Line): boolean => {
    const cells = fields.slice(hasTableColumn ? 2 : 1);
    return fields[0] !== '' && (cells.some(isEntry) || cells.every(isBlank));
  };
  const start = rest.findIndex(startsBody);
  const header = [first, ...rest.slice(0, Math.max(0, start))];
  const isRepeated = ({ fields }: Line): boolean => header.some((line) => line.fields.join() === fields.join());
  return { header, body: rest.slice(header.length - 1).filter((line) => !isRepeated(line)), hasTableColumn };
}

function cellsOf(file: string, block: Block): CsvRow<WideColumn>[] {
  const lines = withoutEmptyColumns(block.lines);
  if (!lines.some(({ fields }) => fields.slice(1).some(isEntry))) return [];
  const { header, body, hasTableColumn } = layoutOf(lines);
  const holdsNumbers = (_: string, column: number): boolean =>
    column > Number(hasTableColumn) && body.some(({ fields }) => isEntry(fields[column]));
  const labelColumns = header[0].fields.findIndex(holdsNumbers);
  if (labelColumns < 0) throw lineError(file, header[0].line, 'there are numbers, but no headings above them.');
  const columns = columnLabels(header, labelColumns);
  // A column of remarks has no digit in it.
  const isRemark = columns.map((_, at) => body.every(({ fields }) => !/\d/.test(fields[labelColumns + at])));

  const cells: { line: number; panel: string; cells: Record<WideColumn, string> }[] = [];
  let above = new Map<number, Record<WideColumn, string>>();
  let labels: string[] = [];
  let panel = '';
  for (const { line, fields } of body) {
    const own = fields.slice(0, labelColumns);
    const entries = fields
      .slice(labelColumns)
      .flatMap((text, at) => (isBlank(text) || isRemark[at] ? [] : [{ at, text }]));
    if (!own.some(Boolean)) {
      for (const { at, text } of entries) {
        const cell = above.get(at);
        const { value, error } = entryOf(text);
        if (!cell || value !== '') throw lineError(file, line, `"${text}" is in a row with no label. Give it one.`);
        cell.standard_error = error;
      }
      continue;
    }
    // A label that is left out at the start of a row is that of the row above.
    labels = own.map((label, at) => (at < own.findIndex(Boolean) ? (labels[at] ?? '') : label));
    const [table, ...row] = hasTableColumn ? labels : [block.table, ...labels];
    if (entries.length === 0) panel = row.join(' ').trim();
    above = new Map();
    for (const { at, text } of entries) {
      if (columns[at] === '') throw lineError(file, line, `"${text}" is in a column with no heading. Give it one.`);
      const { value, error } = entryOf(text);
      const place = { table: tableNameIn(table) ?? table, row: row.filter(Boolean).join(' '), column: columns[at] };
      const cell = { ...place, value: value || text, standard_error: error };
      above.set(at, cell);
      cells.push({ line, panel, cells: cell });
    }
  }
  // A label with no numbers beside it heads a panel. It joins the labels below only if they need it to differ.
  const places = new Set(cells.map(({ cells: { table, row, column } }) => JSON.stringify([table, row, column])));
  if (places.size < cells.length) for (const cell of cells) cell.cells.row = `${cell.panel} ${cell.cells.row}`.trim();
  return cells;
}

/**
 * Reads tables that are laid out as printed, with labels down the side and along the top, and gives a row for each
 * number. `table` is empty where neither a title nor a column names it.
 */
export function parseWide(source: TableText): CsvFile<WideColumn> {
  const { file } = source;
  const { separator, lines } = splitAtBestSeparator(source);
  const width = lines.reduce((most, { fields }) => Math.max(most, fields.length), 0);
  if (width * lines.length > MOST_CELLS) throw new InputError(`${file} has more than ${MOST_CELLS} cells. Split it.`);
  return { file, separator, rows: blocksOf(lines).flatMap((block) => cellsOf(file, block)) };
}

/** The numbers of a file that either has these `columns` and a row for each number, or is laid out as printed. */
export function parseEitherLayout(
  source: TableText,
  columns: CellColumns,
): CsvFile<WideColumn> & { readonly isWide: boolean } {
  // A header that lacks one of the four columns has a slip in it, and is not a printed table's.
  const isWide = missingColumns(source, columns).length > 1;
  const cells = isWide ? parseWide(source) : parseCsv(source, { standard_error: { optional: true }, ...columns });
  return { ...cells, isWide };
}

/** `parseEitherLayout` of a text file. A printed table with no title is table 1. */
export function readEitherLayout(file: string, columns: CellColumns): CsvFile<keyof CellColumns> {
  const source = { file, text: host().readText(file) };
  const csv = parseEitherLayout(source, columns);
  if (!csv.isWide) return csv;
  // A file with no number in either layout is told what its header lacks.
  if (csv.rows.length === 0) return parseCsv(source, columns);
  return {
    ...csv,
    rows: csv.rows.map(({ line, cells }) => ({ line, cells: { ...cells, table: cells.table || '1' } })),
  };
}
