import { InputError } from '../../support/errors';
import { combinations } from '../approximation/basis';
import type { Quadrature } from './quadrature';

/** A rule E f(ε) ≈ Σ weights[i] f(points[i]) for several independent standard normals. */
export interface Cubature {
  readonly points: readonly Float64Array[];
  readonly weights: readonly number[];
}

const MOST_POINTS = 100_000;
/** Panels reach this many standard deviations, beyond which the probability is 10⁻¹⁵. */
export const REACH = 8;

/** One rule for each of `count` normals, in every combination. */
export function productRule({ nodes, weights }: Quadrature, count: number): Cubature {
  if (!(Math.abs(weights?.reduce((sum, weight) => sum + weight, 0) - 1) < 1e-9)) {
    throw new InputError('An expectation is a rule such as gaussHermite(10), or a chain such as tauchen(...).');
  }
  if (nodes.length ** count > MOST_POINTS) {
    throw new InputError(
      `${nodes.length} nodes for each of ${count} shocks is more than ${MOST_POINTS} in all. Use fewer, or the default.`,
    );
  }
  const each = (list: Float64Array): Float64Array[] => [...combinations(new Array(count).fill(list))];
  return { points: each(nodes), weights: each(weights).map((factors) => factors.reduce((a, b) => a * b, 1)) };
}

/** Stroud's (1971) rules for n normals: 2n points are exact for polynomials of degree 3, and 2n² + 1 for degree 5. */
export function monomialRule(n: number, degree: 3 | 5): Cubature {
  const points: Float64Array[] = [];
  const weights: number[] = [];
  const add = (weight: number, entries: Readonly<Record<number, number>>): void => {
    points.push(new Float64Array(n).map((_, i) => entries[i] ?? 0));
    weights.push(weight);
  };
  if (degree === 3) {
    for (let i = 0; i < n; i++) for (const sign of [-1, 1]) add(1 / (2 * n), { [i]: sign * Math.sqrt(n) });
    return { points, weights };
  }
  const far = Math.sqrt(n + 2);
  const near = Math.sqrt((n + 2) / 2);
  add(2 / (n + 2), {});
  for (let i = 0; i < n; i++) {
    for (const sign of [-1, 1]) {
      if (n !== 4) add((4 - n) / 2 / (n + 2) ** 2, { [i]: sign * far });
      for (let j = 0; j < i; j++)
        for (const other of [-1, 1]) add(1 / (n + 2) ** 2, { [i]: sign * near, [j]: other * near });
    }
  }
  return { points, weights };
}

/**
 * A rule for one standard normal that applies `legendre`, a rule on [−1, 1], to panels of a given width. The panels
 * also end at `cuts`, so an integrand that jumps or bends there is integrated as well as a smooth one.
 */
export function panelRule(legendre: Quadrature, width: number, cuts: readonly number[] = []): Quadrature {
  const edges = Array.from({ length: (2 * REACH) / width + 1 }, (_, i) => i * width - REACH);
  edges.push(...cuts);
  edges.sort((a, b) => a - b);
  const each = legendre.nodes.length;
  const nodes = new Float64Array((edges.length - 1) * each);
  const weights = new Float64Array(nodes.length);
  let total = 0;
  for (let at = 0; at < nodes.length; at++) {
    const panel = Math.floor(at / each);
    const half = (edges[panel + 1] - edges[panel]) / 2;
    nodes[at] = edges[panel] + half * (1 + legendre.nodes[at % each]);
    total += weights[at] = half * legendre.weights[at % each] * Math.exp(-(nodes[at] ** 2) / 2);
  }
  for (let at = 0; at < nodes.length; at++) weights[at] /= total;
  return { nodes, weights };
}
