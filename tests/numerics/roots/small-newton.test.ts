import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { smallNewton } from '../../../lib/numerics/roots/small-newton';
import { assertAllClose } from '../../helpers';

test('from nearby it finds the root in any units, also where the first pivot is 0', () => {
  const power = fc.integer({ min: -9, max: 9 }).map((exponent) => 10 ** exponent);
  fc.assert(
    fc.property(power, power, (unit, weight) => {
      // y² = 4 and x y = 6, with x in `unit`.
      const system = ([x, y], rows) =>
        rows.set([0, weight * 2 * y, weight * (y * y - 4), y / unit, x / unit, (x * y) / unit - 6]);
      const x = Float64Array.of(2.8 * unit, 2.1);
      assert.ok(smallNewton(system, 2, 1e-13)(x, Float64Array.of(unit, 1)) > 0);
      assertAllClose([x[0] / unit, x[1]], [3, 2], 1e-14);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('it gives up where there is no root, or no number', () => {
  for (const system of [([x], rows) => rows.set([2 * x, x * x + 1]), (_, rows) => rows.set([0, NaN])])
    assert.equal(smallNewton(system, 1, 1e-13)(Float64Array.of(0.7), Float64Array.of(1)), 0);
});
