import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { denHaanMarcet } from '../../lib/analysis/accuracy/den-haan-marcet';
import { simulate } from '../../lib/analysis/simulation/simulate';
import { growth } from '../../lib/economies/growth';
import { defineModel } from '../../lib/model/define';
import { chiSquareTail } from '../../lib/numerics/probability/chi-square';
import { neweyWest } from '../../lib/numerics/probability/newey-west';
import { normalCdf } from '../../lib/numerics/probability/normal';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { redefine } from '../../lib/solvers/redefine';
import { assertClose, warningsOf } from '../helpers';
import { brockMirman } from '../models';

/** Linear, so its first order is exact: p = b ρ^h d / (1 − b ρ^h) for a lead of h periods. */
const pricing = (lead) =>
  defineModel({
    variables: 'p d',
    shocks: 'e',
    parameters: { b: 0.9, rho: 0.7, sigma: 1 },
    equations: [`p = b*(p(+${lead}) + d(+${lead}))`, 'd = rho*d(-1) + sigma*e'],
  });
const exact = perturb(pricing(1));
const instruments = ['1', 'd', 'd(-1)'];

/** Within four binomial standard errors. */
function assertShare(share, level, paths) {
  assertClose(share, level, 4 * Math.sqrt((level * (1 - level)) / paths), 'the share');
}

