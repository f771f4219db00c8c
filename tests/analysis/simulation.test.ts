import assert from 'node:assert/strict';
import { test } from 'node:test';
import { impulseResponses } from '../../lib/analysis/simulation/impulse-responses';
import { simulate } from '../../lib/analysis/simulation/simulate';
import { simulatedStatistics } from '../../lib/analysis/moments/path-statistics';
import { simulatedMoments, theoreticalMoments } from '../../lib/report/results/moments';
import { growth } from '../../lib/economies/growth';
import { defineModel } from '../../lib/model/define';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { redefine } from '../../lib/solvers/redefine';
import { assertAllClose, assertClose, warningsOf } from '../helpers';
import { brockMirman, twoShock } from '../models';

/** Unstable above x = 1. */
const quadratic = defineModel({
  variables: 'x',
  shocks: 'e',
  parameters: { s: 0.17 },
  equations: ['x = 0.5*x(-1) + 0.5*x(-1)^2 + s*e'],
});

test('methods share their shocks, and a path does not depend on how many others there are', () => {
  const few = simulate(perturb(growth), { paths: 2, periods: 30, seed: 7 });
  const many = simulate(perturb(growth, { order: 3, logs: true }), {
    paths: 5,
    periods: 20,
    burnIn: 10,
    seed: 7,
    pruning: true,
  });
  assertAllClose(many.paths[1].series('z'), few.paths[1].series('z').subarray(10), 1e-15);
  assert.notDeepEqual(few.paths[0].series('e'), few.paths[1].series('e'));
});

test('a simulated path obeys the exact policy, from its given start', () => {
  const solution = perturb(brockMirman, { logs: true });
  const [path] = simulate(solution, { periods: 50, start: { k: 0.05 } }).paths;
  const [z, before] = [path.series('z'), path.lagged('k')];
  assert.equal(before[0], 0.05);
  assertAllClose(
    path.series('k'),
    before.map((k, t) => 0.36 * 0.96 * Math.exp(z[t]) * k ** 0.36),
    1e-13,
  );
  assertAllClose(
    path.states(),
    [...before].flatMap((k, t) => [k, z[t]]),
    1e-15,
  );
});

test('explosive paths are counted, reported and left out; pruning has none', () => {
  const solution = perturb(quadratic, { order: 2 });
  let result;
  const warnings = warningsOf(() => (result = simulate(solution, { paths: 100, periods: 200 })));
  assert.ok(result.explosive.length > 0);
  assert.equal(result.paths.length + result.explosive.length, 100);
  assert.match(warnings[0], new RegExp(`${result.explosive.length} of 100 paths exploded.*pruning`));
  assert.ok(Math.max(...result.series('x')) < 1.5);
  assert.deepEqual(simulate(solution, { paths: 100, periods: 200, pruning: true }).explosive, []);
  assert.throws(() => simulate(solution, { periods: 50, start: { x: 9 } }), /every simulated path exploded/);
});

test('a pruned path of order n is off the true one by the power n + 1 of the shock size', () => {
  for (const order of [2, 3, 4, 5, 6]) {
    const [large, little] = [0.004, 0.002].map((s) => {
      const solution = perturb(quadratic.with({ s }), { order });
      const [exact, pruned] = [false, true].map((pruning) => simulate(solution, { periods: 30, pruning }).series('x'));
      return Math.hypot(...exact.map((x, t) => x - pruned[t]));
    });
    assertClose(Math.log2(large / little), order + 1, 0.02, `rate at order ${order}`);
  }
});

test('simulated moments are within their standard errors of the theoretical ones', () => {
  const solution = perturb(twoShock);
  const [exact, sample] = [theoreticalMoments(solution), simulatedMoments(solution, { paths: 20, periods: 20_000 })];
  assert.deepEqual([exact.kind, sample.kind], ['theoretical', 'simulated']);
  for (const name of twoShock.variables) {
    for (const key of ['mean', 'standardDeviation', 'autocorrelation']) {
      assert.ok(
        Math.abs(sample[key][name] - exact[key][name]) < 4 * sample.standardErrors[key][name],
        `${key} of ${name}`,
      );
    }
    assertClose(sample.correlation[name].a, exact.correlation[name].a, 0.01);
  }
  assert.match(sample.toMarkdown(), /Simulated moments.*20 paths of 20000 periods/);
});

