import { checkChoice, checkInteger, checkOptions, warnIfIdle } from '../../support/checks';
import { InputError } from '../../support/errors';
import { host } from '../../support/host';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { numberReader } from '../csv/numbers';
import { type Grid, lineError, type TableText } from '../csv/read';
import { danfo } from '../danfo';
import type { DataFrame } from '../frames';
import { dataGrid, isAmount, isGap } from './grid';
import { rowLabels } from './row-labels';

/**
 * How `readFrame` reads a file, where it cannot tell by itself.
 * @example const options: ReadFrameOptions = { sheet: 'Quarterly', labels: 'date' };
 */
export interface ReadFrameOptions {
  /** The heading of the column that labels the rows, or `false` to number the rows and keep every column. */
  readonly labels?: string | false;
  /** The name of a workbook's sheet. It is needed if several sheets hold something. */
  readonly sheet?: string;
  /** The line that has the headings, counting from 1. */
  readonly header?: number;
  /** The headings of columns to keep as text, though they hold numbers. */
  readonly text?: readonly string[];
  /** The code page of a file that is not in Unicode, such as `'windows-1251'`. */
  readonly encoding?: string;
}

const US_DATA = 'data/us-quarterly.csv';

/** The file in the working folder or, failing that, in the project's. */
function locate(file: string): string | undefined {
  if (host().fileSize(file) !== undefined) return file;
  if (/^([/\\.]|[a-z]:)/i.test(file)) return undefined;
  try {
    const inProject = `${host().projectRoot()}/${file}`;
    return host().fileSize(inProject) === undefined ? undefined : inProject;
  } catch {
    return undefined; // There is no project.
  }
}

function readSource(file: string, options: ReadFrameOptions): TableText {
  const path = locate(file);
  if (path === undefined && file === US_DATA) return { file, text: host().usData() };
  const sheets = host().readData(path ?? file, options.encoding);
  const tabs = sheets.flatMap(({ tab }) => tab ?? []);
  if (tabs.length === 0) warnIfIdle(options, ['sheet'], 'on a file that is not a workbook');
  else if (options.sheet !== undefined) return sheets[tabs.indexOf(checkChoice('sheet', options.sheet, tabs))];
  if (sheets.length === 1) return sheets[0];
  throw new InputError(`${file} has the sheets ${listNames(tabs)}. Choose one, as in { sheet: '${tabs.at(-1)}' }.`);
}

/** The cells of each column that is not among the labels, by its heading. */
function columnsOf({ file, header, rows }: Grid, used: readonly number[]): Map<string, string[]> {
  const columns = new Map<string, string[]>();
  header.fields.forEach((written, position) => {
    const heading = written
      .replace(/\p{Cf}/gu, '')
      .replace(/\s+/g, ' ')
      .trim();
    const cells = rows.map(({ fields }) => fields[position]?.trim() ?? '');
    // R and pandas write the numbers of the rows in a first column with no heading.
    if (used.includes(position) || (heading === '' && (cells.every(isGap) || (position === 0 && used.length > 0))))
      return;
    const name = heading || `column ${position + 1}`;
    if (columns.has(name))
      throw lineError(file, header.line, `two columns are headed "${name}". Rename or remove one.`);
    columns.set(name, cells);
  });
  if (columns.size === 0) throw lineError(file, header.line, 'there are labels, but no column of data beside them.');
  return columns;
}

/** A column is numbers if at least half of its entries are. Any other entry in it is then a mistake, and is refused. */
function valuesOf(grid: Grid, columns: ReadonlyMap<string, string[]>, text: readonly string[]): (number | string)[][] {
  const numeric = [...columns].filter(([name, cells]) => {
    const entries = cells.filter((cell) => !isGap(cell));
    // Numbers with units, such as $5, count here, so that they are refused and not kept as text.
    const amounts = entries.filter((cell) => isAmount(cell.replace(/[\p{Sc}()*]/gu, '')));
    return !text.includes(name) && 2 * amounts.length >= entries.length;
  });
  const names = numeric.map(([name]) => name);
  const rows = grid.rows.map(({ line }, row) => ({
    line,
    cells: Object.fromEntries(numeric.map(([name, cells]) => [name, cells[row].replace(/%$/, '')])),
  }));
  const numberIn = numberReader({ ...grid, rows }, names);
  return [...columns].map(([name, cells]) => {
    if (!names.includes(name)) return cells.map((cell) => cell || NaN);
    if (cells.some((cell) => cell.endsWith('%')))
      warn(`In ${grid.file}, "${name}" has per cent signs: 5% is read as 0.05.`);
    return cells.map((cell, row) =>
      isGap(cell) ? NaN : Number(numberIn(rows[row], name)) / (cell.endsWith('%') ? 100 : 1),
    );
  });
}

/**
 * Reads a CSV file or a workbook into a danfo frame. Dates become row labels such as `1959Q1`, in the order of time, and
 * gaps become NaN. The file is sought in the working folder and then in the project's. `data/us-quarterly.csv` comes
 * with the kit, and can be read from anywhere.
 * @example readFrame('data/us-quarterly.csv').loc({ rows: ['1959Q1', '2009Q3'], columns: ['output', 'prices'] })
 */
export function readFrame(file: string, options: ReadFrameOptions = {}): DataFrame {
  checkOptions(options, ['labels', 'sheet', 'header', 'text', 'encoding']);
  const { labels, header, text = [] } = options;
  if (typeof file !== 'string' || file === '') throw new InputError(`Name the file, as in readFrame('${US_DATA}').`);
  if (labels !== undefined && labels !== false && typeof labels !== 'string') {
    throw new InputError('labels must be the heading of a column, or false.');
  }
  if (!Array.isArray(text)) throw new InputError("text must be a list of headings, as in ['id'].");
  const grid = dataGrid(readSource(file, options), header === undefined ? header : checkInteger('header', header, 1));
  const { used, rows } = rowLabels(grid, labels);
  const columns = columnsOf(grid, used);
  for (const name of text) checkChoice('column', name, [...columns.keys()]);
  const values = valuesOf(grid, columns, text);
  return new (danfo().DataFrame)(
    rows.map(([, row]) => values.map((cells) => (row === undefined ? NaN : cells[row]))),
    { index: rows.map(([label]) => label), columns: [...columns.keys()] },
  );
}
