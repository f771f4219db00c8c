import { type Axis, interpolationMatrix, TentAxis } from './axes';
import { type Basis, combinations, type Support } from './basis';
import { perObject } from '../../support/lazy';
import { multiply } from '../linear/dense';

/** One axis's share of the work. Each product over the earlier axes is followed by a run of this axis's functions. */
interface Stage {
  /** For each earlier product, the length of its run. */
  readonly runs: Int32Array;
  /** The values and slopes of this axis's functions at the last point. */
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  /** The products up to this axis. */
  readonly products: Float64Array;
}

/** Σ coefficient × one factor from each axis, over the support that starts at `first`. */
type NestedSum = (coefficients: Float64Array, first: number, factors: readonly Float64Array[]) => number;

/** Bases of one shape share their code, so that it is optimised once. */
const nestedSums = new Map<string, NestedSum>();
const MOST_SHAPES = 200;
const matrixOf = perObject(interpolationMatrix);

/** The sum as straight-line code, nested by axis. It is several times faster than loops this short. */
function nestedSum(stages: readonly Stage[], offsets: Int32Array, isLocal: boolean): NestedSum {
  let terms = Array.from(offsets, (offset) => `c[${isLocal ? 'first + ' : ''}${offset}]`);
  for (let d = stages.length - 1; d >= 0; d--) {
    const [inner, { runs }] = [terms, stages[d]];
    let at = 0;
    terms = Array.from(
      runs,
      (run) =>
        `(${inner
          .slice(at, (at += run))
          .map((term, i) => `${term} * f${d}_${i}`)
          .reverse()
          .join(' + ')})`,
    );
  }
  const loads = stages.flatMap(({ values }, d) => [
    `const f${d} = factors[${d}];`,
    ...Array.from(values, (_, i) => `const f${d}_${i} = f${d}[${i}];`),
  ]);
  const source = `${loads.join('\n')}\nreturn ${terms[0]};`;
  if (nestedSums.size >= MOST_SHAPES) nestedSums.clear();
  if (!nestedSums.has(source)) nestedSums.set(source, new Function('c', 'first', 'factors', source) as NestedSum);
  return nestedSums.get(source) as NestedSum;
}

/**
 * Products of one function from each axis: all of them (a tensor basis), or those of total degree up to `degree` (a
 * complete basis of polynomials). Functions are numbered with the last axis changing fastest.
 */
export class TensorBasis implements Basis {
  readonly size: number;
  /** Whether some functions are zero at any one point. */
  readonly isLocal: boolean;
  private readonly stages: Stage[] = [];
  /** Where each function of the support is in the tensor basis, when every axis starts at its first function. */
  private readonly positions: Int32Array;
  /** Where each function of the support is in this basis, less `first`. */
  private readonly offsets: Int32Array;
  private first = 0;
  private readonly root = Float64Array.of(1);
  private readonly sum: NestedSum;
  /** The values of every axis; and then, for each axis, the same with its slopes in their place. */
  private readonly factors: readonly (readonly Float64Array[])[];
  private readonly found: Support;

  constructor(
    readonly axes: readonly Axis[],
    readonly degree: number = Infinity,
  ) {
    let terms = [{ degree: 0, position: 0 }];
    for (const { support, size } of axes) {
      const runs = Int32Array.from(terms, (term) => Math.min(support, degree - term.degree + 1));
      terms = terms.flatMap((term, i) =>
        Array.from({ length: runs[i] }, (_, member) => ({
          degree: term.degree + member,
          position: term.position * size + member,
        })),
      );
      const [products, values, slopes] = [terms.length, support, support].map((n) => new Float64Array(n));
      this.stages.push({ runs, values, slopes, products });
    }
    this.isLocal = axes.some(({ size, support }) => support < size);
    this.positions = Int32Array.from(terms, ({ position }) => position);
    this.offsets = this.isLocal ? this.positions : this.positions.map((_, i) => i);
    this.found = { indices: this.offsets.slice(), values: this.stages.at(-1)?.products ?? this.root };
    this.sum = nestedSum(this.stages, this.offsets, this.isLocal);
    this.factors = [-1, ...axes.keys()].map((along) =>
      this.stages.map(({ values, slopes }, d) => (d === along ? slopes : values)),
    );
    this.size = this.isLocal ? axes.reduce((product, { size }) => product * size, 1) : terms.length;
  }

  copy(): Basis {
    return new TensorBasis(this.axes, this.degree);
  }

  moveTo(x: Float64Array): void {
    const { axes, stages } = this;
    let first = 0;
    for (let d = 0; d < stages.length; d++)
      first = first * axes[d].size + axes[d].evaluate(x[d], stages[d].values, stages[d].slopes);
    this.first = first;
  }

  support(): Support {
    let earlier: Float64Array = this.root;
    for (const { runs, values, products } of this.stages) {
      for (let parent = 0, at = 0; parent < runs.length; parent++) {
        for (let i = 0, length = runs[parent], factor = earlier[parent]; i < length; i++)
          products[at++] = factor * values[i];
      }
      earlier = products;
    }
    const { found, offsets, first } = this;
    if (this.isLocal) for (let i = 0; i < offsets.length; i++) found.indices[i] = first + offsets[i];
    return found;
  }

  combine(coefficients: Float64Array, along = -1): number {
    return this.sum(coefficients, this.first, this.factors[along + 1]);
  }

  grid(): Float64Array[] {
    return [...combinations(this.axes.map(({ points }) => points))];
  }

  /** A complete basis keeps the coefficients of its own functions. */
  fit(values: Float64Array): Float64Array {
    let coefficients = values;
    let inner = values.length;
    for (const axis of this.axes) {
      const block = inner;
      inner /= axis.size;
      // On knots, the coefficients are the values themselves.
      if (axis instanceof TentAxis) continue;
      const [matrix, next] = [matrixOf(axis), new Float64Array(values.length)];
      for (let start = 0; start < values.length; start += block) {
        multiply(matrix, coefficients.subarray(start), axis.size, axis.size, inner, next.subarray(start));
      }
      coefficients = next;
    }
    return this.isLocal
      ? coefficients.slice()
      : Float64Array.from(this.positions, (position) => coefficients[position]);
  }
}
