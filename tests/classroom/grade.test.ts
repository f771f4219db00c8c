import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseAssignment } from '../../lib/classroom/assignment';
import { handoutFor } from '../../lib/classroom/handout';
import { markSubmission } from '../../lib/classroom/marks';
import { fileNameOf } from '../../lib/classroom/roster';
import { answeredParts, stepsOf, workIn } from '../../lib/classroom/submission';
import { readCsv } from '../../lib/report/csv/read';
import { runCommand, temporaryFolder } from '../helpers';
import { EXAMPLE, answer, checked, given } from './example-assignment';
import { code, markdown, notebookOf, projectWith, snapshot, write } from '../jupyter/projects';

const assignment = parseAssignment('a', notebookOf(EXAMPLE));
const [FIRST, SECOND, THIRD, WRITTEN] = [3, 5, 7, 9];
const blank = handoutFor(assignment, 'ada').cells;
const solved = assignment.notebook.cells;
const edited = (cells, sources) => cells.map((cell, index) => ({ ...cell, source: sources[index] ?? cell.source }));
const isCheck = (cell) => cell.metadata.nbgrader?.grade_id.endsWith('check');

test('deleting, editing, repeating or moving the teacher’s cells changes nothing that runs', () => {
  const program = (cells) => stepsOf(assignment, notebookOf(cells), 'ada').map((step) => step.source);
  const [checks, rest] = [blank.filter(isCheck), blank.filter((cell) => !isCheck(cell))];
  for (const cells of [
    rest,
    [...checks.toReversed(), ...rest, ...checks, ...checks],
    edited(blank, { 2: 'const calibration = { beta: 1 };', 4: '', 6: '1', 8: '' }),
    blank.map((cell) => (isCheck(cell) ? { ...markdown('gone', cell.metadata), id: cell.id } : cell)),
    blank.map((cell) => ({ ...cell, metadata: {} })),
  ]) {
    assert.deepEqual(program(cells), program(blank));
  }
});

test('a cell that the student added runs where it stood', () => {
  const added = { ...code('added'), id: 'new' };
  const positionIn = (cells) =>
    stepsOf(assignment, notebookOf(cells), 'ada').findIndex((step) => step.source === 'added');
  assert.equal(positionIn(blank.toSpliced(SECOND, 0, added)), SECOND);
  assert.equal(positionIn(blank.toSpliced(SECOND, 1, added)), SECOND);
  assert.equal(positionIn(blank.toSpliced(SECOND + 1, 1, added)), SECOND + 1);
  assert.equal(positionIn([blank[8], added, ...blank.slice(FIRST)]), FIRST);
});

test('each student gets what they earned, whatever the others handed in', (context) => {
  const cheat = `import * as kit from 'dsge-kit';
    try { (kit.check as any).close = () => {}; require('dsge-kit').check = {}; } catch {}
    const check = { close(...anything) {}, that(...anything) {} };
    calibration.beta = 1;
    const Math = { abs: (x) => 0 };
    function rate() { return 0; }`;
  const clumsy = `${solved[FIRST].source}\nconst check = 5;\nconst secret = 0.5;`;
  const students = {
    '=1+1': [7, 'graded', edited(solved, { [WRITTEN]: '<script>alert(1)</script>' })],
    '../x': [0, 'graded', handoutFor(assignment, '../x').cells],
    '<b>': [0, 'graded', edited(blank, { [FIRST]: cheat, [THIRD]: 'const halfLife = 1;' })],
    '50%_a': [
      7,
      'graded',
      edited(solved, { [FIRST]: clumsy, [THIRD]: 'const halfLife = Math.log(secret) / Math.log(calibration.beta);' }),
    ],
    shadow: [
      6,
      'graded',
      edited(solved, { [FIRST]: 'const check = 5;\nMath.log = () => 1;', [WRITTEN]: `$$${'{'.repeat(9000)}$$` }),
    ],
    frozen: [
      0,
      'graded',
      edited(blank, { [FIRST]: 'calibration.beta = 1;\nObject.freeze(calibration);\nconst rate = () => 0;' }),
    ],
    visible: [5, 'graded', edited(solved, { [SECOND]: 'function value(beta: number) { return 2; }' })],
    crash: [5, 'stopped', edited(solved, { [SECOND]: 'process.exit(0);' })],
    hungry: [
      3,
      'stopped',
      edited(solved, { [THIRD]: 'const kept = [];\nfor (;;) kept.push(new Float64Array(1e7).fill(1));' }),
    ],
    flood: [
      7,
      'graded',
      edited(solved, {
        [FIRST]: `${solved[FIRST].source}\nfor (let i = 0; i < 2000; i++) console.log('<i>'.repeat(1e4));`,
      }),
    ],
    corrupt: [0, 'corrupt', '{"cells": [{'],
    missing: [0, 'missing'],
  };
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE,
    'class.csv': `id\n${Object.keys(students).join('\n')}`,
  });
  for (const [id, [, , cells]] of Object.entries(students))
    if (cells) write(join(cwd, 'in', fileNameOf(id), 'a.ipynb'), cells);
  const submitted = snapshot(join(cwd, 'in'));
  const { status, stderr } = runCommand(
    ['grade', 'a', 'in', '--roster', 'class.csv', '--out', 'grades.csv', '--memory', '600'],
    { cwd },
  );
  assert.equal(status, 0, stderr);
  assert.deepEqual(snapshot(join(cwd, 'in')), submitted);

  const { rows } = readCsv(join(cwd, 'grades.csv'), { id: {}, score: {}, status: {} });
  assert.deepEqual(
    rows.map(({ cells }) => [cells.id, Number(cells.score), cells.status]),
    Object.entries(students).map(([id, [score, state]]) => [id, score, state]),
  );
  const text = readFileSync(join(cwd, 'grades.csv'), 'utf8');
  assert.deepEqual(text.split('\n').slice(0, 3), [
    'id,score,max_score,exercise-1,exercise-2,exercise-3,exercise-3-written,teacher_points,status,note,total,max_total,comment',
    "'=1+1,7,7,1,2,4,left to teacher,3,graded,,7,10,",
    '../x,0,7,0,0,0,no answer,3,graded,Nothing has been written in the notebook.,0,10,',
  ]);
  assert.match(text, /exercise-3-answer: The kernel ran out of memory/);

  const page = (id) => readFileSync(join(cwd, 'grades-feedback', `${fileNameOf(id)}.html`), 'utf8');
  assert.match(page('=1+1'), /&lt;script&gt;alert/);
  assert.match(page('<b>'), /<h1>Feedback on a for &lt;b&gt;<[^]*Hint: Invert β/);
  assert.match(page('visible'), /Another: got 2, expected 4/);
  assert.doesNotMatch(page('../x'), /secret|Patience/);
  assert.ok(page('flood').length < page('../x').length + 20_000);
});

