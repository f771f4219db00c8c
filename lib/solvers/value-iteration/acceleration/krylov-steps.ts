import type { Grid } from '../../../numerics/approximation/grid';
import type { Interpolation } from '../../../numerics/approximation/interpolation';
import { addMultiple, type KrylovSystem, minimizeResidual } from '../../../numerics/linear/krylov';
import { Resampler, Stencil, type StencilKind, weightedSum } from '../../../numerics/approximation/stencil';
import type { BellmanOperator } from '../operator';

/** The Howard steps behind each Krylov direction. */
const HOWARD_STEPS = 6;
/** Plain evaluation keeps a policy for this many times 1/(1 − β) periods, up to a limit. */
const HORIZONS = 20;
const MOST_PERIODS = 1000;
/** The limit on directions between two sweeps: as many as fit in `KRYLOV_DOUBLES`, within these two numbers. */
const DIRECTIONS = 12;
const MOST_DIRECTIONS = 60;
const KRYLOV_DOUBLES = 8e6;
/** A correction from a grid that is itself corrected takes fewer, so that all coarse grids cost less than the fine. */
const CORRECTING_DIRECTIONS = 2;
const CORRECTING_REDUCTION = 0.1;
/** A grid of fewer nodes is too rough to correct another. */
const LEAST_CORRECTING_NODES = 40;

/** How each spline responds to a small change in its data. Schumaker's is not linear in it, but is near Hermite's. */
const RESPONSES: Record<Interpolation, StencilKind> = {
  linear: 'linear',
  quadratic: 'quadratic',
  schumaker: 'hermite',
};

/** Divides a table by another, entry by entry, in place. */
function divide(table: Float64Array, divisors: Float64Array): Float64Array {
  for (let i = 0; i < table.length; i++) table[i] /= divisors[i];
  return table;
}

/**
 * Howard's policy evaluation for any aggregator. By the envelope theorem the derivative M of the Bellman operator is
 * that of its last policy, so Newton's step for T v = v is d = (I − M)⁻¹ (T v − v), and is zero at a fixed point.
 * A Howard step is one product with M. A few of them leave a smooth remainder that dies out as slowly as βᵗ, and
 * that is solved for on the coarser grid. Each value counts in its own scale, so that a small one is not lost beside
 * one that is many orders of magnitude larger.
 */
export class PolicyEvaluation implements KrylovSystem {
  readonly workspace: Float64Array[] = [];
  private readonly stencil: Stencil;
  /** M takes x to `tilted`, that to its expectation, and that to a weighted sum from `starts` on at each point. */
  private readonly starts: Int32Array;
  private readonly weights: Float64Array;
  private readonly tilted: Float64Array;
  private readonly expected: Float64Array;
  /** `tilted` is x times these. */
  private readonly factors: Float64Array;
  readonly correction?: CoarseCorrection;

  constructor(private readonly operator: BellmanOperator) {
    const { size, coarser } = operator;
    const { grid, interpolation } = operator.stage;
    this.stencil = new Stencil(grid, RESPONSES[interpolation]);
    this.starts = new Int32Array(size);
    this.weights = new Float64Array(size * this.stencil.width);
    this.tilted = new Float64Array(size);
    this.expected = new Float64Array(size);
    this.factors = operator.scales ? new Float64Array(size) : operator.certainty.terms;
    if (coarser && coarser.stage.grid.nodes.length >= LEAST_CORRECTING_NODES) {
      this.correction = new CoarseCorrection(grid, coarser);
    }
  }

  /**
   * Turns the change T v − v of the last sweep into Newton's step, until `reduction` of it is left to explain.
   * M is multiplied by `damping`, which keeps the step within 1/(1 − damping) times the change.
   */
  extend(change: Float64Array, reduction: number, damping: number): void {
    this.linearize(damping);
    const directions = Math.max(DIRECTIONS, Math.min(MOST_DIRECTIONS, KRYLOV_DOUBLES / (2 * change.length)));
    this.solve(change, reduction, directions);
  }

