import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { multiply } from '../../../lib/numerics/linear/dense';
import { checkedChain, rouwenhorst, stationaryDistribution, tauchen } from '../../../lib/numerics/probability/markov';
import { assertAllClose, assertClose, warningsOf } from '../../helpers';

const processes = fc.record({
  states: fc.integer({ min: 5, max: 45 }),
  persistence: fc.double({ min: -0.98, max: 0.98, noNaN: true }),
  deviation: fc.double({ min: 0.001, max: 2, noNaN: true }),
});
const expect = ({ nodes, transition }, f) => multiply(transition, nodes.map(f), nodes.length, nodes.length, 1);

test('rows are probabilities, and the stationary distribution reproduces itself', () => {
  const property = fc.property(processes, fc.constantFrom(tauchen, rouwenhorst), (process, build) => {
    const chain = build(process);
    const { states } = process;
    assert.ok(chain.transition.every((p) => p >= 0));
    for (const total of expect(chain, () => 1)) assertClose(total, 1, 1e-13);
    const mass = stationaryDistribution(chain);
    assertAllClose(multiply(mass, chain.transition, 1, states, states), mass, 1e-13);
    assertClose(
      mass.reduce((a, b) => a + b),
      1,
      1e-13,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("Rouwenhorst's chain has the exact conditional mean and variance, and a binomial distribution", () => {
  const property = fc.property(processes, (process) => {
    const { persistence, deviation, states } = process;
    const chain = rouwenhorst(process);
    assertAllClose(
      expect(chain, (z) => z),
      chain.nodes.map((z) => persistence * z),
      1e-12,
    );
    assertAllClose(
      expect(chain, (z) => z * z),
      chain.nodes.map((z) => (persistence * z) ** 2 + deviation ** 2),
      1e-12,
    );
    assertClose(stationaryDistribution(chain)[states - 1] * 2 ** (states - 1), 1, 1e-11);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test("Tauchen's chain keeps the digits of both tails", () => {
  const { nodes, transition } = tauchen({ states: 3, persistence: 0, deviation: 2, width: 20 });
  assert.deepEqual([...nodes], [-40, 0, 40]);
  for (const tail of [transition[0], transition[2]]) assertClose(tail / 7.619853024160527e-24, 1, 1e-12);
});

test("the variance of Tauchen's innovation is too large by a twelfth of the squared step", () => {
  const chain = tauchen({ states: 41, persistence: 0.95, deviation: 1 });
  assertClose(expect(chain, (z) => z * z)[20], 1 + chain.nodes[21] ** 2 / 12, 1e-12);
});

test('no risk and a single state are ordinary cases', () => {
  for (const build of [tauchen, rouwenhorst]) {
    assert.deepEqual([...build({ states: 3, persistence: 0.9, deviation: 0 }).nodes], [0, 0, 0]);
    const single = build({ states: 1, persistence: 0.9, deviation: 1 });
    assert.deepEqual([...single.nodes, ...single.transition, ...stationaryDistribution(single)], [0, 1, 1]);
  }
});

test('bad input names its cause', () => {
  const process = { states: 5, persistence: 0.9, deviation: 1 };
  assert.throws(() => tauchen({ ...process, persistence: 1 }), /persistence must lie strictly/);
  assert.throws(() => rouwenhorst({ ...process, deviation: -1 }), /deviation must not be negative/);
  assert.throws(() => tauchen({ ...process, states: 2.5 }), /whole number from 1 to 1000/);
  assert.throws(() => tauchen({ ...process, widht: 3 }), /Did you mean "width"/);
  assert.throws(() => stationaryDistribution(tauchen({ ...process, persistence: 0.999999 })), /never moves/);
});

test('a mean moves the nodes and leaves the probabilities', () => {
  for (const build of [tauchen, rouwenhorst]) {
    const process = { states: 7, persistence: 0.8, deviation: 0.02 };
    const chain = build({ ...process, mean: 0.05 });
    assert.deepEqual(chain.transition, build(process).transition);
    assertClose(multiply(stationaryDistribution(chain), chain.nodes, 1, 7, 1)[0], 0.05, 1e-15);
    assert.deepEqual([...build({ ...process, states: 1, mean: 3 }).nodes], [3]);
    assert.throws(() => build({ ...process, mean: NaN }), /mean must be a finite number/);
  }
});

test('transient states have no mass, wherever they stand', () => {
  assert.deepEqual([...stationaryDistribution({ nodes: [0, 1], transition: [0.5, 0.5, 0, 1] })], [0, 1]);
  // State 0 leads to state 1, and that into a closed class of three, of which two alternate with the third.
  const rows = [
    [0.5, 0.5, 0, 0, 0],
    [0.2, 0.3, 0, 0.5, 0],
    [0, 0, 0, 0.25, 0.75],
    [0, 0, 1, 0, 0],
    [0, 0, 1, 0, 0],
  ];
  const mass = [0, 0, 0.5, 0.125, 0.375];
  const property = fc.property(fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }), (order) => {
    const transition = order.map((from) => order.map((to) => rows[from][to]));
    assertAllClose(
      stationaryDistribution({ nodes: order, transition }),
      order.map((state) => mass[state]),
      1e-15,
    );
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
  const split = { nodes: [0, 1, 2], transition: [1, 0, 0, 0.5, 0, 0.5, 0, 0, 1] };
  assert.throws(() => stationaryDistribution(split), /never moves from state 1 to state 3/);
});

test("a user's chain may be plain arrays, and is refused unless it is a chain", () => {
  const chain = checkedChain({ nodes: [0, 1], transition: [0.9, 0.1, 0.4, 0.6] });
  assert.deepEqual(chain, { nodes: Float64Array.of(0, 1), transition: Float64Array.of(0.9, 0.1, 0.4, 0.6) });
  assertAllClose(stationaryDistribution({ nodes: [0, 1], transition: [0.9, 0.1, 0.4, 0.6] }), [0.8, 0.2], 1e-15);
  const cases = [
    [[0.9, 0.4, 0.1, 0.6], /Row 1 .* its sum is 1.3\. .*transpose/],
    [[1, 0, 1.1, -0.1], /Row 2 .* negative/],
    [[1, 0, NaN, 1], /Row 2 .* NaN/],
    [[1, 0, 1], /n × n/],
    [[[1, 0, 0], [1]], /n × n/],
    [['1', 0, 0, 1], /n × n/],
    [undefined, /n × n/],
  ];
  for (const [transition, message] of cases) {
    for (const use of [checkedChain, stationaryDistribution])
      assert.throws(() => use({ nodes: [0, 1], transition }), message);
  }
  assert.throws(() => checkedChain({ ...chain, nodes: [1, 0] }), /rising order/);
  assert.throws(() => checkedChain({ ...chain, nodes: [0, null] }), /finite numbers/);
  const printed = { nodes: [0, 1], transition: [0.6667, 0.3334, 0.5, 0.5] };
  assert.match(
    warningsOf(() =>
      assertAllClose(
        expect(checkedChain(printed), () => 1),
        [1, 1],
        1e-15,
      ),
    )[0],
    /1.0001/,
  );
});

test('a further start leads to the nodes with the normal law of that z, and is never reached', () => {
  const process = { states: 201, persistence: 0.8, deviation: 0.1, mean: 2, width: 8 };
  const plain = tauchen(process);
  const chain = checkedChain(tauchen({ ...process, starts: [2.123, 1.7, 2.123, plain.nodes[3]] }));
  const isOwn = (_, i) => plain.nodes.includes(chain.nodes[i]);
  assert.equal(chain.nodes.length, 203);
  const means = expect(chain, (z) => z);
  for (const z of [1.7, 2.123]) assertClose(means[chain.nodes.indexOf(z)], 2 + 0.8 * (z - 2), 1e-12);
  assertAllClose(stationaryDistribution(chain).filter(isOwn), stationaryDistribution(plain), 1e-13);
  assert.throws(() => tauchen({ ...process, starts: [NaN] }), /start/);
  assert.throws(() => tauchen({ ...process, deviation: 0, starts: [1] }), /only at its mean/);
  assert.deepEqual(tauchen({ ...process, deviation: 0, starts: [2] }), tauchen({ ...process, deviation: 0 }));
});
