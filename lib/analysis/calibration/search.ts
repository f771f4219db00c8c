import { dot, maxAbs } from '../../numerics/linear/dense';
import { randomStream } from '../../numerics/probability/random';
import { type Box, leastSquares, withinBounds } from '../../numerics/roots/least-squares';

/** The gaps at a point, without units. They are NaN where the model has no solution. */
export type Gaps = (point: Float64Array) => Float64Array;

/** A derivative is taken over this share of a parameter's size, or over the longer steps if no gap moves. */
const STEPS = [1e-5, 1e-3, 1e-1];
/** A parameter near 0 has the size of this share of its range. */
const LEAST_SIZE = 1e-4;
/** A gap that moves by less than this moves by rounding. */
const ROUNDING = 1e-12;
/** The search stops at steps below this share of a parameter's size. */
const RESOLUTION = 1e-11;
/** If the first search misses, this many points for each parameter are tried, and it starts again from the best few. */
const PROBES = 24;
const RESTARTS = 3;

const sumOfSquares = (gaps: Float64Array): number => (gaps.some(Number.isNaN) ? Infinity : dot(gaps, gaps));

/** The scale on which each parameter matters at a point. */
export function sizesAt(point: Float64Array, { lower, upper }: Box): Float64Array {
  return point.map((value, j) =>
    Math.min(upper[j] - lower[j], Math.max(Math.abs(value), LEAST_SIZE * (upper[j] - lower[j]))),
  );
}

/** The derivatives of the gaps, targets × parameters. A difference is one-sided at a bound, or where a model has no solution. */
export function slopesAt(gaps: Gaps, point: Float64Array, box: Box): Float64Array {
  const middle = gaps(point);
  const slopes = new Float64Array(middle.length * point.length);
  sizesAt(point, box).forEach((size, j) => {
    const side = (value: number): [number, Float64Array] => {
      const inside = withinBounds(box, j, value);
      const there = inside === point[j] ? middle : gaps(point.with(j, inside));
      return there.some(Number.isNaN) ? [point[j], middle] : [inside, there];
    };
    for (const share of STEPS) {
      const [[from, below], [to, above]] = [side(point[j] - share * size), side(point[j] + share * size)];
      const rises = above.map((gap, i) => gap - below[i]);
      if (!(maxAbs(rises) > ROUNDING)) continue;
      rises.forEach((rise, i) => (slopes[i * point.length + j] = rise / (to - from)));
      break;
    }
  });
  return slopes;
}

/** Points that fill the box: each parameter takes one value from each of some equal parts of its range, in a fixed order. */
function probesOf({ lower, upper }: Box): Float64Array[] {
  const count = PROBES * lower.length;
  const random = randomStream(0, 0);
  const orders = Array.from(lower, () =>
    Array.from({ length: count }, (_, part) => ({ part, key: random.uniform() })).sort((a, b) => a.key - b.key),
  );
  return Array.from({ length: count }, (_, k) =>
    lower.map((low, j) => {
      const share = (orders[j][k].part + 0.5) / count;
      // Every other point of a positive range is spread evenly in logs, to reach the small values of a wide one.
      return low > 0 && k % 2 === 1 ? low * (upper[j] / low) ** share : low + share * (upper[j] - low);
    }),
  );
}

/** The local minimum of the squared gaps that a start leads to. */
export function descend(gaps: Gaps, start: Float64Array, box: Box): Float64Array {
  const system = { residuals: gaps, jacobian: (point: Float64Array) => slopesAt(gaps, point, box) };
  const isNegligible = (from: Float64Array, to: Float64Array): boolean =>
    sizesAt(from, box).every((size, j) => Math.abs(to[j] - from[j]) <= RESOLUTION * size);
  return leastSquares(system, start, { box, isNegligible });
}

/** The point with the least squared gaps that several starts lead to. Undefined if the model has no solution at any. */
export function search(
  gaps: Gaps,
  start: Float64Array,
  box: Box,
  isHit: (point: Float64Array) => boolean,
): Float64Array | undefined {
  const cost = (point: Float64Array): number => sumOfSquares(gaps(point));
  let best = cost(start) < Infinity ? descend(gaps, start, box) : undefined;
  if (best && isHit(best)) return best;
  const probes = probesOf(box).filter((point) => cost(point) < Infinity);
  for (const probe of probes.sort((a, b) => cost(a) - cost(b)).slice(0, RESTARTS)) {
    const found = descend(gaps, probe, box);
    if (isHit(found)) return found;
    // A tie goes to the earlier point, which keeps an unidentified parameter where the user had it.
    if (!best || cost(found) < (1 - 1e-9) * cost(best)) best = found;
  }
  return best;
}
