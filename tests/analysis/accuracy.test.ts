import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eulerErrors } from '../../lib/analysis/accuracy/euler-errors';
import { growth } from '../../lib/economies/growth';
import { defineModel } from '../../lib/model/define';
import { compareAccuracy } from '../../lib/report/accuracy';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { redefine } from '../../lib/solvers/redefine';
import { assertAllClose, assertClose, warningsOf } from '../helpers';
import { brockMirman, twoShock } from '../models';

const exact = perturb(brockMirman, { logs: true });
const grid = { 'k(-1)': [0.15, 0.25], z: [-0.1, 0, 0.1] };

test('an exact solution has no Euler error', () => {
  assert.ok(eulerErrors(exact, { grid }).max < -13);
  assert.ok(eulerErrors(exact).max < -13);
});

test('saving 1% too much gives the error that algebra predicts, in either unit', () => {
  const thrifty = redefine(exact, { k: '1.01*k', c: 'exp(z)*k(-1)^alpha - k' });
  // The right side of the Euler equation is the left over 1.01, so it implies 1.01 times the consumption.
  assertAllClose(eulerErrors(thrifty, { grid, equation: 'Euler', exponent: -1 }).errors, Array(6).fill(-0.01), 1e-13);
  assertAllClose(eulerErrors(thrifty, { grid }).errors, Array(6).fill(1 - 1 / 1.01), 1e-3);
});

test('the error of order n grows with the power n + 1 of the distance from the steady state', () => {
  const model = growth.with({ sigma: 0 });
  for (const order of [1, 2, 4]) {
    const { log10 } = eulerErrors(perturb(model, { order }), {
      grid: { 'k(-1)': [1.01, 1.02].map((x) => x * model.steadyState().k) },
    });
    assertClose((log10[1] - log10[0]) / Math.log10(2), order + 1, 0.02);
  }
});

test('undefined states are counted and left out, and bad options are named', () => {
  let result;
  assert.match(
    warningsOf(() => (result = eulerErrors(exact, { grid: { 'k(-1)': [-1, 0.2] } })))[0],
    /undefined at 1 of 2 states/,
  );
  assert.ok(result.undefinedStates === 1 && Number.isFinite(result.logOfMean));
  assert.throws(() => eulerErrors(exact, { equation: 'Eular' }), /Did you mean "Euler"/);
  assert.throws(() => eulerErrors(exact, { grid: { k: [1] } }), /Did you mean "k\(-1\)"/);
});

test('the comparison ranks the methods, and their moments converge', () => {
  const { frame, figure } = compareAccuracy(brockMirman, { variables: ['k'] });
  const [errors, means] = ['Max Euler error', 'Mean k'].map((column) => frame.column(column).values as number[]);
  assert.deepEqual(frame.index, [
    'Perturbation 1',
    'Perturbation 2',
    'Perturbation 3',
    'Chebyshev',
    'Galerkin',
    'Smolyak',
  ]);
  assert.ok(errors[0] > errors[1] && errors[1] > errors[2] && Math.max(...errors.slice(3)) < -11, `${errors}`);
  assert.ok(Math.abs(means[2] - means[3]) < Math.abs(means[0] - means[3]) / 50);
  assert.equal(figure.toPlotly().data.length, 6);
});

test('a method that does not apply is skipped with its reason, and a model with no solution is an error', () => {
  assert.match(compareAccuracy(twoShock).skipped.Chebyshev, /at most 4/);
  assert.throws(
    () => compareAccuracy(defineModel({ variables: 'x', shocks: 'e', equations: ['x = 2*x(-1) + e'] })),
    /Too few stable roots/,
  );
});
