import { dot, eliminatePlainly, maxAbs, SingularMatrixError } from '../../../numerics/linear/dense';

/** A few equations in as many unknowns, which have no units. */
export interface SmallSystem {
  /** Finds `value` and `byToday` at a place, for these values of the unknowns. */
  evaluate(place: Float64Array, unknowns: Float64Array): void;
  readonly value: Float64Array;
  /** Entry (j, c) is the derivative of equation c in unknown j. */
  readonly byToday: Float64Array;
}

/** It stops after a step this short, which leaves an error of about its square. */
const LAST_STEP = { exact: 1e-6, rough: 1e-3 };
const MOST_STEPS = { bold: 15, careful: 50 };
const MOST_HALVINGS = 12;

export type Precision = keyof typeof LAST_STEP;
export type Manner = keyof typeof MOST_STEPS;

/**
 * Newton's method for the equations of one state. It is called millions of times, so it allocates nothing. At a `min`
 * or `max` it uses the derivative of the branch that holds, so a full step solves the model with the constraint binding
 * or slack, and the next step changes that if it was wrong.
 */
export class SmallNewton {
  precision: Precision = 'exact';
  private readonly matrix: Float64Array;
  private readonly pivots: Int32Array;
  private readonly step: Float64Array;

  constructor(private readonly system: SmallSystem) {
    const { length } = system.value;
    this.matrix = new Float64Array(length * length);
    this.pivots = new Int32Array(length);
    this.step = new Float64Array(length);
  }

  /**
   * Moves `x` to a root, and returns whether it found one. A bold step is halved only if the equations are undefined at
   * its end, and a careful one until it improves them.
   */
  solve(place: Float64Array, x: Float64Array, manner: Manner): boolean {
    const { system, step } = this;
    const { value } = system;
    system.evaluate(place, x);
    for (let steps = MOST_STEPS[manner]; steps > 0 && this.findStep(); steps--) {
      let length = 0;
      for (let j = 0; j < x.length; j++) {
        x[j] -= step[j];
        length = Math.max(length, Math.abs(step[j]) / Math.max(1, Math.abs(x[j])));
      }
      if (length < LAST_STEP[this.precision]) return true;
      const bound = manner === 'bold' ? Infinity : dot(value, value);
      for (let halvings = 0; system.evaluate(place, x), !(dot(value, value) < bound); halvings++) {
        if (halvings === MOST_HALVINGS) return false;
        for (let j = 0; j < x.length; j++) x[j] += step[j] /= 2;
      }
    }
    return false;
  }

  /** Solves the linearised equations, and returns whether it could. */
  private findStep(): boolean {
    const { matrix, pivots, step } = this;
    const { value, byToday } = this.system;
    const size = step.length;
    if (!Number.isFinite(maxAbs(value) + maxAbs(byToday))) return false;
    for (let c = 0; c < size; c++) {
      step[c] = value[c];
      for (let j = 0; j < size; j++) matrix[c * size + j] = byToday[j * size + c];
    }
    try {
      eliminatePlainly(matrix, pivots, 0, size);
    } catch (error) {
      if (error instanceof SingularMatrixError) return false;
      throw error;
    }
    for (let i = 0; i < size; i++) {
      let sum = step[pivots[i]];
      step[pivots[i]] = step[i];
      for (let j = 0; j < i; j++) sum -= matrix[i * size + j] * step[j];
      step[i] = sum;
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) step[i] -= matrix[i * size + j] * step[j];
      step[i] /= matrix[i * size + i];
    }
    return true;
  }
}
