import { subtract } from '../../model/algebra';
import { differentiate } from '../../model/derivative';
import { apply, datedLeavesOf, evaluate, type Expression, fold, keyOf } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { perObject } from '../../support/lazy';
import { needsPositive, residualWith } from './scales';

/**
 * A variable that is under a fractional power, and that a constraint can hold at zero: vacancies v with min(v, mu) = 0
 * and a cost of v^1.5. It can be neither approximated in logs nor left to go below zero.
 */
export interface Floor {
  readonly name: string;
  /** The constraint, and its slope in the variable while it binds. */
  readonly equation: Expression;
  readonly slope: number;
}

/** The value of a variable on its floor. At zero itself a square root would have an infinite slope. */
export const NEARLY_ZERO = 1e-100;

/** What an equation becomes on each branch of its `min` and `max`. */
function branchesOf(equation: Expression): Expression[] {
  return fold<Expression[]>([equation], (node, [a, b]) => {
    if (node.kind !== 'apply') return [node];
    if (node.operator === 'min' || node.operator === 'max') return [...a, ...b];
    if (node.operator === '-' && Math.min(a.length, b.length) === 1)
      return a.flatMap((left) => b.map((right) => subtract(left, right)));
    return node.operator === 'negate' ? a.map((one) => apply('negate', one)) : [node];
  })[0];
}

/** The floors of a model: the branches that say no more than x = 0, of a variable that may be zero but not negative. */
export const floorsOf: (space: StateSpace) => readonly Floor[] = perObject((space) => {
  const { residuals } = space.model.structure;
  return residuals.flatMap((equation) => {
    const branches = branchesOf(equation);
    return (branches.length > 1 ? branches : []).flatMap((branch) => {
      const [leaf, ...others] = datedLeavesOf(branch);
      if (leaf?.kind !== 'variable' || leaf.lag !== 0 || others.length > 0) return [];
      const { name } = leaf;
      const isFloor =
        residualWith(space, branch, name, 0) === 0 &&
        residuals.some((one) => needsPositive(space, one, name)) &&
        residuals.every((one) => Number.isFinite(residualWith(space, one, name, 0)));
      const slope = evaluate(differentiate([branch], keyOf(leaf))[0], (at) => space.valueAtOrigin(at));
      return isFloor ? [{ name, equation, slope }] : [];
    });
  });
});
