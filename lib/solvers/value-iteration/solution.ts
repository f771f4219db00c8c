import { StateSpace } from '../../model/state-space';
import { type Convergence, Solution } from '../solution';
import { steadyPeriod } from './boundaries/empty-state';
import type { Policy } from './policy';

/** The rule is followed for this many periods to find where it comes to rest. */
const PERIODS_TO_REST = 2000;

/**
 * What stands in for a steady state that is missing or not allowed: the variables where the rule comes to rest while z
 * stays at its mean. If the state runs out instead, it is those in the middle of the domain.
 */
function originOf(policy: Policy): { origin: Float64Array; runsOut: boolean } {
  const { problem, stage, lowest, highest } = policy;
  const middle = (lowest + highest) / 2;
  const state = problem.space.steady();
  const { nodes } = stage.chain;
  if (state.length > 1 && !(state[1] >= nodes[0] && state[1] <= nodes[nodes.length - 1]))
    state[1] = nodes[nodes.length >> 1];
  const origin = new Float64Array(problem.space.origin.length);
  state[0] = middle;
  for (let period = 0; period < PERIODS_TO_REST && !policy.hasRunOut(state[0]); period++) {
    policy.evaluate(state, origin);
    if (origin[problem.nextIndex] === state[0]) break;
    state[0] = origin[problem.nextIndex];
  }
  const runsOut = policy.hasRunOut(state[0]);
  if (runsOut) {
    state[0] = middle;
    policy.evaluate(state, origin);
    origin[problem.nextIndex] = middle;
  }
  return { origin, runsOut };
}

/** The policy that value iteration found, as a `Solution`. */
export class ValueIterationSolution extends Solution {
  /** Whether the economy uses up its state, and so has no long run to visit. */
  readonly runsOut: boolean;

  constructor(
    readonly policy: Policy,
    convergence: Convergence,
  ) {
    const { problem, stage } = policy;
    const standIn = steadyPeriod(problem) ? undefined : originOf(policy);
    super(
      `Value iteration on ${stage.grid.nodes.length} × ${stage.chain.nodes.length} points`,
      standIn ? new StateSpace(problem.source.model, undefined, standIn.origin) : problem.space,
      convergence,
    );
    this.runsOut = standIn?.runsOut ?? false;
  }

  evaluate(state: Float64Array, variables: Float64Array): void {
    this.policy.evaluate(state, variables);
  }

  override covers(state: Float64Array): boolean {
    return this.policy.covers(state);
  }

  override relax(state: Float64Array, variables: Float64Array): boolean {
    return this.policy.relax(state, variables);
  }
}
