import { distance } from './iterate';
import type { Period } from './period';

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
 * The rate at which long finite-horizon economies move away from a rule that solves the equations, or NaN if none is
 * found. A small change is made to the rule of the last period, and its effect is followed back in time. At an
 * equilibrium the effect dies out, so the rate is negative. At the root of p = q (1 + p) it is log q, and if that is
 * positive the true price is infinite.
 */
export function rateOfDeparture(period: Period, rule: Float64Array): number {
  const before = period.work.spent;
  const unchanged = period.before(rule);
  const spells = Math.min(MOST_SPELLS, MOST_WORK / SPELL / (period.work.spent - before));
  if (!(distance(unchanged, rule, rule) < NEARLY_FIXED)) return NaN;
  const rates: number[] = [];
  let effect: Float64Array = rule.map((value) => NUDGE * Math.max(1, Math.abs(value)));
  for (let total = 0; rates.length + 1 <= spells && total > Math.log(FADED);) {
    let rate = 0;
    for (let step = 0; step < SPELL; step++) {
      const earlier = period.before(rule.map((value, i) => value + effect[i]));
      const growth = distance(earlier, unchanged, rule) / NUDGE;
      // Next to a node with no solution the rule jumps, and has no slope to follow.
      if (!(growth > 0) || period.unsolved.includes(1)) return NaN;
      effect = earlier.map((value, i) => (value - unchanged[i]) / growth);
      rate += Math.log(growth);
    }
    total += rate;
    rates.push(rate);
    // An effect may grow for a while before it fades, so only a rate that has stopped changing tells.
    const halfway = rates[(rates.length >> 1) - 1];
    if (Math.abs(rate - halfway) < Math.abs(rate) / 10 && (rate < 0 || rates.length >= MOST_SPELLS / 3))
      return rate / SPELL;
  }
  return NaN;
}
