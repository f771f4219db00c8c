import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeFileAtomically } from '../../node/files';
import { type Content, OwnFiles } from '../../node/own-files';
import { readText } from '../../node/text-files';
import { causeOfRefusal, checkWritableFolder } from '../../node/writable';
import { InputError } from '../../support/errors';
import type { Assignment } from '../assignment';
import {
  type EarlierRow,
  NO_ANSWER,
  type Row,
  TO_READ,
  exerciseColumns,
  fixedCells,
  gradeColumns,
  wasRun,
  writtenColumns,
} from './rows';
import { GradesFile } from './file';
import { type History, type Memory, formatHistory, readHistory, startingRow } from './history';
import { type Student, fileNameOf } from '../roster';
import { asOfVersion } from '../versions';
import { readSavedFeedback } from './saved-feedback';

export interface GradingPaths {
  readonly grades: string;
  readonly gradebook: string;
  /** The folder of the feedback pages. */
  readonly feedback: string;
}

/** A student's row in the grades file, and what is known of the result behind it. */
export interface Earlier extends EarlierRow {
  readonly memory: Memory;
}

/** The files that go with a grades file. */
export function pathsBeside(grades: string): GradingPaths {
  if (/[/\\]$/.test(grades))
    throw new InputError(`--out names the grades file, such as ${grades}grades.csv, not a folder.`);
  const stem = grades.replace(/\.csv$/i, '');
  return { grades, gradebook: `${stem}-gradebook.csv`, feedback: `${stem}-feedback` };
}

/** All that earlier runs of `grade` and the teacher have written. Opening it refuses whatever could not be written or kept. */
export class GradeRecords {
  readonly file: GradesFile;
  private readonly ownFiles: OwnFiles;
  private readonly historyFile: string;
  private readonly history: History;
  /** Whether the grades file is known to hold nothing of the teacher's. */
  private readonly isUntouched: boolean;

  constructor(
    private readonly assignment: Assignment,
    students: readonly Student[],
    private readonly paths: GradingPaths,
    encoding?: string,
  ) {
    const { grades, gradebook, feedback } = paths;
    for (const folder of [dirname(grades), feedback]) checkWritableFolder(folder);
    const entry = statSync(grades, { throwIfNoEntry: false });
    if (entry && !entry.isFile()) throw new InputError(`${grades} is not a file. Choose another --out.`);
    this.ownFiles = new OwnFiles(join(feedback, '.written'));
    this.ownFiles.checkReplaceable([gradebook, ...students.map(({ id }) => this.pageOf(id))].map((file) => [file]));
    this.isUntouched = !this.ownFiles.holdsUsersWork(grades);
    this.historyFile = join(feedback, '.results.json');
    this.history = readHistory(this.historyFile);

    const columns = gradeColumns(assignment);
    this.file = new GradesFile(
      columns,
      students,
      entry?.size ? { file: grades, text: readText(grades, encoding) } : undefined,
    );
    if (!entry?.size || this.isOfThisAssignment(students)) return;
    if (!this.isUntouched)
      throw new InputError(`${grades} holds your marks for another assignment. Choose another --out.`);
    this.file = new GradesFile(columns, students);
  }

  /** The version by which the class was graded before, if any work was. Records that do not say are older than any added part. */
  versionOnRecord(students: readonly Student[]): number | undefined {
    const hasResults = students.some(({ id }) => wasRun(this.file.rowOf(id) ?? { status: 'missing' }));
    return hasResults ? (this.history.version ?? 1) : undefined;
  }

  pageOf(id: string): string {
    return join(this.paths.feedback, `${fileNameOf(id)}.html`);
  }

  /** What is on record of a student who has a row. */
  earlierOf({ id, aliases }: Student): Earlier | undefined {
    const typed = this.file.rowOf(id);
    if (!typed) return undefined;
    const formerId = aliases.includes(typed.id) ? typed.id : id;
    const memory = this.history.students.get(formerId);
    if (memory) return { typed, filled: startingRow(memory, typed), memory };

    // Version 0.1 kept no history, but its feedback pages have the results.
    const onPage = readSavedFeedback(this.pageOf(formerId))?.first?.filled;
    const filled = this.isUntouched ? typed : onPage && { ...fixedCells(this.assignment), ...onPage };
    const known: Row = { ...typed, note: '', ...filled };
    const cells = [
      ...[...exerciseColumns(this.assignment), 'note'].map((column) => [column, known[column] ?? '0']),
      ...writtenColumns(this.assignment).map((column) => [column, known[column] === NO_ANSWER ? NO_ANSWER : TO_READ]),
    ];
    return {
      typed,
      filled,
      memory: {
        result: { ...Object.fromEntries(cells), status: typed.status },
        fingerprints: {},
        filled: filled ? [filled] : [],
      },
    };
  }

  /** Writes everything. `hasEntries` says that the rows hold some of the teacher's work. */
  save(
    rows: readonly Row[],
    memories: ReadonlyMap<string, Memory>,
    others: ReadonlyMap<string, Content>,
    hasEntries: boolean,
  ): void {
    const { grades } = this.paths;
    const { name, version } = this.assignment;
    const text = this.file.format(rows);
    this.ownFiles.write(others);
    try {
      // A student who is off the roster for now keeps a row, and so a history.
      const students = new Map([...(this.file.strangers.length > 0 ? this.history.students : []), ...memories]);
      writeFileAtomically(this.historyFile, formatHistory({ assignment: name, version, students }));
      writeFileAtomically(grades, text);
    } catch (error) {
      throw new InputError(
        `Cannot write to ${grades}: ${causeOfRefusal(error)}. If a spreadsheet has it open, close it and grade again.`,
      );
    }
    if (!hasEntries && !this.file.hasAdditions) this.ownFiles.write(new Map([[grades, text]]));
  }

  private isOfThisAssignment(students: readonly Student[]): boolean {
    const listed = students.find(({ id }) => this.file.rowOf(id));
    const name = this.history.assignment ?? (listed && readSavedFeedback(this.pageOf(listed.id))?.first?.assignment);
    if (name !== undefined) return name === this.assignment.name;
    return writtenColumns(asOfVersion(this.assignment, 1)).every((column) => this.file.has(column));
  }
}
