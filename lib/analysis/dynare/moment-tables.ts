import type { MomentRequest } from '../../model/commands';
import type { Values } from '../../model/model';
import type { Standardized } from '../moments/values';

/** By variable and then by shock, in percent. A variable that does not move has 0 for every shock. */
export type Decomposition = Readonly<Record<string, Values>>;

/** The moments that `stoch_simul` reports, by variable. What its options turn off is absent. */
export interface MomentTables {
  /** "theoretical" or "simulated", and the filter if there is one. */
  readonly kind: string;
  /** Which approximation or which sample they are of, in words. */
  readonly description: string;
  readonly mean: Values;
  readonly standardDeviation: Values;
  readonly variance: Values;
  /** Of a simulation. The kurtosis is in excess of the normal's 3. */
  readonly skewness?: Values;
  readonly kurtosis?: Values;
  readonly correlation?: Readonly<Record<string, Values>>;
  /** From lag 1. */
  readonly autocorrelation?: Readonly<Record<string, number[]>>;
  readonly varianceDecomposition?: Decomposition;
  /** Of the error of a forecast, by its horizon. */
  readonly conditionalVarianceDecomposition?: Readonly<Record<string, Decomposition>>;
}

export function byName<Value>(
  names: readonly string[],
  value: (name: string, i: number) => Value,
): Record<string, Value> {
  return Object.fromEntries(names.map((name, i) => [name, value(name, i)]));
}

export function kindOf(source: 'theoretical' | 'simulated', { filter }: MomentRequest): string {
  if (!filter) return source;
  if (filter.kind === 'band-pass')
    return `${source}, band-pass filter (${filter.shortest} to ${filter.longest} periods)`;
  return `${source}, ${filter.kind === 'hp' ? '' : 'one-sided '}HP filter (lambda = ${filter.smoothing})`;
}

/** The tables of second moments. `indexOf` gives a variable's position in `moments`. */
export function secondMomentTables(
  moments: Standardized,
  names: readonly string[],
  indexOf: (name: string) => number,
  { correlations, lags }: MomentRequest,
): Pick<MomentTables, 'standardDeviation' | 'variance' | 'correlation' | 'autocorrelation'> {
  const at = names.map(indexOf);
  return {
    standardDeviation: byName(names, (_, i) => moments.deviations[at[i]]),
    variance: byName(names, (_, i) => moments.deviations[at[i]] ** 2),
    ...(correlations && {
      correlation: byName(names, (_, i) => byName(names, (_, j) => moments.correlation(at[i], at[j]))),
    }),
    ...(lags > 0 && { autocorrelation: byName(names, (_, i) => moments.autocorrelations(at[i])) }),
  };
}

/** A part of a variance in percent. A share below the square of the solver's rounding is 0. */
export function percentOf(part: number, whole: number): number {
  return whole > 0 && part > 1e-24 * whole ? 100 * (part / whole) : 0;
}
