// Grades the worked solution in a student's hand-out, before any student has to find that it cannot be done.
import type { Notebook } from '../jupyter/notebook';
import { mapConcurrently } from '../jupyter/processes';
import { InputError } from '../support/errors';
import { warn } from '../support/notices';
import { listNames } from '../support/spelling';
import { type Assignment, nbgraderOf, partsWithRole, totalPoints } from './assignment';
import { drawnNumbers } from './calibration';
import { handoutFor } from './handout';
import { markNotebook } from './marks';
import type { ClassLimits } from './run-submission';

/** Each takes a kernel for some seconds. This many cover both ends of three ranges, and often of more. */
const MOST_REHEARSALS = 6;

/** The numbers that vary, as the student `id` gets them. */
export function calibrationOf({ name, parts }: Assignment, id: string): number[] {
  return parts.flatMap(({ cell }) => (cell.cell_type === 'code' ? drawnNumbers(cell.source, name, id) : []));
}

/** The students with the least and the greatest value of each number, where a solution is likeliest to fail. */
function extremeStudents(assignment: Assignment, ids: readonly string[]): string[] {
  const students = ids.map((id) => ({ id, numbers: calibrationOf(assignment, id) }));
  const extremes = (students[0]?.numbers ?? []).flatMap((_, index) => {
    const sorted = students.toSorted((a, b) => a.numbers[index] - b.numbers[index]);
    return [sorted[0].id, sorted[sorted.length - 1].id];
  });
  return extremes.length > 0 ? [...new Set(extremes)].slice(0, MOST_REHEARSALS) : ids.slice(0, 1);
}

/** The hand-out of the student `id`, with the worked solutions in it. */
function solvedHandout(assignment: Assignment, id: string): Notebook {
  const handout = handoutFor(assignment, id);
  const cells = handout.cells.map((cell) => {
    const part = assignment.parts.find(
      ({ gradeId, isStudents }) => isStudents && gradeId === nbgraderOf(cell).grade_id,
    );
    return part ? { ...cell, source: part.cell.source } : cell;
  });
  return { ...handout, cells };
}

/** Refuses an assignment whose worked solution does not earn full marks for these students. */
export async function rehearse(assignment: Assignment, ids: readonly string[], limits: ClassLimits): Promise<void> {
  const { name, parts, files } = assignment;
  const checks = partsWithRole(assignment, 'check');
  const failures = await mapConcurrently(extremeStudents(assignment, ids), limits.jobs, async (id) => {
    const { steps, results, passed } = await markNotebook(assignment, id, solvedHandout(assignment, id), limits);
    const failed = steps.find((step) => step.part && results.get(step)?.error !== undefined);
    const failure = failed?.part && `cell ${parts.indexOf(failed.part) + 1} fails: ${results.get(failed)?.error}`;
    if (passed.length === checks.length) return failure;
    const lines = [
      `The worked solution of ${name} earns ${totalPoints(passed)} of ${totalPoints(checks)} points in the hand-out ` +
        `for ${id}, so nothing is written.`,
      failure && `In the assignment, ${failure}`,
      files.withheld.length > 0 &&
        `The solution reads ${listNames(files.withheld)}, but students get only the files that their hand-out names.`,
      'See docs/teaching.md.',
    ];
    throw new InputError(lines.filter(Boolean).join('\n'));
  });
  const failure = failures.find(Boolean);
  if (failure) warn(`The worked solution earns full marks, but ${failure}`);
}
