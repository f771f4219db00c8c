import type { Values } from '../model/model';
import { InputError } from '../support/errors';

/** The values that a parameter may take. */
export interface Range {
  readonly holds: (value: number) => boolean;
  /** Completes "beta must …". */
  readonly rule: string;
}

export const POSITIVE: Range = { holds: (x) => x > 0, rule: 'be positive' };
export const SHARE: Range = { holds: (x) => x > 0 && x < 1, rule: 'lie strictly between 0 and 1' };
export const FRACTION: Range = { holds: (x) => x >= 0 && x <= 1, rule: 'lie between 0 and 1' };
export const DISCOUNT: Range = { ...SHARE, rule: `${SHARE.rule} for discounted utility to be finite` };
export const DEVIATION: Range = { holds: (x) => x >= 0, rule: 'not be negative, since it is a standard deviation' };
export const PERSISTENCE: Range = {
  holds: (x) => Math.abs(x) < 1,
  rule: 'lie strictly between -1 and 1 for the process to be stationary',
};

/** A model's `check` that holds each named parameter to its range. */
export function within(ranges: Readonly<Record<string, Range>>): (parameters: Values) => void {
  const entries = Object.entries(ranges);
  return (parameters) => {
    for (const [name, { holds, rule }] of entries) {
      if (!holds(parameters[name])) throw new InputError(`${name} must ${rule}, but it is ${parameters[name]}.`);
    }
  };
}
