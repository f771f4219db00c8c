import { add, divide, subtract, times } from '../../model/algebra';
import type { Filter } from '../../model/commands';
import { apply, type Expression, literal, shift } from '../../model/expression';
import { checkChoice, checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { type Aggregation, AGGREGATIONS } from './aggregate';

// Whatever the source, each series is first written as one formula in dated variables. Its annual growth rate, say, is
// log(y + y(-1) + y(-2) + y(-3)) − log(y(-4) + … + y(-7)), read every fourth period. A sample evaluates that formula,
// and the exact methods expand it. That is why an option means the same for data and for a model.

/**
 * Which series `moments` describes, and which statistics it adds. The steps apply in this order: formula, `aggregate`,
 * `logs`, `growth`, filter.
 * @example const cycle: SeriesOptions = { variables: ['y', 'c', 'y/l'], logs: true, hpFilter: 1600, relativeTo: 'y' };
 */
export interface SeriesOptions {
  /** Names or formulas such as `k(-1)` and `y/l`: all variables by default. A record gives each its own label. */
  readonly variables?: readonly string[] | Readonly<Record<string, string>>;
  /** Joins this many periods into one, by their mean. With `by`, in another way, for all series or by label. */
  readonly aggregate?:
    number | { readonly periods: number; readonly by: Aggregation | Readonly<Record<string, Aggregation>> };
  /** Takes the logs of the named series. With `true`, of all that are positive in the steady state or in the data. */
  readonly logs?: boolean | readonly string[];
  /** Takes the change in the log of the named series. With `true`, the series that have no log give plain changes. */
  readonly growth?: boolean | readonly string[];
  /** Multiplies logs and growth rates by 100. */
  readonly percent?: boolean;
  /** Keeps the cycle of the Hodrick–Prescott filter with this smoothing: 1600 for quarters. Means are not filtered. */
  readonly hpFilter?: number;
  /** Keeps the cycles whose length lies between these numbers of periods, by Baxter and King's filter: `[6, 32]`. */
  readonly bandPass?: readonly number[];
  /** Adds each standard deviation over that of this series, and the correlations with it at leads and lags. */
  readonly relativeTo?: string;
  /** The longest lead and lag of the correlations: 1 by default. */
  readonly lags?: number;
  /** Adds skewness and kurtosis. */
  readonly higherMoments?: boolean;
}

export const SERIES_OPTIONS = [
  ...(['variables', 'aggregate', 'logs', 'growth', 'percent', 'hpFilter', 'bandPass'] as const),
  ...(['relativeTo', 'lags', 'higherMoments'] as const),
];

/** What a source of moments knows of its own names. */
export interface Vocabulary {
  readonly names: readonly string[];
  parse(text: string): Expression;
  /** Why the series has no log, if it has none: "it is 0 in 1974Q2". */
  whyNoLog(series: Expression): string | undefined;
  /** Whether `logs: true` warns of a series that it has to leave in levels. */
  readonly warnsOfLevels?: boolean;
}

/** The series whose moments are wanted. */
export interface SeriesPlan {
  readonly labels: readonly string[];
  readonly formulas: readonly Expression[];
  /** The formulas are read once in this many periods. */
  readonly stride: number;
  readonly filter?: Filter;
  /** Whether a filtered sample keeps what mean it has, as in Dynare. */
  readonly keepsCycleMean?: boolean;
  readonly lags: number;
  /** The position of the series that the others are set against. */
  readonly reference?: number;
  /** Each (i, j) asks for the covariances of series i with the past of series j. The pairs (i, i) come first. */
  readonly pairs: readonly (readonly [number, number])[];
  /** The steps, in words. */
  readonly steps: readonly string[];
}

const MOST_SERIES = 5000;
const MOST_LAGS = 10_000;
const LONGEST_GROUP = 366;

function labelled({ variables }: SeriesOptions, names: readonly string[]): Map<string, string> {
  const given = variables ?? names;
  if (typeof given !== 'object' || given === null || Object.values(given).some((text) => typeof text !== 'string'))
    throw new InputError(`Give "variables" as a list of names or formulas, such as ['y', 'y/l'].`);
  const texts = new Map(Array.isArray(given) ? given.map((text) => [text, text]) : Object.entries(given));
  checkInteger('The number of variables', texts.size, 1, MOST_SERIES);
  return texts;
}

function aggregated(formula: Expression, periods: number, by: Aggregation): Expression {
  if (checkChoice('aggregation', by, AGGREGATIONS) === 'last') return formula;
  const terms = Array.from({ length: periods }, (_, back) => shift(formula, -back));
  const total = terms.reduce((all, term) => (by === 'product' ? times(all, term) : add(all, term)));
  return by === 'mean' ? divide(total, literal(periods)) : total;
}

function aggregationOf(
  { aggregate = 1 }: SeriesOptions,
  labels: readonly string[],
): { stride: number; ways: Aggregation[] } {
  const rule = typeof aggregate === 'object' ? aggregate : { periods: aggregate, by: 'mean' as const };
  checkOptions(rule, ['periods', 'by']);
  const { periods, by = 'mean' } = rule;
  const own = new Map(typeof by === 'object' ? Object.entries(by) : labels.map((label) => [label, by]));
  for (const label of own.keys()) checkChoice('variable', label, labels);
  return {
    stride: checkInteger('The periods to aggregate', periods, 1, LONGEST_GROUP),
    ways: labels.map((label) => own.get(label) ?? 'mean'),
  };
}

/** The labels that `logs` or `growth` names one by one. */
function namedIn(
  option: 'logs' | 'growth',
  options: SeriesOptions,
  labels: readonly string[],
  source: Vocabulary,
): string[] {
  const given = options[option] ?? false;
  if (typeof given === 'boolean') return [];
  if (!Array.isArray(given)) throw new InputError(`"${option}" must be true, false or a list of variables.`);
  for (const name of given) checkChoice('variable', name, [...new Set([...labels, ...source.names])]);
  const idle = given.filter((name) => !labels.includes(name));
  if (idle.length > 0) warn(`"${option}" has no effect on ${listNames(idle)}, which "variables" leaves out.`);
  return given.filter((name) => labels.includes(name));
}

function filterOf({ hpFilter, bandPass }: SeriesOptions): Filter | undefined {
  if (hpFilter !== undefined && bandPass !== undefined)
    throw new InputError('Give "hpFilter" or "bandPass", not both.');
  if (hpFilter !== undefined) return { kind: 'hp', smoothing: checkPositive('The smoothing "hpFilter"', hpFilter) };
  if (bandPass === undefined) return undefined;
  const [shortest, longest] = Array.isArray(bandPass) && bandPass.length === 2 ? bandPass : [];
  if (shortest >= 2 && longest > shortest) return { kind: 'band-pass', shortest, longest };
  throw new InputError('Give "bandPass" as the shortest and the longest cycle, of 2 periods or more: [6, 32].');
}

function describeFilter(filter: Filter): string {
  return filter.kind === 'band-pass'
    ? `Baxter–King filter for cycles of ${filter.shortest} to ${filter.longest} periods`
    : `HP filter with smoothing ${filter.smoothing}`;
}

/** Each series with its own past, and then with the past and the future of the reference. */
function pairsOf(count: number, reference?: number): [number, number][] {
  const each = (pair: (i: number) => [number, number]): [number, number][] =>
    Array.from({ length: count }, (_, i) => pair(i));
  const own = each((i) => [i, i]);
  return reference === undefined ? own : [...own, ...each((i) => [i, reference]), ...each((i) => [reference, i])];
}

/** Checks the options, and writes each series as a formula. */
export function planSeries(source: Vocabulary, options: SeriesOptions): SeriesPlan {
  for (const flag of ['percent', 'higherMoments'] as const)
    if (typeof (options[flag] ?? false) !== 'boolean') throw new InputError(`"${flag}" must be true or false.`);
  const texts = labelled(options, source.names);
  const labels = [...texts.keys()];
  const { stride, ways } = aggregationOf(options, labels);
  const levels = [...texts.values()].map((text, i) => aggregated(source.parse(text), stride, ways[i]));

  const namedGrowth = namedIn('growth', options, labels, source);
  const named = [...namedIn('logs', options, labels, source), ...namedGrowth];
  const logged = labels.filter((label, i) => {
    if (named.includes(label)) return true;
    if (options.logs !== true && options.growth !== true) return false;
    const obstacle = source.whyNoLog(levels[i]);
    if (obstacle && source.warnsOfLevels)
      warn(`${label} is left in levels, since ${obstacle}. To choose the series, list them.`);
    return !obstacle;
  });
  const differenced = options.growth === true ? labels : namedGrowth;
  const formulas = levels.map((level, i) => {
    const series = logged.includes(labels[i]) ? times(literal(options.percent ? 100 : 1), apply('log', level)) : level;
    return differenced.includes(labels[i]) ? subtract(series, shift(series, -stride)) : series;
  });
  if (options.percent && logged.length === 0) warn('"percent" has no effect, since no series is in logs.');

  const { relativeTo, lags = 1 } = options;
  const filter = filterOf(options);
  const reference = relativeTo === undefined ? undefined : labels.indexOf(checkChoice('variable', relativeTo, labels));
  const steps = [
    stride > 1 && `each ${stride} periods joined into one (${[...new Set(ways)].join(', ')})`,
    logged.length > 0 && `in logs${options.percent ? ' times 100' : ''}: ${logged.join(', ')}`,
    differenced.length > 0 && `in changes: ${differenced.join(', ')}`,
    filter && describeFilter(filter),
  ];
  return {
    labels,
    formulas,
    stride,
    filter,
    lags: checkInteger('lags', lags, 1, MOST_LAGS),
    reference,
    pairs: pairsOf(labels.length, reference),
    steps: steps.filter((step) => typeof step === 'string'),
  };
}
