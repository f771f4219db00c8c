import { datedLeavesOf } from '../../model/expression';
import type { Model } from '../../model/model';
import { ComputationError } from '../../support/errors';
import { warn } from '../../support/notices';
import { eigenvalues } from '../perturbation/eigenvalues';

/** The method puts E z where the model has z(+1), and f(E z) is not E f(z). Returns whether it has warned of that. */
export function warnOfNonlinearLeads({ structure }: Model): boolean {
  const curved = structure
    .jacobianEntries()
    .find(({ leaf, derivative }) => leaf.lag > 0 && datedLeavesOf(derivative).some(({ lag }) => lag > 0));
  if (!curved) return false;
  warn(
    `Extended path: ${structure.describeEquation(curved.equation)} is not linear in next period's variables, and each ` +
      'is replaced by its own expectation. To keep the effect of risk, define a variable for the whole expected term.',
  );
  return true;
}

/**
 * Checks Blanchard and Kahn's conditions at the steady state. A path with a fixed end has one solution even if they fail,
 * so nothing else would show that the model has many, or none. `method` starts the warning.
 *
 * Returns the factor by which the model discounts news for each period that it lies ahead: one over the smallest
 * unstable root. It is undefined if the conditions fail, or the model cannot be linearised.
 */
export function checkDeterminacy(model: Model, method: string): number | undefined {
  let roots;
  try {
    roots = eigenvalues(model);
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  }
  const { moduli, forwardLooking, verdict } = roots;
  if (forwardLooking === 0) return 0;
  if (verdict === 'unique') return 1 / moduli[moduli.length - forwardLooking];
  const fault =
    verdict === 'many'
      ? 'is indeterminate (Blanchard–Kahn), so this path is one of many, picked by the values assumed at its end'
      : 'has no stable solution (Blanchard–Kahn), so this path does not return to the steady state';
  warn(`${method}: the model ${fault}.`);
  return undefined;
}
