import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { plot } from '../../lib/report/figures/plot';
import { openPaper } from '../../lib/report/paper';
import { readPublished } from '../../lib/report/scoring/cells';
import { readResults } from '../../lib/report/scoring/results';
import { judge } from '../../lib/report/scoring/verdict';
import { root } from '../helpers';
import { captureOutputs, folderWith } from './helpers';

const PUBLISHED = 'table,row,column,value\n1,A,x,1.00\n1,A,y,2.00\n1,B,x,3.00\n1,B,y,4.00\n2,A,z,-2.5e-5\n';
const EXACT = { A: { x: 1, y: 2 }, B: { x: 3, y: 4 } };

function setUp(context) {
  const folder = folderWith(context, { 'data/published/demo.csv': PUBLISHED, 'notebooks/keep': '' });
  process.chdir(join(folder, 'notebooks'));
  const paper = openPaper('demo');
  assert.throws(() => openPaper('dmeo'), /Did you mean "demo"/);
  process.chdir(root);
  return { folder, paper, outputs: captureOutputs(context), file: join(folder, 'data/results/demo.csv') };
}

test('the verdict rule, on each side of each boundary', () => {
  const cases = [
    ['0.13', 0.125, 0, 'matches'],
    ['0.13', 0.12499, 0, 'differs'],
    ['0.5', 0.54, 0, 'matches'],
    ['0.50', 0.54, 0, 'differs'],
    ['0.00', -0.004, 0, 'matches'],
    ['-2.0864e-5', -2.08644e-5, 0, 'matches'],
    ['-2.0864e-5', -2.08646e-5, 0, 'close'],
    ['1.00', 1.0349, 0.01, 'within-noise'],
    ['1.00', 1.0351, 0.01, 'differs'],
    ['-200', -202, 0, 'close'],
    ['-200', -202.01, 0, 'differs'],
    ['1', NaN, 1, 'differs'],
  ];
  for (const [printed, ours, error, verdict] of cases) assert.equal(judge(printed, ours, error), verdict, `${ours}`);
});

test('the five published files hold 763 cells', () => {
  const papers = ['acedanski', 'aruoba', 'caldara', 'collard-juillard', 'gagnon-taylor'];
  assert.equal(papers.flatMap((name) => readPublished(join(root, `data/published/${name}.csv`))).length, 763);
});

test('a scorecard needs every table, and writes every cell in printed order', (context) => {
  const { paper, outputs, file } = setUp(context);
  paper.table(2).compare({ ours: { z: -2.51e-5 } }, { labels: { A: 'ours' } });
  paper.table(1).compare(EXACT, { record: false });
  assert.throws(() => paper.scorecard(), /table 1 \(4 cells\)/);
  assert.ok(!existsSync(file));
  paper.table(1).compare({ B: { y: 5, x: 3.02 }, A: { x: 4 / 3, y: 2 } }, { standardErrors: { A: { x: 0.2 } } });
  assert.match(
    outputs.at(-1).text,
    /A +printed +1\.00 +2\.00\n +ours +1\.333 +2\.000\n.*\(0\.2\)\n +verdict +within-noise +matches/,
  );
  paper.scorecard();
  assert.deepEqual(
    readResults(file).map((r) => [r.published, r.computed, r.standardError, r.verdict, r.note]),
    [
      ['1.00', 4 / 3, 0.2, 'within-noise', ''],
      ['2.00', 2, undefined, 'matches', ''],
      ['3.00', 3.02, undefined, 'close', ''],
      ['4.00', 5, undefined, 'differs', 'Cause unknown.'],
      ['-2.5e-5', -2.51e-5, undefined, 'matches', ''],
    ],
  );
  assert.match(outputs.at(-1).text, /Total +5 +2 +1 +1 +0 +1$/);
});

test('an explanation applies only where it is needed and its evidence agrees', (context) => {
  const { paper } = setUp(context);
  const notes = [
    { explained: 'shown', reproducedBy: { A: { x: 1, y: 2 }, B: { x: 3.5 } } },
    { row: /B/g, column: ['x'], differs: 'guess' },
    { row: 'A', remark: 'fine' },
  ];
  paper.table(1).compare({ A: { x: 1, y: 9 }, B: { x: 9, y: 9 } }, { notes });
  assert.deepEqual(paper.results().loc({ columns: ['verdict', 'note'] }).values, [
    ['matches', 'fine'],
    ['explained', 'shown'],
    ['differs', 'guess'],
    ['differs', 'Cause unknown.'],
  ]);
});

