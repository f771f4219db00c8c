import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { calibrate, defineModel, growth, moments, perturb, simulatedMoments, tabulate } from '../../lib';
import { assertAllClose, assertClose, warningsOf } from '../helpers';

const linear = defineModel({
  variables: 'x',
  shocks: 'e',
  parameters: { a: 1, b: 1, rho: 0.5, sigma: 1 },
  equations: ['x = (1 - rho)*a + rho*x(-1) + sigma*e'],
});

test('steady-state ratios give the parameters of their closed form', () => {
  const property = fc.property(
    fc.double({ min: 6, max: 12, noNaN: true }),
    fc.double({ min: 0.1, max: 0.3, noNaN: true }),
    (ratio, share) => {
      const free = { beta: [0.9, 0.9999], delta: [0, 0.2], theta: [0.05, 0.95] };
      const { model, parameters } = calibrate(growth, { free, targets: { 'k/y': ratio, 'i/y': share, l: 1 / 3 } });
      const delta = share / ratio;
      assertAllClose(
        [parameters.beta, parameters.delta, model.steadyState().l],
        [1 / (0.4 / ratio + 1 - delta), delta, 1 / 3],
        1e-9,
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('measured targets mix with formulas, and the frame has target, value and gap', () => {
  const result = calibrate(linear, {
    free: { a: [-5, 5], rho: [-0.99, 0.99], sigma: [0, 1e3] },
    targets: { 'x - 2': 0, sd: 1e-4, persistence: 0.9 },
    measure(model) {
      const exact = moments(perturb(model));
      return { sd: exact.standardDeviation.x, persistence: exact.autocorrelation.x };
    },
  });
  assertAllClose(
    [result.parameters.a, result.parameters.rho, 1e4 * result.parameters.sigma],
    [2, 0.9, Math.sqrt(0.19)],
    1e-7,
  );
  assert.deepEqual(result.toFrame().columns, ['Target', 'Value', 'Gap']);
  assertAllClose(result.toFrame().values[2], [0.9, 0.9, 0], 1e-8);
});

test('more targets than parameters take weighted least squares, whatever their units', () => {
  for (const unit of [1, 1e-9, 1e9]) {
    const problem = {
      targets: { one: 2 * unit, other: 4 },
      weights: { other: 3 },
      measure: ({ parameters: { a } }) => ({ one: a * unit, other: a }),
    };
    // (a/2 − 1)² + 3 (a/4 − 1)² is least at 20/7.
    assertClose(calibrate(linear, { ...problem, free: { a: [0, 10] } }).parameters.a, 20 / 7, 1e-7);
    const warnings = warningsOf(() =>
      assert.equal(calibrate(linear, { ...problem, free: { a: [0, 2.5] } }).parameters.a, 2.5),
    );
    assert.match(warnings.join(), /a is at its upper bound of 2.5/);
  }
});

test('it survives points with no solution, even at the start, and leaves a local minimum', () => {
  const measure = (model) => ({ sd: moments(perturb(model)).standardDeviation.x });
  const found = calibrate(linear.with({ rho: 2 }), { free: { rho: [0, 3] }, targets: { sd: 10 }, measure });
  assertClose(found.parameters.rho, Math.sqrt(0.99), 1e-8);
  assertClose(
    calibrate(linear.with({ a: -1 }), { free: { a: [-3, 3] }, targets: { 'a^3 - 3*a': 8.125 } }).parameters.a,
    2.5,
    1e-8,
  );
  assert.throws(
    () => calibrate(linear, { free: { rho: [1.5, 3] }, targets: { sd: 1 }, measure }),
    /No values within the bounds.*stable/s,
  );
});

test('simulated targets keep their draws, though the burn-in that a trial needs changes', () => {
  const measureWith = (design) => (model) =>
    simulatedMoments(perturb(model), { paths: 4, periods: 300, ...design }).standardDeviation;
  const problem = { free: { rho: [0.9, 0.999] }, targets: { x: 5 }, measure: measureWith({}) };
  let result;
  const [warning] = warningsOf(() => (result = calibrate(linear.with({ rho: 0.985 }), problem)));
  assertClose(result.values.x, 5, 1e-6);
  assertClose(measureWith({ burnIn: Number(/burn-in of (\d+)/.exec(warning)[1]) })(result.model).x, 5, 1e-6);
  const noisy = () => ({ x: Math.random() });
  assert.throws(() => calibrate(linear, { free: { a: [0, 2] }, targets: { x: 0.5 }, measure: noisy }), /fixed seed/);
});

test('it says when a target cannot be reached, or a parameter is not identified', () => {
  assert.throws(
    () => calibrate(growth, { free: { beta: [0.9, 0.98] }, targets: { 'k/y': 15 } }),
    /cannot be reached.*k\/y = 9.99796 for a target of 15.*beta is at its upper bound/,
  );
  assert.throws(
    () => calibrate(growth, { free: { sigma: [0, 1] }, targets: { 'k/y': 15 } }),
    /cannot be reached.*do not identify sigma/,
  );
  const idle = warningsOf(() =>
    assert.equal(
      calibrate(growth, { free: { beta: [0.9, 0.999], tau: [1, 5] }, targets: { 'k/y': 10 } }).parameters.tau,
      2,
    ),
  );
  assert.match(idle.join(), /do not identify tau: none/);
  const both = warningsOf(() =>
    calibrate(linear, { free: { a: [0, 9], b: [0, 9], rho: [0, 0.9] }, targets: { 'a*b': 4, '2*a*b': 8, rho: 0.3 } }),
  );
  assert.match(both.join(), /do not identify a(, | and )b separately/);
  assert.deepEqual(
    warningsOf(() => calibrate(growth, { free: { beta: [0.9, 0.999] }, targets: { 'k/y': 10 } })),
    [],
  );
});

test('a badly posed calibration is refused at once', () => {
  const fine = { free: { beta: [0.9, 0.999] }, targets: { 'k/y': 10 } };
  const cases = [
    [{ free: { bta: [0, 1] } }, /beta/],
    [{ free: { beta: [1, 0] } }, /bounds of beta/],
    [{ targets: { 'k/yy': 1 } }, /Unknown name "yy"/],
    [{ targets: { sd: 1 }, measure: () => ({ std: 1 }) }, /returns only std/],
    [{ targets: { sd: 1 }, measure: () => ({ sd: undefined }) }, /gives undefined for sd/],
    [{ targets: {} }, /number of targets/],
    [{ weights: { k: 1 } }, /target "k"/],
    [{ target: {} }, /targets/],
    [{ measure: (model) => model.missing.x }, TypeError],
  ];
  for (const [change, message] of cases) assert.throws(() => calibrate(growth, { ...fine, ...change }), message);
});

test('targets and measures can be Series, and a name that is both a moment and a variable is explained', () => {
  const measure = (model) => moments(perturb(model)).toFrame().column('Standard deviation');
  const targets = tabulate({ x: { goal: 2 }, 'STEADY_STATE(x)': { goal: 3 } }).column('goal');
  const found = calibrate(linear, { free: { a: [0, 5], sigma: [0.1, 5] }, targets, measure });
  assertAllClose([found.parameters.a, found.parameters.sigma], [3, 2 * Math.sqrt(0.75)], 1e-6);
  assert.match(found.tableOptions.note, /not taken from the steady state: x\.$/);
  assert.throws(
    () => calibrate(linear, { free: { a: [0, 5] }, targets: { x: 3 }, measure }),
    /write STEADY_STATE\(x\)/,
  );
});
