import type { Model } from '../../model/model';
import { multiply } from '../../numerics/linear/dense';
import type { Root } from '../../numerics/linear/eigenvalues';
import type { FirstOrder } from './first-order';
import type { Plan } from './plan';

/**
 * The first-order solution y = (rule) s, s′ = (transition) s + (loading) ε′, in deviations from the steady state: of
 * logs, for variables in logs. Matrices are stored row by row.
 */
export class LinearRule {
  /** All variables from the state: variables × states. */
  readonly rule: Float64Array;
  /** Today's state from yesterday's variables: states × variables. */
  readonly motion: Float64Array;
  /** Today's state from today's shocks: states × shocks. */
  readonly impact: Float64Array;
  /** Today's state from yesterday's: states × states. */
  readonly transition: Float64Array;
  /** Today's state from independent standard normals: states × shocks. */
  readonly loading: Float64Array;
  /** A size for each variable, and for each state, in which the coefficients of the equations are near 1. @internal */
  readonly units: Float64Array;
  /** @internal */
  readonly stateUnits: Float64Array;
  private readonly findRoots: () => readonly Root[];

  /** Brings the first order from balanced units to the model's own. @internal */
  constructor(model: Model, { layout, processOf }: Plan, first: FirstOrder) {
    const { motion, impact, units, stateUnits } = first.system;
    const states = stateUnits.length;
    const shocks = model.shocks.length;
    const rule = new Float64Array(units.length * states);
    processOf.forEach((coordinate, variable) => coordinate >= 0 && (rule[variable * states + coordinate] = 1));
    layout.unknowns.forEach((variable, i) => {
      for (let j = 0; j < states; j++)
        rule[variable * states + j] = first.rule[i * states + j] * (units[variable] / stateUnits[j]);
    });
    this.rule = rule;
    this.motion = motion;
    this.impact = impact;
    this.transition = multiply(motion, rule, states, units.length, states);
    this.loading = multiply(impact, model.shockFactor, states, shocks, shocks);
    this.units = units;
    this.stateUnits = stateUnits;
    this.findRoots = first.roots;
  }

  /** The stable roots, and then the unstable ones. They are computed at first use. */
  get roots(): readonly Root[] {
    return this.findRoots();
  }

  /** @internal */
  toJSON(): object {
    return { ...this, roots: this.roots };
  }
}
