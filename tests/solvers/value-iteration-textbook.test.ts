import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { eulerErrors } from '../../lib/analysis/accuracy/euler-errors';
import { simulate } from '../../lib/analysis/simulation/simulate';
import { simulatedMoments } from '../../lib/report/results/moments';
import { defineModel } from '../../lib/model/define';
import { rouwenhorst } from '../../lib/numerics/probability/markov';
import { gaussHermite } from '../../lib/numerics/probability/quadrature';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { expectedUtility } from '../../lib/solvers/value-iteration/aggregators';
import { valueIteration } from '../../lib/solvers/value-iteration/value-iteration';
import { assertClose, warningsOf } from '../helpers';

const beta = 0.95;
const aggregator = expectedUtility({ discount: beta });
const utility = (gamma) => (gamma === 1 ? 'log(c)' : `c^(${1 - gamma})/(${1 - gamma})`);

function solveQuietly(problem, options = {}) {
  let solution;
  assert.deepEqual(
    warningsOf(() => (solution = valueIteration({ aggregator, ...problem }, options))),
    [],
  );
  return solution;
}

const cake = (gamma) => ({
  model: defineModel({ variables: 'c w', equations: [`c(+1) = ${beta}^(1/${gamma})*c`, 'w = w(-1) - c'] }),
  control: 'w',
  bounds: [0, 'w(-1)'],
  definitions: { c: 'w(-1) - w' },
  reward: utility(gamma),
  domain: [0, 10],
});

test('a cake of any size is eaten at the rate of the closed form, whether or not an empty plate has a finite utility', () => {
  const byConsumption = { control: 'c', definitions: { w: 'w(-1) - c' } };
  for (const gamma of [0.5, 1, 5]) {
    for (const changes of [{}, { ...byConsumption, domain: [0.01, 10] }]) {
      const solution = solveQuietly({ ...cake(gamma), ...changes });
      const share = 1 - beta ** (1 / gamma);
      for (const w of [1, 10]) assertClose(solution.at({ 'w(-1)': w }).c / (share * w), 1, 3e-4, `γ = ${gamma}`);
      assertClose(solution.at({ 'w(-1)': 1e-20 }).c / (share * 1e-20), 1, 0.01);
      assert.equal(solution.at({ 'w(-1)': 0 }).c, 0);
    }
  }
});

test('a cake can be simulated and judged, from the middle of the domain or from a given size', () => {
  const solution = solveQuietly(cake(0.5));
  assertClose(solution.at().c, 0.0975 * 5, 1e-4);
  const left = simulate(solution, { periods: 20, burnIn: 0, start: { w: 1 } }).series('w');
  assertClose(left[19], beta ** 40, 1e-4);
  assert.ok(eulerErrors(solution, { grid: { 'w(-1)': [0.1, 1, 9] } }).max < -4);
});

test('a melting cake gets a deeper grid, and a warning where none is deep enough', () => {
  const melting = (kept) => ({
    ...cake(1),
    model: defineModel({ variables: 'c w', equations: [`c(+1) = ${beta * kept}*c`, `w = ${kept}*(w(-1) - c)`] }),
    control: 'c',
    definitions: { w: `${kept}*(w(-1) - c)` },
  });
  assertClose(solveQuietly(melting(0.9)).at({ 'w(-1)': 1 }).c / (1 - beta), 1, 5e-4);
  for (const [kept, options] of [
    [0.3, {}],
    [1, { spacing: 'even' }],
  ])
    assert.match(warningsOf(() => valueIteration({ aggregator, ...melting(kept) }, options))[0], /past the first node/);
});

test('small Euler errors that add up over the life of a cake are warned of', () => {
  const [warning] = warningsOf(() => valueIteration({ aggregator, ...cake(5) }, { gridSize: 100 }));
  assert.match(warning, /add up to about 5\.\d%/);
});

test('a cake counted backwards runs out at the top of its domain', () => {
  const solution = solveQuietly({
    model: defineModel({ variables: 'c eaten', equations: [`c(+1) = ${beta}*c`, 'eaten = eaten(-1) + c'] }),
    control: 'c',
    bounds: [0, '10 - eaten(-1)'],
    definitions: { eaten: 'eaten(-1) + c' },
    reward: 'log(c)',
    domain: [0, 10],
  });
  assertClose(solution.at({ 'eaten(-1)': 4 }).c / (6 * (1 - beta)), 1, 1e-3);
});

