import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  defineModel,
  eulerErrors,
  growth,
  impulseResponses,
  moments,
  openPaper,
  perturb,
  show,
  simulate,
  tabulate,
} from '../../lib';
import { hasNothingToShow } from '../../lib/report/show';
import { useHost } from '../../lib/support/host';
import { assertAllClose, assertClose } from '../helpers';

const rule = perturb(growth);
const two = perturb(defineModel({ variables: 'x', shocks: 'e u', equations: ['x = 0.5*x(-1) + e + 3*u'] }));

function shown(action) {
  const texts = [];
  const restore = useHost({ show: (bundle) => texts.push(bundle['text/plain']) });
  try {
    action();
  } finally {
    restore();
  }
  return texts.join('\n');
}

const linesOf = (figure, panel) => figure.drawing.panels[panel].series.map(({ y }) => y);

test('responses give a frame in their own units and a figure in per cent', () => {
  const responses = impulseResponses(rule, { periods: 5 });
  assert.deepEqual(Object.keys(responses), ['responses', 'baseline', 'logs', 'explosive']);
  const frame = responses.toFrame();
  assert.deepEqual([frame.columns, frame.index], [growth.variables, [1, 2, 3, 4, 5]]);
  assert.deepEqual(frame.column('c').values, responses.responses.e.c);
  const figure = responses.plot({ variables: ['c', 'z'], title: 'Mine' });
  assertAllClose(
    linesOf(figure, 0)[0],
    responses.responses.e.c.map((value) => (100 * value) / growth.steadyState().c),
    1e-9,
  );
  assertClose(linesOf(figure, 1)[0][0], 0.007, 1e-12);
  assert.deepEqual(
    [figure.drawing.title, ...figure.drawing.panels.map(({ y }) => y.label)],
    ['Mine', '% from steady state', 'Deviation'],
  );
  assert.deepEqual(impulseResponses(two, { periods: 2 }).toFrame().values, [
    [1, 3],
    [0.5, 1.5],
  ]);
  assert.throws(() => responses.plot({ percent: ['z'] }), /z is 0 in the steady state/);
  assert.throws(() => responses.toFrame({ variable: ['c'] }), /variables/);
});

test('solutions overlay in one unit, though one of them is in logs', () => {
  const both = impulseResponses({ Levels: rule, Logs: perturb(growth, { logs: true }) }, { periods: 3 });
  for (const percent of [true, false]) assertAllClose(...linesOf(both.plot({ variables: ['y'], percent }), 0), 1e-9);
  assert.deepEqual(both.toFrame({ variables: ['y', 'c'] }).columns, ['Levels y', 'Levels c', 'Logs y', 'Logs c']);
  const paths = simulate({ One: rule, Other: rule }, { periods: 9 }).plot({ variables: ['k'] });
  assert.deepEqual(...linesOf(paths, 0));
  assert.throws(() => impulseResponses(growth), /Give a solution/);
});

test('a simulation follows given shocks, and its frame stacks its paths', () => {
  const given = simulate(two, { shocks: tabulate([1, 0, 2], (e) => ({ e })), periods: 4 });
  assert.deepEqual(given.toFrame({ variables: ['x', 'u'] }).values, [
    [1, 0],
    [0.5, 0],
    [2.25, 0],
    [1.125, 0],
  ]);
  const drawn = simulate(perturb(growth, { order: 2 }), { periods: 30, seed: 4 });
  assert.deepEqual(
    simulate(perturb(growth, { order: 2 }), { shocks: { e: drawn.series('e') }, burnIn: 10 }).series('k'),
    drawn.series('k').slice(10),
  );
  assert.throws(() => simulate(two, { shocks: { v: [1] } }), /shock "v"/);
  assert.throws(() => simulate(two, { shocks: { e: [1, NaN] } }), /e is NaN in row 2/);
  assert.throws(() => simulate(two, { shocks: { e: [1] }, paths: 2 }), /one path/);

  const several = simulate(two, { periods: 2, paths: 2 });
  assert.deepEqual(
    several.toFrame().values,
    [...several.series('x')].map((x, row) => [row >> 1, 1 + (row % 2), x]),
  );
  assert.deepEqual(several.toFrame({ path: 1 }).column('x').values, [...several.paths[1].series('x')]);
});

test('Euler errors give a row for each state', () => {
  const errors = eulerErrors(rule, { grid: { 'k(-1)': [20, 26], z: 0.01 } });
  assert.deepEqual(errors.toFrame().columns, ['k(-1)', 'z', 'Error', 'Log10 error']);
  assert.deepEqual(errors.toFrame().values[1], [26, 0.01, errors.errors[1], errors.log10[1]]);
});

test('a comparison gives its gaps and verdicts, and is shown once', () => {
  const paper = openPaper('aruoba');
  const ours = paper.table(5).printed();
  const values = ours.values.map((row) => [...row]);
  values[0][0] += 1;
  const moved = tabulate(ours.index, (row) =>
    Object.fromEntries(ours.columns.map((name, at) => [name, values[ours.index.indexOf(row)][at]])),
  );
  let comparison;
  shown(() => (comparison = paper.table(5).compare(moved)));
  assert.deepEqual([hasNothingToShow(comparison), hasNothingToShow(comparison)], [true, false]);
  const frame = comparison.toFrame();
  assert.deepEqual(frame.columns, ['Row', 'Column', 'Printed', 'Ours', 'Gap', 'Standard error', 'Verdict']);
  assertAllClose(frame.column('Gap').values.slice(0, 2), [1, 0], 1e-12);
  assert.deepEqual(frame.column('Verdict').values.slice(0, 2), ['differs', 'matches']);
  assert.deepEqual(paper.toFrame().shape, [frame.shape[0], 8]);
});

test('every result shows itself as a table', () => {
  assert.match(
    shown(() => show(moments(rule, { relativeTo: 'y' }))),
    /Theoretical moments.*Relative to y.*order 1: exact/s,
  );
  assert.match(
    shown(() => show(impulseResponses(rule))),
    /Period +c +l.*measured against/s,
  );
  assert.match(
    shown(() => show(simulate(rule, { periods: 5, paths: 3 }))),
    /first of 3 paths/,
  );
  assert.match(
    shown(() => show(eulerErrors(rule, { grid: { z: [0, 0.1] } }))),
    /Log10 error.*largest is/s,
  );
});
