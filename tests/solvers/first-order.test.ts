import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { impulseResponses } from '../../lib/analysis/simulation/impulse-responses';
import { growth } from '../../lib/economies/growth';
import { defineModel } from '../../lib/model/define';
import { multiply } from '../../lib/numerics/linear/dense';
import { isUnitRoot } from '../../lib/numerics/linear/eigenvalues';
import { randomStream } from '../../lib/numerics/probability/random';
import { eigenvalues } from '../../lib/solvers/perturbation/eigenvalues';
import { perturb, perturbQuietly } from '../../lib/solvers/perturbation/perturb';
import { policyTable } from '../../lib/solvers/perturbation/policy-table';
import { assertAllClose, assertClose, warningsOf } from '../helpers';
import { twoShock } from '../models';

const small = (variables, equations, guess = {}) => defineModel({ variables, shocks: 'e', equations, guess });
const sum = (terms) => terms.join(' + ');

/** The equation (1 − r₁L)(1 − r₂L)… x = e, multiplied out. */
function withRoots(roots, extra = '') {
  const weights = roots.reduce((old, root) => [...old, 0].map((weight, i) => weight - root * (old[i - 1] ?? 0)), [1]);
  return `${sum(weights.map((weight, lag) => `(${weight})*x(${-lag})`))} = e${extra}`;
}

test('a repeated unit root is stable, as a process and among the other equations', () => {
  for (const roots of [
    [1, 1, 1],
    [1, 1, 1, 1],
    [1, 1, 1, 1, 1],
    [1, 1, 1, 0.7],
    [-1, -1, -1, 1],
  ]) {
    const expected = roots.reduce(
      (path, root) => path.reduce((sums, value) => [...sums, value + root * (sums.at(-1) ?? 0)], []),
      [1, 0, 0, 0, 0],
    );
    for (const extra of ['', ' + 0*p']) {
      const solution = perturb(small('x p', [withRoots(roots, extra), 'p = 0.5*p(+1) + x']));
      assertAllClose(impulseResponses(solution, { periods: 5 }).responses.e.x, expected, 1e-11);
      const found = solution.linear.roots.filter(({ modulus }) => isUnitRoot(modulus));
      assert.equal(found.length, roots.filter((root) => Math.abs(root) === 1).length);
    }
  }
});

test('distinct roots on both sides of 1 are not taken for a repeated one', () => {
  for (const roots of [
    [0.9999, 1.0001],
    [0.999, 1, 1.001],
  ])
    assert.throws(() => perturb(small('x', [withRoots(roots)])), /Too few stable roots/);
});

/** x = A x(-1) + B x(+1) + e with the solution x = H x(-1) + …, where H and K have the given roots, in mixed variables. */
function planted(stable, inverseUnstable, seed) {
  const size = stable.length;
  const random = randomStream(seed);
  const triangle = (roots, isUpper) =>
    new Float64Array(size * size).map((_, at) => {
      const offset = (at % size) - Math.floor(at / size);
      return offset === 0 ? roots[at % size] : offset > 0 === isUpper ? (0.2 * random.normal()) / size : 0;
    });
  const h = triangle(stable, true);
  const k = triangle(inverseUnstable, false);
  // (I − K F)(I − H L) x = e, with F the lead and L the lag.
  const kh = multiply(k, h, size, size, size);
  const row = (matrix, i, date) => sum(stable.map((_, j) => `(${matrix[i * size + j]})*x${j}${date}`));
  const equations = stable.map((_, i) => `x${i} + ${row(kh, i, '')} = ${row(h, i, '(-1)')} + ${row(k, i, '(+1)')} + e`);
  return {
    h,
    model: small(
      stable.map((_, i) => `x${i}`),
      equations,
    ),
  };
}

const spread = (count, largest) =>
  Array.from({ length: count }, (_, i) => largest * (1 - (1.7 * i + 0.01 * i * i) / (1.3 * count)));

test('small and large models have their planted solution and roots, unit roots included', () => {
  const property = fc.property(
    fc.constantFrom(3, 14, 20),
    fc.constantFrom(0.5, 0.99, 1),
    fc.nat(),
    (size, largest, seed) => {
      const stable = spread(size, largest);
      const inverse = spread(size, 0.98);
      const { h, model } = planted(stable, inverse, seed);
      const { rule } = perturb(model).linear;
      for (let i = 0; i < size; i++)
        assertAllClose(
          rule.subarray(i * (size + 1), i * (size + 1) + size),
          h.subarray(i * size, (i + 1) * size),
          1e-11,
        );
      const moduli = [...stable, ...inverse.map((root) => 1 / root)].map(Math.abs).sort((a, b) => a - b);
      assertAllClose(eigenvalues(model).moduli, moduli, 1e-7);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 12 });
});

test('a large model that just fails the Blanchard–Kahn conditions gets the diagnosis of a small one', () => {
  assert.throws(
    () => perturb(planted(spread(14, 1.0001), spread(14, 0.9), 1).model),
    /Too few stable roots.*modulus 1\.000/,
  );
  assert.throws(() => perturb(planted(spread(14, 0.9), spread(14, 1), 1).model), /Too many stable roots/);
});

