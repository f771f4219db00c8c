import { multiply, sandwich } from '../../numerics/linear/dense';
import { monomialCount } from '../../numerics/taylor/monomials';
import { addScaled, seriesSize } from '../../numerics/taylor/series';
import type { PerturbationSolution } from '../../solvers/perturbation/solution';
import type { FirstOrderMoments } from './first-order';
import { LinearProcess, type StateLaw } from './linear-process';

// The exact moments of a pruned perturbation (Andreasen, Fernández-Villaverde and Rubio-Ramírez 2018). The state is a
// sum of parts s₁ + s₂ + …, where sₖ is of order k. Let z hold all products of parts up to the order of the solution,
// starting with the empty product 1. Then the variables are linear in z, and z′ is a polynomial in the shocks:
//
//     y = C z,    z′ = Σₐ Aₐ z Heₐ(ε′),
//
// where Heₐ are Hermite polynomials. They are uncorrelated and He₀ = 1, so z′ = A₀ z + u′, and u′ is white noise with the
// covariance Σ a! Aₐ E(z zᵀ) Aₐᵀ over a ≠ 0. That sum uses only products of a lower order, so the orders are solved in turn.

/** The most entries of z. Its moments take a time that grows with their cube. */
const MOST_PRODUCTS = 700;

/** A product, as its factors in rising order. With m states, factor (k − 1) m + i is state i of part k. */
type Product = readonly number[];

/** The coefficients of a polynomial in z and the shocks, by product of shocks and then by position in z. */
type Polynomial = Map<string, Float64Array>;

const keyOf = (product: Product): string => product.join();
const productOf = (key: string): number[] => (key ? key.split(',').map(Number) : []);
const merged = (a: Product, b: Product): number[] => [...a, ...b].sort((x, y) => x - y);

/** The product of the factorials of a product's powers. */
function factorials(product: Product): number {
  return product.reduce((all, factor, i) => all * (i + 1 - product.indexOf(factor)), 1);
}

/** The number of entries of z at order 2 or 3. */
function productCount({ order, space: { size } }: PerturbationSolution): number {
  const second = 1 + 2 * size + monomialCount(2, size);
  return order === 2 ? second : second + size + size * size + monomialCount(3, size);
}

/** What rules out exact moments of the pruned solution, if anything does, in words that follow "there are none". */
export function pruningObstacle({ solution, hasUnitRoot }: FirstOrderMoments, isFiltered: boolean): string | undefined {
  if (isFiltered) return 'with a filter';
  if (hasUnitRoot) return 'with a unit root';
  if (solution.order > 3) return 'above order 3';
  if (productCount(solution) > MOST_PRODUCTS) return `at order ${solution.order} with ${solution.space.size} states`;
  return undefined;
}

/** The entries of z, the lowest order first. */
class Products {
  readonly all: Product[] = [[]];
  /** How many are of order up to 0, 1, 2, …. */
  readonly counts = [1];
  private readonly positions: Map<string, number>;

  constructor(
    readonly states: number,
    order: number,
  ) {
    for (let total = 1; total <= order; total++) {
      for (const product of this.all.slice()) {
        const part = total - this.orderOf(product);
        for (let factor = Math.max((part - 1) * states, ...product); factor < part * states; factor++)
          this.all.push([...product, factor]);
      }
      this.counts.push(this.all.length);
    }
    this.positions = new Map(this.all.map((product, i) => [keyOf(product), i]));
  }

  orderOf(product: Product): number {
    return product.reduce((sum, factor) => sum + 1 + Math.floor(factor / this.states), 0);
  }

  /** The row of a polynomial for one product of shocks. */
  rowOf(polynomial: Polynomial, shocks: Product): Float64Array {
    const key = keyOf(shocks);
    if (!polynomial.has(key))
      polynomial.set(key, new Float64Array(this.counts[this.counts.length - 1 - shocks.length]));
    return polynomial.get(key) as Float64Array;
  }

  positionOf(product: Product): number {
    return this.positions.get(keyOf(product)) as number;
  }

  times(left: Polynomial, right: Polynomial): Polynomial {
    const product: Polynomial = new Map();
    for (const [leftShocks, a] of left) {
      for (const [rightShocks, b] of right) {
        const row = this.rowOf(product, merged(productOf(leftShocks), productOf(rightShocks)));
        a.forEach((x, i) => {
          if (x === 0) return;
          b.forEach((y, j) => y !== 0 && (row[this.positionOf(merged(this.all[i], this.all[j]))] += x * y));
        });
      }
    }
    return product;
  }
}

