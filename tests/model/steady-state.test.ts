import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { simulatedMoments } from '../../lib/report/results/moments';
import { growth } from '../../lib/economies/growth';
import { jermann } from '../../lib/economies/jermann';
import { defineModel } from '../../lib/model/define';
import { literal } from '../../lib/model/expression';
import { Model } from '../../lib/model/model';
import { Structure } from '../../lib/model/structure';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertAllClose, assertClose, warningsOf } from '../helpers';
import { read } from '../dynare/helpers';

const solve = (variables, equations, rest = {}) =>
  defineModel({ variables, shocks: 'e', equations, ...rest }).steadyState();

/** An economy with a guess in place of its closed form. */
function guessed(economy, guess) {
  const { specification } = economy.structure;
  const assignments = economy.variables.map((name, i) => ({ name, value: literal(guess[i]) }));
  return new Model(new Structure({ ...specification, steadyState: [], guess: assignments }));
}

test('the search finds the closed form from guesses that are up to half wrong', () => {
  for (const economy of [growth, jermann]) {
    const exact = Object.values(economy.steadyState());
    const factors = fc.array(fc.integer({ min: 50, max: 150 }), { minLength: exact.length, maxLength: exact.length });
    fc.assert(
      fc.property(factors, (percent) => {
        const found = guessed(
          economy,
          exact.map((value, i) => (value * percent[i]) / 100),
        ).steadyState();
        assertAllClose(Object.values(found), exact, 1e-8);
      }),
      { seed: 1, numRuns: 15 },
    );
  }
});

test('the search leaves a guess at which the equations are undefined', () => {
  assertAllClose(
    Object.values(solve('a b', ['log(a) = 0.5*log(a(-1)) + 1 + e', '1/b = a'])),
    [Math.exp(2), Math.exp(-2)],
    1e-10,
  );
});

test('the units of variables and equations do not matter', () => {
  const { a, b } = solve('a b', ['1e-12*a*b = 1e-12*6', '1e9*(a/1e8 + b*1e8) = 5e9'], {
    guess: { a: 3.5e8, b: 1.5e-8 },
  });
  assertAllClose([a / 1e8, b * 1e8], [3, 2], 1e-10);
});

test('a part of the steady state may be closed and the rest searched for', () => {
  assertAllClose(
    Object.values(solve('a b', ['a*b^2 = 18', 'a = 2'], { steadyState: { a: 2 }, guess: { b: 1 } })),
    [2, 3],
    1e-12,
  );
});

test('under a unit root the state keeps its guess', () => {
  const walk = solve('y p g', ['y = 2*p + g', 'p = p(-1)*g', 'g = 0.3 + 0.7*g(-1) + e'], { guess: { p: 5, g: 1.2 } });
  assertAllClose([walk.y, walk.p, walk.g], [11, 5, 1], 1e-10);
  // Here the root shows only after rounding: beta times R is 1.
  const parameters = { beta: 0.97, R: '1/beta' };
  const saver = solve('c b', ['1/c = beta*R/c(+1)', 'c + b = 1 + R*b(-1) + e'], { parameters, guess: { c: 2, b: 4 } });
  assertAllClose([saver.b, saver.c], [4, 1 + 4 * (1 / 0.97 - 1)], 1e-10);
});

test('a root near 1 is not taken for a unit root', () => {
  assertClose(solve('y', ['y = 0.999999*y(-1) + 0.001 + e']).y, 1000, 1e-8);
});

test('a static equation decides even where the guess meets the dynamic one', () => {
  assert.equal(read('var y; varexo e; model; [dynamic] y = y(-1) + e; [static] y = 5; end;').steadyState().y, 5);
  const contradicted = read('var y; varexo e; model; [dynamic] y = 0.5*y(-1) + e; [static] y = 5; end;');
  assert.throws(() => contradicted.steadyState(), /No steady state.*equation 1/);
});

test('a change that leaves the guess far behind is followed from the first calibration', () => {
  const model = defineModel({ variables: 'y', parameters: { a: 0 }, equations: ['log(y - a) = 0'], guess: { y: 1.5 } });
  assertClose(model.with({ a: 1e4 }).steadyState().y, 1e4 + 1, 1e-12);
});

test('a missing or wrong steady state names the equation', () => {
  for (const law of ['y = y(-1) + 0.01 + e', 'y^2 = -1', 'exp(y) = 0', 'y = 0.1*3*y(-1)/0.3 + 0.01']) {
    assert.throws(
      () => solve('x y', { Fine: 'x = 1', Law: law }),
      { name: 'ComputationError', message: /No steady state.*equation 2 \(Law\)/ },
      law,
    );
  }
  assert.throws(
    () => solve('x y', ['x = 1', 'y = x'], { steadyState: { x: 1, y: 1.001 } }),
    /is wrong: equation 2 .* off by 0\.001/,
  );
  assert.throws(() => solve('x', ['x = 1'], { steadyState: { x: 'log(-1)' } }), /the formula for x/);
});