test('the chi-square tail obeys its closed forms and its recursion, far into the tail', () => {
  const property = fc.property(fc.double({ min: 1e-6, max: 900, noNaN: true }), (x) => {
    const tails = [2 * normalCdf(-Math.sqrt(x)), Math.exp(-x / 2)];
    const steps = [Math.sqrt((2 * x) / Math.PI) * tails[1], (x / 2) * tails[1]];
    for (let n = 1; n <= 200; n++) {
      const parity = (n + 1) % 2;
      assertClose(chiSquareTail(x, n) / tails[parity], 1, 1e-11, `Q(${x}, ${n})`);
      tails[parity] += steps[parity];
      steps[parity] *= x / (n + 2);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50, examples: [[1], [11.07], [60], [199]] });
  assert.deepEqual([chiSquareTail(0, 3), chiSquareTail(Infinity, 3), chiSquareTail(1e9, 3)], [1, 0, 0]);
  assert.throws(() => chiSquareTail(NaN, 3), /must be a number/);
  assert.throws(() => chiSquareTail(1, 0), /must be positive/);
});

test('Newey–West is the Bartlett-weighted sum of autocovariances', () => {
  const number = fc.double({ min: -5, max: 5, noNaN: true });
  const rows = fc.array(fc.tuple(number, number), { minLength: 1, maxLength: 20 });
  const property = fc.property(rows, fc.nat(6), (data, lags) => {
    const series = [0, 1].map((i) => Float64Array.from(data, (row) => row[i]));
    neweyWest(series, lags).forEach((entry, at) => {
      let sum = 0;
      data.forEach((a, t) =>
        data.forEach((b, s) => (sum += Math.max(0, 1 - Math.abs(t - s) / (lags + 1)) * a[at >> 1] * b[at & 1])),
      );
      assertClose(entry, sum / data.length, 1e-12);
    });
  });
  fc.assert(property, { seed: 1 });
});

test('with a constant and no lags the statistic is (Σu)² / Σu²', () => {
  const [path] = simulate(exact, { periods: 50 }).paths;
  const [p, d] = [path.series('p'), path.series('d')];
  const u = Array.from({ length: 49 }, (_, t) => p[t] - 0.9 * (p[t + 1] + d[t + 1]));
  const expected = u.reduce((a, b) => a + b) ** 2 / u.reduce((a, b) => a + b * b, 0);
  assertClose(denHaanMarcet(exact, { paths: 1, periods: 50 }).statistics[0], expected, 1e-12);
});

test('size: under an exact solution the p-values are uniform', () => {
  const result = denHaanMarcet(exact, { instruments, paths: 2000 });
  assert.equal(result.degreesOfFreedom, 3);
  assertShare(result.lowerShare, 0.05, 2000);
  assertShare(result.upperShare, 0.05, 2000);
  for (const level of [0.25, 0.5, 0.75])
    assertShare(result.pValues.filter((p) => p < level).length / 2000, level, 2000);
  assert.match(result.toMarkdown(), /2000 paths.*χ²\(3\)/);
});

test('size: Newey–West lags repair the overlap of forecasts three periods ahead', () => {
  const rejected = (lags) => denHaanMarcet(perturb(pricing(3)), { lags, periods: 1000, paths: 500 }).upperShare;
  assert.ok(rejected(0) > 0.15);
  assertShare(rejected(20), 0.05, 500);
});

test('power: a wrong slope is rejected more often on longer paths, and only with an instrument that sees it', () => {
  const wrong = redefine(exact, { p: '1.5*p' });
  const rejected = (options) => denHaanMarcet(wrong, { paths: 300, ...options }).upperShare;
  const [short, long] = [100, 3000].map((periods) => rejected({ instruments, periods }));
  assert.ok(short < 0.3 && long > 0.95, `${short} and ${long}`);
  assert.ok(rejected({ periods: 3000 }) < 0.25);
});

test('power: with large shocks the linear growth model is rejected, and the third order is not', () => {
  const risky = growth.with({ tau: 10, sigma: 0.02 });
  const options = { instruments: ['1', 'k(-1)', 'z'], paths: 100, periods: 5000 };
  const [first, third] = [1, 3].map((order) => denHaanMarcet(perturb(risky, { order }), options).upperShare);
  assert.ok(first > 0.2, `${first}`);
  assertShare(third, 0.05, 100);
});

test('the statistic does not depend on units or on how the instruments are combined', () => {
  const statistics = (options) => denHaanMarcet(exact, { paths: 5, lags: 2, ...options }).statistics;
  const mixed = statistics({
    residuals: ['1e-30*(b*(p(+1) + d(+1)) - p)'],
    instruments: ['1e8*(100 + d)', '2', 'd - 3*d(-1)'],
  });
  statistics({ instruments }).forEach((statistic, i) => assertClose(mixed[i], statistic, 1e-9));
});

test('paths on which a formula is undefined are counted and left out', () => {
  let result;
  const warnings = warningsOf(() => (result = denHaanMarcet(exact, { paths: 50, instruments: ['log(4.5 + d)'] })));
  const lost = simulate(exact, { paths: 50, periods: 500 }).paths.filter((path) =>
    path.series('d').some((d, t) => t < 499 && d <= -4.5),
  ).length;
  assert.ok(lost > 0);
  assert.deepEqual([result.undefinedPaths, result.statistics.length], [lost, 50 - lost]);
  assert.match(warnings[0], new RegExp(`undefined on ${lost} of 50 paths`));
});

test('bad input names its cause', () => {
  const refusals = [
    [{ instruments: ['d(+1)'] }, /d\(\+1\) looks ahead/],
    [{ instruments: ['1', 'd', 'p'] }, /linearly dependent/],
    [{ instruments: ['q'] }, /"q"/],
    [{ instruments: [] }, /at least one instrument/],
    [{ instruments: ['log(-1-d^2)'] }, /undefined on every path/],
    [{ instruments, periods: 5 }, /periods must be a whole number of at least 6/],
    [{ lags: -1 }, /lags must be/],
    [{ level: 5 }, /level must be/],
    [{ lag: 3 }, /lags/],
  ] as const;
  for (const [options, message] of refusals)
    assert.throws(() => denHaanMarcet(exact, { paths: 2, ...options }), message);
  assert.throws(() => denHaanMarcet(perturb(growth.with({ sigma: 0 }))), /no shocks/);
  assert.throws(() => denHaanMarcet(perturb(brockMirman, { logs: true })), /zero in every period/);
});

test('stored paths give the statistics of the same paths drawn afresh', () => {
  const design = { paths: 5, periods: 80, seed: 3 };
  const simulation = simulate(exact, design);
  const { statistics } = denHaanMarcet(exact, { instruments, ...design });
  assert.deepEqual(denHaanMarcet(exact, { instruments, simulation }).statistics, statistics);
  assert.throws(() => denHaanMarcet(exact, { simulation, paths: 9 }), /Leave out "paths"/);
  assert.throws(() => denHaanMarcet(perturb(growth), { simulation }), /for this solution/);
});
