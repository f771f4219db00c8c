import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { impulseResponses } from '../../lib/analysis/simulation/impulse-responses';
import { growth } from '../../lib/economies/growth';
import { lucasTree } from '../../lib/economies/lucas-tree';
import { lucasTreeExact } from '../../lib/economies/lucas-tree-exact';
import { lucasTreePath } from '../../lib/economies/lucas-tree-methods';
import { defineModel } from '../../lib/model/define';
import { extendedPath } from '../../lib/solvers/extended-path/extended-path';
import { assertClose, warningsOf } from '../helpers';
import { anyUnits, rewritten } from '../rewriting';

const modelOf = (variables, equations, guess = {}) => defineModel({ variables, shocks: 'e', equations, guess });
const impactOn = (name, model, options = { draws: 0 }) =>
  impulseResponses(extendedPath(model, options), { periods: 1 }).responses.e[name][0];

test('the horizon reaches news, however it is delayed', () => {
  assertClose(impactOn('p', modelOf('p z', ['p = 0.9*p(+1) + z', 'z = e(-60)'])) / 0.9 ** 60, 1, 1e-12);
  assertClose(impactOn('p', modelOf('p z', ['p = z(+60)', 'z = e(-60)'])), 1, 1e-12);
  // The mean of z over antithetic futures is 0 in every period, and that of its square is not.
  const squared = modelOf('p z q', ['p = 0.9*p(+1) + q', 'z = e(-60)', 'q = z^2']);
  assertClose(extendedPath(squared, { draws: 200 }).at().p / (10 * 0.9 ** 61), 1, 0.1);
});

test('the horizon reaches a bound that a slow state passes only late', () => {
  const model = modelOf('p z w', ['p = 0.97*p(+1) + max(0, w - 30)', 'z = 0.99*z(-1) + e', 'w = 0.99*w(-1) + z(-1)']);
  const exact = Array.from({ length: 2000 }, (_, t) => 0.97 ** t * Math.max(0, 0.9 * t * 0.99 ** (t - 1) - 30));
  assert.equal(exact[52], 0);
  const { p } = extendedPath(model, { draws: 0 }).at({ z: 0.9 });
  assertClose(p / exact.reduce((sum, term) => sum + term), 1, 1e-6);
});

test('a price in tiny units has its full horizon', () => {
  const model = modelOf('p d', ['p = 0.99*(p(+1) + d(+1))', 'd = 1e-10 + 0.99*d(-1) + 1e-10*e'], { d: 1e-8, p: 99e-8 });
  assertClose(extendedPath(model, { draws: 0 }).at({ d: 2e-8 }).p / 1e-8, 99 + 0.9801 / (1 - 0.9801), 1e-7);
});

const economies = {
  'a growth model with net exports of zero, by Newton': {
    equations: [
      '1/c = 0.96*(0.3*y(+1)/k + 0.9)/c(+1)',
      'c + k = y + 0.9*k(-1)',
      'y = exp(z)*k(-1)^0.3',
      'z = 0.9*z(-1) + 0.01*e',
      'nx = y - c - k + 0.9*k(-1)',
    ],
    steady: { k: (0.3 / (1 / 0.96 - 0.9)) ** (1 / 0.7), z: 0, nx: 0 },
    complete: ({ k }) => ({ y: k ** 0.3, c: k ** 0.3 - 0.1 * k }),
    point: { 'k(-1)': 1.5, z: 0.05 },
    options: { draws: 0 },
  },
  'a simultaneous model with a lag, by iteration': {
    equations: ['y + 0.1*y^3 = 0.4*q(+1) + 0.3*y(-1) + 0.05*e', 'q = exp(y) - 1 + 0.1*q^3'],
    steady: { y: 0, q: 0 },
    point: { 'y(-1)': 0.2 },
    options: { draws: 4 },
  },
};

for (const [title, { equations, steady, complete, point, options }] of Object.entries(economies)) {
  test(`units, order and logs do not matter to ${title}`, () => {
    const steadyState = { ...steady, ...complete?.(steady) };
    const variables = Object.keys(steadyState);
    const truth = extendedPath(defineModel({ variables, shocks: 'e', equations, steadyState }), options).at(point);
    fc.assert(
      fc.property(anyUnits(variables.length), (units) => {
        const { model, toNew, toOld } = rewritten(equations, steadyState, units);
        let values;
        warningsOf(() => (values = toOld(extendedPath(model, options).at(toNew(point)))));
        for (const name of variables) assertClose(values[name], truth[name], 1e-6, name);
      }),
      { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 12) },
    );
  });
}

test("the tree's price is proportional to the unit of dividends", () => {
  const prices = (unit) => {
    const model = lucasTree.with({ a0: 4 * unit, a1: 0.5, sigma: unit });
    return [lucasTreeExact(model), lucasTreePath(model, { draws: 10 })].map((s) => s.at({ d: 7 * unit }).p / unit);
  };
  for (const unit of [1e-8, 1e-3, 1e8]) prices(unit).forEach((price, i) => assertClose(price, prices(1)[i], 1e-10));
});

test('it warns of a model with many stable solutions, or none', () => {
  const taylorRule = (response) =>
    modelOf('y pi', [`y = y(+1) - (${response}*pi - pi(+1)) + e`, 'pi = 0.99*pi(+1) + 0.1*y']);
  assert.match(warningsOf(() => extendedPath(taylorRule(0.8))).join(), /indeterminate/);
  assert.deepEqual(
    warningsOf(() => extendedPath(taylorRule(1.5))),
    [],
  );
  const explosive = modelOf('p b', ['p = 0.5*p(+1) + b', 'b = 1.1*b(-1) + e']);
  assert.match(warningsOf(() => extendedPath(explosive)).join(), /no stable solution/);
});

test('it warns of an option that has no effect', () => {
  const riskless = defineModel({ variables: 'p', equations: ['p = 1 + 0.5*p(+1)'] });
  for (const [model, options, message] of [
    [lucasTree, { draws: 0, seed: 3 }, /"seed" has no effect/],
    [lucasTree, { damping: 0.5 }, /"damping" has no effect/],
    [lucasTree, { guess: { p: 100, x: 1 } }, /guess for p has no effect/],
    [riskless, { draws: 10 }, /"draws" has no effect/],
    [lucasTree, { accelerate: false, damping: 0.5, seed: 3, guess: { x: 1 } }, /^$/],
    [growth, { draws: 0 }, /^$/],
  ]) {
    assert.match(warningsOf(() => extendedPath(model, options)).join(), message);
  }
});
