import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineModel } from '../../lib/model/define';
import { evaluate } from '../../lib/model/expression';
import { parseText, readExpression } from '../../lib/model/parser';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose } from '../helpers';

const valueOf = (text) => evaluate(parseText(readExpression, text, new Map(), 'Text'), () => NaN);

test("operators have Dynare's precedence", () => {
  for (const [text, value] of Object.entries({
    '1 - 2 - 3': -4,
    '8/4/2': 1,
    '-2^2': -4,
    '2^-1*4': 2,
    '2*-3': -6,
    '1 + 1 < 3 == 1': 1,
    '1.5d1 + .5 + 2.': 17.5,
    'LN(1) /* a */ + 1 // b\n + 1 % c': 2,
  })) {
    assert.equal(valueOf(text), value, text);
  }
});

test('a faulty expression says what to write', () => {
  assert.throws(() => valueOf('2^3^2'), /ambiguous/);
  assert.throws(() => valueOf('2 3'), /A product needs its "\*"/);
  assert.throws(() => valueOf('max(1)'), /takes two arguments/);
  assert.throws(() => valueOf('1 /* 2'), /no "\*\/"/);
  assert.throws(() => valueOf('constructor(1)'), /Unknown name/);
});

test('a long lead keeps the risk inside the function around it', () => {
  // x(+3) has the variance 1 + rho^2 + rho^4, and E exp(x) is 1 + variance/2 to second order.
  const model = defineModel({ variables: 'x y', shocks: 'e', equations: ['x = 0.5*x(-1) + e', 'y = exp(x(+3))'] });
  assertClose(perturb(model, { order: 2 }).at().y, 1 + (1 + 0.25 + 0.0625) / 2, 1e-12);
});

test('long lags of variables and shocks are states', () => {
  const model = defineModel({ variables: 'x', shocks: 'e', equations: ['x = 0.5*x(-3) + 2*e(-2)'] });
  assertClose(perturb(model, { order: 1 }).at({ 'x(-3)': 1, 'e(-2)': 3 }).x, 6.5, 1e-12);
});

test('a calibration that makes no sense names its fault', () => {
  const define = (rest) =>
    defineModel({ variables: 'y', shocks: 'e u', equations: ['y = a*e + u'], parameters: { a: 1 }, ...rest });
  assert.throws(() => define({ parameters: { a: 'sqrt(-1)' } }), /parameter a is not a number/);
  assert.throws(
    () =>
      define({
        covariance: [
          [1, 2],
          [2, 1],
        ],
      }),
    /not positive semidefinite/,
  );
  assert.throws(
    () =>
      define({
        covariance: [
          [1, 0.1],
          [0.2, 1],
        ],
      }),
    /given alike both ways/,
  );
  assert.throws(
    () =>
      define({
        covariance: [
          [-1, 0],
          [0, 1],
        ],
      }),
    /variance of the shock e/,
  );
});
