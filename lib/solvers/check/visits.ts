import type { Values } from '../../model/model';
import type { StateSpace } from '../../model/state-space';
import { randomStream } from '../../numerics/probability/random';
import { fluctuationsOf, periodsToForget } from '../fluctuations';
import type { Solution } from '../solution';
import { Simulator, type SimulatorOptions } from '../simulator';
import { sizeOf } from './scales';

/** Where an economy went in a long simulation. */
export interface Visits {
  /** A series for each coordinate of the state, and for each variable. */
  readonly states: readonly Float64Array[];
  readonly variables: readonly Float64Array[];
  /** The share of the periods in which the state was outside the solution's domain. */
  readonly outside: number;
  /** The states at which the path exploded or became undefined. It then began again. */
  readonly failures: readonly Float64Array[];
}

export interface VisitOptions extends SimulatorOptions {
  /** The variables of the period before the first. */
  readonly from?: Values;
  /** The coordinates in which to record the state, if they are not the solution's own. */
  readonly space?: StateSpace;
  /** How many times longer than usual the paths are. */
  readonly stretch?: number;
}

/** Each of two paths takes this many times the periods in which the economy forgets its start, within these limits. */
const SPELLS = 25;
const FEWEST_PERIODS = 5000;
const MOST_PERIODS = 100_000;
/** A solution that solves afresh at each state is followed only this far. */
const COSTLY_PERIODS = 100;
export const TYPICAL_STATES = 100;
/** A state that never moves is taken to have this standard deviation, in relation to its scale. */
export const STILL_DEVIATION = 0.04;

/** A path and its antithetic twin, which makes the two tails equally long. The shocks are the same at every call. */
export function visit(solution: Solution, options: VisitOptions = {}): Visits {
  const { from, space = solution.space, pruning = false, chain, stretch = 1 } = options;
  const simulator = new Simulator(solution, { pruning, chain });
  const needed = stretch * Math.max(FEWEST_PERIODS, SPELLS * periodsToForget(fluctuationsOf(space), 0));
  const periods = solution.solvesEachState ? COSTLY_PERIODS : Math.min(MOST_PERIODS, Math.ceil(needed));
  const seriesFor = (length: number): Float64Array[] => Array.from({ length }, () => new Float64Array(2 * periods));
  const states = seriesFor(space.size);
  const variables = seriesFor(simulator.variables.length);
  const state = new Float64Array(space.size);
  const failures: Float64Array[] = [];
  let kept = 0;
  for (const sign of [1, -1]) {
    const random = randomStream(0);
    let memory = simulator.start(from);
    for (let t = 0; t < periods; t++) {
      simulator.draw(random, sign);
      space.advance(simulator.variables, simulator.shocks, state);
      if (simulator.step(memory)) {
        for (let i = 0; i < states.length; i++) states[i][kept] = state[i];
        for (let i = 0; i < variables.length; i++) variables[i][kept] = simulator.variables[i];
        kept++;
      } else {
        failures.push(state.slice());
        memory = simulator.start(from);
      }
    }
  }
  const trim = (all: Float64Array[]): Float64Array[] => all.map((series) => series.subarray(0, kept));
  return { states: trim(states), variables: trim(variables), outside: simulator.outside / (2 * periods), failures };
}

/** The periods in which a series is lowest and highest, in each of `parts` stretches. */
function extremesOf(series: Float64Array, parts: number): number[] {
  const length = Math.floor(series.length / parts);
  return Array.from({ length: length > 0 ? parts : 0 }, (_, part) => {
    let lowest = part * length;
    let highest = lowest;
    for (let t = lowest; t < (part + 1) * length; t++) {
      if (series[t] < series[lowest]) lowest = t;
      if (series[t] > series[highest]) highest = t;
    }
    return [lowest, highest];
  }).flat();
}

/** Whether a coordinate moves by more than rounding. */
export function moves(series: Float64Array, size: number): boolean {
  return series.some((value) => Math.abs(value - series[0]) > 1e-9 * size);
}

/** The states at which to judge a rule. */
export interface TestStates {
  /** Spread evenly over time. */
  readonly typical: readonly Float64Array[];
  /** Those at which some state or variable was at its lowest or highest. */
  readonly tails: readonly Float64Array[];
}

/**
 * A few hundred states that stand for all those visited, or a `multiple` of that. An endogenous state that no shock moves is displaced by up to
 * two of its assumed deviations, since a rule that is right at one point shows nothing.
 */
export function testStates(space: StateSpace, { states, variables }: Visits, multiple = 1): TestStates {
  const count = variables[0].length;
  const reach = space.layout.coordinates.map((leaf, i) => {
    const size = sizeOf(space, leaf);
    // An inexact rule first drifts to a resting point of its own, so only the end of the path tells.
    return leaf.lag < 0 && !moves(states[i].subarray(-Math.ceil(count / 8)), size) ? 2 * STILL_DEVIATION * size : 0;
  });
  const random = randomStream(1);
  const stateAt = (t: number): Float64Array =>
    Float64Array.from(states, (series, i) => series[t] + reach[i] * (2 * random.uniform() - 1));
  const typical = Math.min(count, multiple * TYPICAL_STATES);
  const parts = multiple * Math.ceil(16 / Math.max(2, states.length));
  const extremes = [
    ...states.flatMap((one) => extremesOf(one, parts)),
    ...variables.flatMap((one) => extremesOf(one, multiple)),
  ];
  return {
    typical: Array.from({ length: typical }, (_, i) => stateAt(Math.floor((i * count) / typical))),
    tails: [...new Set(extremes)].map(stateAt),
  };
}
