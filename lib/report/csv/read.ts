import { InputError } from '../../support/errors';
import { host } from '../../support/host';
import { nearestName } from '../../support/spelling';
import { unguard } from './write';

export const SEPARATORS: readonly string[] = [',', ';', '\t', '|'];
const LINE_ENDS = ['\r\n', '\n', '\r'];
const LINE_END = /\r\n|\r|\n/g;
const HEADER_SEARCH_LINES = 50;

/** A column to look for. Headings are compared without regard to case, spaces or punctuation. */
export interface CsvColumn {
  /** Other headings that it goes by, the most telling first. */
  readonly aliases?: readonly string[];
  readonly optional?: boolean;
}

/** One row of data. A column that the file or the row lacks is the empty string. */
export interface CsvRow<Name extends string> {
  readonly line: number;
  readonly cells: Readonly<Record<Name, string>>;
}

export interface CsvFile<Name extends string> {
  readonly file: string;
  readonly separator: string;
  readonly rows: readonly CsvRow<Name>[];
}

type Columns = Readonly<Record<string, CsvColumn>>;

/** The text of a table, and the name that it has in errors. */
export interface TableText {
  readonly file: string;
  readonly text: string;
}

export interface Line {
  readonly line: number;
  readonly fields: readonly string[];
}

/** A line that may be the header, split at one separator. */
export interface Header extends Line {
  readonly separator: string;
}

interface JudgedHeader extends Header {
  /** The required columns that it lacks. */
  readonly missing: readonly string[];
}

/** A table with all of its columns, and without its empty rows. */
export interface Grid {
  readonly file: string;
  readonly separator: string;
  /** The lines above the header, as they were written. */
  readonly title: readonly string[];
  readonly header: Line;
  readonly rows: readonly Line[];
}

/** An error that points at a line of a file. */
export function lineError(file: string, line: number, problem: string): InputError {
  return new InputError(`${file}, line ${line}: ${problem}`);
}

/** A heading without its case, spaces or punctuation. */
export const headingKey = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Splits `text`, which starts on line `first` of the file, into fields. Spaces outside quotes are dropped. */
export function splitLines(file: string, text: string, separator: string, first: number = 1): Line[] {
  const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  const lines: Line[] = [];
  let line = first;
  try {
    parse(text, {
      delimiter: separator,
      record_delimiter: LINE_ENDS,
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      on_record(fields: string[]) {
        lines.push({ line, fields });
        line += 1 + (fields.join().match(LINE_END)?.length ?? 0);
        return null;
      },
    });
  } catch {
    throw lineError(file, line, 'a quotation mark is not closed, or text follows it. Write a " inside quotes as "".');
  }
  return lines;
}

/** The positions of the headings under which a column appears, by the first of its spellings that does. */
function positionsOf(name: string, { aliases = [] }: CsvColumn, headings: readonly string[]): number[] {
  const keys = headings.map(headingKey);
  const spelling = [name, ...aliases].map(headingKey).find((key) => keys.includes(key));
  return keys.flatMap((key, position) => (key === spelling ? [position] : []));
}

/** The first lines of a table that are not empty, from line `first` on, each split at each separator. */
export function headerCandidates({ file, text }: TableText, first: number = 1): Header[] {
  const lines = text.split(LINE_END, first - 1 + HEADER_SEARCH_LINES).slice(first - 1);
  return lines.flatMap((line, index) =>
    SEPARATORS.flatMap((separator) => {
      try {
        const fields = splitLines(file, line, separator)[0]?.fields ?? [];
        return fields.some(Boolean) ? [{ line: first + index, fields, separator }] : [];
      } catch {
        return []; // A title need not be valid CSV.
      }
    }),
  );
}

/** The first line that, split at some separator, names the most required columns. What is above it is a title. */
function likeliestHeader(source: TableText, columns: Columns): JudgedHeader | undefined {
  const candidates = headerCandidates(source).map((header) => ({
    ...header,
    missing: requiredOf(columns).filter((name) => positionsOf(name, columns[name], header.fields).length === 0),
  }));
  return candidates.sort(
    (a, b) => a.missing.length - b.missing.length || a.line - b.line || b.fields.length - a.fields.length,
  )[0];
}

