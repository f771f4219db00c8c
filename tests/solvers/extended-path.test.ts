import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { simulate } from '../../lib/analysis/simulation/simulate';
import { burnside } from '../../lib/economies/burnside';
import { growth } from '../../lib/economies/growth';
import { lucasTree } from '../../lib/economies/lucas-tree';
import { defineModel } from '../../lib/model/define';
import { andersonMixer } from '../../lib/numerics/roots/anderson';
import { extendedPath } from '../../lib/solvers/extended-path/extended-path';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertAllClose, assertClose, warningsOf } from '../helpers';

const tree = lucasTree.with({ a0: 4, a1: 0.5 });

/** Simultaneous in y, pi and r, with an endogenous lag, a second lag, and two correlated shocks. */
const keynesian = defineModel({
  variables: 'y pi r u',
  shocks: 'e v',
  equations: [
    'y = 0.5*y(+1) + 0.2*y(-1) - 0.3*(r - pi(+1)) + u',
    'pi = 0.7*pi(+1) + 0.2*y',
    'r = 1.5*pi + 0.5*y + v',
    'u = 0.6*u(-1) + 0.1*u(-2) + e',
  ],
  covariance: [
    [1, 0.3],
    [0.3, 0.5],
  ],
});

test('the converged price is equation (16), on the shocks of simulate', () => {
  const parameters = fc.record({
    alpha: fc.double({ min: 0.2, max: 1.9, noNaN: true }),
    beta: fc.double({ min: 0.5, max: 0.99, noNaN: true }),
    a1: fc.double({ min: -0.6, max: 0.6, noNaN: true }),
  });
  fc.assert(
    fc.property(parameters, fc.integer({ min: 1, max: 15 }), fc.boolean(), (changes, horizon, accelerate) => {
      const { alpha, beta } = changes;
      const model = lucasTree.with({ ...changes, sigma: 0.5 });
      const options = { draws: 3, horizon, seed: 7, antithetic: false, guess: { x: 2 }, accelerate, tolerance: 1e-10 };
      const { paths } = simulate(perturb(model), { paths: 3, periods: horizon, seed: 7, start: { d: 7 } });
      const values = paths.map((path) =>
        path.series('d').reduceRight((x, d) => beta * (x + d ** (1 - alpha)), 2 * beta),
      );
      assertClose(
        extendedPath(model, options).at({ d: 7 }).p,
        (7 ** alpha * values.reduce((a, b) => a + b)) / 3,
        1e-11,
      );
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('plain Type II iterations take k + 1 rounds and one to confirm', () => {
  const { iterations, history, expectations } = extendedPath(tree, { draws: 4, horizon: 12, accelerate: false }).run({
    d: 6,
  });
  assert.deepEqual(iterations, { typeOne: 0, typeTwo: 14, typeThree: 0 });
  assert.notEqual(history[11].p, history[12].p);
  assert.equal(history[12].p, history[13].p);
  assertAllClose(
    expectations.d,
    Array.from({ length: 13 }, (_, t) => 8 - 2 * 0.5 ** t),
    1e-12,
  );
});

test('Type III iterations remove the terminal guess', () => {
  const logTree = tree.with({ alpha: 1 });
  const doubled = extendedPath(logTree, { draws: 2, guess: { x: 0 } }).run({ d: 7 });
  assertClose(doubled.values.p, 19 * 7, 1e-8);
  const stepped = extendedPath(logTree, {
    draws: 2,
    guess: { x: 0 },
    extend: { from: 1, step: 1 },
    tolerance: 1e-3,
  }).run({ d: 7 });
  assert.equal(stepped.iterations.typeThree, stepped.horizon - 1);
  assertClose(stepped.values.p, 19 * 7 * (1 - 0.95 ** stepped.horizon), 1e-12);
});

test('a linear model that is not recursive has its rational expectations solution, by every route', () => {
  const point = { 'y(-1)': 1, u: 0.5, 'u(-1)': -1, v: 0.7 };
  const truth = Object.values(perturb(keynesian).at(point));
  const routes = [
    { draws: 0 },
    { draws: 4 },
    { draws: 2, accelerate: false },
    { draws: 0, accelerate: false, damping: 0.5 },
  ];
  for (const options of routes) {
    const { values, iterations } = extendedPath(keynesian, options).run(point);
    assertAllClose(Object.values(values), truth, 1e-7, JSON.stringify(options));
    assert.equal(iterations.typeOne > 0, options !== routes[0]);
  }
});

test('the draws have the covariance of the shocks', () => {
  const model = defineModel({
    variables: 'product forecast',
    shocks: 'e v',
    equations: ['product = e*v', 'forecast = product(+1)'],
    covariance: [
      [4, 1.5],
      [1.5, 1],
    ],
  });
  assertClose(extendedPath(model, { draws: 40_000, horizon: 1 }).at().forecast, 1.5, 0.04);
});

test('acceleration keeps the fixed point of a nonlinear stochastic model with a lag', () => {
  const model = defineModel({
    variables: 'y q',
    shocks: 'e',
    equations: ['y + 0.1*y^3 = 0.4*q(+1) + 0.3*y(-1) + 0.2*e', 'q = exp(y) - 1'],
  });
  const [quick, plain] = [true, false].map((accelerate) =>
    extendedPath(model, { draws: 20, horizon: 15, accelerate }).run({ 'y(-1)': 0.4 }),
  );
  assertAllClose(quick.expectations.y, plain.expectations.y, 1e-8);
  assert.ok(quick.iterations.typeTwo < plain.iterations.typeTwo / 2);
});

test('with no draws it follows the exact path of a growth model, from far away', () => {
  const model = growth.with({ tau: 1, delta: 1, sigma: 0 });
  const { alpha, beta } = model.parameters;
  for (const share of [1e-3, 0.5, 20]) {
    const { k, y } = extendedPath(model, { draws: 0 }).at({ 'k(-1)': share * model.steadyState().k, z: 0.1 });
    assertClose(k / y, alpha * beta, 1e-7);
  }
});

test('a formula on the wrong branch of a power gives way to Newton', () => {
  const model = defineModel({
    variables: 'y',
    shocks: 'e',
    equations: ['y^2 = 6 + y(+1) + e'],
    steadyState: { y: -2 },
  });
  assertClose(extendedPath(model, { draws: 0 }).at({ e: 5 }).y, -3, 1e-12);
});

test('it warns of the bias of shared expectations where there is one, and says which way it goes', () => {
  const economy = (rho) =>
    defineModel({
      variables: 'pd g x',
      shocks: 'e',
      equations: [`g = 0.02 + ${rho}*(g(-1) - 0.02) + 0.02*e`, 'pd = 0.95*x(+1)', 'x = exp(-2*g)*(1 + pd)'],
      guess: { pd: 10, x: 10 },
    });
  const warningsFor = (model, draws = 200) => {
    const solution = extendedPath(model, { draws, horizon: 150 });
    return warningsOf(() => [solution.at(), solution.at()]);
  };
  const [warning, ...others] = warningsFor(economy(0.8));
  const [own, corrected] = /pd is ([\d.]+), and a rough correction puts it at (\d+\.\d+)/
    .exec(warning)
    .slice(1)
    .map(Number);
  // Burnside's series gives 12.3282.
  assert.ok(Math.abs(corrected - 12.3282) < Math.abs(own - 12.3282) / 2 && others.length === 0);
  const linear = defineModel({ variables: 'y', shocks: 'e', equations: ['y = 0.4*y(+1) + 0.3*y(-1) + e'] });
  const persistentTree = lucasTree.with({ a0: 4, a1: 0.5 });
  assert.deepEqual(
    [economy(0), linear, persistentTree].flatMap((model) => warningsFor(model)),
    [],
  );
  assert.deepEqual(warningsFor(economy(0.8), 0), []);
});

test('it warns where it replaces E f(z) by f(E z)', () => {
  assert.match(warningsOf(() => extendedPath(burnside)).join(), /equation 1 \(Euler\) is not linear/);
  assert.deepEqual(
    warningsOf(() => [extendedPath(burnside, { draws: 0 }), extendedPath(tree)]),
    [],
  );
});

test('failures name their cause', () => {
  const wild = lucasTree.with({ sigma: 5 });
  assert.throws(() => extendedPath(wild).at(), /periods ahead, at d = -.*no finite p .*equation 2 \(Price\)/);
  assert.throws(() => extendedPath(tree).at({ d: -1 }), /today, at d = -1/);
  assert.ok(Number.isNaN(extendedPath(tree, { draws: 2 }).evaluateBatch(Float64Array.of(-1))[1]));
  const undiscounted = defineModel({ variables: 'p d', equations: ['p = d + 1.001*p(+1)', 'd = 1'] });
  assert.throws(() => extendedPath(undiscounted, { guess: { p: 0 } }).at(), /still depend on the horizon/);
  const leadOnly = defineModel({ variables: 'a b', equations: ['a = b(+1)', 'a = 1'] });
  assert.throws(() => extendedPath(leadOnly), /determines none of them/);
  for (const [options, message] of [
    [{ draw: 5 }, /Did you mean "draws"/],
    [{ draws: -1 }, /draws must be/],
    [{ horizon: 0 }, /horizon must be/],
    [{ horizon: 5, extend: {} }, /either horizon or extend/],
    [{ damping: 2 }, /at most 1/],
    [{ guess: { q: 1 } }, /variable "q"/],
    [{ draws: 1e6, horizon: 1000 }, /too much memory/],
    [{ exception: { name: 'trouble', when: 'd < 0', use: { p: '0' } } }, /formula for x/],
  ]) {
    assert.throws(() => extendedPath(tree, options), { name: 'InputError', message });
  }
});

test('Anderson mixing finds a fixed point that repels the plain iteration', () => {
  const map = ([a, b, c]) => Float64Array.of(3 * a - b - 1, a - 2 * b + c + 3, 0.5 * a + 4 * c - 6.5);
  const mix = andersonMixer(10);
  let x = new Float64Array(3);
  for (let step = 0; step < 4; step++) x = mix(x, map(x));
  assertAllClose(map(x), x, 1e-9);
});
