import assert from 'node:assert/strict';
import { test } from 'node:test';
import { aggregate } from '../../lib/analysis/moments/aggregate';
import { controlledStatistics } from '../../lib/analysis/moments/control-variates';
import { simulatedStatistics } from '../../lib/analysis/moments/path-statistics';
import { defineModel } from '../../lib/model/define';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { warningsOf } from '../helpers';

const solution = perturb(
  defineModel({
    name: 'two shocks',
    variables: 'x y',
    shocks: 'u v',
    equations: ['x = 0.6*x(-1) + u', 'y = 0.5*y(-1) + 0.3*v'],
  }),
);
const average = (series) => aggregate(series, series.length, 'mean')[0];
const measure = (path) => ({
  square: average(path.series('x').map((x) => x * x)),
  level: average(path.series('y').map(Math.exp)),
});
const truth = { square: 1 / (1 - 0.36), level: Math.exp(0.09 / 0.75 / 2) };

test('control variates find known moments with far less noise, and state that noise', () => {
  const options = { paths: 600, periods: 100, burnIn: 30 };
  const plain = simulatedStatistics(solution, options, measure);
  const runs = Array.from({ length: 20 }, (_, seed) => controlledStatistics(solution, { ...options, seed }, measure));
  assert.deepEqual(runs[0].deviation, plain.deviation);
  for (const name of Object.keys(truth)) {
    assert.ok(runs[0].standardError[name] < plain.standardError[name] / 3, name);
    const score = Math.sqrt(
      average(runs.map(({ mean, standardError }) => ((mean[name] - truth[name]) / standardError[name]) ** 2)),
    );
    assert.ok(score > 0.6 && score < 1.5, `the errors in ${name} are ${score} standard errors`);
  }
});

test('control variates need enough paths, and are not used once some explode', () => {
  assert.throws(() => controlledStatistics(solution, { paths: 100, periods: 10 }, measure), /at least 580/);
  const model = defineModel({
    name: 'unstable',
    variables: 'x',
    shocks: 'e',
    equations: ['x = 0.5*x(-1) + x(-1)^2 + 0.15*e'],
  });
  const run = (statistics) =>
    statistics(perturb(model, { order: 2 }), { paths: 300, periods: 20 }, (path) => ({ x: path.series('x')[0] }));
  const warnings = warningsOf(() => assert.deepEqual(run(controlledStatistics), run(simulatedStatistics)));
  assert.match(warnings.join(), /no fair sample/);
});

test('aggregate makes whole groups', () => {
  const by = (rule) => aggregate([1, 2, 3, 4, 5, 6, 7], 3, rule);
  assert.deepEqual(['sum', 'product', 'mean', 'last'].map(by), [
    [6, 15],
    [6, 120],
    [2, 5],
    [3, 6],
  ]);
  assert.throws(() => by('summ'), /sum/);
  assert.throws(() => aggregate([1, 2], 4, 'sum'), /no group of 4/);
});
