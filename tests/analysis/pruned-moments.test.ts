import { test } from 'node:test';
import { defineModel } from '../../lib/model/define';
import { gaussHermite } from '../../lib/numerics/probability/quadrature';
import { moments } from '../../lib/report/results/moments';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose } from '../helpers';

/** It remembers only its last four shocks, so quadrature over those gives its moments exactly. */
const forgetful = defineModel({
  variables: 'x w y',
  shocks: 'e',
  equations: ['x = e + 0.5*e(-1)', 'w = x(-1)^2 + exp(x) + exp(x(+1))*x - 1', 'y = w(-1)*exp(x) + exp(x(-1))*e^2 + w'],
  covariance: [[0.25]],
});

for (const order of [2, 3]) {
  test(`the pruned moments of order ${order} are those of the pruned law of motion`, () => {
    const solution = perturb(forgetful, { order });
    const { nodes, weights } = gaussHermite(4);
    const stepper = solution.prunedStepper();
    const variables = forgetful.steady.values.slice();
    const sums = { mean: 0, products: [0, 0, 0] };
    for (let history = 0; history < 4 ** 6; history++) {
      const memory = stepper.start(forgetful.steady.values);
      let weight = 1;
      const y = [0, 1, 2, 3, 4, 5].map((t) => {
        const node = (history >> (2 * t)) % 4;
        weight *= weights[node];
        stepper.step(memory, Float64Array.of(0.5 * nodes[node]), variables);
        return variables[2];
      });
      sums.mean += weight * y[5];
      sums.products = sums.products.map((sum, lag) => sum + weight * y[5] * y[5 - lag]);
    }
    const exact = moments(solution, { method: 'exact', pruning: true, lags: 2 });
    const computed = [1, ...exact.autocorrelations.y].map((ratio) => ratio * exact.standardDeviation.y ** 2);
    computed.forEach((value, lag) => assertClose(value, sums.products[lag] - sums.mean ** 2, 1e-12, `lag ${lag}`));
    assertClose(exact.mean.y, sums.mean, 1e-12);
  });
}
