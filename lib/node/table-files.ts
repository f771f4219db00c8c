import { basename, extname } from 'node:path';
import type { CsvFile } from '../report/csv/read';
import { type WideColumn, parseEitherLayout, tableNameIn } from '../report/csv/wide';
import { COMPUTED_COLUMNS, type ComputedCell, PUBLISHED_COLUMNS, type PublishedCell } from '../report/scoring/cells';
import { type Place, computedCells, describePlace, labelKey, placeKey, publishedCells } from '../report/scoring/cells';
import { InputError } from '../support/errors';
import { warn } from '../support/notices';
import { listNames } from '../support/spelling';
import { type SheetOptions, readSheets } from './sheets';

/** A file's or a sheet's numbers, with a row for each. */
interface Listing extends CsvFile<WideColumn> {
  readonly isWide: boolean;
  /** What the table may be called where it does not say: by the sheet's tab, or the file's name. */
  readonly label: string;
}

export interface PairOptions {
  readonly encoding?: string;
  /** The name of a wide table that has no title. */
  readonly table?: string;
}

function readListings(file: string, columns: typeof PUBLISHED_COLUMNS, options: SheetOptions): Listing[] {
  const sheets = readSheets(file, options);
  const listings = sheets.map((sheet): Listing => {
    const label = tableNameIn(sheet.tab ?? '') ?? tableNameIn(basename(file, extname(file))) ?? sheet.tab ?? '';
    return { ...parseEitherLayout(sheet, columns), label };
  });
  const filled = listings.filter(({ rows }) => rows.length > 0);
  if (filled.length > 0) return filled;
  throw new InputError(
    `${file} has no cells. It needs the columns table, row, column and value, or numbers with labels beside and above them.`,
  );
}

/** The table among `others` that has the most of a wide table's labels. */
function tableLike({ file, rows, label }: Listing, others: readonly Listing[]): string {
  const keyOf = ({ row, column }: Record<WideColumn, string>): string => JSON.stringify([row, column].map(labelKey));
  const own = new Set(rows.filter(({ cells }) => cells.table === '').map(({ cells }) => keyOf(cells)));
  const shared = new Map<string, number>();
  for (const other of others) {
    for (const { cells } of other.rows) {
      const table = cells.table || other.label || '1';
      shared.set(table, (shared.get(table) ?? 0) + Number(own.has(keyOf(cells))));
    }
  }
  const tables = [...shared.keys()];
  const named = tables.find((table) => labelKey(table) === labelKey(label));
  const most = Math.max(...shared.values());
  const best = tables.filter((table) => shared.get(table) === most);
  if (named === undefined && most > 0 && best.length > 1) {
    throw new InputError(`${file} has the labels of each of the tables ${listNames(best)}. Say which with --table.`);
  }
  return named ?? best[0];
}

function withNames(listings: readonly Listing[], others: readonly Listing[], given?: string): Listing[] {
  return listings.map((listing) => {
    if (!listing.isWide || listing.rows.every(({ cells }) => cells.table !== '')) return listing;
    const name = given ?? tableLike(listing, others);
    const rows = listing.rows.map(({ line, cells }) => ({ line, cells: { ...cells, table: cells.table || name } }));
    return { ...listing, rows };
  });
}

/** Each sheet has been checked by itself, but two may hold the same cell. */
function distinct<Cell extends Place>(file: string, cells: Cell[]): Cell[] {
  const seen = new Set<string>();
  const twin = cells.find((cell) => seen.size === seen.add(placeKey(cell)).size);
  if (!twin) return cells;
  throw new InputError(
    `${file} has ${describePlace(twin)} on two sheets. Name each sheet after its table, as "Table 3".`,
  );
}

/** The cells of the tables that a wide file holds: it is not expected to hold the whole paper. */
function within<Cell extends Place>(cells: Cell[], listings: readonly Listing[], file: string): Cell[] {
  if (!listings.every(({ isWide }) => isWide)) return cells;
  const tables = new Set(listings.flatMap(({ rows }) => rows.map((row) => labelKey(row.cells.table))));
  const kept = cells.filter(({ table }) => tables.has(labelKey(table)));
  if (kept.length === 0 || kept.length === cells.length) return cells;
  warn(`Of ${file}, only table ${listNames([...new Set(kept.map(({ table }) => table))])} is compared.`);
  return kept;
}

/** The cells of two files that are to be compared. Each is CSV or a workbook, with a row for each cell or as printed. */
export function readPair(
  publishedFile: string,
  computedFile: string,
  { encoding, table }: PairOptions = {},
): { published: PublishedCell[]; computed: ComputedCell[] } {
  const printed = readListings(publishedFile, PUBLISHED_COLUMNS, { encoding });
  const calculated = readListings(computedFile, COMPUTED_COLUMNS, { encoding, fullPrecision: true });
  const theirs = withNames(printed, calculated, table);
  const ours = withNames(calculated, theirs, table);
  return {
    published: within(distinct(publishedFile, theirs.flatMap(publishedCells)), ours, publishedFile),
    computed: within(distinct(computedFile, ours.flatMap(computedCells)), theirs, computedFile),
  };
}
