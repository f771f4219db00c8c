import { checkFinite } from '../../support/checks';
import { InputError } from '../../support/errors';
import { type Numbers, toNumbers } from '../../support/numbers';

/**
 * A series as the sum of a trend and a cycle.
 * @example hpFilter([1, 3, 2, 5, 4], 10).cycle
 */
export interface TrendAndCycle {
  readonly trend: Float64Array;
  readonly cycle: Float64Array;
}

/**
 * The Hodrick–Prescott filter: the trend τ minimises Σ (y − τ)² + λ Σ (Δ²τ)². With D the second difference, the cycle
 * is Dᵀ (I/λ + D Dᵀ)⁻¹ D y. That matrix has five constant diagonals, so one LDLᵀ pass solves it in linear time, and it
 * stays well conditioned however large λ is.
 * @param smoothing λ: 1600 for quarterly data.
 * @example hpFilter([1, 3, 2, 5, 4], 1600).trend
 */
export function hpFilter(series: Numbers, smoothing = 1600): TrendAndCycle {
  if (checkFinite('The smoothing', smoothing) < 0)
    throw new InputError(`The smoothing must not be negative, but it is ${smoothing}.`);
  const trend = toNumbers('The series', series).slice();
  const gap = trend.findIndex((value) => !Number.isFinite(value));
  if (gap >= 0) throw new InputError(`The HP filter needs finite numbers, but entry ${gap} is ${trend[gap]}.`);
  const cycle = new Float64Array(trend.length);
  const size = smoothing > 0 ? Math.max(0, trend.length - 2) : 0;
  // For each row: the pivot, the multiplier of the next row, and the solution. Two spare rows at each end hold zeros.
  const rows = size + 4;
  const work = new Float64Array(3 * rows);
  const pivots = work.subarray(0, rows);
  const next = work.subarray(rows, 2 * rows);
  const x = work.subarray(2 * rows);
  pivots[0] = pivots[1] = Infinity;
  for (let i = 2, coupling = 0; i < size + 2; i++) {
    pivots[i] = 6 + 1 / smoothing - coupling * next[i - 1] - 1 / pivots[i - 2];
    x[i] = trend[i - 2] - 2 * trend[i - 1] + trend[i] - next[i - 1] * x[i - 1] - x[i - 2] / pivots[i - 2];
    coupling = -4 - next[i - 1];
    next[i] = coupling / pivots[i];
  }
  for (let i = size + 1; i >= 2; i--) x[i] = (x[i] - x[i + 2]) / pivots[i] - next[i] * x[i + 1];
  for (let t = 0; size > 0 && t < trend.length; t++) {
    cycle[t] = x[t] - 2 * x[t + 1] + x[t + 2];
    trend[t] -= cycle[t];
  }
  return { trend, cycle };
}

/**
 * The cycle of the one-sided HP filter (Stock and Watson 1999): in each period, the last cycle of the series so far. The
 * Kalman filter gives it, for a trend whose second difference has 1/λ times the variance of the cycle.
 */
export function oneSidedCycle(series: Float64Array, smoothing: number): Float64Array {
  const cycle = new Float64Array(series.length);
  // The trend's level and slope, and the covariance of their errors. The first two values fit them exactly.
  let level = series[1];
  let slope = series[1] - series[0];
  let errors = { level: 1, both: 1, slope: 2 };
  for (let t = 2; t < series.length; t++) {
    const ofSlope = errors.slope + 1 / smoothing;
    const ahead = { level: errors.level + 2 * errors.both + ofSlope, both: errors.both + ofSlope, slope: ofSlope };
    const variance = ahead.level + 1;
    cycle[t] = (series[t] - level - slope) / variance;
    level = series[t] - cycle[t];
    slope += ahead.both * cycle[t];
    errors = {
      level: ahead.level / variance,
      both: ahead.both / variance,
      slope: ofSlope - ahead.both ** 2 / variance,
    };
  }
  return cycle;
}
