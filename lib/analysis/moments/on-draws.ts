import { dot } from '../../numerics/linear/dense';
import { scalesOf } from '../../solvers/check/scales';
import type { Solution } from '../../solvers/solution';
import { checkInteger, checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { type Numbers, toNumbers } from '../../support/numbers';
import { type FourMoments, fourMoments, hermite, loneAutoregression, ROUNDING, variablesAt } from './quadrature';

/**
 * The options of `momentsOnDraws`.
 * @example const sample: DrawOptions = { draws: [randomStream(0).normals(1100)], burnIn: 100 };
 */
export interface DrawOptions {
  /** For each path, the standard normal innovations of the state. Every path starts from the state's mean. */
  readonly draws: readonly Numbers[];
  /** Periods that are run first and dropped: none by default. */
  readonly burnIn?: number;
}

/** The moments of a variable, and those of the variable less its expectation one period earlier. */
type LevelAndInnovation = Record<'level' | 'innovation', FourMoments>;

/** The tables reach this many standard deviations each way. A normal state goes further once in 10¹⁵ periods. */
const REACH = 8;
/** Their intervals in one standard deviation. A cubic then follows exp(state) to about eight digits. */
const FINENESS = 32;
const INTERVALS = 2 * REACH * FINENESS;
/** The error allowed in a table, as a share of the variable's spread. It is far below any sampling error. */
const TABLE_ERROR = 1e-6;

/** The ends of the intervals, with one more point on each side. */
const knots = (): Float64Array => new Float64Array(INTERVALS + 3).map((_, i) => (i - 1) / FINENESS - REACH);

/** For each interval, the four coefficients of the cubic through the values at the four nearest knots. */
function cubicsThrough(values: Float64Array): Float64Array {
  const cubics = new Float64Array(4 * INTERVALS);
  for (let i = 0; i < INTERVALS; i++) {
    const [a, b, c, d] = [values[i], values[i + 1], values[i + 2], values[i + 3]];
    cubics.set([b, c - a / 3 - b / 2 - d / 6, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2], 4 * i);
  }
  return cubics;
}

/** Whether those cubics follow the function. Their error is about 3/128 of its fourth difference. */
function isSmooth(values: Float64Array, { mean, standardDeviation }: FourMoments, rounding: number): boolean {
  return values.subarray(4).every((_, i) => {
    const difference = values[i] - 4 * values[i + 1] + 6 * values[i + 2] - 4 * values[i + 3] + values[i + 4];
    const spread = standardDeviation + Math.abs(values[i + 2] - mean);
    return (3 / 128) * Math.abs(difference) <= TABLE_ERROR * spread + rounding;
  });
}

/** The moments of a series in one pass, from the powers of its distance from its first value. */
function momentsOf(series: Float64Array, rounding: number): FourMoments {
  const centre = series[0];
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let s4 = 0;
  for (let t = 0; t < series.length; t++) {
    const distance = series[t] - centre;
    const square = distance * distance;
    s1 += distance;
    s2 += square;
    s3 += square * distance;
    s4 += square * square;
  }
  const [m1, m2, m3, m4] = [s1, s2, s3, s4].map((sum) => sum / series.length);
  const variance = m2 - m1 * m1;
  if (variance <= rounding ** 2) return { mean: centre + m1, standardDeviation: 0, skewness: NaN, kurtosis: NaN };
  return {
    mean: centre + m1,
    standardDeviation: Math.sqrt(variance),
    skewness: (m3 - 3 * m1 * m2 + 2 * m1 ** 3) / variance ** 1.5,
    kurtosis: (m4 - 4 * m1 * m3 + 6 * m1 * m1 * m2 - 3 * m1 ** 4) / variance ** 2,
  };
}

/** A variable and its forecast of the next period, as cubics in the standardised state. */
interface Tables {
  readonly persistence: number;
  readonly rule: Float64Array;
  readonly forecast: Float64Array;
  readonly rounding: number;
}

function tablesOf(solution: Solution, variable: string): Tables {
  const index = solution.model.indexOf(variable);
  const law = loneAutoregression(solution.space);
  if (!law) throw new InputError('The model’s only state must be a stationary AR(1). Use simulatedStatistics.');
  const { persistence } = law;
  const valuesAt = (scores: Float64Array): Float64Array => {
    const all = variablesAt(solution, law, scores);
    return scores.map((_, i) => all[(i * all.length) / scores.length + index]);
  };
  const { nodes, weights } = hermite();
  const steps = nodes.map((node) => Math.sqrt(1 - persistence ** 2) * node);
  const rule = valuesAt(knots());
  const forecast = knots().map((score) => dot(weights, valuesAt(steps.map((step) => persistence * score + step))));

  const typical = valuesAt(nodes);
  const rounding = ROUNDING * Math.max(dot(weights, typical.map(Math.abs)), scalesOf(solution.space)[index].size);
  if (!forecast.every(Number.isFinite) || !isSmooth(rule, fourMoments(weights, typical, rounding), rounding)) {
    throw new ComputationError(
      `${solution.method}: ${variable} has a kink, or is too steep or undefined in the tails of the state. ` +
        'Use simulatedStatistics.',
    );
  }
  return { persistence, rule: cubicsThrough(rule), forecast: cubicsThrough(forecast), rounding };
}

/** Fills `levels` and `innovations` with the variable and its innovation along one path. */
function follow(tables: Tables, draws: Float64Array, levels: Float64Array, innovations: Float64Array): void {
  const { persistence, rule, forecast } = tables;
  const loading = Math.sqrt(1 - persistence ** 2);
  let expected = forecast[2 * INTERVALS];
  for (let t = 0, score = 0; t < draws.length; t++) {
    score = persistence * score + loading * draws[t];
    const place = (score + REACH) * FINENESS;
    if (!(place >= 0 && place < INTERVALS)) throw notNormal(draws, t);
    const i = 4 * (place | 0);
    const u = place - (place | 0);
    levels[t] = rule[i] + u * (rule[i + 1] + u * (rule[i + 2] + u * rule[i + 3]));
    innovations[t] = levels[t] - expected;
    expected = forecast[i] + u * (forecast[i + 1] + u * (forecast[i + 2] + u * forecast[i + 3]));
  }
}

function notNormal(draws: Float64Array, t: number): InputError {
  return new InputError(
    `The draws must be standard normal, but draw ${t + 1} of a path, ${draws[t]}, ` +
      `does not keep the state within ${REACH} standard deviations.`,
  );
}

/**
 * What `populationMoments` gives, but in a given sample: the moments of a variable's `level` and of its `innovation`,
 * each averaged over the paths. Variances have the divisor T. The model's only state must be a Gaussian AR(1), and the
 * rule must be smooth. It is tabulated once, so that a long sample costs little however slow the rule is.
 * @example momentsOnDraws(burnsideExact(burnside), 'y', { draws: [matlab4Stream(1).normals(2000)] }).innovation.skewness
 */
export function momentsOnDraws(solution: Solution, variable: string, options: DrawOptions): LevelAndInnovation {
  checkOptions(options, ['draws', 'burnIn']);
  if (!Array.isArray(options?.draws) || options.draws.length === 0)
    throw new InputError('Give "draws" as a list of paths, each of them a list of standard normal draws.');
  const burnIn = checkInteger('burnIn', options.burnIn ?? 0, 0);
  const tables = tablesOf(solution, variable);
  let [levels, innovations] = [new Float64Array(0), new Float64Array(0)];
  const paths = options.draws.map((path): LevelAndInnovation => {
    const draws = toNumbers('Each path of draws', path);
    checkInteger('The number of draws after the burn-in', draws.length - burnIn, 2);
    if (levels.length !== draws.length) [levels, innovations] = [draws.slice(), draws.slice()];
    follow(tables, draws, levels, innovations);
    return {
      level: momentsOf(levels.subarray(burnIn), tables.rounding),
      innovation: momentsOf(innovations.subarray(burnIn), tables.rounding),
    };
  });
  const averaged = (series: keyof LevelAndInnovation): FourMoments => {
    const average = (statistic: keyof FourMoments): number =>
      paths.reduce((sum, path) => sum + path[series][statistic], 0) / paths.length;
    return {
      mean: average('mean'),
      standardDeviation: average('standardDeviation'),
      skewness: average('skewness'),
      kurtosis: average('kurtosis'),
    };
  };
  return { level: averaged('level'), innovation: averaged('innovation') };
}
