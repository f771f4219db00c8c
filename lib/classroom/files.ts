// The files that an assignment reads: which of them the students get, and which the grader alone.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { MOST_BYTES, filesNamed, isPrivate, quotedIn } from '../browser/side-files';
import type { Cell } from '../jupyter/notebook';
import { isWorkbook } from '../node/text-files';
import type { Assignment, Part } from './assignment';
import { asJavaScript } from './declarations';
import { handoutSource } from './handout';
import { hasRegion } from './regions';

/** The content of files, by their path from a hand-out's folder. */
export type Files = ReadonlyMap<string, Uint8Array>;

export interface AssignmentFiles {
  /** Those that the code reads and that the hand-out names, in its code or its text. */
  readonly students: Files;
  /** The students' files, and those that only hidden tests read. */
  readonly grader: Files;
  /** The names of those that the solutions read but the hand-out never names. They may be solutions themselves. */
  readonly withheld: readonly string[];
  /** Why the assignment must not be handed out. */
  readonly problems: readonly string[];
}

/** A name in a call that writes a file. What the teacher's own run has left under that name is a solution. */
const WRITES = /(['"`])(?<=(?:\bexport(?:Table|Figure)\([^;]*,|\bwriteFile\w*\(|\bfilePath:)\s*.)([^'"`\n]+)\1/g;

const isCode = ({ cell }: Part): boolean => cell.cell_type === 'code';
const isOutside = (path: string): boolean => isAbsolute(path) || path.split(sep)[0] === '..';
const wordsOf = (text: string): string => ` ${text.replace(/[^\p{L}\p{N}_.-]+|\.(?![\p{L}\p{N}])/gu, ' ')} `;

/**
 * An assignment from `folder` of the project `root`, with the files that it names in quotes. A file from elsewhere in the
 * project goes beside the hand-out under its path in the project, so `../../data/x.csv` becomes `./data/x.csv` in the cells.
 */
export function withFiles(assignment: Assignment, folder: string, root: string): Assignment {
  const problems = new Set<string>();
  const pathOf = (file: string): string =>
    relative(isOutside(relative(folder, file)) ? root : folder, file).replaceAll(sep, '/');
  const code = assignment.parts.filter(isCode).map(({ cell }) => cell.source);
  const written = code.flatMap((source) => [...source.matchAll(WRITES)].map((match) => resolve(folder, match[2])));
  const mayTravel = (file: string, name: string): boolean => {
    if (written.includes(file)) return false;
    const problem = isPrivate(file, root)
      ? 'is hidden, a notebook or outside the project. Put what the students need into notebooks/assignments'
      : hasRegion(readFileSync(file, 'latin1'), 'SOLUTION') && 'holds a solution. Move that into an answer cell';
    if (problem) problems.add(`${name} cannot be handed out: it ${problem}.`);
    return !problem;
  };
  const filesOf = (names: readonly string[]): string[] => filesNamed(names, folder, root, mayTravel);

  const shown = wordsOf(assignment.parts.map((part) => handoutSource(assignment, part, '')).join('\n'));
  const names = [...new Set(code.flatMap(quotedIn))].filter((name) => filesOf([name]).length > 0);
  const handedOut = assignment.parts.filter(isCode).flatMap((part) => quotedIn(handoutSource(assignment, part, '')));
  const isTold = (name: string): boolean =>
    handedOut.includes(name) || shown.includes(wordsOf(basename(filesOf([name])[0])));
  const students = filesOf(names.filter(isTold));
  const inAnswers = assignment.parts.flatMap(({ cell, isStudents }) => (isStudents ? quotedIn(cell.source) : []));
  const withheld = names.filter((name) => inAnswers.includes(name) && !students.includes(filesOf([name])[0]));
  const grader = filesOf(names.filter((name) => !withheld.includes(name)));

  const contents = new Map(grader.map((file) => [pathOf(file), readFileSync(file)]));
  if (contents.size < grader.length)
    problems.add('Two of its files would have the same path in a hand-out. Rename one.');
  const shared = new Map([...contents].filter(([path]) => students.some((file) => pathOf(file) === path)));
  if ([...shared.values()].reduce((sum, { length }) => sum + length, 0) > MOST_BYTES)
    problems.add(`Its files are larger than the ${MOST_BYTES / 2 ** 20} MB that a page can hold.`);
  for (const [path, content] of shared) {
    if (isWorkbook(content)) problems.add(`${path} is a workbook, which a page cannot read. Save its sheet as CSV.`);
  }

  const moved = names.filter((name) => isAbsolute(name) || name.split(/[/\\]/).includes('..'));
  const relocate = (cell: Cell): Cell => {
    // An import must go on starting with a dot.
    const source = moved.reduce((text, name) => {
      const path = `./${pathOf(resolve(folder, name))}`;
      return [...'\'"`'].reduce((one, quote) => one.replaceAll(quote + name + quote, () => quote + path + quote), text);
    }, cell.source);
    return { ...cell, source };
  };
  const parts = assignment.parts.map((part) => ({ ...part, cell: relocate(part.cell) }));
  return { ...assignment, parts, files: { students: shared, grader: contents, withheld, problems: [...problems] } };
}

/** Puts files where a grader's kernel finds them. That kernel compiles only cells, so a TypeScript file is compiled here. */
export function layOut(files: Files, folder: string): void {
  for (const [path, content] of files) {
    const file = join(folder, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
    if (path.endsWith('.ts')) writeFileSync(file.replace(/ts$/, 'js'), asJavaScript(Buffer.from(content).toString()));
  }
}
