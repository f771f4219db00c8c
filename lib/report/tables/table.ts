import type { Length } from '../figures/render-options';
import type { FrameLike } from '../frames';
import { formatContents } from './cells';
import { contentsOf } from './contents';

/** A value of a table's data. A missing one is null. */
export type Datum = string | number | null;

/**
 * A table ready to be written in any format. Its text is that of label.ts. Notebooks store it as JSON, so a new field
 * must be optional.
 */
export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  /** For each column, the spanning headers above it, the top one first. */
  readonly columnGroups?: readonly (readonly string[])[];
  /** How many columns at the left are labels. */
  readonly labelColumns: number;
  /** A cell may have several lines. A standard error is the second. */
  readonly rows: readonly (readonly string[])[];
  /** For each row, the heading of its group. */
  readonly rowGroups?: readonly string[];
  readonly notes: readonly string[];
  /** What the CSV form holds, header first, at full precision and with each group's name in its labels. */
  readonly data: readonly (readonly Datum[])[];
  /** The columns that have standard errors. These follow the other columns of `data`, in this order. */
  readonly errorColumns?: readonly number[];
  /** On paper, in inches. */
  readonly width?: number;
  /** False keeps it in one piece on paper. */
  readonly split?: boolean;
  /** The most rows that a page shows. */
  readonly maxRows?: number;
  /** Its CSV form is laid out like the others. */
  readonly csv?: 'data' | 'shown';
  /** In a comparison, what its plain form calls a printed row or column. */
  readonly headings?: Readonly<Record<string, string>>;
}

/**
 * How a frame is shown or exported. Its title, labels and notes may hold `k_{t}`, `x^{2}` and mathematics such as
 * `$\hat{y}_t$`. All other text stays as it is.
 * @example const options: TableOptions = { title: 'Moments', index: 'Method', decimals: { Mean: 2 } };
 */
export interface TableOptions {
  /** Above the table. */
  readonly title?: string;
  /** The heading of the row labels. */
  readonly index?: string;
  /** Significant digits: 5 unless given. */
  readonly digits?: number;
  /** A fixed number of decimals instead: for all columns, or by the name of a column or of a spanning header. */
  readonly decimals?: number | Readonly<Record<string, number>>;
  /** Smaller magnitudes are rounding noise, and are shown as `<1e-13` (the default). 0 shows them. */
  readonly noise?: number;
  /** A line under the table, or several. */
  readonly note?: string | readonly string[];
  /** What the table calls a row, a column or a group, such as `{ sd: '$\\sigma$' }`. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Labelled like the frame, and set in brackets under its values. False leaves out those that a result has. */
  readonly standardErrors?: FrameLike | false;
  /** Names that span the columns whose labels start with them, in place of the frame's own groups. */
  readonly columnGroups?: readonly string[];
  /** Names that head the rows whose labels start with them, in place of the frame's own groups. */
  readonly rowGroups?: readonly string[];
  /** The width in LaTeX and Word. Unless given, a table is as wide as it needs, up to the text of an A4 page. */
  readonly width?: Length;
  /** False keeps a table that is too large in one piece in LaTeX and Word. One that is too wide gets smaller type. */
  readonly split?: boolean;
  /** A frame with more rows shows only its head and tail: 100 unless given. An export has every row. */
  readonly maxRows?: number;
  /** `data` (the default) gives a CSV of one header and full precision. `shown` has the table's layout and notes. */
  readonly csv?: 'data' | 'shown';
}

export const TABLE_OPTIONS = [
  ...(['title', 'index', 'digits', 'decimals', 'noise', 'note', 'labels', 'standardErrors'] as const),
  ...(['columnGroups', 'rowGroups', 'width', 'split', 'maxRows', 'csv'] as const),
];

/** A frame as a table. Row labels are left out when they are danfo's own numbering and have no heading. */
export function frameTable(source: FrameLike, options: TableOptions = {}): Table {
  return formatContents(contentsOf(source, options));
}
