import { compile } from '../../model/compile';
import { datedLeavesOf, type Expression, type Leaf, variable } from '../../model/expression';
import type { Model } from '../../model/model';
import { parseText, readExpression } from '../../model/parser';
import { type Columns, columnsOf, type NamedColumns } from '../../support/columns';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { toNumbers } from '../../support/numbers';
import { listNames } from '../../support/spelling';
import { type History, pathFormulas } from '../simulation/path-formulas';
import { SAMPLE_ROUNDING, SampleMoments, sizeOfTerms } from './sample';
import type { SeriesPlan, Vocabulary } from './series';
import { type Estimate, labelStatistics, standardize } from './values';

/** Formulas in data have no parameters. */
const COMPILER: Pick<Model, 'compile'> = {
  compile: (outputs, inputs = []) => compile(outputs, { constants: [], inputs })(new Float64Array(0)),
};

/** A label such as 1974, 1974Q2, 1974M06 or 1974-06-01 as a count of its own periods, or of months for a date. */
function timeOf(label: unknown): number {
  const [, year, kind, part] = /^(\d{4})(Q|M|-)(\d\d?)(?:-(?:01|2[89]|3[01]))?$/.exec(String(label)) ?? [];
  return year
    ? Number(year) * (kind === 'Q' ? 4 : 12) + Number(part)
    : /^-?\d+$/.test(String(label))
      ? Number(label)
      : NaN;
}

/** Observed series, as a source of moments. */
export class Data implements Vocabulary {
  readonly names: readonly string[];
  readonly warnsOfLevels = true;
  private readonly table: NamedColumns;
  private readonly length: number;

  constructor(source: Columns) {
    this.table = columnsOf('the data', source);
    const columns = [...this.table.columns];
    // A column with no number at all, such as one of dates, is left out unless it is asked for.
    const isNumeric = (cells: ArrayLike<unknown>): boolean => Array.from(cells).some((cell) => Number.isFinite(cell));
    this.names = columns.filter(([, cells]) => isNumeric(cells)).map(([name]) => name);
    if (this.names.length === 0) throw new InputError('The data hold no numbers.');
    this.length = columns[0][1].length;
    const odd = columns.find(([, cells]) => cells.length !== this.length);
    if (odd)
      throw new InputError(
        `${odd[0]} has ${odd[1].length} values, but ${columns[0][0]} has ${this.length}. Mark a missing one with NaN.`,
      );
  }

  /** A column's name, whatever characters it has, or a formula in the columns. */
  parse(text: string): Expression {
    if (this.table.columns.has(text)) return variable(text);
    const scope = new Map([...this.table.columns.keys()].map((name) => [name, variable(name)]));
    if (/steady_state\s*\(/i.test(text)) throw new InputError(`Data have no steady state, which "${text}" asks for.`);
    try {
      return parseText(readExpression, text, scope, 'In "variables"');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `${error.message.replace(' Declare it.', '')}\nThe data have ${listNames([...scope.keys()])}.`,
      );
    }
  }

  private column(name: string): Float64Array {
    return toNumbers(`The series ${name}`, this.table.columns.get(name));
  }

  whyNoLog(series: Expression): string | undefined {
    const formulas = pathFormulas(COMPILER, [series]);
    if (this.length <= formulas.lost) return undefined;
    const [values] = formulas.along({ periods: this.length, series: (name) => this.column(name) });
    const at = values.findIndex((value) => value <= 0);
    return at < 0
      ? undefined
      : `it is ${Number(values[at].toPrecision(4))} in ${this.table.rowName(at + formulas.back)}`;
  }

  /** Lags and filters count rows, so rows that are labelled by time must be evenly spaced and in order. */
  private checkSpacing(from: number, to: number): void {
    const labels = this.table.index?.slice(from, to) ?? [];
    const times = labels.map(timeOf);
    if (times.some(Number.isNaN)) return;
    const steps = times.slice(1).map((time, t) => time - times[t]);
    const least = steps.reduce((a, b) => Math.min(a, Math.abs(b) || a), Infinity);
    const at = steps.findIndex((step) => step !== least);
    if (at < 0) return;
    throw new InputError(
      `The data go from ${String(labels[at])} to ${String(labels[at + 1])}. Moments need evenly spaced periods, the earliest first.`,
    );
  }

  /** The rows in which all the named columns have values. Gaps at the ends are cut off, and others refused. */
  private commonSample(names: readonly string[]): History & { from: number } {
    const { rowName } = this.table;
    const columns = new Map(names.map((name) => [name, this.column(name)]));
    const spans = [...columns.values()].map((values) => [
      values.findIndex(Number.isFinite),
      values.findLastIndex(Number.isFinite) + 1,
    ]);
    const [from, to] = [
      Math.max(0, ...spans.map(([first]) => first)),
      Math.min(this.length, ...spans.map(([, end]) => end)),
    ];
    const short = names.filter((_, i) => spans[i][0] !== 0 || spans[i][1] < this.length);
    if (to <= from) throw new InputError(`There is no period with a value for each of ${listNames(short)}.`);
    for (const [name, values] of columns) {
      const gap = values.findIndex(
        (value, t) => Math.abs(value) === Infinity || (t >= from && t < to && Number.isNaN(value)),
      );
      if (gap < 0) continue;
      const fault = Number.isNaN(values[gap]) ? 'has no value' : 'is infinite';
      throw new InputError(
        `${name} ${fault} in ${rowName(gap)}. Fill the gap, or keep only the rows before or after it.`,
      );
    }
    if (short.length > 0)
      warn(
        `Values of ${listNames(short)} are missing at the ends, so all moments are of ${rowName(from)} to ${rowName(to - 1)}.`,
      );
    this.checkSpacing(from, to);
    return { from, periods: to - from, series: (name) => (columns.get(name) as Float64Array).subarray(from, to) };
  }

  /** The sample moments of a plan's series. */
  estimate(plan: SeriesPlan): Estimate {
    const { rowName } = this.table;
    const sample = this.commonSample([...new Set(datedLeavesOf(...plan.formulas).map(({ name }) => name))]);
    const sampling = new SampleMoments(COMPILER, plan);
    const series = sampling.seriesIn(sample);
    series.forEach((values, i) => {
      const at = values.findIndex((value) => !Number.isFinite(value));
      if (at < 0) return;
      throw new InputError(
        `${plan.labels[i]} is undefined in ${rowName(sample.from + sampling.periodOf(at))}. A log needs a positive value, and a ratio a divisor that is not 0.`,
      );
    });
    const last = (leaf: Leaf): number => sample.series(leaf.name)[sample.periods - 1];
    const raw = sampling.momentsOf(series, (i, deviation) => {
      const noise = SAMPLE_ROUNDING * sizeOfTerms(plan.formulas[i], last);
      return deviation <= noise && noise < Infinity;
    });
    const span = `${rowName(sample.from)} to ${rowName(sample.from + sample.periods - 1)}`;
    const source = `Data from ${span}, which give ${series[0].length} observations`;
    return { kind: 'data', source, values: labelStatistics(plan, standardize(plan, raw)) };
  }
}
