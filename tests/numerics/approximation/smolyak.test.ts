import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { SmolyakBasis, smolyakSize } from '../../../lib/numerics/approximation/smolyak-basis';
import { monomialRule, panelRule, productRule } from '../../../lib/numerics/probability/cubature';
import { normalCdf } from '../../../lib/numerics/probability/normal';
import { randomStream } from '../../../lib/numerics/probability/random';
import { levenbergMarquardt } from '../../../lib/numerics/roots/levenberg-marquardt';
import { assertAllClose, assertClose } from '../../helpers';

const box = (dimension) => Array.from({ length: dimension }, (_, d) => ({ low: -1 - d, high: 2 }));

test('the sizes are those that count the points by hand', () => {
  for (const d of [1, 2, 5, 20]) {
    const counts = [1 + 2 * d, 1 + 2 * d + 2 * d * d, 1 + 8 * d + 6 * d * (d - 1) + (4 * d * (d - 1) * (d - 2)) / 3];
    assert.deepEqual(
      [1, 2, 3].map((level) => smolyakSize(d, level)),
      counts,
    );
    assert.equal(new Set(new SmolyakBasis(box(d), 2).grid().map(String)).size, counts[1]);
  }
});

test('it interpolates any values, and is exact with its slopes for polynomials of degree up to its level', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 5 }),
    fc.integer({ min: 1, max: 4 }),
    fc.nat(999),
    (dimension, level, seed) => {
      const basis = new SmolyakBasis(box(dimension), level);
      const random = randomStream(seed);
      const values = random.normals(basis.size);
      const through = basis.fit(values);
      assertAllClose(
        basis.grid().map((point) => (basis.moveTo(point), basis.combine(through))),
        values,
        1e-10,
      );

      const direction = random.normals(dimension);
      const along = (x) => 1 + x.reduce((sum, value, d) => sum + value * direction[d], 0) / 4;
      const power = basis.fit(Float64Array.from(basis.grid(), (x) => along(x) ** level));
      const point = random.normals(dimension);
      basis.moveTo(point);
      assertClose(basis.combine(power), along(point) ** level, 1e-9);
      direction.forEach((slope, d) =>
        assertClose(basis.combine(power, d), (level * along(point) ** (level - 1) * slope) / 4, 1e-9),
      );
    },
  );
  fc.assert(property, { seed: 2, numRuns: 25 });
});

const meanOf = ({ points, weights }, f) => points.reduce((sum, point, i) => sum + weights[i] * f(point), 0);

test('2n points have the moments of normals through degree 3, and panels integrate a kink', () => {
  const moments = [() => 1, ([a]) => a * a, ([a, b]) => a * b, ([a, b]) => a * a * b, ([a]) => a ** 3];
  assertAllClose(
    moments.map((f) => meanOf(monomialRule(7, 3), f)),
    [1, 1, 0, 0, 0],
    1e-14,
  );
  const twoNodes = { nodes: Float64Array.of(-1, 1).map((x) => x / Math.sqrt(3)), weights: Float64Array.of(1, 1) };
  const panels = productRule(panelRule(twoNodes, 0.125, [0.3]), 1);
  const callOption = Math.exp(-0.045) / Math.sqrt(2 * Math.PI) - 0.3 * normalCdf(-0.3);
  assertClose(
    meanOf(panels, ([a]) => Math.max(a - 0.3, 0)),
    callOption,
    1e-6,
  );
});

test('Levenberg–Marquardt finds a curve from its points, and the least squares of a line that misses them', () => {
  const times = [0, 1, 2, 3, 4];
  const curve = {
    residuals: ([a, b]) => Float64Array.from(times, (t) => a * Math.exp(b * t) - 2 * Math.exp(-0.7 * t)),
    jacobian: ([a, b]) => Float64Array.from(times.flatMap((t) => [Math.exp(b * t), a * t * Math.exp(b * t)])),
  };
  assertAllClose(levenbergMarquardt(curve, Float64Array.of(1, 0.2)).root, [2, -0.7], 1e-10);
  const line = {
    residuals: ([a, b]) => Float64Array.from(times, (t) => a + b * t - t * t),
    jacobian: () => Float64Array.from(times.flatMap((t) => [1, t])),
  };
  assertAllClose(levenbergMarquardt(line, Float64Array.of(0, 0)).root, [-2, 4], 1e-8);
});
