import { identity, solveLinear } from '../linear/dense';
import { gaussLegendre, type Quadrature } from '../probability/quadrature';

/** A basis of functions of one variable, which extrapolate beyond its interval. */
export interface Axis {
  readonly size: number;
  readonly low: number;
  readonly high: number;
  /** How many consecutive functions can be nonzero at a point. */
  readonly support: number;
  /** One point for each function, where a function is interpolated. */
  readonly points: Float64Array;
  /** Writes the values and slopes of the `support` functions at x, and returns the index of the first. */
  evaluate(x: number, values: Float64Array, slopes: Float64Array): number;
  /** The rule for Galerkin's integrals: `nodes` in all, or in each element. The default is enough for the basis. */
  quadrature(nodes?: number): Quadrature;
}

/** The zeros of the Chebyshev polynomial of degree `count`, moved to an interval. */
function chebyshevZeros(count: number, low: number, high: number): Float64Array {
  return Float64Array.from(
    { length: count },
    (_, i) => (low + high - (high - low) * Math.cos((Math.PI * (i + 0.5)) / count)) / 2,
  );
}

/** T₀ = 1, T₁ = x, Tₙ₊₁ = 2x Tₙ − Tₙ₋₁, moved to an interval. */
export class ChebyshevAxis implements Axis {
  readonly support: number;

  constructor(
    readonly size: number,
    readonly low: number,
    readonly high: number,
    readonly points: Float64Array = chebyshevZeros(size, low, high),
  ) {
    this.support = size;
  }

  evaluate(x: number, values: Float64Array, slopes: Float64Array): number {
    values[0] = 1;
    slopes[0] = 0;
    if (this.size === 1) return 0;
    const scale = 2 / (this.high - this.low);
    const unit = (x - this.low) * scale - 1;
    values[1] = unit;
    slopes[1] = scale;
    for (let n = 2; n < this.size; n++) {
      values[n] = 2 * unit * values[n - 1] - values[n - 2];
      slopes[n] = 2 * (scale * values[n - 1] + unit * slopes[n - 1]) - slopes[n - 2];
    }
    return 0;
  }

  /** Gauss–Chebyshev, for the weight 1/√(1 − x²) under which the polynomials are orthogonal. */
  quadrature(nodes: number = this.size + 1): Quadrature {
    return { nodes: chebyshevZeros(nodes, this.low, this.high), weights: new Float64Array(nodes).fill(1 / nodes) };
  }
}

/** Tent functions on rising knots: each is 1 at its own knot, 0 at the others and linear in between. */
export class TentAxis implements Axis {
  readonly size: number;
  readonly low: number;
  readonly high: number;
  readonly support: number = 2;

  private last = 0;

  constructor(readonly points: Float64Array) {
    this.size = points.length;
    [this.low, this.high] = [points[0], points[points.length - 1]];
  }

  /** The element that holds x, or the nearer end one. It is often the one that was last asked for. */
  protected elementOf(x: number): number {
    const { points, last } = this;
    if (points[last] <= x && x < points[last + 1]) return last;
    let element = 0;
    for (let above = points.length - 1; above - element > 1;) {
      const middle = (element + above) >> 1;
      if (points[middle] <= x) element = middle;
      else above = middle;
    }
    return (this.last = element);
  }

  evaluate(x: number, values: Float64Array, slopes: Float64Array): number {
    const { points } = this;
    const element = this.elementOf(x);
    const length = points[element + 1] - points[element];
    values[1] = (x - points[element]) / length;
    values[0] = 1 - values[1];
    slopes[0] = -1 / length;
    slopes[1] = 1 / length;
    return element;
  }

  /** Gauss–Legendre in each element. */
  quadrature(nodes = 2): Quadrature {
    const [rule, { points }] = [gaussLegendre(nodes), this];
    const each = (value: (start: number, half: number, i: number) => number): Float64Array =>
      Float64Array.from({ length: (this.size - 1) * nodes }, (_, at) => {
        const element = Math.floor(at / nodes);
        return value(points[element], (points[element + 1] - points[element]) / 2, at % nodes);
      });
    return {
      nodes: each((start, half, i) => start + half * (1 + rule.nodes[i])),
      weights: each((_, half, i) => (half * rule.weights[i]) / (this.high - this.low)),
    };
  }
}

/**
 * Piecewise cubics on four or more rising knots: in each element, the cubic through the four nearest knots, and beyond
 * the ends a line. As with tents, a coefficient is the value at a knot, but the error falls with the fourth power of
 * the spacing.
 */
export class CubicAxis extends TentAxis {
  override readonly support = 4;
  /** For each run of four knots, 1 over the denominators of its Lagrange polynomials. */
  private readonly factors: Float64Array;

  constructor(points: Float64Array) {
    super(points);
    this.factors = new Float64Array(4 * (points.length - 3)).map((_, at) => {
      const run = points.subarray(at >> 2, (at >> 2) + 4);
      return run.reduce((factor, knot, i) => (i === at % 4 ? factor : factor / (run[at % 4] - knot)), 1);
    });
  }

  override evaluate(x: number, values: Float64Array, slopes: Float64Array): number {
    const { points, factors } = this;
    const first = Math.max(0, Math.min(points.length - 4, this.elementOf(x) - 1));
    if (x < this.low || x > this.high) {
      values[2] = values[3] = slopes[2] = slopes[3] = 0;
      if (super.evaluate(x, values, slopes) === first) return first;
      for (let i = 0; i < 2; i++) {
        values[i + 2] = values[i];
        slopes[i + 2] = slopes[i];
        values[i] = slopes[i] = 0;
      }
      return first;
    }
    const a = x - points[first];
    const b = x - points[first + 1];
    const c = x - points[first + 2];
    const d = x - points[first + 3];
    const at = 4 * first;
    values[0] = factors[at] * b * c * d;
    values[1] = factors[at + 1] * a * c * d;
    values[2] = factors[at + 2] * a * b * d;
    values[3] = factors[at + 3] * a * b * c;
    slopes[0] = factors[at] * (c * d + b * (c + d));
    slopes[1] = factors[at + 1] * (c * d + a * (c + d));
    slopes[2] = factors[at + 2] * (a * b + d * (a + b));
    slopes[3] = factors[at + 3] * (a * b + c * (a + b));
    return first;
  }
}

/** The matrix that takes a function's values at an axis's points to its coefficients. */
export function interpolationMatrix(axis: Axis): Float64Array {
  const { size, support, points } = axis;
  const [matrix, values, slopes] = [size * size, support, support].map((length) => new Float64Array(length));
  points.forEach((x, i) => {
    const first = axis.evaluate(x, values, slopes);
    matrix.set(values, i * size + first);
  });
  return solveLinear(matrix, identity(size), size);
}
