import { subtract } from '../../model/algebra';
import { differentiate } from '../../model/derivative';
import { evaluate, type Expression, keyOf, type Leaf, leavesOf, substitute } from '../../model/expression';
import { isolate } from '../../model/isolate';
import type { Model } from '../../model/model';

/** Unknowns found one at a time from equations, each as a formula in what is known. */
export interface Recovery {
  readonly formulas: ReadonlyMap<string, Expression>;
  /** The equations that were not used. */
  readonly unused: readonly Expression[];
}

/** A formula that misses the steady state by more than this has taken a wrong branch. */
const BRANCH_TOLERANCE = 1e-6;

/** `root` with each leaf that has a formula replaced by it. */
export function inline(root: Expression, formulas: ReadonlyMap<string, Expression>): Expression {
  return substitute(root, (leaf) => formulas.get(keyOf(leaf)));
}

function solveFor(equation: Expression, leaf: Leaf, steady: (leaf: Leaf) => number): Expression | undefined {
  const formula = isolate(equation, keyOf(leaf));
  if (!formula) return undefined;
  const slope = evaluate(differentiate([equation], keyOf(leaf))[0], steady);
  const miss = Math.abs(evaluate(formula, steady) - steady(leaf));
  return slope !== 0 && Number.isFinite(slope) && miss <= BRANCH_TOLERANCE * (Math.abs(steady(leaf)) || 1) + 1e-12
    ? formula
    : undefined;
}

/**
 * Solves any equation that has one unknown left for that unknown, for as long as one has. `steady` gives the leaves at
 * a point where the equations hold, which shows whether a formula is the right root.
 */
export function recover(
  equations: readonly Expression[],
  unknowns: readonly string[],
  steady: (leaf: Leaf) => number,
): Recovery {
  const formulas = new Map<string, Expression>();
  const waiting = new Map(
    equations.map((equation) => [equation, leavesOf(equation).filter((leaf) => unknowns.includes(keyOf(leaf)))]),
  );
  for (let found = -1; found < formulas.size;) {
    found = formulas.size;
    for (const [equation, leaves] of waiting) {
      const open = leaves.filter((leaf) => !formulas.has(keyOf(leaf)));
      const formula = open.length === 1 ? solveFor(equation, open[0], steady) : undefined;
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
export function steadyValues(
  model: Model,
  kind: 'today' | 'axis',
  definitions: readonly Expression[],
): (leaf: Leaf) => number {
  const defined = new Map(definitions.map((definition, i) => [placeholder(kind, i).name, definition]));
  const valueOf = (leaf: Leaf): number => {
    if (leaf.kind === 'shock') return 0;
    if (leaf.kind !== 'parameter') return model.steady.values[model.structure.indexOf(leaf.name)];
    const definition = defined.get(leaf.name);
    return definition ? evaluate(definition, valueOf) : model.parameters[leaf.name];
  };
  return valueOf;
}

/** The equations placeholder = definition. */
export function defining(kind: 'today' | 'axis', definitions: readonly Expression[]): Expression[] {
  return definitions.map((definition, i) => subtract(definition, placeholder(kind, i)));
}
