import { readNotebook } from '../../jupyter/notebook';
import { digest } from '../../support/digest';
import { messageOf } from '../../support/errors';
import { type Assignment, labelsOf } from '../assignment';
import type { HandedIn } from './files';
import { answersOf } from '../exercises';
import { Directory } from './owners';
import type { Student } from '../roster';
import { stepsOf, workIn } from '../submission';
import { versionOf } from '../versions';

/** A notebook that may be a student's submission. */
export interface Candidate {
  readonly path: string;
  readonly file: string;
  /** The id whose calibration it is graded with. */
  readonly id: string;

  readonly doubt: Doubt;
  /** The digest of what the student wrote in it. */
  readonly work: string;
  readonly version: number;
  /** How its name and its stored id disagree. */
  readonly remark?: string;
}

/** All that a download holds for one student. */
export interface Dossier {
  readonly candidates: Candidate[];
  /** Why each of the student's notebooks that cannot be read, cannot. */
  readonly damaged: string[];
  readonly otherFiles: string[];
  /** The student's hand-outs that came in under another's name. */
  readonly strays: string[];
}

/** Why a notebook is passed over if the student has one with less doubt, the least doubt first. */
export const DOUBTS = {
  none: '',
  unnamed: 'its name does not say whose it is',
  foreign: 'it was handed out to someone else',
  checkpoint: 'it is a checkpoint that Jupyter saved',
  blank: 'nothing is written in it',
  unrelated: 'it is not this assignment',
} as const;
type Doubt = keyof typeof DOUBTS;

/** What a notebook says of itself, and what has been written in it. */
function inspect(
  assignment: Assignment,
  file: string,
  path: string,
): ReturnType<typeof labelsOf> & { work: string[]; isRelated: boolean } {
  const notebook = readNotebook(file, path);
  const labels = labelsOf(notebook);
  const id = labels.student ?? '';
  const work = workIn(assignment, stepsOf(assignment, notebook, id), id).map(({ source }) => source);
  // A hand-out of version 0.1 does not name its assignment, but it has most of the names that the answers declare.
  const words = new Set(notebook.cells.flatMap(({ source }) => source.split(/[^\p{L}\d_$]+/u)));
  const found = answersOf(assignment).map(({ names }) => names.length === 0 || names.some((name) => words.has(name)));
  const seemsSo = path.endsWith(`${assignment.name}.ipynb`) || 2 * found.filter(Boolean).length >= found.length;
  const isRelated = labels.assignment === undefined ? seemsSo : labels.assignment === assignment.name;
  return { ...labels, version: versionOf(assignment, notebook), work, isRelated };
}

/** Sorts the files of a download by student, and describes those that belong to nobody. */
export function sortFiles(
  assignment: Assignment,
  students: readonly Student[],
  files: readonly HandedIn[],
): { dossiers: Map<Student, Dossier>; unmatched: string[] } {
  const directory = new Directory(students, assignment.name);
  const dossiers = new Map<Student, Dossier>(
    students.map((student) => [student, { candidates: [], damaged: [], otherFiles: [], strays: [] }]),
  );
  const dossierOf = (student?: Student): Dossier | undefined => student && dossiers.get(student);
  const unmatched: string[] = [];

  for (const { path, file, problem } of files) {
    let content: ReturnType<typeof inspect> | undefined;
    let damage = problem && `${path} cannot be read: ${problem}.`;
    try {
      if (file) content = inspect(assignment, file, path);
    } catch (error) {
      damage = messageOf(error);
    }
    const holder = directory.withId(content?.student);
    const { student, isNamed } = directory.ownerOf(path, holder);
    const dossier = dossierOf(student);
    if (!student || !dossier) {
      const stranger = content?.student && ` (handed out to ${content.student}, who is not on the roster)`;
      unmatched.push(damage ?? `${path}${stranger || ''}`);
    } else if (damage) dossier.damaged.push(damage);
    else if (!file || !content) dossier.otherFiles.push(path);
    else {
      const isForeign = content.student !== undefined && holder !== student;
      const faults: Partial<Record<Doubt, boolean>> = {
        unrelated: !content.isRelated,
        blank: content.work.length === 0,
        checkpoint: path.includes('.ipynb_checkpoints/'),
        foreign: isForeign,
        unnamed: !isNamed,
      };
      const doubt = (Object.keys(faults) as Doubt[]).find((one) => faults[one]) ?? 'none';
      const remark = isForeign
        ? `This notebook was handed out to ${content.student}. It counts for ${student.id}, whom its name points to: ${path}.`
        : undefined;
      const id = holder === student ? (content.student as string) : student.id;
      dossier.candidates.push({
        path,
        file,
        id,
        doubt,
        work: digest(content.work.join('\n')),
        version: content.version,
        remark,
      });
      if (isForeign)
        dossierOf(holder)?.strays.push(
          `${path} was handed out to this student, but counts for ${student.id}, whom its name points to.`,
        );
    }
  }
  return { dossiers, unmatched };
}
