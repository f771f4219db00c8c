import { headingKey } from '../../report/csv/read';
import { type Field, formatSpreadsheetCsv } from '../../report/csv/write';
import { warn } from '../../support/notices';
import type { Roster, Student } from '../roster';

export interface ScoreColumn {
  /** The roster's column of this title takes the scores. If it has none, one is added. */
  readonly title: string;
  readonly most: number;
  /** The cell to import for a student, given the one that the roster has. */
  readonly scoreOf: (student: Student, existing: string) => Field;
}

/** The position of the roster's own column for the scores, or -1, and the points that it is out of, if it says. */
function existingColumn({ grid, system }: Roster, wanted: readonly string[]): { position: number; outOf: number } {
  const partsOf = (heading: string = ''): Record<string, string> => system.gradeColumn?.exec(heading)?.groups ?? {};
  const headings = grid.header.fields;
  const isTitled = (heading: string): boolean =>
    [heading, partsOf(heading).title ?? heading].some((name) => wanted.map(headingKey).includes(headingKey(name)));
  const holdsPoints = (at: number): boolean => !grid.rows.some(({ fields }) => fields[at]?.endsWith('%'));
  const position = system.scorePosition ?? headings.findIndex((heading, at) => isTitled(heading) && holdsPoints(at));
  const stated = partsOf(headings[position]).most ?? system.pointsAt?.(position);
  return { position, outOf: parseFloat(stated?.replace(',', '.') ?? '') };
}

/**
 * The roster with a column of scores, as its system imports it. The system's other grades are left out: they may have
 * changed since the roster was exported, and an import would put the old ones back.
 */
export function formatGradebook(roster: Roster, { title, most, scoreOf }: ScoreColumn): string {
  const { system, students } = roster;
  const { takesBack = () => true, gradeColumn, lastColumn, pointsRow, quoteAll } = system;
  const headings = roster.grid.header.fields;
  const newHeading = system.newHeading?.(title, most) ?? title;
  const { position: existing, outOf } = existingColumn(roster, [title, newHeading]);
  const heading = headings[existing] ?? newHeading;
  if (outOf > 0 && outOf !== most) {
    warn(
      `"${heading}" is out of ${outOf} in the roster, but the scores are out of ${most}. Change its points before you import.`,
    );
  }

  const scores = { heading, of: (student: Student) => scoreOf(student, student.row.fields[existing] ?? '') };
  const columns = headings.flatMap((name, position) => {
    if (position === existing) return [scores];
    const isKept = takesBack(name, position) && !gradeColumn?.test(name);
    return isKept ? [{ heading: name, of: ({ row }: Student): Field => row.fields[position] ?? '' }] : [];
  });
  if (existing < 0) columns.push(scores);
  if (lastColumn) columns.push({ heading: lastColumn.heading, of: () => lastColumn.content });

  const points = columns.map((column, position) => (position === 0 ? pointsRow : column === scores ? most : ''));
  const rows = students.map((student) => columns.map(({ of }) => of(student)));
  return formatSpreadsheetCsv([columns.map((column) => column.heading), ...(pointsRow ? [points] : []), ...rows], {
    quoteAll,
  });
}
