import type { Model, Values } from '../model/model';
import { locate } from '../model/point';
import type { StateSpace } from '../model/state-space';
import { ComputationError, InputError } from '../support/errors';
import { warn } from '../support/notices';
import { escapeMarkdown } from '../support/text';

/** How a solver ended. One that does not converge throws instead. */
export interface Convergence {
  readonly iterations: number;
  /** The size of what the solver drives to zero, when it stopped. */
  readonly residual: number;
}

/** Carries a simulated path forward. Whatever it must remember between periods is in `memory`. */
export interface Stepper {
  /** The memory of a path whose variables were `previous` in the period before its first. */
  start(previous: Float64Array): Float64Array;
  /** Writes this period's variables and updates the memory. Returns false if the state was outside the domain. */
  step(memory: Float64Array, shocks: Float64Array, variables: Float64Array): boolean;
}

/** What every solver returns: a rule from the state to all of today's variables. */
export abstract class Solution {
  constructor(
    /** The method in words, such as "Perturbation of order 2". */
    readonly method: string,
    readonly space: StateSpace,
    readonly convergence: Convergence,
  ) {}

  get model(): Model {
    return this.space.model;
  }

  /**
   * The fast path: writes every variable, in the order of `model.structure.variables`, for a state in the order of
   * `space.names`. It checks nothing and allocates nothing, and writes NaN where the rule is undefined.
   */
  abstract evaluate(state: Float64Array, variables: Float64Array): void;

  /** Set by a solution that solves afresh at each state, and so is too slow to average over many histories. */
  declare readonly solvesEachState?: boolean;

  /** Whether a state is in the region that the rule was solved on. Absent for a rule that has no such region. */
  covers?(state: Float64Array): boolean;

  /** `evaluate` for many states, one after another in `states`. The results are laid out likewise. */
  evaluateBatch(states: Float64Array): Float64Array {
    const [size, width] = [this.space.size, this.model.structure.variables.length];
    const count = states.length / size;
    if (!Number.isInteger(count))
      throw new InputError(`Each state takes ${size} numbers: ${this.space.names.join(', ')}.`);
    const [state, variables, results] = [size, width, count * width].map((length) => new Float64Array(length));
    for (let point = 0; point < count; point++) {
      for (let i = 0; i < size; i++) state[i] = states[point * size + i];
      this.evaluate(state, variables);
      for (let i = 0; i < width; i++) results[point * width + i] = variables[i];
    }
    return results;
  }

  /**
   * The variables at a point. What the point leaves out is at its steady state.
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

  toMarkdown(): string {
    const { iterations, residual } = this.convergence;
    const states = this.space.names.map((name) => `\`${name}\``).join(', ');
    const record =
      iterations > 0 ? ` Converged in ${iterations} iterations, with a residual of ${residual.toExponential(0)}.` : '';
    return `**${escapeMarkdown(this.method)}** for ${escapeMarkdown(this.model.name)}, in the states ${states}.${record}`;
  }
}
