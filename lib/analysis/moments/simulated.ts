import { datedLeavesOf, type Expression } from '../../model/expression';
import type { Model } from '../../model/model';
import type { StateSpace } from '../../model/state-space';
import type { RandomStream } from '../../numerics/probability/random';
import type { Solution } from '../../solvers/solution';
import { ComputationError } from '../../support/errors';
import { startProgress, withoutWarnings } from '../../support/notices';
import { countOf } from '../../support/text';
import type { Path } from '../simulation/path';
import { mapPaths, type Simulation, type SimulationOptions, streamOf } from '../simulation/simulate';
import { ConstantTest } from './constant-variables';
import { averageOf } from './path-statistics';
import { SAMPLE_ROUNDING, SampleMoments, sizeOfTerms, standardDeviationOf } from './sample';
import type { SeriesPlan } from './series';
import {
  byName,
  type Decomposition,
  type Estimate,
  labelStatistics,
  percentOf,
  standardize,
  type Statistics,
} from './values';

/** One path gives standard errors by being cut into this many parts, if each is long enough to be independent. */
const BATCHES = 20;
/** Long enough is this many times the memory of the most persistent series. */
const BATCH_MEMORIES = 10;

/** The periods that are worth one independent observation, if a series is an AR(1) with this autocorrelation. */
export function memoryOf(autocorrelation: number): number {
  return Math.max(1, (1 + autocorrelation) / (1 - autocorrelation));
}

const isLog = (node: Expression): boolean =>
  node.kind === 'apply' && (node.operator === 'log' || node.operands.some(isLog));

/** The statistics of the series of a plan, on one path after another. */
class PathMoments {
  private readonly sampling: SampleMoments;
  private readonly constantTest: ConstantTest;
  /** For each series: the positions of its variables, with −1 for a shock; and the rounding of a formula in several. */
  private readonly sources: number[][];
  private readonly noise: number[];

  constructor(
    private readonly space: StateSpace,
    private readonly plan: SeriesPlan,
  ) {
    this.sampling = new SampleMoments(space.model, plan);
    this.constantTest = new ConstantTest(space);
    this.sources = plan.formulas.map((formula) =>
      datedLeavesOf(formula).map(({ name }) => space.model.variables.indexOf(name)),
    );
    this.noise = plan.formulas.map((formula, i) =>
      this.sources[i].length > 1 ? SAMPLE_ROUNDING * sizeOfTerms(formula, (leaf) => space.valueAtOrigin(leaf)) : 0,
    );
  }

  /** Of the whole path, or of each of some equal parts of it. */
  of(path: Path, parts = 1): Statistics[] {
    const { plan, sampling, sources, noise } = this;
    const series = sampling.seriesIn(path);
    const broken = series.findIndex((one) => !one.every(Number.isFinite));
    if (broken >= 0) {
      const fault = isLog(plan.formulas[broken])
        ? 'positive in the simulation, so it has no log'
        : 'defined in the simulation';
      throw new ComputationError(`${plan.labels[broken]} is not always ${fault}.`);
    }
    const deviations = Float64Array.from(this.space.model.variables, (name) => standardDeviationOf(path.series(name)));
    const constant = this.constantTest.inSample(deviations);
    const isConstant = (i: number, deviation: number): boolean =>
      sources[i].every((at) => constant[at]) || (deviation <= noise[i] && noise[i] < Infinity);
    const length = Math.floor(series[0].length / parts);
    return Array.from({ length: parts }, (_, part) => {
      const cut = series.map((one) => one.subarray(part * length, (part + 1) * length));
      return standardize(plan, sampling.momentsOf(cut, isConstant));
    });
  }

  /** The statistics of the parts of a lone path. There are none if the parts would be too short. */
  batchesOf(path: Path, whole: Statistics): Statistics[] {
    const { labels, stride, lags, filter } = this.plan;
    const memory = Math.max(lags, ...labels.map((_, i) => memoryOf(whole.lagged[i])));
    const length = path.periods / stride / BATCHES;
    return length >= Math.max(BATCH_MEMORIES * memory, filter ? 100 : 0) ? this.of(path, BATCHES) : [];
  }
}

/** What a standard error is of: the average over all the paths, or the statistic of one of them. */
export type ErrorKind = 'average' | 'sample';

/** The mean over samples of each statistic, its spread, or the mean's standard error. A sample in which it does not exist is left out. */
function across(samples: readonly Statistics[], wanted: 'mean' | 'deviation' | 'standardError'): Statistics {
  const keys = Object.keys(samples[0]) as (keyof Statistics)[];
  const of = (key: keyof Statistics): Float64Array =>
    samples[0][key].map((_, at) => averageOf(samples.map((one) => one[key][at]).filter(Number.isFinite))[wanted]);
  return Object.fromEntries(keys.map((key) => [key, of(key)])) as Statistics;
}

