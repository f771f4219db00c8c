import assert from 'node:assert/strict';
import { impulseResponses } from '../../lib/analysis/simulation/impulse-responses';
import { parseDynare } from '../../lib/dynare/read';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertAllClose, assertClose, warningsOf } from '../helpers';

/** The result of `action`, with its warnings dropped. */
export function quietly(action) {
  let result;
  warningsOf(() => (result = action()));
  return result;
}

export const read = (text, options = {}) => quietly(() => parseDynare(text, options));

/** A file of one AR(1). `middle` starts on line 5, and `end` follows stoch_simul. */
export function autoregression(middle = '', end = '') {
  return `var y;
varexo e;
parameters rho;
rho = 0.5; model; y = rho*y(-1) + e; end; shocks; var e = 1; end;
${middle}
stoch_simul(order=1);
${end}`;
}

/** The steady state and twelve periods of first-order responses, in the form of fixtures/dynare/expected.json. */
export function resultsOf(model) {
  return {
    steadyState: model.steadyState(),
    irf: impulseResponses(perturb(model, { order: 1 }), { periods: 12 }).responses,
  };
}

/** `actual` holds every number of `expected`. */
export function assertSameResults(actual, expected, tolerance) {
  for (const [name, value] of Object.entries(expected.steadyState))
    assertClose(actual.steadyState[name], value, tolerance, name);
  assert.deepEqual(Object.keys(actual.irf), Object.keys(expected.irf));
  for (const shock of Object.keys(expected.irf)) {
    for (const [name, path] of Object.entries(expected.irf[shock]))
      assertAllClose(actual.irf[shock][name], path, tolerance, `${name} after ${shock}, period`);
  }
}
