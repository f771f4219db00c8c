import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import {
  burnside,
  burnsideExact,
  defineModel,
  growth,
  moments,
  perturb,
  populationMoments,
  project,
  readDynare,
  readFrame,
  simulate,
  simulatedMoments,
  tabulate,
  theoreticalMoments,
} from '../../lib';
import { assertAllClose, assertClose, root, warningsOf } from '../helpers';

const reports = join(root, 'tests/fixtures/dynare/reports');
const dynare = JSON.parse(readFileSync(join(reports, 'expected.json'), 'utf8'));

for (const [name, order, options] of [
  ['first-order', 1, { decomposition: true, horizons: [20, 1, 4] }],
  ['hp-filter', 1, { hpFilter: 100, decomposition: true }],
  ['second-order', 2, {}],
  ['pruned-2', 2, { pruning: true }],
  ['pruned-3', 3, { pruning: true }],
]) {
  test(`exact moments of ${name}.mod are Dynare's`, () => {
    const expected = dynare[name].moments;
    const variables = Object.keys(expected.mean);
    const exact = moments(perturb(readDynare(join(reports, `${name}.mod`)), { order }), { variables, ...options });
    assert.equal(exact.kind, 'theoretical');
    for (const v of variables) {
      assertClose(exact.mean[v], expected.mean[v], 1e-8);
      assertClose(exact.standardDeviation[v] / expected.standardDeviation[v], 1, 1e-8);
      if (order < 3) assertClose(exact.autocorrelation[v], expected.autocorrelation[v][0], 1e-8);
      if (options.decomposition)
        assertAllClose(
          Object.values(exact.varianceDecomposition[v]),
          Object.values(expected.varianceDecomposition[v]),
          1e-8,
        );
      for (const h of options.horizons ?? [])
        assertAllClose(
          Object.values(exact.forecastDecomposition[h][v]),
          Object.values(expected.conditionalVarianceDecomposition[h][v]),
          1e-8,
        );
    }
  });
}

test('moments are in the units that were asked for, however the solution was expanded', () => {
  for (const logs of [false, true]) {
    const [inLevels, inLogs] = [false, true].map((own) => moments(perturb(growth, { logs: own }), { logs }));
    for (const key of ['mean', 'standardDeviation', 'autocorrelation'])
      assertAllClose(Object.values(inLevels[key]), Object.values(inLogs[key]), 1e-10);
    assertClose(inLogs.mean.k, logs ? Math.log(growth.steadyState().k) : growth.steadyState().k, 1e-12);
  }
  // A mean to second order does not depend on the expansion either, for any formula.
  const means = [false, true].map(
    (logs) => moments(perturb(growth, { order: 2, logs }), { variables: ['k', 'log(c)', 'y/k(-1)'] }).mean,
  );
  assertAllClose(Object.values(means[0]), Object.values(means[1]), 1e-10);
});

const process = (rho) =>
  defineModel({ variables: 'x y w', shocks: 'e u', equations: [`x = ${rho}*x(-1) + e`, 'y = x(-2)', 'w = x + 2*u'] });

test('an AR(1) has its closed-form moments under lags, differences and aggregation', () => {
  const variance = 1 / (1 - 0.64);
  const rule = perturb(process(0.8));
  const dated = moments(rule, {
    variables: ['x', 'y', 'x(+3)', 'x - x(-1)', 'y - x(-2)'],
    relativeTo: 'x',
    lags: 3,
    horizons: [1],
  });
  assertClose(dated.correlation.x['x(+3)'], 0.8 ** 3, 1e-13);
  assertClose(dated.standardDeviation['x - x(-1)'] ** 2, 2 * 0.2 * variance, 1e-13);
  assert.equal(dated.standardDeviation['y - x(-2)'], 0);
  // y lags x by two periods, so y two periods ahead is today's x.
  assertAllClose(
    [-1, 0, 2, 3].map((lead) => dated.crossCorrelation.y[lead]),
    [0.8 ** 3, 0.64, 1, 0.8],
    1e-13,
  );
  assert.deepEqual([dated.forecastDecomposition[1].x.e, dated.forecastDecomposition[1].y.e], [100, 0]);
  const pairs = moments(rule, {
    variables: ['x', 'w'],
    aggregate: { periods: 2, by: { x: 'sum', w: 'last' } },
    decomposition: true,
  });
  assertClose(pairs.standardDeviation.x ** 2, 2 * 1.8 * variance, 1e-13);
  assertClose(pairs.autocorrelation.x, (0.8 + 2 * 0.64 + 0.512) / 3.6, 1e-13);
  assertClose(pairs.varianceDecomposition.w.u, 400 / (4 + variance), 1e-13);
  assert.deepEqual([pairs.skewness.x, pairs.kurtosis.x], [0, 3]);
});

