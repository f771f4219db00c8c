import { warnOfIgnoredBounds } from '../../model/bounds';
import { canonicalSystem } from '../../model/dated-system';
import type { Model, Values } from '../../model/model';
import { locate } from '../../model/point';
import { StateSpace } from '../../model/state-space';
import { ComputationError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { startProgress, warn } from '../../support/notices';
import { Solution } from '../solution';
import { describeBias, expectationSlopes } from './bias';
import { checkDeterminacy, warnOfNonlinearLeads } from './diagnostics';
import { Futures, UndefinedPeriodError } from './futures';
import { type ExtendedPathOptions, type Settings, settingsOf } from './options';
import { Period } from './period';
import { VariableSizes } from './sizes';
import { type FixedPoint, relativeChange, solveExpectations, type Task } from './type-two';

/**
 * The extended path from one state, with the record of how it was found.
 * @example extendedPath(growth, { draws: 0 }).run({ 'k(-1)': 20 }).expectations.k
 */
export interface ExtendedPathRun {
  /** Today's variables. */
  readonly values: Values;
  /** Each variable's mean over the futures, from today to the horizon. */
  readonly expectations: Readonly<Record<string, number[]>>;
  /** The last one that was used. */
  readonly horizon: number;
  /** Newton steps within periods, revisions of the expectations, and extensions of the horizon. */
  readonly iterations: { readonly typeOne: number; readonly typeTwo: number; readonly typeThree: number };
  /** Today's variables after each Type II iteration. */
  readonly history: readonly Values[];
  /** How many of the draws × horizon simulated periods were exceptions. */
  readonly exceptions: number;
}

interface Outcome extends FixedPoint {
  readonly horizon: number;
  readonly extensions: number;
}

/**
 * Whether something may lie beyond the horizon, though the last extension changed nothing today. News takes at most a
 * period for each state to come through. A state that still moves at the horizon may yet reach a bound, and that
 * matters unless the model discounts it away. Extensions by a fixed step keep to the paper's own rule there.
 */
function mayBeTooShort(task: Task, shorterHorizon: number, expected: Float64Array, discount = 0): boolean {
  const { space, settings, sizes } = task;
  if (shorterHorizon < space.size) return true;
  if (settings.step !== undefined) return false;
  const horizon = expected.length / sizes.length - 2;
  const row = (t: number): Float64Array => expected.subarray(t * sizes.length, (t + 1) * sizes.length);
  const movement = relativeChange(task, row(horizon - 1), row(horizon), expected);
  return discount ** horizon * movement > settings.tolerance;
}

/**
 * Fair and Taylor's (1983) algorithm, as Gagnon and Taylor (1990) state it, for their equation (9):
 *
 *     f(zₜ, Eₜzₜ₊₁, zₜ₋₁, …, zₜ₋ᵣ) = uₜ.
 *
 * With n futures, each with shocks of its own, and a horizon k, it finds the expectations that solve (10):
 *
 *     Eₜzₜ₊ᵢ = (1/n) Σₕ zʰₜ₊ᵢ  for i = 0, …, k,    where  f(zʰₜ₊ᵢ, Eₜzₜ₊ᵢ₊₁, zʰₜ₊ᵢ₋₁, …) = uʰₜ₊ᵢ,
 *
 * and Eₜzₜ₊ₖ₊₁ is a guess. `discount` is the weight of news for each period that it lies ahead.
 */
function solveAtState(task: Task, discount?: number): Outcome {
  const { firstHorizon, longestHorizon, extend, step, guess, tolerance } = task.settings;
  const width = guess.length;
  let shorter: Outcome | undefined;
  for (let horizon = firstHorizon; horizon <= longestHorizon; horizon += step ?? horizon) {
    // 1. Guess the expectations for periods 0 to k + 1. Those of a shorter horizon are the best guess as far as they go.
    const start = new Float64Array((horizon + 2) * width).map((_, at) => guess[at % width]);
    if (shorter) start.set(shorter.expected);

    // 2. Type II: replace the expectations by the means over the futures, until they stay as they are. Within that,
    //    Type I solves each period of each future for the expectations in force.
    const { expected, change } = solveExpectations(task, start);
    const outcome = { expected, change, horizon, extensions: shorter ? shorter.extensions + 1 : 0 };
    if (!extend) return outcome;

    // 3. Type III: extend the horizon, until today's variables no longer depend on it.
    if (shorter) {
      const moved = relativeChange(task, shorter.expected, expected.subarray(0, width), expected);
      if (moved <= tolerance && !mayBeTooShort(task, shorter.horizon, expected, discount))
        return { ...outcome, change: moved };
    }
    shorter = outcome;
  }
  throw new ComputationError(
    `Extended path: today's values still depend on the horizon, and ${longestHorizon} periods are the limit. ` +
      'The future is discounted too little, or its sum diverges. Try a looser tolerance or fewer draws.',
  );
}

/**
 * What `extendedPath` returns. It has no stored rule: each state is solved when it is asked for, and always with the
 * same draws.
 * @example extendedPath(lucasTree, { draws: 50 }).run({ d: 7 }).horizon
 */
export class ExtendedPathSolution extends Solution {
  /** Of the state that was solved last. */
  override readonly convergence = { iterations: 0, residual: 0 };
  override readonly solvesEachState = true;
  private readonly settings: Settings;
  private readonly sizes: VariableSizes;
  private readonly period: Period;
  private readonly futures: Futures;
  private readonly discount?: number;
  private readonly slopes = lazy(() => expectationSlopes(this.space, this.sizesAt(this.space.steady())));
  /** Whether a bias has been measured at some state, and whether the user has been told of one. */
  private bias: 'unmeasured' | 'small' | 'found' = 'unmeasured';

  constructor(model: Model, options: ExtendedPathOptions) {
    super('Extended path', new StateSpace(model), { iterations: 0, residual: 0 });
    const { space } = this;
    this.settings = settingsOf(space, options);
    this.sizes = new VariableSizes(canonicalSystem(model.structure), (leaf) => space.valueAtOrigin(leaf));
    this.period = new Period(space, this.sizesAt(space.steady()), this.settings.exception);
    this.futures = new Futures(space, this.period, this.settings);
    // Beside the error from such a lead, a correction for shared expectations would mislead.
    if (this.settings.draws > 0 && model.shocks.length > 0 && warnOfNonlinearLeads(model)) this.bias = 'found';
    warnOfIgnoredBounds(model, this.method);
    this.discount = checkDeterminacy(model, this.method);
  }

  evaluate(state: Float64Array, variables: Float64Array): void {
    try {
      const { expected, task } = this.solve(state);
      variables.set(expected.subarray(0, variables.length));
      // Of the many states of a simulation, the first stands for all.
      if (this.bias === 'unmeasured') this.warnOfBias(task, expected);
    } catch (error) {
      if (!(error instanceof UndefinedPeriodError)) throw error;
      variables.fill(NaN);
    }
  }

  /** It also warns of exceptions, with their count. */
  override at(point: Values = {}): Values {
    const { values, exceptions, horizon } = this.run(point);
    const { exception, draws } = this.settings;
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
    const { expected, horizon, history, extensions, task } = this.solve(locate(this.space, point));
    const pathOf = (i: number): number[] => Array.from({ length: horizon + 1 }, (_, t) => expected[t * width + i]);
    const run = {
      values: model.byName(expected),
      expectations: Object.fromEntries(model.variables.map((name, i) => [name, pathOf(i)])),
      horizon,
      iterations: { typeOne: period.iterations, typeTwo: history.length, typeThree: extensions },
      history: history.map((values) => model.byName(values)),
      exceptions: this.futures.exceptions,
    };
    this.warnOfBias(task, expected);
    return run;
  }

  /** Warns, once, if the expectations that all futures share move today's variables. */
  private warnOfBias(task: Task, expected: Float64Array): void {
    const slopes = this.bias !== 'found' && this.settings.draws > 1 && this.slopes();
    const bias = slopes && describeBias(task, expected, slopes);
    if (slopes) this.bias = bias ? 'found' : 'small';
    if (!bias) return;
    warn(
      `${this.method}: all futures share one expectation for each period, which ${bias}. More draws do not help. ` +
        'Use project or perturb for this model.',
    );
  }

  /** The sizes of the variables on paths from a state: they grow with the state, the guess and the shocks to come. */
  private sizesAt(state: Float64Array): Float64Array {
    const { model, space } = this;
    const { guess, draws } = this.settings;
    const { covariance, shocks } = model;
    const distances = {
      variable: guess.map((value, i) => Math.abs(value - space.origin[i])),
      shock: Float64Array.from(shocks, (_, i) => (draws > 0 ? Math.sqrt(covariance[i * shocks.length + i]) : 0)),
    };
    space.layout.coordinates.forEach((leaf, i) => {
      distances[leaf.kind][model.structure.indexOf(leaf.name)] += Math.abs(state[i] - space.valueAtOrigin(leaf));
    });
    return this.sizes.within(({ kind }, index) => distances[kind][index]);
  }

  private solve(today: Float64Array): Outcome & { history: Float64Array[]; task: Task } {
    const { space, futures, settings } = this;
    const sizes = (this.period.sizes = this.sizesAt(today));
    const report = startProgress(this.method);
    const history: Float64Array[] = [];
    const observe = (expected: Float64Array): void => {
      history.push(expected.slice(0, sizes.length));
      report(`horizon ${expected.length / sizes.length - 2}, Type II iteration ${history.length}`);
    };
    const task = { space, futures, settings, today, sizes, observe };
    const outcome = solveAtState(task, this.discount);
    Object.assign(this.convergence, { iterations: history.length, residual: outcome.change });
    return { ...outcome, history, task };
  }
}

/**
 * The stochastic extended path of Fair and Taylor (1983), for a model f(zₜ, Eₜzₜ₊₁, zₜ₋₁, …, zₜ₋ᵣ) = uₜ. Type I
 * iterations solve one period for given expectations. Type II iterations replace the expectations by means over
 * simulated futures. Type III iterations extend the horizon. It warns if the model has no unique stable solution.
 * @example extendedPath(lucasTree, { draws: 50, horizon: 200 }).at({ d: 7 })
 */
export function extendedPath(model: Model, options: ExtendedPathOptions = {}): ExtendedPathSolution {
  return new ExtendedPathSolution(model, options);
}
