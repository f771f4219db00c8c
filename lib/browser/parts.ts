// The parts of an assignment as a page sees them: whose each cell is, and whose the notebook is.
import { type Cell, isRecord, type Metadata, type Notebook } from '../jupyter/notebook';
import { digest } from '../support/digest';

/** The heading of the instructions, which follow the text of a hand-out's first cell. */
export const INSTRUCTIONS_HEADING = '## How to start, and how to hand in';

/** A cell's part in an assignment, by nbgrader's metadata. */
export function roleOf({ metadata: { nbgrader } }: Cell): 'answer' | 'check' | undefined {
  if (!isRecord(nbgrader)) return undefined;
  return nbgrader.solution ? 'answer' : nbgrader.grade ? 'check' : undefined;
}

export const isGraded = (cells: readonly Cell[]): boolean => cells.some(({ metadata }) => isRecord(metadata.nbgrader));

export const isTeachers = ({ metadata }: Cell): boolean => metadata.editable === false;

/** What the kit keeps in a notebook's metadata. */
export function kitMetadata({ metadata }: Notebook): Metadata {
  return isRecord(metadata['dsge-kit']) ? metadata['dsge-kit'] : {};
}

/** The student and the assignment of a hand-out. */
export interface Owner {
  readonly student: string;
  readonly assignment: string;
}

export function ownerOf(notebook: Notebook): Owner | undefined {
  const { student, assignment } = kitMetadata(notebook);
  return typeof student === 'string' && typeof assignment === 'string' ? { student, assignment } : undefined;
}

export function belongsTo(notebook: Notebook, { student, assignment }: Owner): boolean {
  const owner = ownerOf(notebook);
  return owner?.student === student && owner.assignment === assignment;
}

/** The grader runs its own copy of each of the teacher's cells, so a page lets none be changed or deleted. */
export function withTeachersLocked(handout: Notebook): Notebook {
  const lock = (cell: Cell): Cell =>
    roleOf(cell) === 'answer' || cell.source.trim() === ''
      ? cell
      : { ...cell, metadata: { ...cell.metadata, editable: false, deletable: false } };
  return { ...handout, cells: handout.cells.map(lock) };
}

export const gradeIdOf = ({ metadata: { nbgrader } }: Cell): unknown =>
  isRecord(nbgrader) ? nbgrader.grade_id : undefined;

const textOf = ({ source }: Cell): string => source.split(INSTRUCTIONS_HEADING)[0].trim();

/** The position in a hand-out of the cell that one of a student's came from, or −1. Some editors drop metadata. */
function originOf(cell: Cell, { cells }: Notebook): number {
  const gradeId = gradeIdOf(cell);
  if (gradeId !== undefined) return cells.findIndex((own) => gradeIdOf(own) === gradeId);
  return cells.findIndex((own) =>
    isTeachers(own) ? textOf(own) === textOf(cell) : own.id !== undefined && own.id === cell.id,
  );
}

/**
 * A hand-out with a student's work in it, as the grader puts the two together: the teacher's cells as they are now, the
 * answers in their places, and each added cell after the part that it followed.
 */
export function withWork(handout: Notebook, work: Notebook): Notebook {
  const slots: Cell[][] = [[], ...handout.cells.map((cell) => [cell])];
  const ids = new Set(handout.cells.map(({ id }) => id));
  let slot = 0;
  for (const [position, cell] of work.cells.entries()) {
    const origin = originOf(cell, handout);
    const own: Cell | undefined = handout.cells[origin];
    if (own) slot = origin + 1;
    const outputs = own?.outputs && cell.outputs && { outputs: cell.outputs, execution_count: cell.execution_count };
    if (own && cell.source === own.source) {
      if (slots[slot][0].source === own.source) slots[slot][0] = { ...own, ...outputs };
    } else if (own && !isTeachers(own) && slots[slot][0].source === own.source) {
      slots[slot][0] = { ...own, ...outputs, source: cell.source, attachments: cell.attachments ?? own.attachments };
    } else if (!isTeachers(cell) && !(own && isTeachers(own))) {
      const isNew = cell.id !== undefined && !ids.has(cell.id);
      const id = isNew ? cell.id : digest(`${position} ${cell.source}`).slice(0, 8);
      ids.add(id);
      const metadata = { ...cell.metadata, nbgrader: undefined, deletable: undefined };
      slots[slot].push({ ...cell, metadata, id: handout.nbformat_minor >= 5 ? id : undefined });
    }
  }
  return { ...handout, cells: slots.flat() };
}

/** How many of a hand-out's answers differ in `work` from what was handed out. */
export function countAnswered(handout: Notebook, work: Notebook): number {
  const blanks = new Set(handout.cells.map(({ source }) => source.trim())).add('');
  return work.cells.filter((cell) => roleOf(cell) === 'answer' && !blanks.has(cell.source.trim())).length;
}
