// What a notebook keeps of a frame. A long one is kept as its head and tail, with all its rows compressed beside them.
import { formatContents } from './cells';
import type { Contents } from './contents';
import { END_ROWS, endsOf, withGap } from './layout';
import type { Table } from './table';

export interface StoredTable extends Table {
  /** For a long frame, how many rows it has. */
  readonly rowCount?: number;
  /** Its `Contents` as JSON, deflated and in base 64. */
  readonly packed?: string;
}

const SHOWN_ROWS = 100;
/** A packed number takes about 12 characters, so an output stays under a megabyte. */
const MOST_PACKED_CELLS = 80_000;

const compression = (): typeof import('fflate') => require('fflate') as typeof import('fflate');

/** The table that a cell shows and stores. One that is `named` for export keeps its rows, however many. */
export function storedTable(contents: Contents, named: boolean): StoredTable {
  const { values, columns, errors, settings } = contents;
  const [rowCount, most] = [values.length, settings.maxRows ?? SHOWN_ROWS];
  if (rowCount <= most) return formatContents(contents);
  const kept = settings.maxRows ? Math.floor(most / 2) : END_ROWS;
  const ends = withGap(formatContents(contents, endsOf(rowCount, kept)), rowCount);
  const shown = { ...ends, maxRows: ends.rows.length, rowCount };
  if (!named && rowCount * (1 + columns.length + errors.length) > MOST_PACKED_CELLS) {
    return { ...shown, notes: [...ends.notes, 'The other rows are too many to store. exportTable writes them all.'] };
  }
  const { deflateSync, strFromU8, strToU8 } = compression();
  return { ...shown, packed: btoa(strFromU8(deflateSync(strToU8(JSON.stringify(contents))), true)) };
}

/** False if a table's rows were too many to store. */
export function isComplete({ rowCount, packed }: StoredTable): boolean {
  return rowCount === undefined || packed !== undefined;
}

/** A stored table with all the rows that were kept of it. */
export function wholeTable(stored: StoredTable): Table {
  if (stored.packed === undefined) return stored;
  const { inflateSync, strFromU8, strToU8 } = compression();
  try {
    return formatContents(JSON.parse(strFromU8(inflateSync(strToU8(atob(stored.packed), true)))));
  } catch {
    throw new SyntaxError('the rows of a long table cannot be unpacked');
  }
}