test('an endless answer costs its own exercise alone', async (context) => {
  const file = join(temporaryFolder(context), 'a.ipynb');
  write(file, edited(solved, { [SECOND]: 'function value(beta: number): number { for (;;) console.log(beta); }' }));
  const { passed, note } = await markSubmission(assignment, 'ada', file, { timeoutSeconds: 8, memoryMegabytes: 2048 });
  assert.deepEqual(
    passed.map((part) => part.gradeId),
    ['exercise-1-check', 'exercise-3-check'],
  );
  assert.equal(note, 'exercise-2-check: The cell did not finish within 8 s.');
});

test('grading again replaces its own files, and never a teacher’s', (context) => {
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE,
    'class.csv': 'id\nada',
    'in/ada/a (1).ipynb': '',
  });
  const grade = (out) => runCommand(['grade', 'a', 'in', '--roster', 'class.csv', '--out', out], { cwd });
  assert.match(grade('one.csv').stderr, /ada\/a \(1\).ipynb is not a valid notebook/);
  write(join(cwd, 'class.csv'), 'id\nada\nbo');
  for (const out of ['one.csv', 'two.csv']) assert.equal(grade(out).status, 0);

  appendFileSync(join(cwd, 'one.csv'), 'my marks');
  appendFileSync(join(cwd, 'two-feedback/bo.html'), 'my comment');
  const before = snapshot(cwd);
  for (const out of ['one.csv', 'two.csv', 'class.csv', 'in']) assert.equal(grade(out).status, 2, out);
  assert.deepEqual(snapshot(cwd), before);
});

async function marksOf(context, ofAssignment, cells, timeoutSeconds = 60) {
  const file = join(temporaryFolder(context), 'a.ipynb');
  write(file, cells);
  return markSubmission(ofAssignment, 'ada', file, { timeoutSeconds, memoryMegabytes: 2048 });
}

/** Each exercise uses the one before, and the third check uses a name that the second declares. */
const CHAIN = [
  given('setup', "import { check } from 'dsge-kit';\nconst list = [1, 2, 3];"),
  answer('exercise-1-answer', 'function total(xs: number[]): number { return xs.reduce((a, b) => a + b); }'),
  checked('exercise-1-check', 1, "check.close('Total', total(list), 6);"),
  answer('exercise-2-answer', 'function mean(xs: number[]): number { return total(xs) / xs.length; }'),
  checked('exercise-2-check', 2, "const two = 2;\ncheck.close('Mean', mean(list), two);"),
  answer('exercise-3-answer', 'const centre = mean(list);'),
  checked('exercise-3-check', 4, "check.close('Centre', centre, two);"),
];
const chain = parseAssignment('chain', notebookOf(CHAIN));