test('a cake with a random return, or eaten with a changing appetite, has its closed form', () => {
  const risky = solveQuietly(
    {
      model: defineModel({
        variables: 'c w R',
        shocks: 'e',
        equations: [`c^(-3) = ${beta}*R(+1)*c(+1)^(-3)`, 'w = R*w(-1) - c', 'R = exp(0.05*e)'],
      }),
      control: 'c',
      bounds: [0, 'R*w(-1)'],
      definitions: { w: 'R*w(-1) - c' },
      reward: utility(3),
      domain: [0, 10],
    },
    { gridSize: 500 },
  );
  assertClose(risky.at({ 'w(-1)': 1, R: 1.02 }).c / 1.02 / (1 - (beta * Math.exp(0.005)) ** (1 / 3)), 1, 1e-3);

  const model = defineModel({
    variables: 'c w z',
    shocks: 'e',
    equations: [`z/c = ${beta}*z(+1)/c(+1)`, 'w = w(-1) - c', 'z = 0.3 + 0.7*z(-1) + 0.05*e'],
  });
  const chain = rouwenhorst({ states: 5, persistence: 0.7, deviation: 0.05, mean: 1 });
  const moody = solveQuietly({ ...cake(1), model, reward: 'z*log(c)' }, { chain });
  assertClose(moody.at({ 'w(-1)': 1, z: 1.1 }).c / (1.1 / (1 / (1 - beta) + 0.1 / (1 - 0.7 * beta))), 1, 1e-4);
});

const cash = '1.02*a(-1) + exp(z)';
const income = rouwenhorst({ states: 5, persistence: 0.9, deviation: 0.2 });
const saving = {
  model: defineModel({
    variables: 'c a z',
    shocks: 'e',
    equations: [`c^(-2) = ${beta}*1.02*c(+1)^(-2)`, `c + a = ${cash}`, 'z = 0.9*z(-1) + 0.2*e'],
    guess: { c: 1 },
  }),
  control: 'a',
  bounds: [0, cash],
  definitions: { c: `${cash} - a` },
  reward: '-1/c',
  domain: [0, 60],
};

/** Carroll's endogenous grid for `saving`: for each state of the chain, consumption as a function of assets. */
function endogenousGrid() {
  const saved = Array.from({ length: 600 }, (_, i) => 60 * (i / 599) ** 3);
  const nodes = [...income.nodes];
  let rules = nodes.map((z) => (a) => 1.02 * a + Math.exp(z));
  for (let round = 0; round < 300; round++) {
    const marginal = rules.map((rule) => saved.map((a) => rule(a) ** -2));
    rules = nodes.map((z, state) => {
      const expected = saved.map((_, i) =>
        marginal.reduce((sum, row, to) => sum + income.transition[5 * state + to] * row[i], 0),
      );
      const eaten = expected.map((value) => (beta * 1.02 * value) ** -0.5);
      const held = eaten.map((c, i) => (c + saved[i] - Math.exp(z)) / 1.02);
      return (a) => {
        if (a <= held[0]) return 1.02 * a + Math.exp(z);
        let low = 0;
        for (let stride = 512; stride >= 1; stride /= 2)
          if (low + stride < 599 && held[low + stride] <= a) low += stride;
        return eaten[low] + ((eaten[low + 1] - eaten[low]) * (a - held[low])) / (held[low + 1] - held[low]);
      };
    });
  }
  return rules;
}

test('saving with a borrowing limit, which has no steady state, agrees with an endogenous grid', () => {
  const solution = solveQuietly(saving, { chain: income });
  assertClose(solution.at({ 'a(-1)': 1, z: 0 }).c, 1.06003, 2e-5);
  endogenousGrid().forEach((rule, state) => {
    for (const a of [0, 0.014, 0.05, 0.3, 2, 15])
      assertClose(solution.at({ 'a(-1)': a, z: income.nodes[state] }).c / rule(a), 1, 5e-4, `a = ${a}`);
  });
  const rest = solution.at();
  assertClose(solution.at({ 'a(-1)': rest.a }).a, rest.a, 1e-9);
  assert.ok(eulerErrors(solution, { expectation: income }).max < -2.5);
  const { mean } = simulatedMoments(solution, { paths: 8, periods: 5000, chain: income });
  assertClose(
    mean.c,
    0.02 * mean.a + income.nodes.reduce((sum, z, i) => sum + ([1, 4, 6, 4, 1][i] * Math.exp(z)) / 16, 0),
    0.05,
  );
});

