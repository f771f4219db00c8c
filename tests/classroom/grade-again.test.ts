import iconv from 'iconv-lite';
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { markIn } from '../../lib/classroom/grades/rows';
import { root, runCommand } from '../helpers';
import { projectWith, snapshot, write } from '../jupyter/projects';
import { EXAMPLE } from './example-assignment';

const HEADER = 'id,score,max_score,exercise-1,exercise-2,exercise-3,exercise-3-written,teacher_points,status,note';

/** A class that version 0.1 has graded: ada has 7 points, 007 has 5, and cy handed in nothing. */
function gradedClass(context, fixture = 'graded') {
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE,
    'notebooks/assignments/b.ipynb': EXAMPLE,
    'class.csv': 'id\nada\n007\ncy',
  });
  cpSync(join(root, 'tests/fixtures/released', fixture), cwd, { recursive: true });
  mkdirSync(join(cwd, 'in'));
  const read = (path) => readFileSync(join(cwd, path), 'utf8');
  return {
    cwd,
    read,
    rows: () => read('grades.csv').trimEnd().split('\n').slice(1),
    edit: (from, to) => write(join(cwd, 'grades.csv'), read('grades.csv').replace(from, to)),
    grade: (name = 'a') => runCommand(['grade', name, 'in', '--roster', 'class.csv', '--out', 'grades.csv'], { cwd }),
  };
}

test('marks typed into a grades file of version 0.1 survive a spreadsheet, late work and more grading', (context) => {
  const { cwd, read, rows, edit, grade } = gradedClass(context);
  const saved = [
    `${HEADER.replaceAll(',', ';')};Comments;seat`,
    'cy;0;7;0;0;0;no answer;3;missing;There is no a.ipynb. Was ill.;;',
    '7;6;7;1;1;4;1,5;3;graded;;"Très bien; <b>but</b>\r\nshort";B2',
    'ada;10;7;1;2;4;3;3;graded;;;',
    'Mean;5,3;;;;;;;;;;',
  ];
  write(join(cwd, 'grades.csv'), iconv.encode(saved.join('\r\n'), 'windows-1252'));
  for (const id of ['007', 'cy', 'dee'])
    write(
      join(cwd, 'in', id, 'a.ipynb'),
      EXAMPLE.with(5, { ...EXAMPLE[5], source: id === 'cy' ? EXAMPLE[5].source : `const value = (b) => '${id}';` }),
    );
  write(join(cwd, 'class.csv'), 'id\nada\n007\ncy\ndee');
  const { status, stdout, stderr } = grade();
  assert.equal(status, 0, stderr);
  assert.match(stdout, /keep their earlier results: ada/);
  const expected = [
    `\uFEFF${HEADER},total,max_total,Comments,seat`,
    'ada,7,7,1,2,4,3,3,graded,,10,10,,',
    '007,6,7,1,1,4,"1,5",3,graded,"exercise-2 is set by hand, in place of 0.",7.5,10,"Très bien; <b>but</b>\r\nshort",B2',
    'cy,7,7,1,2,4,left to teacher,3,graded,Was ill.,7,10,,',
    'dee,5,7,1,0,4,left to teacher,3,graded,,5,10,,',
    'Mean,"5,3",,,,,,,,,,,,',
    '',
  ].join('\n');
  assert.equal(read('grades.csv'), expected);
  assert.equal(read('grades-gradebook.csv'), 'id,a\nada,10\n007,7.5\ncy,7\ndee,5\n');
  assert.match(read('grades-feedback/007.html'), /Total: 7.5 of 10[^]*Très bien; &lt;b&gt;[^]*>1\.5</);
  assert.match(read('grades-feedback/ada.html'), /Total: 10 of 10[^]*Patience is a virtue/);
  assert.doesNotMatch(read('grades-feedback/cy.html'), /Was ill/);

  // With no submissions at all, it only brings the sums and the pages up to date.
  rmSync(join(cwd, 'in'), { recursive: true });
  mkdirSync(join(cwd, 'in'));
  const before = snapshot(cwd);
  assert.equal(grade().status, 0);
  assert.deepEqual(snapshot(cwd), before);
  edit('007,6,7,1,1,', '007,6,7,1,,');
  edit('dee,5,7,1,0,4,left to teacher,3,graded,,5', 'dee,5,7,1,0,4,2/3,3,graded,,EX');
  edit('cy,7,7,1,2,4,left to teacher', 'cy,7,7,1,2,4,02-Mar');
  assert.match(grade().stderr, /cy: "02-Mar" under exercise-3-written is not a number/);
  assert.equal(read('grades-gradebook.csv'), 'id,a\nada,10\n007,6.5\ncy,7\ndee,EX\n');
  assert.match(rows()[4], /2\/3,3,graded,"total is set by hand, in place of 7\."/);
});

test('a class that the second release graded keeps its results, and its pages gain the marks', (context) => {
  const { read, rows, edit, grade } = gradedClass(context, 'graded-with-history');
  edit('left to teacher', '2: too short');
  assert.match(grade().stdout, /keep their earlier results: ada/);
  assert.equal(rows()[0], 'ada,7,7,1,2,4,2: too short,3,graded,,9,10,');
  assert.match(read('grades-feedback/ada.html'), /From your teacher: 2 of 3\. too short<\/p>\s*<p>Patience is/);
});

