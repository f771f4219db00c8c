import { test } from 'node:test';
import fc from 'fast-check';
import { recursiveGrowth, recursiveGrowthPlanner } from '../../lib/economies/recursive-growth';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose } from '../helpers';

const between = (low, high) => fc.integer({ min: 0, max: 100 }).map((n) => low + ((high - low) * n) / 100);
const calibrations = fc.record({
  beta: between(0.9, 0.995),
  gamma: fc.constantFrom(0.5, 1, 5, 40, 200),
  psi: fc.constantFrom(0.2, 0.5, 1, 1.5),
  nu: between(0.2, 0.8),
  zeta: between(0.2, 0.5),
  delta: between(0.01, 1),
  lambda: between(-0.5, 0.98),
  sigma: between(0, 0.04),
});

/** The powers of k, z and σ in every term up to `order`. */
function* powers(order) {
  for (let k = 0; k <= order; k++)
    for (let z = 0; k + z <= order; z++) for (let risk = 0; k + z + risk <= order; risk += 2) yield [k, z, risk];
}

const term = (solution, name, k, z, risk) => solution.coefficient(name, { 'k(-1)': k, z }, risk);

test('the value-function route gives the same rules, and the value to one order more', () => {
  const property = fc.property(calibrations, (calibration) => {
    const direct = perturb(recursiveGrowth.with(calibration), { order: 4 });
    const planner = perturb(recursiveGrowthPlanner.with(calibration), { order: 3 });
    for (const [k, z, risk] of powers(3)) {
      for (const name of ['c', 'l', 'k', 'V', 'W'])
        assertClose(term(planner, name, k, z, risk), term(direct, name, k, z, risk), 1e-8, name);
      assertClose(term(planner, 'Vk', k, z, risk), (k + 1) * term(direct, 'V', k + 1, z, risk), 1e-8, 'Vk');
      assertClose(term(planner, 'Vz', k, z, risk), (z + 1) * term(direct, 'V', k, z + 1, risk), 1e-8, 'Vz');
      assertClose(term(planner, 'Vchi', k, z, risk), risk * term(direct, 'V', k, z, risk), 1e-8, 'Vchi');
    }
  });
  fc.assert(property, { seed: 2, numRuns: 25 });
});

test('the effect of risk on the value has its closed form', () => {
  const property = fc.property(calibrations, (calibration) => {
    const { beta, gamma, sigma } = calibration;
    const solution = perturb(recursiveGrowth.with(calibration), { order: 2 });
    const [level, slope, half] = [0, 1, 2].map((z) => term(solution, 'V', 0, z, 0));
    const expected = ((beta * sigma ** 2) / (1 - beta)) * (half - (gamma * slope ** 2) / (2 * level));
    assertClose(term(solution, 'V', 0, 0, 2), expected, 1e-11);
  });
  fc.assert(property, { seed: 3, numRuns: 25 });
});
