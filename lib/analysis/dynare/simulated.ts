import type { Filter, MomentRequest } from '../../model/commands';
import type { Model } from '../../model/model';
import { BAND_PASS_REACH, bandPassCycle } from '../../numerics/approximation/band-pass';
import { hpFilter, oneSidedCycle } from '../../numerics/approximation/hodrick-prescott';
import { multiply } from '../../numerics/linear/dense';
import { randomStream } from '../../numerics/probability/random';
import { meanOf } from '../../numerics/probability/sample';
import type { Solution } from '../../solvers/solution';
import { Simulator } from '../../solvers/simulator';
import { perturbationIn } from '../../solvers/wrapped';
import { ComputationError, InputError } from '../../support/errors';
import { startProgress, warn } from '../../support/notices';
import { burnInOf } from '../simulation/burn-in';
import { Standardized } from '../moments/values';
import { meanProduct, type Sample, SampleMoments, secondMomentsOf } from '../moments/sample';
import { byName, kindOf, type MomentTables, percentOf, secondMomentTables } from './moment-tables';

/** Periods × variables: 800 MB. */
const MOST_STORED_NUMBERS = 1e8;
const STAND_IN_PERIODS = 20_000;

/** A request that sets no `periods`, with a long sample in place of the theoretical moments that a solution lacks. */
export function withSample(solution: Solution, request: MomentRequest): MomentRequest {
  if (request.periods > 0) return request;
  const drop = burnInOf(solution, request.drop);
  return { ...request, drop, periods: drop + STAND_IN_PERIODS };
}

function cycleBy(filter: Filter): (series: Float64Array) => Float64Array {
  if (filter.kind === 'band-pass') return (series) => bandPassCycle(series, filter.shortest, filter.longest);
  if (filter.kind === 'hp') return (series) => hpFilter(series, filter.smoothing).cycle;
  return (series) => oneSidedCycle(series, filter.smoothing);
}

function checkLength({ model }: Solution, { periods, drop, lags, filter }: MomentRequest): void {
  const least = drop + lags + 3 + (filter?.kind === 'band-pass' ? 2 * BAND_PASS_REACH : 0);
  if (periods < least) throw new InputError(`With drop = ${drop}, periods must be at least ${least}, not ${periods}.`);
  if (periods * model.variables.length > MOST_STORED_NUMBERS)
    throw new InputError(`The simulation would hold more than ${MOST_STORED_NUMBERS} numbers. Ask for fewer periods.`);
}

/** For each shock, whether it has a variance. */
function activeShocks({ shocks, covariance }: Model): boolean[] {
  return shocks.map((_, j) => covariance[j * shocks.length + j] > 0);
}

/** One history from the steady state, less its first periods. With `only`, every other orthogonal shock is 0. */
function simulateSample(solution: Solution, simulator: Simulator, request: MomentRequest, only?: number): Sample {
  const { model } = solution;
  const { periods, drop, seed } = request;
  const { shockFactor, shocks } = model;
  const isActive = activeShocks(model);
  const random = randomStream(seed, 0);
  const normals = new Float64Array(shocks.length);
  const series = model.variables.map(() => new Float64Array(periods - drop));
  const memory = simulator.start();
  for (let t = -drop; t < periods - drop; t++) {
    for (let j = 0; j < normals.length; j++) if (isActive[j]) normals[j] = random.normal() * Number((only ?? j) === j);
    multiply(shockFactor, normals, normals.length, normals.length, 1, simulator.shocks);
    if (!simulator.step(memory))
      throw new ComputationError(`The simulation explodes in period ${t + drop + 1}. ${simulator.remedy}`);
    for (let i = 0; t >= 0 && i < series.length; i++) series[i][t] = simulator.variables[i];
  }
  return { series: (name) => series[model.indexOf(name)] };
}

/** The moments of one simulated history. Its variance decomposition simulates the same draws one shock at a time. */
export function simulatedTables(
  solution: Solution,
  variables: readonly string[],
  request: MomentRequest,
  pruning?: boolean,
): MomentTables {
  checkLength(solution, request);
  const { model, space } = solution;
  const { periods, drop, seed, filter, lags } = request;
  const logs = perturbationIn(solution)?.logs ?? [];
  const simulator = new Simulator(solution, { pruning });
  const sampling = new SampleMoments(space, { variables, logs, filter: filter && cycleBy(filter) });
  const sample = simulateSample(solution, simulator, request);
  if (simulator.outside > 0)
    warn(
      `${solution.method}: the simulation was outside the solution's domain in ${simulator.outside} of ${periods} periods.`,
    );
  const { means, cycles } = sampling.cyclesOf(sample);
  const moments = new Standardized(secondMomentsOf(cycles, lags), sampling.constantIn(sample));
  const { deviations } = moments;
  const shape = (i: number, power: number, normal: number): number =>
    deviations[i] > 0 ? meanOf(cycles[i].map((value) => (value / deviations[i]) ** power)) - normal : 0;

  const { shocks } = model;
  const isActive = activeShocks(model);
  const hasSeveral = isActive.filter(Boolean).length > 1;
  const report = startProgress('Variance decomposition');
  const variancesUnder = (shock: number): number[] => {
    if (!isActive[shock] || !hasSeveral) return deviations.map((deviation) => Number(isActive[shock]) * deviation ** 2);
    report(`shock ${shock + 1} of ${shocks.length}`);
    const alone = simulateSample(solution, simulator, request, shock);
    const constant = sampling.constantIn(alone);
    return sampling.cyclesOf(alone).cycles.map((cycle, i) => (constant[i] ? 0 : meanProduct(cycle, cycle)));
  };
  const parts = request.decomposition ? shocks.map((_, j) => variancesUnder(j)) : undefined;

  const sentences = [
    `${solution.method}${simulator.pruned ? ', pruned' : ''}: one sample of ${periods} periods, less the first ${drop}, from seed ${seed}.`,
    "Its draws are not Dynare's, so the two differ by sampling error.",
    parts && hasSeveral && 'The shares of the variance are of one shock at a time, and need not add up to 100.',
    filter && 'The means are of the unfiltered variables.',
    logs.length > 0 && `In logs: ${logs.join(', ')}.`,
  ];
  return {
    kind: kindOf('simulated', request),
    description: sentences.filter(Boolean).join(' '),
    mean: byName(variables, (_, i) => means[i]),
    ...secondMomentTables(moments, variables, (name) => variables.indexOf(name), request),
    skewness: byName(variables, (_, i) => shape(i, 3, 0)),
    kurtosis: byName(variables, (_, i) => shape(i, 4, 3)),
    ...(parts && {
      varianceDecomposition: byName(variables, (_, i) =>
        byName(shocks, (_, j) => percentOf(parts[j][i], deviations[i] ** 2)),
      ),
    }),
  };
}
