// An assignment may gain cells while hand-outs without them are still out. Those are graded by the cells that they have.
import { type Notebook, isRecord } from '../jupyter/notebook';
import { type Assignment, type Part, labelsOf, nbgraderOf } from './assignment';

/** The version of the assignment that added a part. */
export function sinceOf({ cell: { metadata } }: Part): number {
  const since = isRecord(metadata['dsge-kit']) ? metadata['dsge-kit'].since : undefined;
  return typeof since === 'number' ? since : 1;
}

/** The version from which a notebook was handed out. Its cells tell, if an editor has dropped its metadata. */
export function versionOf({ parts }: Assignment, notebook: Notebook): number {
  const ids = new Set(notebook.cells.flatMap((cell) => [cell.id, nbgraderOf(cell).grade_id]).filter(Boolean));
  const present = parts.filter(({ gradeId, cell }) => ids.has(gradeId) || ids.has(cell.id));
  return Math.max(labelsOf(notebook).version, ...present.map(sinceOf));
}

/** The assignment without the parts that were added after a version. */
export function asOfVersion(assignment: Assignment, version: number): Assignment {
  const parts = assignment.parts.filter((part) => sinceOf(part) <= version);
  return parts.length === assignment.parts.length ? assignment : { ...assignment, version, parts };
}
