import { FUNCTIONS, OPERATORS, type Operator } from '../../../model/operators';
import {
  asArray,
  asBoolean,
  asReal,
  type Budget,
  format,
  identity,
  isArray,
  isTuple,
  itemsOf,
  MacroError,
  typeOf,
  type Value,
} from './values';

/** first, first + step, … up to last. */
export function range(first: number, step: number, last: number, budget: Budget): number[] {
  const values: number[] = [];
  for (let value = first; step > 0 ? value <= last : step < 0 && value >= last; value += step) {
    budget.spend(1);
    values.push(value);
  }
  return values;
}

function product(left: readonly Value[], right: readonly Value[], budget: Budget): Value[] {
  const spread = (value: Value): readonly Value[] => (isTuple(value) ? value.items : [value]);
  budget.spend(left.length + 1);
  return left.flatMap((a) =>
    right.map((b) => {
      const items = [...spread(a), ...spread(b)];
      budget.spend(4 + items.length);
      return { items };
    }),
  );
}

function onArrays(operator: string, left: readonly Value[], right: Value, budget: Budget): Value | undefined {
  if (operator === '^') {
    let power = left;
    for (let i = 1; i < asReal(right); i++) power = product(power, left, budget);
    return power;
  }
  if (!isArray(right)) return undefined;
  budget.spend(left.length + right.length);
  if (operator === '+') return [...left, ...right];
  if (operator === '*') return product(left, right, budget);
  const keys = new Set((operator === '-' ? right : left).map((item) => identity(item, budget)));
  const known = (item: Value): boolean => keys.has(identity(item, budget));
  if (operator === '-') return left.filter((item) => !known(item));
  if (operator === '&') return right.filter(known);
  if (operator === '|') return [...left, ...right.filter((item) => !known(item) && keys.add(identity(item, budget)))];
  return undefined;
}

function onScalars(operator: string, left: Value, right: Value, budget: Budget): Value | undefined {
  if (typeof left === 'string' && typeof right === 'string') {
    budget.spend(left.length + right.length);
    if (operator === '+') return left + right;
    [left, right] = [Number(left > right), Number(left < right)];
    if (!/[<>]/.test(operator)) return undefined;
  }
  if (typeof left !== 'number' || typeof right !== 'number' || /[|&]/.test(operator)) return undefined;
  const result = OPERATORS[operator as Operator](left, right);
  return /[<>]/.test(operator) ? Boolean(result) : result;
}

/** Any binary operator but `&&`, `||` and `:`. */
export function binary(operator: string, left: Value, right: Value, budget: Budget): Value {
  if (operator === '==' || operator === '!=') {
    return (identity(left, budget) === identity(right, budget)) === (operator === '==');
  }
  if (operator === 'in') {
    const key = identity(left, budget);
    return itemsOf(right).some((item) => identity(item, budget) === key);
  }
  const result = isArray(left) ? onArrays(operator, left, right, budget) : onScalars(operator, left, right, budget);
  if (result !== undefined) return result;
  throw new MacroError(`"${operator}" does not apply to the types ${typeOf(left)} and ${typeOf(right)}.`);
}

/** value[indices], counted from 1. An index may be an array of indices. */
export function select(value: Value, indices: readonly Value[], budget: Budget): Value {
  const items = typeof value === 'string' ? value : itemsOf(value);
  const picked = indices
    .flatMap((index) => {
      const positions = isArray(index) ? index : [index];
      budget.spend(positions.length);
      return positions;
    })
    .map((index) => {
      const item = items[asReal(index) - 1];
      if (item === undefined) throw new MacroError(`The index ${index} is not one of 1 to ${items.length}.`);
      return item;
    });
  if (typeof value === 'string') return picked.join('');
  return picked.length === 1 ? picked[0] : picked;
}

function toReal(value: Value): number {
  const real = typeof value === 'string' && value.trim() === '' ? NaN : Number(value);
  if (Number.isNaN(real)) throw new MacroError('This value cannot be cast to a number.');
  return real;
}

function sole(value: Value): Value {
  while (typeof value === 'object') {
    if (itemsOf(value).length !== 1) throw new MacroError('Only an array or tuple of one element can be cast so.');
    [value] = itemsOf(value);
  }
  return value;
}

type Builtin = (operands: readonly Value[], budget: Budget) => Value;

/** The casts, such as (string) 3. */
export const CASTS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  [
    'bool',
    ([value]) =>
      !/^false$/i.test(String(sole(value))) && (/^true$/i.test(String(sole(value))) || asBoolean(toReal(sole(value)))),
  ],
  ['real', ([value]) => toReal(sole(value))],
  ['string', ([value], budget) => format(value, budget)],
  ['tuple', ([value]) => ({ items: typeof value === 'object' ? itemsOf(value) : [value] })],
  ['array', ([value]) => (typeof value === 'object' ? itemsOf(value) : [value])],
]);

/** ln Γ(x) for x > 0, by Stirling's series after the recurrence has taken x past 15. */
function logGamma(x: number): number {
  if (!(x > 0)) throw new MacroError('gamma and lgamma take a positive number.');
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  const series = [1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12].reduce((sum, term) => sum / (x * x) + term);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series / x;
}

const NUMERIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  ...FUNCTIONS,
  ln: Math.log,
  mod: (a, b) => a % b,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  round: (x) => Math.sign(x) * Math.round(Math.abs(x)),
  lgamma: logGamma,
  gamma: (x) => (Number.isInteger(x) ? Math.round(Math.exp(logGamma(x))) : Math.exp(logGamma(x))),
};

const lengthOf = (value: Value): number => (typeof value === 'string' ? value : itemsOf(value)).length;

const GENERAL: Readonly<Record<string, (value: Value, budget: Budget) => Value>> = {
  length: lengthOf,
  empty: (value) => lengthOf(value) === 0,
  isempty: (value) => lengthOf(value) === 0,
  sum: (value, budget) => {
    budget.spend(lengthOf(value));
    return asArray(value).reduce<number>((sum, item) => sum + asReal(item), 0);
  },
  ...Object.fromEntries(
    ['boolean', 'real', 'string', 'tuple', 'array'].map((type) => [
      `is${type}`,
      (value: Value) => typeOf(value) === type,
    ]),
  ),
};

export const BUILTIN_NAMES: readonly string[] = [...Object.keys(NUMERIC), ...Object.keys(GENERAL)];

/** Calls one of `BUILTIN_NAMES`. */
export function callBuiltin(name: string, operands: readonly Value[], budget: Budget): Value {
  if (name.startsWith('norm') && operands.length === 3) {
    const [x, mean, deviation] = operands.map(asReal);
    return NUMERIC[name]((x - mean) / deviation, 0) / (name === 'normpdf' ? deviation : 1);
  }
  const count = name in GENERAL ? 1 : NUMERIC[name].length;
  if (operands.length !== count)
    throw new MacroError(`${name} takes ${count === 1 ? 'one argument' : 'two arguments'}.`);
  if (name in GENERAL) return GENERAL[name](operands[0], budget);
  return NUMERIC[name](...(operands.map(asReal) as [number, number]));
}
