import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { eulerErrors } from '../../../lib/analysis/accuracy/euler-errors';
import { simulate } from '../../../lib/analysis/simulation/simulate';
import { parseDynare } from '../../../lib/dynare/read';
import { growth } from '../../../lib/economies/growth';
import { defineModel } from '../../../lib/model/define';
import { normalCdf, normalDensity } from '../../../lib/numerics/probability/normal';
import { rouwenhorst, tauchen } from '../../../lib/numerics/probability/markov';
import { gaussHermite } from '../../../lib/numerics/probability/quadrature';
import { perturb } from '../../../lib/solvers/perturbation/perturb';
import { project } from '../../../lib/solvers/projection/project';
import { assertClose, warningsOf } from '../../helpers';
import { anyUnits, rewritten } from '../../rewriting';
import { textbookModel } from '../textbook';

/** The result of an action, and its warnings. */
function heard(action) {
  let result;
  const warnings = warningsOf(() => (result = action()));
  return [result, warnings];
}

const GROWTH = [
  'c^(-5) = 0.95*c(+1)^(-5)*(0.9 + 0.3*y(+1)/k)',
  'y = exp(z)*k(-1)^0.3',
  'c + k = y + 0.9*k(-1)',
  'z = 0.8*z(-1) + 0.02*e',
];
const plainGrowth = defineModel({
  variables: 'c k y z',
  shocks: 'e',
  equations: GROWTH,
  guess: { c: 1, k: 2.6, y: 1.3 },
});

for (const [method, tolerance, numRuns] of [
  ['chebyshev', 1e-9, 8],
  ['galerkin', 1e-9, 5],
  ['smolyak', 1e-8, 5],
  ['finite-elements', 1e-4, 2],
] as const) {
  test(`${method} gives the same economy in any units, order and logs`, () => {
    const point = { 'k(-1)': 2.75, z: 0.03 };
    const expected = perturb(plainGrowth, { order: 12 }).at(point);
    const property = fc.property(anyUnits(4), (units) => {
      const { model, toNew, toOld } = rewritten(GROWTH, plainGrowth.steadyState(), units);
      const [found, warnings] = heard(() => toOld(project(model, { method }).at(toNew(point))));
      assert.deepEqual(warnings, []);
      for (const name of ['c', 'k']) assertClose(found[name], expected[name], tolerance, name);
    });
    fc.assert(property, { seed: 11, numRuns, endOnFailure: true });
  });
}

test('the zero lower bound is solved unaided, in any units', () => {
  const equations = [
    'y = y(+1) - (i - p(+1)) + d',
    'p = 0.99*p(+1) + 0.1*y',
    'i = max(-0.005, 1.5*p + 0.25*y)',
    'd = 0.7*d(-1) + 0.002*e',
  ];
  for (const variables of [
    [0, 0, 0, 0],
    [7, -8, 3, -5],
  ]) {
    const units = { variables, equations: variables.toReversed(), logs: [], columns: [0, 1, 2, 3], rows: [0, 1, 2, 3] };
    const { model, toNew, toOld } = rewritten(equations, { y: 0, p: 0, i: 0, d: 0 }, units);
    const [solution, warnings] = heard(() => project(model));
    assert.deepEqual([warnings, solution.convergence.fellBack], [[], true]);
    // From time iteration on a fine grid.
    const [rest, slump] = [0, -0.005].map((d) => toOld(solution.at(toNew({ d }))));
    for (const ratio of [rest.y / 7.74e-5, rest.p / -1.003e-4, slump.y / -0.006387]) assertClose(ratio, 1, 0.005);
  }
});

test('an option that is far out of the money has its closed form', () => {
  const model = defineModel({
    variables: 'p d',
    shocks: 'e',
    equations: ['p = 0.9*p(+1) + max(d - 0.06, 0)', 'd = 0.9*d(-1) + 0.01*e'],
  });
  let exact = 0;
  for (let t = 1; t < 400; t++) {
    const spread = 0.01 * Math.sqrt((1 - 0.81 ** t) / 0.19);
    exact += 0.9 ** t * (spread * normalDensity(0.06 / spread) - 0.06 * normalCdf(-0.06 / spread));
  }
  assertClose(heard(() => project(model))[0].at().p / exact, 1, 0.005);
});

const calvo = (deviation) =>
  parseDynare(`var y infl disp num den reset z; varexo e;
    model; 1/y = infl^1.5*y^0.125/(y(+1)*infl(+1)); num = 0.9*disp*(y/exp(z))^2 + 0.7425*infl(+1)^10*num(+1);
    den = 1 + 0.7425*infl(+1)^9*den(+1); reset = num/den/0.9; 1 = 0.75*infl^9 + 0.25*reset^(-9);
    disp = 0.25*reset^(-10) + 0.75*infl^10*disp(-1); z = 0.9*z(-1) + e; end;
    steady_state_model; y = 1; infl = 1; disp = 1; reset = 1; z = 0; den = 1/0.2575; num = 0.9*den; end;
    shocks; var e; stderr ${deviation}; end;`);

test('the Calvo model is solved better than by third order, and says how', () => {
  for (const model of [calvo(0.01), calvo(0.015)]) {
    const [solution, warnings] = heard(() => project(model));
    assert.match(warnings.join('\n'), /^No accurate solution was found on a whole box.*least squares/);
    const [states] = heard(() => simulate(solution, { paths: 10, periods: 200, burnIn: 200, seed: 5 }));
    const [ours, third] = [solution, perturb(model, { order: 3 })].map((one) => eulerErrors(one, { states }));
    assert.ok(ours.max < third.max - 0.5 && ours.logOfMean < third.logOfMean - 1, `${ours.max}, ${third.max}`);
  }
});

