import type { CellObject, WorkBook, WorkSheet } from '@e965/xlsx';
import type { TableText } from '../report/csv/read';
import { InputError, messageOf } from '../support/errors';
import { isWorkbook, readTableFile, readText } from './text-files';
import { listZip } from './zip';

/** A text file, or one sheet of a workbook as text with a line for each row. */
export interface Sheet extends TableText {
  /** The name on a sheet's tab. */
  readonly tab?: string;
}

export interface SheetOptions {
  /** The code page of a text file that is not Unicode. */
  readonly encoding?: string;
  /** Take a workbook's numbers with every stored digit, and not as their cells show them (0.50, 007). */
  readonly fullPrecision?: boolean;
  /** Take every number as stored, whatever its format, and every date as 1959-01-31. */
  readonly asData?: boolean;
}

const MOST_UNPACKED_BYTES = 200e6;
const MOST_CELLS = 5e6;

const xlsx = (): typeof import('@e965/xlsx') => require('@e965/xlsx');

/** How to read the cells of one workbook. Its dates are days since 1900 or, from an old Mac, since 1904. */
type CellOptions = SheetOptions & { readonly date1904?: boolean };

function datumOf({ v: stored, z: format = 'General', w: shown }: CellObject, date1904?: boolean): string {
  if (!xlsx().SSF.is_date(format)) return String(stored);
  const date = xlsx().SSF.parse_date_code(stored, { date1904 });
  return date
    ? xlsx().SSF.format(Number.isInteger(stored) ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss', stored, { date1904 })
    : String(shown);
}

function textOf(cell: CellObject | undefined, { fullPrecision, asData, date1904 }: CellOptions): string {
  const shown = cell?.w ?? String(cell?.v ?? '');
  if (cell?.t !== 'n') return shown;
  if (asData) return datumOf(cell, date1904);
  const format = String(cell.z ?? 'General');
  const stored = Number(cell.v);
  // The general format shortens a number to fit its column. A spreadsheet works to 15 digits.
  if (/^(general|@)$/i.test(format)) return String(fullPrecision ? stored : Number(stored.toPrecision(15)));
  const plain = shown.replaceAll(',', '').trim();
  // Dates, percentages and units stay as shown, so that none is taken for another number.
  if (!/^\(?-?[\d.]+(e[+-]?\d+)?\)?$/i.test(plain)) return shown;
  // Brackets mark a standard error or, as accountants use them, a negative number.
  const isBracketed = plain.startsWith('(');
  if (isBracketed && stored >= 0) return fullPrecision ? `(${stored})` : plain;
  if (fullPrecision) return String(stored);
  return isBracketed ? `-${plain.slice(1, -1)}` : plain;
}

function sheetText(sheet: WorkSheet, options: CellOptions): string {
  const cells: (CellObject[] | undefined)[] = sheet['!data'] ?? [];
  const width = cells.reduce((most, row) => Math.max(most, row?.length ?? 0), 0);
  if (width * cells.length > MOST_CELLS) throw new Error(`a sheet has more than ${MOST_CELLS} cells`);
  const rows = Array.from(cells, (row) => Array.from({ length: width }, (_, at) => textOf(row?.[at], options)));
  // A label that is merged down several rows belongs to each of them.
  for (const { s: first, e: last } of sheet['!merges'] ?? []) {
    for (const row of rows.slice(first.r + 1, last.r + 1)) row[first.c] = rows[first.r][first.c] ?? '';
  }
  const quoted = (text: string): string => `"${text.replace(/\s*[\r\n]\s*/g, ' ').replaceAll('"', '""')}"`;
  return rows.map((row) => (row.some(Boolean) ? row.map(quoted).join('\t') : '')).join('\n');
}

function parseWorkbook(bytes: Buffer): WorkBook {
  const isZip = bytes.toString('latin1', 0, 2) === 'PK';
  if (isZip && listZip(bytes).reduce((total, { size }) => total + size, 0) > MOST_UNPACKED_BYTES) {
    throw new Error(`it unpacks to more than ${MOST_UNPACKED_BYTES / 1e6} MB`);
  }
  return xlsx().read(bytes, { dense: true, cellNF: true, cellFormula: false, cellHTML: false });
}

/** The visible sheets of a workbook (.xlsx, .xls or .ods) that hold anything, or a text file as one sheet. */
export function readSheets(file: string, options: SheetOptions = {}): Sheet[] {
  const bytes = readTableFile(file);
  if (!isWorkbook(bytes)) return [{ file, text: readText(file, options.encoding) }];
  try {
    const { SheetNames: tabs, Sheets: sheets, Workbook: settings } = parseWorkbook(bytes);
    const cellOptions = { ...options, date1904: settings?.WBProps?.date1904 };
    const filled = tabs
      .filter((_, index) => !settings?.Sheets?.[index]?.Hidden)
      .map((tab) => ({ file: `${file}, sheet "${tab}"`, tab, text: sheetText(sheets[tab], cellOptions) }))
      .filter(({ text }) => text.trim() !== '');
    if (filled.length === 0) throw new Error('it is empty');
    return filled;
  } catch (error) {
    throw new InputError(`Cannot read the workbook ${file}: ${messageOf(error)}. Save its table again, or as CSV.`);
  }
}
