import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { exerciseOf, parseAssignment, strayMarker } from '../../lib/classroom/assignment';
import { calibrate } from '../../lib/classroom/calibration';
import { check } from '../../lib/report/check';
import { tabulate } from '../../lib/report/frames';
import { handoutFor } from '../../lib/classroom/handout';
import { fileNameOf } from '../../lib/classroom/roster';
import { readNotebook } from '../../lib/jupyter/notebook';
import { runCommand } from '../helpers';
import { EXAMPLE, answer, checked, given, written } from './example-assignment';
import { code, markdown, notebookOf, projectWith, snapshot, write } from '../jupyter/projects';

test('assign removes solutions, hidden checks and outputs, and keeps what exists', (context) => {
  const ids = ['ada', '007', '=1+1', '../x', '<b>', '50%_a'];
  const outputs = [{ output_type: 'stream', name: 'stdout', text: 'secret' }];
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE.map((cell) => (cell.outputs ? { ...cell, outputs } : cell)),
    'class.csv': `Student ID\n${ids.join('\n')}\n`,
  });
  const assign = () => runCommand(['assign', 'a', '--roster', 'class.csv', '--out', 'out'], { cwd });
  assert.equal(assign().status, 0);
  assert.deepEqual(readdirSync(cwd).sort(), ['class.csv', 'data', 'notebooks', 'out']);
  for (const id of ['007', '=1+1', '50%_a']) assert.equal(fileNameOf(id), id);

  const files = ids.map((id) => join(cwd, 'out', fileNameOf(id), 'a.ipynb'));
  for (const file of files) assert.doesNotMatch(readFileSync(file, 'utf8'), /secret|return|Math\.log|Patience|BEGIN/);
  const page = readFileSync(files[0].replace(/ipynb$/, 'html'), 'utf8');
  assert.match(page, /Not answered yet/);
  assert.doesNotMatch(page, /const secret|calibration\.beta - 1|const halfLife|Patience is/);
  assert.equal(new Set(files.map((file) => readNotebook(file).cells[2].source)).size, ids.length);
  const stub = "function rate(): number {\n  // YOUR CODE HERE\n  throw new Error('Not answered yet');\n}";
  assert.equal(readNotebook(files[0]).cells[3].source, stub);

  write(files[0], 'my work');
  const before = snapshot(cwd);
  assert.match(assign().stdout, /Kept 6 existing files/);
  assert.deepEqual(snapshot(cwd), before);
});

test('a calibration stays in its range, with its decimals', () => {
  const line = '  theta: -1.5, // varies from -2.00 to 0.5';
  const property = fc.property(fc.string(), (id) => {
    const [, value] = /^ {2}theta: (-?\d\.\d\d), \/\/ your own value$/.exec(calibrate(line, 'a', id));
    assert.ok(Number(value) >= -2 && Number(value) <= 0.5);
  });
  fc.assert(property, { seed: 1 });
  // Hand-outs outlive a version of the kit. The SHA-256 digest of ["a","ada","x"] begins d19996b0b64a760d.
  const expected = 0xd19996b0b64a760dn % 1000000n;
  assert.equal(
    calibrate('const x = 1; // varies from 0 to 999999', 'a', 'ada'),
    `const x = ${expected}; // your own value`,
  );
});