  /** Turns the change of the last sweep into that of keeping its choices for some more periods: b + M b + M² b + …. */
  repeat(change: Float64Array): void {
    const { scales, problem } = this.operator;
    const periods = Math.min(MOST_PERIODS, HORIZONS / (1 - problem.aggregator.discount(0, 0)));
    this.linearize(1);
    if (scales) divide(change, scales);
    this.load(change);
    for (let period = 0; period < periods; period++) this.step(change, 1);
    if (scales) for (let i = 0; i < change.length; i++) change[i] *= scales[i];
  }

  /** Overwrites b with an approximate (I − M)⁻¹ b. */
  solve(b: Float64Array, reduction: number, directions: number): void {
    const { scales } = this.operator;
    if (scales) divide(b, scales);
    minimizeResidual(this, b, reduction, directions);
    if (scales) for (let i = 0; i < b.length; i++) b[i] *= scales[i];
  }

  apply(x: Float64Array, out: Float64Array): void {
    this.load(x);
    out.set(x);
    this.step(out, -1);
  }

  precondition(b: Float64Array, out: Float64Array): void {
    const { correction } = this;
    this.load(b);
    out.set(b);
    // The series b + M b + M² b + … is cut short. What is left of it is (I − M)⁻¹ times its next term.
    for (let step = 1; step <= HOWARD_STEPS; step++) this.step(out, step === HOWARD_STEPS && correction ? 0 : 1);
    if (!correction) return;
    const { scales, certainty } = this.operator;
    const remainder = correction.solve(divide(this.tilted, certainty.terms));
    addMultiple(out, 1, scales ? divide(remainder, scales) : remainder);
  }

  /** Takes M, times `damping`, from the operator's last sweep. */
  linearize(damping: number): void {
    const { stencil, starts, weights, factors } = this;
    const { size, next, reward, future, problem, stage, certainty, scales } = this.operator;
    const columns = stage.grid.nodes.length;
    if (scales) for (let at = 0; at < size; at++) factors[at] = certainty.terms[at] * scales[at];
    for (let row = 0; row < size; row += columns) {
      for (let at = row; at < row + columns; at++) {
        const discount = (damping * problem.aggregator.discount(reward[at], future[at])) / (scales ? scales[at] : 1);
        stencil.moveTo(next[at]);
        starts[at] = row + stencil.first;
        for (let i = 0; i < stencil.width; i++) {
          weights[at * stencil.width + i] = (discount * stencil.weights[i]) / certainty.means[starts[at] + i];
        }
      }
    }
  }

  /** Makes `x` the current term. */
  private load(x: Float64Array): void {
    const { tilted, factors } = this;
    for (let i = 0; i < x.length; i++) tilted[i] = x[i] * factors[i];
  }

  /** Multiplies the current term by M, and adds `weight` times the result to `total`. */
  private step(total: Float64Array, weight: number): void {
    const { starts, weights, tilted, expected, factors } = this;
    const { width } = this.stencil;
    this.operator.certainty.expect(tilted, expected);
    for (let at = 0, w = 0; at < total.length; at++, w += width) {
      const term = weightedSum(weights, w, expected, starts[at], width);
      total[at] += weight * term;
      tilted[at] = term * factors[at];
    }
  }
}

/** The equations of policy evaluation on a coarser grid, which stand in for the fine ones on smooth tables. */
class CoarseCorrection {
  private readonly evaluation: PolicyEvaluation;
  private readonly table: Float64Array;
  private readonly down: Resampler;
  private readonly up: Resampler;

  constructor(fine: Grid, operator: BellmanOperator) {
    const { grid } = operator.stage;
    this.evaluation = new PolicyEvaluation(operator);
    this.evaluation.linearize(1);
    this.table = new Float64Array(operator.size);
    this.down = new Resampler(fine, grid, 'linear');
    this.up = new Resampler(grid, fine, 'linear');
  }

  /** Overwrites a fine table b with a rough (I − M)⁻¹ b. */
  solve(b: Float64Array): Float64Array {
    const { evaluation, table } = this;
    const directions = evaluation.correction ? CORRECTING_DIRECTIONS : DIRECTIONS;
    evaluation.solve(this.down.apply(b, table), CORRECTING_REDUCTION, directions);
    return this.up.apply(table, b);
  }
}
