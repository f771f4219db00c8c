import type { Model } from '../../model/model';
import type { Root } from '../../numerics/linear/eigenvalues';
import { checkOptions } from '../../support/checks';
import { BlanchardKahnError } from './diagnosis';
import { solveFirstOrder } from './first-order';
import { type PerturbationOptions, stabilityBound } from './options';
import { planFor } from './plan';

/**
 * What Dynare's `check` reports.
 * @example const { moduli, verdict }: Eigenvalues = eigenvalues(growth);
 */
export interface Eigenvalues {
  /** Rising: one for each variable with a lag, and one for each with a lead. Some may be 0 or Infinity. */
  readonly moduli: readonly number[];
  /** The number of variables with a lead. A unique stable solution needs as many unstable roots. */
  readonly forwardLooking: number;
  /** How many stable solutions the linearised model has. */
  readonly verdict: 'unique' | 'many' | 'none';
}

/**
 * The moduli of the roots of the linearised model, whether or not the Blanchard–Kahn conditions hold.
 * @example eigenvalues(growth).moduli // [0.95, 0.974, 1.038, Infinity, Infinity]
 */
export function eigenvalues(model: Model, options: Pick<PerturbationOptions, 'qzCriterium'> = {}): Eigenvalues {
  checkOptions(options, ['qzCriterium']);
  const { lagged, led } = model.structure;
  const plan = planFor(model, []);
  const report = (roots: readonly Root[], verdict: Eigenvalues['verdict']): Eigenvalues => {
    const moduli = roots.map(({ modulus }) => modulus).sort((a, b) => a - b || 0);
    // A state that is no lagged variable only adds a root of 0, and the lead of a process only an infinite one.
    const zeros = plan.layout.coordinates.length - lagged.size;
    const infinite = new Array<number>(led.size - plan.forward.length).fill(Infinity);
    return { moduli: [...moduli.slice(zeros), ...infinite], forwardLooking: led.size, verdict };
  };
  try {
    return report(solveFirstOrder(model, plan, stabilityBound(model, options)).roots(), 'unique');
  } catch (error) {
    if (error instanceof BlanchardKahnError) return report(error.roots, error.verdict);
    throw error;
  }
}
