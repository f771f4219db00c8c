import type { Model } from '../model/model';
import type { StateSpace } from '../model/state-space';
import { identity, multiply, sandwich } from '../numerics/linear/dense';
import { isUnitRoot } from '../numerics/linear/eigenvalues';
import { ComputationError, InputError } from '../support/errors';
import { withoutWarnings } from '../support/notices';
import { perturb } from './perturbation/perturb';
import type { PerturbationSolution } from './perturbation/solution';

/** How far and how slowly a model's economy moves, to first order. Sizes, burn-ins and horizons are set by it. */
export interface Fluctuations {
  /** The standard deviation of every variable, in levels. With a unit root it is that after about 1,000 periods. */
  readonly deviations: Float64Array;
  /** The largest root that is not a unit root. */
  readonly persistence: number;
}

/** Assumed of a model that has no first-order solution. */
const USUAL_PERSISTENCE = 0.97;
const DOUBLINGS = 10;

const known = new WeakMap<Model, Fluctuations>();

function measure({ model, linear, space, logs }: PerturbationSolution): Fluctuations {
  const { variables } = model.structure;
  const { size } = space;
  // The covariance of the state is Σ Hⁿ L Lᵀ Hⁿᵀ, and each step doubles the number of its terms.
  let power = linear.transition;
  const covariance = sandwich(linear.loading, identity(model.shocks.length), size, model.shocks.length);
  for (let step = 0; step < DOUBLINGS; step++) {
    sandwich(power, covariance, size, size).forEach((term, i) => (covariance[i] += term));
    power = multiply(power, power, size, size, size);
  }
  const loaded = multiply(linear.rule, covariance, variables.length, size, size);
  const originals = [...model.variables, ...model.structure.auxiliaries.map(({ copies }) => copies?.name ?? '')];
  const deviations = Float64Array.from(variables, (_, i) => {
    let variance = 0;
    for (let j = i * size; j < (i + 1) * size; j++) variance += loaded[j] * linear.rule[j];
    return Math.sqrt(Math.max(0, variance)) * (logs.includes(originals[i]) ? model.steady.values[i] : 1);
  });
  const stable = linear.roots.map(({ modulus }) => modulus).filter((modulus) => modulus < 1 && !isUnitRoot(modulus));
  return { deviations, persistence: Math.max(0, ...stable) };
}

function firstOrder(model: Model): PerturbationSolution | undefined {
  try {
    return withoutWarnings(() => perturb(model, { order: 1, logs: false }));
  } catch (error) {
    if (error instanceof ComputationError || error instanceof InputError) return undefined;
    throw error;
  }
}

/** The fluctuations of a model. A perturbation of it that is at hand saves solving it again. */
export function fluctuationsOf({ model, restsAtOrigin }: StateSpace, atHand?: PerturbationSolution): Fluctuations {
  const unknown = { deviations: new Float64Array(model.structure.variables.length), persistence: USUAL_PERSISTENCE };
  if (!restsAtOrigin) return unknown;
  if (!known.has(model)) {
    const solution = atHand ?? firstOrder(model);
    known.set(model, solution ? measure(solution) : unknown);
  }
  return known.get(model) as Fluctuations;
}

/** The periods after which the start leaves less than a thousandth of a variance missing: at least `least`. */
export function periodsToForget({ persistence }: Fluctuations, least: number): number {
  return Math.max(least, Math.ceil(Math.log(1e-3) / (2 * Math.log(persistence))));
}
