import { Resampler } from '../../numerics/approximation/stencil';
import { InputError } from '../../support/errors';
import type { Solution } from '../solution';
import type { Aggregator } from './aggregators';
import { furthest, steadyPeriod } from './boundaries/empty-state';
import { iterate, type IterationSettings } from './iterate';
import type { BellmanOperator } from './operator';

// Each function returns a table of values for an operator, and may write first guesses into its table of controls.

/** The first guess uses up a state at this part of the rate 1 − β. Spending too slowly has a finite cost, and spending too fast may not. */
const THRIFT = 1 / 30;

/** The reward at the steady state, or else that of a middling choice in the middle of the grid. */
function typicalReward({ problem, stage }: BellmanOperator): number {
  const steady = steadyPeriod(problem);
  if (steady) return steady.reward;
  const period = problem.newPeriod();
  const { grid, chain } = stage;
  period.moveTo((grid.nodes[0] + grid.nodes[grid.nodes.length - 1]) / 2, chain.nodes[chain.nodes.length >> 1]);
  period.try((period.lower + period.upper) / 2);
  // The first sweep names the state and the choice at which a reward is undefined.
  return Number.isFinite(period.reward) ? period.reward : 0;
}

/** The v with v = A(r, v): the value of the same reward for ever. */
function perpetuity(aggregator: Aggregator, reward: number): number {
  let value = reward;
  for (let step = 0; step < 5; step++) {
    value += (aggregator.value(reward, value) - value) / (1 - aggregator.discount(reward, value));
  }
  return value;
}

/**
 * The value of a typical reward for ever, at every point. Where the state can run out, v spans too many orders of
 * magnitude for that, and each point takes the reward of using up a small share of what it could.
 */
export function firstGuess(operator: BellmanOperator): Float64Array {
  const { problem, stage, size } = operator;
  const { aggregator } = problem;
  const typical = perpetuity(aggregator, typicalReward(operator));
  const values = new Float64Array(size).fill(typical);
  if (!stage.exhaustion) return values;
  const { nodes } = stage.grid;
  const { at: end, inwards } = stage.exhaustion;
  const share = THRIFT * (1 - aggregator.discount(typical, typical));
  const period = problem.newPeriod();
  return values.map((_, at) => {
    const column = at % nodes.length;
    const k = nodes[column] === end ? (end + nodes[column + inwards]) / 2 : nodes[column];
    period.moveTo(k, stage.chain.nodes[Math.floor(at / nodes.length)]);
    period.try((1 - share) * furthest(period, inwards).control + share * furthest(period, -inwards).control);
    return Number.isFinite(period.reward) ? perpetuity(aggregator, period.reward) : typical;
  });
}

/** The value that another solution reports, or else the value of following its policy for ever. */
export function guessFromSolution(
  operator: BellmanOperator,
  start: Solution,
  settings: IterationSettings,
): Float64Array {
  const { problem, stage } = operator;
  const { model, control, value } = problem.source;
  if (
    start.space?.names.join() !== problem.space.names.join() ||
    start.model.variables.join() !== model.variables.join()
  ) {
    throw new InputError(`"start" must be a solution with the variables and states of ${model.name}.`);
  }
  const { nodes } = stage.grid;
  const readValue = model.compile([model.parse(value ?? '0', 'The value')], [model.variables]);
  const controlIndex = model.indexOf(control);
  const state = new Float64Array(start.space.size);
  const variables = new Float64Array(model.variables.length);
  const values = new Float64Array(operator.size);
  for (let at = 0; at < operator.size; at++) {
    state[0] = nodes[at % nodes.length];
    if (state.length > 1) state[1] = stage.chain.nodes[Math.floor(at / nodes.length)];
    start.evaluate(state, variables);
    readValue(variables, values.subarray(at));
    values[at] -= problem.valueConstant;
    operator.control[at] = variables[controlIndex];
    operator.next[at] = Math.max(nodes[0], Math.min(nodes[nodes.length - 1], variables[problem.nextIndex]));
    if (!Number.isFinite(values[at] + variables[controlIndex] + variables[problem.nextIndex])) {
      throw new InputError(
        `${start.method} gives no guess at ${problem.space.describe(state)}. Narrow the domain, or leave "start" out.`,
      );
    }
  }
  if (value) return values;
  const followed = firstGuess(operator);
  operator.holdsPolicy = true;
  iterate(operator, followed, { ...settings, isFinal: false, accelerate: true, maxSweeps: 20 });
  operator.holdsPolicy = false;
  return followed;
}

/** The values and controls of a coarser grid, interpolated. */
export function refinedGuess(
  operator: BellmanOperator,
  coarse: BellmanOperator,
  coarseValues: Float64Array,
): Float64Array {
  const resampler = new Resampler(coarse.stage.grid, operator.stage.grid, 'cubic');
  resampler.apply(coarse.control, operator.control);
  resampler.apply(coarse.next, operator.next);
  return resampler.apply(coarseValues, new Float64Array(operator.size));
}
