import type { StateSpace } from '../../model/state-space';
import { type RandomStream, randomStream } from '../../numerics/probability/random';
import { ComputationError } from '../../support/errors';
import type { Settings } from './options';
import type { Period } from './period';

/** The equations have no solution in some period of some future. */
export class UndefinedPeriodError extends ComputationError {}

/** The most numbers that are kept as first guesses: 80 MB. */
const MOST_REMEMBERED = 1e7;

/**
 * The simulated futures of one state. Expectations are a matrix with a row of all variables for each period from 0,
 * which is today, to k + 1, which is never revised. A pass returns their revision: the means over the futures.
 */
export class Futures {
  /** The periods of the last forward pass in which the exception applied. */
  exceptions = 0;
  private readonly count: number;
  private readonly streams: RandomStream[];
  /** By period, then by future. Future h has the shocks of path h of `simulate`. */
  private readonly shocks: Float64Array[] = [];
  private readonly states: Float64Array[] = [];
  /** Each period's variables in the last pass, from which Newton's method needs half as many steps in the next. */
  private solved: Float64Array[] = [];
  private readonly width: number;
  private readonly state: Float64Array;
  private readonly variables: Float64Array;
  /** While the bias is measured: how each expectation moves with each state. */
  private slopes?: Float64Array;

  constructor(
    private readonly space: StateSpace,
    private readonly period: Period,
    private readonly settings: Settings,
  ) {
    const { draws, antithetic, seed } = settings;
    this.count = Math.max(1, draws);
    this.streams = Array.from({ length: draws }, (_, h) => randomStream(seed, antithetic ? h >> 1 : h));
    this.width = space.model.structure.variables.length;
    this.state = new Float64Array(space.size);
    this.variables = new Float64Array(this.width);
  }

  /** Fair and Taylor's Type II iteration: every future is solved from today on, against the old expectations. */
  forward(today: Float64Array, expected: Float64Array): Float64Array {
    const { width, count, state, variables } = this;
    const { advance, model, size } = this.space;
    const revised = expected.slice();
    const shock = new Float64Array(model.shocks.length);
    const previous = new Float64Array(count * width);
    this.solveToday(today, expected, revised);
    for (let i = 0; i < previous.length; i++) previous[i] = revised[i % width];
    this.exceptions = 0;
    for (let t = 1; t < expected.length / width - 1; t++) {
      const shocks = (this.shocks[t] ??= this.draw());
      const states = (this.states[t] ??= new Float64Array(count * size));
      for (let h = 0; h < count; h++) {
        for (let i = 0; i < width; i++) variables[i] = previous[h * width + i];
        for (let i = 0; i < shock.length; i++) shock[i] = shocks[h * shock.length + i];
        advance(variables, shock, state);
        for (let i = 0; i < size; i++) states[h * size + i] = state[i];
      }
      const next = this.expectationsAt(t, expected);
      const mean = this.row(revised, t).fill(0);
      for (let h = 0; h < count; h++) {
        for (let i = 0; i < width; i++) variables[i] = previous[h * width + i];
        for (let i = 0; i < size; i++) state[i] = states[h * size + i];
        if (this.addPeriod(t, h, next(), mean)) this.exceptions++;
        for (let i = 0; i < width; i++) previous[h * width + i] = variables[i];
      }
    }
    return revised;
  }

  /**
   * Solves the periods from the horizon back to today, at the states of the last forward pass, and uses each revision
   * at once. News from the horizon reaches today in one pass instead of k + 1.
   */
  backward(today: Float64Array, expected: Float64Array): Float64Array {
    const { width, count, state } = this;
    const revised = expected.slice();
    for (let t = expected.length / width - 2; t > 0; t--) {
      this.variables.set(this.row(expected, t));
      const states = this.states[t];
      const next = this.expectationsAt(t, revised);
      const mean = this.row(revised, t).fill(0);
      for (let h = 0; h < count; h++) {
        for (let i = 0; i < state.length; i++) state[i] = states[h * state.length + i];
        this.addPeriod(t, h, next(), mean);
      }
    }
    this.solveToday(today, revised, revised);
    return revised;
  }

