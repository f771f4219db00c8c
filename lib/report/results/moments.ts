import { ExactMoments } from '../../analysis/moments/exact';
import {
  type AnyMomentOptions,
  measureMoments,
  type MomentOptions,
  type MomentSource,
  vocabularyOf,
} from '../../analysis/moments/measure';
import { planSeries } from '../../analysis/moments/series';
import type { Decomposition, Estimate, MomentValues } from '../../analysis/moments/values';
import { checkSolutionType } from '../../analysis/simulation/simulate';
import type { Values } from '../../model/model';
import { PerturbationSolution } from '../../solvers/perturbation/solution';
import type { Solution } from '../../solvers/solution';
import { checkChoice, checkInteger } from '../../support/checks';
import { InputError } from '../../support/errors';
import { escapeMarkdown } from '../../support/text';
import { type DataFrame, estimatesOf, mapValues, tabulate } from '../frames';
import { annotate } from '../tables/annotations';
import type { TableOptions } from '../tables/table';

const TABLES = [
  'summary',
  'correlation',
  'autocorrelations',
  'crossCorrelation',
  'varianceDecomposition',
  'forecastDecomposition',
] as const;

/**
 * The tables that `Moments.toFrame` can give. Each has a row for each variable.
 * @example const table: MomentTable = 'correlation';
 */
export type MomentTable = (typeof TABLES)[number];

/** The option that asks for each statistic which is not always there. */
const ASKED_BY = {
  relativeDeviation: "relativeTo: 'y'",
  crossCorrelation: "relativeTo: 'y'",
  skewness: 'higherMoments: true',
  kurtosis: 'higherMoments: true',
  varianceDecomposition: 'decomposition: true',
  forecastDecomposition: 'horizons: [1, 4]',
};

const TITLES = { theoretical: 'Theoretical moments', simulated: 'Simulated moments', data: 'Moments of the data' };

/** What the summary shows besides means, standard deviations and autocorrelations. */
type Extras = Pick<AnyMomentOptions, 'relativeTo' | 'higherMoments'>;

/**
 * Statistics by variable: the moments themselves, or their standard errors. To read one that was not asked for is an
 * error, which names the option.
 * @example const errors: MomentStatistics | undefined = moments(perturb(growth), { periods: 200 }).standardErrors;
 */
export class MomentStatistics {
  /** Before any filter. */
  readonly mean: Values;
  readonly standardDeviation: Values;
  /** At one lag. */
  readonly autocorrelation: Values;
  readonly correlation: Readonly<Record<string, Values>>;
  readonly #values: MomentValues;
  readonly #extras: Extras;

  /** @internal */
  constructor(values: MomentValues, extras: Extras) {
    this.#values = values;
    this.#extras = extras;
    this.mean = values.mean;
    this.standardDeviation = values.standardDeviation;
    this.autocorrelation = values.autocorrelation;
    this.correlation = values.correlation;
  }

  private asked<Name extends keyof typeof ASKED_BY>(name: Name): NonNullable<MomentValues[Name]> {
    const found = this.#values[name];
    if (found) return found;
    throw new InputError(`These moments have no ${name}. It needs an option such as { ${ASKED_BY[name]} }.`);
  }

  /** At lag 1, 2 and so on, up to `lags`. */
  get autocorrelations(): Readonly<Record<string, readonly number[]>> {
    return this.#values.autocorrelations;
  }

  /** Each standard deviation over that of the variable `relativeTo`. */
  get relativeDeviation(): Values {
    return this.asked('relativeDeviation');
  }

  /** `crossCorrelation.c[-2]` is the correlation of c two periods ago with today's value of the variable `relativeTo`. */
  get crossCorrelation(): Readonly<Record<string, Readonly<Record<number, number>>>> {
    return this.asked('crossCorrelation');
  }

  /** A constant has no skewness or kurtosis, and they are NaN. */
  get skewness(): Values {
    return this.asked('skewness');
  }

  /** It is 3 for a normal variable. */
  get kurtosis(): Values {
    return this.asked('kurtosis');
  }

  /** By variable and then by shock, in per cent. Correlated shocks are made orthogonal in their order. */
  get varianceDecomposition(): Decomposition {
    return this.asked('varianceDecomposition');
  }

  /** The same for the error of a forecast, by its horizon. */
  get forecastDecomposition(): Readonly<Record<number, Decomposition>> {
    return this.asked('forecastDecomposition');
  }

  private rowOf(table: MomentTable, name: string): object {
    const { relativeTo, higherMoments } = this.#extras;
    switch (table) {
      case 'summary':
        return {
          Mean: this.mean[name],
          'Standard deviation': this.standardDeviation[name],
          ...(relativeTo !== undefined && {
            [`Relative to ${relativeTo}`]: this.relativeDeviation[name],
            [`Correlation with ${relativeTo}`]: this.correlation[name][relativeTo],
          }),
          Autocorrelation: this.autocorrelation[name],
          ...(higherMoments && { Skewness: this.skewness[name], Kurtosis: this.kurtosis[name] }),
        };
      case 'autocorrelations':
        return Object.fromEntries(this.autocorrelations[name].map((value, k) => [`Lag ${k + 1}`, value]));
      case 'crossCorrelation': {
        const byLead = Object.entries(this.crossCorrelation[name]).sort(([a], [b]) => Number(a) - Number(b));
        const dateOf = (lead: number): string => `t${lead > 0 ? '+' : ''}${lead || ''}`;
        return Object.fromEntries(byLead.map(([lead, value]) => [dateOf(Number(lead)), value]));
      }
      case 'forecastDecomposition':
        return Object.fromEntries(
          Object.entries(this.forecastDecomposition).map(([horizon, shares]) => [`Horizon ${horizon}`, shares[name]]),
        );
      default:
        return this[table][name];
    }
  }

