import type { Filter } from '../../model/commands';
import { factorize, identity, multiply, SingularMatrixError, transpose } from '../../numerics/linear/dense';
import { addScaled } from '../../numerics/taylor/series';
import { ComputationError } from '../../support/errors';
import type { FirstOrderMoments } from './first-order';
import type { SecondMoments } from './linear-process';

export interface FilteredMoments extends SecondMoments {
  /** The variance that each shock causes: variables × shocks. */
  readonly byShock: Float64Array;
}

const MOST_FREQUENCIES = 2 ** 16;
/** A grid of N frequencies is fine enough if the autocorrelations near lag N/2 are below this. Its error is their square. */
const ALIASING = 1e-5;

/** The factor by which a filter multiplies a wave of frequency ω. */
function gainOf(filter: Filter, frequency: number): number {
  if (filter.kind === 'band-pass')
    return Number(frequency >= (2 * Math.PI) / filter.longest && frequency <= (2 * Math.PI) / filter.shortest);
  const penalty = 4 * filter.smoothing * (1 - Math.cos(frequency)) ** 2;
  return penalty / (1 + penalty);
}

/**
 * The real and imaginary parts of the frequency response G (I − H e^(−iω))⁻¹ L, each variables × shocks. That inverse
 * is (I − 2 cos ω H + H²)⁻¹ (I − H e^(iω)), which needs only a real system.
 */
function frequencyResponse(process: FirstOrderMoments): (frequency: number) => Float64Array[] {
  const { transition, loading, rule, states, shocks, count } = process;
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
    return parts.map((part) => multiply(rule, factors.solve(part, shocks), count, states, shocks));
  };
}

/** The mean over `grid` frequencies of the filtered spectrum times cos(lag × ω), for lag 0 and each of `lags`. */
function integrate(process: FirstOrderMoments, filter: Filter, grid: number, lags: readonly number[]): FilteredMoments {
  const { count, shocks } = process;
  const responseAt = frequencyResponse(process);
  const covariance = new Float64Array(count * count);
  const byShock = new Float64Array(count * shocks);
  const autocovariances = lags.map(() => new Float64Array(count));
  // Both filters remove frequency 0, and the frequencies above π mirror those below it.
  for (let j = 1; j <= grid / 2; j++) {
    const frequency = (2 * Math.PI * j) / grid;
    const weight = (gainOf(filter, frequency) ** 2 * (2 * j === grid ? 1 : 2)) / grid;
    if (weight === 0) continue;
    for (const part of responseAt(frequency)) {
      addScaled(covariance, weight, multiply(part, transpose(part, count, shocks), count, shocks, count));
      const power = part.map((response) => weight * response * response);
      addScaled(byShock, 1, power);
      const spectrum = process.totals(power);
      lags.forEach((lag, k) => addScaled(autocovariances[k], Math.cos(lag * frequency), spectrum));
    }
  }
  return { covariance, autocovariances, byShock };
}

/**
 * The first-order moments of filtered variables, as integrals of their spectrum (Uhlig 1999). They exist for a random
 * walk too. The HP filter's grid of frequencies is doubled until the integrals are exact. An ideal band has sharp edges,
 * at which no grid is exact, so it keeps the grid that it is given, as in Dynare.
 */
export function filteredMoments(
  process: FirstOrderMoments,
  filter: Filter,
  lags: number,
  grid: number,
): FilteredMoments {
  const wanted = Array.from({ length: lags }, (_, k) => k + 1);
  const { count, constant } = process;
  try {
    if (filter.kind === 'band-pass') return integrate(process, filter, grid, wanted);
    for (let size = Math.max(512, 4 * lags); size <= MOST_FREQUENCIES; size *= 2) {
      const moments = integrate(process, filter, size, [size / 2 - 1, size / 2, ...wanted]);
      const isSmall = (value: number, i: number): boolean =>
        constant[i] || Math.abs(value) <= ALIASING * moments.covariance[i * count + i];
      if (moments.autocovariances.slice(0, 2).every((distant) => distant.every(isSmall)))
        return { ...moments, autocovariances: moments.autocovariances.slice(2) };
    }
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
  }
  throw new ComputationError('The filtered variables have no variance: a cycle that never dies out passes the filter.');
}
