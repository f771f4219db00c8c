import { utils, write as writeWorkbook } from '@e965/xlsx';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { formatGradebook } from '../../lib/classroom/grades/gradebook';
import { readRoster } from '../../lib/classroom/roster';
import { root, temporaryFolder, warningsOf } from '../helpers';
import { write } from '../jupyter/projects';

const exported = (name) => join(root, 'tests/fixtures/rosters', `${name}.csv`);
const idsIn = (file, options?) => readRoster(file, options).students.map(({ id }) => id);
const gradebookOf = (file, title = 'aruoba') =>
  formatGradebook(readRoster(file), { title, most: 27, scoreOf: ({ row }) => row.line + 0.5 })
    .trimEnd()
    .split('\n');

function fileWith(context, content) {
  const file = join(temporaryFolder(context), 'class.csv');
  write(file, content);
  return file;
}

test('a roster is read as it was saved, or refused with the line', (context) => {
  const file = join(temporaryFolder(context), 'class.csv');
  write(file, Buffer.from('\uFEFFMacro II\r\n\r\nName;STUDENT_NUMBER\r\nZoë; 007 \r\n;\r\nBo;é1\r\n', 'utf16le'));
  assert.deepEqual(idsIn(file), ['007', 'é1']);
  for (const [text, message] of [
    ['id\nada\nbo\nada', /line 4: the id "ada" is already on line 2/],
    ['id\nada\nAda', /line 3: "Ada" and "ada" \(line 2\) would share a folder/],
    ['id,name\n,Ada', /line 2: the id is empty/],
    ['id\n1.23457E+11', /line 2: a spreadsheet has rounded/],
    ['id\nada\n---', /line 3: the id "---" has no letter/],
    ['name\nAda', /no "id" column/],
    ['ada@example.org\nbo@example.org', /no "id" column/],
    ['id\n', /no students/],
  ]) {
    write(file, text);
    assert.throws(() => readRoster(file), message);
  }
});

const EXPORTS = {
  canvas: {
    ids: ['501', '502'],
    account: /^Canvas roster of 2 students, with ids from the column "ID"\. Skipped.*line 2, line 5\.$/,
    gradebook: [
      'Student,ID,SIS User ID,SIS Login ID,Section,aruoba',
      '"    Points Possible",,,,,27',
      '"One, A",501,U1001,s01,ECON 1,3.5',
      '"Two, B",502,U1002,s02,ECON 1,4.5',
    ],
  },
  blackboard: {
    ids: ['s01', 's02'],
    account: /^Blackboard .* "Username" \("Student ID" is empty\)/,
    gradebook: [
      '"Last Name","First Name","Username","Student ID","Last Access","Availability","aruoba [Total Pts: 27 Score]"',
      '"One","A","s01","","","Yes","2.5"',
      '"Two","B","s02","","","Yes","3.5"',
    ],
  },
  brightspace: {
    // Version 0.1 read these ids with their #, and the calibrations depend on that.
    ids: ['#s01', '#s02'],
    account: /^Brightspace .* "Username"/,
    gradebook: [
      'OrgDefinedId,Username,aruoba Points Grade <Numeric MaxPoints:27>,End-of-Line Indicator',
      '#1001,#s01,2.5,#',
      '#1002,#s02,3.5,#',
    ],
  },
  'moodle-gradebook': {
    ids: ['s01@example.edu', 's02@example.edu'],
    account: /^Moodle .* "Email address" \("ID number" is empty\)/,
    gradebook: [
      'First name,Last name,ID number,Institution,Department,Email address,aruoba',
      'A,One,,,,s01@example.edu,2.5',
      'B,Two,,,,s02@example.edu,3.5',
    ],
  },
  'moodle-participants': {
    ids: ['s01@example.edu', 's02@example.edu'],
    account: /^Moodle .* "Email address"\.$/,
    gradebook: [
      'First name,Last name,Email address,Groups,aruoba',
      'A,One,s01@example.edu,,2.5',
      'B,Two,s02@example.edu,,3.5',
    ],
  },
  'moodle-worksheet-en': {
    ids: ['Participant 11', 'Participant 12'],
    account: /^Moodle .* "Identifier"/,
    gradebook: [
      'Identifier,Full name,Email address,Status,Grade,Maximum grade,Last modified (grade)',
      'Participant 11,Ann Alder,ann@example.org,Submitted for grading,2.5,100.00,-',
      'Participant 12,Bo Birch,bo@example.org,No submission,3.5,100.00,"Monday, 7 December 2026, 11:00 AM"',
    ],
  },
  'moodle-worksheet-de': {
    ids: ['Teilnehmer/in7001', 'Teilnehmer/in7002'],
    account: /^Moodle .* "ID"/,
    gradebook: [
      '\uFEFFID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Zuletzt geändert (Bewertung)',
      'Teilnehmer/in7001,Ann Alder,ann@example.org,Zur Bewertung abgegeben,2.5,"20,00",-',
      'Teilnehmer/in7002,Bo Birch,bo@example.org,Zur Bewertung abgegeben,3.5,"20,00",-',
    ],
  },
  'moodle-worksheet-ja': {
    ids: ['参加者7001', '参加者7002'],
    account: /^Moodle .* "識別子"/,
    gradebook: [
      '\uFEFF識別子,ステータス,評点,最大評点,最終更新日時 (評定)',
      '参加者7001,提出済み,2.5,27.00,-',
      '参加者7002,未提出,3.5,27.00,2026年 12月 8日(火曜日) 09:30',
    ],
  },
  'moodle-grades-de': {
    ids: ['ann@example.org', 'bo@example.org'],
    account: /^Moodle .* "E-Mail-Adresse"/,
    gradebook: [
      'Vorname,Nachname,ID-Nummer,Institution,Abteilung,E-Mail-Adresse,Aufgabe: aruoba (Punkte)',
      'Ann,Alder,4001,,,ann@example.org,2.5',
      'Bo,Birch,4002,,,bo@example.org,3.5',
    ],
  },
  'moodle-grades-pl': {
    ids: ['ann@example.org', 'bo@example.org'],
    account: /^Moodle .* "Adres e-mail"/,
    gradebook: [
      '\uFEFFImię,Nazwisko,Adres e-mail,Zadanie: aruoba (Punkty)',
      'Ann,Alder,ann@example.org,2.5',
      'Bo,Birch,bo@example.org,3.5',
    ],
  },
  'google-classroom': {
    ids: ['ann@example.org', 'bo@example.org'],
    account: /^Google Classroom .* Skipped.*line 2, line 3\.$/,
    gradebook: [
      'Last Name,First Name,Email Address,aruoba',
      'Alder,Ann,ann@example.org,4.5',
      'Birch,Bo,bo@example.org,5.5',
    ],
  },
  'gradescope-roster': {
    ids: ['4001', '4002'],
    account: /^Gradescope .* "SID"\. Skipped.*line 2\.$/,
    gradebook: [
      'First Name,Last Name,SID,Email,aruoba',
      'Ann,Alder,4001,ann@example.org,3.5',
      'Bo,Birch,4002,bo@example.org,4.5',
    ],
  },
};
for (const [name, { ids, account, gradebook }] of Object.entries(EXPORTS)) {
  test(`${name}: the roster is read as exported, and goes back with the scores`, () => {
    assert.deepEqual(idsIn(exported(name)), ids);
    assert.match(readRoster(exported(name)).account, account);
    warningsOf(() => assert.deepEqual(gradebookOf(exported(name)), gradebook));
  });
}

