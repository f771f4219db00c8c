import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { dynareReport } from '../../../lib/report/dynare/report';
import { assertAllClose, assertClose, root, warningsOf } from '../../helpers';

// expected.json is Dynare 5.3's output, from scripts/dynare-fixtures.cjs. Dynare simulates there with the kit's draws.
const folder = join(root, 'tests/fixtures/dynare/reports');
const fixtures = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));

const WARNINGS = {
  'unit-root': /^A unit root leaves p with no unconditional moments\.$/,
  'path-expectation': /^histval cannot give an EXPECTATION [^\n]*$/,
  'path-values-replaced': /^The path takes the terminal values of y from steady_state_model, as Dynare 5 does[^\n]*$/,
};

/** `actual` holds every number of `expected`, in which null marks a number that Dynare does not have. */
function assertHolds(actual, expected, tolerance, label) {
  if (expected === null) return;
  if (typeof expected === 'number') return assertClose([actual].flat()[0], expected, tolerance, label);
  for (const key of Object.keys(expected)) assertHolds(actual?.[key], expected[key], tolerance, `${label}.${key}`);
}

function assertPolicy(actual, expected) {
  const sorted = (policy) => new Map(Object.entries(policy).map(([term, row]) => [term.split(',').sort().join(), row]));
  const own = sorted(actual);
  assert.ok([...own.keys()].every((term) => sorted(expected).has(term)));
  for (const [term, row] of sorted(expected))
    for (const name of Object.keys(row)) assertClose(own.get(term)?.[name] ?? 0, row[name], 1e-8, `${name} on ${term}`);
}

function assertMoments(actual, { autocorrelation = null, varianceDecomposition = null, ...exact }, name) {
  // Dynare starts its one-sided filter from a large variance, and the kit from an infinite one.
  assertHolds(actual, exact, name === 'simulated-one-sided' ? 1e-5 : 1e-8, 'moments');
  // In a sample, Dynare's divisors and end points for these two differ from the kit's by a few periods in 4,000. Its
  // pruned autocorrelations of order 3 are not exact; pruned-moments.test.ts checks the kit's by quadrature.
  const tolerance = name.startsWith('simulated') || name === 'pruned-3' ? 3e-3 : 1e-8;
  assertHolds(actual, { autocorrelation, varianceDecomposition }, tolerance, 'moments');
}

function assertReport(report, expected, name) {
  assert.ok(expected.path || expected.policy || expected.moments);

  assert.equal(report.residuals?.length, expected.residuals?.length);
  expected.residuals?.forEach((values, i) => assertAllClose(report.residuals[i].values, values, 1e-9, 'residual'));
  assert.equal(report.eigenvalues?.moduli.length, expected.eigenvalues?.length);
  expected.eigenvalues?.forEach((modulus, i) => {
    if (modulus === null || modulus > 1e13) assert.equal(report.eigenvalues.moduli[i], Infinity);
    else assertClose(report.eigenvalues.moduli[i], modulus, 1e-7, `root ${i}`);
  });
  if (expected.policy && name !== 'simulated-hp') assertPolicy(report.policy, expected.policy);
  assert.equal('moments' in report, 'moments' in expected);
  if (expected.moments) assertMoments(report.moments, expected.moments, name);
  for (const [key, path] of Object.entries(expected.responses ?? {})) {
    const [variable, shock] = key.split('_');
    assertAllClose(report.impulses.responses[shock][variable], path, 1e-8, key);
  }
  for (const [variable, path] of Object.entries(expected.path ?? {})) {
    const own = report.path.variables[variable];
    assertAllClose(own.slice(1, path.length + 1), path, 1e-7, `${variable} in period`);
    if (expected.start) assertClose(own[0], expected.start[variable], 1e-9, `${variable} in period 0`);
  }
}

for (const [name, expected] of Object.entries(fixtures)) {
  test(`the report of ${name}.mod has Dynare's numbers`, () => {
    let report;
    const warnings = warningsOf(() => (report = dynareReport(join(folder, `${name}.mod`))));
    assert.match(warnings.join('\n'), WARNINGS[name] ?? /^$/);
    const { runs = [expected] } = expected;
    assert.equal(report.runs.length, runs.length);
    assertReport(report, runs[0], name);
    runs.forEach((run, i) => assertReport(report.runs[i], run, name));
  });
}
