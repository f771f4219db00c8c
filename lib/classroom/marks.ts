import { messageOf } from '../support/errors';
import { type Notebook, readNotebook } from '../jupyter/notebook';
import { type Assignment, type Part, nbgraderOf, partsWithRole } from './assignment';
import { hasVaryingLine } from './calibration';
import { traceChecks } from './dependencies';
import { answersOf } from './exercises';
import { handoutSource } from './handout';
import { firstLineOf, mishapsIn } from './mishaps';
import { type Limits, type Program, type Results, runProgram } from './run-submission';
import { type Step, answeredParts, essenceOf, stepsOf, workIn } from './submission';

/** What a student has earned, and what the teacher should know of it. */
export interface Marks {
  readonly id: string;
  readonly status: 'graded' | 'stopped' | 'missing' | 'corrupt';
  readonly note: string;
  readonly passed: readonly Part[];
  /** The written parts that the teacher has to read. */
  readonly answered: readonly Part[];
}

/** Marks, and what the feedback page needs besides. */
export interface Marking extends Marks {
  readonly steps: readonly Step[];
  readonly work: ReadonlySet<Step>;
  readonly results: Results;
}

const NOTED_STOPS = 10;
export const NOTHING_WRITTEN = 'Nothing has been written in the notebook.';

/** The marking of a student who has no notebook that can be run. */
export function unmarked(id: string, status: Marks['status'], note: string): Marking {
  return { id, status, note, passed: [], answered: [], steps: [], work: new Set(), results: new Map() };
}

const nameOf = ({ part }: Step): string => part?.gradeId ?? (part ? 'A given cell' : 'An added cell');

/** Whether the notebook's own calibration is another than the one that it is graded with. */
function hasOtherCalibration(assignment: Assignment, submission: Notebook, id: string): boolean {
  return assignment.parts.some((part) => {
    if (!part.gradeId || !hasVaryingLine(part.cell.source)) return false;
    const own = submission.cells.find((cell) => nbgraderOf(cell).grade_id === part.gradeId)?.source ?? '';
    return (
      own.includes('your own value') && essenceOf(own, true) !== essenceOf(handoutSource(assignment, part, id), true)
    );
  });
}

function reasonForNoPoints({ steps, work }: Program, results: Results): string {
  if (work.size === 0) return NOTHING_WRITTEN;
  const first = steps.findIndex((step) => step.isCode && work.has(step));
  if (first < 0) return 'No code has been written in the notebook.';
  const failed = steps.slice(first).find((step) => results.get(step)?.error);
  return `No check passed.${failed ? ` ${nameOf(failed)}: ${firstLineOf(results.get(failed)?.error)}` : ''}`;
}

/** Marks the notebook in `file`. Whatever is wrong with it is a status, not an error. */
export async function markSubmission(
  assignment: Assignment,
  id: string,
  file: string,
  limits: Limits,
): Promise<Marking> {
  let submission: Notebook;
  try {
    submission = readNotebook(file, 'The file');
  } catch (error) {
    return unmarked(id, 'corrupt', messageOf(error));
  }
  return markNotebook(assignment, id, submission, limits);
}

/** Runs and marks a notebook, with the calibration of `id`. */
export async function markNotebook(
  assignment: Assignment,
  id: string,
  submission: Notebook,
  limits: Limits,
): Promise<Marking> {
  const steps = stepsOf(assignment, submission, id);
  const work = new Set(workIn(assignment, steps, id));
  const dependencies = traceChecks(assignment, steps);
  const program = { steps, work, answers: answersOf(assignment), dependencies, files: assignment.files.grader };
  const results = await runProgram(program, limits);

  const checks = partsWithRole(assignment, 'check');
  const passed = checks.filter((part) =>
    steps.some((step) => step.part === part && results.has(step) && results.get(step)?.error === undefined),
  );
  const stops = [...results].filter(([, { stopped }]) => stopped);
  const notes = [
    ...stops.slice(0, NOTED_STOPS).map(([step, { error }]) => `${nameOf(step)}: ${error}`),
    ...new Set([...dependencies.values()].flatMap(({ shortcut }) => shortcut ?? [])),
    ...mishapsIn({ assignment, id, submission, program, results }),
  ];
  if (notes.length === 0 && passed.length === 0 && checks.length > 0) notes.push(reasonForNoPoints(program, results));
  if (hasOtherCalibration(assignment, submission, id)) {
    notes.push('The calibration in the notebook is not the one for this id, with which it was graded.');
  }
  const answered = answeredParts(assignment, steps, work);
  return {
    id,
    status: stops.length > 0 ? 'stopped' : 'graded',
    note: notes.join(' '),
    passed,
    answered,
    steps,
    work,
    results,
  };
}
