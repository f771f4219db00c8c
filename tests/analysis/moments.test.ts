import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { simulatedMoments, theoreticalMoments } from '../../lib/report/results/moments';
import { defineModel } from '../../lib/model/define';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose, warningsOf } from '../helpers';
import { anyUnits, rewritten } from '../rewriting';

// With log utility and full depreciation hours l are constant, and so are their gap and net exports. To first order so is
// a squared gap. The price level p has a unit root.
const equations = [
  '1/c = 0.96*0.3*y(+1)/k/c(+1)',
  'c + k = y',
  'y = exp(z)*k(-1)^0.3*l^0.7',
  '2*c/(1-l) = 0.7*y/l',
  'z = 0.9*z(-1) + 0.01*e',
  'gap = 0.5*gap(-1) + l - l(-1)',
  'nx = y - c - k',
  'cost = (y/k(-1) - 1/(0.96*0.3))^2',
  'p = p(-1) + z',
];
const l = 0.7 / (0.7 + 2 * (1 - 0.288));
const k = 0.288 ** (1 / 0.7) * l;
const steadyState = { c: k / 0.288 - k, k, y: k / 0.288, l, z: 0, gap: 0, nx: 0, cost: 0, p: 0 };
const variables = Object.keys(steadyState);
const CONSTANTS = ['l', 'gap', 'nx', 'cost'];

function assertConstant({ standardDeviation, correlation, autocorrelation }, name) {
  assert.deepEqual([standardDeviation[name], correlation[name].y, autocorrelation[name]], [0, 0, 0], name);
}

test('in any units and order, constants have no moments, a unit root is left out, and the rest stay the same', () => {
  const momentsOf = (model) => {
    let moments;
    assert.match(warningsOf(() => (moments = theoreticalMoments(perturb(model)))).join(), /leaves p with no/);
    return moments;
  };
  const truth = momentsOf(defineModel({ variables, shocks: 'e', equations, steadyState }));
  assertClose(truth.standardDeviation.z / 0.01, 1 / Math.sqrt(1 - 0.81), 1e-13);
  fc.assert(
    fc.property(anyUnits(variables.length), (units) => {
      const { model, slopes } = rewritten(equations, steadyState, units);
      const moments = momentsOf(model);
      for (const name of CONSTANTS) assertConstant(moments, name);
      for (const name of ['c', 'k', 'y', 'z']) {
        assertClose((moments.standardDeviation[name] * slopes[name]) / truth.standardDeviation[name], 1, 1e-9, name);
        assertClose(moments.correlation[name].z, truth.correlation[name].z, 1e-9, name);
        assertClose(moments.autocorrelation[name], truth.autocorrelation[name], 1e-9, name);
      }
      const simulated = simulatedMoments(perturb(model), { paths: 2, periods: 100, burnIn: 0 });
      for (const name of CONSTANTS) assertConstant(simulated, name);
      for (const name of ['c', 'k', 'y', 'z', 'p']) assert.ok(simulated.autocorrelation[name] > 0.5, name);
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 25) },
  );
});

test('what moves only a little, or only at second order, is no constant', () => {
  const model = defineModel({
    variables: 'z tiny sum square',
    shocks: 'e',
    equations: ['z = 0.5*z(-1) + e', 'tiny = 1e-15*z', 'sum = z + tiny', 'square = 1e-15*z^2'],
  });
  assertClose(theoreticalMoments(perturb(model)).correlation.tiny.z, 1, 1e-12);
  const { standardDeviation } = simulatedMoments(perturb(model, { order: 2 }), { paths: 20 });
  assertClose(standardDeviation.square / 1e-15, Math.SQRT2 / 0.75, 0.05);
});

test('a difference of two states that move as one is constant', () => {
  const model = defineModel({
    variables: 'a b gap',
    shocks: 'e',
    equations: ['a = 0.9*a(-1) + 0.3*e', 'b = 0.9*b(-1) + 0.7*e', 'gap = a(-1)/0.3 - b(-1)/0.7'],
  });
  assert.equal(theoreticalMoments(perturb(model)).standardDeviation.gap, 0);
});

test('a steady state that is zero but for rounding stays in levels', () => {
  const model = defineModel({
    variables: 'y c g nx z',
    shocks: 'e',
    guess: { y: 1, c: 1, g: 1 },
    equations: ['y = 1.1*exp(z)', 'c = 0.7*y', 'g = 0.3*STEADY_STATE(y)', 'nx = y - c - g', 'z = 0.9*z(-1) + 0.01*e'],
  });
  const solution = perturb(model, { logs: true });
  assert.match(simulatedMoments(solution, { logs: true, paths: 2 }).description, /in logs: y, c, g\./);
  const idle = warningsOf(() => simulatedMoments(solution, { logs: ['c'], variables: ['y'], paths: 2 }));
  assert.match(idle.join(), /no effect on c/);
});

test('the default burn-in follows persistence', () => {
  const slow = perturb(defineModel({ variables: 'z', shocks: 'e', equations: ['z = 0.998*z(-1) + e'] }));
  const { standardErrors } = simulatedMoments(slow, { paths: 400, periods: 2 });
  assertClose((standardErrors.mean.z * Math.sqrt(400)) / Math.sqrt(1 / (1 - 0.998 ** 2)), 1, 0.1);
});