/** For each order k from 1, the part yₖ of every variable: variables × entries of z. */
function partsOfRules({ rule, order, model }: PerturbationSolution, products: Products): Float64Array[] {
  const { all, states } = products;
  const parts = Array.from({ length: order }, () => new Float64Array(model.structure.variables.length * all.length));
  for (const risk of rule.risks) {
    const polynomials = rule.polynomials([risk]);
    all.forEach((product, column) => {
      const part = parts[products.orderOf(product) + risk - 1];
      if (!part) return;
      const inStates = merged(
        product.map((factor) => factor % states),
        [],
      );
      const exponents = Array.from({ length: states }, (_, i) => inStates.filter((state) => state === i).length);
      const term = product.length > 0 ? seriesSize(product.length - 1, states) + rule.monomials.indexOf(exponents) : 0;
      // How many ways a term in (s₁ + s₂ + …) gives this product of parts.
      const ways = factorials(inStates) / factorials(product);
      polynomials.forEach((terms, variable) => (part[variable * all.length + column] = ways * terms[term]));
    });
  }
  return parts;
}

/** Every entry of z′, as a polynomial in today's z and tomorrow's shocks. */
function lawsOfMotion(
  { linear, model }: PerturbationSolution,
  products: Products,
  parts: Float64Array[],
): Polynomial[] {
  const { all, states } = products;
  const shocks = model.shocks.length;
  const factors = parts.flatMap((part, k) => {
    const next = multiply(linear.motion, part, states, model.structure.variables.length, all.length);
    return Array.from({ length: states }, (_, i) => {
      const law: Polynomial = new Map([['', next.subarray(i * all.length, (i + 1) * all.length)]]);
      for (let j = 0; k === 0 && j < shocks; j++) {
        if (linear.loading[i * shocks + j] !== 0) products.rowOf(law, [j])[0] = linear.loading[i * shocks + j];
      }
      return law;
    });
  });
  const laws: Polynomial[] = [new Map([['', Float64Array.of(1)]])];
  for (const product of all.slice(1))
    laws.push(products.times(laws[products.positionOf(product.slice(0, -1))], factors[product[product.length - 1]]));
  return laws;
}

/** A product of shocks as a sum of Hermite polynomials. It uses ε Heₙ = Heₙ₊₁ + n Heₙ₋₁, so ε² is He₂ + 1. */
function hermiteTerms(shocks: Product): Product[] {
  return shocks.reduce<Product[]>(
    (terms, shock) =>
      terms.flatMap((term) => [
        [...term, shock],
        ...term.flatMap((factor, i) => (factor === shock ? [term.filter((_, j) => j !== i)] : [])),
      ]),
    [[]],
  );
}

/** The matrices Aₐ by the key of a. Each has a row for every entry of z′, and columns for as many of z as it needs. */
function hermiteMatrices(laws: readonly Polynomial[], { counts }: Products): Map<string, Float64Array> {
  const matrices = new Map<string, Float64Array>();
  laws.forEach((law, row) => {
    for (const [shocks, coefficients] of law) {
      for (const term of hermiteTerms(productOf(shocks))) {
        const width = counts[counts.length - 1 - term.length];
        const matrix = matrices.get(keyOf(term)) ?? new Float64Array(laws.length * width);
        matrices.set(keyOf(term), matrix);
        coefficients.forEach((coefficient, column) => (matrix[row * width + column] += coefficient));
      }
    }
  });
  return matrices;
}

/** The top left corner of a matrix whose rows are `width` long. */
function corner(matrix: Float64Array, width: number, rows: number, columns: number): Float64Array {
  return new Float64Array(rows * columns).map((_, at) => matrix[Math.floor(at / columns) * width + (at % columns)]);
}

/** The law of z, and the matrix C, for a pruned perturbation of order 2 or 3 with no unit root. */
export function prunedSystem(solution: PerturbationSolution): { law: StateLaw; rule: Float64Array } {
  // 1. Write the variables, and tomorrow's z, in today's z.
  const products = new Products(solution.space.size, solution.order);
  const { counts } = products;
  const parts = partsOfRules(solution, products);
  const matrices = hermiteMatrices(lawsOfMotion(solution, products, parts), products);
  const expected = matrices.get('') as Float64Array;
  const total = products.all.length;

  // 2. Find the covariance of z, and with its mean E(z zᵀ), for one order after another.
  let squares: Float64Array = Float64Array.of(1);
  for (let order = 1; ; order++) {
    const size = counts[order];
    const innovations = new Float64Array(size * size);
    for (const [key, matrix] of matrices) {
      const term = productOf(key);
      if (term.length === 0 || term.length > order) continue;
      const used = counts[order - term.length];
      const loading = corner(matrix, matrix.length / total, size, used);
      addScaled(
        innovations,
        factorials(term),
        sandwich(loading, corner(squares, counts[order - 1], used, used), size, used),
      );
    }
    // The first column of A₀ is the intercept.
    const transition = corner(expected, total, size, size).map((entry, at) => (at % size === 0 ? 0 : entry));
    const process = new LinearProcess(transition, size);
    const covariance = process.covariance(innovations);
    if (order < solution.order) {
      const mean = process.mean(corner(expected, total, size, 1));
      squares = covariance.map((entry, at) => entry + mean[Math.floor(at / size)] * mean[at % size]);
      continue;
    }

    // 3. The variables are the sum of their parts.
    const rule = parts.reduce((sum, part) => sum.map((entry, at) => entry + part[at]));
    return { law: { size, transition, innovations, covariance }, rule };
  }
}