test('a random walk has no moments, but its growth has', () => {
  const walk = perturb(
    defineModel({
      variables: 'x y',
      shocks: 'e',
      equations: ['x = x(-1) + 0.01*e', 'y = 5*exp(x)'],
      steadyState: { x: 0, y: 5 },
    }),
  );
  assert.match(warningsOf(() => assert.deepEqual(moments(walk).mean, {})).join(), /unit root leaves x.*y/);
  const rates = moments(walk, { growth: true, percent: true });
  assertAllClose([rates.standardDeviation.y, rates.standardDeviation.x, rates.autocorrelation.y], [1, 0.01, 0], 1e-12);
  // Working (1960): the change in the mean of n periods has the autocorrelation (n² − 1) / (2 (2n² + 1)).
  assertClose(moments(walk, { growth: true, aggregate: 4 }).autocorrelation.y, 15 / 66, 1e-12);
  assert.match(
    warningsOf(() => moments(walk, { method: 'simulated', paths: 2 })).join(),
    /understate the variance of x/,
  );
});

test('exact and simulated moments agree within their errors, under any options', () => {
  const steps = fc.record({
    logs: fc.boolean(),
    growth: fc.boolean(),
    aggregate: fc.constantFrom(1, 3),
    filter: fc.constantFrom({}, { hpFilter: 1600 }, { hpFilter: 6.25 }, { bandPass: [6, 32] }),
  });
  const calibration = fc.record({
    rho: fc.double({ min: 0, max: 0.95, noNaN: true }),
    tau: fc.integer({ min: 1, max: 8 }),
  });
  const property = fc.property(steps, calibration, fc.nat(1000), ({ filter, ...rest }, parameters, seed) => {
    const rule = perturb(growth.with({ ...parameters, delta: 0.1, sigma: 0.002 }));
    const options = {
      variables: ['y', 'k(-1)', 'y/l'],
      relativeTo: 'y',
      lags: 2,
      higherMoments: true,
      ...rest,
      ...filter,
    };
    const [exact, sample] = [moments(rule, options), moments(rule, { ...options, method: 'simulated', seed })];
    assert.deepEqual([exact.kind, sample.kind], ['theoretical', 'simulated']);
    for (const table of ['summary', 'crossCorrelation']) {
      const [truth, found, errors] = [exact, sample, sample.standardErrors].map((one) =>
        one.toFrame(table).values.flat(),
      );
      // About 600 statistics with 19 degrees of freedom each: 6 standard errors are passed once in 200 such tests.
      truth.forEach((value, at) =>
        assert.ok(
          Math.abs(found[at] - value) <= 6 * errors[at] + 1e-12,
          `${table} ${at}: ${found[at]} ± ${errors[at]} for ${value}`,
        ),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 14, endOnFailure: true });
});

test('a rule in one AR(1) is integrated, and what has no exact moments is simulated or refused', () => {
  const exact = moments(burnsideExact(burnside), { lags: 2, higherMoments: true });
  assert.match(exact.description, /quadrature/);
  const { standardErrors, ...population } = populationMoments(burnsideExact(burnside), 'y');
  for (const [key, value] of Object.entries(population)) assertClose(exact[key].y, value, 1e-10, key);
  assertAllClose(exact.autocorrelations.x, [burnside.parameters.rho, burnside.parameters.rho ** 2], 1e-12);
  assert.ok(standardErrors(100).mean > 0);

  const rule = perturb(process(0));
  for (const [formula, mean, reason] of [
    ['x > 1', 0.158655, /kink/],
    ['x^2', 1, /flat/],
    ['x*e', 1, /shock/],
  ]) {
    const sample = moments(rule, { variables: [formula] });
    assert.ok(Math.abs(sample.mean[formula] - mean) < 4 * sample.standardErrors.mean[formula]);
    assert.throws(() => moments(rule, { variables: [formula], method: 'exact' }), reason);
  }
  assert.equal(moments(project(growth), { paths: 2, periods: 50 }).kind, 'simulated');
  assert.throws(() => moments(perturb(growth, { order: 3 }), { method: 'exact' }), /only if it is pruned/);
  assert.throws(() => moments(perturb(growth, { order: 2 })).skewness, /higherMoments/);
});

test('a solution, its simulation and the frame of that give one answer', () => {
  const rule = perturb(growth, { order: 2 });
  const options = { variables: ['y', 'c', 'y/k(-1)'], logs: true, hpFilter: 100, aggregate: 4, relativeTo: 'y' };
  const design = { periods: 400, burnIn: 50, seed: 3 };
  const history = simulate(rule, design);
  const [first, ...others] = [
    moments(rule, { ...options, ...design, paths: 1 }),
    moments(history, options),
    moments(history.paths[0], options),
    moments(history.toFrame(), options),
  ];
  for (const other of others) assertAllClose(other.toFrame().values.flat(), first.toFrame().values.flat(), 1e-12);
  assert.match(first.description, /too short to give standard errors/);
  assert.deepEqual(
    simulatedMoments(rule, { ...options, ...design }).mean,
    moments(rule, { ...options, ...design }).mean,
  );

  const long = moments(simulate(perturb(process(0)), { periods: 40_000 }), { variables: ['x'] });
  assertClose(long.standardErrors.mean.x * 200, 1, 0.4);
});

test('the simulated decomposition agrees with the exact one', () => {
  const shares = moments(perturb(process(0.8)), { decomposition: true, method: 'simulated' }).varianceDecomposition;
  assertClose(shares.w.u, 400 / (4 + 1 / 0.36), 0.02);
  assert.deepEqual(shares.x, { e: 100, u: 0 });
});

test('the moments of US data are those of statsmodels and SciPy', () => {
  const us = readFrame(join(root, 'data/us-quarterly.csv'));
  const options = {
    variables: { y: 'output/population', c: 'consumption/population' },
    logs: true,
    relativeTo: 'y',
    lags: 2,
  };
  const cases = [
    [
      { hpFilter: 1600 },
      [0.015531136675138, 0.806293824283, 0.873890792285, 0.744350411536, -0.328874532, 3.308682584507],
    ],
    [
      { bandPass: [6, 32] },
      [0.014197098177233, 0.824108011362, 0.890705069936, 0.823552224604, -0.355476275395, 3.670105179727],
    ],
  ];
  for (const [filter, expected] of cases) {
    const m = moments(us, { ...options, ...filter });
    assertAllClose(
      [
        m.standardDeviation.y,
        m.relativeDeviation.c,
        m.correlation.c.y,
        m.crossCorrelation.c[-2],
        m.skewness.y,
        m.kurtosis.y,
      ],
      expected,
      1e-9,
    );
  }
  const annual = moments(us, { variables: ['output'], aggregate: 4, growth: true });
  assertAllClose(
    [annual.mean.output, annual.standardDeviation.output],
    [0.03209298656563889, 0.019471835928406782],
    1e-13,
  );
  assert.match(annual.description, /1959Q1 to 2009Q3, which give 49 observations/);
});

test('gaps in data are cut from the ends with a warning, and otherwise refused by name', () => {
  const frame = (rows) =>
    tabulate(Object.fromEntries(rows.map(([label, y, c]) => [label, { 'Real GDP': y, c, note: 'text' }])));
  const rows = [
    ['2001Q3', 1, NaN],
    ['2001Q4', 2, 1],
    ['2002Q1', 4, 3],
    ['2002Q2', 3, 2],
    ['2002Q3', 7, 6],
  ];
  const warnings = warningsOf(() => assert.deepEqual(moments(frame(rows)).mean, { 'Real GDP': 4, c: 3 }));
  assert.match(warnings.join(), /c are missing at the ends.*2001Q4 to 2002Q3/);
  const only = { variables: ['Real GDP'] };
  assert.throws(() => moments(frame(rows.with(2, ['2002Q1', NaN, 3])), only), /Real GDP has no value in 2002Q1/);
  assert.throws(() => moments(frame(rows.toSpliced(2, 1)), only), /go from 2001Q4 to 2002Q2/);
  assert.throws(() => moments(frame(rows.toReversed()), only), /the earliest first/);
  assert.throws(() => moments(frame(rows), { variables: ['note'] }), /note must hold only numbers/);
  assert.throws(() => moments({ y: [1, 2, 3], c: [1, 2] }), /c has 2 values, but y has 3/);
  assert.throws(() => moments({ y: [1, '2', 3] }), /entry 2 is the text "2"/);
  assert.throws(() => moments({ y: [1, -2, 3] }, { logs: ['y'] }), /y is undefined in row 2/);
  assert.match(
    warningsOf(() => moments({ y: [1, 0, 3] }, { logs: true })).join(),
    /y is left in levels, since it is 0 in row 2/,
  );
  assert.throws(() => moments({ y: [1, 2, 3] }, { bandPass: [6, 32] }), /at least 27 periods/);
  const trend = moments({ y: Array.from({ length: 60 }, (_, t) => 1e9 * 1.01 ** t) }, { logs: true, hpFilter: 1600 });
  assert.deepEqual([trend.standardDeviation.y, trend.autocorrelation.y], [0, 0]);
});

test('bad options and sources are refused by name', () => {
  const rule = perturb(growth);
  const cases = [
    [{ hpfilter: 1600 }, /hpFilter/],
    [{ variables: 'y' }, /as a list/],
    [{ variables: ['yy'] }, /variable "yy"/],
    [{ variables: ['y/'] }, /In "variables"/],
    [{ relativeTo: 'c', variables: ['y'] }, /variable "c"/],
    [{ hpFilter: 1600, bandPass: [6, 32] }, /not both/],
    [{ bandPass: [32, 6] }, /shortest and the longest/],
    [{ aggregate: 1e9 }, /from 1 to 366/],
    [{ logs: ['z'] }, /z is not always positive/],
  ];
  for (const [options, message] of cases) assert.throws(() => moments(rule, options), message);
  assert.throws(() => moments(growth), /until it is solved/);
  for (const source of [undefined, 3, [1, 2, 3], {}])
    assert.throws(() => moments(source), /as a frame, or as series by name/);
  assert.throws(() => theoreticalMoments(rule, { hpFilter: 1600 }), /takes no options/);
  assert.match(warningsOf(() => moments({ y: [1, 2, 4] }, { paths: 3 })).join(), /"paths" has no effect on data/);
});

const autoregression = (rho) =>
  perturb(
    defineModel({
      variables: 'x',
      shocks: 'e',
      parameters: { rho },
      equations: ['x = rho*x(-1) + e'],
      guess: { x: 0 },
    }),
  );

test('the standard errors of one sample are those of theory, however many paths there are', () => {
  const [noise, design] = [autoregression(0), { paths: 800, periods: 100 }];
  const options = { standardErrors: 'sample' };
  for (const found of [moments(noise, { ...design, ...options }), moments(simulate(noise, design), options)]) {
    // With 800 paths, a spread is known to 2.5%.
    assertClose(found.standardErrors.mean.x * Math.sqrt(100), 1, 0.1);
    assertClose(found.standardErrors.standardDeviation.x * Math.sqrt(200), 1, 0.1);
    assert.match(found.description, /of one sample/);
  }
  assert.throws(() => moments(noise, options), /Give that as "periods"/);
  assert.throws(() => moments(noise, { standardErrors: 'paths' }), /average/);
});

test('moments say why they have no table, and how to take several solutions', () => {
  warningsOf(() => assert.throws(() => moments(autoregression(1)).toFrame(), /every variable has a unit root/));
  assert.throws(() => moments({ Low: autoregression(0) }), /mapValues/);
});
