// Why an answer that may be right has earned nothing. A check that merely finds a wrong value needs no note.
import type { Notebook } from '../jupyter/notebook';
import { type Assignment, type Part, nbgraderOf } from './assignment';
import { declaresAny } from './declarations';
import type { Answer } from './exercises';
import { handoutSource } from './handout';
import type { Program, Results } from './run-submission';
import type { Step } from './submission';

const LONGEST_QUOTE = 200;

export const firstLineOf = (error: string = ''): string => error.split('\n')[0].slice(0, LONGEST_QUOTE);

/** A submission as it came, and as it was run. */
export interface Trial {
  readonly assignment: Assignment;
  readonly id: string;
  readonly submission: Notebook;
  readonly program: Program;
  readonly results: Results;
}

/** Where the student has written the answer, if not in the cell that the `check` found. */
function misplacement(
  { part, names }: Answer,
  check: Step,
  { assignment, id, submission, program }: Trial,
): string | undefined {
  const { steps, work } = program;
  const holders = steps.filter((step) => step.isStudents && step.isCode && declaresAny(step.source, names));
  const before = holders.filter((step) => steps.indexOf(step) < steps.indexOf(check));
  if (before.length > 1 && before.some((step) => work.has(step)))
    return 'is declared in several cells, and the last counts';
  if (steps.some((step) => step.part === part && step.isCode && work.has(step))) return undefined;
  if (holders.some((step) => work.has(step) && !before.includes(step))) return 'is written below its check';
  const isTeachers = (other: Part, gradeId: unknown): boolean => !other.isStudents && other.gradeId === gradeId;
  for (const cell of submission.cells.filter(({ source }) => declaresAny(source, names))) {
    const origin = assignment.parts.find((other) => other.gradeId && isTeachers(other, nbgraderOf(cell).grade_id));
    if (origin && !declaresAny(handoutSource(assignment, origin, id), names))
      return `is written in the teacher's cell ${origin.gradeId}, which is graded as it was handed out`;
    if (cell.cell_type !== 'code' && [...work].some((step) => !step.isCode && step.source === cell.source))
      return 'is written in a text cell, which is not run';
  }
  return undefined;
}

/** Whether the notebook, as it was saved, shows a tick for the very test that has now failed. */
function wasTicked({ part }: Step, error: string, { cells }: Notebook): boolean {
  const outputs = cells.find((cell) => nbgraderOf(cell).grade_id === part?.gradeId)?.outputs ?? [];
  const lines = outputs.flatMap((output) => (output.output_type === 'stream' ? output.text.split('\n') : []));
  return lines.some((line) => line.startsWith('✓ ') && error.startsWith(`${line.slice(2)}: `));
}

function mishapOf(answer: Answer, trial: Trial): string | undefined {
  const { program, results, submission } = trial;
  const { steps, work, dependencies } = program;
  const failed = steps.filter((step) => step.part && answer.checks.includes(step.part) && results.get(step)?.error);
  const own = steps.filter((step) => step.part === answer.part && work.has(step));
  const isNoted = (step: Step): boolean => Boolean(results.get(step)?.stopped || dependencies.get(step)?.shortcut);
  if (failed.length === 0 || [...own, ...failed].some(isNoted)) return undefined;

  const place = misplacement(answer, failed[0], trial);
  if (place) return `${answer.part.gradeId} ${place}.`;
  const isAttempted = own.length > 0 || [...work].some(({ source }) => declaresAny(source, answer.names));
  const broken = [...own, ...failed].find((step) => results.get(step)?.error && !results.get(step)?.isWrongValue);
  if (isAttempted && broken)
    return `${broken.part?.gradeId} could not run (${firstLineOf(results.get(broken)?.error)}).`;
  const ticked = failed.find((step) => wasTicked(step, results.get(step)?.error ?? '', submission));
  return (
    ticked && `${ticked.part?.gradeId} has a tick in the saved notebook, but fails when the cells are run in order.`
  );
}

/** A sentence for each answer that has lost points by where it stands or by an error, and not by a wrong value. */
export function mishapsIn(trial: Trial): string[] {
  return [...new Set(trial.program.answers.flatMap((answer) => mishapOf(answer, trial) ?? []))];
}