test('an assignment that would leak or could not be graded is refused', () => {
  for (const [cell, message] of [
    [given('x', '// BEGIN SOLUTION\n1\n// END SOLUTION'), /cell 11: it has a solution/],
    [answer('x', '// BEGIN SOLUTION\n1'), /has no END SOLUTION/],
    [answer('x', '// BEGIN HIDDEN TESTS\n// END HIDDEN TESTS'), /is no check/],
    [checked('exercise-1-check', 1, '1'), /used twice/],
    [checked('x', undefined, '1'), /number of points/],
    [written('x', 1, '=== BEGIN MARK SCHEME ==='), /has no END MARK SCHEME/],
    [checked('x', 1, '// BEGIN HIDDEN TEST\n// END HIDDEN TESTS'), /"\/\/ BEGIN HIDDEN TEST" is no marker/],
    [code('// @check 4\n1'), /should be like "\/\/ @check 1, 2 points"/],
    [code('// @anwser 4'), /Did you mean "answer"/],
    [given('x', '// @by-hand'), /only an answer/],
    [answer('x', '// @by-hand but growth'), /should be like/],
    [given('x', 'beta: 1 / 2, // varies from 0.1 to 0.9'), /is not like/],
    [given('x', 'beta: 0.5, // varies from 0.9 to 0.1'), /must rise/],
  ]) {
    assert.throws(() => parseAssignment('a', notebookOf([...EXAMPLE, cell])), message);
  }
});

test('a check passes what is right, and says what is wrong', (context) => {
  const log = context.mock.method(console, 'log', () => {});
  check.close('List', Float64Array.of(1, 0), [1 + 1e-7, 0]);
  const frame = tabulate({ a: { x: 1, y: 2 }, b: { x: 3, y: 4 } });
  check.close('Frame', frame, tabulate({ b: { y: 4 }, a: { y: 2 } }));
  check.close('Series', frame.column('x'), frame.column('y').sub(1));
  check.between('Range', 1, 1, Infinity);
  assert.deepEqual(
    log.mock.calls.map((call) => call.arguments[0]),
    ['✓ List', '✓ Frame', '✓ Series', '✓ Range'],
  );
  for (const [action, message] of [
    [() => check.close('k', -2, 2, { hint: 'Look.' }), /k: got -2, expected 2 .* sign is reversed.\nHint: Look./],
    [() => check.close('r', 4, 0.04), /factor of 100/],
    [() => check.close('cost', 0, 2e-9), /expected 2e-9/],
    [() => check.close('k', undefined, 1), /`return` missing/],
    [() => check.close('k', '1', 1), /got '1', not a finite number/],
    [() => check.close('k', NaN, NaN), /compare with is NaN/],
    [() => check.close('k', 1, Infinity), /compare with is Infinity/],
    [() => check.close('path', [1], [1, 2]), /got 1 numbers, expected 2/],
    [() => check.close('path', [1, NaN], [1, 2]), /at index 1, got NaN/],
    [() => check.close('t', frame, tabulate({ a: { y: 2 }, b: { y: -4 } })), /row "b" and column "y", got 4.*sign/],
    [() => check.close('t', frame, tabulate({ a: { y: 2 } })), /got the rows a, b, expected a\./],
    [() => check.close('t', frame, tabulate({ a: { z: 2 }, b: { z: 4 } })), /the columns x, y, and no "z"/],
    [() => check.close('t', [1], frame), /not a frame/],
    [() => check.between('order', null, 0, 1), /got null/],
    [() => check.that('claim', 'yes'), /does not hold/],
    [() => check.close('k', 1, 1, { tolerance: 1 }), /Unknown option "tolerance"/],
  ]) {
    assert.throws(action, message);
  }
});

const withCells = (...cells) => parseAssignment('a', notebookOf([...EXAMPLE, ...cells]));

test('a misspelt or unknown marker is found, and ordinary text is not taken for one', () => {
  const markers = [
    '// BEGIN HIDDEN TEST',
    '// begin solution',
    '/* BEGIN_SOLUTION */',
    '// BEGIN  SOLUTION',
    '// BEGN SOLUTION',
  ];
  markers.push(
    '// START SOLUTION',
    '// Solution begin',
    '// BEGIN SECRET',
    '=== BEGIN RUBRIC ===',
    'x = 1; // END HIDDEN',
    '<!-- BEGIN ANSWER -->',
  );
  for (const line of markers) assert.match(strayMarker(withCells(code(line))) ?? '', /cell 11: .* is no marker/, line);
  const texts = [
    '// the solution',
    '// Begin with the steady state',
    '\\begin{align}',
    '// END OF PART 1',
    '### End',
    'const END = 1;',
    '### Solution',
  ];
  for (const line of texts) assert.equal(strayMarker(withCells(code(line))), undefined, line);
});

