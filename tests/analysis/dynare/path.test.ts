import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseDynare } from '../../../lib/dynare/read';
import { amend } from '../../../lib/model/amend';
import { dynareReport } from '../../../lib/report/dynare/report';
import { assertAllClose, assertClose, warningsOf } from '../../helpers';

function reportOf(text, change = (model) => model) {
  let report;
  const warnings = warningsOf(() => (report = dynareReport(change(parseDynare(text))))).join('\n');
  return { path: report.path?.variables, warnings, report };
}

const backward = (rest) => `var y; varexo g; parameters a; a = 0.5;\nmodel; y = a*y(-1) + g; end;\n${rest}`;
const rise = 'initval; g = 1; end; steady; endval; g = 2; end; steady;';

test('a permanent change goes from one steady state to the other, and follows the parameters', () => {
  const text = backward(`${rise} perfect_foresight_setup(periods=3); perfect_foresight_solver;`);
  const { path, warnings } = reportOf(text);
  assertAllClose(path.y, [2, 3, 3.5, 3.75], 1e-14);
  assert.equal(warnings, '');
  assertAllClose(reportOf(text, (model) => model.with({ a: 0.75 })).path.y, [4, 5, 5.75, 6.3125], 1e-14);
});

test('a path may come before or after stoch_simul, and before MATLAB that sets parameters', () => {
  const stochastic = 'shocks; var g = 1; end; stoch_simul(order=1, periods=0, irf=0);';
  for (const rest of [
    `${stochastic}\n${rise} simul(periods=2);`,
    `${rise} simul(periods=2);\n${stochastic}`,
    `${rise} simul(periods=2);\nfor i = 1:3\n  set_param_value('a', i/10);\nend`,
  ]) {
    const { path, report } = reportOf(backward(rest));
    assertAllClose(path.y, [2, 3, 3.5], 1e-14);
    assert.equal(report.moments !== undefined, rest.includes('stoch_simul'));
  }
});

test('dated shocks may take a plain MATLAB list', () => {
  for (const [list, expected] of [
    ['[1, -2 3e0]', [1, -2, 3]],
    ['a*ones(3, 1)', [0.5, 0.5, 0.5]],
    ['cumprod((1 + a)*ones(3,1))', [1.5, 2.25, 3.375]],
    ['cumsum(a*ones(1,3))', [0.5, 1, 1.5]],
  ]) {
    const text = backward(`x = ${list};\na = 0;\nshocks; var g; periods 1:3; values (x); end; simul(periods=3);`);
    assertAllClose(reportOf(text).path.y.slice(1), expected, 1e-14, list);
  }
});

test('a path that depends on what is not read is left out, with the cause', () => {
  for (const [rest, message] of [
    ['simul;', /Give the length of the path/],
    ['perfect_foresight_solver;', /perfect_foresight_setup must come before/],
    ['simul(periods=1e7);', /limit of 2000000 values/],
    ['shocks; var g; periods 9; values 1; end; simul(periods=3);', /value in period 9, but the path has 3/],
    ['shocks; var g; periods 1 2; values 1; end; simul(periods=3);', /one value for each period or range/],
    ['x = rand(3, 1);\nshocks; var g; periods 1:3; values (x); end; simul(periods=3);', /line 3: .*rand/],
    [
      'x = [1 2];\nx(2) = 5;\nshocks; var g; periods 1:2; values (x); end; simul(periods=3);',
      /line 4: .*x, which MATLAB/,
    ],
    ['perfect_foresight_setup(periods=3);\noo_.exo_simul(2) = 1;\nperfect_foresight_solver;', /sets oo_\.exo_simul/],
    ["initval_file(filename='x.csv'); simul(periods=3);", /depends on initval_file/],
    ['shock_paths; var g; periods 1; values 1; end; simul(periods=3);', /depends on shock_paths/],
    ['if flag\nshocks; var g; periods 1; values 1; end;\nend\nsimul(periods=3);', /inside a MATLAB "if"/],
  ]) {
    const { path, warnings } = reportOf(backward(rest));
    assert.equal(path, undefined, rest);
    assert.match(warnings, message);
  }
  const amended = (model) => amend(model, { variables: ['w'], equations: { W: 'w = y' } });
  assert.match(reportOf(backward('simul(periods=3);'), amended).warnings, /no longer those of/);
});

