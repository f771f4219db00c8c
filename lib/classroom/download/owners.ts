import { type Student, fileNameOf } from '../roster';

const MOODLE_NAME = /^(?<name>.+?)_(?<id>\d+)_assignsubmission_/;

/** How each system names a student's file or folder in a bulk download. The groups say who handed it in. */
const DOWNLOAD_NAMES: readonly RegExp[] = [
  MOODLE_NAME,
  /^.*?_(?<id>.+?)_attempt_\d{4}-\d\d-\d\d/, // Blackboard
  /^\d+-\d+ - (?<name>.+?) ?- /, // Brightspace
  /^(?<name>[^_\d]+?)_(?:late_)?(?<id>\d+)_\d+_./i, // Canvas
];

/** The most words of a file's name that one id or one person's name may span. */
const MOST_WORDS = 6;

/** Systems drop accents, case and punctuation from the names of files, each in its own way. */
const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

const keyOf = (text: string): string => wordsOf(text).join('');

/** A student's ids with their short forms: an address without its domain, and Moodle's "Participant 12" as 12. */
const formsOf = ({ id, aliases, participant = '' }: Student): string[] => [
  ...[id, ...aliases].flatMap((alias) => [alias, alias.replace(/@.*|^participant /i, '')]),
  participant.replace(/^\D+/, ''),
];

/** Whether Moodle may have given a student's folder this name. A group's folder has the same form, with the group's number. */
function mayBeCalled({ names, participant }: Student, name: string): boolean {
  // With anonymous marking, each name is the word for a participant.
  if (participant ? keyOf(participant).startsWith(keyOf(name)) : names.length === 0) return true;
  const own = names.flatMap(wordsOf);
  return wordsOf(name).some((word) => word.length > 1 && own.includes(word));
}

function indexBy(
  students: readonly Student[],
  keys: (student: Student) => readonly string[],
): (key: string) => Student[] {
  const index = new Map<string, Student[]>();
  for (const student of students) {
    for (const key of new Set(keys(student))) {
      if (!index.has(key)) index.set(key, []);
      index.get(key)?.push(student);
    }
  }
  return (key) => (key && index.get(key)) || [];
}

const firstFound = (...lists: Student[][]): Student[] => lists.find((list) => list.length > 0) ?? [];

/** Finds the students of a roster by what a download says of them. */
export class Directory {
  private readonly byFolder: (key: string) => Student[];
  private readonly byAlias: (key: string) => Student[];
  private readonly byName: (key: string) => Student[];
  private readonly byId: (key: string) => Student[];
  private readonly byExactAlias: (key: string) => Student[];

  /** The words of `assignment`, its name, are in most paths and identify nobody. */
  constructor(
    students: readonly Student[],
    private readonly assignment: string,
  ) {
    this.byId = indexBy(students, ({ id }) => [id]);
    this.byExactAlias = indexBy(students, ({ aliases }) => aliases);
    this.byFolder = indexBy(students, ({ id }) => [fileNameOf(id).toLowerCase()]);
    this.byAlias = indexBy(students, (student) => formsOf(student).map(keyOf));
    this.byName = indexBy(students, ({ names }) => names.map(keyOf));
  }

  /** The student to whom a notebook was handed out, perhaps under another column of the roster. */
  withId(id: string = ''): Student | undefined {
    const [student, second] = firstFound(this.byId(id), this.byExactAlias(id));
    return second ? undefined : student;
  }

  /**
   * Who handed in the file at `path`. The path decides if it names one student, since a system gave it that name.
   * Otherwise the student whose id the notebook holds does.
   */
  ownerOf(path: string, holder?: Student): { student?: Student; isNamed: boolean } {
    const named = this.namedIn(path, holder);
    if (holder && named.includes(holder)) return { student: holder, isNamed: true };
    return named.length === 1 ? { student: named[0], isNamed: true } : { student: holder, isNamed: false };
  }

  private namedIn(path: string, holder?: Student): Student[] {
    const segments = path
      .normalize('NFC')
      .split('/')
      .map((segment) => segment.slice(0, 500));
    const folders = segments.slice(0, -1).map((folder) => this.byFolder(folder.toLowerCase()));
    for (const [index, segment] of segments.entries()) {
      if (folders[index]?.length > 0) break;
      const bySystem = this.namedBySystem(segment);
      if (bySystem) return bySystem;
    }
    // A folder of a section or a year may have the name of some student's id.
    const inFolders = folders.flat();
    if (inFolders.length > 0) return holder && inFolders.includes(holder) ? [holder] : inFolders.slice(-1);
    const stems = segments.map((segment) => segment.replace(/(\.(ipynb|txt|json|zip|html|pdf))+$/i, ''));
    const whole = stems.flatMap((stem) => firstFound(this.byFolder(stem.toLowerCase()), this.lookUp(keyOf(stem))));
    return [
      ...new Set(
        firstFound(
          whole,
          stems.flatMap((stem) => this.mentionedIn(stem)),
        ),
      ),
    ];
  }

  /** Undefined if no system wrote this name. If one did, its other numbers are not students' ids. */
  private namedBySystem(segment: string): Student[] | undefined {
    const { id = '', name = '' } = DOWNLOAD_NAMES.map((pattern) => pattern.exec(segment)?.groups).find(Boolean) ?? {};
    if (id + name === '') return undefined;
    // Blackboard puts the assignment's title, which may hold underscores, before a login that may hold them too.
    const endings = id.split('_').map((_, start, pieces) => pieces.slice(start).join(''));
    const byId = firstFound(...endings.map((ending) => this.byAlias(keyOf(ending))));
    const byName = this.byName(keyOf(name));
    // A system's own number for a student may happen to be another's id, so a name counts for more.
    const byBoth = byName.filter((student) => byId.includes(student));
    const byIdAlone = byId.filter((student) => !MOODLE_NAME.test(segment) || mayBeCalled(student, name));
    return firstFound(byBoth, byName, byIdAlone, this.byAlias(keyOf(name)));
  }

  private lookUp(key: string): Student[] {
    return key === keyOf(this.assignment) ? [] : firstFound(this.byAlias(key), this.byName(key));
  }

  /** A short number, such as that of "aruoba (1)" or of a date, is taken for no id. */
  private mentionedIn(stem: string): Student[] {
    const words = wordsOf(stem);
    const titleWords = wordsOf(this.assignment);
    const phrases = words.flatMap((_, start) =>
      Array.from({ length: MOST_WORDS }, (__, more) => words.slice(start, start + more + 1).join('')),
    );
    return phrases
      .filter((key) => !/^\d{1,4}$/.test(key) && !titleWords.includes(key))
      .flatMap((key) => this.lookUp(key));
  }
}
