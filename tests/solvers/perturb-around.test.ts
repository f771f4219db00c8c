import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { recursiveGrowth } from '../../lib/economies/recursive-growth';
import { perturbAround } from '../../lib/solvers/perturbation/around';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertAllClose, assertClose } from '../helpers';
import { brockMirman } from '../models';

const { alpha, beta } = brockMirman.parameters;
const steady = brockMirman.steadyState().k;

/** The Taylor polynomial of αβ exp(z) k^α around (k, z), at a distance of (dk, dz). */
function closedForm(k, z, dk, dz, order) {
  let sum = 0;
  for (let i = 0, inK = k ** alpha; i <= order; inK *= ((alpha - i) * dk) / (k * ++i)) {
    for (let j = 0, inZ = Math.exp(z); i + j <= order; inZ *= dz / ++j) sum += inK * inZ;
  }
  return alpha * beta * sum;
}

test('around any nearby state, Brock–Mirman has the Taylor polynomial of its closed form', () => {
  const share = fc.integer({ min: -12, max: 12 }).map((n) => n / 100);
  const property = fc.property(share, share, fc.integer({ min: 1, max: 3 }), (offset, z, order) => {
    const k = steady * (1 + offset);
    const found = perturbAround(brockMirman, { 'k(-1)': k, z }, { order }).at({ 'k(-1)': 1.5 * k, z: z - 0.3 });
    assertClose(found.k, closedForm(k, z, 0.5 * k, -0.3, order), 1e-9);
    assertClose(found.z, z - 0.3, 1e-15);
  });
  fc.assert(property, { seed: 1, numRuns: 6 });
});

const extreme = recursiveGrowth.with({ gamma: 40, sigma: 0.035 });

test('around the steady state it is the ordinary perturbation, with its corrections for risk', () => {
  const point = { 'k(-1)': 12, z: 0.1 };
  const [around, ordinary] = [perturbAround(extreme, {}, { order: 3 }), perturb(extreme, { order: 3 })];
  assertAllClose(Object.values(around.at(point)), Object.values(ordinary.at(point)), 1e-12);
});

test('the correction for risk is the one at the new point', () => {
  // At small σ, a rule's distance from the riskless one is its term in σ², which a high order gives at any state.
  const [risky, safe] = [1e-4, 0].map((sigma) => extreme.with({ sigma }));
  const point = { 'k(-1)': 10.2 };
  const effect = (solve) => (solve(risky).at(point).c - solve(safe).at(point).c) / 1e-8;
  const expected = effect((model) => perturb(model, { order: 8 }));
  assertClose(
    effect((model) => perturbAround(model, point, { order: 2 })),
    expected,
    1e-5,
  );
  assert.ok(Math.abs(effect((model) => perturb(model, { order: 2 })) / expected - 1) > 0.01);
});

test('a point beyond the radius of convergence, and bad input, are refused', () => {
  assert.throws(() => perturbAround(brockMirman, { 'k(-1)': 2.5 * steady }), /do not settle.*nearer the steady state/);
  assert.throws(() => perturbAround(brockMirman, { kk: 1 }), { name: 'InputError' });
  assert.throws(() => perturbAround(brockMirman, {}, { order: 0 }), /The order/);
  assert.throws(() => perturbAround(brockMirman, {}, { tolerance: 0 }), /tolerance/);
});
