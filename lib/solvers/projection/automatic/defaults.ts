import { ChebyshevAxis } from '../../../numerics/approximation/axes';
import { smolyakSize } from '../../../numerics/approximation/smolyak-basis';
import { seriesSize } from '../../../numerics/taylor/series';
import type { Region } from '../coordinates';
import {
  type Discretization,
  leastSquaresDiscretization,
  smolyakDiscretization,
  tensorDiscretization,
} from '../discretization';
import type { AxisOptions, ProjectionMethod } from '../options';
import { type ProblemSize, smolyakWork } from './size';

const DEGREES = [2, 3, 4, 5, 7, 9, 11, 13, 16, 19, 23, 28];
const LEVELS = [1, 2, 3, 4, 5];
/** Knots along each axis, by the number of states. */
const KNOTS = [0, 401, 41, 13, 7];
/** The degree stops rising at this many unknowns, or this many multiplications for one Jacobian. */
const MOST_UNKNOWNS = 4000;
const MOST_WORK = 1.5e9;
const MOST_LEAST_SQUARES_UNKNOWNS = 600;
/** Past 2, the level stops rising at this many multiplications for one residual. */
const MOST_SMOLYAK_WORK = 1.5e8;

/** Bases of rising degree, as far as is affordable. The first two are always tried. */
export function* risingBases(
  { ranges }: Region,
  method: ProjectionMethod,
  size: ProblemSize,
): Generator<Discretization> {
  const { functions, draws } = size;
  if (method === 'smolyak' && ranges.length > 0) {
    for (const level of LEVELS) {
      if (level > 2 && smolyakWork(smolyakSize(ranges.length, level), size) > MOST_SMOLYAK_WORK) return;
      yield smolyakDiscretization(ranges, level);
    }
    return;
  }
  const isGalerkin = method === 'galerkin';
  for (const degree of ranges.length > 0 ? DEGREES : [0]) {
    const discretization = tensorDiscretization(
      ranges.map((range) => new ChebyshevAxis(degree + 1, ...range)),
      { weighting: isGalerkin ? 'galerkin' : 'collocation', complete: isGalerkin },
    );
    const unknowns = discretization.basis.size * functions;
    const nodes = (degree + (isGalerkin ? 2 : 1)) ** ranges.length;
    if (degree > DEGREES[1] && (unknowns > MOST_UNKNOWNS || nodes * draws * unknowns * (functions + 3) > MOST_WORK))
      return;
    yield discretization;
  }
}

/** Complete bases of rising degree for least squares. `placesFor(n)` gives at least n places on the ergodic set. */
export function* leastSquaresBases(
  states: number,
  { functions }: ProblemSize,
  placesFor: (count: number) => Float64Array[],
): Generator<Discretization> {
  for (let degree = 1; states > 0 && degree <= 6; degree++) {
    const size = seriesSize(degree, states);
    if (size * functions > MOST_LEAST_SQUARES_UNKNOWNS) return;
    yield leastSquaresDiscretization(placesFor(3 * size), degree);
  }
}

/** Axes on a region: for finite elements, knots that are closer where the economy spends its time. */
export function axesOn({ ranges }: Region, method: ProjectionMethod): [string, AxisOptions][] {
  const count = KNOTS[ranges.length];
  return ranges.map((range, i) => {
    const [low, high] = range.map((x) => Math.asinh(x / 2));
    const knots = Array.from({ length: count }, (_, knot) => 2 * Math.sinh(low + ((high - low) * knot) / (count - 1)));
    return [`axis ${i + 1}`, method === 'finite-elements' ? { knots } : { range }];
  });
}
