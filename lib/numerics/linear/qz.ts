import { ComputationError } from '../../support/errors';
import { triangularBlocks } from './block-triangular';
import { type Complex, complex, minus, over, plus, squaredModulus, squareRoot, times } from './complex';
import { dot, identity, range, select } from './dense';
import { ComplexMatrix, Pencil } from './pencil';
import { joinRepeatedRoots, type Root, rootOf } from './eigenvalues';

export interface OrderedQz {
  /** The λ of A x = λ B x, the selected ones first. */
  readonly roots: readonly Root[];
  /** How many were selected. */
  readonly count: number;
  /** The unitary Z, row by row, each entry as a real and an imaginary part. Its first `count` columns span their space. */
  readonly vectors: Float64Array;
}

const MOST_SWEEPS_PER_ROOT = 60;

/** Makes B triangular and A Hessenberg. */
function reduce(pencil: Pencil): void {
  const { a, b } = pencil;
  for (let j = 0; j < b.size; j++) for (let i = b.size - 1; i > j; i--) pencil.removeByRows(b, i, j);
  pencil.bandOfB = 0;
  for (let j = 0; j < a.size; j++) {
    for (let i = a.size - 1; i > j + 1; i--) {
      pencil.removeByRows(a, i, j);
      pencil.removeByColumns(b, i, i - 1);
    }
  }
  pencil.bandOfA = 1;
}

/** Wilkinson's shift: the eigenvalue of the last 2 × 2 block of A B⁻¹ that is nearer its last entry. */
function shiftAt({ a, b }: Pencil, last: number, sweeps: number): Complex {
  const first = last - 1;
  const top = over(a.at(first, first), b.at(first, first));
  const below = over(a.at(last, first), b.at(first, first));
  const lastColumn = (row: number, before: Complex): Complex =>
    over(minus(a.at(row, last), times(before, b.at(first, last))), b.at(last, last));
  const bottom = lastColumn(last, below);
  // Now and then an arbitrary shift breaks a cycle.
  if (sweeps % 10 === 0) return plus(bottom, times(below, complex(0.75, 0.1 * sweeps)));
  const coupling = times(lastColumn(first, top), below);
  const half = times(minus(top, bottom), complex(0.5, 0));
  const root = squareRoot(plus(times(half, half), coupling));
  const divisor = half.real * root.real + half.imaginary * root.imaginary < 0 ? minus(half, root) : plus(half, root);
  return squaredModulus(divisor) > 0 ? minus(bottom, over(coupling, divisor)) : bottom;
}

/** One implicit single-shift sweep over the block from `first` to `last`. */
function sweep(pencil: Pencil, first: number, last: number, shift: Complex): void {
  const { a, b } = pencil;
  pencil.rotateRows(first, minus(a.at(first, first), times(shift, b.at(first, first))), a.at(first + 1, first));
  for (let j = first; j < last; j++) {
    pencil.removeByColumns(b, j + 1, j);
    if (j + 2 <= last) pencil.removeByRows(a, j + 2, j);
  }
}

/** Moves a zero on B's diagonal to the end of its block, where it splits off as an infinite root. */
function deflateInfinite(pencil: Pencil, zero: number, first: number, last: number): void {
  const { a, b } = pencil;
  b.clear(zero, zero);
  for (let j = zero; j < last; j++) {
    pencil.removeByRows(b, j + 1, j + 1);
    if (j > first) pencil.removeByColumns(a, j + 1, j - 1);
  }
  pencil.removeByColumns(a, last, last - 1);
}

/** Makes A triangular too. */
function triangularize(pencil: Pencil): void {
  const { a, b } = pencil;
  const smallInA = Number.EPSILON * Math.sqrt(dot(a.entries, a.entries));
  const smallInB = Number.EPSILON * Math.sqrt(dot(b.entries, b.entries));
  for (let last = a.size - 1, sweeps = 0; last > 0;) {
    let first = last;
    while (first > 0 && a.magnitude(first, first - 1) > smallInA) first--;
    if (first > 0) a.clear(first, first - 1);
    let zero = last;
    while (zero >= first && b.magnitude(zero, zero) > smallInB) zero--;
    if (first === last) {
      last--;
      sweeps = 0;
    } else if (zero >= first) deflateInfinite(pencil, zero, first, last);
    else if (++sweeps <= MOST_SWEEPS_PER_ROOT) sweep(pencil, first, last, shiftAt(pencil, last, sweeps));
    else throw new ComputationError('The QZ iteration did not converge.');
  }
}

/** Makes both matrices triangular, and returns the ratios of their diagonals. */
function schurRoots(pencil: Pencil): Root[] {
  const { a, b } = pencil;
  reduce(pencil);
  triangularize(pencil);
  return Array.from({ length: a.size }, (_, i) =>
    rootOf(squaredModulus(b.at(i, i)) > 0 ? over(a.at(i, i), b.at(i, i)) : complex(Infinity, 0)),
  );
}

/** Exchanges the roots at `j` and `j` + 1. */
function exchange(pencil: Pencil, j: number): void {
  const { a, b } = pencil;
  const alpha = a.at(j + 1, j + 1);
  const beta = b.at(j + 1, j + 1);
  const singular = (column: number): Complex => minus(times(beta, a.at(j, column)), times(alpha, b.at(j, column)));
  const aIsLarger =
    squaredModulus(alpha) * squaredModulus(b.at(j, j)) >= squaredModulus(beta) * squaredModulus(a.at(j, j));
  pencil.rotateColumns(j, singular(j + 1), singular(j));
  pencil.removeByRows(aIsLarger ? a : b, j + 1, j);
  (aIsLarger ? b : a).clear(j + 1, j);
}

/**
 * The complex generalised Schur form of the real pencil (A, B), by the QZ algorithm of Moler and Stewart (1973), with
 * the roots whose modulus `isSelected` moved to the front. A repeated root near the unit circle moves as one.
 */
export function orderedQz(
  a: Float64Array,
  b: Float64Array,
  size: number,
  isSelected: (modulus: number) => boolean,
): OrderedQz {
  const z = new ComplexMatrix(identity(size), size);
  const pencil = new Pencil(new ComplexMatrix(a, size), new ComplexMatrix(b, size), z);
  const selected: Root[] = [];
  const others: Root[] = [];
  joinRepeatedRoots(schurRoots(pencil)).forEach((root, i) => {
    if (!isSelected(root.modulus)) others.push(root);
    else for (let j = i, place = selected.push(root); j >= place; j--) exchange(pencil, j - 1);
  });
  return { roots: [...selected, ...others], count: selected.length, vectors: z.entries };
}

/** The eigenvalues of a matrix, each with the rows of the diagonal block that it comes from. */
export function rootsByBlock(matrix: Float64Array, size: number): { root: Root; rows: readonly number[] }[] {
  const all = range(size);
  const pattern = new Map(all.map((i) => [i, all.filter((j) => j === i || matrix[i * size + j] !== 0)]));
  return triangularBlocks(pattern, all).flatMap(({ rows }) => {
    const count = rows.length;
    if (count === 1) return [{ root: rootOf(complex(matrix[rows[0] * (size + 1)], 0)), rows }];
    const block = select(matrix, size, rows, rows);
    const pencil = new Pencil(new ComplexMatrix(block, count), new ComplexMatrix(identity(count), count));
    return joinRepeatedRoots(schurRoots(pencil)).map((root) => ({ root, rows }));
  });
}
