import assert from 'node:assert/strict';
import { test } from 'node:test';
import { amend } from '../../lib/model/amend';
import { defineModel } from '../../lib/model/define';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose } from '../helpers';

const base = defineModel({
  variables: 'x p',
  shocks: 'e',
  parameters: { rate: 0.25, beta: '1/(1+rate)', rho: 0.5, sigma: 0.1 },
  equations: { Process: 'x = rho*x(-1) + sigma*e', Price: 'p = x + beta*p(+1)' },
  steadyState: { x: 0, p: 0 },
});

test('a new variable is solved with the rest, at the same calibration', () => {
  const model = amend(base.with({ rho: 0.9 }), { variables: ['f'], equations: { Forecast: 'f = exp(x(+1))' } });
  assertClose(perturb(model, { order: 8 }).at({ x: 0.1 }).f, Math.exp(0.09 + 0.005), 1e-10);
  assert.equal(model.with({ rate: 1 }).parameters.beta, 0.5);
  assert.deepEqual(base.variables, ['x', 'p']);
});

test('an equation is replaced by name', () => {
  const model = amend(base, { equations: { Price: 'p = x(+1) + beta*p(+1)' } });
  assertClose(perturb(model).at({ x: 1 }).p, 0.5 / 0.6, 1e-12);
  assertClose(perturb(base).at({ x: 1 }).p, 1 / 0.6, 1e-12);
});

test('bad amendments name their cause', () => {
  assert.throws(() => amend(base, { equations: { Prise: 'p = x' } }), /Price/);
  assert.throws(() => amend(base, { equations: { Price: 'p = y' } }), /The equation Price/);
  assert.throws(() => amend(base, { variables: ['f'], equations: {} }), /equation/);
  assert.throws(() => amend(base, { variables: ['p'], equations: { Again: 'p = x' } }), /twice/);
  assert.throws(() => amend(base, { variables: 'f', equations: { Forecast: 'f = x' } }), /list of names/);
  assert.throws(() => perturb(amend(base, { equations: { Price: 'p = 1 + x' } })), /steady state is wrong/);
});