test('no limit is broken between the nodes or the states, however the limit is stated', () => {
  const byConsumption = { control: 'c', definitions: { a: `${cash} - c` } };
  const variants = [
    [{}, { gridSize: 1000 }],
    [{}, { interpolation: 'schumaker' }],
    [{}, { interpolation: 'linear' }],
    [{}, { choice: 'discrete' }],
    [byConsumption, {}],
    [{ ...byConsumption, bounds: [0, `${cash} + 5`] }, {}],
  ];
  const states = fc.tuple(fc.integer({ min: 0, max: 1000 }), fc.integer({ min: -150, max: 150 }));
  for (const [changes, options] of variants) {
    warningsOf(() => {
      const problem = { aggregator, ...saving, domain: [0, 30], ...changes };
      const solution = valueIteration(problem, { chain: income, spacing: 'even', gridSize: 300, ...options });
      assertClose(solution.at({ 'a(-1)': 0.014, z: income.nodes[0] }).a, 0, 1e-15);
      const property = fc.property(states, ([assets, z]) => {
        const { a, c } = solution.at({ 'a(-1)': assets / 2000, z: z / 100 });
        assert.ok(a >= 0 && c > 0);
      });
      fc.assert(property, { seed: 1, numRuns: 300 });
      assert.ok(
        simulate(solution, { periods: 5000 })
          .series('a')
          .every((a) => a >= 0),
      );
    });
  }
});

test("the Euler equation holds between the default chain's states, next to the borrowing limit", () => {
  const model = defineModel({
    variables: 'c a',
    shocks: 'e',
    equations: [`c^(-2) = ${beta}*1.02*c(+1)^(-2)`, 'c + a = 1.02*a(-1) + exp(0.2*e)'],
  });
  const resources = '1.02*a(-1) + exp(0.2*e)';
  const solution = solveQuietly({ ...saving, model, bounds: [0, resources], definitions: { c: `${resources} - a` } });
  const grid = { 'a(-1)': [0, 0.05, 0.1, 0.2], e: [-1.5, -0.75, -0.5, -0.25, 0.5] };
  assert.ok(eulerErrors(solution, { grid, expectation: gaussHermite(100) }).max < -2.5);
});

test('an impatient saver with a sure income runs down its assets as the closed form says', () => {
  const model = defineModel({ variables: 'c a', equations: [`c(+1) = ${beta}*1.02*c`, 'c + a = 1.02*a(-1) + 1'] });
  const resources = '1.02*a(-1) + 1';
  const solution = solveQuietly({
    ...saving,
    model,
    bounds: [0, resources],
    definitions: { c: `${resources} - a` },
    reward: 'log(c)',
  });
  // Consumption is the least of the plans that spend everything in T periods.
  const annuity = (rate, periods) => (1 - rate ** periods) / (1 - rate);
  const plans = Array.from({ length: 100 }, (_, t) => (2.04 + annuity(1 / 1.02, t + 1)) / annuity(beta, t + 1));
  assertClose(solution.at({ 'a(-1)': 2 }).c, Math.min(...plans), 1e-4);
  assert.deepEqual(solution.at(), { c: 1, a: 0 });
});

test('saving under constant absolute risk aversion has its closed form, and is said to drift to the end of the domain', () => {
  const resources = '1.04*a(-1) + 1 + 0.2*e';
  const model = defineModel({
    variables: 'c a',
    shocks: 'e',
    equations: [`exp(-2*c) = ${beta}*1.04*exp(-2*c(+1))`, `c + a = ${resources}`],
  });
  const problem = {
    model,
    aggregator,
    control: 'c',
    bounds: [-20, 20],
    definitions: { a: `${resources} - c` },
    reward: '-exp(-2*c)',
    domain: [-150, 100],
  };
  const share = 0.04 / 1.04;
  const exact = 1 + share * (1.04 * 20 + 0.1) - (Math.log(beta * 1.04) / 2 + (share * 0.2) ** 2) / 0.04;
  const [warning] = warningsOf(() => assertClose(valueIteration(problem).at({ 'a(-1)': 20, e: 0.5 }).c, exact, 1e-5));
  assert.match(warning, /An end of the domain \[-150, 100\] holds the economy back/);
});

