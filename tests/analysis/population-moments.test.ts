import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { standardDeviation } from 'simple-statistics';
import { populationMoments } from '../../lib/analysis/moments/population';
import { mapPaths } from '../../lib/analysis/simulation/simulate';
import { burnside } from '../../lib/economies/burnside';
import { burnsideExact } from '../../lib/economies/burnside-exact';
import { growth } from '../../lib/economies/growth';
import { defineModel } from '../../lib/model/define';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { redefine } from '../../lib/solvers/redefine';
import { assertAllClose, assertClose, warningsOf } from '../helpers';

const four = ({ mean, standardDeviation, skewness, kurtosis }) => [mean, standardDeviation, skewness, kurtosis];
const [rho, variance] = [0.8, 0.1 ** 2 / (1 - 0.8 ** 2)];
const model = defineModel({
  variables: 'x y',
  shocks: 'e',
  equations: ['2*x = 1.6*x(-1) + 0.2*e', 'y = exp(x)'],
  guess: { y: 1 },
});
const solution = perturb(model, { order: 20 });

test('a lognormal has its textbook moments, and so has its innovation', () => {
  const w = Math.exp(variance);
  const expected = [
    Math.sqrt(w),
    Math.sqrt(w * (w - 1)),
    (w + 2) * Math.sqrt(w - 1),
    w ** 4 + 2 * w ** 3 + 3 * w ** 2 - 3,
  ];
  assertAllClose(four(populationMoments(solution, 'y')), expected, 1e-11);
  const { mean, standardDeviation } = populationMoments(solution, 'y', { innovation: true });
  assertAllClose(
    [mean, standardDeviation ** 2],
    [0, Math.exp(2 * rho ** 2 * variance + 0.01) * Math.expm1(0.01)],
    1e-13,
  );
});

test('a Gaussian AR(1) and its shocks have the textbook standard errors', () => {
  const sum = (power) => (1 + rho ** power) / (1 - rho ** power);
  const level = [variance * sum(1), (variance / 2) * sum(2), 6 * sum(3), 24 * sum(4)];
  assertAllClose(four(populationMoments(solution, 'x').standardErrors(1)), level.map(Math.sqrt), 1e-10);
  const shocks = [0.01, 0.005, 6, 24].map((value) => Math.sqrt(value / 100));
  assertAllClose(four(populationMoments(solution, 'x', { innovation: true }).standardErrors(100)), shocks, 1e-10);
});

test('the standard errors of a heteroskedastic innovation are those of a simulation', () => {
  const quadratic = perturb(model, { order: 2 });
  const { results } = mapPaths(quadratic, { paths: 400, periods: 2000, burnIn: 30 }, (path) => {
    const before = path.lagged('x');
    const surprises = path.series('y').map((y, t) => y - (1 + rho * before[t] + ((rho * before[t]) ** 2 + 0.01) / 2));
    const mean = surprises.reduce((sum, value) => sum + value) / 2000;
    const [m2, m3] = [2, 3].map((power) => surprises.reduce((sum, value) => sum + (value - mean) ** power, 0) / 2000);
    return [mean, Math.sqrt(m2), m3 / m2 ** 1.5];
  });
  const predicted = four(populationMoments(quadratic, 'y', { innovation: true }).standardErrors(2000));
  for (const i of [0, 1, 2]) assertClose(standardDeviation(results.map((row) => row[i])) / predicted[i], 1, 0.11);
});

test('a constant has no shape, and a larger state is refused', () => {
  const constant = populationMoments(burnsideExact(burnside.with({ theta: 0 })), 'y');
  assert.deepEqual(four(constant).slice(1), [0, NaN, NaN]);
  assert.equal(constant.standardErrors(10).mean, 0);
  assert.throws(() => populationMoments(perturb(growth), 'c'), /only state is an AR\(1\).*k\(-1\), z/);
});

test('moments follow the units of the variable, whatever those of the state', () => {
  const unit = fc.integer({ min: -8, max: 8 }).map((power) => 10 ** power);
  const expected = populationMoments(perturb(model, { order: 6 }), 'y');
  const property = fc.property(unit, unit, (a, b) => {
    const equations = [`y = ${b}*exp(x/${a} - 5)`, `x = ${a} + 0.8*x(-1) + ${0.1 * a}*e`];
    const scaled = defineModel({ variables: 'y x', shocks: 'e', equations, steadyState: { x: 5 * a, y: b } });
    const found = populationMoments(perturb(scaled, { order: 6 }), 'y');
    const unscaled = (moments) => four(moments).map((value, i) => (i < 2 ? value / b : value));
    assertAllClose(unscaled(found), four(expected), 1e-10);
    assertAllClose(unscaled(found.standardErrors(1)), four(expected.standardErrors(1)), 1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('rounding noise around zero is a constant', () => {
  const equations = ['x = 0.8*x(-1) + 0.1*e', 'a = 0.1*x + 0.2*x', 'y = a - 0.3*x'];
  const noisy = perturb(defineModel({ variables: 'x a y', shocks: 'e', equations }));
  assert.deepEqual(four(populationMoments(redefine(noisy, { y: 'a - 0.3*x' }), 'y')).slice(1), [0, NaN, NaN]);
});

test('a kink or a tail that the quadrature cannot follow is warned of', () => {
  const said = (formula) => warningsOf(() => populationMoments(redefine(solution, { y: formula }), 'y'));
  assert.deepEqual(said('exp(5*x)'), []);
  for (const formula of ['max(x, 0)', 'exp(20*x)']) assert.match(said(formula)[0], /moments of y are uncertain by/);
});
