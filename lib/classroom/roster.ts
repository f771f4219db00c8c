import { type Sheet, readSheets } from '../node/sheets';
import { type Grid, type Line, headingKey, lineError, missingColumns, parseGrid, positionOf } from '../report/csv/read';
import { safeFileName } from '../report/escape';
import { InputError, messageOf } from '../support/errors';
import { listNames } from '../support/spelling';
import { countOf } from '../support/text';
import { type CellUnder, type System, addressPosition } from './systems/system';
import { NO_SYSTEM, systemOf } from './systems/systems';

export interface Student {
  readonly id: string;
  /** All that identifies the student in the roster: numbers, logins and addresses. */
  readonly aliases: readonly string[];
  /** The name with the family name first and with it last, if the roster has one. */
  readonly names: readonly string[];
  /** The first cell of a row in Moodle's worksheet, such as `Participant 12`. */
  readonly participant?: string;
  readonly row: Line;
}

export interface Roster {
  readonly grid: Grid;
  readonly system: System;
  readonly students: readonly Student[];
  /** Which column gave the ids and why, and which lines were skipped. */
  readonly account: string;
}

export interface RosterOptions {
  readonly encoding?: string;
  readonly idColumn?: string;
}

interface IdColumn {
  readonly position: number;
  /** Why the likelier columns were not chosen. */
  readonly passedOver: readonly string[];
}

/**
 * The usual headings of a column of ids, the most telling first. Case, spaces and punctuation do not matter. The order
 * decides the ids, and so the calibrations, of courses that are under way: add only to the end of the second list.
 */
const ID_HEADINGS = [
  ...['id', 'student id', 'student number', 'student no', 'student id number', 'id number', 'id no', 'sid'],
  ...['user id', 'net id', 'uid', 'username', 'login', 'login id', 'sis user id', 'sis login id'],
  ...['matriculation number', 'matrikelnummer', 'identifier'],
];
const LAST_RESORTS = [
  ...['org defined id', 'email address', 'email'],
  ...['e-mail-adresse', 'adresse de courriel', 'dirección de correo', 'e-mailadres', 'indirizzo email'],
];
const MOST_STUDENTS = 100_000;
const LONGEST_ID_BYTES = 200;

