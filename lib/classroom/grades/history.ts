import { readFileSync } from 'node:fs';
import { isRecord } from '../../jupyter/notebook';
import { type Row, isSameCell } from './rows';
import type { Fingerprints } from './same-answers';

/** What `grade` remembers of a student between runs. */
export interface Memory {
  /** The last result, which stands if a later download has nothing of the student's. */
  readonly result: Row;
  readonly fingerprints: Fingerprints;
  /** The version of the hand-out behind that result. */
  readonly version?: number;
  /** The rows that it has filled in, the latest first. A spreadsheet left open may put an older one back. */
  readonly filled: readonly Row[];
  /** The total when the gradebook was last written, and the roster's grade that it replaced there, if any. */
  readonly exported?: { readonly total: string; readonly replaced?: string };
}

export interface History {
  readonly assignment?: string;
  /** The version by which the class was graded. */
  readonly version?: number;
  readonly students: ReadonlyMap<string, Memory>;
}

const KEPT_ROWS = 5;

/** A file that is absent or damaged remembers nothing. */
export function readHistory(file: string): History {
  const isMemory = (value: unknown): boolean =>
    isRecord(value) && isRecord(value.result) && isRecord(value.fingerprints) && Array.isArray(value.filled);
  try {
    const { assignment, version, students } = JSON.parse(readFileSync(file, 'utf8')) as History;
    return {
      assignment,
      version,
      students: new Map(Object.entries(students).filter(([, memory]) => isMemory(memory))),
    };
  } catch {
    return { students: new Map() };
  }
}

export function formatHistory({ assignment, version, students }: History): string {
  return `${JSON.stringify({ assignment, version, students: Object.fromEntries(students) })}\n`;
}

export function withLatestRow(filled: Row, earlier: readonly Row[] = []): Row[] {
  return [filled, ...earlier.filter((row) => JSON.stringify(row) !== JSON.stringify(filled))].slice(0, KEPT_ROWS);
}

/**
 * The row that the teacher started from. It is the latest, unless an older one agrees better even in what a teacher
 * does not type: the status, the note and the sums.
 */
export function startingRow({ filled }: Memory, typed: Row): Row | undefined {
  const differences = (row: Row): number =>
    ['status', 'note', 'score', 'total'].filter((column) => !isSameCell(row[column], typed[column])).length;
  return filled.toSorted((a, b) => differences(a) - differences(b))[0];
}
