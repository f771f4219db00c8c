export interface Tuple {
  readonly items: readonly Value[];
}

/** A value of the macro language. */
export type Value = boolean | number | string | Tuple | readonly Value[];

/** A fault in a macro expression. The directive that was running adds its place. */
export class MacroError extends Error {}

export const MOST_NESTING = 100;
const MOST_STEPS = 5_000_000;

/** Counts the operations, elements and characters that the macros of one file make, so that every expansion ends. */
export class Budget {
  private steps = 0;

  spend(steps: number): void {
    this.steps += steps;
    if (!(this.steps <= MOST_STEPS)) throw new MacroError(`The macros pass the limit of ${MOST_STEPS} steps.`);
  }
}

export const isArray = (value: Value): value is readonly Value[] => Array.isArray(value);
export const isTuple = (value: Value): value is Tuple => typeof value === 'object' && !isArray(value);

export function typeOf(value: Value): string {
  if (typeof value === 'object') return isArray(value) ? 'array' : 'tuple';
  return typeof value === 'number' ? 'real' : typeof value;
}

function mismatch(wanted: string, value: Value): never {
  throw new MacroError(`Expected ${wanted}, not a value of type ${typeOf(value)}.`);
}

export const asReal = (value: Value): number => (typeof value === 'number' ? value : mismatch('a number', value));
export const asString = (value: Value): string => (typeof value === 'string' ? value : mismatch('a string', value));
export const asArray = (value: Value): readonly Value[] => (isArray(value) ? value : mismatch('an array', value));

export function asBoolean(value: Value): boolean {
  return typeof value === 'boolean' || typeof value === 'number' ? Boolean(value) : mismatch('true or false', value);
}

/** The elements of an array or a tuple. */
export function itemsOf(value: Value): readonly Value[] {
  return isTuple(value) ? value.items : asArray(value);
}

function write(value: Value, budget: Budget, scalar: (value: Value) => string, depth = 0): string {
  if (depth > MOST_NESTING) throw new MacroError(`Arrays nest more than ${MOST_NESTING} deep.`);
  if (typeof value !== 'object') {
    budget.spend(typeof value === 'string' ? value.length + 1 : 1);
    return scalar(value);
  }
  budget.spend(1);
  const items = itemsOf(value).map((item) => write(item, budget, scalar, depth + 1));
  return isArray(value) ? `[${items.join(', ')}]` : `(${items.join(', ')})`;
}

/** What `@{value}` puts in the text. A number has 15 significant digits, as in Dynare. */
export function format(value: Value, budget: Budget): string {
  return write(value, budget, (scalar) => {
    if (typeof scalar !== 'number') return String(scalar);
    return String(Number(scalar.toPrecision(15))).replace('Infinity', 'inf');
  });
}

/** A text that two values share only if they are equal. */
export function identity(value: Value, budget: Budget): string {
  return write(value, budget, (scalar) => (typeof scalar === 'string' ? `"${scalar}"` : String(scalar)));
}
