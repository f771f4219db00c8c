import { subtract } from '../model/algebra';
import { differentiate } from '../model/derivative';
import {
  type Dated,
  datedLeavesOf,
  evaluate,
  type Expression,
  isDated,
  keyOf,
  type Leaf,
  leavesOf,
  substitute,
} from '../model/expression';
import { isolate } from '../model/isolate';
import type { StateSpace } from '../model/state-space';
import { sizeOf } from './check/scales';

/** Unknowns found one at a time from equations, each as a formula in what is known. */
export interface Recovery {
  readonly formulas: ReadonlyMap<string, Expression>;
  /** The equations that were not used. */
  readonly unused: readonly Expression[];
}

type Valuation = (leaf: Leaf) => number;

/** A formula that misses the steady state by more than this share of the variable's scale has taken a wrong branch. */
const BRANCH_TOLERANCE = 1e-4;

/** Whether an expression holds a lead. */
export const looksAhead = (root: Expression): boolean => datedLeavesOf(root).some(({ lag }) => lag > 0);

/** `root` with each leaf that has a formula replaced by it. */
export function inline(root: Expression, formulas: ReadonlyMap<string, Expression>): Expression {
  return substitute(root, (leaf) => formulas.get(keyOf(leaf)));
}

/** The formula for `leaf` that an equation gives, if it is the root that passes through the steady state. */
export function solveFor(
  space: StateSpace,
  equation: Expression,
  leaf: Dated,
  steady: Valuation = (at) => space.valueAtOrigin(at),
): Expression | undefined {
  const formula = isolate(equation, keyOf(leaf));
  if (!formula) return undefined;
  const slope = evaluate(differentiate([equation], keyOf(leaf))[0], steady);
  const value = evaluate(formula, steady);
  // A guess solves no equation, so all that it can tell of the branch is its sign.
  const isOnBranch = space.restsAtOrigin
    ? Math.abs(value - steady(leaf)) <= BRANCH_TOLERANCE * sizeOf(space, leaf)
    : value * steady(leaf) >= 0;
  return slope !== 0 && Number.isFinite(slope) && isOnBranch ? formula : undefined;
}

/** Solves any equation that has one unknown left for that unknown, for as long as one has. */
export function recover(
  space: StateSpace,
  equations: readonly Expression[],
  unknowns: readonly string[],
  steady: Valuation,
): Recovery {
  const formulas = new Map<string, Expression>();
  const unknownsIn = (equation: Expression): Dated[] =>
    leavesOf(equation)
      .filter(isDated)
      .filter((leaf) => unknowns.includes(keyOf(leaf)));
  const waiting = new Map(equations.map((equation) => [equation, unknownsIn(equation)]));
  for (let found = -1; found < formulas.size;) {
    found = formulas.size;
    for (const [equation, leaves] of waiting) {
      const open = leaves.filter((leaf) => !formulas.has(keyOf(leaf)));
      const formula = open.length === 1 ? solveFor(space, equation, open[0], steady) : undefined;
      if (!formula) continue;
      formulas.set(keyOf(open[0]), inline(formula, formulas));
      waiting.delete(equation);
    }
  }
  return { formulas, unused: [...waiting.keys()] };
}

/** A leaf that stands for a number which is no part of the model: an approximated function, or a coordinate. */
export function placeholder(kind: 'today' | 'tomorrow' | 'axis', index: number): Leaf {
  return { kind: 'parameter', name: `${kind} ${index}` };
}

/** The value of any leaf at the steady state, where the placeholders of `kind` stand for `definitions`. */
export function steadyValues(space: StateSpace, kind: 'today' | 'axis', definitions: readonly Expression[]): Valuation {
  const atRest: Valuation = (leaf) => space.valueAtOrigin(leaf);
  const defined = new Map(
    definitions.map((definition, i) => [placeholder(kind, i).name, evaluate(definition, atRest)]),
  );
  return (leaf) => defined.get(leaf.name) ?? atRest(leaf);
}

/** The equations placeholder = definition. */
export function defining(kind: 'today' | 'axis', definitions: readonly Expression[]): Expression[] {
  return definitions.map((definition, i) => subtract(definition, placeholder(kind, i)));
}
