import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { HARD_ECONOMIES } from '../../../bench/hard-economies';
import { measureAccuracy } from '../../../lib/analysis/accuracy/compare';
import { eulerErrors } from '../../../lib/analysis/accuracy/euler-errors';
import { expectedValues } from '../../../lib/analysis/moments/expected-values';
import { parseDynare } from '../../../lib/dynare/read';
import { growth } from '../../../lib/economies/growth';
import { defineModel } from '../../../lib/model/define';
import { CubicAxis } from '../../../lib/numerics/approximation/axes';
import { normalCdf, normalDensity } from '../../../lib/numerics/probability/normal';
import { gaussHermite } from '../../../lib/numerics/probability/quadrature';
import { DOUBTFUL } from '../../../lib/solvers/check/check';
import { perturb } from '../../../lib/solvers/perturbation/perturb';
import { project } from '../../../lib/solvers/projection/project';
import { redefine } from '../../../lib/solvers/redefine';
import { assertClose, warningsOf } from '../../helpers';

const modelOf = (variables, shocks, equations, guess = {}) => defineModel({ variables, shocks, equations, guess });

/** A solution that must come with no warning. */
function quietly(model, options = {}) {
  let solution;
  assert.deepEqual(
    warningsOf(() => (solution = project(model, options))),
    [],
  );
  return solution;
}

for (const [name, { model, variable, point, value }] of Object.entries(HARD_ECONOMIES)) {
  test(`the defaults find the known answer, and confirm its domain: ${name}`, () => {
    const solution = quietly(defineModel(model));
    assertClose(solution.at(point)[variable] / value, 1, 5e-4);
    assert.ok(solution.convergence.domainShift < 5e-4);
  });
}

test('an event has its true probability, however rare it is and however the state moves it', () => {
  const model = modelOf('x d', 'e u', ['x = 0.5*x(-1) + e', 'd = (u > 3 - x(-1))']);
  const solution = quietly(model);
  const property = fc.property(fc.double({ min: -2, max: 4, noNaN: true }), (x) => {
    assertClose(expectedValues(solution, 'd(+1)', { grid: { x } })[0] / normalCdf(x - 3), 1, 1e-4);
    assertClose(expectedValues(solution, 'x(+1) > 1', { grid: { x } })[0], normalCdf(x / 2 - 1), 1e-6);
  });
  fc.assert(property, { seed: 5, numRuns: 20 });
});

test('an event that two shocks cause together has its true probability', () => {
  const solution = quietly(modelOf('d p', 'e u', ['d = (e + u > 4)', 'p = d(+1)']));
  assertClose(solution.at().p / normalCdf(-4 / Math.SQRT2), 1, 1e-4);
});

test("the check finds what a paper's coarse rule misses, and that rule is still honoured", () => {
  const expectation = gaussHermite(10);
  let solution;
  const [warning] = warningsOf(() => {
    solution = project(defineModel(HARD_ECONOMIES['smooth-disaster'].model), { expectation, degree: 2 });
  });
  assert.match(warning, /is inaccurate/);
  assert.ok(eulerErrors(solution, { expectation }).max < -10 && eulerErrors(solution).max > -2);
});

test('an expectation that does not settle says so', () => {
  const solution = perturb(modelOf('x', 'e', ['x = e']));
  assert.match(
    warningsOf(() => expectedValues(solution, '(x(+1) - 0.3)^(-2)', { grid: { x: 0 } }))[0],
    /do not settle/,
  );
});

test('the comparison ranks an exact rule first', () => {
  const methods = { exact: (model) => perturb(model, { order: 2 }), linear: perturb, global: project };
  const measured = measureAccuracy(defineModel(HARD_ECONOMIES['long-run-risk'].model), { methods }).methods;
  const [exact, linear, global] = [...measured.values()].map(({ errors }) => errors.max);
  assert.ok(exact < -11 && exact < global + 0.1 && global < -8 && linear > -3, `${[exact, global, linear]}`);
});

test('an infinite price is refused, and one that is barely finite is found', () => {
  const tree = (power) =>
    modelOf('g p', 'e', ['g = 0.018 + 0.036*e', `p = 0.99*exp(-${power}*g(+1))*(1 + p(+1))`], { p: 9 });
  assert.throws(() => project(tree(29)), /no equilibrium: a price or a value may be infinite/);
  assert.match(warningsOf(() => project(tree(34), { degree: 2 }))[0], /no equilibrium/);
  const q = 0.99 * Math.exp(-28 * 0.018 + (28 * 0.036) ** 2 / 2);
  assertClose(quietly(tree(28)).at().p, q / (1 - q), 1e-5);
});

test('a price on the edge of infinity is within 1%, or is said to be in doubt', () => {
  // Far ahead, each dividend is worth q times the one before.
  const tree = (q) =>
    modelOf('x p', 'e', ['x = 0.8*x(-1) + 0.02*e', `p = ${q}*exp(-0.02 - 2*x(+1))*(1 + p(+1))`], { p: 50 });
  const q = 0.99999;
  let [strip, sum] = [1, 0];
  for (let n = 1; n <= 200; n++) sum += strip *= q * Math.exp(0.02 * ((1 - 0.8 ** n) ** 2 - 1));
  assertClose(quietly(tree(q)).at().p / (sum + (strip * q) / (1 - q)), 1, DOUBTFUL);
  assert.match(warningsOf(() => project(tree(1))).join(), /may be infinite/);
  for (const above of [1.0001, 1.002]) assert.throws(() => project(tree(above)), /may be infinite/);
});