test('assign writes nothing if a marker is misspelt, or the folder cannot be written', (context) => {
  const leaky = checked('x', 1, '// BEGIN HIDDEN TEST\nsecret\n// END HIDDEN TEST');
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE,
    'notebooks/assignments/b.ipynb': [...EXAMPLE, leaky],
    'class.csv': 'id\nada',
  });
  const before = snapshot(cwd);
  for (const [name, out, message] of [
    ['b', 'out', /is no marker/],
    ['a', 'class.csv/out', /class.csv is a file, not a folder/],
  ]) {
    const { status, stderr } = runCommand(['assign', name, '--roster', 'class.csv', '--out', out], { cwd });
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
  assert.deepEqual(snapshot(cwd), before);
});

test('a hand-out says how to start and hand in, and has no mark scheme', () => {
  const scheme = '\n=== BEGIN MARK SCHEME ===\nsecret ![](attachment:key.png)\n=== END MARK SCHEME ===';
  const pictured = { ...markdown(`Why?${scheme}`), attachments: { 'key.png': { 'image/png': 'secret' } } };
  const handout = handoutFor(withCells(pictured, written('x', 1, `BEGIN SOLUTION\nEND SOLUTION${scheme}`)), 'ada');
  assert.doesNotMatch(JSON.stringify(handout), /secret|MARK SCHEME/);
  assert.match(handout.cells[0].source, /^# Discounting[^]*a\.html[^]*TypeScript[^]*Hand in.*\.ipynb/);
  assert.deepEqual(handout.metadata['dsge-kit'], { student: 'ada', assignment: 'a', version: 1 });
  assert.match(
    handoutFor(parseAssignment('a', notebookOf(EXAMPLE.slice(1))), 'ada').cells[0].source,
    /^## How to start/,
  );
});

test('a tag gives a cell its role, even over metadata that was copied with it', () => {
  const { parts } = withCells(
    answer('exercise-1-answer', '// @answer 4\nconst x = 1;'),
    code('// @check 4, 1.5 points\n1'),
    code('// @check 4, 1 point\n2'),
    markdown('<!-- @written 4, 2 points -->\nBecause.'),
  );
  assert.deepEqual(
    parts.slice(-4).map(({ gradeId, role, points, cell }) => [gradeId, role, points, cell.source]),
    [
      ['exercise-4-answer', 'answer', 0, 'const x = 1;'],
      ['exercise-4-check', 'check', 1.5, '1'],
      ['exercise-4-check-2', 'check', 1, '2'],
      ['exercise-4-written', 'written', 2, 'Because.'],
    ],
  );
});

test('nbgrader’s random ids are not taken for one exercise', () => {
  const ids = ['cell-3fa85f6457174562', 'cell-3b1c', 'exercise-3-check-a', 'q3b'];
  assert.deepEqual(
    ids.map((gradeId) => exerciseOf({ gradeId })),
    [ids[0], ids[1], 'exercise-3', 'q3'],
  );
});

test('a student whose id now comes from another column gets no second hand-out', (context) => {
  const cwd = projectWith(context, { 'notebooks/assignments/a.ipynb': EXAMPLE, 'class.csv': 'id,username\n1,ada' });
  const assign = (...flags) => runCommand(['assign', 'a', '--roster', 'class.csv', '--out', 'out', ...flags], { cwd });
  assert.match(assign('--id-column', 'Username').stdout, /ids from the column "username"/);
  assert.match(assign().stdout, /Kept 1 existing file unchanged: ada/);
  assert.deepEqual(readdirSync(join(cwd, 'out')), ['ada']);
});