test('in a large model of savers, consumption is the annuity value of wealth', () => {
  const savers = Array.from({ length: 15 }, (_, i) => i);
  const model = small(
    savers.flatMap((i) => [`c${i}`, `b${i}`]),
    savers.flatMap((i) => [`c${i} = c${i}(+1)`, `c${i} + b${i} = ${1.01 + i / 100}*b${i}(-1) + e`]),
  );
  const solution = perturb(model);
  for (const i of savers) assertClose(solution.coefficient(`c${i}`, { [`b${i}(-1)`]: 1 }), 0.01 + i / 100, 1e-13);
});

test('the eigenvalues come with a verdict, and follow qzCriterium', () => {
  const pricing = (rho, beta) => small('z p', [`z = ${rho}*z(-1) + e`, `p = ${beta}*p(+1) + z(+1) + e`]);
  assert.deepEqual(eigenvalues(pricing(0.5, 0.25)), {
    moduli: [0.5, 4, Infinity],
    forwardLooking: 2,
    verdict: 'unique',
  });
  assert.deepEqual(eigenvalues(pricing(0.5, 4)), { moduli: [0.25, 0.5, Infinity], forwardLooking: 2, verdict: 'many' });
  assert.equal(eigenvalues(pricing(1.01, 0.25)).verdict, 'none');
  assert.equal(eigenvalues(pricing(1, 0.25), { qzCriterium: 0.999 }).verdict, 'none');
  assertClose(
    perturb(pricing(1.01, 0.25), { qzCriterium: 1.02 }).coefficient('p', { z: 1 }),
    1.01 / (1 - 0.2525),
    1e-13,
  );
});

test('the policy table adds up to the rule', () => {
  const solution = perturb(twoShock, { order: 3 });
  const steady = twoShock.steadyState();
  const moves = { 'c(-1)': 0.02, 'k(-1)': -0.3, 'a(-1)': 0.01, 'a(-2)': -0.02, 'g(-1)': 0.05, ea: 0.03, eg: -0.04 };
  const point = Object.fromEntries(
    Object.entries(moves).map(([key, move]) => [key, move + (steady[key.split('(')[0]] ?? 0)]),
  );
  const table = policyTable(solution);
  for (const [name, value] of Object.entries(solution.at(point))) {
    const terms = table.map(({ factors, coefficients }) =>
      factors.reduce((term, key) => term * moves[key], coefficients[name]),
    );
    assertClose(
      terms.reduce((a, b) => a + b),
      value,
      1e-13,
      name,
    );
  }
});

test('a failure shows the steady state that it used, and points at a corner', () => {
  const equations = ['k = exp(e)*k(-1)^0.3 - c', 'c(+1) = 0.99*c*0.3*k^(-0.7)'];
  assert.throws(
    () => perturb(small('c k', equations, { c: 0.001, k: 1 })),
    /steady state used is c = 0, k = 1\..*took c from the guess to 0/,
  );
  assertClose(perturb(small('c k', equations, { c: 0.4, k: 0.2 })).at().k, 0.297 ** (1 / 0.7), 1e-13);
});

test('a kink is warned of, unless it holds only parameters or the expansion is a guess', () => {
  for (const formula of ['max(z, -1)', 'min(1, z)', 'abs(z + 1)', 'sign(z + 1)', '(z > -1)']) {
    const model = small('z x', ['z = 0.5*z(-1) + e', `x = ${formula}`]);
    assert.match(warningsOf(() => perturb(model)).join(), /ignores the kink of ".*" in equation 2/);
    assert.deepEqual(
      warningsOf(() => perturbQuietly(model)),
      [],
    );
  }
  assert.deepEqual(
    warningsOf(() => perturb(small('x', ['x = abs(-0.5)*x(-1) + e']))),
    [],
  );
});

test('an option that can do nothing is warned of or refused', () => {
  assert.match(
    warningsOf(() => perturb(small('x', ['x = 0.5*x(-1) + e']), { logs: true })).join(),
    /"logs" has no effect/,
  );
  assert.throws(() => perturb(growth, { logs: 'c' as never }), /true, false or a list of names/);
  assert.throws(() => perturb(growth, { qzCriterium: 0 }), /qzCriterium must be positive/);
});

test('many points of a large rule at once are the same as one at a time', () => {
  const solution = perturb(twoShock, { order: 5, logs: ['c', 'k'] });
  const random = randomStream(1);
  const centre = solution.space.steady();
  const states = new Float64Array(70 * centre.length).map((_, i) => centre[i % centre.length] + 0.02 * random.normal());
  const one = twoShock.steady.values.slice();
  const all = solution.evaluateBatch(states);
  for (let i = 0; i < 70; i++) {
    solution.evaluate(states.subarray(i * centre.length, (i + 1) * centre.length), one);
    assertAllClose(all.subarray(i * one.length, (i + 1) * one.length), one, 1e-14);
  }
});
