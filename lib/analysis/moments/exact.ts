import { keyOf } from '../../model/expression';
import { maxAbs, multiply } from '../../numerics/linear/dense';
import { addScaled } from '../../numerics/taylor/series';
import type { PerturbationSolution } from '../../solvers/perturbation/solution';
import { ComputationError } from '../../support/errors';
import { startProgress, warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { Expansion, type Term } from './expansion';
import { filteredMoments } from './filtered';
import { FirstOrderMoments } from './first-order';
import type { SecondMoments } from './linear-process';
import { MovingAverage } from './moving-average';
import { prunedSystem } from './pruned';
import type { SeriesPlan } from './series';
import { byName, type Decomposition, labelStatistics, type MomentValues, percentOf, standardize } from './values';

/** A series follows a unit root if more than this share of its rule lies along that root. */
const LEAST_LOADING = 1e-8;
/** A formula that moves this little beside its own terms is constant, but for the solver's rounding. */
const NEGLIGIBLE = 1e-10;

const VARIANCES_ONLY = { pairs: [], lags: 0, stride: 1 };

export interface ExactOptions {
  /** Of first order throughout; with means of second order; or of the pruned solution, for linear series. */
  readonly accuracy: 'first-order' | 'second-order' | 'pruned';
  readonly decomposition?: boolean;
  /** Sums a band-pass filter with sharp edges over this many frequencies. */
  readonly idealBand?: number;
}

/** The moments of a perturbation that need no simulation. Each series is expanded around the steady state. */
export class ExactMoments {
  readonly firstOrder: FirstOrderMoments;
  readonly expansions: readonly Expansion[];
  private readonly terms: (readonly Term[])[];
  private readonly series: MovingAverage;

  constructor(
    private readonly solution: PerturbationSolution,
    private readonly plan: SeriesPlan,
  ) {
    this.firstOrder = new FirstOrderMoments(solution);
    this.expansions = plan.formulas.map((formula) => new Expansion(solution, formula));
    this.terms = this.expansions.map(({ terms }) => terms.filter(({ leaf }) => leaf.kind === 'variable'));
    this.series = this.inStates(this.terms);
  }

  private indexOf({ leaf }: Term): number {
    return this.solution.model.indexOf(leaf.name);
  }

  /** Sums of dated variables as sums of dated states, when the variables are `rule` times the state. */
  private inStates(
    sums: readonly (readonly Term[])[],
    rule = this.firstOrder.rule,
    { transition, size } = { transition: this.firstOrder.transition, size: this.firstOrder.states },
  ): MovingAverage {
    const dates = [...new Set([0, ...sums.flat().map(({ leaf }) => leaf.lag)])];
    const latest = Math.max(...dates);
    const weights = Array.from({ length: latest - Math.min(...dates) + 1 }, () => new Float64Array(sums.length * size));
    const rowOf = (matrix: Float64Array, i: number): Float64Array => matrix.subarray(i * size, (i + 1) * size);
    sums.forEach((terms, i) => {
      for (const term of terms)
        addScaled(rowOf(weights[latest - term.leaf.lag], i), term.slope, rowOf(rule, this.indexOf(term)));
    });
    return new MovingAverage(weights, sums.length, transition, size);
  }

  /** Which series are constant: those whose variables all are, and those whose terms cancel. */
  private constantSeries(constant: readonly boolean[], variances: Float64Array, ofVariables: Float64Array): boolean[] {
    return this.terms.map((terms, i) => {
      if (terms.every((term) => constant[this.indexOf(term)])) return true;
      const gross = terms.reduce(
        (sum, term) => sum + Math.abs(term.slope) * Math.sqrt(ofVariables[this.indexOf(term)]),
        0,
      );
      return Math.sqrt(variances[i]) <= NEGLIGIBLE * gross;
    });
  }

  /** Each variable as a series of its own. */
  private variablesIn(rule: Float64Array, transition: Float64Array, size: number): MovingAverage {
    const { count } = this.firstOrder;
    return new MovingAverage([rule.subarray(0, count * size)], count, transition, size);
  }

  /** Which series never move at first order. Whatever can move has done so after a period for each state and lag. */
  private neverMoving(): boolean[] {
    const { firstOrder, series } = this;
    const [errors] = series.forecastErrors(firstOrder.loading, firstOrder.shocks, [
      firstOrder.states + series.weights.length,
    ]);
    return this.constantSeries(firstOrder.constant, firstOrder.totals(errors, series.count), firstOrder.earlyVariances);
  }

  /** The labels of the series that have unconditional moments. It warns of the others. */
  private stationaryLabels(constant: readonly boolean[]): string[] {
    const { labels, reference } = this.plan;
    const { projection, states, rule } = this.firstOrder;
    const { tail, count } = this.series;
    const projected = multiply(tail, projection, count, states, states);
    const largestIn = (matrix: Float64Array, i: number): number =>
      maxAbs(matrix.subarray(i * states, (i + 1) * states));
    const alongRoots = tail.map((entry, at) => entry - projected[at]);
    const drifting = labels.filter((_, i) => {
      const size = maxAbs(this.terms[i].map((term) => term.slope * largestIn(rule, this.indexOf(term))));
      return !constant[i] && largestIn(alongRoots, i) > LEAST_LOADING * size;
    });
    const message = `A unit root leaves ${listNames(drifting)} with no unconditional moments.`;
    if (reference !== undefined && drifting.includes(labels[reference]))
      throw new ComputationError(`${message} Take growth rates, or use a filter.`);
    if (drifting.length > 0) warn(message);
    return labels.filter((label) => !drifting.includes(label));
  }

  /** To second order, a mean moves with those of its variables, and with the curvature of its formula. */
  private secondOrderMeans(): Float64Array {
    const shifts = this.firstOrder.meanShifts();
    const curved = this.expansions.flatMap(({ isLinear, terms }) => (isLinear ? [] : terms));
    const leaves = [...new Map(curved.map(({ leaf }) => [keyOf(leaf), leaf])).values()];
    const positions = new Map(leaves.map((leaf, i) => [keyOf(leaf), i]));
    const ofLeaves = this.inStates(leaves.map((leaf) => [{ leaf, slope: 1 }]));
    const { covariance } = ofLeaves.secondMoments(this.firstOrder.law(), VARIANCES_ONLY);
    return Float64Array.from(this.expansions, (expansion) => {
      const { level, terms, isLinear } = expansion;
      const mean = terms.reduce((sum, term) => sum + term.slope * shifts[this.indexOf(term)], level);
      if (isLinear) return mean;
      return (
        mean +
        expansion.curvatureEffect(
          (a, b) => covariance[Number(positions.get(keyOf(a))) * leaves.length + Number(positions.get(keyOf(b)))],
        )
      );
    });
  }

  private prunedMoments(): SecondMoments & { constant: boolean[] } {
    const { law, rule } = prunedSystem(this.solution);
    const series = this.inStates(this.terms, rule, law);
    const ofVariables = this.variablesIn(rule, law.transition, law.size).variances(law);
    const constant = this.firstOrder.constantTest.inLongRun(this.firstOrder.deviationsOf(ofVariables));
    return {
      ...series.secondMoments(law, this.plan),
      constant: this.constantSeries(constant, series.variances(law), ofVariables),
    };
  }

  /** The unconditional variance that each shock causes at first order: series × shocks. */
  private variancesByShock(): Float64Array {
    const { firstOrder, series } = this;
    const { shocks } = firstOrder;
    const parts = new Float64Array(series.count * shocks);
    const report = startProgress('Variance decomposition');
    for (let shock = 0; shock < shocks; shock++) {
      report(`shock ${shock + 1} of ${shocks}`);
      series.variances(firstOrder.law(shock)).forEach((part, i) => (parts[i * shocks + shock] = part));
    }
    return parts;
  }

  private shares(labels: readonly string[], byShock: Float64Array, constant: readonly boolean[]): Decomposition {
    const { shocks } = this.solution.model;
    const totals = this.firstOrder.totals(byShock, this.series.count);
    return byName(labels, (label) => {
      const i = this.plan.labels.indexOf(label);
      return byName(shocks, (_, j) => percentOf(byShock[i * shocks.length + j], constant[i] ? 0 : totals[i]));
    });
  }

  /** The first-order shares of the shocks in the error of a forecast, by rising horizon. They exist under a unit root too. */
  forecastDecomposition(horizons: readonly number[]): Record<string, Decomposition> {
    const { firstOrder, series, plan } = this;
    const { rule, transition, states, loading, shocks } = firstOrder;
    // The series are dated by their latest term, which may be a lead.
    const lead = this.terms.flat().reduce((most, { leaf }) => Math.max(most, leaf.lag), 0);
    const periods = horizons.map((horizon) => horizon * plan.stride + lead);
    const errors = series.forecastErrors(loading, shocks, periods);
    const ofVariables = this.variablesIn(rule, transition, states).forecastErrors(loading, shocks, periods);
    return byName(horizons.map(String), (_, k) => {
      const variances = firstOrder.totals(ofVariables[k]);
      const notYet = firstOrder.constantTest.inShortRun(firstOrder.deviationsOf(variances));
      const still = notYet.map((isStill, i) => isStill || firstOrder.constant[i]);
      return this.shares(
        plan.labels,
        errors[k],
        this.constantSeries(still, firstOrder.totals(errors[k], series.count), variances),
      );
    });
  }

  /** The unconditional moments. */
  values({ accuracy, decomposition, idealBand }: ExactOptions): MomentValues {
    const { firstOrder, series, plan } = this;
    const { filter } = plan;
    const constant = this.neverMoving();
    const filtered = filter && filteredMoments(firstOrder, series, { ...plan, filter }, constant, idealBand);
    const kept = filtered ? plan.labels : this.stationaryLabels(constant);
    const second =
      accuracy === 'pruned' ? this.prunedMoments() : (filtered ?? series.secondMoments(firstOrder.law(), plan));
    const levels = Float64Array.from(this.expansions, ({ level }) => level);
    // What is linear in normal shocks is normal.
    const rest =
      accuracy === 'first-order'
        ? { mean: levels, skewness: levels.map(() => 0), kurtosis: levels.map(() => 3) }
        : { mean: this.secondOrderMeans() };
    return {
      ...labelStatistics(plan, standardize(plan, { constant, ...second, ...rest }), kept),
      ...(decomposition && {
        varianceDecomposition: this.shares(kept, filtered?.byShock ?? this.variancesByShock(), constant),
      }),
    };
  }
}