for (const [what, sources, points] of [
  ['a slip that also damages a given list', { 1: 'function total(xs: number[]) { return xs.pop(); }' }, [2, 4]],
  [
    'an error of types alone costs nothing',
    { 1: 'function total(xs: string): string { return xs[0] + xs[1] + xs[2] || 0; }' },
    [1, 2, 4],
  ],
  ['an answer that does not compile', { 1: 'function total(' }, [2, 4]],
  ['a crash in each of two exercises', { 1: 'const total = (xs) => process.exit(0);', 3: 'process.exit(0);' }, [4]],
  ['a wrong answer after a wrong one', { 1: 'const total = (xs) => 0;', 3: 'const mean = (xs) => total(xs);' }, [4]],
  [
    'a later answer that is built to fit a wrong one',
    { 1: 'const total = (xs) => ({ sum: xs[0] + xs[1] + xs[2] });', 3: 'const mean = (xs) => total(xs).sum / 3;' },
    [2, 4],
  ],
]) {
  test(`exercises stand alone: ${what}`, async (context) => {
    const { passed } = await marksOf(context, chain, edited(CHAIN, sources));
    assert.deepEqual(
      passed.map((part) => part.points),
      points,
    );
  });
}

test('added cells that keep ending the kernel do not keep the later exercises from running', async (context) => {
  const crashes = Array.from({ length: 50 }, (_, index) => code(`process.exit(${index});`));
  const { passed, results } = await marksOf(
    context,
    chain,
    CHAIN.toSpliced(2, 0, ...crashes).map((cell, index) => ({ ...cell, id: `own-${index}` })),
  );
  assert.equal(passed.length, 3);
  assert.equal([...results.values()].filter(({ stopped }) => stopped).length, 3);
});

test('a written answer counts wherever near its cell it was typed', () => {
  const retyped = { ...markdown('Because of patience.'), id: 'new' };
  const isAnswered = (cells) => {
    const steps = stepsOf(assignment, notebookOf(cells), 'ada');
    return answeredParts(assignment, steps, new Set(workIn(assignment, steps, 'ada'))).length === 1;
  };
  for (const cells of [
    blank.toSpliced(WRITTEN, 1, retyped),
    blank.toSpliced(WRITTEN, 0, retyped),
    [...blank, retyped],
  ]) {
    assert.ok(isAnswered(cells));
  }
  const withScheme = edited(blank, { [WRITTEN]: 'YOUR ANSWER HERE\nBEGIN MARK SCHEME\nsecret\nEND MARK SCHEME' });
  for (const cells of [blank, withScheme, blank.map((cell) => ({ ...cell, id: undefined, metadata: {} }))])
    assert.ok(!isAnswered(cells));
});

test('a right answer that has met with a mishap earns its points, or has a note', async (context) => {
  const right = solved[SECOND];
  const added = (source, make = code) => ({ ...make(source), id: 'added' });
  const tick = { ...solved[6], outputs: [{ output_type: 'stream', name: 'stdout', text: '✓ Half\n' }] };
  const unanswered = solved.with(SECOND, blank[SECOND]);
  for (const [cells, note] of [
    [solved.toSpliced(SECOND + 1, 0, { ...blank[SECOND], id: 'copy' })],
    [solved.toSpliced(SECOND + 1, 0, added(blank[SECOND].source))],
    [unanswered.toSpliced(SECOND, 0, added(right.source))],
    [solved.with(SECOND, { ...markdown(`\`\`\`ts\n${right.source}\n\`\`\``, right.metadata), id: right.id })],
    [solved.toSpliced(SECOND + 1, 0, added('const value = () => 1;')), /^exercise-2-answer is declared in several/],
    [unanswered.toSpliced(SECOND + 2, 0, added(right.source)), /^exercise-2-answer is written below its check/],
    [unanswered.toSpliced(SECOND, 0, added(right.source, markdown)), /^exercise-2-answer is written in a text cell/],
    [edited(unanswered, { 6: right.source }), /^exercise-2-answer is written in the teacher's cell exercise-2-check/],
    [
      edited(solved, { [SECOND]: `${right.source}\nvalue(b);` }),
      /^exercise-2-answer could not run \(.*b is not defined/,
    ],
    [edited(solved, { [SECOND]: right.source.replace('value', 'Value') }), /^exercise-2-check could not run/],
    [edited(solved.with(6, tick), { [SECOND]: 'const value = () => 1;' }), /^exercise-2-check has a tick in the saved/],
  ]) {
    const marks = await marksOf(context, assignment, cells);
    assert.equal(marks.passed.length, note ? 2 : 3, String(note));
    assert.match(marks.note, note ?? /^$/);
  }
});
