import { maxAbs } from '../../../numerics/linear/dense';
import { andersonMixer } from '../../../numerics/roots/anderson';
import { ComputationError } from '../../../support/errors';
import { startProgress } from '../../../support/notices';
import { countOf } from '../../../support/text';
import type { Period } from './period';

/** The rules of longer and longer horizons grow without bound. */
export class DivergenceError extends ComputationError {}

const MOST_PERIODS = 5000;
/** Extrapolation begins after this many periods in a row in which the change shrank, and remembers this many. */
const SHRINKING = 8;
const MEMORY = 25;
/** Extrapolation is undone if it leaves a change this many times the least so far. */
const SETBACK = 30;
/** The functions have no units. One that is larger than this and keeps growing diverges, which is asked now and then. */
const LARGE = 20;
const LONG = 500;

/** The largest difference between two rules, in relation to the values of a third where those are above 1. */
function distance(a: Float64Array, b: Float64Array, sizes: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++)
    largest = Math.max(largest, Math.abs(a[i] - b[i]) / Math.max(1, Math.abs(sizes[i])));
  return largest;
}

/** Anderson's method on rules, each of whose values is measured against its size in `typical`. */
function extrapolator(typical: Float64Array): ReturnType<typeof andersonMixer> {
  return andersonMixer(
    MEMORY,
    typical.map((value) => 1 / Math.max(1, Math.abs(value))),
  );
}

/** Whether the rules of longer and longer horizons, which had these sizes, are growing without bound. */
function diverges(sizes: readonly number[]): boolean {
  const last = sizes[sizes.length - 1];
  return last > LARGE && last > 1.5 * sizes[sizes.length >> 1];
}

/**
 * Time iteration (Coleman 1990). Given the rule that will be followed tomorrow, today's equations are solved at each
 * node, which gives the rule of an economy that lives one period longer. That is repeated until the rule stops changing.
 *
 * The changes shrink by about the discount factor in each period. Once they do, Anderson's method extrapolates them
 * to where they are heading, which reaches the same rule in far fewer periods.
 */
export function iterateInTime(period: Period, last: Float64Array, tolerance: number): Float64Array {
  const report = startProgress('Time iteration');
  const sizes: number[] = [];
  let [tomorrow, dayAfter] = [last, last];
  let best = { rule: last, change: Infinity };
  let extrapolate: ReturnType<typeof extrapolator> | undefined;
  let [shrinking, patience] = [0, SHRINKING];
  let failure = 'does not settle within the work that it is allowed';
  for (let periods = 1; periods <= MOST_PERIODS && period.work.left > 0; periods++) {
    const today = period.before(tomorrow);
    const change = distance(today, tomorrow, today);
    period.work.iterations++;
    if (change <= tolerance) return today;
    report(`${period.places.length} nodes, period ${periods}, change ${change.toExponential(0)}`);

    if (!extrapolate) {
      // A plain step back in time.
      const size = maxAbs(today);
      if (!Number.isFinite(size)) {
        failure = `finds no solution ${countOf(periods, 'period')} before the last`;
        break;
      }
      if (sizes.push(size) % LONG === 0 && diverges(sizes)) break;
      shrinking = change < distance(tomorrow, dayAfter, today) ? shrinking + 1 : 0;
      [tomorrow, dayAfter, best] = [today, tomorrow, { rule: today, change }];
      if (shrinking >= patience) extrapolate = extrapolator(today);
    } else if (change < SETBACK * best.change) {
      // An extrapolated step.
      if (change < best.change) best = { rule: today, change };
      tomorrow = extrapolate(tomorrow, today);
    } else {
      // Extrapolation has gone astray. Go back, and wait for longer before trying it again.
      [tomorrow, extrapolate, shrinking, patience] = [best.rule, undefined, 0, 2 * patience];
    }
  }
  if (diverges(sizes)) throw new DivergenceError('Time iteration grows without bound as the horizon lengthens.');
  throw new ComputationError(`Time iteration ${failure}.`);
}

/** The change that is made to the last period's rule, and the periods over which its rate of growth is measured. */
const NUDGE = 1e-6;
const SPELL = 10;
const MOST_SPELLS = 30;
/** After this many multiplications the rule has the benefit of the doubt. */
const MOST_WORK = 1e9;
/** An effect that has shrunk to this has died out. */
const FADED = 0.03;
/** The test says nothing of a rule that one period changes by more than this, as it can next to infeasible states. */
const NEARLY_FIXED = 0.05;

/**
 * Whether long finite-horizon economies move away from a rule that solves the equations. A small change is made to the
 * rule of the last period, and its effect is followed back in time. At an equilibrium the effect dies out. At the
 * negative root of p = q (1 + p) with q > 1, whose true price is infinite, it grows by q in each period.
 */
export function repels(period: Period, rule: Float64Array): boolean {
  const before = period.work.spent;
  const unchanged = period.before(rule);
  const spells = Math.min(MOST_SPELLS, MOST_WORK / SPELL / (period.work.spent - before));
  if (!(distance(unchanged, rule, rule) < NEARLY_FIXED)) return false;
  const rates: number[] = [];
  let effect: Float64Array = rule.map((value) => NUDGE * Math.max(1, Math.abs(value)));
  for (let total = 0; rates.length + 1 <= spells && total > Math.log(FADED);) {
    let rate = 0;
    for (let step = 0; step < SPELL; step++) {
      const earlier = period.before(rule.map((value, i) => value + effect[i]));
      const growth = distance(earlier, unchanged, rule) / NUDGE;
      // Next to a node with no solution the rule jumps, and has no slope to follow.
      if (!(growth > 0) || period.unsolved.includes(1)) return false;
      effect = earlier.map((value, i) => (value - unchanged[i]) / growth);
      rate += Math.log(growth);
    }
    total += rate;
    rates.push(rate);
    // An effect may grow for a while before it fades, so only a rate that has stopped changing tells.
    const halfway = rates[(rates.length >> 1) - 1];
    if (Math.abs(rate - halfway) < Math.abs(rate) / 10 && (rate < 0 || rates.length >= MOST_SPELLS / 3))
      return rate > 0;
  }
  return false;
}
