import {
  type Accuracy,
  type AccuracyOptions,
  measureAccuracy,
  type MethodAccuracy,
  MOMENT_SAMPLE,
} from '../analysis/accuracy/compare';
import type { Model } from '../model/model';
import type { Figure } from './figures/figure';
import { plot } from './figures/plot';
import { type DataFrame, mapValues, tabulate } from './frames';
import { show } from './show';

/**
 * How the methods compare on one model.
 * @example const { frame, figure }: AccuracyComparison = compareAccuracy(growth, { methods: { Linear: perturb } });
 */
export interface AccuracyComparison {
  /** A row for each method: its Euler errors in log₁₀, run time, explosive paths and moments. */
  readonly frame: DataFrame;
  /** The distribution of each method's Euler errors over the ergodic set. */
  readonly figure: Figure;
  /** Why each method that is not in the frame gave no result. */
  readonly skipped: Readonly<Record<string, string>>;
  /** How it was measured, and what was skipped, in words. */
  readonly note: string;
  /** Shows the frame, with the methods side by side, and the figure. */
  show(): void;
}

const PERCENTILES = Array.from({ length: 101 }, (_, percent) => percent);

/** One method's numbers, by the names of the frame's columns. */
function accuracyRow({ errors, seconds, explosive, mean, standardDeviation }: MethodAccuracy): Record<string, number> {
  const moments = Object.keys(mean).flatMap((name) => [
    [`Mean ${name}`, mean[name]],
    [`Std. dev. ${name}`, standardDeviation[name]],
  ]);
  return {
    'Max Euler error': errors.max,
    'Mean Euler error': errors.logOfMean,
    Seconds: seconds,
    'Explosive paths': explosive,
    ...Object.fromEntries(moments),
  };
}

function percentiles({ errors }: MethodAccuracy): number[] {
  const sorted = errors.log10.filter((value) => !Number.isNaN(value)).sort();
  return PERCENTILES.map((percent) => sorted[Math.round((percent / 100) * (sorted.length - 1))]);
}

/** A frame with a column for each method, which suits a page better when there are many variables. */
export function sideBySide({ methods }: Accuracy): DataFrame {
  const rows = mapValues(methods, accuracyRow);
  return tabulate(Object.keys(Object.values(rows)[0]), (statistic) => mapValues(rows, (row) => row[statistic]));
}

export function presentAccuracy(name: string, accuracy: Accuracy): AccuracyComparison {
  const { methods, skipped, reference, states } = accuracy;
  const note = [
    `Euler errors are those of the worst equation, unit-free and in log10, at ${states} states simulated by ${reference}.`,
    `Moments are over ${MOMENT_SAMPLE.paths} paths of ${MOMENT_SAMPLE.periods} periods, with the same shocks for every method.`,
    ...[...methods].flatMap(([name, { method, fellBack }]) => (fellBack ? [`${name} is ${method}.`] : [])),
    ...[...skipped].map(([method, reason]) => `${method} was skipped. ${reason}`),
  ].join(' ');
  const figure = plot({
    title: `Euler errors on the ergodic set of ${name}`,
    x: PERCENTILES,
    xLabel: 'Percentile of states',
    yLabel: 'log_{10} |Euler error|',
    lines: mapValues(methods, percentiles),
  });
  return {
    frame: tabulate(methods, accuracyRow),
    figure,
    skipped: Object.fromEntries(skipped),
    note,
    show() {
      show(sideBySide(accuracy), { title: `Accuracy of the methods on ${name}`, note, timing: true });
      show(figure);
    },
  };
}

/**
 * Solves any model by each method that applies, and compares their unit-free Euler errors on the ergodic set, their
 * moments and their run times.
 * @example compareAccuracy(burnside).show();
 */
export function compareAccuracy(model: Model, options: AccuracyOptions = {}): AccuracyComparison {
  return presentAccuracy(model.name, measureAccuracy(model, options));
}
