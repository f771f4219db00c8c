import assert from 'node:assert/strict';
import { test } from 'node:test';
import { measureAccuracy } from '../../lib/analysis/accuracy/compare';
import { timeShares } from '../../lib/analysis/simulation/binning';
import { eulerErrors } from '../../lib/analysis/accuracy/euler-errors';
import { expectedValues } from '../../lib/analysis/moments/expected-values';
import { impulseResponses } from '../../lib/analysis/simulation/impulse-responses';
import { simulate } from '../../lib/analysis/simulation/simulate';
import { growth } from '../../lib/economies/growth';
import { defineModel } from '../../lib/model/define';
import { lehmerStream } from '../../lib/numerics/probability/lehmer';
import { stationaryDistribution, tauchen } from '../../lib/numerics/probability/markov';
import { randomStream } from '../../lib/numerics/probability/random';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { project } from '../../lib/solvers/projection/project';
import { redefine } from '../../lib/solvers/redefine';
import { assertAllClose, assertClose, warningsOf } from '../helpers';

test('the burn-in follows persistence, so a response is averaged over the whole ergodic distribution', () => {
  // z has variance 1, so the mean response of u z² to u is 1. A hundred periods would give 0.63 and 0.18.
  for (const rho of [0.995, 0.999]) {
    const equations = [`z = ${rho}*z(-1) + ${Math.sqrt(1 - rho * rho)}*e`, 'u = v', 'y = u*z^2'];
    const solution = perturb(defineModel({ variables: 'z u y', shocks: 'e v', equations }), { order: 3 });
    assertClose(
      impulseResponses(solution, { periods: 1, replications: 600 }).responses.v.y[0],
      1,
      3 * Math.sqrt(2 / 300),
    );
  }
});

test('a wrapped solution keeps the units and the kind of the one inside', () => {
  const inner = perturb(growth, { logs: true });
  const wrapped = redefine(inner, { i: 'y - c' });
  const [own, theirs] = [inner, wrapped].map((one) => impulseResponses(one, { periods: 10 }));
  assert.deepEqual([theirs.logs, theirs.baseline], [own.logs, own.baseline]);
  assertAllClose(theirs.responses.e.k, own.responses.e.k, 1e-15);
  const methods = {
    Wrapped: () => wrapped,
    Global: (model) => redefine(project(model), { i: 'y - c' }),
    Last: () => inner,
  };
  assert.equal(measureAccuracy(growth, { methods }).reference, 'Global');
});

test('long lags can be named in a start, a grid and a formula', () => {
  const solution = perturb(
    defineModel({
      variables: 'x y',
      shocks: 'e',
      equations: ['x = 0.5*x(-1) + 0.3*x(-2) + 0*e', 'y = x(-3) + 0*y(+1)'],
    }),
  );
  const start = { 'x(-1)': 1, 'x(-2)': 1, 'x(-3)': 7 };
  const [path] = simulate(solution, { periods: 2, start }).paths;
  assertAllClose([...path.series('x'), ...path.series('y')], [0.8, 0.7, 7, 1], 1e-14);
  assertAllClose(timeShares(path, { 'x(-3)': [1, 7] }), [0.5, 0.5], 1e-15);
  assertClose(expectedValues(solution, '2*x(-3)', { grid: start })[0], 14, 1e-15);
  assertClose(redefine(solution, { y: 'x(-3) + 1' }).at(start).y, 8, 1e-15);
  assert.ok(eulerErrors(solution, { grid: start, equation: 'y = x(-3)' }).max < -15);
  assert.throws(() => simulate(solution, { periods: 1, start: { 'x(-4)': 1 } }), /x\(-4\).*x\(-3\)/);
});

test('any solution follows a chain, by the first state whose cumulative probability reaches the draw', () => {
  const chain = tauchen({ states: 41, persistence: 0.95, deviation: 0.007 });
  const design = { periods: 5, chain, random: () => lehmerStream(123457) };
  for (const [solution, pruning] of [
    [perturb(growth, { order: 2 }), true],
    [project(growth), false],
  ] as const)
    assertAllClose(
      simulate(solution, { ...design, pruning }).series('z'),
      [24, 22, 23, 23, 25].map((i) => chain.nodes[i]),
      1e-15,
    );

  const coarse = tauchen({ states: 5, persistence: 0.5, deviation: 0.007 });
  const [path] = simulate(perturb(growth.with({ rho: 0.5 })), { periods: 40_000, chain: coarse }).paths;
  assertAllClose(timeShares(path, { z: coarse.nodes }), stationaryDistribution(coarse), 0.01);
  assert.throws(() => simulate(perturb(growth), { periods: 1, chain: coarse }), /autocorrelation/);
});

test('a given stream takes the place of a seed', () => {
  const series = (options) => simulate(perturb(growth), { periods: 4, paths: 2, ...options }).series('e');
  assert.deepEqual(series({ random: (index) => randomStream(9, index) }), series({ seed: 9 }));
  assert.throws(() => series({ random: randomStream(1) }), /a function from the index of a path/);
  assert.throws(() => series({ random: randomStream, seed: 1 }), /not both/);
});

test('what counts as an explosion does not depend on units', () => {
  for (const unit of [1e-20, 1, 1e20]) {
    const solutionOf = (square) =>
      perturb(
        defineModel({
          variables: 'x',
          shocks: 'e',
          equations: [`x = 0.9*x(-1) + ${square / unit}*x(-1)^2 + ${0.1 * unit}*e`],
        }),
        { order: 2 },
      );
    assert.deepEqual(simulate(solutionOf(0), { periods: 50 }).explosive, []);
    let explosive;
    warningsOf(() => ({ explosive } = simulate(solutionOf(0.2), { periods: 50, paths: 20 })));
    assert.ok(explosive.length > 0 && explosive.length < 20);
  }
});

test('the comparison keeps a method whose paths explode, and takes its states from one whose paths do not', () => {
  const model = defineModel({ variables: 'x', shocks: 'e', equations: ['x = 0.5*x(-1) + 1e8*x(-1)^2 + 0.1*e'] });
  const methods = { First: perturb, Third: (one) => perturb(one, { order: 3 }) };
  let accuracy;
  warningsOf(() => (accuracy = measureAccuracy(model, { methods })));
  assert.deepEqual(
    [...accuracy.methods.values()].map(({ explosive }) => explosive),
    [0, 50],
  );
  assertClose(accuracy.methods.get('First').standardDeviation.x, 0.1 / Math.sqrt(0.75), 0.002);
});

test('options that draw nothing are named on responses from the steady state', () => {
  assert.match(warningsOf(() => impulseResponses(perturb(growth), { seed: 3 }))[0], /"seed" has no effect/);
});
