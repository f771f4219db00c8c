import type { MomentRequest } from '../../model/commands';
import type { Values } from '../../model/model';
import type { Solution } from '../../solvers/solution';
import { perturbationIn } from '../../solvers/wrapped';
import { vocabularyOf } from '../moments/measure';
import { planSeries, type SeriesPlan } from '../moments/series';
import { byName, type Decomposition, type MomentValues } from '../moments/values';

export type { Decomposition };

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

/** The series that `stoch_simul` reports: the listed variables, in logs if the solution is expanded in logs. */
export function planFor(solution: Solution, variables: readonly string[], { filter, lags }: MomentRequest): SeriesPlan {
  const logs = perturbationIn(solution)?.logs.filter((name) => variables.includes(name));
  return { ...planSeries(vocabularyOf(solution.space), { variables, logs }), filter, lags, keepsCycleMean: true };
}

export function kindOf(source: 'theoretical' | 'simulated', { filter }: MomentRequest): string {
  if (!filter) return source;
  if (filter.kind === 'band-pass')
    return `${source}, band-pass filter (${filter.shortest} to ${filter.longest} periods)`;
  return `${source}, ${filter.kind === 'hp' ? '' : 'one-sided '}HP filter (lambda = ${filter.smoothing})`;
}

/** The tables that theoretical and simulated moments share. */
export function sharedTables(
  { mean, standardDeviation, correlation, autocorrelations, varianceDecomposition }: MomentValues,
  { correlations, lags }: MomentRequest,
): Omit<MomentTables, 'kind' | 'description'> {
  const names = Object.keys(mean);
  return {
    mean,
    standardDeviation,
    variance: byName(names, (name) => standardDeviation[name] ** 2),
    ...(correlations && { correlation }),
    ...(lags > 0 && { autocorrelation: byName(names, (name) => [...autocorrelations[name]]) }),
    ...(varianceDecomposition && { varianceDecomposition }),
  };
}