function requiredOf(columns: Columns): string[] {
  return Object.keys(columns).filter((name) => !columns[name].optional);
}

/** The required columns that a table lacks. */
export function missingColumns(source: TableText, columns: Columns): readonly string[] {
  return likeliestHeader(source, columns)?.missing ?? requiredOf(columns);
}

function findHeader(source: TableText, columns: Columns): Header {
  const header = likeliestHeader(source, columns);
  const remedy = `It needs a header line with: ${requiredOf(columns).join(', ')}.`;
  if (!header) throw new InputError(`${source.file} is empty. ${remedy}`);
  const { line, fields, missing } = header;
  if (missing.length === 0) return header;
  const near = nearestName(missing[0], fields);
  const found = near ? ` (is "${near}" a misspelling?)` : ` among "${fields.join(', ').slice(0, 120)}"`;
  throw lineError(source.file, line, `there is no "${missing[0]}" column${found}. ${remedy}`);
}

/** Splits a table at the separator of its header, which is the first line that names the required `columns`. */
export function parseGrid(source: TableText, columns: Columns): Grid {
  return gridBelow(source, findHeader(source, columns));
}

/** Splits the lines below a table's header as the header is split. */
export function gridBelow({ file, text }: TableText, header: Header): Grid {
  const { separator, fields: headings } = header;
  const body = text.replace(new RegExp(`^(?:[^\\r\\n]*(?:\\r\\n|\\r|\\n|$)){${header.line}}`), '');
  const width = headings.findLastIndex(Boolean) + 1;
  const repeatsHeader = (fields: readonly string[]): boolean =>
    width > 1 && headings.every((heading, position) => heading === (fields[position] ?? ''));
  const rows = splitLines(file, body, separator, header.line + 1)
    .filter(({ fields }) => fields.some((field) => field.trim()) && !repeatsHeader(fields))
    .map(({ line, fields }) => {
      if (!fields.slice(headings.length).some(Boolean)) return { line, fields: fields.map(unguard) };
      const remedy = `Put quotes around a value that holds "${separator}".`;
      throw lineError(file, line, `there are ${fields.length} fields, but the header has ${width}. ${remedy}`);
    });
  return { file, separator, title: text.split(LINE_END, header.line - 1), header, rows };
}

/** The position of a column in a table, if it is there. It must not be there twice. */
export function positionOf({ file, header }: Grid, name: string, column: CsvColumn = {}): number | undefined {
  const [position, second] = positionsOf(name, column, header.fields);
  if (second === undefined) return position;
  throw lineError(file, header.line, `two columns are headed "${header.fields[second]}". Rename or remove one.`);
}

/** The named columns of a table's text. */
export function parseCsv<Name extends string>(
  source: TableText,
  columns: Readonly<Record<Name, CsvColumn>>,
): CsvFile<Name> {
  const grid = parseGrid(source, columns);
  const positions = Object.entries<CsvColumn>(columns).map(([name, column]) => ({
    name,
    position: positionOf(grid, name, column),
  }));
  const rows = grid.rows.map(({ line, fields }) => {
    const cells = positions.map(({ name, position }) => [name, position === undefined ? '' : (fields[position] ?? '')]);
    return { line, cells: Object.fromEntries(cells) as Record<Name, string> };
  });
  return { file: grid.file, separator: grid.separator, rows };
}

/**
 * Reads the named columns of a table as people save it: in any Unicode encoding or a Windows code page; with commas,
 * semicolons, tabs or bars; with a title above the header, empty rows, other columns, and headings in any case.
 * @example readCsv('roster.csv', { id: { aliases: ['student id'] }, name: { optional: true } }).rows[0].cells.id
 */
export function readCsv<Name extends string>(
  file: string,
  columns: Readonly<Record<Name, CsvColumn>>,
  options: { readonly encoding?: string } = {},
): CsvFile<Name> {
  return parseCsv({ file, text: host().readText(file, options.encoding) }, columns);
}
