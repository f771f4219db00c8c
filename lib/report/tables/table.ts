import { checkInteger } from '../../support/checks';
import { formatFixed, formatNumber } from '../format';
import { type FrameLike, toFrame, type Value } from '../frames';
import { annotationsOf } from './annotations';

/** A table ready to be written in any format. All of it is plain text. */
export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  /** How many columns at the left are labels. */
  readonly labelColumns: number;
  /** A cell may have several lines. */
  readonly rows: readonly (readonly string[])[];
  readonly notes: readonly string[];
  /** What the CSV form holds, header first, at full precision. */
  readonly data: readonly (readonly (string | number | null)[])[];
  /** In a comparison, what its plain form calls a printed row or column. */
  readonly headings?: Readonly<Record<string, string>>;
}

/**
 * How a frame is shown.
 * @example const options: TableOptions = { title: 'Moments', index: 'Method', decimals: { Mean: 2 } };
 */
export interface TableOptions {
  /** Above the table. All of a table's text is plain: write β, not `$\beta$`. */
  readonly title?: string;
  /** The heading of the row labels. */
  readonly index?: string;
  /** Significant digits: 5 unless given. */
  readonly digits?: number;
  /** A fixed number of decimals instead, for all columns or by column. */
  readonly decimals?: number | Readonly<Record<string, number>>;
  /** Smaller magnitudes are rounding noise, and are shown as `<1e-13` (the default). 0 shows them. */
  readonly noise?: number;
  /** A line under the table. */
  readonly note?: string;
}

export const TABLE_OPTIONS = ['title', 'index', 'digits', 'decimals', 'noise', 'note'] as const;

const isMissing = (value: unknown): boolean => value === null || value === undefined || Number.isNaN(value);

function columnFormat(column: string, { digits = 5, decimals, noise = 1e-13 }: TableOptions): (value: Value) => string {
  const places = typeof decimals === 'object' ? new Map(Object.entries(decimals)).get(column) : decimals;
  checkInteger('digits', digits, 1, 17);
  checkInteger('decimals', places ?? 0, 0, 20);
  return (value) => {
    if (isMissing(value)) return '';
    if (typeof value !== 'number') return String(value);
    if (places !== undefined) return formatFixed(value, places);
    return value !== 0 && Math.abs(value) < noise ? `<${noise.toExponential()}` : formatNumber(value, digits);
  };
}

/** A frame as a table. Row labels are left out when they are danfo's own numbering. */
export function frameTable(source: FrameLike, given: TableOptions = {}): Table {
  const frame = toFrame(source);
  const options = { ...annotationsOf(frame).options, ...given };
  const labelled = frame.index.some((label, row) => label !== row);
  const labelOf = (row: number): string[] => (labelled ? [String(frame.index[row])] : []);
  const header = [...(labelled ? [options.index ?? ''] : []), ...frame.columns.map(String)];
  const formats = frame.columns.map((column) => columnFormat(column, options));
  const values = frame.values as Value[][];
  const stored = (value: Value): string | number | null =>
    isMissing(value) ? null : Number.isFinite(value) ? (value as number) : String(value);
  return {
    title: options.title ?? '',
    header,
    labelColumns: labelled ? 1 : 0,
    rows: values.map((cells, row) => [...labelOf(row), ...cells.map((value, column) => formats[column](value))]),
    notes: options.note ? [options.note] : [],
    data: [header, ...values.map((cells, row) => [...labelOf(row), ...cells.map(stored)])],
  };
}
