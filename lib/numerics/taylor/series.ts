import { normalMoment } from '../normal';
import { monomialCount, type Monomials } from './monomials';

/** A truncated Taylor series in the first `width` variables of some Monomials. A constant has the width 0. */
export interface Series {
  readonly width: number;
  /** The coefficients of each degree. */
  readonly terms: readonly Float64Array[];
}

/** The number of coefficients of a series. */
export function seriesSize(order: number, width: number): number {
  return monomialCount(order, width + 1);
}

/** The series 0, with room up to `order`. */
export function createSeries(monomials: Monomials, width: number, order: number = monomials.order): Series {
  const store = new Float64Array(seriesSize(order, width));
  let start = 0;
  const terms = Array.from({ length: order + 1 }, (_, degree) =>
    store.subarray(start, (start += monomials.count(degree, width))),
  );
  return { width, terms };
}

/** `out` = 0. For short arrays a loop is far quicker than `fill`. */
export function clear(out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = 0;
}

/** `out` += `factor` × `terms`. */
export function addScaled(out: Float64Array, factor: number, terms: Float64Array): void {
  if (factor !== 0) for (let i = 0; i < terms.length; i++) out[i] += factor * terms[i];
}

/** `out` += `factor` × the terms of `a` of degree `i` × the terms of `b` of degree `j`. */
export function addProduct(
  monomials: Monomials,
  out: Float64Array,
  factor: number,
  a: Series,
  i: number,
  b: Series,
  j: number,
): void {
  if (i > j) return addProduct(monomials, out, factor, b, j, a, i);
  const short = a.terms[i];
  const long = b.terms[j];
  if (i === 0) return addScaled(out, factor * short[0], long);
  const positions = monomials.products(i, j);
  const stride = monomials.count(j);
  for (let row = 0; row < short.length; row++) {
    const weight = factor * short[row];
    if (weight === 0) continue;
    for (let column = 0, at = row * stride; column < long.length; column++, at++) {
      out[positions[at]] += weight * long[column];
    }
  }
}

/**
 * Adds to `out`, from `start`, the expectation of the terms of one degree when every variable after the first `kept`
 * is σ times an independent standard normal, and σ is the last kept variable.
 */
export function addExpectation(
  monomials: Monomials,
  out: Float64Array,
  start: number,
  series: Series,
  degree: number,
  kept: number,
): void {
  const terms = series.terms[degree];
  const collect = (from: number, width: number, left: number, weight: number): void => {
    if (width > kept && left > 0) {
      for (let power = 0; power <= left; power += 2) {
        collect(from + monomials.blockStart(left, width, power), width - 1, left - power, weight * normalMoment(power));
      }
      return;
    }
    const to = start + monomials.blockStart(degree, kept, degree - left);
    for (let i = monomials.count(left, width) - 1; i >= 0; i--) out[to + i] += weight * terms[from + i];
  };
  collect(0, series.width, degree, 1);
}
