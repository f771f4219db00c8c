import { multiply, sandwich } from '../../numerics/linear/dense';
import { Squares } from '../../numerics/linear/squares';
import { addScaled } from '../../numerics/taylor/series';

/** The second moments of some series. */
export interface SecondMoments {
  /** Series × series. */
  readonly covariance: Float64Array;
  /** For lag 1, 2, …: the covariance of series i with that lag of series j, for each pair (i, j) of a plan. */
  readonly lagged: readonly Float64Array[];
}

/** A power of H this small adds nothing to a sum, whatever the units of the states. */
const VANISHED = 1e-60;

/** The law s′ = H s + u′ of a state, with the covariances Ω of the white noise u and V of the state itself. */
export interface StateLaw {
  readonly size: number;
  readonly transition: Float64Array;
  readonly innovations: Float64Array;
  readonly covariance: Float64Array;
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
}
