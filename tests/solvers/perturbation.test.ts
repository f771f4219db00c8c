import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { impulseResponses } from '../../lib/analysis/simulation/impulse-responses';
import { theoreticalMoments } from '../../lib/report/results/moments';
import { burnside } from '../../lib/economies/burnside';
import { growth } from '../../lib/economies/growth';
import { recursiveGrowth } from '../../lib/economies/recursive-growth';
import { defineModel } from '../../lib/model/define';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import dynare from '../fixtures/two-shock.json';
import { assertAllClose, assertClose } from '../helpers';
import { brockMirman, twoShock } from '../models';

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const binomial = (a, n) => (n === 0 ? 1 : (binomial(a, n - 1) * (a - n + 1)) / n);
const between = (min, max) => fc.double({ min, max, noNaN: true });

test("Burnside's coefficients are those of the closed form, through order 8", () => {
  for (const changes of [{}, { theta: -5, rho: 0.5 }, { theta: 0.5, rho: 0.9, sigma: 0.01 }]) {
    const model = burnside.with(changes);
    const { beta, theta, rho, sigma, xbar } = model.parameters;
    const solution = perturb(model, { order: 8 });
    // y = Σ βⁱ exp(θx̄i + vᵢσ² + bᵢ(x − x̄)), so the term in (x − x̄)ᵏσ²ʲ is Σ βⁱ exp(θx̄i) bᵢᵏ vᵢʲ / (k! j!).
    for (let k = 0; k <= 8; k++) {
      for (let risk = 0; k + risk <= 8; risk++) {
        let expected = 0;
        for (let i = 1; i < 4000 && risk % 2 === 0; i++) {
          const b = (theta * rho * (1 - rho ** i)) / (1 - rho);
          const span = i - (2 * rho * (1 - rho ** i)) / (1 - rho) + (rho ** 2 * (1 - rho ** (2 * i))) / (1 - rho ** 2);
          const v = (((theta * sigma) / (1 - rho)) ** 2 / 2) * span;
          expected +=
            ((beta * Math.exp(theta * xbar)) ** i * b ** k * v ** (risk / 2)) / factorial(k) / factorial(risk / 2);
        }
        const actual = solution.coefficient('y', { x: k }, risk);
        assert.ok(
          Math.abs(actual - expected) <= 1e-10 * Math.abs(expected),
          `x^${k} σ^${risk}: ${actual}, not ${expected}`,
        );
      }
    }
  }
});

test('Brock–Mirman has the Taylor series of its closed form in levels, and is exactly linear in logs', () => {
  const property = fc.property(between(0.2, 0.6), between(0.8, 0.99), between(-0.9, 0.99), (alpha, beta, rho) => {
    const model = brockMirman.with({ alpha, beta, rho });
    const [levels, logs, { k }] = [
      perturb(model, { order: 6 }),
      perturb(model, { order: 4, logs: true }),
      model.steadyState(),
    ];
    for (let i = 0; i <= 6; i++) {
      for (let j = 0; i + j <= 6; j++) {
        assertClose(
          levels.coefficient('k', { 'k(-1)': i, z: j }) * k ** (i - 1),
          binomial(alpha, i) / factorial(j),
          1e-9,
        );
      }
    }
    assertClose(levels.coefficient('k', { z: 2 }, 4), 0, 1e-10);
    assertClose(logs.at({ 'k(-1)': 0.5, z: 0.3 }).k, alpha * beta * Math.exp(0.3) * 0.5 ** alpha, 1e-11);
  });
  fc.assert(property, { seed: 5, numRuns: 25 });
});

for (const { order, pruning, values } of dynare.paths) {
  test(`a model with two correlated shocks follows Dynare's path at order ${order}${pruning ? ', pruned' : ''}`, () => {
    const solution = perturb(twoShock, { order });
    const stepper = pruning ? solution.prunedStepper() : solution.stepper();
    const [memory, variables] = [stepper.start(twoShock.steady.values), twoShock.steady.values.slice()];
    dynare.shocks.forEach((shocks, t) => {
      stepper.step(memory, Float64Array.from(shocks), variables);
      assertAllClose(variables.subarray(0, 5), values[t], 1e-11, `period ${t}, variable`);
    });
  });
}

