import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mapConcurrently } from '../jupyter/processes';
import { withScratchFolder } from '../jupyter/project';
import type { Content } from '../node/own-files';
import type { Field } from '../report/csv/write';
import { listNames } from '../support/spelling';
import { type Assignment, partsWithRole, strayMarker, totalPoints } from './assignment';
import { markDossier } from './download/attempts';
import { sortFiles } from './download/candidates';
import { collectFiles } from './download/files';
import { feedbackPage, notebookHtml } from './feedback';
import { type Earlier, GradeRecords, type GradingPaths } from './grades/records';
import {
  type Row,
  TO_READ,
  completeRow,
  doubtsAbout,
  entriesIn,
  markIn,
  resultRow,
  wasRun,
  writtenColumns,
} from './grades/rows';
import { formatGradebook } from './grades/gradebook';
import { type Memory, withLatestRow } from './grades/history';
import type { Marks } from './marks';
import type { Roster, Student } from './roster';
import type { ClassLimits } from './run-submission';
import { type Fingerprints, describeSameAnswers, fingerprintsOf } from './grades/same-answers';
import { readSavedFeedback } from './grades/saved-feedback';
import { asOfVersion } from './versions';
import { type Grading, fateOf } from './grades/standing';

export interface GradeOptions extends ClassLimits {
  readonly roster: Roster;
  /** The folder or the zip that holds what was handed in. */
  readonly submissions: string;
  readonly paths: GradingPaths;
  /** The title of the gradebook's column. The default is the assignment's name. */
  readonly scoreColumn?: string;
  /** The code page of a grades file that a spreadsheet has saved in one. */
  readonly encoding?: string;
  /** Called with each student's marks, and the `most` that the checks give. */
  readonly onMarked?: (marks: Marks, most: number) => void;
}

/** What the teacher should be told once the files are written. */
export interface GradingReport {
  readonly students: number;
  readonly unmatched: readonly string[];
  /** The ids of those who had no notebook this time, and keep an earlier result. */
  readonly unchanged: readonly string[];
  readonly sameAnswers: readonly string[];
  /** How many written answers have no mark yet. */
  readonly unread: number;
  readonly doubts: readonly string[];
}

/** A student's result, before the teacher's entries join it. */
interface Graded {
  readonly student: Student;
  readonly result: Row;
  readonly fingerprints: Fingerprints;
  /** The HTML for the feedback page. It waits on disk, so that memory does not grow with the class. */
  readonly notebook: () => string;
  readonly version?: number;
  readonly isUnchanged?: boolean;
}

/** Says that a student's hand-out had fewer points than others of the class. */
function lackOf(assignment: Assignment, version: number = assignment.version): string {
  const [had, most] = [asOfVersion(assignment, version), assignment].map(({ parts }) => totalPoints(parts));
  return had < most ? `This hand-out is an older one, in which only ${had} of the ${most} points can be earned.` : '';
}

/** Keeps text in a file until it is wanted. */
function parked(file: string, text: string): () => string {
  writeFileSync(file, text);
  return () => readFileSync(file, 'utf8');
}

/** A download of the late submissions alone must not undo the grading of the others. */
function withEarlierResult(fresh: Graded, earlier: Earlier | undefined, page: string, scratchFile: string): Graded {
  if (fresh.result.status !== 'missing' || !earlier || !wasRun(earlier.memory.result)) return fresh;
  const { fingerprints, version = 1 } = earlier.memory;
  // The assignment may have gained columns since.
  const result = { ...fresh.result, ...earlier.memory.result };
  const notebook = parked(scratchFile, readSavedFeedback(page)?.notebook ?? '');
  return { student: fresh.student, result, fingerprints, notebook, version, isUnchanged: true };
}

function doubtsOfClass(
  assignment: Assignment,
  graded: readonly Graded[],
  strangers: readonly string[],
  download: string,
): string[] {
  const older = graded
    .filter(({ version = assignment.version, isUnchanged }) => !isUnchanged && version !== assignment.version)
    .map(({ student }) => student.id);
  const doubts = [
    strayMarker(assignment),
    graded.every(({ result }) => result.status === 'missing') && `No student has a notebook in ${download}.`,
    older.length > 0 &&
      `These were handed out from another version of the assignment, and are graded by version ${assignment.version}: ${listNames(older)}.`,
    strangers.some(Boolean) &&
      `These rows of the grades file are not on the roster, and are kept at its end: ${listNames(strangers.filter(Boolean))}.`,
  ];
  return doubts.filter((doubt) => typeof doubt === 'string');
}

/** The text of the gradebook, and what the teacher should know of the grades that the roster had. It adds to `memories`. */
function gradebookOf(
  assignment: Assignment,
  gradings: ReadonlyMap<Student, Grading>,
  memories: Map<string, Memory>,
  { roster, scoreColumn: title = assignment.name }: GradeOptions,
): { text: string; doubts: string[] } {
  const fates = { kept: [] as string[], replaced: [] as string[] };
  const scoreOf = (student: Student, cell: string): Field => {
    const { id } = student;
    const grading = gradings.get(student) as Grading;
    const { total } = grading.row;
    const fate = fateOf(cell, grading);
    if (fate) fates[fate].push(fate === 'kept' ? `${id} (${cell})` : `${id} (${cell} by ${total})`);
    const replaced = fate === 'replaced' ? cell : grading.memory?.exported?.replaced;
    memories.set(id, { ...(memories.get(id) as Memory), exported: { total, replaced } });
    // A total that is no number, such as Canvas's EX for excused, goes through as it is.
    return fate === 'kept' ? cell : (markIn(total) ?? total);
  };
  const text = formatGradebook(roster, { title, most: totalPoints(assignment.parts), scoreOf });
  const doubts = [
    fates.kept.length > 0 &&
      `The gradebook keeps the roster's grades of ${fates.kept.join(', ')}. To replace one, empty its cell in the roster.`,
    fates.replaced.length > 0 &&
      `The gradebook replaces the roster's grades of ${fates.replaced.join(', ')}. To keep one, type it under "total".`,
  ];
  return { text, doubts: doubts.filter((doubt) => typeof doubt === 'string') };
}

