import type { CompiledFunction } from '../model/compile';
import type { Expression } from '../model/expression';
import type { StateSpace } from '../model/state-space';
import { maxAbs } from '../numerics/linear/dense';
import { type ExpectationRule, NEGLIGIBLE_WEIGHT } from './expectation';
import type { Solution } from './solution';

/** Eₜ of expressions in the state, today's variables and tomorrow's, where tomorrow's come from a solution's rule. */
export class ConditionalMeans {
  private readonly advance: CompiledFunction;
  private readonly integrand: CompiledFunction;
  private readonly nextState: Float64Array;
  private nextStates = new Float64Array(0);
  private readonly tomorrow: Float64Array;
  private tomorrows = new Float64Array(0);
  private readonly terms: Float64Array;
  private readonly means: Float64Array;

  constructor(
    { model, keys, size }: StateSpace,
    expressions: readonly Expression[],
    readonly rule: ExpectationRule,
  ) {
    const [lagged, current, next, shocks] = model.structure.layout.inputs;
    this.advance = model.compile(rule.laws, [lagged, shocks]);
    this.integrand = model.compile(expressions, [keys, current, next]);
    this.nextState = new Float64Array(size);
    this.tomorrow = new Float64Array(current.length);
    this.terms = new Float64Array(expressions.length);
    this.means = new Float64Array(expressions.length);
  }

  /** The expectations at a state whose variables are `today`. The array is reused. */
  at(solution: Solution, state: Float64Array, today: Float64Array): Float64Array {
    const { rule, nextState, tomorrow, terms, means } = this;
    const { points, weights } = rule.drawsFrom(state, today);
    if (this.tomorrows.length < weights.length * tomorrow.length) {
      this.nextStates = new Float64Array(weights.length * nextState.length);
      this.tomorrows = new Float64Array(weights.length * tomorrow.length);
    }
    const { nextStates, tomorrows } = this;
    let count = 0;
    for (let draw = 0; draw < weights.length; draw++) {
      if (Math.abs(weights[draw]) < NEGLIGIBLE_WEIGHT) continue;
      this.advance(today, points[draw], nextState);
      for (let i = 0; i < nextState.length; i++) nextStates[count * nextState.length + i] = nextState[i];
      count++;
    }
    solution.evaluateMany(nextStates, tomorrows, count);
    means.fill(0);
    for (let draw = 0, at = 0; draw < weights.length; draw++) {
      if (Math.abs(weights[draw]) < NEGLIGIBLE_WEIGHT) continue;
      for (let i = 0; i < tomorrow.length; i++) tomorrow[i] = tomorrows[at++];
      this.integrand(state, today, tomorrow, terms);
      if (Math.abs(weights[draw]) < rule.forgiven && !Number.isFinite(maxAbs(terms))) continue;
      for (let i = 0; i < means.length; i++) means[i] += weights[draw] * terms[i];
    }
    return means;
  }
}
