import type { Model } from '../../model/model';
import { Monomials } from '../../numerics/taylor/monomials';
import { addRange, seriesSize } from '../../numerics/taylor/series';
import type { Plan } from './plan';

/** The Taylor coefficients of every variable in (s, σ), with the change of units between levels and the expansion. */
export class TaylorRule {
  readonly monomials: Monomials;
  readonly states: number;
  readonly steady: Float64Array;

  /** `terms` holds a matrix of unknowns × monomials for each degree. */
  constructor(
    model: Model,
    readonly plan: Plan,
    private readonly terms: readonly Float64Array[],
  ) {
    this.states = plan.variableOf.length;
    this.monomials = new Monomials(this.states + 1, terms.length - 1);
    this.steady = model.steady.values;
  }

  /** The coefficient of a variable on σ^`risk` times monomial number `index` of `degree` in the state. */
  coefficient(variable: number, degree: number, index: number, risk: number): number {
    const { monomials, states, plan } = this;
    const [row, total] = [plan.unknownOf[variable], degree + risk];
    if (row < 0) return Number(degree === 1 && risk === 0 && index === plan.processOf[variable]);
    return this.terms[total][row * monomials.count(total) + monomials.blockStart(total, states + 1, risk) + index];
  }

  /** For each variable, its coefficients on all monomials in the state, summed over the given powers of σ = 1. */
  polynomials(risks: readonly number[]): Float64Array[] {
    const { monomials, states, terms } = this;
    return this.plan.unknownOf.map((row, variable) => {
      const sum = new Float64Array(seriesSize(monomials.order, states));
      if (row < 0 && risks.includes(0)) sum[1 + this.plan.processOf[variable]] = 1;
      for (const risk of row < 0 ? [] : risks) {
        for (let total = risk, at = 0; total <= monomials.order; total++) {
          const [start, count] = [monomials.blockStart(total, states + 1, risk), monomials.count(total - risk, states)];
          addRange(sum, at, 1, terms[total], row * monomials.count(total) + start, count);
          at += count;
        }
      }
      return sum;
    });
  }

  /** The even powers of σ up to the order. */
  get risks(): number[] {
    return Array.from({ length: (this.monomials.order >> 1) + 1 }, (_, half) => 2 * half);
  }

  /** A variable's distance from its steady state, in the units of the expansion. */
  deviation(variable: number, level: number): number {
    return this.plan.logged[variable] ? Math.log(level / this.steady[variable]) : level - this.steady[variable];
  }

  /** The inverse of `deviation`. */
  level(variable: number, deviation: number): number {
    return this.plan.logged[variable] ? this.steady[variable] * Math.exp(deviation) : this.steady[variable] + deviation;
  }
}