test('the standard error of a mean of shocks is 1/√n', () => {
  const { standardError } = simulatedStatistics(perturb(growth), { paths: 4000, periods: 1 }, (path) => ({
    e: path.series('e')[0],
  }));
  assertClose(standardError.e * Math.sqrt(4000), 1, 0.04);
});

test('the HP filter takes the variance of white noise down by its squared gain', () => {
  const noise = perturb(defineModel({ variables: 'x', shocks: 'e', equations: ['log(x) = 0.01*e'], guess: { x: 1 } }), {
    logs: true,
  });
  const gains = Array.from(
    { length: 2000 },
    (_, i) => 1 - 1 / (1 + 4 * 6.25 * (1 - Math.cos((Math.PI * (i + 0.5)) / 2000)) ** 2),
  );
  const { standardDeviation } = simulatedMoments(noise, { logs: true, hpFilter: 6.25 });
  assertClose(standardDeviation.x / 0.01, Math.sqrt(gains.reduce((sum, gain) => sum + gain * gain, 0) / 2000), 0.01);
});

test('under a unit root, only the stationary variables have moments', () => {
  const model = defineModel({
    variables: 'a b gap',
    shocks: 'e',
    equations: ['a = a(-1) + e', 'b = 0.5*b(-1) + 0.5*a', 'gap = a - b'],
  });
  let moments;
  assert.match(warningsOf(() => (moments = theoreticalMoments(perturb(model))))[0], /unit root leaves a, b with no/);
  assert.deepEqual(Object.keys(moments.mean), ['gap']);
  assertClose(moments.standardDeviation.gap, Math.sqrt(1 / 3), 1e-12);
});

test('a generalised response includes the variance of the histories, and the steady-state one does not', () => {
  const model = defineModel({ variables: 'x y', shocks: 'e', equations: ['x = 0.6*x(-1) + e', 'y = x^3'] });
  const solution = perturb(model, { order: 3 });
  const generalised = impulseResponses(solution, { periods: 2, replications: 20_000, burnIn: 20 });
  // E (x + d)³ − E x³ = d³ + 3d Var x
  assertAllClose(
    generalised.responses.e.y,
    [1, 0.6].map((d) => d ** 3 + (3 * d) / 0.64),
    0.04,
  );
  assert.match(generalised.baseline, /averaged over 20000 histories/);
  assertAllClose(impulseResponses(solution, { periods: 2, baseline: 'steady-state' }).responses.e.y, [1, 0.216], 1e-14);
});

test('responses of a solution in logs are in logs', () => {
  const { responses } = impulseResponses(perturb(brockMirman, { logs: true }), { periods: 2 });
  assertAllClose(responses.e.k, [0.02, 0.02 * (0.36 + 0.9)], 1e-13);
});

test('redefined variables obey their formulas, in order, and cannot be pruned', () => {
  const budget = redefine(perturb(growth, { logs: true }), {
    y: 'exp(z)*k(-1)^alpha*l^(1-alpha)',
    c: 'y + (1-delta)*k(-1) - k',
  });
  const { c, k, l } = budget.at({ 'k(-1)': 10, z: 0.1 });
  assertClose(c + k, Math.exp(0.1) * 10 ** 0.4 * l ** 0.6 + 0.9804 * 10, 1e-14);
  assert.throws(() => simulate(budget, { periods: 5, pruning: true }), /own rules can be pruned/);
});

test('a simulation too large to store is refused', () => {
  assert.throws(() => simulate(perturb(growth), { paths: 1e6, periods: 1e4 }), /limit is 2 GB. Use mapPaths/);
});
