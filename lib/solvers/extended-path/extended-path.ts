import { datedLeavesOf } from '../../model/expression';
import type { Model, Values } from '../../model/model';
import { locate } from '../../model/point';
import { StateSpace } from '../../model/state-space';
import { warn } from '../../support/notices';
import { Solution } from '../solution';
import { Futures, UndefinedPeriodError } from './futures';
import { iterate, type Outcome, type Problem } from './iterate';
import { type ExtendedPathOptions, settingsOf } from './options';
import { Period } from './period';

/** The extended path from one state, with the record of how it was found. */
export interface ExtendedPathRun {
  /** Today's variables. */
  readonly values: Values;
  /** Each variable's mean over the futures, from today to the horizon. */
  readonly expectations: Readonly<Record<string, number[]>>;
  readonly horizon: number;
  /** Newton steps within periods, revisions of the expectations, and extensions of the horizon. */
  readonly iterations: { readonly typeOne: number; readonly typeTwo: number; readonly typeThree: number };
  /** Today's variables after each Type II iteration. */
  readonly history: readonly Values[];
  /** How many of the draws × horizon simulated periods were exceptions. */
  readonly exceptions: number;
}

/** The extended path has no stored rule: each state is solved when it is asked for, and always with the same draws. */
export class ExtendedPathSolution extends Solution {
  /** Of the state that was solved last. */
  override readonly convergence = { iterations: 0, residual: 0 };
  override readonly solvesEachState = true;
  private readonly period: Period;
  private readonly problem: Problem;

  constructor(model: Model, options: ExtendedPathOptions) {
    super('Extended path', new StateSpace(model), { iterations: 0, residual: 0 });
    const { space } = this;
    const { coordinates, unknowns } = space.layout;
    const settings = settingsOf(model, space.size, options);
    this.period = new Period(space, settings.exception);
    this.problem = {
      space,
      settings,
      futures: new Futures(space, this.period, settings),
      feedback: coordinates.some(({ name, lag }) => lag < 0 && unknowns.includes(model.structure.indexOf(name))),
    };
  }

  evaluate(state: Float64Array, variables: Float64Array): void {
    try {
      variables.set(this.solve(state).expected.subarray(0, variables.length));
    } catch (error) {
      if (!(error instanceof UndefinedPeriodError)) throw error;
      variables.fill(NaN);
    }
  }

  /** It also warns of exceptions, with their count. */
  override at(point: Values = {}): Values {
    const { values, exceptions, horizon } = this.run(point);
    const { exception, draws } = this.problem.settings;
    if (exceptions > 0) {
      warn(
        `${this.method}: ${exceptions} of ${Math.max(1, draws) * horizon} simulated periods had ${exception?.name}.`,
      );
    }
    return values;
  }

  /** `at`, with the expected path and the record of the iterations. */
  run(point: Values = {}): ExtendedPathRun {
    const { model, period } = this;
    const width = model.structure.variables.length;
    period.iterations = 0;
    const { expected, horizon, history, extensions } = this.solve(locate(this.space, point));
    const pathOf = (i: number): number[] => Array.from({ length: horizon + 1 }, (_, t) => expected[t * width + i]);
    return {
      values: model.byName(expected),
      expectations: Object.fromEntries(model.variables.map((name, i) => [name, pathOf(i)])),
      horizon,
      iterations: { typeOne: period.iterations, typeTwo: history.length, typeThree: extensions },
      history: history.map((values) => model.byName(values)),
      exceptions: this.problem.futures.exceptions,
    };
  }

  private solve(state: Float64Array): Outcome {
    const outcome = iterate(this.problem, state);
    Object.assign(this.convergence, { iterations: outcome.history.length, residual: outcome.change });
    return outcome;
  }
}

/** The method puts E z where the model has z(+1), and f(E z) is not E f(z). */
function warnOfNonlinearLeads({ structure }: Model): void {
  const curved = structure
    .jacobianEntries()
    .find(({ leaf, derivative }) => leaf.lag > 0 && datedLeavesOf(derivative).some(({ lag }) => lag > 0));
  if (!curved) return;
  warn(
    `Extended path: ${structure.describeEquation(curved.equation)} is not linear in next period's variables, and each ` +
      'is replaced by its own expectation. To keep the effect of risk, define a variable for the whole expected term.',
  );
}

/**
 * The stochastic extended path of Fair and Taylor (1983), for a model f(zₜ, Eₜzₜ₊₁, zₜ₋₁, …, zₜ₋ᵣ) = uₜ: equation (9) of
 * Gagnon and Taylor (1990). Type I iterations solve one period for given expectations. Type II iterations replace the
 * expectations by means over simulated futures. Type III iterations extend the horizon.
 * @example extendedPath(model, { draws: 50, horizon: 200 }).at({ d: 7 })
 */
export function extendedPath(model: Model, options: ExtendedPathOptions = {}): ExtendedPathSolution {
  const solution = new ExtendedPathSolution(model, options);
  if (options.draws !== 0 && model.shocks.length > 0) warnOfNonlinearLeads(model);
  return solution;
}
