import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eulerErrors } from '../../lib/analysis/accuracy/euler-errors';
import { expectedValues } from '../../lib/analysis/moments/expected-values';
import { simulate } from '../../lib/analysis/simulation/simulate';
import { timeShares } from '../../lib/analysis/simulation/binning';
import { normalCdf } from '../../lib/numerics/probability/normal';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertAllClose, assertClose } from '../helpers';
import { brockMirman } from '../models';

const solution = perturb(brockMirman, { order: 2 });
const { rho, sigma } = brockMirman.parameters;
const grid = { z: [-0.1, 0, 0.2] };

test('an expectation has its lognormal closed form', () => {
  const expected = grid.z.map((z) => Math.exp(3 * rho * z - z + 4.5 * sigma ** 2));
  assertAllClose(expectedValues(solution, 'exp(3*z(+1) - z)', { grid }), expected, 1e-13);
});

test('an Euler error may combine several expectations', () => {
  const { errors } = eulerErrors(solution, {
    grid,
    expectations: { first: 'z(+1)', second: 'z(+1)^2' },
    error: ({ first, second }) => second - first ** 2,
  });
  assertAllClose(errors, [sigma ** 2, sigma ** 2, sigma ** 2], 1e-15);
});

test('formulas that cannot be evaluated are refused', () => {
  for (const formula of ['z(+2)', 'c(-1)', 'e(+1)'])
    assert.throws(() => expectedValues(solution, formula, { grid }), /Use today's variables, tomorrow's/);
  assert.throws(() => expectedValues(solution, 'log(z)', { grid }), /undefined at 2 of 3 states/);
  assert.throws(() => eulerErrors(solution, { grid, expectations: { a: 'z' } }), /together/);
});

const [path] = simulate(solution, { periods: 100_000, burnIn: 200 }).paths;

test('time shares tend to the probabilities of the cells', () => {
  const spread = sigma / Math.sqrt(1 - rho ** 2);
  const [low, high] = [normalCdf(-0.5), 1 - normalCdf(1)];
  assertAllClose(timeShares(path, { z: [-spread, 0, 2 * spread] }), [low, 1 - low - high, high], 0.02);
});

test('time shares are in the order of the grid of expectedValues', () => {
  const around = (centre, reach) => Array.from({ length: 101 }, (_, i) => centre + (reach * (i - 50)) / 50);
  const { k } = brockMirman.steadyState();
  const fine = { 'k(-1)': around(k, 0.6 * k), z: around(0, 15 * sigma) };
  const [shares, values] = [timeShares(path, fine), expectedValues(solution, 'k(-1)*z', { grid: fine })];
  const direct = path.lagged('k').reduce((sum, capital, t) => sum + capital * path.series('z')[t], 0) / path.periods;
  assertClose(values.reduce((sum, value, i) => sum + value * shares[i], 0) / direct, 1, 0.01);
});

test('time shares take a grid with no width, and refuse one out of order', () => {
  assertAllClose(timeShares(path, { z: [0, 0], 'k(-1)': 1 }), [1, 0], 1e-9);
  assert.throws(() => timeShares(path, { z: [1, 0] }), /rising order/);
  assert.throws(() => timeShares(path, { zz: [0, 1] }), /zz/);
});
