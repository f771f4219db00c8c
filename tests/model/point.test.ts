import assert from 'node:assert/strict';
import { test } from 'node:test';
import { growth } from '../../lib/economies/growth';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertAllClose, assertClose } from '../helpers';
import { twoShock } from '../models';

const solution = perturb(growth, { order: 3 });
const same = (a, b) => assertAllClose(Object.values(a), Object.values(b), 1e-14);

test('a process may be given by its value or by its lag and shock', () => {
  same(solution.at({ 'k(-1)': 20, z: 0.95 * 0.01 + 0.007 * 2 }), solution.at({ 'k(-1)': 20, 'z(-1)': 0.01, e: 2 }));
});

test('its value can be set when its shock is switched off', () => {
  assertClose(perturb(growth.with({ sigma: 0 })).at({ z: 0.02 }).c, perturb(growth).at({ z: 0.02 }).c, 1e-14);
});

test('a nonlinear process is reached through its shock, and a second lag has its own name', () => {
  const rule = perturb(twoShock, { order: 2 });
  same(rule.at({ g: 1.1 }), rule.at({ eg: Math.log(1.1) }));
  assertClose(rule.at({ 'a(-1)': 0.1, 'a(-2)': 0.2 }).a, 1.2 * 0.1 - 0.5 * 0.2, 1e-15);
});

test('a point that makes no sense is refused', () => {
  assert.throws(() => solution.at({ k: 20 }), /Did you mean "k\(-1\)"/);
  assert.throws(() => solution.at({ 'c(-1)': 1 }), /Unknown state "c\(-1\)"/);
  assert.throws(() => solution.at({ z: 0.1, e: 1 }), /either z or its shock e/);
  assert.throws(() => perturb(growth, { logs: true }).at({ 'k(-1)': -1 }), /no finite c at k\(-1\) = -1/);
});

test('the batch path gives what single points give', () => {
  const batch = solution.evaluateBatch(Float64Array.of(20, 0.01, 25, -0.02));
  assert.deepEqual(
    [...batch],
    [solution.at({ 'k(-1)': 20, z: 0.01 }), solution.at({ 'k(-1)': 25, z: -0.02 })].flatMap(Object.values),
  );
});
