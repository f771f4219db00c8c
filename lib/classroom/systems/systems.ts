import type { Grid } from '../../report/csv/read';
import { moodleGrades, moodleWorksheet } from './moodle';
import { type Recogniser, type System, addressPosition, among } from './system';

const POINTS_POSSIBLE = '    Points Possible';

const canvas: Recogniser = (has, { rows }) =>
  has('ID') &&
  (has('Student') || has('LastName')) &&
  has('Section') && {
    name: 'Canvas',
    isExtraRow(cell) {
      const name = cell('Student') || [cell('LastName'), cell('FirstName')].filter(Boolean).join(', ');
      // The rows of points and of posting policies have no ids and no section.
      if (cell('ID') === '') return ['SIS User ID', 'SIS Login ID', 'Section'].every((heading) => cell(heading) === '');
      return /^(Student, Test|Test Student)$/i.test(name) && cell('SIS User ID') === '';
    },
    gradeColumn: /^(?<title>.*) \(\d+\)$/,
    pointsAt: (position) => rows.find(({ fields }) => fields[0].trim() === POINTS_POSSIBLE.trim())?.fields[position],
    takesBack: among(
      ...['Student', 'LastName', 'FirstName', 'ID', 'SIS User ID', 'SIS Login ID'],
      ...['Integration ID', 'Root Account', 'Section'],
    ),
    pointsRow: POINTS_POSSIBLE,
  };

const brightspace: Recogniser = (has) =>
  (has('End-of-Line Indicator') || has('OrgDefinedId')) && {
    name: 'Brightspace',
    isExtraRow: (cell) => /^ZZStudent$/i.test(cell('Last Name')),
    gradeColumn: /^(?<title>.*) Points Grade(?: <\w+ MaxPoints:(?<most>[\d.]+).*>)?$/,
    takesBack: among('OrgDefinedId', 'Username'),
    newHeading: (title, most) => `${title} Points Grade <Numeric MaxPoints:${most}>`,
    lastColumn: { heading: 'End-of-Line Indicator', content: '#' },
  };

const blackboard: Recogniser = (has) =>
  has('Username') &&
  (has('Last Access') || has('Availability')) && {
    name: 'Blackboard',
    isExtraRow: (cell) => /_previewuser$/i.test(cell('Username')),
    gradeColumn: /^(?<title>.*?) ?(?:\[Total Pts: (?:up to )?(?<most>[\d.]+).*\](?: ?\|\d+)?|\|\d+)$/,
    takesBack: among('Last Name', 'First Name', 'Username', 'Student ID', 'Last Access', 'Availability'),
    newHeading: (title, most) => `${title} [Total Pts: ${most} Score]`,
    quoteAll: true,
  };

/** The roster, which lists the staff too, or the export of the grades. */
const gradescope: Recogniser = (has, { header }) =>
  has('SID') &&
  has('Email') &&
  (has('Role') || header.fields.some((heading) => / Max Points$/.test(heading))) && {
    name: 'Gradescope',
    importsNothing: true,
    isExtraRow: (cell) => /^(instructor|ta|reader)$/i.test(cell('Role')),
    takesBack: among('First Name', 'Last Name', 'Name', 'Full Name', 'SID', 'Email'),
  };

/** Two names and an address. Above the students are rows of dates, points and averages, which have a label and no address. */
const googleClassroom: Recogniser = (_, grid) => {
  const firstStudent = grid.rows.findIndex(({ fields }) => fields[1] || fields[2]);
  const above = grid.rows.slice(0, Math.max(0, firstStudent));
  return (
    above.length >= 2 &&
    addressPosition(grid) === 2 && {
      name: 'Google Classroom',
      importsNothing: true,
      isExtraRow: (__, row) => above.includes(row),
      namePositions: [0, 1],
      pointsAt: (position) => above[1].fields[position],
      takesBack: (__, position) => position <= 2,
    }
  );
};

/** A teacher's own list. */
export const NO_SYSTEM: System = { name: '' };

export function systemOf(grid: Grid): System {
  const has = among(...grid.header.fields);
  const systems = [canvas, brightspace, blackboard, moodleWorksheet, moodleGrades, gradescope, googleClassroom];
  return systems.reduce<System | false>((found, recognise) => found || recognise(has, grid), false) || NO_SYSTEM;
}
