// A tick on a hand-out's page means points from the grader.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { statementsOf as readInPage } from '../../lib/browser/worker/statements';
import { parseAssignment } from '../../lib/classroom/assignment';
import { statementsOf as readByGrader } from '../../lib/classroom/declarations';
import { markSubmission } from '../../lib/classroom/marks';
import { answer, checked, given } from '../classroom/example-assignment';
import { code, notebookOf, write } from '../jupyter/projects';
import { handOut, nth, RATE, runCell, ticksOf, VALUE } from './handouts';
import { browserTest, openPage, retype, textsOf, untilText } from './helpers';

/** Exercises worth 1, 2 and 4 points. None needs another, for which the grader would lend its worked solution. */
const ASSIGNMENT = [
  given('setup', "import { check } from 'dsge-kit';\nconst calibration = { beta: 0.8 }, grid = [1, 2];"),
  code('let scale = 2;\nconst scaled = (x: number) => scale * x;'),
  answer('exercise-1-answer', 'const rate = () => 1 / calibration.beta - 1;'),
  checked('exercise-1-check', 1, "check.close('Rate', rate(), 0.25);"),
  answer('exercise-2-answer', 'const total = () => grid.reduce((sum, x) => sum + scaled(x), 0);'),
  checked('exercise-2-check', 2, "check.close('Total', total(), 6);"),
  answer('exercise-3-answer', '// @by-hand\nconst first = () => 0.5;'),
  checked('exercise-3-check', 4, "check.between('First', first(), 0, 1);"),
];

const TOTAL = 'function total() { let sum = 0; for (const x of grid) sum += scaled(x); return sum }';
/** For each exercise a right answer, and then others that a student may write. */
const ANSWERS = [
  [RATE, `${RATE}\n% a comment`, RATE.replace('rate', 'Rate'), `calibration.beta = 0.5;\n${RATE}`, ''],
  [
    TOTAL,
    `${TOTAL}\nthrow new Error('Not answered yet');`,
    TOTAL.replace('let sum', 'sum'),
    'const total = () => grid.values().reduce((sum, x) => sum + scaled(x), 0);',
    `scale = 1;\n${TOTAL.replace('return', 'return 2 *')}`,
  ],
  [
    'const first = () => 0.1;',
    "import { randomStream } from 'dsge-kit';\nconst first = () => randomStream(1).uniform();",
    'const first = () => helper;',
    'const first = () => grid.length / 2.5;',
  ],
];
const SCRATCH = [
  'const helper = 0.3;',
  'const calibration = {};',
  'scale = 5;',
  'const rate = () => 0.25;',
  'grid.push(3);',
];

const exercise = fc.nat(2);
const step = fc.oneof(
  { weight: 2, arbitrary: fc.tuple(fc.constant('answer'), exercise, fc.nat(19)) },
  fc.tuple(fc.constant('add'), exercise, fc.nat(SCRATCH.length - 1)),
  fc.tuple(fc.constant('delete'), fc.nat()),
  fc.tuple(fc.constant('run'), fc.nat()),
);

async function carryOut(reader, [action, first, second]) {
  const pick = async (name) => {
    const { length } = await reader.page.$$(`.cell.${name}`);
    return length > 0 ? nth(name, first % length) : undefined;
  };
  if (action === 'answer') await retype(reader, nth('answer', first), ANSWERS[first][second % ANSWERS[first].length]);
  if (action === 'run') await runCell(reader, await pick('code'));
  if (action === 'add') {
    await reader.press('+ Code', nth('answer', first));
    await reader.page.keyboard.sendCharacter(SCRATCH[second]);
    await reader.page.$eval(`${nth('answer', first)} + .cell`, ({ classList }) => classList.add('added'));
  }
  const added = action === 'delete' && (await pick('added'));
  if (added) await reader.press('Delete', added);
}

