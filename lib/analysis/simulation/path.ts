import type { Model } from '../../model/model';
import { lagNamed } from '../../model/point';
import type { StateSpace } from '../../model/state-space';
import { unknownName } from '../../support/spelling';

/**
 * One simulated history, after its burn-in.
 * @example const [path]: readonly Path[] = simulate(perturb(growth), { periods: 100 }).paths;
 */
export class Path {
  /** `record` holds a row for each variable and then each shock. A row starts with the period before the first. */
  constructor(
    /** @internal */
    readonly space: StateSpace,
    /** Which stream of shocks drove it. Paths with one index share their shocks, whatever the method. */
    readonly index: number,
    readonly periods: number,
    private readonly record: Float64Array,
  ) {}

  get model(): Model {
    return this.space.model;
  }

  private positionOf(name: string): number {
    const { variables, shocks, structure } = this.model;
    if (shocks.includes(name)) return structure.variables.length + shocks.indexOf(name);
    if (variables.includes(name)) return variables.indexOf(name);
    throw unknownName('variable', name, [...variables, ...shocks]);
  }

  private row(position: number, lag: 0 | -1): Float64Array {
    const from = position * (this.periods + 1) + 1 + lag;
    return this.record.subarray(from, from + this.periods);
  }

  /** A variable or shock in each period. The array is the path's own: copy it before changing it. */
  series(name: string): Float64Array {
    return this.row(this.positionOf(name), 0);
  }

  /** The same, one period earlier: `lagged('k')` is the capital that produces. */
  lagged(name: string): Float64Array {
    return this.row(this.positionOf(name), -1);
  }

  /** A series by its dated name: `z`, `k(-1)`, or a longer lag that the model's equations hold, such as `x(-3)`. */
  dated(name: string): Float64Array {
    const position = lagNamed(this.model, name);
    if (position !== undefined) return this.row(position, -1);
    return name.endsWith('(-1)') ? this.lagged(name.slice(0, -'(-1)'.length)) : this.series(name);
  }

  /** The state of each period, one after another, as `evaluateBatch` takes them. `space` may be another solution's. */
  states(space: StateSpace = this.space): Float64Array {
    const { record, periods } = this;
    const { structure, shocks } = this.model;
    const [previous, shock, state] = [structure.variables.length, shocks.length, space.size].map(
      (n) => new Float64Array(n),
    );
    const states = new Float64Array(periods * state.length);
    for (let t = 0; t < periods; t++) {
      for (let i = 0; i < previous.length; i++) previous[i] = record[i * (periods + 1) + t];
      for (let i = 0; i < shock.length; i++) shock[i] = record[(previous.length + i) * (periods + 1) + t + 1];
      space.advance(previous, shock, state);
      for (let i = 0; i < state.length; i++) states[t * state.length + i] = state[i];
    }
    return states;
  }
}