/** What Windows, macOS or Linux would refuse, hide or misread in the name of a file. */
const UNFIT_NAME = /[\p{C}/\\<>:"|?*]|^\.|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu;

/** The name of a student's folder and feedback page: the id itself wherever that is possible. */
export function fileNameOf(id: string): string {
  return UNFIT_NAME.test(id) ? safeFileName(id) : id;
}

function idProblem(id: string): string | undefined {
  if (id === '') return 'the id is empty. Fill it in, or remove the line.';
  if (!/[\p{L}\p{N}]/u.test(id))
    return `the id ${JSON.stringify(id.slice(0, 40))} has no letter or digit. Correct it, or remove the line.`;
  if (Buffer.byteLength(id) > LONGEST_ID_BYTES) return `the id is longer than ${LONGEST_ID_BYTES} bytes.`;
  if (!/^\d[.,]\d+E\+\d+$/.test(id)) return undefined;
  return `a spreadsheet has rounded the id to ${id}. Format the column as text, and export it again.`;
}

const cleanId = (text: string = ''): string =>
  text
    .normalize('NFC')
    .replace(/\p{Cf}/gu, '')
    .trim();

/** Why a column cannot give the ids, if it cannot. */
function columnProblem(rows: readonly Line[], position: number): { line: number; problem: string } | undefined {
  const folders = new Map<string, { id: string; line: number }>();
  for (const { line, fields } of rows) {
    const id = cleanId(fields[position]);
    const problem = idProblem(id);
    if (problem) return { line, problem };
    const folder = fileNameOf(id).toLowerCase();
    const twin = folders.get(folder);
    if (twin?.id === id) return { line, problem: `the id "${id}" is already on line ${twin.line}. Keep one.` };
    if (twin) {
      const clash = `"${id}" and "${twin.id}" (line ${twin.line}) would share a folder where letter case is ignored`;
      return { line, problem: `${clash}. Change one.` };
    }
    folders.set(folder, { id, line });
  }
  return undefined;
}

/** The columns that identify a student in any language: Moodle's participants, and e-mail addresses. */
function identifiersByShape(grid: Grid, { hasParticipants }: System): number[] {
  return [hasParticipants ? 0 : -1, addressPosition(grid)].filter((position) => position >= 0);
}

function gridByShape(sheet: Sheet): Grid | undefined {
  try {
    const grid = parseGrid(sheet, {});
    // A first line that holds an address is a student's, and not the header.
    const hasHeader = !grid.header.fields.some((heading) => heading.includes('@'));
    return hasHeader && identifiersByShape(grid, systemOf(grid)).length > 0 ? grid : undefined;
  } catch {
    return undefined;
  }
}

/** The first sheet that has a column of ids. */
function findGrid(sheets: readonly Sheet[], idColumn?: string): Grid {
  const choices = idColumn ? [{ [idColumn]: {} }] : [ID_HEADINGS, LAST_RESORTS].map((aliases) => ({ id: { aliases } }));
  for (const columns of choices) {
    const sheet = sheets.find((candidate) => missingColumns(candidate, columns).length === 0);
    if (sheet) return parseGrid(sheet, columns);
  }
  const byShape = idColumn ? undefined : sheets.map(gridByShape).find(Boolean);
  try {
    return byShape ?? parseGrid(sheets[0], choices[0]);
  } catch (error) {
    throw idColumn ? error : new InputError(`${messageOf(error)} Or name the column of ids with --id-column.`);
  }
}

/** The first usable column. In a teacher's own list only an empty one is passed over, since a gap there is a slip. */
function chooseColumn(grid: Grid, rows: readonly Line[], headings: readonly string[], system: System): IdColumn {
  const passedOver: string[] = [];
  let failure: InputError | undefined;
  for (const heading of headings) {
    const position = positionOf(grid, heading) as number;
    const found = columnProblem(rows, position);
    if (!found) return { position, passedOver };
    const isEmpty = rows.every(({ fields }) => cleanId(fields[position]) === '');
    const error = lineError(grid.file, found.line, found.problem);
    if (!isEmpty && system === NO_SYSTEM) throw error;
    failure ??= error;
    passedOver.push(`"${grid.header.fields[position]}" is ${isEmpty ? 'empty' : `unusable on line ${found.line}`}`);
  }
  throw failure;
}

/** `unheaded` are the cells that hold the name if no heading says which do. */
function namesOf(cell: CellUnder, unheaded: readonly string[]): string[] {
  const first = cell('first name') || cell('given name');
  const last = cell('last name') || cell('surname') || cell('family name');
  if (first && last) return [`${last} ${first}`, `${first} ${last}`];
  const headed = cell('student') || cell('full name') || cell('student name') || cell('name');
  const whole = headed || unheaded.join(',');
  const [, before, after] = /^(.*),(.*)$/.exec(whole) ?? /^(.*) (.*)$/.exec(whole) ?? ['', whole, ''];
  return whole ? [`${before} ${after}`, `${after} ${before}`] : [];
}

/** Reads a class from a text file or a workbook, as a teacher typed it or as a learning system exported it. */
export function readRoster(file: string, { encoding, idColumn }: RosterOptions = {}): Roster {
  const grid = findGrid(readSheets(file, { encoding }), idColumn);
  const system = systemOf(grid);
  const positions = new Map(grid.header.fields.map((heading, position) => [headingKey(heading), position]));
  const cellsOf =
    ({ fields }: Line): CellUnder =>
    (heading) =>
      cleanId(fields[positions.get(headingKey(heading)) ?? -1]);
  const skipped = new Set(grid.rows.filter((row) => system.isExtraRow?.(cellsOf(row), row)));
  const rows = grid.rows.filter((row) => !skipped.has(row));
  if (rows.length === 0) throw new InputError(`${file} has a header but no students. Add a line for each.`);
  if (rows.length > MOST_STUDENTS) throw new InputError(`${file} has more than ${MOST_STUDENTS} students. Split it.`);

  const known = [...ID_HEADINGS, ...LAST_RESORTS].filter((heading) => positions.has(headingKey(heading)));
  const byShape = identifiersByShape(grid, system).map((at) => grid.header.fields[at]);
  const identifiers = [...known, ...byShape.filter((heading) => !known.map(headingKey).includes(headingKey(heading)))];
  // Lists of participants in any language have two names before the address.
  const { namePositions = identifiers.length === 1 && addressPosition(grid) === 2 ? [0, 1] : [] } = system;
  const { position, passedOver } = chooseColumn(grid, rows, idColumn ? [idColumn] : identifiers, system);
  const students = rows.map((row) => ({
    id: cleanId(row.fields[position]),
    aliases: identifiers.map(cellsOf(row)).filter(Boolean),
    names: namesOf(
      cellsOf(row),
      namePositions.map((at) => cleanId(row.fields[at])),
    ),
    participant: system.hasParticipants ? cleanId(row.fields[0]) : undefined,
    row,
  }));
  const reasons = passedOver.length > 0 ? ` (${passedOver.join(', ')})` : '';
  const lines = [...skipped].map(({ line }) => `line ${line}`);
  const account =
    `${system.name ? `${system.name} roster` : 'Roster'} of ${countOf(students.length, 'student')}, ` +
    `with ids from the column "${grid.header.fields[position]}"${reasons}.` +
    (lines.length > 0 ? ` Skipped, as no real student: ${listNames(lines)}.` : '');
  return { grid, system, students, account };
}