test('rounding noise is exactly 0, in a search and in a closed form, and small true values are kept', () => {
  const equations = [
    'y = 1.1*exp(z)',
    'c = 0.7*y',
    'g = 0.3*STEADY_STATE(y)',
    'nx = y - c - g',
    'share = nx/y',
    'z = 0.9*z(-1) + e',
    'm = 1e-40*y',
    'w = 1 + m*log(m)',
  ];
  const steadyState = { z: 0, y: 1.1, c: '0.7*y', g: '0.3*y', nx: 'y - c - g', share: 'nx/y', m: '1e-40*y', w: 1 };
  for (const given of [{ guess: { y: 1, c: 1, g: 1, z: 0.3, m: 1 } }, { steadyState }]) {
    const { nx, share, z, m } = solve('y c g nx share z m w', equations, given);
    assert.deepEqual([nx, share, z], [0, 0, 0]);
    assertClose(m * 1e40, 1.1, 1e-13);
  }
});

test('net exports that are 0 but for rounding stay in levels', () => {
  const equations = [
    'y = 1.1*exp(z)',
    'c = 0.7*y',
    'g = 0.3*STEADY_STATE(y)',
    'nx = y - c - g',
    'z = 0.9*z(-1) + 0.01*e',
  ];
  const solution = perturb(
    defineModel({ variables: 'y c g nx z', shocks: 'e', equations, guess: { y: 1, c: 1, g: 1 } }),
    { logs: true },
  );
  assert.deepEqual(solution.logs, ['y', 'c', 'g']);
  assertClose(simulatedMoments(solution, { logs: true, paths: 2 }).mean.nx, 0, 0.01);
});

test('a variable that hardly matters in one equation is not sent to another steady state at 0', () => {
  const { k } = solve('k w', ['k = 0.2*(k(-1)^2)^0.25 + 0.9*k(-1)', 'w = 1 + 1e-20*k'], { guess: { k: 3 } });
  assertClose(k, 4, 1e-13);
});

test('a guess with a small residual but a large error is improved', () => {
  assertClose(solve('y', ['y = 0.999999*y(-1) + 0.001 + e'], { guess: { y: 1001 } }).y, 1000, 1e-8);
});

test('a drift is refused in any units', () => {
  for (const drift of [1e-14, 1e-8, 1e8])
    assert.throws(() => solve('y', [`y = y(-1) + ${drift} + e`]), /No steady state/, String(drift));
});

test("within Dynare's tolerance, a closed form passes if it is rounded, warns if rough, and is refused if wrong", () => {
  const withCapital = (k) =>
    read(`var c k z; varexo e; model; c^(-5) = 0.99*c(+1)^(-5)*(0.975 + 0.33*3*exp(z(+1))*k^(-0.67));
      c + k = 3*exp(z)*k(-1)^0.33 + 0.975*k(-1); z = 0.9*z(-1) + e; end;
      steady_state_model; z = 0; k = ${k}; c = 3*k^0.33 - 0.025*k; end;`);
  for (const k of [146.1, 146])
    assert.deepEqual(
      warningsOf(() => assert.equal(withCapital(k).steadyState().k, k)),
      [],
    );
  assert.match(warningsOf(() => withCapital(150).steadyState()).join(), /is rough: equation 1/);
  for (const k of [28.35, 120])
    assert.throws(() => withCapital(k).steadyState(), new RegExp(`is wrong: equation 1 .*k = ${k}`));
});

test('a closed form that rounds a small value to 0 still solves', () => {
  const model = read(`var y c tb share; varexo e; model; y = 1.000003 + e; c = 1; tb = y - c; share = tb/y; end;
    steady_state_model; y = 1.000003; c = 1; tb = y - c; share = 0; end;`);
  assert.match(warningsOf(() => model.steadyState()).join(), /is rough: equation 4/);
});

test('a misspelt closed form, and a guess that is not needed, are warned of', () => {
  const warnings = (given) => warningsOf(() => solve('output', ['output = 2 + e'], given)).join();
  assert.match(warnings({ steadyState: { ouput: 2 } }), /"ouput" in steadyState has no effect.*Did you mean "output"/);
  assert.match(warnings({ steadyState: { output: 2 }, guess: { output: 1 } }), /guess for output has no effect/);
  assert.equal(warnings({ steadyState: { half: 1, output: '2*half' } }), '');
});

test('a parameter that is 0 but for rounding leaves no noise in the steady state', () => {
  const parameters = { beta: 0.99, r: 0.010101010101010102, gap: '1/beta - 1 - r', small: '1e-30*beta' };
  const equations = ['x = gap + 0.5*x(-1) + e', 'y = small'];
  for (const steadyState of [{}, { x: 0 }])
    assert.deepEqual(
      warningsOf(() =>
        assert.deepEqual(solve('x y', equations, { parameters, steadyState }), { x: 0, y: 1e-30 * 0.99 }),
      ),
      [],
    );
});
