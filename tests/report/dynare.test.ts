import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseDynare } from '../../lib/dynare/read';
import { dynareReport } from '../../lib/report/dynare/report';
import { tablesOf } from '../../lib/report/dynare/tables';
import { ComputationError, InputError } from '../../lib/support/errors';
import { useHost } from '../../lib/support/host';
import { assertAllClose, assertClose, root, warningsOf } from '../helpers';

const folder = join(root, 'tests/fixtures/dynare/reports');
const autoregression = (command, variance = 1) =>
  parseDynare(`var y; varexo e; model; y = 0.5*y(-1) + e; end; shocks; var e = ${variance}; end; ${command}`);

/** The first line of each output that `action` shows. */
function shownBy(action) {
  const shown: string[] = [];
  const restore = useHost({
    show: (bundle) => shown.push(bundle['text/plain'].split('\n')[0]),
    drawFigure: () => ({ data: {}, metadata: {} }),
  });
  try {
    action();
  } finally {
    restore();
  }
  return shown;
}

const silently = (action) => shownBy(() => warningsOf(action));

test('one call gives frames and figures of what the file lists, and shows them', () => {
  const report = dynareReport(join(folder, 'first-order.mod'));
  assert.deepEqual(report.frames.correlations.columns, ['y', 'c', 'k']);
  assert.equal(report.frames.moments.at('c', 'std. dev.'), report.moments.standardDeviation.c);
  assert.deepEqual(Object.keys(report.figures), ['responses-u-plot']);
  assert.equal(report.figures['responses-u-plot'].drawing.panels.length, 3);
  assert.match(
    shownBy(report.show).join('\n'),
    /^Residuals.*\nSteady.*\nEigen.*\nPolicy.*\nMoments[^]*\n\[Responses to an impulse of 100 in u\]$/,
  );
  assert.deepEqual(Object.keys(dynareReport(join(folder, 'path-floor.mod')).figures), ['path-plot']);
});

test('a model with no solution throws and shows nothing, but the error holds its eigenvalues', () => {
  const model = parseDynare('var p; varexo e; model; p = 2*p(+1) + e; end; check; stoch_simul;');
  let report;
  const keeps = (error) => /Too many stable roots/.test(error.message) && Boolean((report = error.report));
  assert.deepEqual(
    shownBy(() => assert.throws(() => dynareReport(model), keeps)),
    [],
  );
  assert.deepEqual(shownBy(report.show), ['Eigenvalues']);
  assert.throws(() => dynareReport(3), /path of a \.mod file, or a model/);
});

test('options turn tables off', () => {
  const names = (command) => tablesOf(dynareReport(autoregression(command))).map(({ name }) => name);
  assert.deepEqual(names('stoch_simul(irf=0, nocorr, ar=0, nofunctions);'), ['steady-state', 'moments']);
  assert.deepEqual(names('stoch_simul(irf=1, nomoments);'), ['steady-state', 'policy', 'responses-e']);
});

test('filtered variances scale with the shock, and are exact for a sharp cycle', () => {
  for (const variance of [1e-16, 1e-4, 1e16]) {
    const { moments } = dynareReport(autoregression('stoch_simul(irf=0, hp_filter=1600);', variance));
    assert.equal(moments.kind, 'theoretical, HP filter (lambda = 1600)');
    assertClose(moments.variance.y / variance, 1.06664, 1e-5);
  }
  // With so much smoothing the filter leaves a cycle of four periods whole. A grid of 512 would miss by a factor of 2.
  const sharp = 'var y; varexo e; model; y = -0.997*y(-2) + e; end; shocks; var e = 1; end;';
  const { moments } = dynareReport(parseDynare(`${sharp} stoch_simul(irf=0, hp_filter=1e6);`));
  assertClose(moments.variance.y, 1 / (1 - 0.997 ** 2), 1e-4);
});

test('pruning that the theoretical moments cannot honour is named', () => {
  const model = autoregression('stoch_simul(order=2, irf=0, pruning, hp_filter=100);');
  assert.match(warningsOf(() => dynareReport(model)).join(), /pruning is not applied .* with a filter/);
});

test('above first order, relative responses are to an impulse of 0.01, unless the model is linear', () => {
  const command = 'stoch_simul(order=2, irf=2, relative_irf, replic=4, drop=7);';
  assertAllClose(dynareReport(autoregression(command, 9)).impulses.responses.e.y, [100, 50], 1e-13);
  const { impulses } = dynareReport(autoregression(`var w; model; w = y^2; end; ${command}`, 9));
  assertAllClose(impulses.responses.e.y, [0.01, 0.005], 1e-13);
  assert.match(impulses.baseline, /over 4 histories that start 7 periods/);
});

test('a damaged file gives a report of finite numbers or a plain error, never a crash', () => {
  const tokensOf = (name) =>
    readFileSync(join(folder, name), 'utf8')
      .replace('4000', '200')
      .match(/\w+|[^]/g);
  const files = readdirSync(folder)
    .filter((name) => name.endsWith('.mod'))
    .map(tokensOf);
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...new Set(files.flat()), '', '0', '1e999'));
  fc.assert(
    fc.property(fc.constantFrom(...files), edit, (file, [at, removed, added]) => {
      const text = file.toSpliced(at % file.length, removed, added).join('');
      try {
        silently(() => {
          const tables = tablesOf(dynareReport(parseDynare(text, { file: join(folder, 'damaged.mod') })));
          for (const { name, rows } of tables.filter(({ name }) => !/^(residuals|eigenvalues)/.test(name)))
            assert.ok(
              rows.every(([, values]) => values.every(Number.isFinite)),
              name,
            );
        });
      } catch (error) {
        if (!(error instanceof InputError || error instanceof ComputationError))
          throw new Error(text, { cause: error });
      }
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 200) },
  );
});

test('a price that moves on news, before anything else does, has its conditional decomposition', () => {
  const text = `var p z; varexo e u; model; p = 0.5*p(+1) + z; z = e(-2) + u(-1); end;
    shocks; var e = 1; var u = 1; end; stoch_simul(order=1, irf=0, conditional_variance_decomposition=1);`;
  const { p, z } = dynareReport(parseDynare(text)).moments.conditionalVarianceDecomposition[1];
  assertAllClose([p.e, p.u, z.e, z.u], [20, 80, 0, 0], 1e-13);
});
