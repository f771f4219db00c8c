import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { eulerErrors } from '../../../lib/analysis/accuracy/euler-errors';
import { simulate } from '../../../lib/analysis/simulation/simulate';
import { growth } from '../../../lib/economies/growth';
import { jermann } from '../../../lib/economies/jermann';
import { recursiveGrowth } from '../../../lib/economies/recursive-growth';
import { defineModel } from '../../../lib/model/define';
import { StateSpace } from '../../../lib/model/state-space';
import { tauchen } from '../../../lib/numerics/probability/markov';
import { gaussHermite } from '../../../lib/numerics/probability/quadrature';
import { expectationRule } from '../../../lib/solvers/expectation';
import { perturb } from '../../../lib/solvers/perturbation/perturb';
import { project } from '../../../lib/solvers/projection/project';
import { assertAllClose, assertClose, warningsOf } from '../../helpers';
import { brockMirman, twoShock } from '../../models';

const spaced = (low, high, count) => Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));
const exactCapital = (k, z) => 0.36 * 0.96 * Math.exp(z) * k ** 0.36;

test('log utility with full depreciation gives its closed form under every method', () => {
  const model = growth.with({ tau: 1, delta: 1 });
  const { l, k } = model.steadyState();
  for (const method of ['chebyshev', 'galerkin', 'finite-elements'] as const) {
    const values = project(model, { method }).at({ 'k(-1)': 1.05 * k, z: 0.02 });
    assertAllClose(
      [values.l, values.k],
      [l, 0.4 * 0.9896 * Math.exp(0.02) * (1.05 * k) ** 0.4 * l ** 0.6],
      1e-12,
      method,
    );
  }
});

/** The largest error in capital, when consumption is approximated in levels on a plain box. */
function brockMirmanError(options) {
  const solution = project(brockMirman, { approximate: ['c'], ...options });
  const errors = spaced(0.16, 0.23, 23).flatMap((k) =>
    spaced(-0.1, 0.1, 7).map((z) => solution.at({ 'k(-1)': k, z }).k - exactCapital(k, z)),
  );
  return Math.max(...errors.map(Math.abs));
}

test('polynomials converge geometrically, and finite elements at second order', () => {
  for (const method of ['chebyshev', 'galerkin']) {
    const axes = { 'k(-1)': { range: [0.13, 0.27] }, z: { range: [-0.2, 0.2] } };
    const [four, eight, twelve] = [4, 8, 12].map((degree) => brockMirmanError({ method, axes, degree }));
    assert.ok(eight < 5e-3 * four && twelve < 5e-3 * eight && twelve < 1e-10, `${method}: ${[four, eight, twelve]}`);
  }
  const [coarse, fine] = [10, 37].map((count) => {
    const axes = { 'k(-1)': { knots: spaced(0.13, 0.27, count) }, 'tanh(z)': { knots: spaced(-0.25, 0.25, count) } };
    return brockMirmanError({ method: 'finite-elements', axes });
  });
  assertClose(Math.log(coarse / fine) / Math.log(4), 2, 0.15);
});

test('the defaults solve any calibration of growth that a student might type', () => {
  const calibration = fc.record({
    beta: fc.constantFrom(0.9, 0.96, 0.9896, 0.995),
    tau: fc.constantFrom(0.5, 1, 2, 10, 30),
    alpha: fc.constantFrom(0.25, 0.4, 0.5),
    delta: fc.constantFrom(0.01, 0.1, 1),
    rho: fc.constantFrom(-0.5, 0, 0.9, 0.95),
    sigma: fc.constantFrom(0, 0.007, 0.02),
  });
  const property = fc.property(calibration, (parameters) => {
    const model = growth.with(parameters);
    const solution = project(model);
    assert.ok(
      eulerErrors(solution, { states: simulate(solution, { periods: 200 }), expectation: gaussHermite(15) }).max < -7,
    );
    assertClose(solution.at().l, perturb(model, { order: 8 }).at().l, 1e-5);
  });
  fc.assert(property, { seed: 7, numRuns: 15, endOnFailure: true });
});

test('recursive utility keeps its digits at γ = 200, works at ψ = γ = 1, and is expected utility at γ = 1/ψ', () => {
  for (const changes of [{ gamma: 200 }, { gamma: 1, psi: 1 }]) {
    const model = recursiveGrowth.with(changes);
    assertAllClose(Object.values(project(model).at()), Object.values(perturb(model, { order: 10 }).at()), 1e-8);
  }
  const { beta, nu, zeta } = recursiveGrowth.parameters;
  const [recursive, expected] = [recursiveGrowth.with({ gamma: 2 }), growth.with({ beta, theta: nu, alpha: zeta })];
  assertClose(project(recursive).at({ 'k(-1)': 9, z: 0.02 }).c, project(expected).at({ 'k(-1)': 9, z: 0.02 }).c, 1e-11);
});

