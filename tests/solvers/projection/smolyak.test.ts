import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eulerErrors } from '../../../lib/analysis/accuracy/euler-errors';
import { growth } from '../../../lib/economies/growth';
import { defineModel } from '../../../lib/model/define';
import { perturb } from '../../../lib/solvers/perturbation/perturb';
import { project } from '../../../lib/solvers/projection/project';
import { assertAllClose, assertClose, warningsOf } from '../../helpers';
import { twoShock } from '../../models';

const upTo = (count) => Array.from({ length: count }, (_, i) => i);

/** Islands with log utility and full depreciation: each saves the share αβ of its output. */
function islands(count) {
  return defineModel({
    variables: upTo(count).flatMap((i) => [`c${i}`, `k${i}`, `z${i}`]),
    shocks: upTo(count).map((i) => `e${i}`),
    equations: upTo(count).flatMap((i) => [
      // The other islands' consumption cancels, but ties all the functions into one block.
      `1/c${i} + 0*c${(i + 1) % count}(+1) = 0.96*0.3*exp(z${i}(+1))*k${i}^(-0.7)/c${i}(+1)`,
      `c${i} + k${i} = exp(z${i})*k${i}(-1)^0.3`,
      `z${i} = 0.9*z${i}(-1) + 0.01*e${i}`,
    ]),
    guess: Object.fromEntries(
      upTo(count).flatMap((i) => [
        [`c${i}`, 0.4],
        [`k${i}`, 0.17],
      ]),
    ),
  });
}

test('Smolyak agrees with the tensor basis, and gains with each level', () => {
  const point = { 'k(-1)': 21, z: 0.03 };
  const exact = project(growth).at(point).c;
  const errors = [1, 2, 3, 4].map((level) => {
    let value;
    warningsOf(() => (value = project(growth, { method: 'smolyak', level }).at(point).c));
    return Math.abs(value - exact);
  });
  assert.ok(errors.slice(1).every((error, i) => error < errors[i] / 10) && errors[3] < 1e-10, String(errors));
});

test('six states with correlated shocks are solved better than by third order', () => {
  const solution = project(twoShock, { method: 'smolyak', level: 3 });
  const [ours, third] = [solution, perturb(twoShock, { order: 3 })].map((one) => eulerErrors(one).max);
  assert.ok(ours < third, `${ours}, ${third}`);
  assertClose(solution.at().c, perturb(twoShock, { order: 6 }).at().c, 1e-5);
});

test('without a matrix, Newton finds the closed form in sixteen states', () => {
  const model = islands(8);
  // In levels the rule is not in the span of the basis, and the first guess is not exact.
  const start = perturb(model);
  const solution = project(model, {
    method: 'smolyak',
    level: 2,
    approximate: upTo(8).map((i) => `log(c${i})`),
    start,
  });
  assert.ok(solution.unknowns > 4000 && solution.convergence.iterations > 0);
  const { k0, k5 } = solution.at({ 'k0(-1)': 0.18, z0: 0.03, 'k5(-1)': 0.16, z5: -0.02 });
  assertAllClose([k0, k5], [0.288 * Math.exp(0.03) * 0.18 ** 0.3, 0.288 * Math.exp(-0.02) * 0.16 ** 0.3], 1e-9);
});

test('a size that cannot fit is refused before any work, and the tensor methods point to Smolyak', () => {
  assert.throws(() => project(islands(3)), /has 6 states.*--method smolyak/);
  assert.throws(() => project(islands(10), { method: 'smolyak', level: 3 }), /11561 points, and the limit is 10000/);
  assert.throws(() => project(islands(16), { method: 'smolyak' }), /32 states.*at most 30/);
  assert.throws(() => project(growth, { method: 'smolyak', degree: 2 }), /takes a level/);
});
