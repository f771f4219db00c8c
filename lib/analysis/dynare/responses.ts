import type { StochasticRequest } from '../../model/commands';
import { differentiate } from '../../model/derivative';
import { datedLeavesOf, isNumber, keyOf } from '../../model/expression';
import type { Model } from '../../model/model';
import type { Solution } from '../../solvers/solution';
import { perturbationIn } from '../../solvers/wrapped';
import { type ImpulseResponses, impulseResponses } from '../simulation/impulse-responses';

/** Impulse responses, with the size of the impulse. */
export interface Responses extends Pick<ImpulseResponses, 'responses' | 'baseline' | 'logs'> {
  /** In words that a shock's name completes: "one standard deviation of". */
  readonly impulse: string;
}

/** Whether every second derivative is 0. Dynare then solves at first order, whatever the file asks for. */
function hasNoCurvature({ structure }: Model): boolean {
  return structure
    .jacobianEntries()
    .every(({ derivative }) =>
      datedLeavesOf(derivative).every((leaf) => isNumber(differentiate([derivative], keyOf(leaf))[0], 0)),
    );
}

/**
 * The responses that `stoch_simul` asks for. Under `relative_irf`, as in Dynare, they are to an impulse of 100 at first
 * order or in a linear model, and otherwise of 0.01.
 */
export function responsesFor(
  solution: Solution,
  periods: number,
  request?: StochasticRequest,
  pruning?: boolean,
): Responses {
  const isLinear = perturbationIn(solution)?.order === 1;
  const histories = isLinear ? {} : { replications: request?.replications, burnIn: request?.burnIn };
  const options = { periods, pruning, ...histories };
  const standard = impulseResponses(solution, options);
  if (!request?.relativeResponses) return { ...standard, impulse: 'one standard deviation of' };

  const { shocks, shockFactor } = solution.model;
  const scales = isLinear || hasNoCurvature(solution.model);
  const impulse = scales ? 100 : 0.01;
  const responses = Object.entries(standard.responses).flatMap(([shock, paths]) => {
    const size = impulse / shockFactor[shocks.indexOf(shock) * (shocks.length + 1)];
    // A shock that those before it determine has no impulse of its own.
    if (!Number.isFinite(size)) return [];
    if (!scales) return [[shock, impulseResponses(solution, { ...options, size }).responses[shock]] as const];
    const scaled = Object.entries(paths).map(([name, path]) => [name, path.map((value) => size * value)]);
    return [[shock, Object.fromEntries(scaled)] as const];
  });
  return { ...standard, responses: Object.fromEntries(responses), impulse: `an impulse of ${impulse} in` };
}
