import type { Values } from '../../model/model';
import { locate } from '../../model/point';
import type { StateSpace } from '../../model/state-space';
import { type ChainInput, checkedChain } from '../../numerics/probability/markov';
import { checkOptions } from '../../support/checks';
import { warn } from '../../support/notices';
import { expectationRule } from '../expectation';
import type { Solution } from '../solution';
import { allEquations, type ErrorMeasure, errorsOf, refineFor } from './errors';
import { type TestStates, testStates, visit } from './visits';

/** The largest and the typical error of a rule on some states. An error has no units: 0.01 is 1%. */
export interface Findings {
  /** The median, over the states, of the error of the worst equation. */
  readonly typical: number;
  /** Infinite if the rule or an equation is undefined somewhere. */
  readonly largest: number;
  /** The equation with the largest error, as in "equation 1 (Euler)". */
  readonly equation: string;
  /** The state at which it has it, as in "k(-1) = 23, z = 0.01". */
  readonly state: string;
  /** If the expectations did not settle as their rule was refined, by how much the errors still moved. Otherwise 0. */
  readonly unsettled: number;
}

/**
 * What `checkSolution` found.
 * @example const { largest, equation, state }: SolutionCheck = checkSolution(perturb(growth));
 */
export interface SolutionCheck extends Findings {
  /** The share of the simulated periods that were outside the solution's domain. */
  readonly outside: number;
  /** Whether the simulated path exploded or became undefined. `state` then says where, and `largest` is infinite. */
  readonly explodes: boolean;
}

/**
 * The options of `checkSolution`.
 * @example const options: CheckOptions = { points: [{ 'k(-1)': 15 }] };
 */
export interface CheckOptions {
  /** The chain that stands in for the model's process, if the rule was solved on one. */
  readonly chain?: ChainInput;
  /** The variables of the period before the simulation's first. By default, the steady state. */
  readonly from?: Values;
  /** Further points at which the rule must hold. */
  readonly points?: readonly Values[];
}

/** An error above this is worth a warning. */
export const DOUBTFUL = 1e-2;
/** An error below this is too small to matter. */
export const IMMATERIAL = 1e-4;

/** Judges rules for one model. A solver that tries many keeps one, so that the equations are compiled once. */
export class Judge {
  private readonly measure: ErrorMeasure;

  constructor(
    private readonly space: StateSpace,
    private readonly options: CheckOptions = {},
  ) {
    this.measure = allEquations(space, expectationRule(space, options.chain));
  }

  /** The errors of a rule at the given states, and at the points that were asked for. */
  at(solution: Solution, { typical, tails }: TestStates): Findings {
    const { space, measure } = this;
    const errorsAt = errorsOf(solution, measure);
    const points = (this.options.points ?? []).map((point) => locate(space, point));
    const unsettled = refineFor(solution, measure, typical);
    let worst = { error: 0, equation: 0, state: space.steady() };
    const sizes = Float64Array.from([...typical, ...tails, ...points], (given) => {
      const state = given.slice();
      let largest = 0;
      errorsAt(state).forEach((signed, equation) => {
        const error = Number.isNaN(signed) ? Infinity : Math.abs(signed);
        largest = Math.max(largest, error);
        if (error > worst.error) worst = { error, equation, state };
      });
      return largest;
    });
    return {
      typical: sizes.slice(0, typical.length).sort()[typical.length >> 1] ?? Infinity,
      largest: worst.error,
      equation: measure.names[worst.equation],
      state: space.describe(worst.state),
      unsettled,
    };
  }

  /** The states that the economy visits under a rule, and the errors there. */
  follow(solution: Solution): { states: TestStates; check: SolutionCheck } {
    const { chain, from } = this.options;
    const visits = visit(solution, { chain: chain && checkedChain(chain), from });
    const states = testStates(this.space, visits);
    const [failure] = visits.failures;
    const findings = { ...this.at(solution, states), outside: visits.outside, explodes: failure !== undefined };
    return {
      states,
      check: failure ? { ...findings, largest: Infinity, state: this.space.describe(failure) } : findings,
    };
  }
}

/**
 * The check that every global solver makes before it returns. It simulates the rule under the model's own shocks, and
 * puts it into all of the model's equations at typical states of that path and at its extremes. The errors are those
 * of `eulerErrors`, and do not depend on units.
 * @example checkSolution(perturb(growth)).largest // about 0.002, in the equation and at the state that it names
 */
export function checkSolution(solution: Solution, options: CheckOptions = {}): SolutionCheck {
  checkOptions(options, ['chain', 'from', 'points']);
  const { check } = new Judge(solution.space, options).follow(solution);
  warnIfUnsettled(solution, check.unsettled);
  return check;
}

/** Warns if a finer rule of expectation would still move some results by a share that matters. */
export function warnIfUnsettled({ method }: Solution, unsettled: number): void {
  if (!(unsettled > IMMATERIAL)) return;
  warn(
    `${method}: the expectations do not settle as their rule is refined, and may be off by ${percent(unsettled)}. ` +
      'What is integrated may jump, or have no finite mean.',
  );
}

/** 0.031 as "3.1%", and a tiny share as "4.3e-10". */
export function percent(share: number): string {
  if (share > 0 && share < 1e-6) return share.toExponential(1);
  return `${Number((100 * share).toPrecision(2))}%`;
}

/** "equation 1 (Euler) is off by 3% at k(-1) = 23, z = 0.01", and whether the economy leaves the domain. */
export function describeFault({ largest, equation, state, outside, explodes }: SolutionCheck): string {
  const miss = `${equation} is ${Number.isFinite(largest) ? `off by ${percent(largest)}` : 'undefined'}`;
  const leaving = outside > 0 ? `, and the economy is outside the domain in ${percent(outside)} of the periods` : '';
  return `${explodes ? 'its path explodes or becomes undefined' : miss}${state && ` at ${state}`}${leaving}`;
}

/** Warns, naming the equation and the state, if an error is above 1%. Returns whether it did. */
export function warnIfInaccurate(solution: Solution, check: SolutionCheck, remedy: string): boolean {
  if (check.largest <= DOUBTFUL) return false;
  warn(`${solution.method} is inaccurate: ${describeFault(check)}. ${remedy}`);
  return true;
}
