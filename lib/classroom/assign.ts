import { join } from 'node:path';
import { PAGE_PACKAGES } from '../browser/protocol';
import { handoutPage } from '../browser/site';
import { formatNotebook } from '../jupyter/notebook-text';
import { isTaken, writeFileAtomically } from '../node/files';
import { causeOfRefusal, checkWritableFolder } from '../node/writable';
import { InputError } from '../support/errors';
import { warn } from '../support/notices';
import { listNames } from '../support/spelling';
import { type Assignment, strayMarker } from './assignment';
import { handoutFor, handoutSource } from './handout';
import { calibrationOf, rehearse } from './rehearsal';
import { type Student, fileNameOf } from './roster';
import type { ClassLimits } from './run-submission';

function warnOfSharedCalibrations(assignment: Assignment, ids: readonly string[]): void {
  const seen = new Set<string>();
  const repeats = ids.filter((id) => seen.size === seen.add(calibrationOf(assignment, id).join()).size);
  if (repeats.length === 0) return;
  warn(`These have the same calibration as another student: ${listNames(repeats)}. See docs/teaching.md for ranges.`);
}

const IMPORTED_PACKAGE = /^(?:import|\}) [^'"\n]*\bfrom ['"](?:node:)?([^.'"][^'"]*)['"]/gm;

/** The worked solution is tried under Node, which has more packages than a page. */
function warnOfPackages(assignment: Assignment): void {
  const code = assignment.parts.filter(({ cell }) => cell.cell_type === 'code');
  const text = code.map((part) => handoutSource(assignment, part, '')).join('\n');
  const lacking = new Set([...text.matchAll(IMPORTED_PACKAGE)].map(([, name]) => name));
  for (const name of PAGE_PACKAGES) lacking.delete(name);
  if (lacking.size === 0) return;
  warn(`A page cannot import ${listNames([...lacking])}, so this assignment needs Jupyter. See docs/browser.md.`);
}

function writeIfNew(file: string, content: () => string | Uint8Array): void {
  if (isTaken(file)) return;
  const bytes = content();
  try {
    writeFileAtomically(file, bytes);
  } catch (error) {
    throw new InputError(`Cannot write to ${file}: ${causeOfRefusal(error)}. Mend that, and assign again.`);
  }
}

/**
 * Tries the worked solution, and then writes each student's notebook, page and files. It replaces none, and returns the
 * ids of those who had a notebook. A student who has one under another of the roster's ids gets no second.
 */
export async function writeHandouts(
  assignment: Assignment,
  students: readonly Student[],
  folder: string,
  limits: ClassLimits,
): Promise<string[]> {
  const { name, files } = assignment;
  const problem = strayMarker(assignment) ?? files.problems.map((one) => `The assignment ${name}: ${one}`)[0];
  if (problem) throw new InputError(problem);
  const listed = new Set(students.map(({ id }) => id));
  const fileOf = (id: string, path: string): string => join(folder, fileNameOf(id), path);
  checkWritableFolder(folder);
  for (const id of listed) checkWritableFolder(fileOf(id, ''));

  const hasNotebook = (id: string): boolean => isTaken(fileOf(id, `${name}.ipynb`));
  const ids = students.map(
    ({ id, aliases }) => [id, ...aliases.filter((one) => !listed.has(one))].find(hasNotebook) ?? id,
  );
  const kept = ids.filter(hasNotebook);
  await rehearse(
    assignment,
    ids.filter((id) => !hasNotebook(id)),
    limits,
  );
  warnOfSharedCalibrations(assignment, ids);
  warnOfPackages(assignment);

  for (const id of ids) {
    const handout = handoutFor(assignment, id);
    writeIfNew(fileOf(id, `${name}.ipynb`), () => formatNotebook(handout));
    writeIfNew(fileOf(id, `${name}.html`), () => handoutPage(name, handout, files.students));
    for (const [path, content] of files.students) writeIfNew(fileOf(id, path), () => content);
  }
  return kept;
}
