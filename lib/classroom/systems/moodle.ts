// Moodle translates its headings and looks for the translations on import, so its files are known by their shape.
import { type Grid, headingKey } from '../../report/csv/read';
import { type Recogniser, addressPosition } from './system';

/** The word for a participant, and the number. */
const PARTICIPANT = /^\D+\d+$/;
const POINTS = /^\d+([.,]\d+)?$/;
/** A date with its time of day, or the dash for never. */
const TIME = /^-$|^(?=.*\p{Nd}{4}).*\p{Nd} ?[:.h时時] ?\p{Nd}{2}/u;
/** The seconds since 1970, as written or as a spreadsheet has grouped or rounded them. */
const SECONDS = /^(\d(\D?\d{3}){3}([.,]0+)?|\d[.,]\d+E\+0?9)$/i;
/** As in `Assignment: week-1 (Real)`. A grade may also be exported as a percentage, a letter or a comment. */
const ITEM = /^(?:[^:：]+[:：] ?)?(?<title>.*?) ?[(（][^()（）]+[)）]$/;
const ENGLISH_ITEM = /^(?:[^:]+: )?(?<title>.*) \(Real\)$/;

/** Whether each cell of a column fits a pattern. */
const isAll = ({ rows }: Grid, position: number, pattern: RegExp): boolean =>
  rows.every(({ fields }) => pattern.test(fields[position] ?? ''));

/**
 * The file of one assignment's "Download grading worksheet". After the participant and the status come the grade, its
 * maximum, whether it can be changed, the time of the submission, any text handed in, the time of the grade, and comments.
 */
export const moodleWorksheet: Recogniser = (has, grid) => {
  const { header, rows } = grid;
  const positions = [...header.fields.keys()];
  const headed = (heading: string): number | undefined =>
    positions.find((position) => headingKey(header.fields[position]) === headingKey(heading));
  const times = positions.filter((position) => isAll(grid, position, TIME));
  const isMaximum = (position: number): boolean =>
    isAll(grid, position, POINTS) &&
    new Set(rows.map(({ fields }) => fields[position])).size === 1 &&
    isAll(grid, position - 1, /^[\d.,]*$/) &&
    isAll(grid, position + 1, /\p{L}/u) &&
    times.filter((time) => time > position).length >= 2;
  const isEnglish = has('Identifier') && has('Grade');
  const byShape = isAll(grid, 0, PARTICIPANT) ? positions.findLast(isMaximum) : undefined;
  const maximum = (isEnglish ? headed('Maximum Grade') : undefined) ?? byShape;
  if (maximum === undefined) return false;
  const graded = headed('Last modified (grade)') ?? times.filter((time) => time > maximum)[1];
  return {
    name: 'Moodle',
    namePositions: [1],
    hasParticipants: true,
    scorePosition: isEnglish ? headed('Grade') : maximum - 1,
    pointsAt: () => rows[0].fields[maximum],
    // Moodle needs the time of the grade. Comments that went back would replace newer ones.
    takesBack: (_, position) => position <= maximum || position === graded,
  };
};

/** The export of the grades, which ends with the time of the download, or the list of participants. */
export const moodleGrades: Recogniser = (has, grid) => {
  const headings = grid.header.fields;
  const firstItem = headings.findIndex((heading, position) => position > addressPosition(grid) && ITEM.test(heading));
  const isEnglish = has('Email address') && ['Groups', 'Institution', 'Last downloaded from this course'].some(has);
  if (isEnglish) {
    const takesBack = (heading: string): boolean =>
      !/ \((Percentage|Letter|Feedback)\)$|^Last downloaded from/.test(heading);
    return { name: 'Moodle', gradeColumn: ENGLISH_ITEM, takesBack };
  }
  return (
    firstItem >= 2 &&
    headings.some((_, position) => position > firstItem && isAll(grid, position, SECONDS)) && {
      name: 'Moodle',
      namePositions: [0, 1],
      gradeColumn: ITEM,
      takesBack: (_, position) => position < firstItem,
    }
  );
};
