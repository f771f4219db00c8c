import { datedLeavesOf, type Expression } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';

/** The independent standard normals behind a model's shocks. Only those that reach the state need draws. */
export class Normals {
  readonly count: number;
  private readonly shocks: readonly string[];
  /** For each normal, what one unit of it adds to each shock. */
  private readonly loadings: readonly Float64Array[];

  constructor({ model, layout }: StateSpace) {
    const { shocks, shockFactor } = model;
    const columns = shocks.map((_, j) => Float64Array.from(shocks, (_, i) => shockFactor[i * shocks.length + j]));
    this.shocks = shocks;
    const reaching = this.shocksIn(...layout.laws);
    this.loadings = columns.filter((column) => reaching.some((i) => column[i] !== 0));
    this.count = this.loadings.length;
  }

  private shocksIn(...roots: Expression[]): number[] {
    return datedLeavesOf(...roots).flatMap(({ kind, name }) => (kind === 'shock' ? [this.shocks.indexOf(name)] : []));
  }

  /** The normals that move an expression, in order. */
  moving(root: Expression): number[] {
    const held = this.shocksIn(root);
    return this.loadings.flatMap((column, j) => (held.some((i) => column[i] !== 0) ? [j] : []));
  }

  /** The shocks that some values of the normals make. */
  toShocks(normals: Float64Array, out: Float64Array = new Float64Array(this.shocks.length)): Float64Array {
    for (let i = 0; i < out.length; i++) {
      let sum = 0;
      for (let j = 0; j < this.count; j++) sum += this.loadings[j][i] * normals[j];
      out[i] = sum;
    }
    return out;
  }
}
