import { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';

const library = lazy((): ((x: number) => number) => require('@stdlib/math-base-special-erfc'));

/** The complementary error function. */
export function erfc(x: number): number {
  return library()(x);
}

/**
 * Φ(x), the probability that a standard normal is below x. It is accurate far into the lower tail.
 * @example normalCdf(1.96) // 0.975
 */
export function normalCdf(x: number): number {
  if (typeof x !== 'number')
    throw new InputError('normalCdf takes one number. For a column, use column.map(normalCdf).');
  return erfc(-x / Math.SQRT2) / 2;
}

/** φ(x), the standard normal density. */
export function normalDensity(x: number): number {
  return Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
}

/** E εⁿ for a standard normal: 1 · 3 · … · (n − 1) for even n, and 0 for odd n. */
export function normalMoment(order: number): number {
  if (order % 2 === 1) return 0;
  let moment = 1;
  for (let factor = 3; factor < order; factor += 2) moment *= factor;
  return moment;
}