test("its impulse responses and moments are Dynare's", () => {
  const solution = perturb(twoShock);
  const [{ responses }, moments] = [impulseResponses(solution, { periods: 6 }), theoreticalMoments(solution)];
  for (const [key, expected] of Object.entries(dynare.irf)) {
    const [name, shock] = key.split('_');
    assertAllClose(responses[shock][name], expected, 1e-10, key);
  }
  twoShock.variables.forEach((a, i) => {
    assertClose(moments.autocorrelation[a], dynare.autocorrelation[i], 1e-9);
    twoShock.variables.forEach((b, j) => {
      const covariance = moments.correlation[a][b] * moments.standardDeviation[a] * moments.standardDeviation[b];
      assertClose(covariance, dynare.variance[i][j], 1e-10);
    });
  });
});

test('first-order rules do not depend on risk aversion, from 2 to 200', () => {
  const reference = perturb(recursiveGrowth.with({ gamma: 2 })).linear.rule;
  for (const gamma of [1, 5, 40, 80, 200])
    assertAllClose(perturb(recursiveGrowth.with({ gamma })).linear.rule, reference, 1e-12);
});

test('recursive utility is continuous at ψ = 1 and γ = 1, and is expected utility at γ = 1/ψ', () => {
  const at = (model) => Object.values(perturb(model, { order: 4 }).at({ 'k(-1)': 9, z: 0.05 }));
  assertAllClose(
    at(recursiveGrowth.with({ psi: 1, gamma: 1 })),
    at(recursiveGrowth.with({ psi: 1 + 1e-10, gamma: 1 - 1e-10 })),
    1e-9,
  );
  const { beta, nu, zeta } = recursiveGrowth.parameters;
  assertAllClose(
    at(recursiveGrowth.with({ gamma: 4, psi: 0.25 })).slice(0, 6),
    at(growth.with({ beta, theta: nu, alpha: zeta, tau: 4 })),
    1e-12,
  );
});

test('the units of a variable do not matter, even at a marginal utility of 1e-40', () => {
  const written = (euler, variables, steadyState) =>
    defineModel({
      variables: `c k z ${variables}`,
      shocks: 'e',
      equations: [...euler, 'c + k = exp(z)*k(-1)^0.4 + 0.98*k(-1)', 'z = 0.9*z(-1) + 0.01*e'],
      steadyState: { k: '(0.4/(1/0.99-0.98))^(1/0.6)', c: 'k^0.4 - 0.02*k', z: 0, ...steadyState },
    });
  const gross = '0.99*(0.98 + 0.4*exp(z(+1))*k^(-0.6))';
  const plain = written([`1 = (c(+1)/c)^(-70)*${gross}`], '', {});
  const tiny = written([`m = m(+1)*${gross}`, 'm = c^(-70)'], 'm', { m: 'c^(-70)' });
  assert.ok(tiny.steadyState().m < 1e-40);
  for (const logs of [false, true]) {
    const [a, b] = [plain, tiny].map((model) => perturb(model, { order: 3, logs }));
    assertClose(b.at({ 'k(-1)': 70, z: 0.03 }).c, a.at({ 'k(-1)': 70, z: 0.03 }).c, 1e-10);
    assert.equal(b.logs.includes('m'), logs);
  }
});

const small = (variables, equations, guess = {}) => defineModel({ variables, shocks: 'e', equations, guess });