test('a variable under a fractional power can rest on its bound of zero, however that is written', () => {
  const gain = '1.125*exp(z(+1)) - 1';
  for (const constraint of [
    ['min(h, mu) = 0', `mu = h^1.5 - (${gain})`],
    ['0 = min(h^1.5 - mu, 1000*h)', `mu = ${gain}`],
    ['h = max(0, h + mu - h^1.5)', `mu = ${gain}`],
  ]) {
    const solution = quietly(modelOf('h mu z', 'e', [...constraint, 'z = 0.8*z(-1) + 0.1*e'], { h: 0.2, mu: 0.1 }));
    for (const z of [-0.4, -0.16, -0.14, 0, 0.3])
      assertClose(solution.at({ z }).h, Math.max(0, 1.125 * Math.exp(0.8 * z + 0.005) - 1) ** (2 / 3), 2e-4);
  }
});

test('a price that far-off states set is refused for that reason', () => {
  const sensitivity = 'max(sqrt(max(1 - 2*s(-1), 0))/0.0588 - 1, 0)';
  const equations = [`s = 0.87*s(-1) + ${sensitivity}*0.015*e`, 'pd = 0.873*exp(-2*(s(+1) - s))*(1 + pd(+1))'];
  let said;
  try {
    said = warningsOf(() => project(modelOf('s pd', 'e', equations, { pd: 7 }))).join();
  } catch (error) {
    said = error.message;
  }
  assert.match(said, /depends on where its domain ends/);
});

test('search has the tightness of long horizons, and names the states at which it has no solution', () => {
  const equations = [
    'z = 0.96*z(-1) + 0.0077*e',
    'q = (1 + theta^0.6)^(-1/0.6)',
    '0.4/q = 0.996*(0.9*(exp(z(+1)) - 0.94) - 0.04*theta(+1) + 0.3864/q(+1))',
  ];
  let solution;
  const warnings = warningsOf(() => (solution = project(modelOf('theta q z', 'e', equations, { theta: 0.5, q: 0.5 }))));
  // From time iteration on a chain of 81 states.
  assertClose(solution.at().theta, 0.47735, 1e-3);
  assert.match(warnings.join(), /no solution at z = -0\.0/);
  assert.ok(solution.convergence.fellBack && solution.convergence.attempts.length > 1);
  // At a huge tightness the two sides differ by per cents, however small q is beside its usual moves.
  const absurd = redefine(solution, { theta: '3000', q: '(1 + theta^0.6)^(-1/0.6)' });
  assert.ok(eulerErrors(absurd, { grid: { z: 0 } }).max > -1.5);
});

test("an option that is nearly worthless at some states has Bachelier's price, with no alarm", () => {
  const solution = quietly(modelOf('z c', 'e', ['z = 0.9*z(-1) + 0.1*e', 'c = 0.99*max(z(+1) - 0.1, 0)']));
  assertClose(solution.at().c / (0.099 * (normalDensity(1) - normalCdf(-1))), 1, 1e-4);
});

test("time iteration finds Newton's root on the same basis, and the same economy on its own grid", () => {
  const point = { 'k(-1)': 22, z: 0.02 };
  const on = (options) => project(growth, options).at(point).c;
  assertClose(on({ degree: 4, solver: 'time-iteration' }), on({ degree: 4, solver: 'newton' }), 1e-7);
  assertClose(on({ solver: 'time-iteration' }), on({}), 1e-5);
  assert.throws(() => on({ solver: 'time-iteration', method: 'galerkin' }), /cannot be used with/);
  assert.throws(() => on({ solver: 'time-iterations' }), /time-iteration/);
});

test('an mcp tag is the complementarity condition, in any units, and the kink is exact', () => {
  const household = (unit, euler) =>
    parseDynare(`var c a z ${euler.includes('mu') ? 'mu' : ''}; varexo e;
      model; ${euler} c + a = 1.02*a(-1) + ${unit}*exp(z); z = 0.5*z(-1) + 0.1*e; end;
      initval; c = ${unit}; end; shocks; var e = 1; end;`);
  const plain = quietly(household(1, 'c^(-2) = 0.95*c(+1)^(-2) + mu; min(a, mu) = 0;'));
  const tagged = quietly(household(5e4, "[mcp = 'a > 0'] c^(-2) = 0.95*c(+1)^(-2);"));
  for (let assets = 0; assets < 0.3; assets += 0.01) {
    const { c, a, mu } = plain.at({ 'a(-1)': assets, z: -0.1 });
    assertClose(Math.min(a, mu), 0, 1e-9);
    assertClose(tagged.at({ 'a(-1)': 5e4 * assets, z: -0.1 }).c / 5e4, c, 5e-4);
  }
});

test('piecewise cubics are exact for a cubic, with its slope, and go on as lines', () => {
  const axis = new CubicAxis(Float64Array.of(0, 0.3, 1, 1.2, 2, 3.5));
  const cubic = (x) => x ** 3 - 2 * x;
  const at = (x) => {
    const [values, slopes] = [new Float64Array(4), new Float64Array(4)];
    const first = axis.evaluate(x, values, slopes);
    return [values, slopes].map((weights) => weights.reduce((sum, w, i) => sum + w * cubic(axis.points[first + i]), 0));
  };
  const property = fc.property(fc.double({ min: 0, max: 3.5, noNaN: true }), (x) => {
    assertClose(at(x)[0], cubic(x), 1e-11);
    assertClose(at(x)[1], 3 * x * x - 2, 1e-11);
  });
  fc.assert(property, { seed: 2 });
  assertClose(at(5)[0], 2 * cubic(3.5) - cubic(2), 1e-11);
  assertClose(at(-0.3)[0], -cubic(0.3), 1e-11);
});