test('a comparison names what is wrong, and drops the scores before it', (context) => {
  const { paper } = setUp(context);
  const table = paper.table(1);
  table.compare(EXACT);
  assert.throws(() => table.compare({ A: EXACT.A, b: EXACT.B }), /row "B".*Did you mean "b"/);
  assert.throws(() => table.compare({ A: EXACT.A, B: { x: 3 } }), /row "B", column "y" is NaN/);
  assert.throws(() => table.compare(EXACT, { notes: [{ row: 'C', differs: 'x' }] }), /Unknown printed row "C"/);
  assert.throws(() => table.compare(EXACT, { notes: [{ explained: ' ' }] }), /needs text/);
  assert.throws(() => table.compare(EXACT, { standardErrors: { C: { x: 1 } } }), /name no cell/);
  assert.throws(() => table.compare(EXACT, { tolerance: 1 }), /Unknown option/);
  assert.throws(() => paper.table(7), /Choose from: 1, 2/);
  assert.throws(() => paper.scorecard(), /table 1/);
});

test('a changed calibration runs, says so, and writes nothing until it is restored', (context) => {
  const { folder, paper, outputs, file } = setUp(context);
  const figure = plot({ title: 'T', lines: { a: [1, 2] } });
  paper.checkCalibration({ parameters: { beta: 0.9, rho: 0 } }, { beta: 0.95, rho: 0 });
  paper.table(1).compare(EXACT);
  paper.figure(1, figure);
  paper.verify('It holds', false);
  paper.scorecard();
  assert.match(outputs[0].text, /^Changed: beta = 0.9 \(the paper has 0.95\)\. /);
  assert.ok(outputs.every(({ text }) => /calibration/.test(text) && !/matches/.test(text)));
  assert.ok(!existsSync(file) && !existsSync(join(folder, 'figures')));

  paper.checkCalibration({ beta: 0.95 }, { beta: 0.95 });
  assert.throws(() => paper.verify('It holds', false), /does not hold/);
  assert.throws(() => paper.scorecard(), /table 1/);
  paper.claim('It holds', false);
  assert.equal(outputs.at(-1).text, '✗ Not confirmed: It holds.');
  paper.figure(1, figure);
  assert.deepEqual(readdirSync(join(folder, 'figures/demo')), ['figure-1.pdf', 'figure-1.png', 'figure-1.svg']);
});

test('a claim that holds under only some ways of making an open choice says so', (context) => {
  const { paper, outputs } = setUp(context);
  for (const [low, high] of [
    [true, false],
    [true, true],
    [false, false],
  ])
    paper.section(2).dependsOn('It is small', 'the guess', { low, high });
  assert.deepEqual(
    outputs.map(({ text }) => text),
    [
      '? Depends on an unstated choice (section 2): It is small. The choice is the guess. It holds: low. It fails: high.',
      '✓ Confirmed (section 2): It is small (the guess = low; high).',
      '✗ Not confirmed (section 2): It is small (the guess = low; high).',
    ],
  );
  assert.throws(() => paper.section(2).dependsOn('It is small', 'the guess', { low: true }), /at least two/);
});

test('a claim cites its place in the paper', (context) => {
  const { paper, outputs } = setUp(context);
  paper.section('3.2').claim('It is small', true, { size: 0.1 });
  paper.section('footnote 7').claim('The gain is 97%', 0.955, 0.97, { tolerance: 0.005 });
  paper.checkCalibration({ beta: 0.9 }, { beta: 0.95 });
  paper.section(4).claim('It holds', true);
  assert.equal(outputs[0].text, '✓ Confirmed (section 3.2): It is small (size = 0.1).');
  assert.equal(outputs[1].text, '✗ Not confirmed (footnote 7): The gain is 97% (0.955, not 0.97 to within 0.005).');
  assert.equal(outputs[3].text, '✓ Confirmed at your calibration (section 4): It holds.');
  assert.throws(() => paper.section(' '), /Name the section/);
});
