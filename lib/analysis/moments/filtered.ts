import type { Filter } from '../../model/commands';
import { bandPassGain } from '../../numerics/approximation/band-pass';
import { factorize, identity, multiply, SingularMatrixError, transpose } from '../../numerics/linear/dense';
import { addScaled } from '../../numerics/taylor/series';
import { ComputationError } from '../../support/errors';
import type { FirstOrderMoments } from './first-order';
import type { SecondMoments } from './linear-process';
import type { MovingAverage } from './moving-average';
import type { SeriesPlan } from './series';

export interface FilteredMoments extends SecondMoments {
  /** The variance that each shock causes: series × shocks. */
  readonly byShock: Float64Array;
}

/** The factor by which a filter multiplies a wave of frequency ω. */
type Gain = (frequency: number) => number;

const FEWEST_FREQUENCIES = 512;
const MOST_FREQUENCIES = 2 ** 18;
/** A grid of N frequencies is fine enough if the autocorrelations near lag N/2 are below this. Its error is their square. */
const ALIASING = 1e-5;

function gainOf(filter: Filter, isIdeal: boolean): Gain {
  if (filter.kind !== 'band-pass') {
    return (frequency) => {
      const penalty = 4 * filter.smoothing * (1 - Math.cos(frequency)) ** 2;
      return penalty / (1 + penalty);
    };
  }
  const { shortest, longest } = filter;
  if (!isIdeal) return bandPassGain(shortest, longest);
  return (frequency) => Number(frequency >= (2 * Math.PI) / longest && frequency <= (2 * Math.PI) / shortest);
}

/**
 * The real and imaginary parts of the frequency response Σⱼ Wⱼ e^(−iωj) (I − H e^(−iω))⁻¹ L, each series × shocks. That
 * inverse is (I − 2 cos ω H + H²)⁻¹ (I − H e^(iω)), which needs only a real system.
 */
function frequencyResponse(process: FirstOrderMoments, series: MovingAverage): (frequency: number) => Float64Array[] {
  const { transition, loading, states, shocks } = process;
  const { weights, count } = series;
  const base = multiply(transition, transition, states, states, states);
  addScaled(base, 1, identity(states));
  const next = multiply(transition, loading, states, states, shocks);
  return (frequency) => {
    const cosine = Math.cos(frequency);
    const factors = factorize(
      base.map((entry, at) => entry - 2 * cosine * transition[at]),
      states,
    );
    const parts = [loading.map((l, at) => l - cosine * next[at]), next.map((hl) => -Math.sin(frequency) * hl)];
    const ofState = parts.map((part) => factors.solve(part, shocks));
    const [real, imaginary] = parts.map(() => new Float64Array(count * shocks));
    weights.forEach((weight, j) => {
      const [a, b] = ofState.map((part) => multiply(weight, part, count, states, shocks));
      const [cos, sin] = [Math.cos(j * frequency), Math.sin(j * frequency)];
      for (let at = 0; at < a.length; at++) {
        real[at] += cos * a[at] + sin * b[at];
        imaginary[at] += cos * b[at] - sin * a[at];
      }
    });
    return [real, imaginary];
  };
}

/**
 * The first-order moments of filtered series, as integrals of their spectrum (Uhlig 1999). They exist for a random walk
 * too. The grid of frequencies is doubled until the integrals are exact. With `idealBand`, a band-pass filter has sharp
 * edges, at which no grid is exact. It is then summed over that many frequencies, as in Dynare.
 */
export function filteredMoments(
  process: FirstOrderMoments,
  series: MovingAverage,
  { filter, pairs, lags, stride }: SeriesPlan & { filter: Filter },
  constant: readonly boolean[],
  idealBand?: number,
): FilteredMoments {
  const { count } = series;
  const { shocks } = process;
  const gain = gainOf(filter, idealBand !== undefined);
  const responseAt = frequencyResponse(process, series);

  /** The mean over `grid` frequencies of the filtered spectrum times e^(iωk), for k = 0 and each k of `distances`. */
  const integrate = (grid: number, distances: readonly number[]): FilteredMoments => {
    const covariance = new Float64Array(count * count);
    const byShock = new Float64Array(count * shocks);
    const lagged = distances.map(() => new Float64Array(pairs.length));
    // The filters remove frequency 0, and the frequencies above π mirror those below it.
    for (let n = 1; n <= grid / 2; n++) {
      const frequency = (2 * Math.PI * n) / grid;
      const weight = (gain(stride * frequency) ** 2 * (2 * n === grid ? 1 : 2)) / grid;
      if (weight === 0) continue;
      const [real, imaginary] = responseAt(frequency);
      for (const part of [real, imaginary]) {
        addScaled(covariance, weight, multiply(part, transpose(part, count, shocks), count, shocks, count));
        for (let at = 0; at < part.length; at++) byShock[at] += weight * part[at] * part[at];
      }
      const [inPhase, outOfPhase] = [new Float64Array(pairs.length), new Float64Array(pairs.length)];
      pairs.forEach(([i, j], pair) => {
        for (let a = i * shocks, b = j * shocks; a < (i + 1) * shocks; a++, b++) {
          inPhase[pair] += real[a] * real[b] + imaginary[a] * imaginary[b];
          outOfPhase[pair] += real[a] * imaginary[b] - imaginary[a] * real[b];
        }
      });
      distances.forEach((distance, k) => {
        addScaled(lagged[k], weight * Math.cos(distance * frequency), inPhase);
        addScaled(lagged[k], weight * Math.sin(distance * frequency), outOfPhase);
      });
    }
    return { covariance, lagged, byShock };
  };

  const wanted = Array.from({ length: lags }, (_, k) => (k + 1) * stride);
  try {
    if (filter.kind === 'band-pass' && idealBand) return integrate(idealBand, wanted);
    const least = Math.max(stride * Math.max(FEWEST_FREQUENCIES, 4 * lags), 8 * series.weights.length);
    for (let grid = least; grid <= Math.max(MOST_FREQUENCIES, 4 * least); grid *= 2) {
      const moments = integrate(grid, [grid / 2 - 1, grid / 2, ...wanted]);
      const isSettled = (isConstant: boolean, i: number): boolean =>
        isConstant ||
        [0, 1].every((k) => Math.abs(moments.lagged[k][i]) <= ALIASING * moments.covariance[i * count + i]);
      if (constant.every(isSettled)) return { ...moments, lagged: moments.lagged.slice(2) };
    }
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
  }
  throw new ComputationError('The filtered variables have no variance: a cycle that never dies out passes the filter.');
}
