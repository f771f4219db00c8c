import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseDynare } from '../../../lib/dynare/read';
import { amend } from '../../../lib/model/amend';
import { dynareReport } from '../../../lib/report/dynare/report';
import { tablesOf } from '../../../lib/report/dynare/tables';
import { assertAllClose, assertClose, warningsOf } from '../../helpers';

const HEAD = `var y; varexo e; parameters rho; rho = 0.5;
model; y = rho*y(-1) + e; end; shocks; var e = 1; end;
`;
const FIRST = `${HEAD}stoch_simul(order=1, irf=3);\n`;

function reportOf(text, change = (model) => model) {
  let report;
  const warnings = warningsOf(() => (report = dynareReport(change(parseDynare(text))))).join('\n');
  return { report, warnings, variances: report.runs.map(({ moments }) => moments?.variance.y) };
}

test('each stoch_simul sees the parameters and shocks that stand before it', () => {
  const setting = fc.tuple(fc.option(fc.integer({ min: -9, max: 9 })), fc.option(fc.integer({ min: 1, max: 9 })));
  fc.assert(
    fc.property(fc.array(setting, { minLength: 1, maxLength: 5 }), (settings) => {
      let [text, rho, variance] = [HEAD, 0.5, 1];
      const expected = settings.map(([tenths, size]) => {
        if (tenths !== null) text += `rho = ${(rho = tenths / 10)};\n`;
        if (size !== null) text += `shocks; var e = ${(variance = size)}; end;\n`;
        text += 'stoch_simul(order=1, irf=0);\n';
        return variance / (1 - rho ** 2);
      });
      const { report, variances, warnings } = reportOf(text);
      assertAllClose(variances, expected, 1e-12);
      assert.deepEqual([report.moments.variance.y, warnings], [variances[0], '']);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test('later runs have their own tables and figures, and one figure lays all over each other', () => {
  const { frames, figures, runs } = reportOf(`${FIRST}rho = 0.9;\nstoch_simul(order=1);`).report;
  assert.deepEqual(
    runs.map(({ label }) => label),
    ['Run 1 (line 3), rho = 0.5', 'Run 2 (line 5), rho = 0.9'],
  );
  assertAllClose([frames.policy.at('y(-1)', 'y'), frames['run-2-policy'].at('y(-1)', 'y')], [0.5, 0.9], 1e-14);
  assert.deepEqual(Object.keys(figures), ['responses-e-plot', 'runs-responses-e-plot', 'run-2-responses-e-plot']);
  const lines = figures['runs-responses-e-plot'].drawing.panels[0].series;
  assert.deepEqual(
    lines.map(({ y }) => y),
    [
      [1, 0.5, 0.25],
      [1, 0.9, 0.81],
    ],
  );
});

test('a path after stoch_simul uses the values between them, and none is called skipped', () => {
  const { report, warnings } = reportOf(
    `${FIRST}rho = 0.9;\nshocks; var e; periods 1; values 1; end; simul(periods=3);`,
  );
  assertAllClose(report.path.variables.y, [0, 1, 0.9, 0.81], 1e-14);
  assert.deepEqual([report.runs.map(({ line }) => line), warnings], [[3, 5], '']);
});

test('what no command comes to use is called skipped', () => {
  for (const [text, skipped] of [
    [`${FIRST}check; steady; resid;`, undefined],
    [
      `${FIRST}rho = 0.9;\nshocks; var e = 2; end; check;`,
      'the value of rho (line 4), shocks (line 5), check (line 5)',
    ],
    [`${HEAD}histval; y(0) = 1; end;\nstoch_simul;`, 'histval (line 3)'],
    [`${HEAD}histval; y(0) = 1; end;\nstoch_simul(irf=0); stoch_simul(periods=200);`, undefined],
    [`${HEAD}shocks; var e; periods 1; values 1; end;\nstoch_simul;`, 'a deterministic shock (line 3)'],
    [`${HEAD}check;\nrho = 0.6; check; stoch_simul;`, 'an earlier check (line 3)'],
    [`${HEAD}perfect_foresight_setup(periods=3);`, 'perfect_foresight_setup (line 3)'],
  ]) {
    const expected = skipped ? [`model.mod: Skipped, and not run: ${skipped}.`] : [];
    assert.deepEqual(
      warningsOf(() => parseDynare(text)),
      expected,
    );
  }
});

test('a later run that cannot be carried out is named, and the others are kept', () => {
  for (const [middle, message, isLastKept] of [
    ['rho = 2;', /stable/, true],
    ['x = fzero(f, 1);\nrho = x;', /fzero/, true],
    ['estimation(datafile=x); shocks; var e = 1; end;', /"estimation" may set/, true],
    ["for i = 1:3\nset_param_value('rho', i/10);\nend", /"set_param_value" may set/, true],
    ['shocks; var u = 1; end;', /"u" is not a declared shock/, false],
  ] as const) {
    const { report, warnings, variances } = reportOf(`${FIRST}${middle}\nstoch_simul;\nrho = 0; stoch_simul;`);
    assert.match(warnings, /leaves out the stoch_simul of line \d/);
    assert.match(report.runs[1].error.message, message);
    assertClose(variances[0], 4 / 3, 1e-14);
    assert.deepEqual(variances.slice(1), [undefined, isLastKept ? 1 : undefined]);
  }
  const amended = (model) => amend(model, { variables: ['w'], equations: { W: 'w = y' } });
  assert.match(reportOf(`${FIRST}stoch_simul;`, amended).warnings, /no longer those of/);
});

test('a parameter that the caller sets holds in every run, with a warning if the file varies it', () => {
  const { variances, warnings } = reportOf(`${FIRST}rho = 0.9;\nstoch_simul;`, (model) => model.with({ rho: 0 }));
  assert.deepEqual(variances, [1, 1]);
  assert.match(warnings, /gives rho a new value before line 5, but it stays at the 0/);
});

test('a file that asks only for steady states gets each, though it has no stable solution', () => {
  const text =
    'var b; varexo d; model; b = 1.05*b(-1) + d; end;\ninitval; d = -1; end; steady;\nendval; d = -2; end; steady; check;';
  const { report, warnings } = reportOf(text);
  assertAllClose(
    report.steadyStates.map(({ values }) => values.b),
    [20, 40],
    1e-12,
  );
  assert.deepEqual([report.eigenvalues.verdict, report.runs, warnings], ['none', [], '']);
  assert.deepEqual(tablesOf(report)[0].columns, ['line 2', 'line 3']);
  assert.throws(() => reportOf('var y; model; y^2 = -1; end; steady;'), /No steady state/);
  assertClose(reportOf(`${HEAD}steady;`).report.solution.at({ e: 1 }).y, 1, 1e-14);
});

test('homotopy_setup holds the values of its own line, and is followed only under homotopy_mode', () => {
  const rhosOf = (text) => {
    const { report, warnings } = reportOf(HEAD + text.replaceAll('RUN', 'stoch_simul(order=1, irf=0);'));
    return [report.runs.map(({ model }) => model.parameters.rho), warnings];
  };
  const [unmoved, warning] = rhosOf('homotopy_setup; rho, 0.1, 0.8; end;\nsteady; RUN');
  assert.deepEqual(unmoved, [0.5]);
  assert.match(warning, /homotopy_setup \(line 4\) is not applied: .* needs homotopy_mode/);
  const again = 'steady(homotopy_mode=1); RUN rho = 0.2; steady; RUN rho = 0.3; steady(homotopy_mode=0); RUN';
  assert.deepEqual(rhosOf(`homotopy_setup; rho, 0.1, rho; end; ${again}`), [[0.5, 0.5, 0.3], '']);
  assert.deepEqual(rhosOf(`homotopy_setup; rho, rho/2; end; ${again}`), [[0.25, 0.25, 0.3], '']);
});

test('labels tell apart runs that differ only in their options, and a refusal points at its own line', () => {
  const { report } = reportOf(`${FIRST}stoch_simul(order=1, hp_filter=1600);`);
  assert.equal(report.runs[1].label, 'Run 2 (line 4), filtered');
  const logs = `var y; varexo e; parameters a; a = 0.5; model; y = a + e; end; shocks; var e = 1; end;
    stoch_simul(order=1, loglinear);\nlevel = oo_.steady_state(1);\na = level; stoch_simul(order=1);`;
  assert.match(reportOf(logs).warnings, /line 3: The model depends on oo_.steady_state, which loglinear/);
});
