import { InputError, messageOf } from '../support/errors';
import { type Cell, type Metadata, type Notebook, isRecord } from '../jupyter/notebook';
import { calibrate, hasVaryingLine } from './calibration';
import type { AssignmentFiles } from './files';
import { hasRegion, markerProblem, replaceRegions, withoutMarkSchemes } from './regions';
import { withRoleFromTag, withTagsExplained } from './tags';

/** The teacher's given cells and checks; the student's answers in code; and whatever the teacher marks by hand. */
export type Role = 'given' | 'check' | 'answer' | 'written';

/** One cell of an assignment. */
export interface Part {
  readonly cell: Cell;
  readonly role: Role;
  /** Whether the student writes this cell. A written part that is only a task to do has no cell to fill in. */
  readonly isStudents: boolean;
  readonly gradeId?: string;
  readonly points: number;
}

export interface Assignment {
  readonly name: string;
  /** The teacher raises it on changing the cells. Each hand-out records it. */
  readonly version: number;
  readonly notebook: Notebook;
  readonly parts: readonly Part[];
  readonly files: AssignmentFiles;
}

export function nbgraderOf(cell: Cell): Metadata {
  return isRecord(cell.metadata.nbgrader) ? cell.metadata.nbgrader : {};
}

/** What the kit keeps in a notebook's metadata. A notebook with no version has the first. */
export function labelsOf({ metadata }: Notebook): { student?: string; assignment?: string; version: number } {
  const { student, assignment, version } = isRecord(metadata['dsge-kit']) ? metadata['dsge-kit'] : ({} as Metadata);
  const text = (value: unknown): string | undefined => (typeof value === 'string' ? value.slice(0, 200) : undefined);
  return { student: text(student), assignment: text(assignment), version: typeof version === 'number' ? version : 1 };
}

export function partsWithRole({ parts }: Assignment, role: Role): Part[] {
  return parts.filter((part) => part.role === role);
}

/** The exercise that a part belongs to: its id up to the end of the first number. nbgrader's random ids name none. */
export function exerciseOf({ gradeId = '' }: Part): string {
  if (/^cell-[\da-f]{4,}$/.test(gradeId)) return gradeId;
  return /^\D*\d+/.exec(gradeId)?.[0] ?? gradeId;
}

/** The checks of each exercise, in order. */
export function checksByExercise(assignment: Assignment): Map<string, Part[]> {
  const exercises = new Map<string, Part[]>();
  for (const part of partsWithRole(assignment, 'check')) {
    exercises.set(exerciseOf(part), [...(exercises.get(exerciseOf(part)) ?? []), part]);
  }
  return exercises;
}

/** Adds points without the dust of binary fractions. */
export function sumPoints(points: readonly number[]): number {
  return Number(points.reduce((sum, point) => sum + point, 0).toFixed(9));
}

export function totalPoints(parts: readonly Part[]): number {
  return sumPoints(parts.map(({ points }) => points));
}

function partOf(cell: Cell): Part {
  const { grade, solution, task, grade_id: gradeId, points } = nbgraderOf(cell);
  const role = task || (grade && solution) ? 'written' : grade ? 'check' : solution ? 'answer' : 'given';
  const isNamed = typeof gradeId === 'string' && /^[\w-]+$/.test(gradeId);
  const isMarked = role === 'check' || role === 'written';
  if (role !== 'given' && !isNamed) throw new Error('it needs a grade_id of letters, digits, "-" and "_"');
  if (isMarked && !(typeof points === 'number' && points >= 0)) throw new Error('it needs a number of points');
  if ((role === 'check' || role === 'answer') && cell.cell_type !== 'code') {
    throw new Error('a written answer needs both "grade" and "solution"');
  }
  const isStudents = Boolean(solution);
  return { cell, role, isStudents, gradeId: isNamed ? gradeId : undefined, points: isMarked ? Number(points) : 0 };
}

/** A marker in the wrong kind of cell would hand the students a solution. */
function checkMarkers({ cell: { source, cell_type }, role, isStudents }: Part): void {
  if (!isStudents && hasRegion(source, 'SOLUTION')) throw new Error('it has a solution, but "solution" is not true');
  if (role !== 'check' && hasRegion(source, 'HIDDEN TESTS')) throw new Error('it has hidden tests, but is no check');
  for (const marker of ['SOLUTION', 'HIDDEN TESTS'] as const) replaceRegions(source, marker, () => []);
  if (withTagsExplained(source) !== source && role !== 'answer') throw new Error('only an answer can be by hand');
  if (cell_type !== 'code' || !hasVaryingLine(source)) return;
  if (role !== 'given') throw new Error('only a given cell may have a number that varies');
  calibrate(source, '', '');
}

const describeCell = (name: string, index: number, problem: string): string =>
  `The assignment ${name}, cell ${index + 1}: ${problem}. See docs/teaching.md.`;

/** The first misspelt or unknown marker of an assignment, if it has one. It must not be handed out with that. */
export function strayMarker({ name, parts }: Assignment): string | undefined {
  const problems = parts.map(({ cell }) => markerProblem(cell.source));
  const index = problems.findIndex(Boolean);
  return index < 0 ? undefined : describeCell(name, index, String(problems[index]));
}

/** Reads the roles of a notebook's cells, and refuses a notebook that could not be handed out or graded. */
export function parseAssignment(name: string, notebook: Notebook): Assignment {
  const seen = new Set<string | undefined>();
  const parts = notebook.cells.map((cell, index) => {
    try {
      const part = partOf(withRoleFromTag({ ...cell, source: withoutMarkSchemes(cell.source) }, seen));
      checkMarkers(part);
      if (part.gradeId && seen.has(part.gradeId)) throw new Error(`the grade_id "${part.gradeId}" is used twice`);
      seen.add(part.gradeId);
      return part;
    } catch (error) {
      const problems = [messageOf(error), markerProblem(cell.source)].filter(Boolean);
      throw new InputError(describeCell(name, index, problems.join('. ')));
    }
  });
  if (!parts.some(({ role }) => role === 'check' || role === 'written')) {
    throw new InputError(`The assignment ${name} has no cell with points. See docs/teaching.md.`);
  }
  const files = { students: new Map(), grader: new Map(), withheld: [], problems: [] };
  return { name, version: labelsOf(notebook).version, notebook, parts, files };
}
