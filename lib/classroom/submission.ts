import { INSTRUCTIONS_HEADING } from '../browser/parts';
import type { Cell, Notebook } from '../jupyter/notebook';
import { perObject } from '../support/lazy';
import { type Assignment, type Part, nbgraderOf, partsWithRole } from './assignment';
import { declaresAny } from './declarations';
import { type Answer, answersOf } from './exercises';
import { handoutSource } from './handout';
import { replaceRegions, withoutMarkSchemes } from './regions';
import { sinceOf, versionOf } from './versions';

/** One cell of a submission as it is graded. */
export interface Step {
  /** The part of the assignment that it stands for. A cell that the student added has none. */
  readonly part?: Part;
  readonly isStudents: boolean;
  readonly isCode: boolean;
  /** What the student may see. */
  readonly shown: string;
  /** What the kernel runs. */
  readonly source: string;
  /** The cell that it shows, with its pictures and, if it is the student's, the outputs that were saved. */
  readonly cell?: Cell;
}

/** For each cell of the submission, the index of the part that it came from, if any. */
function matchCells(
  assignment: Assignment,
  cells: readonly Cell[],
  id: string,
  version: number,
): (number | undefined)[] {
  const indexBy = (key: (part: Part) => unknown): Map<unknown, number> =>
    new Map(assignment.parts.flatMap((part, index) => (key(part) ? [[key(part), index] as const] : [])));
  const byGradeId = indexBy((part) => part.gradeId);
  // Some editors drop a cell's metadata, and some its id too.
  const byCellId = indexBy((part) => part.cell.id);
  const bySource = indexBy((part) => !part.isStudents && handoutSource(assignment, part, id).trim());
  const hasMetadata = cells.some((cell) => byGradeId.has(nbgraderOf(cell).grade_id));
  return cells.map((cell) => {
    const found = byGradeId.get(nbgraderOf(cell).grade_id) ?? bySource.get(cell.source.trim());
    const index = found ?? byCellId.get(cell.id);
    if (found !== undefined || index === undefined) return found;
    const { gradeId, cell: original } = assignment.parts[index];
    // The teacher may have reworded a plain text since it was handed out.
    if (
      !gradeId &&
      version !== assignment.version &&
      cell.cell_type === 'markdown' &&
      original.cell_type === 'markdown'
    )
      return index;
    // A student's code in what was a plain cell is the student's own.
    return gradeId && !hasMetadata && original.cell_type === cell.cell_type ? index : undefined;
  });
}

/** A cell without the instructions, or the mark scheme that a hand-out of version 0.1 may hold. */
function withoutTeachersText(cell: Cell): Cell {
  const hasInstructions = cell.cell_type === 'markdown' && !nbgraderOf(cell).solution;
  const source = hasInstructions ? cell.source.split(INSTRUCTIONS_HEADING)[0] : cell.source;
  try {
    return { ...cell, source: withoutMarkSchemes(source) };
  } catch {
    return { ...cell, source }; // Half a region is the student's doing.
  }
}

function studentStep(cell: Cell, part?: Part): Step {
  return { part, isStudents: true, isCode: cell.cell_type === 'code', shown: cell.source, source: cell.source, cell };
}

/** The worked solution of an answer, which is run and never shown. */
export const solutionStep = perObject((answer: Answer): Step => ({
  isStudents: false,
  isCode: true,
  shown: '',
  source: answer.part.cell.source,
}));

function teacherStep(assignment: Assignment, part: Part, id: string): Step {
  const shown = handoutSource(assignment, part, id);
  // A block keeps the variables of hidden tests from replacing the student's.
  const inBlock = (lines: string[]): string[] => ['{', ...lines, '}'];
  const source = part.role === 'check' ? replaceRegions(part.cell.source, 'HIDDEN TESTS', inBlock) : shown;
  return {
    part,
    isStudents: false,
    isCode: part.cell.cell_type === 'code',
    shown,
    source,
    cell: { ...part.cell, outputs: [] },
  };
}

/** The worked solution of an answer that a hand-out is too old to have, which the solution of one that it has may need. */
function standIn(assignment: Assignment, part: Part, cells: readonly Cell[], version: number): Step[] {
  const answers = answersOf(assignment);
  const index = answers.findIndex((answer) => answer.part === part);
  const isNeeded = index >= 0 && answers.slice(index).some((later) => sinceOf(later.part) <= version);
  if (!isNeeded || cells.some(({ source }) => declaresAny(source, answers[index].names))) return [];
  return [solutionStep(answers[index])];
}