  /** Drops the first guesses, so that no digit of an answer depends on the states solved before it. */
  forget(): void {
    this.solved = [];
  }

  /** Runs passes in which each future's expectations move with its own state by `slopes`, around the shared ones. */
  withOwnExpectations<Result>(slopes: Float64Array, passes: () => Result): Result {
    this.slopes = slopes;
    try {
      return passes();
    } finally {
      this.slopes = undefined;
    }
  }

  /** Gives what is expected of period t + 1 in the future that is being solved. */
  private expectationsAt(t: number, expected: Float64Array): () => Float64Array {
    const { slopes, state, count } = this;
    const shared = this.row(expected, t + 1);
    if (!slopes) return () => shared;
    const centre = new Float64Array(state.length);
    this.states[t].forEach((value, at) => (centre[at % state.length] += value / count));
    const own = shared.slice();
    return () => {
      for (let i = 0; i < own.length; i++) {
        own[i] = shared[i];
        for (let j = 0; j < state.length; j++) own[i] += slopes[i * state.length + j] * (state[j] - centre[j]);
      }
      return own;
    };
  }

  private row(matrix: Float64Array, t: number): Float64Array {
    return matrix.subarray(t * this.width, (t + 1) * this.width);
  }

  private solveToday(today: Float64Array, expected: Float64Array, revised: Float64Array): void {
    this.state.set(today);
    this.variables.set(this.space.model.steady.values);
    this.period.solve(this.state, this.row(expected, 1), this.variables);
    if (!this.variables.every(Number.isFinite)) throw this.failure(0);
    revised.set(this.variables);
  }

  /** Solves period t of future h, and adds its share to the mean. Returns whether it was an exception. */
  private addPeriod(t: number, h: number, next: Float64Array, mean: Float64Array): boolean {
    const { variables, count, width } = this;
    const remembers = this.settings.route === 'iteration' && t * count * width <= MOST_REMEMBERED;
    const solved = remembers ? (this.solved[t] ??= new Float64Array(count * width).fill(NaN)) : undefined;
    for (let i = 0; solved && i < width && !Number.isNaN(solved[h * width]); i++) variables[i] = solved[h * width + i];
    const exceptional = this.period.simulate(this.state, next, variables);
    for (let i = 0; i < width; i++) {
      if (!Number.isFinite(variables[i])) throw this.failure(t);
      mean[i] += variables[i] / count;
    }
    for (let i = 0; solved && i < width; i++) solved[h * width + i] = variables[i];
    return exceptional;
  }

  private failure(t: number): UndefinedPeriodError {
    // A pass that has gone astray leaves poor guesses.
    this.forget();
    const where = this.space.describe(this.state);
    const when = t === 0 ? 'today' : `${t} periods ahead`;
    const remedy =
      t === 0
        ? 'Choose a state at which the model makes sense, or another guess.'
        : 'Use smaller shocks or draws: 0, or give an exception for such states.';
    const cause = this.period.describeFailure(this.variables);
    return new UndefinedPeriodError(`Extended path: ${when}, at ${where}, ${cause}. ${remedy}`);
  }

  /** One more period of shocks for every future. */
  private draw(): Float64Array {
    const { shockFactor, shocks } = this.space.model;
    const size = shocks.length;
    const drawn = new Float64Array(this.count * size);
    this.streams.forEach((stream, h) => {
      const sign = this.settings.antithetic && h % 2 === 1 ? -1 : 1;
      for (let j = 0; j < size; j++) {
        const normal = sign * stream.normal();
        for (let i = j; i < size; i++) drawn[h * size + i] += shockFactor[i * size + j] * normal;
      }
    });
    return drawn;
  }
}
