import { InputError } from './errors';

/** A list of numbers: an array, a typed array, a danfo Series, or a frame with one column. */
export type Numbers = ArrayLike<number> | { readonly values: ArrayLike<unknown>; readonly index: ArrayLike<unknown> };

function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && value !== null && Number.isInteger((value as ArrayLike<unknown>).length);
}

/** The entries of a list, a Series or a frame with one column, whatever their type. Anything else gives undefined. */
export function entriesIn(value: unknown): ArrayLike<unknown> | undefined {
  const { values, index, columns } = (value ?? {}) as { values?: unknown; index?: unknown; columns?: unknown[] };
  if (!(Array.isArray(values) && Array.isArray(index))) return isList(value) ? value : undefined;
  if (!Array.isArray(values[0])) return values;
  return columns?.length === 1 ? values.map(([cell]) => cell) : undefined;
}

function describe(value: unknown): string {
  if (typeof value === 'string') return `the text "${value.slice(0, 40)}"`;
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? 'a function' : String(value);
  const { columns } = value as { columns?: unknown };
  if (Array.isArray(columns)) return `a frame with ${columns.length} columns`;
  return isList(value) ? 'a list' : 'an object';
}

/**
 * The numbers in `value`, which an error calls `name`. A missing entry (null or undefined) becomes NaN, and whatever
 * else is not a number is refused. A Float64Array is returned as it is, without a copy.
 */
export function toNumbers(name: string, value: unknown): Float64Array {
  if (value instanceof Float64Array) return value;
  const entries = entriesIn(value);
  if (!entries) {
    throw new InputError(`${name} must be a list of numbers or one column of a frame, not ${describe(value)}.`);
  }
  return Float64Array.from(entries, (entry, at) => {
    if (typeof entry === 'number') return entry;
    if (entry === null || entry === undefined) return NaN;
    throw new InputError(`${name} must hold only numbers, but entry ${at + 1} is ${describe(entry)}.`);
  });
}