  /** A frame with a row for each variable: the summary, or another of the tables. */
  toFrame(table: MomentTable = 'summary'): DataFrame {
    checkChoice('table', table, TABLES);
    const names = Object.keys(
      table === 'forecastDecomposition' ? Object.values(this.forecastDecomposition)[0] : this.mean,
    );
    if (names.length === 0) {
      throw new InputError(
        'There are no moments to show, since every variable has a unit root. Ask for { growth: true } or { hpFilter: 1600 }.',
      );
    }
    return tabulate(names, (name) => this.rowOf(table, name));
  }

  /** @internal */
  toJSON(): object {
    return { ...this, ...this.#values };
  }
}

/**
 * Moments that say how they were obtained. A variable that never moves, or only by rounding, has a standard deviation
 * and correlations of 0.
 * @example moments(perturb(growth)).correlation.c.y
 */
export class Moments extends MomentStatistics {
  /** Theoretical moments are exact: they have no sampling error. */
  readonly kind: 'theoretical' | 'simulated' | 'data';
  /** The method, sample and units, in words. */
  readonly description: string;
  /** Of simulated moments. */
  readonly standardErrors?: MomentStatistics;

  /** @internal */
  constructor({ kind, source, values, standardErrors }: Estimate, steps: readonly string[], extras: Extras = {}) {
    super(values, extras);
    this.kind = kind;
    this.description = `${[source, ...steps].join('; ')}.`;
    this.standardErrors = standardErrors && new MomentStatistics(standardErrors, extras);
  }

  /** @internal */
  get tableOptions(): TableOptions {
    return { title: TITLES[this.kind], note: this.description };
  }

  /** A frame with a row for each variable: the summary, or another of the tables. It shows its standard errors. */
  override toFrame(table: MomentTable = 'summary'): DataFrame {
    const frame = super.toFrame(table);
    const errors = !table.endsWith('Decomposition') && this.standardErrors?.toFrame(table);
    return errors ? annotate(frame, { estimates: estimatesOf(frame, errors) }) : frame;
  }

  /** The means, standard deviations and autocorrelations as a table in Markdown. */
  toMarkdown(): string {
    const cellsOf = (name: string): string[] =>
      (['mean', 'standardDeviation', 'autocorrelation'] as const).map((key) => {
        const error = this.standardErrors ? ` (${Number(this.standardErrors[key][name].toPrecision(2))})` : '';
        return `${Number(this[key][name].toPrecision(5))}${error}`;
      });
    const labelOf = (name: string): string => (/[`|\n]/.test(name) ? escapeMarkdown(name) : `\`${name}\``);
    return [
      `**${TITLES[this.kind]}**${this.standardErrors ? ' (standard errors)' : ''}. ${escapeMarkdown(this.description)}`,
      '',
      '| | Mean | Standard deviation | Autocorrelation |',
      '|---|--:|--:|--:|',
      ...Object.values(mapValues(this.mean, (_, name) => `| ${labelOf(name)} | ${cellsOf(name).join(' | ')} |`)),
    ].join('\n');
  }
}

/**
 * The moments of a solution, of a simulation, or of data: a frame, or a record of series. They are in the source's own
 * units unless you ask for `logs`. Those of a solution are exact where they can be, and otherwise simulated, with standard
 * errors. The result says which.
 * @example
 * const options = { variables: ['y', 'c', 'i'], logs: true, hpFilter: 1600, relativeTo: 'y' };
 * moments(perturb(growth), options).standardDeviation.c;
 * moments({ y: [100, 103, 102, 106, 107] }, { growth: true }).mean.y;
 */
export function moments(source: MomentSource, options: AnyMomentOptions = {}): Moments {
  const { plan, estimate } = measureMoments(source, options);
  return new Moments(estimate, plan.steps, { relativeTo: options.relativeTo, higherMoments: options.higherMoments });
}

/**
 * `moments` for the first-order part of a perturbation, with its variables in the units of its expansion: of logs, for
 * those in logs. A variable with a unit root has no moments. It is left out, with a warning.
 * @example theoreticalMoments(perturb(growth, { logs: true })).standardDeviation.y
 */
export function theoreticalMoments(solution: PerturbationSolution): Moments {
  if (!(solution instanceof PerturbationSolution)) {
    throw new InputError('Theoretical moments need a perturbation. Use moments for other solutions.');
  }
  // eslint-disable-next-line prefer-rest-params -- the signature has no options, and map() passes an index
  if (typeof arguments[1] === 'object')
    throw new InputError('theoreticalMoments takes no options. Use moments(solution, options).');
  const plan = planSeries(vocabularyOf(solution.space), { logs: solution.logs });
  const values = new ExactMoments(solution, plan).values({ accuracy: 'first-order' });
  return new Moments({ kind: 'theoretical', source: 'Exact for the first-order solution', values }, plan.steps);
}

/**
 * `moments` by simulation, of 100 paths of 1000 periods unless you choose others.
 * @example simulatedMoments(perturb(growth, { order: 2 }), { logs: true, hpFilter: 1600 }).standardDeviation.y
 */
export function simulatedMoments(solution: Solution, options: MomentOptions = {}): Moments {
  checkSolutionType(solution);
  const paths = checkInteger('For standard errors, paths', options.paths ?? 100, 2);
  return moments(solution, { ...options, paths, periods: options.periods ?? 1000 });
}