test('what may be a surprise gets a warning', () => {
  for (const [text, message] of [
    [backward('simul(periods=3, linear_approximation);'), /linear_approximation .* is not applied/],
    [backward('initval; y = 1; end; histval; g(0) = 1; end; simul(periods=3);'), /histval leaves out y\(0\)/],
    [backward('simul(periods=3);').replace('y = a', "[mcp='y>0'] y = a"), /mcp is not applied without lmmcp/],
    [
      backward('shocks; var g; periods 0; values 1; end; simul(periods=3);').replace('+ g', '+ g(-1)'),
      /Dynare 5 drops it/,
    ],
    [
      backward('steady_state_model; y = 2*g; end; initval; g = 1; y = 0; end; simul(periods=3);'),
      /initial and terminal values of y/,
    ],
    ['var p; varexo e; model; p = 2*p(+1) + e; end; steady; simul(periods=3);', /indeterminate/],
  ]) {
    const { path, warnings } = reportOf(text);
    assert.ok(path);
    assert.match(warnings, message);
  }
});

test('a path that cannot be found names the equation and the period', () => {
  const text =
    'var y; varexo e; model; y = log(1 + e); end; shocks; var e; periods 2; values -3; end; simul(periods=3);';
  assert.throws(() => reportOf(text), { name: 'ComputationError', message: /In period 2, equation 1 .* is undefined/ });
});

