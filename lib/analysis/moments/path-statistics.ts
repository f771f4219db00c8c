import type * as SimpleStatistics from 'simple-statistics' with { 'resolution-mode': 'import' };
import type { Values } from '../../model/model';
import type { Solution } from '../../solvers/solution';
import { checkInteger } from '../../support/checks';
import { ComputationError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import type { Path } from '../simulation/path';
import { mapPaths, type SimulationOptions } from '../simulation/simulate';

const statistics = lazy((): typeof SimpleStatistics => require('simple-statistics'));

/** The mean of independent draws, their standard deviation, and the standard error of the mean. */
export function averageOf(sample: number[]): Record<'mean' | 'deviation' | 'standardError', number> {
  if (sample.length < 2) return { mean: sample[0] ?? NaN, deviation: NaN, standardError: NaN };
  const deviation = statistics().sampleStandardDeviation(sample);
  return { mean: statistics().mean(sample), deviation, standardError: deviation / Math.sqrt(sample.length) };
}

/**
 * Statistics averaged over paths.
 * @example simulatedStatistics(perturb(growth), { paths: 20, periods: 100 }, (path) => ({ last: path.series('k')[99] })).mean.last
 */
export interface SimulatedStatistics {
  readonly mean: Values;
  /** The standard deviation of one path's statistic. Over √n, it is the standard error of a design with n paths. */
  readonly deviation: Values;
  /** Of `mean`. */
  readonly standardError: Values;
  /** How many paths were averaged. */
  readonly paths: number;
  /** How many exploded instead. */
  readonly explosive: number;
}

/**
 * The average over paths of any statistics of one path, with standard errors.
 * @example
 * const peak = (path: Path) => ({ k: Math.max(...path.series('k')) });
 * simulatedStatistics(perturb(growth), { paths: 100, periods: 250 }, peak).mean.k;
 */
export function simulatedStatistics(
  solution: Solution,
  options: SimulationOptions,
  measure: (path: Path) => Values,
): SimulatedStatistics {
  checkInteger('For standard errors, paths', options.paths ?? 1, 2);
  const { results, explosive } = mapPaths(solution, options, measure);
  if (results.length < 2)
    throw new ComputationError(`${solution.method}: only one path stayed finite, which gives no standard errors.`);
  const mean: Record<string, number> = {};
  const deviation: Record<string, number> = {};
  const standardError: Record<string, number> = {};
  for (const name of Object.keys(results[0])) {
    const sample = results.map((result) => result[name]);
    const undefinedCount = sample.filter((value) => !Number.isFinite(value)).length;
    if (undefinedCount > 0)
      throw new ComputationError(`${solution.method}: "${name}" is undefined on ${undefinedCount} paths.`);
    ({ mean: mean[name], deviation: deviation[name], standardError: standardError[name] } = averageOf(sample));
  }
  return { mean, deviation, standardError, paths: results.length, explosive: explosive.length };
}
