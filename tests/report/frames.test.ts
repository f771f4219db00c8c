import assert from 'node:assert/strict';
import { test } from 'node:test';
import { formatNumber, formatShort } from '../../lib/report/format';
import { crossTabulate, joinFrames, stackFrames, tabulate } from '../../lib/report/frames';
import { show } from '../../lib/report/show';
import { Stopwatch } from '../../lib/report/stopwatch';
import { verify } from '../../lib/report/verify';
import { captureOutputs } from './helpers';

const contents = (frame) => [frame.index, frame.columns, frame.values];

test('tabulate joins nested names, fills gaps and keeps double precision', () => {
  const frame = tabulate({ a: 1, b: 2 }, (n) => (n === 1 ? { O1: { E1: 1 / 3 } } : { x: n }));
  assert.deepEqual(contents(frame), [
    ['a', 'b'],
    ['O1 E1', 'x'],
    [
      [1 / 3, NaN],
      [NaN, 2],
    ],
  ]);
  assert.throws(() => tabulate({ a: { path: [1, 2] } }), /Row "a", column "path"/);
  assert.throws(() => tabulate([1, 1]), /Two rows/);
});

test('crossTabulate keeps the order of lists', () => {
  const frame = crossTabulate([10, 2], [3, 1], (row, column) => row * column);
  assert.deepEqual(contents(frame), [
    ['10', '2'],
    ['3', '1'],
    [
      [30, 10],
      [6, 2],
    ],
  ]);
});

test('frames are stacked and joined by label, and stay as they were', () => {
  const [left, right] = [tabulate({ x: { c: 0.1 }, y: { c: 0.2 } }), tabulate({ z: { c: 3 }, x: { c: 4 } })];
  assert.deepEqual(contents(joinFrames({ L: left, R: right })), [
    ['x', 'y', 'z'],
    ['L c', 'R c'],
    [
      [0.1, 4],
      [0.2, NaN],
      [NaN, 3],
    ],
  ]);
  assert.deepEqual(stackFrames({ L: left, R: right }).index, ['L x', 'L y', 'R z', 'R x']);
  assert.deepEqual(left.values, [[0.1], [0.2]]);
  assert.throws(() => joinFrames([left, right]), /Two columns/);
});

test('a result with toFrame() stands for its frame', () => {
  const result = { hidden: [1, 2], toFrame: () => tabulate({ y: { sd: 2 } }) };
  assert.deepEqual(contents(joinFrames({ Model: result })), [['y'], ['Model sd'], [[2]]]);
  assert.deepEqual(contents(stackFrames({ Model: result })), [['Model y'], ['sd'], [[2]]]);
  assert.deepEqual(contents(tabulate({ Model: result })), [['Model y'], ['sd'], [[2]]]);
  assert.deepEqual(contents(tabulate(['Model'], () => result)), [['Model'], ['y sd'], [[2]]]);
  assert.deepEqual(contents(joinFrames({ Model: result.toFrame().column('sd') })), [['y'], ['Model sd'], [[2]]]);
  assert.throws(() => joinFrames([{ toFrame: () => 1 } as never]), /must return a danfo frame/);
});

test('a join of many rows in another order pairs each with its own', () => {
  const labels = Array.from({ length: 25 }, (_, i) => 30 - i);
  const joined = joinFrames([tabulate(labels, (n) => ({ a: n })), tabulate(labels.toReversed(), (n) => ({ b: -n }))]);
  assert.deepEqual(
    joined.values,
    labels.map((n) => [n, -n]),
  );
});

test('danfo methods that need its deferred packages work', () => {
  assert.equal(tabulate([1, 3, 5]).column('value').std(), 2);
});

test('numbers are rounded to significant digits', () => {
  assert.deepEqual(
    [0.5, 9.99996, -123456.7, 2.5e-7, 12].map((x) => formatNumber(x)),
    ['0.50000', '10.000', '-123457', '2.5000e-7', '12'],
  );
  assert.deepEqual(
    [0.5, 100, 1e-9, 1.05].map((x) => formatShort(x)),
    ['0.5', '100', '1e-9', '1.05'],
  );
});