test('the column of ids can be named, and then has to be usable', () => {
  assert.deepEqual(idsIn(exported('canvas'), { idColumn: 'sis login id' }), ['s01', 's02']);
  assert.throws(() => idsIn(exported('blackboard'), { idColumn: 'Student ID' }), /line 2: the id is empty/);
  assert.throws(() => idsIn(exported('canvas'), { idColumn: 'Sectoin' }), /no "Sectoin" column.*"Section"/);
});

test('a gap passes a column over in a system’s export, and is a slip in a teacher’s list', (context) => {
  const partial = 'Username,Student ID,Availability\ns01,1,Yes\ns02,,Yes\nt_previewuser,,Yes';
  assert.deepEqual(idsIn(fileWith(context, partial)), ['s01', 's02']);
  assert.throws(() => idsIn(fileWith(context, 'id,email\n1,a@x\n,b@x')), /line 3: the id is empty/);
});

test('the scores go into the system’s own column, if it has one of that title', (context) => {
  const warnings = warningsOf(() => assert.match(gradebookOf(exported('canvas'), 'HW1')[0], /Section,HW1 \(77\)$/));
  assert.match(warnings[0], /out of 10 in the roster, but the scores are out of 27/);
  for (const [roster, expected] of [
    [
      'Username,Availability,Quiz [Total Pts: 5 Score] |1,Aruoba [Total Pts: 27 Score] |2\ns01,Yes,4,',
      ['"Username","Availability","Aruoba [Total Pts: 27 Score] |2"', '"s01","Yes","2.5"'],
    ],
    [
      'Identifier,Full name,Grade,Maximum Grade,Last modified (grade)\nParticipant 7,Zoë,,27.00,-',
      ['\uFEFFIdentifier,Full name,Grade,Maximum Grade,Last modified (grade)', 'Participant 7,Zoë,2.5,27.00,-'],
    ],
    ['id,name,Quiz\n007,=1+1,4', ['id,name,Quiz,aruoba', "007,'=1+1,4,2.5"]],
  ]) {
    assert.deepEqual(gradebookOf(fileWith(context, roster)), expected);
  }
});

test('a workbook’s ids are read as their cells show them', (context) => {
  const book = utils.book_new();
  utils.book_append_sheet(book, utils.aoa_to_sheet([['Read me']]), 'Notes');
  const rows = [
    ['Macro II'],
    [],
    ['Name', 'Student ID'],
    ['Ζωή', { t: 'n', v: 7, z: '000' }],
    ['Bo', 123456789012],
    ['Cy', '0x'],
  ];
  utils.book_append_sheet(book, utils.aoa_to_sheet(rows), 'Class');
  const bytes = writeWorkbook(book, { type: 'buffer', bookType: 'xlsx' });
  assert.deepEqual(idsIn(fileWith(context, bytes)), ['007', '123456789012', '0x']);
  assert.throws(() => idsIn(fileWith(context, bytes.subarray(0, 900))), /Cannot read the workbook/);
});