/** Joins the results with what the teacher has entered, and writes the grades, the gradebook and the feedback pages. */
function record(
  assignment: Assignment,
  graded: readonly Graded[],
  records: GradeRecords,
  options: GradeOptions,
): Pick<GradingReport, 'sameAnswers' | 'unread' | 'doubts'> {
  const same = describeSameAnswers(new Map(graded.map(({ student, fingerprints }) => [student.id, fingerprints])));
  const gradings = new Map<Student, Grading>();
  const memories = new Map<string, Memory>();
  const files = new Map<string, Content>();
  const doubts = doubtsOfClass(assignment, graded, records.file.strangers, options.submissions);
  let hasEntries = false;
  for (const { student, result, fingerprints, notebook, version } of graded) {
    const { id } = student;
    const earlier = records.earlierOf(student);
    const note = [result.note, lackOf(assignment, version), same.get(id)].filter(Boolean).join(' ');
    const noted = { ...result, note };
    const entries = earlier ? entriesIn(assignment, earlier, completeRow(assignment, id, noted, {}).filled) : {};
    const { row, filled } = completeRow(assignment, id, noted, entries);
    gradings.set(student, { row, entries, memory: earlier?.memory });
    memories.set(id, { result, fingerprints, version, filled: withLatestRow(filled, earlier?.memory.filled) });
    files.set(records.pageOf(id), () => feedbackPage(assignment, row, entries, notebook()));
    doubts.push(...doubtsAbout(assignment, entries).map((doubt) => `${id}: ${doubt}`));
    if (earlier && Object.keys(entries).length > 0) {
      hasEntries = true;
      if (wasRun(result) && !wasRun(earlier.memory.result))
        doubts.push(`${id} now has a notebook. What you entered before is kept: check it.`);
    }
  }

  const rows = [...gradings.values()].map(({ row }) => row);
  const gradebook = gradebookOf(assignment, gradings, memories, options);
  files.set(options.paths.gradebook, gradebook.text);
  doubts.push(...gradebook.doubts);
  records.save(rows, memories, files, hasEntries);

  const written = writtenColumns(assignment);
  const unread = rows.flatMap((row) => written.filter((column) => row[column] === TO_READ)).length;
  return { sameAnswers: [...same].map(([id, sentence]) => `${id}: ${sentence}`), unread, doubts };
}

/** Marks a class. Nothing is written until every submission is done. */
export async function gradeClass(latest: Assignment, options: GradeOptions): Promise<GradingReport> {
  const { students } = options.roster;
  const openRecords = (assignment: Assignment): GradeRecords =>
    new GradeRecords(assignment, students, options.paths, options.encoding);
  // Opening the records refuses now what would otherwise fail after the work.
  const onRecord = openRecords(latest).versionOnRecord(students);

  return withScratchFolder(async (scratch) => {
    const scratchFile = (index: number): string => join(scratch, `${index}.html`);
    const { dossiers, unmatched } = sortFiles(latest, students, collectFiles(options.submissions, scratch));
    // The points available are those of the newest hand-out that anyone in the class has.
    const related = [...dossiers.values()].flatMap(({ candidates }) =>
      candidates.filter(({ doubt }) => doubt !== 'unrelated'),
    );
    const versions = new Set([...related.map(({ version }) => version), ...(onRecord ? [onRecord] : [])]);
    const assignment = versions.size > 0 ? asOfVersion(latest, Math.max(...versions)) : latest;
    const most = totalPoints(partsWithRole(assignment, 'check'));
    const fresh = await mapConcurrently(
      [...[...dossiers].entries()],
      options.jobs,
      async ([index, [student, dossier]]): Promise<Graded> => {
        const { marking, choice, version } = await markDossier(latest, student.id, dossier, options);
        const marks = { ...marking, note: `${marking.note} ${choice}`.trim() };
        options.onMarked?.(marks, most);
        const notebook = parked(scratchFile(index), notebookHtml(marking));
        return {
          student,
          result: resultRow(assignment, marks),
          fingerprints: fingerprintsOf(latest, marking),
          notebook,
          version,
        };
      },
    );
    options.signal?.throwIfAborted();

    // The teacher may have typed more marks in the meantime.
    const records = openRecords(assignment);
    const graded = fresh.map((one, index) =>
      withEarlierResult(one, records.earlierOf(one.student), records.pageOf(one.student.id), scratchFile(index)),
    );
    const unchanged = graded.filter(({ isUnchanged }) => isUnchanged).map(({ student }) => student.id);
    return { students: students.length, unmatched, unchanged, ...record(assignment, graded, records, options) };
  });
}
