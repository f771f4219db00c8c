import { checkChoice, checkInteger } from '../../support/checks';
import { InputError } from '../../support/errors';
import { type Numbers, toNumbers } from '../../support/numbers';

/**
 * `sum` suits a flow, `product` a gross return, `mean` a rate, and `last` a price or a stock.
 * @example const ofReturns: Aggregation = 'product';
 */
export type Aggregation = 'sum' | 'product' | 'mean' | 'last';

export const AGGREGATIONS: readonly Aggregation[] = ['sum', 'product', 'mean', 'last'];

/**
 * A series at a lower frequency, with one value for each `periods` of its own. An incomplete last group is dropped.
 * Scaling quarterly moments by 4 and 2 gives other numbers, unless returns are small and serially uncorrelated.
 * @example aggregate([1, 2, 3, 4, 5, 6, 7, 8], 4, 'sum') // [10, 26]
 */
export function aggregate(values: Numbers, periods: number, by: Aggregation): number[] {
  checkChoice('aggregation', by, AGGREGATIONS);
  const series = toNumbers('The series', values);
  if (checkInteger('The number of periods in a group', periods, 1) > series.length)
    throw new InputError(`A series of ${series.length} periods holds no group of ${periods}.`);
  const groups: number[] = [];
  for (let start = 0; start + periods <= series.length; start += periods) {
    let total = series[start];
    for (let t = start + 1; t < start + periods; t++)
      total = by === 'product' ? total * series[t] : by === 'last' ? series[t] : total + series[t];
    groups.push(by === 'mean' ? total / periods : total);
  }
  return groups;
}
