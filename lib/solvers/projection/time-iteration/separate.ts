import { add, divide, negate, power, times } from '../../../model/algebra';
import { apply, datedLeavesOf, evaluate, type Expression, fold, ONE, ZERO } from '../../../model/expression';
import type { StateSpace } from '../../../model/state-space';
import { looksAhead } from '../../elimination';

/** The product of something known today and something that tomorrow's state determines. */
export interface Term {
  readonly known: Expression;
  readonly ahead: Expression;
}

/** Multiplying sums out can go on and on, so it stops at this many terms. */
const MOST_TERMS = 12;

const isConstant = (root: Expression): boolean => datedLeavesOf(root).length === 0;

/**
 * An equation as a sum of such terms, so that Eₜ f = Σ known × Eₜ ahead. For example β (c′/c)^(−γ) R′ is β c^γ times
 * c′^(−γ) R′. Undefined if today's choice and tomorrow's shock cannot be taken apart, as in a portfolio's return.
 */
export function separate(space: StateSpace, equation: Expression): Term[] | undefined {
  // What is chosen today and is a state tomorrow, such as capital, may stand on either side.
  const carried = space.layout.coordinates.filter(({ lag }) => lag < 0).map(({ name }) => name);
  const isAhead = (root: Expression): boolean =>
    datedLeavesOf(root).every(({ name, lag }) => lag > 0 || (lag === 0 && carried.includes(name)));

  return fold<Term[] | undefined>([equation], (node, [a, b]) => {
    if (!looksAhead(node)) return [{ known: node, ahead: ONE }];
    if (node.kind !== 'apply' || isAhead(node)) return [{ known: ONE, ahead: node }];
    if (!a || (node.operands.length > 1 && !b)) return undefined;
    const second = b ?? [];
    const negated = (terms: Term[]): Term[] => terms.map(({ known, ahead }) => ({ known: negate(known), ahead }));
    const pairs = (combine: typeof times): Term[] =>
      a.flatMap((x) => second.map((y) => ({ known: combine(x.known, y.known), ahead: combine(x.ahead, y.ahead) })));
    const { operator } = node;
    if (operator === 'negate') return negated(a);
    if (operator === '+') return [...a, ...second];
    if (operator === '-') return [...a, ...negated(second)];
    if (operator === '*' && a.length * second.length <= MOST_TERMS) return pairs(times);
    if (operator === '/' && second.length === 1) return pairs(divide);
    if (operator === '^' && a.length === 1 && isConstant(node.operands[1])) {
      const isNegative = evaluate(a[0].ahead, (leaf) => space.valueAtOrigin(leaf)) < 0;
      const raised = (base: Expression): Expression => power(isNegative ? negate(base) : base, node.operands[1]);
      return [{ known: raised(a[0].known), ahead: raised(a[0].ahead) }];
    }
    if (operator === 'exp' && a.every(({ known, ahead }) => ahead === ONE || isConstant(known))) {
      const exp = (terms: Term[]): Expression =>
        apply('exp', terms.map(({ known, ahead }) => times(known, ahead)).reduce(add, ZERO));
      const [known, ahead] = [true, false].map((isKnown) => a.filter((term) => (term.ahead === ONE) === isKnown));
      return [{ known: exp(known), ahead: exp(ahead) }];
    }
    return undefined;
  })[0];
}
