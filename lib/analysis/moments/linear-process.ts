import { multiply, sandwich } from '../../numerics/linear/dense';
import { Squares } from '../../numerics/linear/squares';
import { addScaled } from '../../numerics/taylor/series';

/** The second moments of some variables. */
export interface SecondMoments {
  /** Variables × variables. */
  readonly covariance: Float64Array;
  /** For lag 1, 2, …: each variable's covariance with its own lag. */
  readonly autocovariances: readonly Float64Array[];
}

/** A power of H this small adds nothing to a sum, whatever the units of the states. */
const VANISHED = 1e-60;
/** A variance this small beside those that cancel in it has no correct digit. */
const CANCELLED = 1e-14;

/** The diagonal of A Bᵀ, for two matrices of `rows` × `size`. */
export function rowProducts(a: Float64Array, b: Float64Array, rows: number, size: number): Float64Array {
  const products = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let j = i * size; j < (i + 1) * size; j++) products[i] += a[j] * b[j];
  return products;
}

/** A stationary state s′ = c + H s + u′, where u is white noise. Its sums over all lags double their terms in each step. */
export class LinearProcess {
  private readonly powers: Squares;

  constructor(
    readonly transition: Float64Array,
    readonly size: number,
  ) {
    this.powers = new Squares(transition, size);
  }

  /** H, H², H⁴, … for as long as they matter. */
  private *doublings(): Generator<Float64Array> {
    for (let k = 0; this.powers.at(k).norm > VANISHED; k++) yield this.powers.at(k).matrix;
  }

  /** The mean Σ Hⁿ c. */
  mean(intercept: Float64Array): Float64Array {
    const sum = intercept.slice();
    for (const power of this.doublings()) addScaled(sum, 1, multiply(power, sum, this.size, this.size, 1));
    return sum;
  }

  /** The covariance Σ Hⁿ Ω Hⁿᵀ, which solves the Lyapunov equation V = H V Hᵀ + Ω. Ω is the covariance of u. */
  covariance(innovations: Float64Array): Float64Array {
    const sum = innovations.slice();
    const { size } = this;
    let terms = 1;
    for (const power of this.doublings()) {
      const added = sandwich(power, sum, size, size);
      addScaled(sum, 1, added);
      // After a period for each state, whatever can move has done so.
      let isSettled = (terms *= 2) > size;
      for (let at = 0; at < sum.length; at += size + 1) isSettled &&= added[at] <= Number.EPSILON * sum[at];
      if (isSettled) break;
    }
    return sum;
  }

  /** The moments of the `count` variables y = G s, when s has the covariance V: Cov(yₜ, yₜ₋ₖ) = G Hᵏ V Gᵀ. */
  momentsOf(rule: Float64Array, count: number, states: Float64Array, lags: number): SecondMoments {
    const { size, transition } = this;
    const loaded = multiply(rule, states, count, size, size);
    const covariance = sandwich(rule, states, count, size);
    for (let i = 0; i < count; i++) {
      let gross = 0;
      for (let j = 0; j < size; j++) gross += rule[i * size + j] ** 2 * Math.abs(states[j * size + j]);
      if (covariance[i * count + i] <= CANCELLED * gross) covariance[i * count + i] = 0;
    }
    let forecast = rule;
    const autocovariances = Array.from({ length: lags }, () => {
      forecast = multiply(forecast, transition, count, size, size);
      return rowProducts(forecast, loaded, count, size);
    });
    return { covariance, autocovariances };
  }
}