/** Mends what a stray key or paste does to an answer: a blank copy would replace it, and a text cell would not be run. */
function withAnswersMended(assignment: Assignment, steps: readonly Step[], id: string): Step[] {
  const work = new Set(workIn(assignment, steps, id));
  const isWorkOn =
    ({ part, names }: Answer) =>
    (step: Step) =>
      work.has(step) && step.isCode && (step.part === part || declaresAny(step.source, names));
  return steps.flatMap((step, index) => {
    const isBlankOf = ({ part }: Answer): boolean =>
      essenceOf(step.source, true) === essenceOf(handoutSource(assignment, part, id), true);
    if (!step.isStudents || step.part?.role === 'written' || (step.isCode && work.has(step))) return [step];
    const answer = answersOf(assignment).find((one) => (step.part ? one.part === step.part : isBlankOf(one)));
    if (!answer) return [step];
    if (step.isCode) {
      // What the blank cell declares besides the answer may still be needed.
      const isReplaced = steps
        .slice(0, index)
        .some(
          (one) =>
            isWorkOn(answer)(one) &&
            (one.part === answer.part || answer.names.every((name) => declaresAny(one.source, [name]))),
        );
      return isReplaced ? [] : [step];
    }
    if (steps.some(isWorkOn(answer))) return [step];
    return [{ ...step, isCode: true, source: step.source.replace(/^ *```.*/gm, '') }];
  });
}

/**
 * The cells to grade: the teacher's, in the assignment's order, with the student's answers in their places. A cell that
 * the student added follows the part that it followed, but comes before any answer that it preceded.
 */
export function stepsOf(assignment: Assignment, submission: Notebook, id: string): Step[] {
  const { parts } = assignment;
  const cells = submission.cells.map(withoutTeachersText);
  const version = versionOf(assignment, submission);
  const matches = matchCells(assignment, cells, id, version);
  // The slot at index i + 1 holds part i and what follows it.
  const stepsFor = (part: Part): Step[] => {
    if (sinceOf(part) > version) return standIn(assignment, part, cells, version);
    if (part.isStudents) return [];
    // The text of another version may speak of exercises that this hand-out lacks, so its own is shown.
    const isOlderText = version !== assignment.version && part.role === 'given' && part.cell.cell_type === 'markdown';
    const own = isOlderText ? cells[matches.indexOf(parts.indexOf(part))] : undefined;
    return [{ ...teacherStep(assignment, part, id), ...(own && { shown: own.source, cell: own }) }];
  };
  const slots: Step[][] = [[], ...parts.map(stepsFor)];

  const latestSlots: number[] = [];
  for (let position = cells.length - 1, latest = parts.length; position >= 0; position--) {
    const index = matches[position];
    if (index !== undefined && parts[index].role === 'answer') latest = Math.min(latest, index);
    latestSlots[position] = latest;
  }
  let slot = 0;
  for (const [position, cell] of cells.entries()) {
    const index = matches[position];
    if (index === undefined) slots[Math.min(slot, latestSlots[position])].push(studentStep(cell));
    else {
      slot = index + 1;
      if (parts[index].isStudents) slots[slot].push(studentStep(cell, parts[index]));
    }
  }
  // A written answer that was deleted keeps its place, where its mark will stand.
  for (const [index, part] of parts.entries()) {
    if (part.role === 'written' && sinceOf(part) <= version && !slots[index + 1].some((step) => step.part))
      slots[index + 1].unshift(studentStep({ ...part.cell, source: '', outputs: [], attachments: {} }, part));
  }
  return withAnswersMended(assignment, slots.flat(), id);
}

/** A text without its spaces and, if it is code, without its comments and semicolons. */
export function essenceOf(source: string, isCode: boolean): string {
  return isCode ? source.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)|[\s;]/g, '') : source.replace(/\s/g, '');
}

/** The steps in which the student has written something, and not merely kept what was handed out. */
export function workIn(assignment: Assignment, steps: readonly Step[], id: string): Step[] {
  const handedOut = assignment.parts.map((part) =>
    essenceOf(handoutSource(assignment, part, id), part.role === 'answer'),
  );
  return steps.filter(({ isStudents, isCode, source, part }) => {
    const essence = essenceOf(source, isCode && part?.role !== 'written');
    return isStudents && essence !== '' && !handedOut.includes(essence);
  });
}

/** The written parts that have an answer: in their own cell, or in added text to which no other written part is nearer. */
export function answeredParts(assignment: Assignment, steps: readonly Step[], work: ReadonlySet<Step>): Part[] {
  const { parts } = assignment;
  const written = partsWithRole(assignment, 'written');
  const answered = new Set<Part>();
  let position = -0.5;
  for (const step of steps) {
    if (step.part) position = parts.indexOf(step.part) + 0.5;
    if (!work.has(step)) continue;
    if (step.part) answered.add(step.part);
    else if (!step.isCode) {
      const distance = (part: Part): number => Math.abs(parts.indexOf(part) - position);
      const least = Math.min(...written.map(distance));
      for (const part of written) if (distance(part) === least) answered.add(part);
    }
  }
  return written.filter((part) => !part.isStudents || answered.has(part));
}
