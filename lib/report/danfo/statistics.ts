// Statistics of rows, columns and groups. All of them pass over missing cells, as only some of danfo's do.
import type * as SimpleStatistics from 'simple-statistics' with { 'resolution-mode': 'import' };
import { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { entriesIn } from '../../support/numbers';
import {
  axisOf,
  type Cell,
  cellsOf,
  derive,
  frameOf,
  isMissing,
  type Labelled,
  numberIn,
  seriesOf,
  transposed,
} from './cells';

type Options = { readonly axis?: unknown };

const library = lazy((): typeof SimpleStatistics => require('simple-statistics'));
const present = (cells: readonly Cell[]): Cell[] => cells.filter((cell) => !isMissing(cell));

/** A statistic that is NaN for fewer than `least` numbers. */
const needing =
  (least: number, compute: (numbers: number[]) => number) =>
  (cells: readonly Cell[]): number => {
    const numbers = present(cells).map(numberIn);
    return numbers.length < least ? NaN : compute(numbers);
  };

const total = (numbers: number[]): number => numbers.reduce((sum, number) => sum + number, 0);

export const STATISTICS = {
  count: (cells: readonly Cell[]): number => present(cells).length,
  sum: needing(0, total),
  mean: needing(1, (numbers) => total(numbers) / numbers.length),
  median: needing(1, (numbers) => library().median(numbers)),
  min: needing(1, (numbers) => library().min(numbers)),
  max: needing(1, (numbers) => library().max(numbers)),
  var: needing(2, (numbers) => library().sampleVariance(numbers)),
  std: needing(2, (numbers) => library().sampleStandardDeviation(numbers)),
};

export const countDistinct = (cells: readonly Cell[]): number => new Set(present(cells)).size;

/** A running total or the like. A missing cell stays missing, and the run goes on after it. */
const running =
  (step: (soFar: number, next: number) => number) =>
  (cells: readonly Cell[]): number[] => {
    let soFar: number | undefined;
    return cells.map((cell) =>
      isMissing(cell) ? NaN : (soFar = soFar === undefined ? numberIn(cell) : step(soFar, numberIn(cell))),
    );
  };

export const RUNNING = {
  cumSum: running((a, b) => a + b),
  cumProd: running((a, b) => a * b),
  cumMin: running(Math.min),
  cumMax: running(Math.max),
};

/** `compute` of each column (axis 0) or row (axis 1): a Series if it gives one value, and a frame if it gives a list. */
export function along(source: Labelled, compute: (cells: Cell[]) => unknown, options?: Options): unknown {
  const { index, columns, data } = cellsOf(source);
  const resultOf = (cells: readonly Cell[]): unknown => {
    const result = compute([...cells]);
    const list = entriesIn(result);
    return list ? Array.from(list) : result;
  };
  if (source.$isSeries) {
    const result = resultOf(data[0]);
    return Array.isArray(result) ? derive(source, { data: [result] }) : result;
  }
  const byColumn = axisOf(options) === 0;
  const results = (byColumn ? data : (source.values as Cell[][])).map(resultOf);
  if (!results.some(Array.isArray)) return seriesOf(results, byColumn ? columns : index);
  const { length } = byColumn ? index : columns;
  if (!results.every((result) => Array.isArray(result) && result.length === length)) {
    throw new InputError(`The function must return one value, or a list of ${length} like the one that it is given.`);
  }
  return derive(source, { data: byColumn ? (results as Cell[][]) : transposed(results as Cell[][], length) });
}

/** A summary of each column that holds no text. */
export function describe(source: Labelled): Labelled {
  const { count, mean, std, min, median, max, var: variance } = STATISTICS;
  const summaries = { count, mean, std, min, median, max, variance };
  const summarise = (cells: readonly Cell[]): number[] => Object.values(summaries).map((compute) => compute(cells));
  const { columns, data } = cellsOf(source);
  const index = Object.keys(summaries);
  if (source.$isSeries) return derive(source, { index, data: data.map(summarise) });
  const kept = [...columns.keys()].filter((at) =>
    data[at].every((cell) => typeof cell !== 'string' && !(cell instanceof Date)),
  );
  return frameOf({ index, columns: kept.map((at) => columns[at]), data: kept.map((at) => summarise(data[at])) });
}

/** The position of the first entry that equals the statistic, or −1 if all are missing. */
export function positionOf({ values }: Labelled, statistic: 'min' | 'max'): number {
  return values.map(numberIn).indexOf(STATISTICS[statistic](values));
}

export function valueCounts({ values }: Labelled): Labelled {
  const counts = new Map<string | number, number>();
  for (const cell of present(values)) {
    const label = typeof cell === 'number' ? cell : String(cell);
    counts.set(label, (counts.get(label) ?? 0) + 1);
  }
  return seriesOf([...counts.values()], [...counts.keys()]);
}

/** One group's result, as a list. danfo names the running ones in lower case, and works out the `mode` itself. */
export function ofGroup(cells: readonly Cell[], name: string): number[] | undefined {
  if (Object.hasOwn(STATISTICS, name)) return [STATISTICS[name as keyof typeof STATISTICS](cells)];
  return Object.entries(RUNNING).find(([known]) => known.toLowerCase() === name)?.[1](cells);
}
