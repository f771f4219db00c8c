import { type Autoregression, autoregressionOf, unconditionalDeviation } from '../../model/autoregression';
import { datedLeavesOf } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { dot } from '../../numerics/linear/dense';
import { normalDensity } from '../../numerics/probability/normal';
import { gaussHermite } from '../../numerics/probability/quadrature';
import type { Solution } from '../../solvers/solution';
import { lazy } from '../../support/lazy';
import { pathFormulas } from '../simulation/path-formulas';
import { sizeOfTerms } from './sample';
import type { SeriesPlan } from './series';
import { type Estimate, labelStatistics, standardize } from './values';

// When the only state is a Gaussian AR(1), its distribution is known. So any moment of any rule is an integral over one
// normal variable, or over two for a covariance between dates.

/**
 * The first four moments of a series. A constant one has no skewness or kurtosis, and they are NaN.
 * @example const { mean, kurtosis }: FourMoments = populationMoments(burnsideExact(burnside), 'y');
 */
export interface FourMoments {
  readonly mean: number;
  readonly standardDeviation: number;
  readonly skewness: number;
  /** 3 for a normal series. */
  readonly kurtosis: number;
}

export const NODES = 32;
/** A standard deviation below this share of the variable's size is rounding. */
export const ROUNDING = 1e-13;
/** A second rule, of even nodes, confirms the first if their moments are this close. */
export const AGREEMENT = 1e-3;

export const hermite = lazy(() => gaussHermite(NODES));

/** The trapezoidal rule for a standard normal, which reaches further into the tails than Gauss–Hermite's. */
export const trapezoid = lazy(() => {
  const step = 0.3;
  const nodes = Float64Array.from({ length: 81 }, (_, i) => step * (i - 40));
  return { nodes, weights: nodes.map((node) => step * normalDensity(node)) };
});

/** The law of the state, if that is one stationary Gaussian AR(1). */
export function loneAutoregression(space: StateSpace): Autoregression | undefined {
  return space.size === 1 ? autoregressionOf(space) : undefined;
}

/** All variables, point by point, at states that are given in unconditional standard deviations from the mean. */
export function variablesAt(solution: Solution, law: Autoregression, scores: Float64Array): Float64Array {
  const spread = unconditionalDeviation(law);
  const states = scores.map((score) => law.mean + spread * score);
  return solution.evaluateBatch(law.logs ? states.map(Math.exp) : states);
}

/** The moments of a variable with these values and probabilities. A spread within `rounding` counts as none. */
export function fourMoments(weights: Float64Array, series: Float64Array, rounding: number): FourMoments {
  const mean = dot(weights, series);
  let variance = 0;
  for (let i = 0; i < series.length; i++) variance += weights[i] * (series[i] - mean) * (series[i] - mean);
  const standardDeviation = Math.sqrt(variance);
  if (standardDeviation <= rounding) return { mean, standardDeviation: 0, skewness: NaN, kurtosis: NaN };
  let skewness = 0;
  let kurtosis = 0;
  for (let i = 0; i < series.length; i++) {
    const z = (series[i] - mean) / standardDeviation;
    skewness += weights[i] * z * z * z;
    kurtosis += weights[i] * z * z * z * z;
  }
  return { mean, standardDeviation, skewness, kurtosis };
}

/** The largest difference between two sets of moments, with no units. */
export function gapBetween(a: FourMoments, b: FourMoments): number {
  return Math.max(
    Math.abs(a.mean - b.mean) / a.standardDeviation,
    Math.abs(b.standardDeviation / a.standardDeviation - 1),
    Math.abs(b.kurtosis / a.kurtosis - 1),
  );
}

/** Exact moments by quadrature, for unfiltered series of today's variables. Undefined if the integrals do not settle. */
export function quadratureMoments(solution: Solution, plan: SeriesPlan): Estimate | undefined {
  const { model, space } = solution;
  const law = loneAutoregression(space);
  const isOfToday = datedLeavesOf(...plan.formulas).every(({ kind, lag }) => kind === 'variable' && lag === 0);
  if (!law || !isOfToday || plan.filter) return undefined;
  const formulas = pathFormulas(model, plan.formulas);
  const seriesAt = (scores: Float64Array): Float64Array[] => {
    const all = variablesAt(solution, law, scores);
    const width = all.length / scores.length;
    const series = (name: string): Float64Array => scores.map((_, i) => all[i * width + model.indexOf(name)]);
    return formulas.along({ periods: scores.length, series });
  };

  // 1. The moments of each series, which a second rule must confirm.
  const { nodes, weights } = hermite();
  const levels = seriesAt(nodes);
  const others = seriesAt(trapezoid().nodes);
  const noise = plan.formulas.map((formula) => ROUNDING * sizeOfTerms(formula, (leaf) => space.valueAtOrigin(leaf)));
  const own = levels.map((series, i) => fourMoments(weights, series, noise[i]));
  const isConfirmed = (found: FourMoments, i: number): boolean =>
    found.standardDeviation === 0 ||
    gapBetween(found, fourMoments(trapezoid().weights, others[i], noise[i])) <= AGREEMENT;
  if (!own.every(isConfirmed)) return undefined;

  // 2. A state k periods later is ρᵏ times today's, plus an independent normal.
  const centred = levels.map((series, i) => series.map((value) => value - own[i].mean));
  const weighted = centred.map((series) => series.map((value, node) => weights[node] * value));
  const lagged = Array.from({ length: plan.lags }, (_, k) => {
    const rho = law.persistence ** ((k + 1) * plan.stride);
    const later = new Float64Array(NODES ** 2).map(
      (_, at) => rho * nodes[Math.floor(at / NODES)] + Math.sqrt(1 - rho ** 2) * nodes[at % NODES],
    );
    const forecasts = seriesAt(later).map((series, i) =>
      nodes.map((_, node) => dot(weights, series.subarray(node * NODES, (node + 1) * NODES)) - own[i].mean),
    );
    return Float64Array.from(plan.pairs, ([i, j]) => dot(forecasts[i], weighted[j]));
  });
  if (!lagged.every((atLag) => atLag.every(Number.isFinite))) return undefined;

  const each = (statistic: keyof FourMoments): Float64Array => Float64Array.from(own, (found) => found[statistic]);
  const statistics = standardize(plan, {
    mean: each('mean'),
    skewness: each('skewness'),
    kurtosis: each('kurtosis'),
    covariance: Float64Array.from(centred.flatMap((one) => weighted.map((other) => dot(one, other)))),
    lagged,
    constant: own.map(({ standardDeviation }) => standardDeviation === 0),
  });
  const source = `${solution.method}: exact, by quadrature over the distribution of ${law.name}`;
  return { kind: 'theoretical', source, values: labelStatistics(plan, statistics) };
}
