import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertAllClose, assertClose, runCommand, temporaryFolder } from '../helpers';

const solve = (line, ...more) => runCommand(['solve', ...line.split(' '), ...more]);

test('--json prints one object with the steady state, the points and the responses', () => {
  const { stdout, status } = solve('growth --set tau=1 --set delta=1 --logs --at k(-1)=0.1,z=0.01 --irf 2 --json');
  const { steadyState, points, irf } = JSON.parse(stdout);
  assert.equal(status, 0);
  assert.deepEqual(points[0].at, { 'k(-1)': 0.1, z: 0.01 });
  assertClose(points[0].values.k, 0.4 * 0.9896 * Math.exp(0.01) * 0.1 ** 0.4 * steadyState.l ** 0.6, 1e-13);
  assertAllClose(irf.e.k, [0.007, 0.007 * (0.4 + 0.95)], 1e-13);
});

for (const economy of ['lucas-tree', 'burnside', 'jermann', 'growth', 'recursive-growth']) {
  test(`${economy} solves by perturbation in logs, with responses and their baseline`, () => {
    const { stdout, stderr, status } = solve(`${economy} --method perturbation --order 3 --logs --pruning --irf 3`);
    assert.equal(status, 0, stderr);
    assert.match(stdout, /order 3 in logs[^]*steady state[^]*Baseline: the same shocks without the impulse/);
    assert.doesNotMatch(stdout, /NaN/);
  });
}

test("a Dynare file's stoch_simul gives the defaults, and flags override them", (context) => {
  const file = join(temporaryFolder(context), 'ar.mod');
  writeFileSync(
    file,
    `var x y; varexo e; parameters rho; rho = @{persistence};
     model; x = rho*x(-1) + e; y = exp(x(+1)); end; initval; y = 1; end;
     shocks; var e; stderr 0.1; end; stoch_simul(order=1, irf=3);`,
  );
  const plain = JSON.parse(runCommand(['solve', file, '--define', 'persistence=0.5', '--json']).stdout);
  assertAllClose(plain.irf.e.x, [0.1, 0.05, 0.025], 1e-14);
  const flags = '--define persistence=0.5 --set rho=0.2 --method chebyshev --at x=0.1 --irf 0 --json'.split(' ');
  const global = JSON.parse(runCommand(['solve', file, ...flags]).stdout);
  assertClose(global.points[0].values.y, Math.exp(0.02 + 0.005), 1e-11);
  assert.deepEqual(global.irf, {});
});

test('--accuracy adds to the JSON, and writes its table and figure', (context) => {
  const folder = temporaryFolder(context);
  const { accuracy } = JSON.parse(solve('burnside --accuracy --json --out', folder).stdout);
  assert.ok(accuracy.methods.Chebyshev.maxEulerError < accuracy.methods['Perturbation 1'].maxEulerError - 5);
  for (const file of ['accuracy.tex', 'accuracy.csv', 'euler-errors.png'])
    assert.ok(readdirSync(folder).includes(file), file);
});

const mistakes = [
  ['grwoth', /Did you mean "growth"/],
  ['missing.mod', /missing\.mod/],
  ['burnside --set betta=0.9', /Did you mean "beta"/],
  ['lucas-tree --set beta=1', /beta must lie strictly between 0 and 1/],
  ['burnside --set rho=-1', /rho must/],
  ['burnside --set sigma=-1', /sigma must not be negative/],
  ['burnside --method exact --set theta=5', /diverges/],
  ['growth --set beta=0,9', /decimals with a point/],
  ['growth --set beta=high', /must be a number/],
  ['growth --set beta=0.9 --set beta=0.8', /beta twice/],
  ['growth --method exact', /Choose from: perturbation, .*value-iteration/],
  ['growth --method chebyshev --logs', /--logs does not apply/],
  ['growth --order 1.5', /whole number/],
  ['jermann --order 50', /GB of memory/],
  ['growth --at k=20', /Did you mean "k\(-1\)"/],
  ['growth --ordre 2', /Did you mean "--order"/],
  ['growth --irf', /needs a value/],
] as const;

for (const [line, message] of mistakes) {
  test(`solve ${line} exits with 2 and names the cause`, () => {
    const { status, stdout, stderr } = solve(line);
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
  });
}

test('a failed computation exits with 1', () => {
  const { status, stderr } = solve('growth --logs --at k(-1)=-1');
  assert.equal(status, 1);
  assert.match(stderr, /no finite c/);
});

function solveText(context, text, ...flags) {
  const file = join(temporaryFolder(context), 'model.mod');
  writeFileSync(file, text);
  return runCommand(['solve', file, ...flags]);
}

