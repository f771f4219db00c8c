import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { eulerErrors } from '../../../lib/analysis/accuracy/euler-errors';
import { growth } from '../../../lib/economies/growth';
import { defineModel } from '../../../lib/model/define';
import { StateSpace } from '../../../lib/model/state-space';
import { checkSolution } from '../../../lib/solvers/check/check';
import { logarithmsOf } from '../../../lib/solvers/check/logarithms';
import { perturb } from '../../../lib/solvers/perturbation/perturb';
import { project } from '../../../lib/solvers/projection/project';
import { redefine } from '../../../lib/solvers/redefine';
import { Solution } from '../../../lib/solvers/solution';
import { assertAllClose, assertClose, warningsOf } from '../../helpers';
import { brockMirman } from '../../models';
import { anyUnits, rewritten } from '../../rewriting';

test('one log-linear rule has one error, in levels or logs and at any scale of productivity', () => {
  const errorOf = (A, [c, k], logs) => {
    const inverse = logs ? (x) => x : (x) => `log(${x})`;
    const euler = `0.99*${c('(+1)')}^(-2)*(0.975 + 0.36*A*exp(z(+1))*${k('')}^(-0.64))`;
    const model = defineModel({
      variables: 'c k z',
      shocks: 'e',
      parameters: { A },
      equations: [
        `${c('')}^(-2) = ${euler}`,
        `${c('')} + ${k('')} = A*exp(z)*${k('(-1)')}^0.36 + 0.975*${k('(-1)')}`,
        'z = 0.95*z(-1) + 0.01*e',
      ],
      steadyState: {
        capital: '(0.36*A/(1/0.99 - 0.975))^(1/0.64)',
        k: inverse('capital'),
        c: inverse('A*capital^0.36 - 0.025*capital'),
        z: 0,
      },
    });
    const solution = perturb(model, { logs });
    const equation = `${c('')}^(-2) = ${euler}`;
    return [eulerErrors(solution, { equation }).max, eulerErrors(solution).max];
  };
  const plain = ['c', 'k'].map((name) => (date) => `${name}${date}`);
  const exponential = plain.map((leaf) => (date) => `exp(${leaf(date)})`);
  const inLevels = errorOf(1, plain, true);
  // The rule breaks the resource constraint by more than the Euler equation.
  assertClose(inLevels[0], -3.92, 0.005);
  assert.ok(inLevels[1] > inLevels[0]);
  for (const A of [0.53, 1, 1e4]) assertAllClose(errorOf(A, exponential, false), inLevels, 1e-8);
});

/** A rule in the old units, read in the new ones. */
class Converted extends Solution {
  constructor(
    private readonly rule,
    private readonly rewriting,
  ) {
    super('Converted', new StateSpace(rewriting.model), { iterations: 0, residual: 0 });
  }
  evaluate(state, variables) {
    const point = Object.fromEntries(this.space.names.map((name, i) => [name, state[i]]));
    const values = this.rewriting.toNew(this.rule.at(this.rewriting.toOld(point)));
    this.model.variables.forEach((name, i) => (variables[i] = values[name]));
  }
}

const ECONOMIES = {
  growth: {
    equations: [
      'c^(-3) = 0.95*c(+1)^(-3)*(0.9 + 0.3*y(+1)/k)',
      'y = exp(z)*k(-1)^0.3',
      'c + k = y + 0.9*k(-1)',
      'z = 0.8*z(-1) + 0.03*e',
    ],
    guess: { c: 1, k: 2.6, y: 1.3 },
    point: { 'k(-1)': 3, z: 0.05 },
    wrong: { c: '1.002*c' },
  },
  'gaps with a mean of zero': {
    equations: [
      'y = y(+1) - (i - p(+1)) + d',
      'p = 0.99*p(+1) + 0.1*y',
      'i = 1.5*p + 0.25*y',
      'd = 0.7*d(-1) + 0.002*e',
    ],
    point: { d: 0.003 },
    wrong: { p: '1.1*p' },
  },
};

for (const [name, { equations, guess, point, wrong }] of Object.entries(ECONOMIES)) {
  test(`the error of a given rule survives any rescaling, order and logs: ${name}`, () => {
    const variables = name === 'growth' ? 'c k y z' : 'y p i d';
    const model = defineModel({ variables, shocks: 'e', equations, guess });
    const rule = redefine(perturb(model, { order: 3 }), wrong);
    const expected = eulerErrors(rule, { grid: point }).max;
    assert.ok(expected > -4);
    const property = fc.property(anyUnits(4), (units) => {
      const rewriting = rewritten(equations, model.steadyState(), units);
      assertClose(eulerErrors(new Converted(rule, rewriting), { grid: rewriting.toNew(point) }).max, expected, 1e-6);
    });
    fc.assert(property, { seed: 3, numRuns: 25 });
  });
}

test('a logarithm is known by its use, and has the unit that its use gives it', () => {
  const model = defineModel({
    variables: 'c y g v d',
    shocks: 'e',
    equations: [
      'exp(c/100) = y',
      'y = 2 + 0.1*d*y',
      'g = 400*log(y/y(-1))',
      'v = -exp(-0.02*c) + 0.9*v(+1)',
      'd = 0.5*d(-1) + e',
    ],
    guess: { c: 70, y: 2 },
  });
  assert.deepEqual(Object.fromEntries(logarithmsOf(new StateSpace(model))), { c: 100, g: 400 });
});

test('a broken equation that does not look ahead is found and named', () => {
  const broken = redefine(project(growth), { i: '0' });
  const { max, worst } = eulerErrors(broken, { grid: { 'k(-1)': [23], z: [0] } });
  const { y, i } = growth.steadyState();
  assertClose(max, Math.log10(i / y), 0.02);
  assert.match(worst.equation, /Resources/);
  assert.equal(worst.state, 'k(-1) = 23, z = 0');
  assert.match(checkSolution(broken).equation, /Resources/);
});

test('a rule that forgets the process is found out', () => {
  const deaf = redefine(perturb(brockMirman, { logs: true }), {
    z: '0',
    k: 'alpha*beta*k(-1)^alpha',
    c: 'k(-1)^alpha - k',
  });
  const { largest, equation } = checkSolution(deaf);
  assert.ok(largest > 0.03);
  assert.match(equation, /Productivity/);
});

test('the check reaches the tails, where a typical state shows nothing', () => {
  // The payoff starts three standard deviations out.
  const model = defineModel({
    variables: 'y d',
    shocks: 'e',
    equations: ['y = d + 5*max(d - 0.03, 0)', 'd = 0.6*d(-1) + 0.008*e'],
  });
  let linear;
  warningsOf(() => (linear = perturb(model)));
  const { typical, largest, equation } = checkSolution(linear);
  assert.ok(typical < 1e-14 && largest > 0.05, `${typical}, ${largest}`);
  assert.match(equation, /equation 1/);
});

test('an exact rule passes, and one whose economy explodes says where', () => {
  assert.ok(checkSolution(perturb(brockMirman, { logs: true })).largest < 1e-14);
  const model = defineModel({ variables: 'x', shocks: 'e', equations: ['x = 0.9*x(-1) + x(-1)^2 + 0.1*e'] });
  assert.deepEqual((({ largest, explodes }) => [largest, explodes])(checkSolution(perturb(model, { order: 2 }))), [
    Infinity,
    true,
  ]);
});

test('with no shocks a rule is still judged away from the steady state', () => {
  const { largest } = checkSolution(perturb(growth.with({ sigma: 0 })));
  assert.ok(largest > 1e-5 && largest < 1e-2, String(largest));
});
