import { type Assignment, checksByExercise, partsWithRole, sumPoints, totalPoints } from '../assignment';
import type { Marks } from '../marks';

/** A student's cells of the grades file, by column. */
export type Row = Readonly<Record<string, string>>;

/** A row as the teacher has left it, and as `grade` had filled it in, if that is known. */
export interface EarlierRow {
  readonly typed: Row;
  readonly filled?: Row;
}

export const TO_READ = 'left to teacher';
export const NO_ANSWER = 'no answer';

export const wasRun = ({ status }: Row): boolean => status !== 'missing' && status !== 'corrupt';

export const exerciseColumns = (assignment: Assignment): string[] => [...checksByExercise(assignment).keys()];

export const writtenColumns = (assignment: Assignment): string[] =>
  partsWithRole(assignment, 'written').map(({ gradeId }) => String(gradeId));

/** Programs may read the columns by position, so new ones go at the end. */
export function gradeColumns(assignment: Assignment): string[] {
  const marks = [...exerciseColumns(assignment), ...writtenColumns(assignment)];
  return ['id', 'score', 'max_score', ...marks, 'teacher_points', 'status', 'note', 'total', 'max_total', 'comment'];
}

/** What running a submission has shown: the points of each exercise, what there is to read, the status and the note. */
export function resultRow(assignment: Assignment, { passed, answered, status, note }: Marks): Row {
  const exercises = [...checksByExercise(assignment)].map(([name, checks]) => [
    name,
    String(totalPoints(checks.filter((check) => passed.includes(check)))),
  ]);
  const written = partsWithRole(assignment, 'written').map((part) => [
    part.gradeId,
    answered.includes(part) ? TO_READ : NO_ANSWER,
  ]);
  return { ...Object.fromEntries([...exercises, ...written]), status, note };
}

const MARK = /^([+-]?(?:\d+(?:[.,]\d+)?|[.,]\d+))(?:\s*\/\s*[\d.,]+)?(?:$|[\s:;]|[,.]\s)/;

/** The points in a cell such as `2`, `1,5`, `2/3` or `2: a sign is wrong`. A date, which a spreadsheet makes of 2/3, has none. */
export function markIn(cell: string = ''): number | undefined {
  const number = MARK.exec(cell.trim())?.[1];
  return number === undefined ? undefined : Number(number.replace(',', '.'));
}

/** What follows the points in such a cell. */
export const remarkIn = (cell: string): string => cell.trim().replace(MARK, '').trim();

/** A spreadsheet that saves in a code page puts question marks for the letters that the page lacks. */
export const asciiOf = (text: string): string => text.replace(/[^\0-\x7f]/g, '?');

/** Whether two cells say the same, after whatever a spreadsheet did to one of them. */
export function isSameCell(a: string = '', b: string = ''): boolean {
  const numberOf = (text: string): number => (text.trim() === '' ? NaN : Number(text.replace(',', '.')));
  return asciiOf(a.trim()) === asciiOf(b.trim()) || numberOf(a) === numberOf(b);
}

/** What the teacher has added to a note, or put in its place. */
function addedToNote(typed: string = '', filled: string = ''): string {
  const start = asciiOf(typed).indexOf(asciiOf(filled));
  return (start < 0 ? typed : typed.slice(0, start) + typed.slice(start + filled.length)).trim();
}

const sumOf = (row: Row, columns: readonly string[]): number =>
  sumPoints(columns.map((column) => markIn(row[column]) ?? 0));

/** With no record of an earlier row, a mark that the checks do not give now is taken for the teacher's, so that none is lost. */
function presumedRow(assignment: Assignment, typed: Row, fresh: Row): Row {
  const wasAbsent = ['missing', 'corrupt'].includes(typed.status);
  const zeros = wasAbsent ? Object.fromEntries(exerciseColumns(assignment).map((column) => [column, '0'])) : {};
  const absence = /^There is no (notebook of \S+|\S+\.ipynb)\./.exec(typed.note ?? '')?.[0];
  return { ...fresh, ...zeros, note: absence ?? fresh.note };
}

