import { datedLeavesOf, type Expression, keyOf } from '../../model/expression';
import type { Model } from '../../model/model';

/** Series of one length by name: a simulated path, or data. */
export interface History {
  readonly periods: number;
  series(name: string): Float64Array;
}

/** Expressions with any leads and lags, evaluated along simulated paths. */
export interface PathFormulas {
  /** How many periods of a path are lost to the leads and lags. */
  readonly lost: number;
  /** How many of those are lost at its start. */
  readonly back: number;
  /** A series for each expression, over the periods in which all are known. */
  along(path: History): Float64Array[];
}

/** Compiles expressions in a model's declared variables and shocks. */
export function pathFormulas(model: Pick<Model, 'compile'>, expressions: readonly Expression[]): PathFormulas {
  const leaves = datedLeavesOf(...expressions);
  const back = leaves.reduce((most, { lag }) => Math.max(most, -lag), 0);
  const lost = back + leaves.reduce((most, { lag }) => Math.max(most, lag), 0);
  const formulas = model.compile(expressions, [leaves.map(keyOf)]);
  const [inputs, outputs] = [new Float64Array(leaves.length), new Float64Array(expressions.length)];
  return {
    lost,
    back,
    along(path) {
      const length = path.periods - lost;
      const results = expressions.map(() => new Float64Array(length));
      const sources = leaves.map(({ name, lag }) => path.series(name).subarray(back + lag));
      for (let t = 0; t < length; t++) {
        for (let i = 0; i < inputs.length; i++) inputs[i] = sources[i][t];
        formulas(inputs, outputs);
        for (let i = 0; i < outputs.length; i++) results[i][t] = outputs[i];
      }
      return results;
    },
  };
}
