import assert from 'node:assert/strict';
import { test } from 'node:test';
import katex from 'katex';
import { growth } from '../../lib/economies/growth';
import { jermann } from '../../lib/economies/jermann';
import { recursiveGrowth } from '../../lib/economies/recursive-growth';
import { defineModel } from '../../lib/model/define';
import { expressionToLatex } from '../../lib/model/latex';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose } from '../helpers';
import { brockMirman, twoShock } from '../models';

test('a steady state is found from a guess', () => {
  assertClose(brockMirman.steadyState().k, (0.36 * 0.96) ** (1 / 0.64), 1e-14);
});

test('`with` leaves the original alone, and derived parameters follow', () => {
  const model = defineModel({ variables: 'x', parameters: { r: 0.25, beta: '1/(1+r)' }, equations: ['x = beta'] });
  assert.equal(model.with({ r: 1 }).steadyState().x, 0.5);
  assert.equal(model.with({ beta: 0.1 }).with({ r: 1 }).steadyState().x, 0.1);
  assert.equal(model.steadyState().x, 0.8);
});

const base = {
  variables: 'x y',
  shocks: 'e',
  parameters: { rho: 0.5 },
  equations: ['x = rho*x(-1) + e', 'y = exp(x)'],
};
const mistakes = [
  [
    'an unknown name',
    { equations: ['x = rh0*x(-1) + e', 'y = x'] },
    /Equation 1: Unknown name "rh0". Did you mean "rho"\?\n.*\n {6}\^/,
  ],
  ['too few equations', { equations: ['x = e'] }, /1 equations? for 2 variables.*No equation holds y/],
  [
    'too many equations',
    { equations: [...base.equations, 'y = 1'] },
    /3 equations for 2 variables.*equation 3 \(y = 1\)/,
  ],
  [
    'a wrong steady state',
    { steadyState: { x: 0, y: 2 } },
    /steady state is wrong: equation 2 \(y = exp\(x\)\) is off by 1/,
  ],
  ['no steady state', { equations: ['x = x(-1) + 1 + e', 'y = x'] }, /No steady state.*equation 1 /],
  ['a name declared twice', { shocks: 'e x' }, /"x" is declared twice/],
  ['a misspelt key', { gues: {} }, /Did you mean "guess"/],
  ['a guess for no variable', { guess: { yy: 1 } }, /Unknown variable "yy"/],
  ['a negative variance', { covariance: [[-1]] }, /variance of the shock e/],
  [
    'an impossible correlation',
    {
      shocks: 'e u',
      covariance: [
        [1, 2],
        [2, 1],
      ],
    },
    /not positive semidefinite/,
  ],
] as const;

for (const [mistake, change, message] of mistakes) {
  test(`${mistake} is named`, () => assert.throws(() => defineModel({ ...base, ...change }).steadyState(), message));
}

test('parameters of the economies are held to their ranges', () => {
  assert.throws(() => growth.with({ betta: 0.9 }), /Did you mean "beta"/);
  assert.throws(() => growth.with({ beta: 1 }), /beta must lie strictly between 0 and 1/);
  assert.throws(() => jermann.with({ rho: -1 }), /rho must .* stationary/);
  assert.throws(() => recursiveGrowth.with({ sigma: -0.1 }), /sigma must not be negative/);
  assert.throws(() => growth.with({ tau: NaN }), /tau must be a finite number/);
});

test('LaTeX keeps the brackets that matter, and only those', () => {
  const latex = (text) => expressionToLatex(growth.parse(text), new Map());
  assert.equal(latex('c-(y-i)'), 'c_{t} - \\left(y_{t} - i_{t}\\right)');
  assert.equal(latex('(beta*c(+1))^(1-tau)'), '\\left(\\beta c_{t+1}\\right)^{1 - \\tau}');
  assert.equal(latex('(1-delta)/(k(-1))*2'), '\\frac{1 - \\delta}{k_{t-1}} \\cdot 2');
});

test('every typeset model and rule is valid mathematics, whatever its labels', () => {
  const labels = { x: { latex: '}$$<b>' }, y: { latex: 'y^*', description: '<b>|$' } };
  for (const model of [growth, jermann, recursiveGrowth, twoShock, defineModel({ ...base, labels })]) {
    const text = `${model.toMarkdown()}\n${perturb(model, { order: 3, logs: true }).toMarkdown()}`;
    const formulas = [...text.replaceAll('\\$', '').matchAll(/\$\$([^$]+)\$\$|\$([^$]+)\$/g)].map(
      (match) => match[1] ?? match[2],
    );
    assert.ok(formulas.length > 2 * model.variables.length);
    for (const formula of formulas) katex.renderToString(formula, { displayMode: true, strict: true });
    assert.doesNotMatch(text, /<b>/);
  }
});