/** The cells of an earlier row that hold the teacher's work. `fresh` stands in for what `grade` had filled in, if need be. */
export function entriesIn(assignment: Assignment, { typed, filled: known }: EarlierRow, fresh: Row): Row {
  const filled = known ?? presumedRow(assignment, typed, fresh);
  const written = writtenColumns(assignment);
  const fromChecks = sumOf(typed, exerciseColumns(assignment));
  const byHand = sumOf(typed, written);
  // A sum that the teacher has merely brought up to date must go on following its parts.
  const unremarkable: Record<string, readonly unknown[]> = {
    ...Object.fromEntries(written.map((column) => [column, [TO_READ, NO_ANSWER]])),
    id: [typed.id],
    score: [fromChecks, sumPoints([fromChecks, byHand])],
    total: [sumPoints([fromChecks, byHand])],
    status: ['graded', 'stopped', 'missing', 'corrupt'],
  };
  const entries = Object.entries({ ...typed, note: addedToNote(typed.note, filled.note) }).filter(
    ([column, cell]) =>
      cell !== '' &&
      ![column === 'note' ? '' : filled[column], ...(unremarkable[column] ?? [])].some((usual) =>
        isSameCell(cell, String(usual ?? '')),
      ),
  );
  return Object.fromEntries(entries);
}

/** The cells that are the same for every student. */
export function fixedCells(assignment: Assignment): Row {
  return {
    max_score: String(totalPoints(partsWithRole(assignment, 'check'))),
    teacher_points: String(totalPoints(partsWithRole(assignment, 'written'))),
    max_total: String(totalPoints(assignment.parts)),
  };
}

/**
 * A student's whole row from a result and the teacher's entries. `filled` is the row without those entries, but with
 * the sums that they lead to: whatever differs from it next time is the teacher's.
 */
export function completeRow(assignment: Assignment, id: string, result: Row, entries: Row): { row: Row; filled: Row } {
  const exercises = exerciseColumns(assignment);
  const written = writtenColumns(assignment);
  const pointsIn = (column: string, otherwise: number): number => markIn(entries[column]) ?? otherwise;
  const score = sumPoints(exercises.map((column) => pointsIn(column, markIn(result[column]) ?? 0)));
  // The heading "teacher_points" invites the marks themselves.
  const hasMarks = written.some((column) => markIn(entries[column]) !== undefined);
  const byHand = hasMarks ? sumOf(entries, written) : pointsIn('teacher_points', 0);
  const sums = { score: String(score), total: String(sumPoints([pointsIn('score', score), byHand])) };

  const computed: Row = { ...result, ...sums };
  const overridden = [...exercises, 'score', 'total'].filter(
    (column) => entries[column] && !isSameCell(entries[column], computed[column]),
  );
  const notes = [
    result.note,
    ...overridden.map((column) => `${column} is set by hand, in place of ${computed[column]}.`),
    !hasMarks && byHand !== 0 && 'teacher_points is taken as the mark for the written answers.',
  ];
  const note = notes
    .filter(Boolean)
    .join(' ')
    .replace(/[\s\p{Cc}]+/gu, ' ');
  const filled = { ...computed, ...fixedCells(assignment), id, note };
  return { filled, row: { ...filled, ...entries, note: `${note} ${entries.note ?? ''}`.trim() } };
}

/** What looks like a slip among the teacher's entries. */
export function doubtsAbout(assignment: Assignment, entries: Row): string[] {
  const available = new Map([
    ...[...checksByExercise(assignment)].map(([name, checks]) => [name, totalPoints(checks)] as const),
    ...partsWithRole(assignment, 'written').map(({ gradeId, points }) => [String(gradeId), points] as const),
  ]);
  return [...available].flatMap(([column, most]) => {
    if (entries[column] === undefined) return [];
    const mark = markIn(entries[column]);
    if (mark === undefined)
      return [`"${entries[column]}" under ${column} is not a number. It is kept, but not counted.`];
    return mark < 0 || mark > most ? [`${mark} under ${column} is not from 0 to ${most}. It is counted as it is.`] : [];
  });
}
