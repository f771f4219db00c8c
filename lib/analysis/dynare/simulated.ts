import type { MomentRequest } from '../../model/commands';
import type { Values } from '../../model/model';
import { BAND_PASS_REACH } from '../../numerics/approximation/band-pass';
import { type RandomStream, randomStream } from '../../numerics/probability/random';
import type { Solution } from '../../solvers/solution';
import { perturbationIn } from '../../solvers/wrapped';
import { InputError } from '../../support/errors';
import { activeShocks, shockByShock, simulateMoments } from '../moments/simulated';
import { byName } from '../moments/values';
import { burnInOf } from '../simulation/burn-in';
import { kindOf, type MomentTables, planFor, sharedTables } from './moment-tables';

/** Periods × variables: 800 MB. */
const MOST_STORED_NUMBERS = 1e8;
const STAND_IN_PERIODS = 20_000;

/** A request that sets no `periods`, with a long sample in place of the theoretical moments that a solution lacks. */
export function withSample(solution: Solution, request: MomentRequest): MomentRequest {
  if (request.periods > 0) return request;
  const drop = burnInOf(solution, request.drop);
  return { ...request, drop, periods: drop + STAND_IN_PERIODS };
}

function checkLength({ model }: Solution, { periods, drop, lags, filter }: MomentRequest): void {
  const least = drop + lags + 3 + (filter?.kind === 'band-pass' ? 2 * BAND_PASS_REACH : 0);
  if (periods < least) throw new InputError(`With drop = ${drop}, periods must be at least ${least}, not ${periods}.`);
  if (periods * model.variables.length > MOST_STORED_NUMBERS)
    throw new InputError(`The simulation would hold more than ${MOST_STORED_NUMBERS} numbers. Ask for fewer periods.`);
}

/** The moments of one simulated history. Its variance decomposition simulates the same draws one shock at a time. */
export function simulatedTables(
  solution: Solution,
  variables: readonly string[],
  request: MomentRequest,
  pruning?: boolean,
): MomentTables {
  checkLength(solution, request);
  const { model } = solution;
  const { periods, drop, seed, filter, decomposition } = request;
  const isActive = activeShocks(model);
  // A shock with no variance takes no draw, so that declaring one changes nothing.
  const random = (): RandomStream => {
    const stream = randomStream(seed, 0);
    return shockByShock(stream, model, (shock) => (isActive[shock] ? stream.normal() : 0));
  };
  const design = { periods: periods - drop, burnIn: drop, random, pruning, start: request.start };
  const { values } = simulateMoments(solution, planFor(solution, variables, request), design, decomposition);
  const beyond = (normal: number, shape: Values = {}): Values => byName(variables, (name) => shape[name] - normal || 0);

  const logs = perturbationIn(solution)?.logs ?? [];
  const isPruned = (pruning ?? model.structure.specification.defaults?.pruning) && solution.prunedStepper;
  const sentences = [
    `${solution.method}${isPruned ? ', pruned' : ''}: one sample of ${periods} periods, less the first ${drop}, from seed ${seed}.`,
    "Its draws are not Dynare's, so the two differ by sampling error.",
    decomposition &&
      isActive.filter(Boolean).length > 1 &&
      'The shares of the variance are of one shock at a time, and need not add up to 100.',
    filter && 'The means are of the unfiltered variables.',
    logs.length > 0 && `In logs: ${logs.join(', ')}.`,
  ];
  const { varianceDecomposition, ...tables } = sharedTables(values, request);
  return {
    kind: kindOf('simulated', request),
    description: sentences.filter(Boolean).join(' '),
    ...tables,
    skewness: beyond(0, values.skewness),
    kurtosis: beyond(3, values.kurtosis),
    ...(varianceDecomposition && { varianceDecomposition }),
  };
}
