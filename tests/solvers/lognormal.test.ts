import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { eulerErrors } from '../../lib/analysis/accuracy/euler-errors';
import { impulseResponses } from '../../lib/analysis/simulation/impulse-responses';
import { burnside } from '../../lib/economies/burnside';
import { burnsideExact } from '../../lib/economies/burnside-exact';
import { jermann } from '../../lib/economies/jermann';
import { jermannLognormalMethod } from '../../lib/economies/jermann-methods';
import { defineModel } from '../../lib/model/define';
import { gaussHermite } from '../../lib/numerics/probability/quadrature';
import { lognormalPrices } from '../../lib/solvers/lognormal/lognormal';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { redefine } from '../../lib/solvers/redefine';
import reference from '../fixtures/reference/jermann.json';
import { assertAllClose, assertClose } from '../helpers';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const sum = (values) => values.reduce((total, value) => total + value);
const assets = { discountFactor: 'beta*mu(+1)/mu', bond: 'pf', stock: 'p', dividend: 'd' };
const loglinear = perturb(jermann, { logs: true });

/** Exactly loglinear, with a cycle of complex roots, a second lag, two correlated shocks and a lagged price. */
const cycles = defineModel({
  name: 'cycles',
  variables: 'c d p pf r',
  shocks: 'u v',
  parameters: { beta: 0.97, gamma: 4 },
  equations: [
    'log(c) = 1.5*log(c(-1)) - 0.8*log(c(-2)) + u',
    'log(d/2) = 0.9*log(d(-1)/2) + 0.3*log(c(-1)) + v',
    'p = beta*(c(+1)/c)^(-gamma)*(p(+1) + d(+1))',
    'pf = beta*(c(+1)/c)^(-gamma)',
    'r = (p + d)/p(-1)',
  ],
  covariance: [
    [4e-4, 3e-4],
    [3e-4, 9e-4],
  ],
  steadyState: { c: 1, d: 2, p: '2*beta/(1-beta)', pf: 'beta', r: '1/beta' },
});

