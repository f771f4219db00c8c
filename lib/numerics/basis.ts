import { type Axis, interpolationMatrix } from './axes';
import { multiply } from './dense';

/** The basis functions that are not zero at a point, in rising order. */
export interface Support {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Every combination of one entry from each list, with the last list changing fastest. */
export function* combinations(lists: readonly ArrayLike<number>[]): Generator<Float64Array> {
  const count = lists.reduce((product, list) => product * list.length, 1);
  for (let at = 0; at < count; at++) {
    const point = new Float64Array(lists.length);
    for (let d = lists.length - 1, rest = at; d >= 0; rest = Math.floor(rest / lists[d--].length)) {
      point[d] = lists[d][rest % lists[d].length];
    }
    yield point;
  }
}

/** The products over the axes so far: for each, the product over the earlier axes and the function of this one. */
interface Stage {
  readonly parents: Int32Array;
  readonly members: Int32Array;
  readonly products: Float64Array;
  /** The values and slopes of this axis's functions at the last point, and a sum for each product. */
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  readonly sums: Float64Array;
}

/**
 * Products of one function from each axis: all of them (a tensor basis), or those of total degree up to `degree` (a
 * complete basis of polynomials). Functions are numbered with the last axis changing fastest. `moveTo` sets the point
 * that the other members speak of.
 */
export class Basis implements Support {
  readonly size: number;
  readonly indices: Int32Array;
  readonly values: Float64Array;
  private readonly stages: Stage[] = [];
  /** Where each function of the support is in the tensor basis, when every axis starts at its first function. */
  private readonly positions: Int32Array;
  private readonly root = Float64Array.of(1);

  constructor(
    readonly axes: readonly Axis[],
    readonly degree: number = Infinity,
  ) {
    let terms = [{ degree: 0, position: 0, parent: 0, member: 0 }];
    for (const { support, size } of axes) {
      terms = terms.flatMap((term, parent) =>
        Array.from({ length: Math.min(support, degree - term.degree + 1) }, (_, member) => {
          return { degree: term.degree + member, position: term.position * size + member, parent, member };
        }),
      );
      const [products, sums, values, slopes] = [terms.length, terms.length, support, support].map(
        (n) => new Float64Array(n),
      );
      const [parents, members] = (['parent', 'member'] as const).map((key) =>
        Int32Array.from(terms, (term) => term[key]),
      );
      this.stages.push({ parents, members, products, values, slopes, sums });
    }
    this.positions = Int32Array.from(terms, ({ position }) => position);
    this.indices = this.positions.map((_, i) => i);
    this.values = this.stages.at(-1)?.products ?? this.root;
    this.size = this.isLocal ? axes.reduce((product, { size }) => product * size, 1) : terms.length;
  }

  /** Whether some functions are zero at any one point. */
  get isLocal(): boolean {
    return this.axes.some(({ size, support }) => support < size);
  }

  moveTo(x: Float64Array): void {
    let earlier: Float64Array = this.root;
    let first = 0;
    for (let d = 0; d < this.stages.length; d++) {
      const { parents, members, products, values, slopes } = this.stages[d];
      first = first * this.axes[d].size + this.axes[d].evaluate(x[d], values, slopes);
      for (let i = 0; i < products.length; i++) products[i] = earlier[parents[i]] * values[members[i]];
      earlier = products;
    }
    const { indices, positions } = this;
    if (this.size > indices.length) for (let i = 0; i < indices.length; i++) indices[i] = first + positions[i];
  }

  /** The value of the function with these coefficients. */
  combine(coefficients: Float64Array): number {
    const { indices, values } = this;
    let sum = 0;
    for (let i = values.length - 1; i >= 0; i--) sum += values[i] * coefficients[indices[i]];
    return sum;
  }

  /** Writes its gradient to `out` from `start`, by taking the products apart in reverse. */
  gradient(coefficients: Float64Array, out: Float64Array, start: number): void {
    const { stages, indices } = this;
    for (let d = stages.length - 1; d >= 0; d--) {
      const { parents, members, values, slopes, sums } = stages[d];
      if (d === stages.length - 1) for (let i = 0; i < sums.length; i++) sums[i] = coefficients[indices[i]];
      const earlier = d > 0 ? stages[d - 1].products : this.root;
      let slope = 0;
      for (let i = 0; i < sums.length; i++) slope += sums[i] * earlier[parents[i]] * slopes[members[i]];
      out[start + d] = slope;
      if (d === 0) break;
      const before = stages[d - 1].sums.fill(0);
      for (let i = 0; i < sums.length; i++) before[parents[i]] += sums[i] * values[members[i]];
    }
  }

  /** The grid of the axes' points. */
  grid(): Float64Array[] {
    return [...combinations(this.axes.map(({ points }) => points))];
  }

  /** The coefficients that interpolate values on `grid`. A complete basis keeps those of its own functions. */
  fit(values: Float64Array): Float64Array {
    let coefficients = values;
    let inner = values.length;
    for (const axis of this.axes) {
      const [matrix, block, next] = [interpolationMatrix(axis), inner, new Float64Array(values.length)];
      inner /= axis.size;
      for (let start = 0; start < values.length; start += block) {
        multiply(matrix, coefficients.subarray(start), axis.size, axis.size, inner, next.subarray(start));
      }
      coefficients = next;
    }
    return this.isLocal ? coefficients : Float64Array.from(this.positions, (position) => coefficients[position]);
  }
}
