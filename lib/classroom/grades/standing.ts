// What becomes of a grade that the roster already holds.
import { NOTHING_WRITTEN } from '../marks';
import type { Memory } from './history';
import { type Row, isSameCell, wasRun } from './rows';

/** What the systems write where there is no grade yet. */
const NO_GRADE = /^(-|N\/A|Needs (Grading|Marking)|In Progress|Missing)?$/i;
const EXCUSED = /^(ex|excused|exempt(ed)?)$/i;
/** The teacher's entries that give no points. */
const REMARKS = ['note', 'comment'];

/** A student's row, what the teacher has entered in it, and what is remembered of earlier runs. */
export interface Grading {
  readonly row: Row;
  readonly entries: Row;
  readonly memory?: Memory;
}

/**
 * Whether the roster's `cell` is `kept` or `replaced` by the student's total. Undefined if it is empty or the kit's own.
 * A grade from elsewhere gives way only to a new total that rests on the student's work or on the teacher's marks.
 */
export function fateOf(cell: string, { row, entries, memory }: Grading): 'kept' | 'replaced' | undefined {
  if (NO_GRADE.test(cell) || isSameCell(cell, row.total)) return undefined;
  if (EXCUSED.test(cell)) return entries.total ? 'replaced' : 'kept';
  const hasWork = wasRun(row) && !row.note.includes(NOTHING_WRITTEN);
  if (!hasWork && Object.keys(entries).every((column) => REMARKS.includes(column))) return 'kept';
  const totals = [memory?.exported?.total, ...(memory?.filled ?? []).map(({ total }) => total)].filter(Boolean);
  if (totals.some((total) => isSameCell(cell, total))) return undefined;
  // A grade that has appeared since the last run, for the same total, is the teacher's later word.
  const isLater = isSameCell(row.total, totals[0]) && !isSameCell(cell, memory?.exported?.replaced);
  return isLater ? 'kept' : 'replaced';
}
