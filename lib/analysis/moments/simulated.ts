import type * as SimpleStatistics from 'simple-statistics' with { 'resolution-mode': 'import' };
import type { Values } from '../../model/model';
import { hpFilter } from '../../numerics/approximation/hodrick-prescott';
import type { Solution } from '../../solvers/solution';
import { checkInteger, checkOptions } from '../../support/checks';
import { ComputationError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { burnInOf } from '../simulation/burn-in';
import { Moments, momentValues, Standardized } from './values';
import type { Path } from '../simulation/path';
import { SampleMoments, secondMomentsOf } from './sample';
import { mapPaths, SIMULATION_OPTIONS, type SimulationOptions } from '../simulation/simulate';

const statistics = lazy((): typeof SimpleStatistics => require('simple-statistics'));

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
    mean[name] = statistics().mean(sample);
    deviation[name] = statistics().sampleStandardDeviation(sample);
    standardError[name] = deviation[name] / Math.sqrt(sample.length);
  }
  return { mean, deviation, standardError, paths: results.length, explosive: explosive.length };
}

/**
 * The options of `simulatedMoments`, which has its own defaults for `paths`, `periods` and `burnIn`.
 * @example simulatedMoments(perturb(growth), { variables: ['y', 'c'], logs: true, hpFilter: 1600 })
 */
export interface MomentOptions extends Partial<SimulationOptions> {
  /** All, by default. */
  readonly variables?: readonly string[];
  /** Take logs first: of the named variables, or of all whose steady state is positive. */
  readonly logs?: boolean | readonly string[];
  /** Then keep the cycle of an HP filter with this smoothing. Means are of the unfiltered series. */
  readonly hpFilter?: number;
}

/** The moments of one path, under keys such as "mean of c". */
function pathMoments(path: Path, names: readonly string[], sampling: SampleMoments): Values {
  const { means, cycles } = sampling.cyclesOf(path);
  const own = new Standardized(secondMomentsOf(cycles, 1), sampling.constantIn(path));
  const moments: Record<string, number> = {};
  names.forEach((name, i) => {
    moments[`mean of ${name}`] = means[i];
    moments[`deviation of ${name}`] = own.deviations[i];
    moments[`autocorrelation of ${name}`] = own.autocorrelations(i)[0];
    for (let j = 0; j <= i; j++) moments[`${i},${j}`] = own.correlation(i, j);
  });
  return moments;
}

function variablesInLogs(
  { model, space }: Solution,
  names: readonly string[],
  logs: MomentOptions['logs'],
): readonly string[] {
  if (logs === true) return names.filter((name) => space.origin[model.indexOf(name)] > 0);
  const logged = logs || [];
  for (const name of logged) model.indexOf(name);
  const idle = logged.filter((name) => !names.includes(name));
  if (idle.length > 0) warn(`"logs" has no effect on ${listNames(idle)}, which "variables" leaves out.`);
  return logged.filter((name) => names.includes(name));
}

/**
 * Sample moments of each path (divisor T), averaged over paths, with the standard errors of those averages. By default
 * there are 100 paths of 1000 periods, after a burn-in of 200, or as long as the economy takes to forget its start.
 * @example simulatedMoments(perturb(growth, { order: 2 }), { logs: true, hpFilter: 1600 }).standardDeviation.y
 */
export function simulatedMoments(solution: Solution, options: MomentOptions = {}): Moments {
  checkOptions(options, [...SIMULATION_OPTIONS, 'variables', 'logs', 'hpFilter']);
  const { variables: names = solution.model.variables, logs, hpFilter: smoothing, ...rest } = options;
  const simulation = {
    ...rest,
    paths: rest.paths ?? 100,
    periods: rest.periods ?? 1000,
    burnIn: rest.burnIn ?? burnInOf(solution, 200),
  };
  const logged = variablesInLogs(solution, names, logs);
  const filter = smoothing === undefined ? undefined : (series: Float64Array) => hpFilter(series, smoothing).cycle;
  const sampling = new SampleMoments(solution.space, { variables: names, logs: logged, filter });
  const result = simulatedStatistics(solution, simulation, (path) => pathMoments(path, names, sampling));
  const [values, errors] = [result.mean, result.standardError].map((source) =>
    momentValues(names, {
      mean: (i) => source[`mean of ${names[i]}`],
      standardDeviation: (i) => source[`deviation of ${names[i]}`],
      autocorrelation: (i) => source[`autocorrelation of ${names[i]}`],
      correlation: (i, j) => source[`${Math.max(i, j)},${Math.min(i, j)}`],
    }),
  );
  const details = [
    `${solution.method}: ${result.paths} paths of ${simulation.periods} periods`,
    result.explosive > 0 && `${result.explosive} explosive paths left out`,
    logged.length > 0 && `in logs: ${logged.join(', ')}`,
    smoothing !== undefined && `HP filter with smoothing ${smoothing}`,
  ];
  return new Moments('simulated', `${details.filter(Boolean).join('; ')}.`, values, errors);
}
