import type { Basis } from '../../numerics/approximation/basis';
import { maxAbs } from '../../numerics/linear/dense';
import { NEGLIGIBLE_WEIGHT } from '../expectation';
import type { ConditionBlock, ProjectionEquations } from './equations';

/** The coefficients of each unknown function. */
export type Coefficients = readonly Float64Array[];

/**
 * Is told, for each draw, how the conditions depend on the block's functions tomorrow: `basis` stands at tomorrow's
 * place, and entry (k, c) of `slopes` is the derivative of condition c in function k.
 */
export type DrawVisitor = (weight: number, basis: Basis, slopes: Float64Array) => void;

/** Named parts of one array, in the order in which a compiled program writes them. */
export function parts<Name extends string>(sizes: Record<Name, number>): Record<Name | 'whole', Float64Array> {
  const whole = new Float64Array(Object.values<number>(sizes).reduce((sum, size) => sum + size));
  let start = 0;
  const views = Object.entries<number>(sizes).map(([name, size]) => [name, whole.subarray(start, (start += size))]);
  return { whole, ...Object.fromEntries(views) };
}

/**
 * The residual function of one block of conditions. With the unknown functions written as g(x) = Σ aᵢ φᵢ(x),
 *
 *     R(x; a) = Σ weight × F(x, g(x), ε, g(x′)),    x′ = move(x, g(x), ε),
 *
 * where x is a place on the axes and the sum is over the draws ε of the rule of expectation.
 */
export class ResidualFunction {
  /** R at the last place, for each condition. */
  readonly value: Float64Array;
  /** Entry (j, c) is the derivative of R꜀ in today's gⱼ(x), its effect through x′ included. */
  readonly byToday: Float64Array;
  /** A second copy of the basis, which moves to tomorrow's places while the first stays at today's. */
  private readonly ahead: Basis;
  private readonly constants: ReturnType<ProjectionEquations['newConstants']>;
  private readonly now: Record<'whole' | 'state' | 'variables', Float64Array>;
  private readonly moved: Record<'whole' | 'place' | 'byToday', Float64Array>;
  private readonly terms: Record<'whole' | 'value' | 'byToday' | 'byTomorrow', Float64Array>;
  private readonly tomorrow: Float64Array;
  /** The positions within the block of the functions that are needed tomorrow. */
  private readonly forward: readonly number[];
  private readonly chained: Float64Array;
  private readonly termsPerDraw: number;

  constructor(
    private readonly equations: ProjectionEquations,
    private readonly block: ConditionBlock,
    readonly basis: Basis,
    private readonly coefficients: Coefficients,
  ) {
    const count = block.functions.length;
    const axes = basis.axes.length;
    this.ahead = basis.copy();
    this.constants = equations.newConstants();
    this.now = parts({ state: axes, variables: equations.space.origin.length });
    this.value = new Float64Array(count);
    this.byToday = new Float64Array(count * count);
    this.moved = parts({ place: axes, byToday: count * axes });
    this.terms = parts({ value: count, byToday: count * count, byTomorrow: count * count });
    this.tomorrow = new Float64Array(coefficients.length);
    this.forward = block.functions.flatMap((one, k) => (block.tomorrow.includes(one) ? [k] : []));
    this.chained = new Float64Array(count);
    this.termsPerDraw = basis.support().values.length * block.tomorrow.length;
  }

  /** Finds `value` at a place. Given a visitor, it finds the derivatives too. */
  evaluate(place: Float64Array, visitor?: DrawVisitor): void {
    const { basis, constants, coefficients } = this;
    basis.moveTo(place);
    const { today } = this.equations.rule.varies ? { today: coefficients.keys() } : this.block;
    for (const j of today) constants.functions[j] = basis.combine(coefficients[j]);
    this.evaluateWith(place, constants.functions, visitor);
  }

  /** The same, where today's functions have these values and only tomorrow's come from the coefficients. */
  evaluateWith(place: Float64Array, functions: Float64Array, visitor?: DrawVisitor): void {
    const { block, ahead, constants, coefficients, value, byToday, moved, terms, tomorrow, now } = this;
    const { rule, today, work } = this.equations;
    constants.place.set(place);
    constants.functions.set(functions);
    if (rule.varies) today(constants.whole)(now.whole);
    const { points: draws, weights } = rule.drawsFrom(now.state, now.variables);
    work.evaluate(draws.length, this.termsPerDraw * (visitor ? 2 + value.length : 1));
    const move = (visitor ? block.moveWithSlopes : block.move)(constants.whole);
    const conditions = (visitor ? block.conditionsWithSlopes : block.conditions)(constants.whole);
    for (let c = 0; c < value.length; c++) value[c] = 0;
    if (visitor) byToday.fill(0);
    for (let draw = 0; draw < draws.length; draw++) {
      const weight = weights[draw];
      if (Math.abs(weight) < NEGLIGIBLE_WEIGHT) continue;
      if (block.tomorrow.length > 0) {
        move(draws[draw], moved.whole);
        ahead.moveTo(moved.place);
        for (const j of block.tomorrow) tomorrow[j] = ahead.combine(coefficients[j]);
      }
      conditions(draws[draw], tomorrow, terms.whole);
      if (Math.abs(weight) < rule.forgiven && !Number.isFinite(maxAbs(terms.value))) continue;
      for (let c = 0; c < value.length; c++) value[c] += weight * terms.value[c];
      if (!visitor) continue;
      this.addSlopesInToday(weight);
      if (this.forward.length > 0) visitor(weight, ahead, terms.byTomorrow);
    }
  }

  /** The chain rule: ∂F/∂gⱼ + Σₖ ∂F/∂g′ₖ × Σₐ ∂gₖ/∂x′ₐ × ∂x′ₐ/∂gⱼ. */
  private addSlopesInToday(weight: number): void {
    const { block, ahead, byToday, moved, terms, chained } = this;
    const count = chained.length;
    const axes = moved.place.length;
    for (let i = 0; i < byToday.length; i++) byToday[i] += weight * terms.byToday[i];
    for (const k of this.forward) {
      for (let j = 0; j < count; j++) chained[j] = 0;
      for (let axis = 0; axis < axes; axis++) {
        let slope: number | undefined;
        for (let j = 0; j < count; j++) {
          const shift = moved.byToday[j * axes + axis];
          // No choice moves an exogenous axis, so its slope is never needed.
          if (shift !== 0) chained[j] += shift * (slope ??= ahead.combine(this.coefficients[block.functions[k]], axis));
        }
      }
      for (let j = 0; j < count; j++) {
        for (let c = 0; c < count; c++) byToday[j * count + c] += weight * terms.byTomorrow[k * count + c] * chained[j];
      }
    }
  }
}
