import type { MarkovChain } from '../../../numerics/probability/markov';
import type { Period } from '../period';
import type { CompiledProblem } from '../problem';

/** Differences in k below this share of its size are rounding. */
const ROUNDING = 1e-12;
/** A steady state this near a bound, as a share of the control's range, is on it. */
const ON_BOUND = 1e-9;

/**
 * A value of k at which the state has run out: for some z, no choice leads from it into the domain, and the best that
 * can be done is to stay. An empty cake is one, and so is the natural limit on debt. The value function is infinitely
 * steep there, or is −∞.
 */
export interface Exhaustion {
  readonly at: number;
  /** 1 if the domain lies above it, and −1 if below. */
  readonly inwards: 1 | -1;
}

/** The bound of the control that takes k′ furthest in a direction from the period's state, and that k′. */
export function furthest(period: Period, direction: number): { control: number; next: number } {
  const [byLower, byUpper] = [period.lower, period.upper].map((control) => {
    period.try(control);
    return { control, next: period.next };
  });
  return direction * (byUpper.next - byLower.next) > 0 || Number.isNaN(byUpper.next) ? byUpper : byLower;
}

/** The control that holds k where it has run out, if no other stays in the domain at this z. */
export function onlyControl(period: Period, { at, inwards }: Exhaustion, z: number): number | undefined {
  period.moveTo(at, z);
  const { control, next } = furthest(period, inwards);
  return Math.abs(next - at) <= ROUNDING * Math.abs(at) ? control : undefined;
}

/** Whether the bounds let k′ fall to the lower end of a domain and no further, as a borrowing limit does. */
export function startsAtLimit(
  problem: CompiledProblem,
  chain: MarkovChain,
  [lower, upper]: readonly [number, number],
): boolean {
  const period = problem.newPeriod();
  period.moveTo(lower, chain.nodes[0]);
  return Math.abs(furthest(period, -1).next - lower) <= ROUNDING * (upper - lower);
}

/** The period at the model's steady state, if it has one at which the choice is allowed and not on a singular bound. */
export function steadyPeriod(problem: CompiledProblem): Period | undefined {
  const { space, source } = problem;
  if (!space.restsAtOrigin) return undefined;
  const period = problem.newPeriod();
  const [k, z = 0] = space.steady();
  period.moveTo(k, z);
  const { lower, upper } = period;
  const given = space.origin[source.model.indexOf(source.control)];
  const control = [lower, upper].find((bound) => Math.abs(given - bound) <= ON_BOUND * (upper - lower)) ?? given;
  if (!(lower < upper && control >= lower && control <= upper)) return undefined;
  period.try(control);
  return Number.isFinite(period.reward + period.rewardSlope) ? period : undefined;
}

/**
 * Where the state runs out, if that is at an end of the domain. A domain for a cake may stop short of it, as [0.01, 10]
 * does. That end would act as a limit on every state, so the true one beyond it is returned, if `mayExtend`.
 */
export function exhaustionOf(
  problem: CompiledProblem,
  chain: MarkovChain,
  domain: readonly [number, number],
  mayExtend: boolean,
): Exhaustion | undefined {
  const period = problem.newPeriod();
  const runsOut = (end: Exhaustion): boolean => chain.nodes.some((z) => onlyControl(period, end, z) !== undefined);
  const ends: Exhaustion[] = [
    { at: domain[0], inwards: 1 },
    { at: domain[1], inwards: -1 },
  ];
  for (const end of ends) {
    const { at, inwards } = end;
    for (const z of mayExtend && !steadyPeriod(problem) ? chain.nodes : []) {
      period.moveTo(at, z);
      const isTrapped = inwards * (furthest(period, inwards).next - at) <= ROUNDING * Math.abs(at);
      const beyond = { at: furthest(period, -inwards).next, inwards };
      if (isTrapped && inwards * (at - beyond.at) > 0 && runsOut(beyond)) return beyond;
    }
    if (runsOut(end)) return end;
  }
  return undefined;
}
