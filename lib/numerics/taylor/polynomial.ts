import { monomialCount } from './monomials';
import { seriesSize } from './series';

/** Writes the value of each of several polynomials at x. */
export type PolynomialFunction = (x: Float64Array, out: Float64Array) => void;

/** How each monomial up to some order follows from an earlier one, all degrees in one list that starts with 1. */
export interface Recurrence {
  readonly parents: Int32Array;
  readonly variables: Int32Array;
  readonly degrees: Uint8Array;
}

/** Past this many terms straight-line code is too long for the engine to optimise. */
const MOST_UNROLLED_TERMS = 2500;

export function monomialRecurrence(width: number, order: number): Recurrence {
  const size = seriesSize(order, width);
  const [parents, variables, degrees] = [new Int32Array(size), new Int32Array(size), new Uint8Array(size)];
  for (let degree = 1, i = 1; degree <= order; degree++) {
    const previous = i - monomialCount(degree - 1, width);
    for (let variable = 0; variable < width; variable++) {
      for (let parent = 0, many = monomialCount(degree - 1, variable + 1); parent < many; parent++, i++) {
        [parents[i], variables[i], degrees[i]] = [previous + parent, variable, degree];
      }
    }
  }
  return { parents, variables, degrees };
}

function nonzeroPlaces(row: Float64Array): Int32Array {
  const places = new Int32Array(row.length);
  let count = 0;
  for (let i = 0; i < row.length; i++) if (row[i] !== 0) places[count++] = i;
  return places.subarray(0, count);
}

/** The plain version of `polynomialFunction`. It skips the zeros, which are most terms of a large model. */
export function loopedPolynomial(
  { parents, variables }: Recurrence,
  rows: readonly Float64Array[],
): PolynomialFunction {
  const values = new Float64Array(parents.length).fill(1);
  const places = rows.map(nonzeroPlaces);
  return (x, out) => {
    for (let i = 1; i < values.length; i++) values[i] = values[parents[i]] * x[variables[i]];
    for (let row = 0; row < rows.length; row++) {
      const place = places[row];
      const weights = rows[row];
      let sum = 0;
      for (let i = place.length - 1; i >= 0; i--) sum += weights[place[i]] * values[place[i]];
      out[row] = sum;
    }
  };
}

/** Evaluates polynomials whose coefficients are in the order of a Recurrence. Small ones become straight-line code. */
export function polynomialFunction(recurrence: Recurrence, rows: readonly Float64Array[]): PolynomialFunction {
  const { parents, variables } = recurrence;
  if (rows.length * parents.length > MOST_UNROLLED_TERMS) return loopedPolynomial(recurrence, rows);
  const products = Array.from(
    parents,
    (parent, i) => `const m${i} = ${i === 0 ? 1 : `m${parent} * x[${variables[i]}]`};`,
  );
  const sums = rows.map((row, r) => {
    const terms = Array.from(row, (weight, i) => (weight === 0 ? [] : `${weight} * m${i}`)).flat();
    return `out[${r}] = ${terms.reverse().join(' + ') || 0};`;
  });
  return new Function('x', 'out', [...products, ...sums].join('\n')) as PolynomialFunction;
}