/** Averages over paths. A lone path comes with its batches. */
function estimateFrom(
  plan: SeriesPlan,
  results: readonly Statistics[][],
  periods: number,
  explosive: number,
  errors?: ErrorKind,
): Estimate {
  const paths = results.map(([whole]) => whole);
  const samples = paths.length > 1 ? paths : results[0].slice(1);
  // A lone path is itself one sample, so the two kinds of error are the same.
  const spread = errors === 'sample' && paths.length > 1 ? 'deviation' : 'standardError';
  const details = [
    `${countOf(paths.length, 'path')} of ${periods} periods`,
    explosive > 0 && `${explosive} explosive paths left out`,
    spread === 'deviation' && 'standard errors of one sample, which are standard deviations across paths',
    paths.length === 1 &&
      (samples.length > 0 ? `standard errors from its ${BATCHES} parts` : 'too short to give standard errors'),
  ];
  return {
    kind: 'simulated',
    source: details.filter(Boolean).join('; '),
    values: labelStatistics(plan, across(paths, 'mean')),
    standardErrors: samples.length > 0 ? labelStatistics(plan, across(samples, spread)) : undefined,
  };
}

function measurer(space: StateSpace, plan: SeriesPlan, isAlone: boolean): (path: Path) => Statistics[] {
  const moments = new PathMoments(space, plan);
  return (path) => {
    const [whole] = moments.of(path);
    return isAlone ? [whole, ...moments.batchesOf(path, whole)] : [whole];
  };
}

/** The moments of stored paths. */
export function momentsOfPaths(
  { paths, explosive }: Pick<Simulation, 'paths' | 'explosive'>,
  plan: SeriesPlan,
  errors?: ErrorKind,
): Estimate {
  const [{ space, periods }] = paths;
  const estimate = estimateFrom(
    plan,
    paths.map(measurer(space, plan, paths.length === 1)),
    periods,
    explosive.length,
    errors,
  );
  return { ...estimate, source: `A simulation of ${space.model.name}: ${estimate.source}` };
}

/** For each shock, whether it has a variance. */
export function activeShocks({ shocks, covariance }: Model): boolean[] {
  return shocks.map((_, j) => covariance[j * shocks.length + j] > 0);
}

/** A stream whose normal draws go to the shocks in turn, and pass through `drawFor`. */
export function shockByShock(
  stream: RandomStream,
  { shocks }: Model,
  drawFor: (shock: number) => number,
): RandomStream {
  let drawn = 0;
  const normal = (): number => drawFor(drawn++ % shocks.length);
  return { uniform: () => stream.uniform(), normal, normals: (count) => new Float64Array(count).map(normal) };
}

/** The variance that each orthogonal shock causes alone under the same draws, in per cent of that which all cause. */
function decompose(
  solution: Solution,
  plan: SeriesPlan,
  design: SimulationOptions,
  all: readonly Statistics[],
): Decomposition {
  const { model, space } = solution;
  const moments = new PathMoments(space, { ...plan, reference: undefined, pairs: [], lags: 0 });
  const variancesIn = (paths: readonly Statistics[]): number[] =>
    plan.labels.map((_, i) => averageOf(paths.map(({ deviation }) => deviation[i] ** 2)).mean);
  const totals = variancesIn(all);
  const isActive = activeShocks(model);
  const report = startProgress('Variance decomposition');
  const parts = model.shocks.map((_, only) => {
    if (!isActive[only] || isActive.filter(Boolean).length === 1)
      return totals.map((total) => Number(isActive[only]) * total);
    report(`shock ${only + 1} of ${model.shocks.length}`);
    const random = (index: number): RandomStream => {
      const stream = streamOf(design, index);
      return shockByShock(stream, model, (shock) => stream.normal() * Number(shock === only));
    };
    const alone = { ...design, seed: undefined, random };
    return variancesIn(withoutWarnings(() => mapPaths(solution, alone, (path) => moments.of(path)[0])).results);
  });
  return byName(plan.labels, (_, i) => byName(model.shocks, (_, j) => percentOf(parts[j][i], totals[i])));
}

/** The sample moments of each path, averaged over paths, with the standard errors of those averages. */
export function simulateMoments(
  solution: Solution,
  plan: SeriesPlan,
  design: SimulationOptions,
  decomposition = false,
  errors?: ErrorKind,
): Estimate {
  const { results, explosive } = mapPaths(solution, design, measurer(solution.space, plan, design.paths === 1));
  if (results.length === 1 && explosive.length > 0)
    throw new ComputationError(`${solution.method}: only one path stayed finite, which gives no standard errors.`);
  const { source, values, ...rest } = estimateFrom(plan, results, design.periods, explosive.length, errors);
  const shares =
    decomposition &&
    decompose(
      solution,
      plan,
      design,
      results.map(([whole]) => whole),
    );
  return {
    ...rest,
    source: `${solution.method}: ${source}`,
    values: { ...values, ...(shares && { varianceDecomposition: shares }) },
  };
}
