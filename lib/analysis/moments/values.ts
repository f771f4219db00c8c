import type { Values } from '../../model/model';
import { escapeMarkdown } from '../../support/text';
import type { SecondMoments } from './linear-process';

/** First and second moments, by variable. */
export interface MomentValues {
  readonly mean: Values;
  readonly standardDeviation: Values;
  /** At one lag. */
  readonly autocorrelation: Values;
  readonly correlation: Readonly<Record<string, Values>>;
}

const COLUMNS = { mean: 'Mean', standardDeviation: 'Standard deviation', autocorrelation: 'Autocorrelation' } as const;

/**
 * Moments that say how they were obtained. A variable that never moves, or only by rounding, has a standard deviation
 * and correlations of 0.
 * @example theoreticalMoments(perturb(growth)).correlation.c.y
 */
export class Moments implements MomentValues {
  readonly mean: Values;
  readonly standardDeviation: Values;
  readonly autocorrelation: Values;
  readonly correlation: Readonly<Record<string, Values>>;

  constructor(
    readonly kind: 'theoretical' | 'simulated',
    /** The method, sample and units, in words. */
    readonly description: string,
    values: MomentValues,
    /** Of simulated moments. */
    readonly standardErrors?: MomentValues,
  ) {
    ({
      mean: this.mean,
      standardDeviation: this.standardDeviation,
      autocorrelation: this.autocorrelation,
      correlation: this.correlation,
    } = values);
  }

  toMarkdown(): string {
    const keys = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
    const rows = Object.keys(this.mean).map((name) => {
      const cells = keys.map((key) => {
        const error = this.standardErrors ? ` (${Number(this.standardErrors[key][name].toPrecision(2))})` : '';
        return `${Number(this[key][name].toPrecision(5))}${error}`;
      });
      return `| \`${name}\` | ${cells.join(' | ')} |`;
    });
    const title = this.kind === 'simulated' ? '**Simulated moments** (standard errors)' : '**Theoretical moments**';
    return [
      `${title}. ${escapeMarkdown(this.description)}`,
      '',
      `| | ${Object.values(COLUMNS).join(' | ')} |`,
      '|---|--:|--:|--:|',
      ...rows,
    ].join('\n');
  }
}

/** Named values from functions of a variable's position in `names`. */
export function momentValues(
  names: readonly string[],
  of: Record<keyof typeof COLUMNS, (i: number) => number> & { correlation: (i: number, j: number) => number },
): MomentValues {
  const byName = <Value>(value: (i: number) => Value): Record<string, Value> =>
    Object.fromEntries(names.map((name, i) => [name, value(i)]));
  return {
    mean: byName(of.mean),
    standardDeviation: byName(of.standardDeviation),
    autocorrelation: byName(of.autocorrelation),
    correlation: byName((i) => byName((j) => of.correlation(i, j))),
  };
}

/** Second moments as standard deviations and correlations. Those of a `constant` variable are 0. */
export class Standardized {
  readonly deviations: readonly number[];

  constructor(
    private readonly moments: SecondMoments,
    constant: readonly boolean[],
  ) {
    const count = constant.length;
    this.deviations = constant.map((isConstant, i) => (isConstant ? 0 : Math.sqrt(moments.covariance[i * count + i])));
  }

  correlation(i: number, j: number): number {
    const { deviations } = this;
    if (deviations[i] === 0 || deviations[j] === 0) return 0;
    if (i === j) return 1;
    const ratio = this.moments.covariance[i * deviations.length + j] / deviations[i] / deviations[j];
    return Math.max(-1, Math.min(1, ratio));
  }

  /** At lag 1, 2, …. */
  autocorrelations(i: number): number[] {
    const deviation = this.deviations[i];
    return this.moments.autocovariances.map((atLag) => (deviation === 0 ? 0 : atLag[i] / deviation / deviation));
  }
}