const TWO_SHOCKS = `var y hidden; varexo e u;
  model; y = 0.5*y(-1) + e + u; hidden = 0.5*hidden(+1) + y; end;
  shocks; var e = 3; var u = 1; end; resid; check;
  stoch_simul(order=1, irf=2, ar=2, irf_shocks=(u), conditional_variance_decomposition=1) y;`;

test("a file's report has its keys, and its lists limit all but the responses of the JSON", (context) => {
  const { moments, eigenvalues, irf, policy, residuals } = JSON.parse(solveText(context, TWO_SHOCKS, '--json').stdout);
  assert.equal(moments.kind, 'theoretical');
  assert.deepEqual([moments.mean, moments.correlation, residuals[0].values], [{ y: 0 }, { y: { y: 1 } }, [0, 0]]);
  assertClose(moments.standardDeviation.y, Math.sqrt(4 / 0.75), 1e-14);
  assertAllClose(moments.autocorrelation.y, [0.5, 0.25], 1e-14);
  assertAllClose([moments.varianceDecomposition.y.e, moments.conditionalVarianceDecomposition[1].y.u], [75, 25], 1e-14);
  assertAllClose(eigenvalues, [0.5, 2], 1e-14);
  assert.deepEqual(Object.keys(policy), ['y(-1)', 'e', 'u']);
  assert.equal(irf.e.hidden.length, 2);
});

test('the text and the files of --out keep to the lists', (context) => {
  const folder = temporaryFolder(context);
  const { stdout, stderr } = solveText(context, TWO_SHOCKS, '--out', folder);
  assert.match(stdout, /Residuals[^]*Eigenvalues[^]*Policy[^]*Moments[^]*Variance[^]*Autocorr[^]*deviation of u/);
  assert.doesNotMatch(stdout + stderr, /hidden|deviation of e|Warning/);
  const files = readdirSync(folder);
  for (const file of ['moments.csv', 'policy.tex', 'responses-u.csv', 'responses-u-plot.png', 'responses-u-plot.pdf'])
    assert.ok(files.includes(file), file);
  assert.ok(!files.includes('responses-e.csv'));
});

test('a path is in levels from period 0, and one that does not exist exits with 1', (context) => {
  const text = `var y; varexo g; model; y^2 = y(-1) + g; end; initval; y = 1; end;
    shocks; var g; periods 1; values 15; end; simul(periods=2);`;
  const { path, steadyState } = JSON.parse(solveText(context, text, '--json').stdout);
  assertAllClose(path.y, [1, 4, 2], 1e-12);
  assert.deepEqual(steadyState, { y: 1 });
  const { status, stdout, stderr } = solveText(context, text.replace('15', '-15'), '--json');
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /No perfect-foresight path was found/);
});

test('every command of a file is a run, in the JSON, the text and the files', (context) => {
  const text = `var y; varexo e; parameters rho; rho = 0.5; model; y = rho*y(-1) + e; end; shocks; var e = 1; end;
    stoch_simul(order=1, irf=0);
    rho = 0.9; stoch_simul(order=1);
    rho = 2; stoch_simul;`;
  const { points, runs } = JSON.parse(solveText(context, text, '--json', '--at', 'y(-1)=1').stdout);
  assert.deepEqual(
    runs.map(({ line }) => line),
    [2, 3, 4],
  );
  assertAllClose(
    [points, runs[0].points, runs[1].points].map(([{ values }]) => values.y),
    [0.5, 0.5, 0.9],
    1e-14,
  );
  assert.match(runs[2].error, /stable/);
  const folder = temporaryFolder(context);
  assert.match(
    solveText(context, text, '--out', folder).stdout,
    /Run 2 \(line 3\), rho = 0.9, order 1: Moments[^]*5.263158/,
  );
  assert.ok(['moments.csv', 'run-2-moments.csv'].every((file) => readdirSync(folder).includes(file)));
});

test('a file that asks only for its steady state gets that', (context) => {
  const { status, stdout } = solveText(context, 'var b; model; b = 1.05*b(-1) - 1; end; steady;', '--json');
  assert.equal(status, 0);
  assertClose(JSON.parse(stdout).steadyState.b, 20, 1e-12);
});

test('what came before a failure is still printed', (context) => {
  const { status, stdout } = solveText(context, 'var p; varexo e; model; p = 2*p(+1) + e; end; check; stoch_simul;');
  assert.equal(status, 1);
  assert.match(stdout, /0 unstable roots for 1 forward-looking variable.*many stable solutions/);
  const late = solve('burnside --accuracy --json --order 1 --logs --at x(-1)=-1');
  assert.equal(late.status, 1);
  assert.ok('Perturbation 1' in JSON.parse(late.stdout).accuracy.methods);
});
