import type { Model, Values } from '../../model/model';
import { checkChoice } from '../../support/checks';
import { InputError } from '../../support/errors';
import { type Columns, columnsOf } from '../../support/columns';
import { toNumbers } from '../../support/numbers';

/**
 * A simulation under shocks that you supply.
 * @example const slump: GivenShocks = { shocks: { e: [-1, -2, -1] }, periods: 40 };
 */
export interface GivenShocks {
  /** A series for each shock, in the model's own units: a record or a frame. Whatever is left out is 0. */
  readonly shocks: Columns;
  /** By default, as many as the series have after the burn-in. Beyond their end the shocks are 0. */
  readonly periods?: number;
  /** The first periods of the series, which are run and then dropped: none by default. */
  readonly burnIn?: number;
  /** Whether to prune a perturbation. */
  readonly pruning?: boolean;
  /** The variables of the period before the first. What is left out is at its steady state. */
  readonly start?: Values;
}

/** A series for each of the model's shocks, in their order. That of a shock which is not named is empty. */
export function shockSeries(model: Model, shocks: Columns): Float64Array[] {
  const { columns, rowName } = columnsOf('"shocks"', shocks);
  for (const name of columns.keys()) checkChoice('shock', name, model.shocks);
  return model.shocks.map((name) => {
    const series = toNumbers(`The shock ${name}`, columns.get(name) ?? []);
    const gap = series.findIndex((value) => !Number.isFinite(value));
    if (gap >= 0) throw new InputError(`The shock ${name} is ${series[gap]} in ${rowName(gap)}. Give 0 for no shock.`);
    return series;
  });
}