test("it gives Burnside's closed form, whose discount factor is lognormal", () => {
  fc.assert(
    fc.property(between(-5, 0.5), between(-0.9, 0.6), between(0, 0.02), between(-0.2, 0.2), (theta, rho, sigma, x) => {
      const model = burnside.with({ theta, rho, sigma, beta: 0.9 });
      const priced = lognormalPrices(perturb(model), {
        discountFactor: 'beta*exp(theta*x(+1))',
        stock: 'y',
        dividend: '1',
      });
      assertClose(priced.at({ x }).y, burnsideExact(model).at({ x }).y, 1e-9);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('in a loglinear economy the prices solve their Euler equations', () => {
  const priced = lognormalPrices(perturb(cycles, { logs: true }), {
    ...assets,
    discountFactor: 'beta*(c(+1)/c)^(-gamma)',
  });
  const grid = { 'c(-1)': [0.9, 1.1], 'd(-1)': [1.5, 2.2], u: [-0.05, 0.03] };
  assert.ok(eulerErrors(redefine(priced, { r: '(p + d)/p(-1)' }), { grid, expectation: gaussHermite(12) }).max < -9);
  assert.ok(eulerErrors(perturb(cycles, { logs: true }), { grid }).max > -3);
});

test("a random walk gives Gordon's formula and a flat yield curve", () => {
  const walk = defineModel({
    name: 'walk',
    variables: 'z p',
    shocks: 'e',
    parameters: { beta: 0.9999, gamma: 1.1, sigma: 0.05 },
    equations: ['z = z(-1) + sigma*e', 'p = beta*exp(gamma*(z - z(+1)))*(p(+1) + exp(z(+1)))'],
    steadyState: { z: 0, p: 'beta/(1-beta)' },
  });
  const discountFactor = 'beta*exp(gamma*(z - z(+1)))';
  const price = (model) =>
    lognormalPrices(perturb(model, { logs: ['p'] }), { discountFactor, stock: 'p', dividend: 'exp(z)' });
  const ratio = 0.9999 * Math.exp((0.1 * 0.05) ** 2 / 2);
  assertClose(price(walk).at({ z: 0.3 }).p, (Math.exp(0.3) * ratio) / (1 - ratio), 1e-10);
  const bonds = [1, 2, 3].map((n) => (0.9999 * Math.exp((1.1 * 0.05) ** 2 / 2)) ** n);
  assertAllClose(price(walk).strips('1', 3, { z: 0.3 }), bonds, 1e-13);
  assert.throws(() => price(walk.with({ gamma: 2 })), /no finite price: each distant dividend is worth 1.00115/);
});

test('the compressed strips add up to the plain ones, near the steady state and far from it', () => {
  const [priced, short, steady] = [
    lognormalPrices(loglinear, assets),
    lognormalPrices(loglinear, { ...assets, horizon: 500 }),
    jermann.steadyState(),
  ];
  fc.assert(
    fc.property(
      between(-0.1, 0.1),
      between(-0.4, 0.4),
      between(-0.2, 0.2),
      fc.constantFrom(0.3, 1, 5),
      (c, k, z, scale) => {
        const point = {
          'c(-1)': steady.c * Math.exp(scale * c),
          'k(-1)': steady.k * Math.exp(scale * k),
          z: scale * z,
        };
        const strips = priced.strips('d', 4000, point);
        assertClose(priced.at(point).p, sum(strips), 1e-10);
        assertClose(short.at(point).p, sum(strips.slice(0, 500)), 1e-10);
      },
    ),
    { seed: 2, numRuns: 30 },
  );
});

test('jermann agrees with an independent calculation, and without risk with its steady state', () => {
  const priced = jermannLognormalMethod.solve(jermann, { points: [] });
  for (const { at, values } of reference.find(({ method }) => method === 'lognormal').points)
    for (const [name, value] of Object.entries(values)) assertClose(priced.at(at)[name], value, 1e-8, name);
  const certain = jermannLognormalMethod.solve(jermann.with({ sigma: 0 }), { points: [] });
  assertAllClose(Object.values(certain.at()), Object.values(jermann.steadyState()), 1e-11);
});

test('bad input names its cause', () => {
  const refuses = (changes, message, solution = loglinear) =>
    assert.throws(() => lognormalPrices(solution, { ...assets, ...changes }), { name: 'InputError', message });
  refuses({}, /first-order solution/, perturb(jermann, { order: 2 }));
  refuses({ discountFactor: undefined }, /needs the discountFactor/);
  refuses({ dividend: undefined }, /give both/);
  refuses({ dividend: 'd(+1)' }, /variables of today, but not d\(\+1\)/);
  refuses({ dividend: 'z' }, /must be positive/);
  refuses({ bond: 'p' }, /a variable each/);
  refuses({ bond: 'pff' }, /pff.*pf/);
  refuses({ horizon: 0 }, /horizon must be a whole number/);
  refuses({ stock: 'k' }, /k feeds back/);
});

test('the priced solution keeps the units of the perturbation inside it', () => {
  const responses = (solution) => impulseResponses(solution, { periods: 10 }).responses.e.k;
  assertAllClose(responses(lognormalPrices(loglinear, assets)), responses(loglinear), 1e-13);
});

test('prices do not depend on the units of the states', () => {
  const price = (unit) => {
    const model = defineModel({
      variables: 'fast slow p',
      shocks: 'e',
      parameters: { unit },
      equations: [
        'fast = 0.1*fast(-1) + 0.01*e/unit',
        'slow = 0.99*slow(-1) + 0.01*unit*e',
        'p = 0.999*(p(+1) + exp(fast(+1)*unit + slow(+1)/unit))',
      ],
    });
    const options = { discountFactor: '0.999', stock: 'p', dividend: 'exp(fast*unit + slow/unit)' };
    return lognormalPrices(perturb(model), options).at({ slow: 0.1 * unit }).p;
  };
  for (const unit of [1e-8, 1e8]) assertClose(price(unit), price(1), 1e-10);
});
