import type { Model } from '../model/model';
import type { StateSpace } from '../model/state-space';
import { unknownName } from '../support/spelling';

/** One simulated history, after its burn-in. */
export class Path {
  /** `record` holds a row for each variable and then each shock. A row starts with the period before the first. */
  constructor(
    private readonly space: StateSpace,
    /** Which stream of shocks drove it. Paths with one index share their shocks, whatever the method. */
    readonly index: number,
    readonly periods: number,
    private readonly record: Float64Array,
  ) {}

  get model(): Model {
    return this.space.model;
  }

  private row(name: string, start: number): Float64Array {
    const { variables, shocks, structure } = this.model;
    const position = shocks.includes(name)
      ? structure.variables.length + shocks.indexOf(name)
      : variables.indexOf(name);
    if (position < 0) throw unknownName('variable', name, [...variables, ...shocks]);
    const from = position * (this.periods + 1) + start;
    return this.record.subarray(from, from + this.periods);
  }

  /** A variable or shock in each period. The array is the path's own: copy it before changing it. */
  series(name: string): Float64Array {
    return this.row(name, 1);
  }

  /** The same, one period earlier: `lagged('k')` is the capital that produces. */
  lagged(name: string): Float64Array {
    return this.row(name, 0);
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
