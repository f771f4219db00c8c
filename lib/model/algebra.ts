import { apply, type Expression, isNumber, literal, ONE, ZERO } from './expression';
import { type Operator, OPERATORS } from './operators';

// Arithmetic on expressions that folds numbers and drops zeros and ones, which keeps derived expressions small.

function combine(operator: Operator, a: Expression, b: Expression): Expression {
  const numeric = a.kind === 'number' && b.kind === 'number';
  return numeric ? literal(OPERATORS[operator](a.value, b.value)) : apply(operator, a, b);
}

export function negate(a: Expression): Expression {
  if (a.kind === 'number') return literal(0 - a.value);
  return a.kind === 'apply' && a.operator === 'negate' ? a.operands[0] : apply('negate', a);
}

export function add(a: Expression, b: Expression): Expression {
  if (isNumber(a, 0)) return b;
  return isNumber(b, 0) ? a : combine('+', a, b);
}

export function subtract(a: Expression, b: Expression): Expression {
  if (isNumber(b, 0)) return a;
  return isNumber(a, 0) ? negate(b) : combine('-', a, b);
}

export function times(a: Expression, b: Expression): Expression {
  if (isNumber(a, 0) || isNumber(b, 0)) return ZERO;
  if (isNumber(a, 1) || isNumber(a, -1)) return isNumber(a, 1) ? b : negate(b);
  if (isNumber(b, 1) || isNumber(b, -1)) return isNumber(b, 1) ? a : negate(a);
  return combine('*', a, b);
}

export function divide(a: Expression, b: Expression): Expression {
  return isNumber(a, 0) || isNumber(b, 1) ? a : combine('/', a, b);
}

export function power(a: Expression, b: Expression): Expression {
  if (isNumber(b, 0)) return ONE;
  return isNumber(b, 1) ? a : combine('^', a, b);
}