test('a price whose sum diverges is refused, and not fitted', () => {
  const equations = ['y = 0.99*exp(-10*x(+1))*(1 + y(+1))', 'x = 0.9*x(-1) + 0.005*e'];
  assert.throws(
    () => project(defineModel({ variables: 'y x', shocks: 'e', equations, guess: { y: 99 } })),
    /did not converge/,
  );
});

test('a shock of 100% is named as the cause of a failure', () => {
  const model = parseDynare(`var c k n z; varexo e;
    model; 1/c = 0.99/c(+1)*(0.33*exp(z(+1))*(k/n(+1))^(-0.67) + 0.975); 1.8*c/(1 - n) = 0.67*exp(z)*(k(-1)/n)^0.33;
    c + k = exp(z)*k(-1)^0.33*n^0.67 + 0.975*k(-1); z = 0.97*z(-1) + e; end;
    initval; k = 9; c = 0.75; n = 0.33; end; shocks; var e; stderr 1; end;`);
  assert.throws(() => project(model), /e has a standard deviation of 1 \(100%\)/);
});

test('growth rates and a price level with a unit root add no states, and are exact', () => {
  const reports = [
    'dy = log(y/y(-1))',
    'dc = log(c/c(-4))',
    'log(P) = log(P(-1)) + 0.1*z',
    'seen = dy + noise',
    'noise = 0.5*noise(-1) + 0.01*u',
  ];
  const model = defineModel({
    variables: 'c k y z dy dc P seen noise',
    shocks: 'e u',
    equations: [...GROWTH, ...reports],
    steadyState: { ...plainGrowth.steadyState(), dy: 0, dc: 0, P: 1, seen: 0, noise: 0 },
  });
  const point = { 'k(-1)': 2.7, z: 0.02 };
  const [solution, warnings] = heard(() => project(model));
  assert.deepEqual(warnings, []);
  const { c, y, dy, dc, P, seen } = solution.at({ ...point, 'y(-1)': 1.2, 'c(-4)': 0.9, 'P(-1)': 50, noise: 0.3 });
  assertClose(c, project(plainGrowth).at(point).c, 1e-10);
  const exact = [Math.log(y / 1.2), Math.log(c / 0.9), 50 * Math.exp(0.002), dy + 0.3];
  [dy, dc, P, seen].forEach((value, i) => assertClose(value, exact[i], 1e-14));
});

test('debt that only accumulates is not taken for a report', () => {
  assert.throws(() => project(textbookModel('permanent income')), /unit root/);
});

test('a poor solution names its equation and state, and owns up to being worse than its start', () => {
  const [, coarse] = heard(() => project(growth, { degree: 0 }));
  assert.match(
    coarse.join('\n'),
    /worse than the second-order perturbation.*equation 1 \(Euler\) is off by [\d.]+% at k\(-1\) = .*, z = /,
  );
  // One node ignores risk, which only a check under the model's own shocks can see.
  const model = defineModel({
    variables: 'p z',
    shocks: 'e',
    equations: ['p = exp(z(+1))', 'z = 0.5*z(-1) + 0.3*e'],
    guess: { p: 1 },
  });
  assert.match(
    heard(() => project(model, { expectation: gaussHermite(1), degree: 4 }))[1][0],
    /is inaccurate.*off by 4\.[56]%/,
  );
  const narrow = { 'k(-1)': { range: [23, 23.3] }, z: { range: [-0.005, 0.005] } } as const;
  assert.match(
    heard(() => project(growth.with({ sigma: 0.04 }), { axes: narrow, degree: 0 }))[1][0],
    /outside the domain in \d+%/,
  );
});

test('a chain is checked against the process, and an honest coarse one is quiet', () => {
  const equations = GROWTH.with(3, 'z = 0.01 + 0.8*z(-1) + 0.02*e');
  const model = defineModel({ variables: 'c k y z', shocks: 'e', equations, guess: { c: 1, k: 2.7, y: 1.4 } });
  const solve = (expectation) =>
    project(model, { expectation, axes: { 'k(-1)': { range: [2, 4], polynomials: 9 }, z: {} } });
  const law = { states: 9, persistence: 0.8, deviation: 0.02 };
  assert.throws(() => solve(rouwenhorst(law)), /mean/);
  const point = { 'k(-1)': 2.8, z: 0.05 };
  assertClose(solve(rouwenhorst({ ...law, mean: 0.05 })).at(point).c, perturb(model, { order: 7 }).at(point).c, 1e-5);
  assert.deepEqual(heard(() => solve(tauchen({ ...law, states: 5, mean: 0.05 })))[1], []);
});

test('an option that would change nothing is named', () => {
  const axes = { 'k(-1)': { range: [15, 32], polynomials: 7 }, z: { range: [-0.1, 0.1], polynomials: 7 } } as const;
  const [, warnings] = heard(() => project(growth, { axes, degree: 3, width: 2, nodes: 9 }));
  assert.deepEqual(
    warnings.map((text) => text.split(' has no effect')[0]),
    ['"nodes"', '"width"', '"degree"'],
  );
  assert.throws(() => project(growth, { level: 2 }), /needs the method smolyak/);
});