test('unit roots, long leads, no state and no shock all solve', () => {
  assertClose(perturb(small('d p', ['d = d(-1) + e', 'p = 0.9*p(+1) + d']), { order: 2 }).at({ d: 1 }).p, 10, 1e-12);
  // E exp(e(+1) + e(+2)) = exp(σ²), which has the series 1 + σ² + σ⁴/2.
  assertClose(perturb(small('x y', ['x = x(-1) + e', 'y = exp(x(+2) - x)']), { order: 4 }).at().y, 2.5, 1e-12);
  assertClose(
    perturb(defineModel({ variables: 'p', equations: ['p = 0.5*p(+1) + 1'] }), { order: 3 }).at().p,
    2,
    1e-14,
  );
  assertClose(
    perturb(defineModel({ variables: 'x y', equations: ['x = y^2', 'y = 0.5*x(-1) + 0.5*y(-1)'] }), { order: 2 }).at({
      'y(-1)': 0.2,
    }).x,
    0.01,
    1e-14,
  );
});

const growthGuess = { c: 1.3, k: 4 };
const failures = [
  [
    'an AR(1) with a lead',
    small('z p', ['z(+1) = 0.9*z + e', 'p = 0.5*p(+1) + z']),
    /Too many stable roots.*timing of z\(\+1\) in equation 1 /,
  ],
  [
    'capital dated k(+1)',
    small('c k', ['1/c = 0.96/c(+1)*(0.9 + 0.36*k(+1)^(-0.64))', 'k(+1) = 0.9*k + exp(e)*k^0.36 - c'], growthGuess),
    /Too many stable roots.*timing of k\(\+1\) in equation 2 /,
  ],
  [
    'a lead of a stock that is lagged too',
    small('k y', ['k(+1) = 0.9*k + e', 'y = k(-1)']),
    /timing of k\(\+1\) in equation 1 /,
  ],
  [
    'a passive interest rule',
    small('x p', ['x = x(+1) - (0.5*p - p(+1)) + e', 'p = 0.99*p(+1) + 0.1*x']),
    /Too many stable roots.*comes mostly from equation/,
  ],
  [
    'an explosive process',
    small('p z', ['p = 0.5*p(+1) + z', 'z = 1.2*z(-1) + e']),
    /Too few stable roots.*equation 2 .*z explodes/,
  ],
  [
    'an explosive stock',
    small('b r', ['r = 0.1*b', 'b = b(-1) + r + e']),
    /Too few stable roots.*modulus 1.111, comes mostly from equation 2 /,
  ],
  ['a failed rank condition', small('x y', ['x = 2*x(-1) + e', 'y = 2*y(+1)']), /rank condition fails.*equation 1 /],
  [
    'a repeated equation',
    small('z x y', ['z = 0.5*z(-1) + e', 'x + y = 0.5*x(+1) + z', '3*x + 3*y = 1.5*x(+1) + 3*z']),
    /not independent: equation 3 .* repeats, or follows from, equation 2 .*leaves x, y undetermined/,
  ],
  [
    'a repeated process',
    small('z x', ['z + x = 0.5*z(-1) + e', 'z + x = 0.5*z(-1) + e']),
    /not independent: equation 2/,
  ],
  ['an infinite slope', small('z x', ['z = 0.5*z(-1) + e', 'x = sqrt(z)']), /equation 2 .*no finite derivative in z/],
] as const;

for (const [failure, model, message] of failures)
  test(`${failure} is diagnosed`, () => assert.throws(() => perturb(model), message));

test('a missing higher derivative is named', () => {
  assert.throws(
    () => perturb(small('z x', ['z = 0.5*z(-1) + e', 'x = z^1.5']), { order: 2 }),
    /equation 2 .*derivatives of order 2/,
  );
});

test('an order too large for memory is refused, with the highest that fits', () => {
  assert.throws(
    () => perturb(twoShock, { order: 30 }),
    /Order 30 would need about .* GB.*highest order that fits is \d+/,
  );
  assert.throws(() => perturb(growth, { order: 0 }), /order must be a whole number from 1/);
});

test('solving one calibration does not disturb another', () => {
  const point = { 'k(-1)': 20, z: 0.05 };
  const [first, before] = [perturb(growth, { order: 5 }), perturb(growth, { order: 5 }).at(point)];
  perturb(growth.with({ tau: 50, sigma: 0.035 }), { order: 5 });
  assert.deepEqual(first.at(point), before);
  assert.deepEqual(perturb(growth, { order: 5 }).at(point), before);
});
