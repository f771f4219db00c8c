import type { Model, Values } from '../model/model';
import { locate } from '../model/point';
import type { StateSpace } from '../model/state-space';
import { ComputationError, InputError } from '../support/errors';
import { warn } from '../support/notices';
import { escapeMarkdown } from '../support/text';

/**
 * How a solver ended. One that does not converge throws instead.
 * @example const { iterations, residual }: Convergence = project(burnside).convergence;
 */
export interface Convergence {
  /** 0 for a method that does not iterate. */
  readonly iterations: number;
  /** The size of what the solver drives to zero, when it stopped. */
  readonly residual: number;
  /** From `project`: each way of solving that it tried, in order, and what came of it. */
  readonly attempts?: readonly { readonly attempt: string; readonly outcome: string }[];
  /** From `project`: whether the answer is by another method than the one that was asked for. */
  readonly fellBack?: boolean;
  /** From `project`, if it chose the domain: the mean relative change, in the variable that moved most, on another one. */
  readonly domainShift?: number;
}

/** Carries a simulated path forward. Whatever it must remember between periods is in `memory`. */
export interface Stepper {
  /** The memory of a path whose variables were `previous` in the period before its first. */
  start(previous: Float64Array): Float64Array;
  /** Writes this period's variables and updates the memory. Returns false if the state was outside the domain. */
  step(memory: Float64Array, shocks: Float64Array, variables: Float64Array): boolean;
}

/**
 * What every solver returns: a rule from the state to all of today's variables. To write a solver of your own, extend
 * this class and supply `evaluate`. Simulation, Euler errors, figures and `compareAccuracy` then work on it.
 * @example
 * class Exact extends Solution {
 *   evaluate([k, z]: Float64Array, variables: Float64Array): void {
 *     const output = Math.exp(z) * k ** 0.36;
 *     variables.set([0.6544 * output, 0.3456 * output, z]); // c, k and z, in the order of their declaration
 *   }
 * }
 */
export abstract class Solution {
  private batchScratch?: { state: Float64Array; variables: Float64Array };

  constructor(
    /** The method in words, such as "Perturbation of order 2". */
    readonly method: string,
    readonly space: StateSpace,
    readonly convergence: Convergence,
  ) {}

  /** The model that it solves. */
  get model(): Model {
    return this.space.model;
  }

  /**
   * The fast path: writes every variable, for a state in the order of `space.names`. The order is that of
   * `model.variables`, followed by those that the kit adds for leads and lags of more than one period. It checks
   * nothing and allocates nothing, and writes NaN where the rule is undefined.
   */
  abstract evaluate(state: Float64Array, variables: Float64Array): void;

  /** Set by a solution that solves afresh at each state, and so is too slow to average over many histories. */
  declare readonly solvesEachState?: boolean;

  /** Whether a state is in the region that the rule was solved on. Absent for a rule that has no such region. */
  covers?(state: Float64Array): boolean;

  /**
   * For a rule whose choice has bounds. If one binds at this state, it overwrites `variables` with those of a choice
   * just inside it, and returns true. The optimality condition may then hold as an inequality.
   */
  relax?(state: Float64Array, variables: Float64Array): boolean;

  /** `evaluate` for many states, one after another in `states`. The results are laid out likewise. */
  evaluateBatch(states: Float64Array): Float64Array {
    const { size, names } = this.space;
    const count = states.length / size;
    if (!Number.isInteger(count)) throw new InputError(`Each state takes ${size} numbers: ${names.join(', ')}.`);
    const results = new Float64Array(count * this.model.structure.variables.length);
    this.evaluateMany(states, results, count);
    return results;
  }

  /** `evaluateBatch` with no checks, for the first `count` states. A rule that can do them together overrides it. */
  evaluateMany(states: Float64Array, results: Float64Array, count: number): void {
    const { state, variables } = (this.batchScratch ??= {
      state: new Float64Array(this.space.size),
      variables: new Float64Array(this.model.structure.variables.length),
    });
    for (let point = 0; point < count; point++) {
      for (let i = 0; i < state.length; i++) state[i] = states[point * state.length + i];
      this.evaluate(state, variables);
      for (let i = 0; i < variables.length; i++) results[point * variables.length + i] = variables[i];
    }
  }

  /**
   * The variables at a point. What the point leaves out is at its steady state. It warns outside the domain.
   * @example solution.at({ 'k(-1)': 23, z: 0.01 }).c
   */
  at(point: Values = {}): Values {
    const state = locate(this.space, point);
    const variables = new Float64Array(this.model.structure.variables.length);
    this.evaluate(state, variables);
    const undefinedName = this.model.variables.find((_, i) => !Number.isFinite(variables[i]));
    if (undefinedName)
      throw new ComputationError(`${this.method} gives no finite ${undefinedName} at ${this.space.describe(state)}.`);
    if (this.covers?.(state) === false)
      warn(`${this.method}: ${this.space.describe(state)} is outside the domain, so the rule is extrapolated.`);
    return this.model.byName(variables);
  }

  /** The law of motion that simulations follow. */
  stepper(): Stepper {
    const { advance, size } = this.space;
    const state = new Float64Array(size);
    return {
      start: (previous) => previous.slice(),
      step: (memory, shocks, variables) => {
        advance(memory, shocks, state);
        this.evaluate(state, variables);
        for (let i = 0; i < memory.length; i++) memory[i] = variables[i];
        return this.covers?.(state) ?? true;
      },
    };
  }

  /** The pruned law of motion. Only a perturbation has one. */
  prunedStepper?(): Stepper;

  /** The method, the states and how it converged, for `show`. */
  toMarkdown(): string {
    const { iterations, residual } = this.convergence;
    const states = this.space.names.map((name) => `\`${name}\``).join(', ');
    const record =
      iterations > 0 ? ` Converged in ${iterations} iterations, with a residual of ${residual.toExponential(0)}.` : '';
    return `**${escapeMarkdown(this.method)}** for ${escapeMarkdown(this.model.name)}, in the states ${states}.${record}`;
  }
}
