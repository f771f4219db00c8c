import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulatedStatistics } from '../../lib/analysis/moments/path-statistics';
import { stateHistogram } from '../../lib/analysis/simulation/state-histogram';
import { growth } from '../../lib/economies/growth';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose } from '../helpers';

const solution = perturb(growth);
const grid = { 'k(-1)': [22, 23, 23.5, 25], z: [-0.02, 0, 0.01] };
const design = { paths: 20, periods: 200 };
const round = (nodes, x) => nodes.reduce((best, node) => (Math.abs(node - x) < Math.abs(best - x) ? node : best));
const pairs = (states) => Array.from({ length: states.length / 2 }, (_, i) => [states[2 * i], states[2 * i + 1]]);

test('an average is that of the simulation with each state rounded, less the undefined nodes', () => {
  const value = (k, z) => (k === 25 ? NaN : k * Math.exp(10 * z));
  const { states, average } = stateHistogram(solution, { grid, ...design });
  const direct = simulatedStatistics(solution, design, (path) => {
    const values = pairs(path.states()).map(([k, z]) => value(round(grid['k(-1)'], k), round(grid.z, z)));
    const defined = values.filter(Number.isFinite);
    return { value: defined.reduce((a, b) => a + b) / defined.length };
  });
  const { mean, deviation } = average(pairs(states).map(([k, z]) => value(k, z)));
  assertClose(mean, direct.mean.value, 1e-12);
  assertClose(deviation, direct.deviation.value, 1e-12);
  assert.equal(new Set(pairs(states).map(String)).size, states.length / 2);
});

test('without shocks one node is visited', () => {
  const still = perturb(growth.with({ sigma: 0 }));
  assert.deepEqual([...stateHistogram(still, { ...design, grid: { ...grid, z: [0, 0, 0] } }).states], [23, 0]);
});

test('bad input names its cause', () => {
  const build = (nodes) => stateHistogram(solution, { ...design, grid: nodes });
  assert.throws(() => build({ z: [0, 1] }), /nodes for k\(-1\)/);
  assert.throws(() => build({ ...grid, z: [1, 0] }), /rising list of nodes for z/);
  assert.throws(() => build({ ...grid, c: [1] }), /"c"/);
  assert.throws(() => build(grid).average([1]), /a value for each/);
  assert.throws(() => build({ 'k(-1)': [23], z: [0] }).average([NaN]), /two or more paths/);
});
