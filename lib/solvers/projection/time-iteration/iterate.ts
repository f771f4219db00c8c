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
/** Steps that keep this share of their length for hundreds of periods are not dying out. */
const STEADY = 0.99;

/** The largest difference between two rules, in relation to the values of a third where those are above 1. */
export function distance(a: Float64Array, b: Float64Array, sizes: Float64Array): number {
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

/** Whether they were still growing at the end, by steps that do not die out, as the log of an infinite price does. */
function drifts(sizes: readonly number[]): boolean {
  const recent = sizes.slice(-LONG / 2);
  const steps = recent.slice(1).map((size, i) => size - recent[i]);
  return sizes.length >= LONG / 2 && steps.every((step) => step > 0 && step > STEADY * steps[0]);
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
    // The nodes need be solved only roughly, since that error vanishes with the change.
    const today = period.before(tomorrow, 'rough');
    const scale = period.sizesOf(today);
    const change = distance(today, tomorrow, scale);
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
      shrinking = change < distance(tomorrow, dayAfter, scale) ? shrinking + 1 : 0;
      [tomorrow, dayAfter, best] = [today, tomorrow, { rule: today, change }];
      if (shrinking >= patience) extrapolate = extrapolator(scale);
    } else if (change < SETBACK * best.change) {
      // An extrapolated step.
      if (change < best.change) best = { rule: today, change };
      tomorrow = extrapolate(tomorrow, today);
    } else {
      // Extrapolation has gone astray. Go back, and wait for longer before trying it again.
      [tomorrow, extrapolate, shrinking, patience] = [best.rule, undefined, 0, 2 * patience];
    }
  }
  if (diverges(sizes) || drifts(sizes))
    throw new DivergenceError('Time iteration grows without bound as the horizon lengthens.');
  throw new ComputationError(`Time iteration ${failure}.`);
}
