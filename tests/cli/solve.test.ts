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