browserTest('after any edits, deletions and runs, the page and the grader agree', async (context) => {
  const { cwd, fileOf } = handOut(context, ASSIGNMENT);
  const reader = await openPage(context, fileOf('ada'));
  const assignment = parseAssignment('a', notebookOf(ASSIGNMENT));
  const scores = new Set();
  const agrees = async (steps) => {
    await reader.press('Reset');
    if (await reader.page.$('dialog[open]')) await reader.press('Clear');
    for (const at of [0, 1, 2]) await carryOut(reader, ['answer', at, 0]);
    // After each step the last check runs, so that whatever is then edited or deleted has run.
    for (const one of steps) {
      await runCell(reader, nth('check', 2));
      await carryOut(reader, one);
    }
    const early = await ticksOf(reader);
    await runCell(reader, nth('check', 2));
    const ticks = await ticksOf(reader);
    early.forEach((tick, at) => assert.ok(tick === undefined || tick === ticks[at]));
    write(join(cwd, 'in.ipynb'), (await reader.download('Save notebook')).content);
    const { passed } = await markSubmission(assignment, 'ada', join(cwd, 'in.ipynb'), {
      timeoutSeconds: 120,
      memoryMegabytes: 1024,
    });
    const score = passed.reduce((sum, { points }) => sum + points, 0);
    assert.equal(ticks[0] + 2 * ticks[1] + 4 * ticks[2], score);
    scores.add(score);
  };
  const examples = [1, 2, 3, 4].map((which) => [[0, 1, 2].map((at) => ['answer', at, which])]);
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 7 }), agrees), {
    seed: 1,
    numRuns: 8,
    examples,
    endOnFailure: true,
  });
  assert.ok(scores.size >= 3);
});

browserTest('what only a browser would run earns no tick', async (context) => {
  const reader = await openPage(context, handOut(context).fileOf('ada'));
  for (const [opening, message] of [
    ['\nself.beta = 0.9;', /'self'[^]*line 2[^]*`this`/],
    ["import kit from 'dsge-kit';", /no default export/],
    ["import statistics from 'simple-statistics';\nconst self = statistics.mean([1]);", /^$/],
  ]) {
    await retype(reader, nth('answer', 0), `${opening}\n${RATE}`);
    await runCell(reader, nth('check', 0));
    assert.match((await textsOf(reader, `${nth('answer', 0)} .outputs`))[0], message);
    assert.equal((await ticksOf(reader))[0], message.test(''));
  }
});

browserTest('a stopped exercise holds up no later one, and the count follows the cells', async (context) => {
  const reader = await openPage(context, handOut(context).fileOf('ada'));
  const state = async () => (await textsOf(reader, '.state'))[0];
  await retype(reader, nth('answer', 0), "function rate() { console.log('begun'); for (;;); }");
  await retype(reader, nth('answer', 1), VALUE);
  await reader.press('Run all');
  await untilText(reader, '.check .outputs', /begun/);
  await reader.press('Stop');
  await reader.ending();
  assert.equal(await runCell(reader, nth('check', 1)), 'Finished');
  assert.deepEqual(await ticksOf(reader), [false, true, undefined]);
  assert.match(await state(), /1 of 3 checks passed, 1 not run/);

  // Running a mended answer ends the loop of the old one, with no need of Stop.
  await reader.page.click(`${nth('check', 0)} .run`);
  await untilText(reader, '.check .outputs', /^begun\n$/);
  await retype(reader, nth('answer', 0), RATE);
  assert.equal(await state().then((text) => /passed/.test(text)), false);
  assert.equal(await runCell(reader, nth('check', 1)), 'Finished');
  assert.deepEqual(await ticksOf(reader), [true, true, undefined]);

  await retype(reader, nth('answer', 1), `${VALUE}\n% a comment`);
  assert.match(await state(), /1 of 3 checks passed, 2 not run/);
  await runCell(reader, nth('check', 1));
  assert.deepEqual(await ticksOf(reader), [true, false, undefined]);
  assert.match((await textsOf(reader, `${nth('answer', 1)} .outputs`))[0], /Hint: Line 2: .*\/\//);
  assert.match((await textsOf(reader, `${nth('check', 1)} .outputs`))[0], /Your answer above ended in an error/);
  await reader.press('Start again', nth('answer', 1));
  assert.match((await textsOf(reader, nth('answer', 1)))[0], /YOUR CODE HERE/);
  await reader.press('Reset');
  await reader.press('Clear');
  assert.equal(await state(), '');
});

test('the page and the grader read the same statements in a cell', () => {
  const sources = [
    "import kit, { perturb as solve, growth } from 'dsge-kit';\nimport * as all from 'dsge-kit';\nimport { a } from 'b';",
    'const { x, y: [z] } = f(w), g = (w: Model) => ({ w, x, key: h.member });',
    "export function f(a) { const b = a + c; console.log(solve(b)); return require('dsge-kit') }",
    "class A extends B { m() { return import('dsge-kit') } }\nq = r;\ns.t[u] = v;\nk += 1;\nshow(p);",
  ];
  const essence = (statements) =>
    statements.map(({ declares, changes, uses, imports }) =>
      [declares, changes, uses.filter((name) => !declares.includes(name)), imports].map((names) =>
        [...new Set(names)].sort(),
      ),
    );
  for (const source of sources) {
    for (const skipsPrints of [false, true]) {
      assert.deepEqual(essence(readInPage(source, { skipsPrints })), essence(readByGrader(source, { skipsPrints })));
    }
  }
});
