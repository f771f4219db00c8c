import type { Values } from '../../model/model';
import { ComputationError } from '../../support/errors';
import type { SecondMoments } from './linear-process';
import type { SeriesPlan } from './series';

/** What each method finds for the series of a plan, in their order. */
export interface RawMoments extends SecondMoments {
  readonly mean: Float64Array;
  /** Whether a series moves by rounding alone. */
  readonly constant: readonly boolean[];
  readonly skewness?: Float64Array;
  readonly kurtosis?: Float64Array;
}

/** The same without units, as lists that can be averaged over paths. What a method does not give is empty. */
export type Statistics = Record<
  'mean' | 'deviation' | 'relative' | 'correlation' | 'lagged' | 'skewness' | 'kurtosis',
  Float64Array
>;

/** By series and then by shock, in per cent. A series that does not move has 0 for every shock. */
export type Decomposition = Readonly<Record<string, Values>>;

/** Statistics by the label of their series. The class `Moments` says what each one is. */
export interface MomentValues {
  readonly mean: Values;
  readonly standardDeviation: Values;
  readonly autocorrelation: Values;
  readonly autocorrelations: Readonly<Record<string, readonly number[]>>;
  readonly correlation: Readonly<Record<string, Values>>;
  readonly relativeDeviation?: Values;
  readonly crossCorrelation?: Readonly<Record<string, Readonly<Record<number, number>>>>;
  readonly skewness?: Values;
  readonly kurtosis?: Values;
  readonly varianceDecomposition?: Decomposition;
  readonly forecastDecomposition?: Readonly<Record<number, Decomposition>>;
}

/** Moments, and how they were obtained. */
export interface Estimate {
  readonly kind: 'theoretical' | 'simulated' | 'data';
  /** The method or the sample, in words. */
  readonly source: string;
  readonly values: MomentValues;
  readonly standardErrors?: MomentValues;
}

export function byName<Value>(
  names: readonly string[],
  value: (name: string, i: number) => Value,
): Record<string, Value> {
  return Object.fromEntries(names.map((name, i) => [name, value(name, i)]));
}

/** Turns covariances into standard deviations and correlations. Those of a constant series are 0. */
export function standardize({ labels, pairs, reference }: SeriesPlan, raw: RawMoments): Statistics {
  const count = labels.length;
  const deviation = raw.mean.map((_, i) => (raw.constant[i] ? 0 : Math.sqrt(raw.covariance[i * count + i])));
  const correlationOf = (covariance: number, i: number, j: number): number =>
    deviation[i] === 0 || deviation[j] === 0 ? 0 : Math.max(-1, Math.min(1, covariance / deviation[i] / deviation[j]));
  if (reference !== undefined && deviation[reference] === 0)
    throw new ComputationError(`${labels[reference]} does not move, so nothing can be measured relative to it.`);
  const none = new Float64Array(0);
  const ofMoving = (shape?: Float64Array): Float64Array =>
    shape?.map((value, i) => (deviation[i] > 0 ? value : NaN)) ?? none;
  return {
    mean: raw.mean,
    deviation,
    relative: reference === undefined ? none : deviation.map((own) => own / deviation[reference]),
    correlation: raw.covariance.map((covariance, at) => {
      const [i, j] = [Math.floor(at / count), at % count].sort((a, b) => a - b);
      return i === j ? Math.sign(deviation[i]) : correlationOf(covariance, i, j);
    }),
    lagged: Float64Array.from(raw.lagged.flatMap((atLag) => pairs.map(([i, j], k) => correlationOf(atLag[k], i, j)))),
    skewness: ofMoving(raw.skewness),
    kurtosis: ofMoving(raw.kurtosis),
  };
}

/** Statistics by label, for the series in `kept`. */
export function labelStatistics(plan: SeriesPlan, statistics: Statistics, kept = plan.labels): MomentValues {
  const { labels, pairs, lags, reference } = plan;
  const { mean, deviation, relative, correlation, lagged, skewness, kurtosis } = statistics;
  const count = labels.length;
  const positions = kept.map((label) => labels.indexOf(label));
  const each = <Value>(value: (i: number) => Value): Record<string, Value> =>
    byName(kept, (_, k) => value(positions[k]));
  const atLag = (pair: number, lag: number): number => lagged[(lag - 1) * pairs.length + pair];
  const withReference = (i: number, at: number): [number, number][] =>
    Array.from({ length: 2 * lags + 1 }, (_, k) => k - lags).map((lead) => [
      lead,
      lead === 0 ? correlation[i * count + at] : atLag((lead > 0 ? 1 : 2) * count + i, Math.abs(lead)),
    ]);
  return {
    mean: each((i) => mean[i]),
    standardDeviation: each((i) => deviation[i]),
    autocorrelation: each((i) => atLag(i, 1)),
    autocorrelations: each((i) => Array.from({ length: lags }, (_, k) => atLag(i, k + 1))),
    correlation: each((i) => each((j) => correlation[i * count + j])),
    ...(reference !== undefined && {
      relativeDeviation: each((i) => relative[i]),
      crossCorrelation: each((i) => Object.fromEntries(withReference(i, reference))),
    }),
    ...(skewness.length > 0 && { skewness: each((i) => skewness[i]), kurtosis: each((i) => kurtosis[i]) }),
  };
}

/** A part of a variance in per cent. A share below the square of the solver's rounding is 0. */
export function percentOf(part: number, whole: number): number {
  return whole > 0 && part > 1e-24 * whole ? 100 * (part / whole) : 0;
}