test('an older copy of the grades file, saved over the new, does not pin a late student to 0', (context) => {
  const { cwd, read, rows, grade } = gradedClass(context);
  grade();
  const stale = read('grades.csv').replace('left to teacher', '2');
  write(join(cwd, 'in/cy/a.ipynb'), EXAMPLE);
  grade();
  write(join(cwd, 'grades.csv'), stale);
  rmSync(join(cwd, 'in/cy'), { recursive: true });
  grade();
  assert.deepEqual(
    [rows()[0], rows()[2]],
    ['ada,7,7,1,2,4,2,3,graded,,9,10,', 'cy,7,7,1,2,4,left to teacher,3,graded,,7,10,'],
  );
});

test('without the feedback folder, every mark in the file is still kept', (context) => {
  const { cwd, rows, edit, grade } = gradedClass(context);
  rmSync(join(cwd, 'grades-feedback'), { recursive: true });
  edit('ada,7,7,1,2,4,left to teacher,3', 'ada,6,7,1,1,4,left to teacher,2');
  write(join(cwd, 'in/ada/a.ipynb'), EXAMPLE);
  assert.equal(grade().status, 0);
  assert.match(
    rows()[0],
    /^ada,6,7,1,1,4,left to teacher,2,graded,"exercise-2 is set by hand.*teacher_points is taken.*",8,10,$/,
  );
  assert.equal(rows()[1], '007,5,7,1,0,4,left to teacher,3,graded,,5,10,');
});

test('the grades of another assignment are replaced only if they hold no marks', (context) => {
  const marked = gradedClass(context);
  marked.edit('left to teacher', '2');
  for (const round of [1, 2]) {
    const before = snapshot(marked.cwd);
    assert.match(marked.grade('b').stderr, /your marks for another assignment/, `round ${round}`);
    assert.deepEqual(snapshot(marked.cwd), before);
    assert.equal(marked.grade('a').status, 0);
  }
  const plain = gradedClass(context);
  assert.equal(plain.grade('b').status, 0);
  assert.match(plain.rows()[0], /^ada,0,.*missing/);
});

test('ids that a spreadsheet has rounded are found again, or refused if they cannot be told apart', (context) => {
  const { cwd, rows, grade } = gradedClass(context);
  write(join(cwd, 'grades.csv'), `${HEADER}\n1.23457E+11,0,7,0,0,0,2,3,graded,\n???,0,7,0,0,0,1,3,graded,`);
  write(join(cwd, 'class.csv'), 'id\n123456789012\n123456789013\nΖωή');
  assert.match(grade().stderr, /line 2: a spreadsheet has changed the id/);
  write(join(cwd, 'class.csv'), 'id\n123456789012\nΖωή');
  assert.equal(grade().status, 0);
  assert.deepEqual(rows(), ['123456789012,0,7,0,0,0,2,3,graded,,2,10,', 'Ζωή,0,7,0,0,0,1,3,graded,,1,10,']);
});

test('a mark is read as teachers type it', () => {
  const cells = ['2', '1,5', '.5', '2/3', '2 / 3 good', '2: a sign', '2, but short', '2/3/2025', '3-Feb', 'good', ''];
  assert.deepEqual(
    cells.map((cell) => markIn(cell)),
    [2, 1.5, 0.5, 2, 2, 2, 2, undefined, undefined, undefined, undefined],
  );
});

test('the gradebook keeps a grade that the kit did not compute, and says what it keeps and replaces', (context) => {
  const ids = ['excused', 'marked', 'absent', 'waived', 'blank', 'worked'];
  const rosterWith = (...cells) =>
    `Student,ID,Section,a (5)\n${ids.map((id, index) => `,${id},,${cells[index]}`).join('\n')}`;
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE,
    'in/waived/a.ipynb': EXAMPLE,
    'in/blank/a.ipynb': EXAMPLE.slice(0, 3),
    'in/worked/a.ipynb': EXAMPLE,
  });
  const grade = (...cells) => {
    write(join(cwd, 'class.csv'), rosterWith(...cells));
    const { stderr } = runCommand(['grade', 'a', 'in', '--roster', 'class.csv', '--out', 'grades.csv'], { cwd });
    rmSync(join(cwd, 'in'), { recursive: true });
    mkdirSync(join(cwd, 'in'));
    const lines = readFileSync(join(cwd, 'grades-gradebook.csv'), 'utf8').trimEnd().split('\n').slice(2);
    return { stderr, cells: lines.map((line) => line.split(',').at(-1)) };
  };
  const before = ['EX', '17.00', '', 'EX', '4', '1.00'];
  const first = grade(...before);
  assert.deepEqual(first.cells, ['EX', '17.00', '0', 'EX', '4', '7']);
  assert.match(
    first.stderr,
    /keeps the roster's grades of excused \(EX\), marked \(17.00\), waived \(EX\), blank \(4\)/,
  );
  assert.match(first.stderr, /replaces the roster's grades of worked \(1.00 by 7\)/);
  assert.deepEqual(grade(...before).cells, first.cells, 'the same roster gives the same gradebook');
  assert.equal(grade(...before.with(5, '9.00')).cells[5], '9.00', 'it was changed in the system after the import');

  const typed = readFileSync(join(cwd, 'grades.csv'), 'utf8').replace(
    /^((marked|worked),.*?)(no answer|left to teacher)/gm,
    (_, start) => `${start}2`,
  );
  write(join(cwd, 'grades.csv'), typed);
  const last = grade(...before.with(5, '7.00'));
  assert.deepEqual(last.cells, ['EX', '2', '0', 'EX', '4', '9']);
  assert.match(last.stderr, /replaces the roster's grades of marked \(17.00 by 2\)\./);
});
