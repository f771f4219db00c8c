import { Binding, type Piece } from './binding';
import { apply, type Expression, fold, type Leaf, literal, ONE } from './expression';
import type { Operator } from './operators';

const BINDINGS: Partial<Record<Operator, Binding>> = {
  '+': Binding.Sum,
  '-': Binding.Sum,
  '*': Binding.Product,
  '/': Binding.Product,
  '^': Binding.Power,
};
/** A part that is used twice gets a name once it is longer than this. */
const LONGEST_REPEAT = 40;
/** Nearer to 0 than this, (x^λ − 1)/λ loses more to rounding than its limit does to truncation. */
const LEAST_EXPONENT = 1e-8;

const TWO = literal(2);
const [plus, minus, over, raised] = (['+', '-', '/', '^'] as const).map(
  (sign) => (a: Expression, b: Expression) => apply(sign, a, b),
);
const [exp, log, sqrt, negate] = (['exp', 'log', 'sqrt', 'negate'] as const).map(
  (name) => (a: Expression) => apply(name, a),
);

/** The functions that Dynare 5 lacks. `vanishes` tells that the second operand is 0 at the current calibration. */
const LOWERINGS: Partial<Record<Operator, (a: Expression, b: Expression, vanishes: boolean) => Expression>> = {
  sinh: (a) => over(minus(exp(a), exp(negate(a))), TWO),
  cosh: (a) => over(plus(exp(a), exp(negate(a))), TWO),
  tanh: (a) => minus(ONE, over(TWO, plus(exp(apply('*', TWO, a)), ONE))),
  asinh: (a) => log(plus(a, sqrt(plus(raised(a, TWO), ONE)))),
  acosh: (a) => log(plus(a, sqrt(minus(raised(a, TWO), ONE)))),
  atanh: (a) => over(log(over(plus(ONE, a), minus(ONE, a))), TWO),
  erfc: (a) => apply('*', TWO, apply('normcdf', negate(apply('*', sqrt(TWO), a)))),
  boxcox: (a, b, vanishes) => (vanishes ? log(a) : over(minus(raised(a, b), ONE), b)),
  invboxcox: (a, b, vanishes) => (vanishes ? exp(a) : raised(plus(ONE, apply('*', b, a)), over(ONE, b))),
};

export interface Notation {
  leaf(leaf: Leaf): string;
  /** The value of an expression of parameters. */
  value(expression: Expression): number;
  /** Gives a name to a repeated part. Without it, the part is written out at each use. */
  abbreviate?(text: string): string;
}

/** A number that reads back to the same bits. */
export function printNumber(value: number): string {
  return String(value).replace('Infinity', 'inf').replace('NaN', 'nan');
}

function pieceOf(operator: Operator, [a, b]: readonly Piece[]): Piece {
  const inside = ({ text, binding }: Piece, least: Binding): string => (binding < least ? `(${text})` : text);
  if (operator === 'negate') return { text: `-${inside(a, Binding.Power)}`, binding: Binding.Sum };
  if (/^\w/.test(operator))
    return { text: `${operator}(${b ? `${a.text}, ${b.text}` : a.text})`, binding: Binding.Atom };
  const binding = BINDINGS[operator] ?? Binding.Comparison;
  const chains = binding === Binding.Sum || binding === Binding.Product;
  const sign = binding <= Binding.Sum ? ` ${operator} ` : operator;
  return { text: inside(a, chains ? binding : binding + 1) + sign + inside(b, binding + 1), binding };
}

/** Expressions in Dynare's notation, with only the functions that Dynare has. */
export function print(roots: readonly Expression[], notation: Notation): string[] {
  const lowered = fold<Expression>(roots, (node, [a, b]) => {
    if (node.kind !== 'apply') return node;
    const vanishes = node.operator.endsWith('boxcox') && Math.abs(notation.value(b)) < LEAST_EXPONENT;
    return LOWERINGS[node.operator]?.(a, b, vanishes) ?? apply(node.operator, ...(b ? [a, b] : [a]));
  });
  const uses = new Map<Expression, number>();
  fold(
    lowered,
    (node) =>
      node.kind === 'apply' && node.operands.forEach((operand) => uses.set(operand, (uses.get(operand) ?? 0) + 1)),
  );
  return fold<Piece>(lowered, (node, operands) => {
    if (node.kind === 'number')
      return { text: printNumber(node.value), binding: node.value < 0 ? Binding.Sum : Binding.Atom };
    if (node.kind !== 'apply') return { text: notation.leaf(node), binding: Binding.Atom };
    const piece = pieceOf(node.operator, operands);
    if (!notation.abbreviate || (uses.get(node) ?? 0) < 2 || piece.text.length <= LONGEST_REPEAT) return piece;
    return { text: notation.abbreviate(piece.text), binding: Binding.Atom };
  }).map(({ text }) => text);
}
