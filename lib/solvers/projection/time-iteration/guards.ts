import { add, negate } from '../../../model/algebra';
import { apply, datedLeavesOf, evaluate, type Expression, fold, ZERO } from '../../../model/expression';
import type { StateSpace } from '../../../model/state-space';
import { looksAhead } from '../../elimination';

/**
 * The quantities of today that must stay positive because the equations have a pole where they are zero. Marginal
 * utility c^(−2) is defined for a negative c too, and would give each period a second, absurd solution there.
 */
export function guardsOf(space: StateSpace, equations: readonly Expression[]): Expression[] {
  const atOrigin = (root: Expression): number => evaluate(root, (leaf) => space.valueAtOrigin(leaf));
  const poles: Expression[] = [];
  fold<void>(equations, (node) => {
    if (node.kind !== 'apply') return;
    const [a, b] = node.operands;
    if (node.operator === '/') poles.push(b);
    if (node.operator === '^' && atOrigin(b) < 0) poles.push(a);
  });
  return poles
    .filter((pole) => datedLeavesOf(pole).length > 0 && !looksAhead(pole) && Math.abs(atOrigin(pole)) > 0)
    .map((pole) => (atOrigin(pole) > 0 ? pole : negate(pole)));
}

/** The same formulas, of which the first is undefined wherever a guard is negative. */
export function guarded(formulas: readonly Expression[], guards: readonly Expression[]): Expression[] {
  const alarms = guards.map((guard) => apply('*', ZERO, apply('sqrt', guard)));
  return formulas.map((formula, i) => (i === 0 ? alarms.reduce(add, formula) : formula));
}
