import type { Model } from '../../model/model';
import { orderedQz, rootsByBlock } from '../../numerics/linear/qz';
import { reciprocalRoot, type Root } from '../../numerics/linear/eigenvalues';
import { type SplitPencil, subspaceByDoubling, subspaceFromQz } from '../../numerics/linear/stable-subspace';
import { lazy } from '../../support/lazy';
import { ClosedSystem } from './closed-system';
import { diagnose } from './diagnosis';
import { kleinForm } from './klein';
import { linearize, type LinearSystem } from './linearize';
import type { Plan } from './plan';

/** The first-order solution in balanced units, with what the higher orders need of it. */
export interface FirstOrder {
  readonly system: LinearSystem;
  readonly closed: ClosedSystem;
  /** G in y = G s: unknowns × states. */
  readonly rule: Float64Array;
  /** The stable roots, and then the unstable ones. */
  readonly roots: () => readonly Root[];
}

/** From this size of pencil on, doubling is quicker than QZ. */
const LARGE_PENCIL = 24;
/** A larger residual than this means that X is no solution. */
const LEAST_ACCURACY = 1e-6;
/** Doubling gives way to QZ unless it comes this near, from where one Newton step gives every digit. */
const NEAR_ENOUGH = 1e-9;

/** The solution by doubling, if its own powers prove that the Blanchard–Kahn conditions hold. */
function byDoubling(
  plan: Plan,
  system: LinearSystem,
  pencil: SplitPencil,
  stableBelow: number,
): ClosedSystem | undefined {
  const closed = ClosedSystem.from(plan, system, subspaceByDoubling(pencil));
  const isProven =
    closed &&
    closed.residual <= NEAR_ENOUGH &&
    closed.feedbackPowers.hasRootsBelow(1 / stableBelow) &&
    closed.transitionPowers.hasRootsBelow(stableBelow);
  return isProven ? closed : undefined;
}

/** The roots of Klein's form, from its solution. */
function rootsOf({ lags, forward }: Plan, { transitionPowers, feedbackPowers }: ClosedSystem): Root[] {
  return [
    ...rootsByBlock(transitionPowers.at(0).matrix, lags.length).map(({ root }) => root),
    ...rootsByBlock(feedbackPowers.at(0).matrix, forward.length).map(({ root }) => reciprocalRoot(root)),
  ];
}

/** The rules in the lags and in the exogenous states, side by side in the order of the state. */
function wholeRule({ layout, lags, exogenous }: Plan, closed: ClosedSystem): Float64Array {
  const states = layout.coordinates.length;
  const inLags = closed.ruleInLags;
  const inExogenous = closed.ruleInExogenous();
  const rule = new Float64Array(layout.unknowns.length * states);
  for (let i = 0; i < layout.unknowns.length; i++) {
    for (let j = 0; j < lags.length; j++) rule[i * states + lags[j].coordinate] = inLags[i * lags.length + j];
    for (let j = 0; j < exogenous.length; j++) rule[i * states + exogenous[j]] = inExogenous[i * exogenous.length + j];
  }
  return rule;
}

/**
 * The unique stable solution y = G s of the linearised model (Blanchard and Kahn 1980; Klein 2000). It exists if
 * B w′ = A w has one stable root for each lagged unknown k, and a stable path f = X k starts from every k. If there is
 * none, or there are many, this throws a diagnosis.
 * @param stableBelow A root is stable if its modulus is below this.
 */
export function solveFirstOrder(model: Model, plan: Plan, stableBelow: number): FirstOrder {
  const isStable = (modulus: number): boolean => modulus < stableBelow;

  // 1. Linearise. The exogenous states have roots of their own, and the rest of the model is B w′ = A w.
  const system = linearize(model, plan);
  const exogenousRoots = rootsByBlock(system.exogenous, plan.exogenous.length);
  const unstable = exogenousRoots.find(({ root }) => !isStable(root.modulus));
  const withExogenous = (roots: readonly Root[]): Root[] => [...exogenousRoots.map(({ root }) => root), ...roots];
  const pencil = kleinForm(plan, system);
  if (!pencil) throw diagnose({ model, plan, system, stableBelow, roots: [] });

  // 2. Find X: by doubling if the model is large, and by QZ if it is small or doubling proves nothing.
  let found = pencil.size >= LARGE_PENCIL && !unstable ? byDoubling(plan, system, pencil, stableBelow) : undefined;
  let qzRoots: readonly Root[] | undefined;
  if (!found) {
    const qz = orderedQz(pencil.a, pencil.b, pencil.size, isStable);
    qzRoots = qz.roots;
    if (qz.count === pencil.states) found = ClosedSystem.from(plan, system, subspaceFromQz(pencil, qz));
    if (unstable || !found || !(found.residual <= LEAST_ACCURACY)) {
      const explosive = unstable && plan.exogenous[unstable.rows[0]];
      throw diagnose({ model, plan, system, stableBelow, roots: withExogenous(qz.roots), qz, explosive });
    }
  }

  // 3. With those expectations, solve the equations for every unknown, in the lags and in the exogenous states.
  const closed = found.refined();
  const roots = lazy(() => withExogenous(qzRoots ?? rootsOf(plan, closed)));
  return { system, closed, rule: wholeRule(plan, closed), roots };
}