test('from far away and in any units, a growth model saves its exact share', () => {
  const power = fc.integer({ min: -8, max: 8 }).map((exponent) => 10 ** exponent);
  fc.assert(
    fc.property(power, power, power, fc.constantFrom(1e-4, 0.5, 300), (ofC, ofK, ofEquation, start) => {
      const steady = 0.285 ** (1 / 0.7);
      const { path } = reportOf(`var c k gap;
        model;
          # output = (k(-1)/${ofK})^0.3;
          ${ofEquation}*(c/${ofC} + k/${ofK} - output) = 0;
          c(+1)/c = 0.285*(k/${ofK})^(-0.7);
          gap = c/${ofC} - 0.715*output;
        end;
        initval; k = ${steady * ofK}; c = ${(steady ** 0.3 - steady) * ofC}; end;
        histval; k(0) = ${start * steady * ofK}; end;
        simul(periods=40);`);
      for (let t = 1; t < 10; t++) assertClose(path.k[t] / ofK / (path.k[t - 1] / ofK) ** 0.3, 0.285, 1e-11);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('three hundred variables with long leads and lags have the path of their closed form', () => {
  const { path } = reportOf(`
    @#define sectors = 1:150
    @#for i in sectors
      var x@{i} p@{i};
    @#endfor
    varexo e;
    model;
    @#for i in sectors
      @#if i == 1
        x1 = 0.5*x1(-12) + e;
      @#else
        x@{i} = x@{i - 1};
      @#endif
      p@{i} = 0.8*p@{i}(+6) + x@{i};
    @#endfor
    end;
    shocks; var e; periods 7; values 1; end; simul(periods=60);`);
  const worth = [7, 19, 31, 43, 55].reduce((sum, t, k) => sum + 0.8 ** ((t - 1) / 6) * 0.5 ** k, 0);
  assertClose(path.p150[1], worth, 1e-13);
});

test('a controlled variable takes its values, and the shock whatever brings them about', () => {
  const control = 'perfect_foresight_controlled_paths; exogenize y; periods 1:2; values 1; endogenize g; end;';
  const { path, report } = reportOf(backward(`initval; g = 0.1; end; steady; ${control} simul(periods=3);`));
  assertAllClose(path.y, [0.2, 1, 1, 0.6], 1e-14);
  assertAllClose(report.path.shocks.g, [0.1, 0.9, 0.5, 0.1], 1e-14);
  assert.match(reportOf(backward(`${control} ${control} simul(periods=3);`)).warnings, /y is in two controls/);
});

test('mshocks may multiply the initial value, and overwriting drops a shock that is not known', () => {
  const relative = 'mshocks(relative_to_initval); var g; periods 1; values 5; end;';
  assertAllClose(reportOf(backward(`${rise} ${relative} simul(periods=2);`)).path.y, [2, 6, 5], 1e-14);
  const unknown = 'x = rand;\nshocks; var g; periods 1; values (x); end;';
  const known = 'shocks(overwrite); var g; periods 1; values 2; end;';
  assertAllClose(reportOf(backward(`${unknown} ${known} simul(periods=2);`)).path.y, [0, 2, 1], 1e-14);
});

const floor = (steady, rule = "[mcp='i>0'] i = r + 2*y;") => `var y i; varexo r;
  model; y = 0.5*y(+1) + 0.1*y(-1) - (i - r); ${rule} end;
  initval; r = 0.01; i = 0.01; end; steady; endval; r = -0.01; end; ${steady}`;

test('a steady state respects a bound if it is told to, and otherwise says that it does not', () => {
  for (const rule of [undefined, 'i = r + 2*y ⟂ 0 < i < 1;', 'i = r + 2*y _|_ i > 0;']) {
    const { report, path } = reportOf(floor('steady(solve_algo=10); simul(periods=10, lmmcp);', rule));
    assertAllClose([report.path.terminal.y, path.y[10], path.i[10]], [-0.025, -0.025, 0], 1e-9);
  }
  assertClose(parseDynare(floor('steady(solve_algo=10);')).steadyState().y, -0.025, 1e-14);
  for (const commands of ['steady;', 'steady; simul(periods=10, lmmcp);'])
    assert.match(reportOf(floor(commands)).warnings, /has i = -0.01, against its tag mcp/);
  assert.match(reportOf(floor('stoch_simul(order=1);')).warnings, /^Perturbation does not apply the tag mcp/);
});

test('an instrument that is idle for a time is named, and the rest of the path is found', () => {
  for (const unit of [1e-6, 1, 1e6]) {
    const { path, warnings } = reportOf(`var y i m annual; varexo r on;
      model; y = 0.5*y(+1) - (on*i + (1 - on)*(${0.01 * unit} + 2*y) - r); y = -m; [mcp='i>0'] m = 0; annual = 4*i; end;
      initval; r = ${0.01 * unit}; i = r; annual = 4*i; end;
      shocks; var r; periods 1:3; values ${-0.03 * unit}; var on; periods 1:3; values 1; end;
      simul(periods=10, lmmcp);`);
    assertAllClose(
      path.y.slice(1, 6).map((y) => y / unit),
      [-0.0525, -0.045, -0.03, 0, 0],
      1e-13,
    );
    assert.match(warnings, /do not determine i in periods 4 to 10, annual in periods 4 to 10\./);
  }
  const twice = 'var a b; varexo e; model; a + b = e; 2*a + 2*b = 2*e; end; shocks; var e; periods 1; values 1; end;';
  assert.throws(() => reportOf(`${twice} simul(periods=3);`), /singular/);
});

test('the options that make a path respect a bound carry forward, and can be taken back', () => {
  const dip = `var y; varexo e; model; [mcp='y>0'] y = 0.5*y(-1) + 0.1*y(+1) + e; end;
    shocks; var e; periods 1; values -1; end; periods 3;\n`;
  for (const [commands, expected] of [
    ['simul(solve_algo=10); simul(stack_solve_algo=7);', [false, true]],
    ['simul(stack_solve_algo=7, solve_algo=10); simul; simul(stack_solve_algo=0);', [true, true, false]],
    ['simul(stack_solve_algo=7, solve_algo=10); simul(solve_algo=0);', [true, false]],
    ['steady(solve_algo=10); simul(stack_solve_algo=7);', [true]],
    ['options_.lmmcp.status = 1;\nsimul(stack_solve_algo=0);\noptions_.lmmcp.status = 0;\nsimul;', [true, false]],
  ]) {
    const { report, warnings } = reportOf(dip + commands);
    const bounded = report.runs.map(({ path }) => path.variables.y[1] > -1e-9);
    assert.deepEqual(bounded, expected, commands);
    assert.equal(/not applied/.test(warnings), expected.includes(false), commands);
  }
  const { report, warnings } = reportOf(`${dip}simul; simul; simul(lmmcp);`);
  assert.equal(warnings, 'Runs 1, 2: The tag mcp is not applied without lmmcp.');
  assert.equal(report.runs[2].label, 'Run 3 (line 3), lmmcp');
});

test('a histval that cannot be read gets no warning of what it leaves out', () => {
  const { warnings } = reportOf(backward('initval; g = 1; end; steady; histval; y(1) = 1; end; simul(periods=2);'));
  assert.match(warnings, /histval takes periods up to 0/);
  assert.doesNotMatch(warnings, /histval leaves out/);
});