test('show escapes text, hides rounding noise and stores every digit', (context) => {
  const outputs = captureOutputs(context);
  show({ '<b>': { a: 1 / 3, b: 3e-16, c: -1e-9 } }, { title: 'A & B', decimals: { c: 2 } });
  const [{ data, metadata, text }] = outputs;
  assert.match(text, /<b> +0\.33333 +<1e-13 +0\.00$/);
  assert.match(data['text/html'], /A &amp; B[^]*&lt;b&gt;/);
  assert.deepEqual(JSON.parse(metadata['dsge-kit'].table).data[1], ['<b>', 1 / 3, 3e-16, -1e-9]);
  show({ toMarkdown: () => '$x$' });
  assert.equal(outputs[1].data['text/markdown'], '$x$');
  assert.throws(() => show({ a: 1 }, { titel: '' }), /Did you mean "title"/);
});

test('a stopwatch passes values through and marks its table as timing', async (context) => {
  const outputs = captureOutputs(context);
  const clock = new Stopwatch();
  assert.equal(
    clock.time('now', () => 1),
    1,
  );
  assert.equal(await clock.time('later', async () => 2), 2);
  clock.show({ published: { now: '20 minutes' } });
  assert.match(outputs[0].text, /now .*20 minutes\nlater/);
  assert.equal(outputs[0].metadata['dsge-kit'].timing, true);
});

test('verify prints the same line whatever the rounding noise, and can fail', (context) => {
  const outputs = captureOutputs(context);
  verify('Sum', 0.1 + 0.2, 0.3);
  verify('Sum', 0.3, 0.1 + 0.2);
  assert.deepEqual(
    outputs.map(({ text }) => text),
    Array(2).fill('✓ Sum (0.3, to within 1e-9).'),
  );
  assert.throws(() => verify('x', { a: 1, b: 2 }, { a: 1, b: 3 }), /entry b is 2, not 3/);
  assert.throws(() => verify('x', false, { gap: 0.5 }), /gap = 0.5/);
  assert.throws(() => verify('x', [], 0), /nothing to verify/);
  for (const [actual, expected] of [
    [NaN, NaN],
    [1, Infinity],
    [[1, 2], [1]],
    [[0, 1e-8], 0],
  ]) {
    assert.throws(() => verify('x', actual, expected), /does not hold/);
  }
  assert.throws(() => verify('x', undefined, 0), /not undefined/);
});

test('verify prints the result beside its target, and says when the tolerance is relative', (context) => {
  const outputs = captureOutputs(context);
  for (const [actual, expected, tolerance, detail] of [
    [18.2, 19, 0.1, '18.2 against 19, with a relative tolerance of 0.1'],
    [0.52, 0.5, 0.1, '0.52 against 0.5, to within 0.1'],
    [19 + 1e-13, 19, 1e-9, '19, with a relative tolerance of 1e-9'],
    [-3e-17, 0, 1e-9, '0, to within 1e-9'],
    [3.41234e-7, 0, 1e-6, '3.41e-7 against 0, to within 1e-6'],
    [2.01e-11, 2e-11, 1e-12, '2e-11, to within 1e-12'],
    [[1e-16, 0.5], [0, 0.5], 1e-9, '2 values agree to within 1e-9'],
    [[10.5, 20], [10, 20], 0.1, '2 values agree with a relative tolerance of 0.1; the largest gap is 0.05'],
    [[0, 20], [0, 20], 0.1, '2 values agree with a tolerance of 0.1, relative above 1'],
  ]) {
    verify('x', actual, expected, { tolerance });
    assert.equal(outputs.at(-1).text, `✓ x (${detail}).`);
  }
  assert.throws(() => verify('x', 15, 19, { tolerance: 0.1 }), /15, not 19 with a relative tolerance of 0.1/);
});