test('a linear-quadratic regulator has its linear rule, however loose its bounds', () => {
  const model = defineModel({
    variables: 'u x z',
    shocks: 'e',
    equations: [`2*u + ${beta}*(x - 1.8*u(+1)) = 0`, 'x = 0.9*x(-1) + u + z', 'z = 0.5*z(-1) + 0.1*e'],
  });
  const point = { 'x(-1)': 1, z: 0.1 };
  for (const bound of [50, 1e6]) {
    const problem = {
      model,
      control: 'u',
      bounds: [-bound, bound],
      definitions: { x: '0.9*x(-1) + u + z' },
      reward: '-(x(-1)^2 + 2*u^2)',
      domain: [-5, 5],
    };
    assertClose(solveQuietly(problem, { gridSize: 80 }).at(point).u, perturb(model).at(point).u, 1e-9);
  }
});

test('a fishery with a linear profit goes to its best stock at once, and one with log utility takes a fixed share', () => {
  const grown = 's(-1) + 0.5*s(-1)*(1 - s(-1))';
  const linear = solveQuietly({
    model: defineModel({ variables: 'h s', equations: [`1 = ${beta}*(1.5 - s)`, `s = ${grown} - h`] }),
    control: 'h',
    bounds: [0, grown],
    definitions: { s: `${grown} - h` },
    reward: 'h',
    domain: [0, 1],
  });
  assertClose(linear.at({ 's(-1)': 0.8 }).s, 1.5 - 1 / beta, 1e-9);
  assert.equal(linear.at({ 's(-1)': 0.1 }).h, 0);

  const logarithmic = solveQuietly({
    model: defineModel({
      variables: 'h s',
      equations: [`h(+1) = ${beta}*0.5*h/s`, 's = sqrt(s(-1) - h)'],
      guess: { s: 0.5, h: 0.25 },
    }),
    control: 'h',
    bounds: [0, 's(-1)'],
    definitions: { s: 'sqrt(s(-1) - h)' },
    reward: 'log(h)',
    domain: [0, 1],
  });
  assertClose(logarithmic.at({ 's(-1)': 0.8 }).h, 0.8 * (1 - 0.5 * beta), 1e-5);
});

test("a firm with adjustment costs agrees with a perturbation, and its marginal value is Tobin's q", () => {
  const model = defineModel({
    variables: 'i k q z',
    shocks: 'e',
    equations: [
      `q = ${beta}*(0.6*exp(z(+1))*k^(-0.4) + (i(+1)/k)^2 + 0.9*q(+1))`,
      'q = 1 + 2*i/k(-1)',
      'k = 0.9*k(-1) + i',
      'z = 0.7*z(-1) + 0.05*e',
    ],
    guess: { k: 20, i: 2, q: 1.2 },
  });
  const solution = solveQuietly({
    model,
    control: 'i',
    bounds: ['-0.9*k(-1)', '5*k(-1)'],
    definitions: { k: '0.9*k(-1) + i' },
    reward: 'exp(z)*k(-1)^0.6 - i - i^2/k(-1)',
    results: { q: `${beta}*futureSlope` },
    domain: [2, 80],
  });
  const point = { 'k(-1)': 20, z: 0.05 };
  const expected = perturb(model, { order: 6 }).at(point);
  for (const name of ['i', 'q']) assertClose(solution.at(point)[name], expected[name], 1e-5, name);
});

test('irreversible investment satisfies its Kuhn–Tucker conditions', () => {
  const output = 'exp(z)*k(-1)^0.3';
  const model = defineModel({
    variables: 'c k z i mu',
    shocks: 'e',
    equations: [
      `1/c - mu = ${beta}*((0.98 + 0.3*exp(z(+1))*k^(-0.7))/c(+1) - 0.98*mu(+1))`,
      `c + i = ${output}`,
      'k = 0.98*k(-1) + i',
      '0 = min(mu, i)',
      'z = 0.8*z(-1) + 0.1*e',
    ],
    guess: { k: 7, i: 0.15, c: 1.6 },
  });
  const solution = solveQuietly({
    model,
    control: 'i',
    bounds: [0, output],
    definitions: { c: `${output} - i`, k: '0.98*k(-1) + i' },
    reward: 'log(c)',
    results: { mu: `1/c - ${beta}*futureSlope` },
    domain: [2, 30],
  });
  const slump = solution.at({ 'k(-1)': 9, z: -0.35 });
  assert.ok(slump.i === 0 && slump.mu > 0.05);
  const path = simulate(solution, { periods: 3000 });
  assert.equal(Math.min(...path.series('i')), 0);
  assert.ok(Math.min(...path.series('mu')) > -1e-4);
});