test("on a chain, collocation solves the chain's economy exactly at its states", () => {
  const model = defineModel({
    variables: 'p z',
    shocks: 'e',
    equations: ['p = 0.9*(p(+1) + exp(z(+1)))', 'z = 0.8*z(-1) + 0.1*e'],
    guess: { p: 9 },
  });
  const chain = tauchen({ states: 5, persistence: 0.8, deviation: 0.1 });
  let prices = new Float64Array(5);
  for (let sweep = 0; sweep < 400; sweep++) {
    prices = prices.map((_, i) =>
      chain.nodes.reduce((sum, z, j) => sum + 0.9 * chain.transition[5 * i + j] * (prices[j] + Math.exp(z)), 0),
    );
  }
  for (const axis of [{}, { polynomials: 5 }]) {
    const solution = project(model, { axes: { z: axis }, expectation: chain });
    assertAllClose(
      chain.nodes.map((z) => solution.at({ z }).p),
      prices,
      1e-12,
    );
  }
});

test('a sheared box takes 168 unknowns, and the stock price from its own equation is Q K', () => {
  const solution = project(jermann, {
    method: 'galerkin',
    approximate: ['log(q)', 'log(((c - chi*c(-1))^(-nu) - mu)/(chi*beta))'],
    axes: {
      'log(c(-1)) - 0.326*log(k(-1)) - 0.572*z': { range: [-0.127, -0.047] },
      'log(k(-1))': { range: [3.97, 4.53] },
      z: { range: [-0.15, 0.15] },
    },
    degree: 6,
  });
  const { p, q, k } = solution.at({ z: 0.02 });
  assert.equal(solution.unknowns, 168);
  assertClose(p, q * k, 1e-4);
});

test('nonlinear processes, second lags and models with no state need no settings', () => {
  const model = defineModel({
    variables: 'p A',
    shocks: 'e',
    equations: ['p = A(+2)', 'log(A) = 0.5*log(A(-1)) + 0.2*log(A(-2)) + 0.1*e'],
    guess: { p: 1, A: 1 },
  });
  const mean = 0.45 * Math.log(1.1) + 0.1 * Math.log(0.95);
  assertClose(project(model).at({ A: 1.1, 'A(-1)': 0.95 }).p, Math.exp(mean + 0.0125 / 2), 1e-10);
  assertClose(project(defineModel({ variables: 'p', equations: ['p = 0.5*p(+1) + 1'] })).at().p, 2, 1e-14);
});

test('a variable under a power stays on the branch of its steady state', () => {
  const model = defineModel({ variables: 'y', shocks: 'e', equations: ['y^2 = 4 + 0.1*e'], guess: { y: -1 } });
  assertClose(project(model).at({ e: 2 }).y, -Math.sqrt(4.2), 1e-11);
});

test('the monomial rule has the moments of correlated normals through degree 5', () => {
  const model = defineModel({
    variables: 'x',
    shocks: 'a b c off',
    equations: ['x = a + b + c + off'],
    covariance: [
      [4, 1, 0, 0],
      [1, 2, 0.5, 0],
      [0, 0.5, 1, 0],
      [0, 0, 0, 0],
    ],
  });
  const space = new StateSpace(model);
  const { points, weights } = expectationRule(space).drawsFrom(space.steady(), space.origin);
  const mean = (f) => weights.reduce((sum, weight, i) => sum + weight * f(points[i]), 0);
  assert.equal(points.length, 19);
  assertAllClose(
    [() => 1, ([a, b]) => a * b, ([a]) => a ** 4, ([a, b]) => (a * b) ** 2, ([a, b, c]) => a * b * c ** 3].map(mean),
    [1, 1, 48, 10, 0],
    1e-13,
  );
});

test('the domain holds the points asked for, and leaving it gives a warning', () => {
  const far = { 'k(-1)': 8 };
  assert.deepEqual(
    warningsOf(() => project(growth, { points: [far] }).at(far)),
    [],
  );
  assert.match(warningsOf(() => project(growth).at(far))[0], /outside the domain/);
  assert.match(
    warningsOf(() => simulate(project(growth, { width: 1 }), { periods: 500 }))[0],
    /outside the solution's domain in \d+ of 500/,
  );
});

test('what cannot be solved is refused with its reason', () => {
  const box = { 'k(-1)': { range: [15, 30] }, z: { range: [-0.1, 0.1] } } as const;
  assert.throws(() => project(twoShock), /has 6 states .* at most 4/);
  assert.throws(() => project(defineModel({ variables: 'x', shocks: 'e', equations: ['x = x(-1) + e'] })), /unit root/);
  assert.throws(() => project(growth, { axes: { z: box.z }, degree: 3 }), /must give the states \(k\(-1\), z\)/);
  assert.throws(() => project(growth, { axes: box }), /polynomials, or give a degree/);
  assert.throws(() => project(growth, { approximate: ['l', 'log(l)'] }), /cannot be approximated/);
  assert.throws(() => project(growth, { method: 'galerkin', axes: box, degree: 6, nodes: 3 }), /3 nodes are too few/);
  assert.throws(
    () => project(growth, { axes: { ...box, 'k(-1)': { range: [-30, 30] } }, degree: 4 }),
    /did not converge/,
  );
});
