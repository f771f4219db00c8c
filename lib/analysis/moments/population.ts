import type { Autoregression } from '../../model/autoregression';
import { dot, multiply } from '../../numerics/linear/dense';
import { percent } from '../../solvers/check/check';
import { scalesOf } from '../../solvers/check/scales';
import type { Solution } from '../../solvers/solution';
import { checkInteger, checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { warn } from '../../support/notices';
import {
  AGREEMENT,
  type FourMoments,
  fourMoments,
  gapBetween,
  hermite,
  loneAutoregression,
  NODES,
  ROUNDING,
  trapezoid,
  variablesAt,
} from './quadrature';

/**
 * What `populationMoments` returns: the moments, and how far a sample's would be from them.
 * @example populationMoments(burnsideExact(burnside), 'y').standardErrors(1000).mean
 */
export interface PopulationMoments extends FourMoments {
  /** The large-sample standard errors of the same statistics in a sample of this many periods. */
  standardErrors(observations: number): FourMoments;
}

/**
 * The options of `populationMoments`.
 * @example const surprises: PopulationOptions = { innovation: true };
 */
export interface PopulationOptions {
  /** Take the variable less its expectation one period earlier. */
  readonly innovation?: boolean;
}

/** The law of a state that is one stationary Gaussian AR(1). */
function checkedLaw({ model, space }: Solution): Autoregression {
  const law = loneAutoregression(space);
  if (law) return law;
  throw new InputError(
    `Population moments need a model whose only state is an AR(1) that is stationary, and ${model.name} has ` +
      `${space.names.join(', ') || 'none'}. Use simulatedMoments.`,
  );
}

/** The product rule over yesterday's standardised state and today's shock, which varies fastest. */
interface ProductRule {
  readonly persistence: number;
  readonly weights: Float64Array;
  /** Today's standardised state at each point. */
  readonly today: Float64Array;
  /** weight × Hₙ(state), with a row for each point and a column for each orthonormal Hermite polynomial Hₙ. */
  readonly polynomials: () => Record<'yesterday' | 'today', Float64Array>;
}

function weightedPolynomials(weights: Float64Array, states: Float64Array): Float64Array {
  const roots = Float64Array.from({ length: NODES + 1 }, (_, n) => Math.sqrt(n));
  const table = new Float64Array(states.length * NODES);
  for (let i = 0; i < states.length; i++) {
    for (let n = 0, previous = 0, value = weights[i]; n < NODES; n++) {
      table[i * NODES + n] = value;
      const next = (states[i] * value - roots[n] * previous) / roots[n + 1];
      previous = value;
      value = next;
    }
  }
  return table;
}

/** A table of moments asks for the same rule many times in a row. */
let lastRule: ProductRule | undefined;

function productRule(persistence: number): ProductRule {
  if (lastRule?.persistence === persistence) return lastRule;
  const { nodes, weights: each } = hermite();
  const tabulate = (entry: (i: number, j: number) => number): Float64Array =>
    new Float64Array(NODES ** 2).map((_, at) => entry(Math.floor(at / NODES), at % NODES));
  const weights = tabulate((i, j) => each[i] * each[j]);
  const yesterday = tabulate((i) => nodes[i]);
  const today = tabulate((i, j) => persistence * nodes[i] + Math.sqrt(1 - persistence ** 2) * nodes[j]);
  const polynomials = lazy(() => ({
    yesterday: weightedPolynomials(weights, yesterday),
    today: weightedPolynomials(weights, today),
  }));
  return (lastRule = { persistence, weights, today, polynomials });
}

/**
 * The sum of all autocovariances of a series g(xₜ₋₁, xₜ) with mean zero. Since Eₜ Hₙ(xₜ₊₁) = ρⁿ Hₙ(xₜ), those beyond
 * lag 0 add up to Σₙ E[g Hₙ(xₜ₋₁)] E[g Hₙ(xₜ)] / (1 − ρⁿ).
 */
function longRunVariance({ weights, polynomials, persistence }: ProductRule, g: Float64Array): number {
  const before = multiply(g, polynomials().yesterday, 1, g.length, NODES);
  const after = multiply(g, polynomials().today, 1, g.length, NODES);
  let sum = 0;
  for (let i = 0; i < g.length; i++) sum += weights[i] * g[i] * g[i];
  for (let n = 1; n < NODES; n++) sum += (2 * before[n] * after[n]) / (1 - persistence ** n);
  return Math.max(0, sum);
}

/** n times the variance of each statistic in n periods. By the delta method, its error is the mean of its influence. */
function samplingVariances(rule: ProductRule, series: Float64Array, moments: FourMoments): FourMoments {
  const { mean, standardDeviation, skewness, kurtosis } = moments;
  if (standardDeviation === 0) return { ...moments, mean: 0 };
  // Each influence function is a polynomial in the standardised value z.
  const varianceOf = ({ constant = 0, linear = 0, square = 0, cube = 0, fourth = 0 }): number => {
    const g = new Float64Array(series.length);
    for (let i = 0; i < g.length; i++) {
      const z = (series[i] - mean) / standardDeviation;
      g[i] = constant + z * (linear + z * (square + z * (cube + z * fourth)));
    }
    return longRunVariance(rule, g);
  };
  return {
    mean: varianceOf({ linear: standardDeviation }),
    standardDeviation: varianceOf({ constant: -standardDeviation / 2, square: standardDeviation / 2 }),
    skewness: varianceOf({ constant: skewness / 2, linear: -3, square: -1.5 * skewness, cube: 1 }),
    kurtosis: varianceOf({ constant: kurtosis, linear: -4 * skewness, square: -2 * kurtosis, fourth: 1 }),
  };
}

/** Takes from each value its mean over today's shock. */
function innovationsOf(series: Float64Array): Float64Array {
  const forecasts = multiply(series, hermite().weights, NODES, NODES, 1);
  return series.map((value, at) => value - forecasts[Math.floor(at / NODES)]);
}

/**
 * The stationary moments of a variable or of its innovation, by quadrature, with the sampling errors that a simulation
 * of them would have. The model's only state must be a Gaussian AR(1), in levels or in logs. The rule is read over the
 * whole real line, so a global solution is extrapolated beyond its domain. The quadrature has 32 × 32 Gauss–Hermite
 * nodes. The errors are by the delta method, and allow for serial correlation.
 * @example populationMoments(burnsideExact(burnside), 'y', { innovation: true }).standardErrors(1000).skewness
 */
export function populationMoments(
  solution: Solution,
  variable: string,
  options: PopulationOptions = {},
): PopulationMoments {
  checkOptions(options, ['innovation']);
  const { innovation = false } = options;
  if (typeof innovation !== 'boolean') throw new InputError('"innovation" must be true or false.');
  const { model, space, method } = solution;
  const index = model.indexOf(variable);
  const law = checkedLaw(solution);
  const valuesAt = (scores: Float64Array): Float64Array => {
    const all = variablesAt(solution, law, scores);
    return scores.map((_, i) => all[(i * all.length) / scores.length + index]);
  };

  // 1. The variable at each pair of yesterday's state and today's shock.
  const rule = productRule(law.persistence);
  const levels = valuesAt(rule.today);
  if (!levels.every(Number.isFinite))
    throw new ComputationError(
      `${method} gives no finite ${variable} in the tails of the state, so it has no moments.`,
    );

  // 2. Its moments, which a second rule must confirm.
  const rounding = ROUNDING * Math.max(dot(rule.weights, levels.map(Math.abs)), scalesOf(space)[index].size);
  const ofLevels = fourMoments(rule.weights, levels, rounding);
  const gap = gapBetween(ofLevels, fourMoments(trapezoid().weights, valuesAt(trapezoid().nodes), rounding));
  if (gap > AGREEMENT && gap * ofLevels.standardDeviation > rounding) {
    warn(
      `${method}: the population moments of ${variable} are uncertain by ${percent(gap)}, ` +
        'since it has a kink or very heavy tails.',
    );
  }
  const series = innovation ? innovationsOf(levels) : levels;
  const moments = innovation ? fourMoments(rule.weights, series, rounding) : ofLevels;

  // 3. Their sampling errors, when they are asked for.
  const variances = lazy(() => samplingVariances(rule, series, moments));
  return {
    ...moments,
    standardErrors(observations) {
      checkInteger('The number of observations', observations, 1);
      const errorOf = (statistic: keyof FourMoments): number => Math.sqrt(variances()[statistic] / observations);
      return {
        mean: errorOf('mean'),
        standardDeviation: errorOf('standardDeviation'),
        skewness: errorOf('skewness'),
        kurtosis: errorOf('kurtosis'),
      };
    },
  };
}
