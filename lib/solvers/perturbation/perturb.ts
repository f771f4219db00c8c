import { warnOfIgnoredBounds } from '../../model/bounds';
import { kinksOf } from '../../model/kinks';
import type { Model } from '../../model/model';
import { warn, withoutWarnings } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { solveFirstOrder } from './first-order';
import { solveHigherOrders } from './higher-orders';
import { LinearRule } from './linear-rule';
import { type PerturbationOptions, settingsOf } from './options';
import { planFor } from './plan';
import { TaylorRule } from './rule';
import { PerturbationSolution } from './solution';

export type { PerturbationOptions };

/** Warns if the model has a kink or a jump, which no Taylor series can see. */
export function warnOfKinks({ structure }: Model): void {
  const kinks = kinksOf(structure).map(({ description }) => description);
  if (kinks.length === 0) return;
  warn(
    `Perturbation ignores the kink of ${listNames(kinks)}: it follows the branch that holds at the steady state ` +
      'everywhere. If the economy reaches the kink, use a global method or the extended path.',
  );
}

/**
 * Solves a model by perturbation (Judd 1998, chapter 13; Schmitt-Grohé and Uribe 2004). With the state s and the other
 * variables y, and with future shocks scaled by σ, the rule y = g(s, σ) satisfies
 *
 *     Eₜ F(g(s′, σ), s′, g(s, σ), s) = 0    for all s and σ.
 *
 * So every Taylor coefficient of the left side at the deterministic steady state is 0. That gives the coefficients of
 * g one degree at a time: the first from a quadratic equation, and each later one from a linear one. Shocks are normal.
 * @example perturb(growth, { order: 5 }).at({ 'k(-1)': 20, z: 0.02 })
 */
export function perturb(model: Model, options: PerturbationOptions = {}): PerturbationSolution {
  const { order, logs, stableBelow } = settingsOf(model, options);

  // 1. Split the variables into the state and the rest, around the steady state.
  const plan = planFor(model, logs);

  // 2. Solve the linearised model for its one stable solution.
  const first = solveFirstOrder(model, plan, stableBelow);
  const linear = new LinearRule(model, plan, first);

  // 3. Find the terms of each higher degree from those before it.
  const terms = solveHigherOrders(plan, { model, first, linear }, order);

  // 4. Return from balanced units to the model's own.
  const rule = new TaylorRule(model, plan, linear, terms);
  warnOfKinks(model);
  warnOfIgnoredBounds(model, 'Perturbation');
  return new PerturbationSolution(model, rule, linear, logs, first.closed.residual);
}

/** `perturb` without its warnings, for a solver that only starts from the expansion. */
export function perturbQuietly(model: Model, options?: PerturbationOptions): PerturbationSolution {
  return withoutWarnings(() => perturb(model, options));
}
