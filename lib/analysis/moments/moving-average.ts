import { dot, multiply, transpose } from '../../numerics/linear/dense';
import { addScaled } from '../../numerics/taylor/series';
import type { SecondMoments, StateLaw } from './linear-process';
import type { SeriesPlan } from './series';

/** A variance this small beside those that cancel in it has no correct digit. */
const CANCELLED = 1e-14;

/**
 * Series that are linear in a state and its lags: xₜ = W₀ sₜ + … + W_K sₜ₋K, where s′ = H s + u′. Putting that law in
 * for all but the oldest state leaves terms that are uncorrelated with each other:
 *
 *     xₜ = ψ₀ uₜ + … + ψ_(K−1) uₜ₋K₊₁ + ψ_K sₜ₋K,    with ψ₀ = W₀ and ψⱼ = ψⱼ₋₁ H + Wⱼ.
 *
 * So a covariance is a short sum. It exists whenever ψ_K has no unit root, as with the growth rate of a random walk.
 */
export class MovingAverage {
  /** ψ₀ to ψ_K, each series × states. */
  private readonly responses: Float64Array[] = [];

  constructor(
    /** W₀ to W_K, each series × states. */
    readonly weights: readonly Float64Array[],
    readonly count: number,
    private readonly transition: Float64Array,
    private readonly size: number,
  ) {
    weights.forEach((weight, j) => {
      const response = j === 0 ? new Float64Array(weight.length) : this.later(this.responses[j - 1]);
      addScaled(response, 1, weight);
      this.responses.push(response);
    });
  }

  /** ψ_K. */
  get tail(): Float64Array {
    return this.responses[this.responses.length - 1];
  }

  private later(response: Float64Array): Float64Array {
    return multiply(response, this.transition, this.count, this.size, this.size);
  }

  private row(matrix: Float64Array, i: number): Float64Array {
    return matrix.subarray(i * this.size, (i + 1) * this.size);
  }

  /** Each ψⱼ times the covariance of what it multiplies. */
  private loaded({ innovations, covariance }: StateLaw): Float64Array[] {
    const { count, size, tail } = this;
    return this.responses.map((psi) => multiply(psi, psi === tail ? covariance : innovations, count, size, size));
  }

  /** The covariance of series i, whose responses are `responses`, with series j. */
  private between(responses: readonly Float64Array[], loaded: readonly Float64Array[], i: number, j: number): number {
    return responses.reduce((sum, psi, k) => sum + dot(this.row(psi, i), this.row(loaded[k], j)), 0);
  }

  variances(law: StateLaw): Float64Array {
    const loaded = this.loaded(law);
    return new Float64Array(this.count).map((_, i) => Math.max(0, this.between(this.responses, loaded, i, i)));
  }

  /** The covariance of xₜ with xₜ₋ₕ has ψⱼ₊ₕ in the place of the first ψⱼ. */
  secondMoments(law: StateLaw, { pairs, lags, stride }: Pick<SeriesPlan, 'pairs' | 'lags' | 'stride'>): SecondMoments {
    const { count, size } = this;
    const loaded = this.loaded(law);
    const covariance = new Float64Array(count * count);
    this.responses.forEach((psi, k) =>
      addScaled(covariance, 1, multiply(loaded[k], transpose(psi, count, size), count, size, count)),
    );
    for (let i = 0; i < count; i++) {
      const gross = this.row(this.tail, i).reduce(
        (sum, g, j) => sum + g * g * Math.abs(law.covariance[j * size + j]),
        0,
      );
      if (covariance[i * count + i] <= CANCELLED * gross) covariance[i * count + i] = 0;
    }
    const ahead = this.responses.slice();
    const lagged = Array.from({ length: lags }, () => {
      for (let step = 0; step < stride; step++) ahead.push(this.later(ahead[ahead.length - 1]));
      ahead.splice(0, stride);
      return Float64Array.from(pairs, ([i, j]) => this.between(ahead, loaded, i, j));
    });
    return { covariance, lagged };
  }

  /** For each of some rising horizons h, the forecast error's variance, Σ (ψⱼ L)² over j < h: series × shocks. */
  forecastErrors(loading: Float64Array, shocks: number, horizons: readonly number[]): Float64Array[] {
    const { count, size, responses, transition } = this;
    const sum = new Float64Array(count * shocks);
    let state = loading;
    let reached = 0;
    return horizons.map((horizon) => {
      for (; reached < horizon; reached++) {
        // Beyond K it is quicker to carry L forward than ψ.
        if (reached >= responses.length) state = multiply(transition, state, size, size, shocks);
        const response = multiply(responses[reached] ?? this.tail, state, count, size, shocks);
        response.forEach((value, at) => (sum[at] += value * value));
      }
      return sum.slice();
    });
  }
}
