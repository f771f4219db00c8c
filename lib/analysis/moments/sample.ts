import type { Filter } from '../../model/commands';
import { evaluate, type Expression, fold, type Leaf } from '../../model/expression';
import type { Model } from '../../model/model';
import { OPERATORS } from '../../model/operators';
import { BAND_PASS_REACH, bandPassCycle } from '../../numerics/approximation/band-pass';
import { hpFilter, oneSidedCycle } from '../../numerics/approximation/hodrick-prescott';
import { meanOf } from '../../numerics/probability/sample';
import { InputError } from '../../support/errors';
import { type History, type PathFormulas, pathFormulas } from '../simulation/path-formulas';
import type { SeriesPlan } from './series';
import type { RawMoments } from './values';

/** A series that moves by less than this share of the size of its terms moves by rounding alone. */
export const SAMPLE_ROUNDING = 1e-14;

/** Σ a[t] b[t − lag] / T. */
function meanProduct(a: Float64Array, b: Float64Array, lag = 0): number {
  let sum = 0;
  for (let t = lag; t < a.length; t++) sum += a[t] * b[t - lag];
  return sum / a.length;
}

/** A series less its mean. The first value goes first, so that a long sum of levels leaves no rounding. */
function centred(series: Float64Array): Float64Array {
  const gaps = new Float64Array(series.length);
  let sum = 0;
  for (let t = 0; t < series.length; t++) sum += gaps[t] = series[t] - series[0];
  for (let t = 0; t < series.length; t++) gaps[t] -= sum / series.length;
  return gaps;
}

export function standardDeviationOf(series: Float64Array): number {
  const gaps = centred(series);
  return Math.sqrt(meanProduct(gaps, gaps));
}

/** The skewness and kurtosis of a series whose mean is 0. */
function shapeOf(cycle: Float64Array, variance: number): [skewness: number, kurtosis: number] {
  const unit = 1 / Math.sqrt(variance);
  let [third, fourth] = [0, 0];
  for (let t = 0; t < cycle.length; t++) {
    const z = cycle[t] * unit;
    third += z * z * z;
    fourth += z * z * z * z;
  }
  return [third / cycle.length, fourth / cycle.length];
}

function cycleOf(series: Float64Array, filter?: Filter): Float64Array {
  if (!filter) return series;
  if (filter.kind === 'band-pass') return bandPassCycle(series, filter.shortest, filter.longest);
  return filter.kind === 'hp' ? hpFilter(series, filter.smoothing).cycle : oneSidedCycle(series, filter.smoothing);
}

/** The size to which a formula's rounding error is proportional: that of y − c − i is |y| + |c| + |i|, and not 0. */
export function sizeOfTerms(formula: Expression, valueOf: (leaf: Leaf) => number): number {
  const NUDGE = 1e-8;
  return fold<{ value: number; size: number }>([formula], (node, [a, b = { value: 0, size: 0 }]) => {
    if (node.kind !== 'apply') {
      const value = evaluate(node, valueOf);
      return { value, size: node.kind === 'number' ? 0 : Math.abs(value) };
    }
    const operate = OPERATORS[node.operator];
    const value = operate(a.value, b.value);
    const moves = [operate(a.value + NUDGE * a.size, b.value), operate(a.value, b.value + NUDGE * b.size)];
    const passedOn = moves.reduce((sum, moved) => sum + (Math.abs(moved - value) || 0) / NUDGE, 0);
    return { value, size: Math.abs(value) + passedOn };
  })[0].size;
}

/** Takes the series of a plan from samples, and their moments with the divisor T. */
export class SampleMoments {
  private readonly formulas: PathFormulas;

  constructor(
    compiler: Pick<Model, 'compile'>,
    private readonly plan: SeriesPlan,
  ) {
    this.formulas = pathFormulas(compiler, plan.formulas);
  }

  /** The period of a sample, from 0, that an observation is dated in. Groups of periods start with the sample. */
  periodOf(observation: number): number {
    const { stride } = this.plan;
    return stride * (Math.floor(this.formulas.back / stride) + 1 + observation) - 1;
  }

  /** Each series before the filter, over the periods in which all are known. */
  seriesIn(sample: History): Float64Array[] {
    const { stride, lags, filter } = this.plan;
    const { back, lost } = this.formulas;
    const first = this.periodOf(0) - back;
    const length = Math.ceil((sample.periods - lost - first) / stride);
    const least = lags + (filter ? 2 : 1) + (filter?.kind === 'band-pass' ? 2 * BAND_PASS_REACH : 0);
    if (length < least) {
      const needed = lost + first + stride * (least - 1) + 1;
      throw new InputError(
        `These moments need a sample of at least ${needed} periods, and this one has ${sample.periods}.`,
      );
    }
    const series = this.formulas.along(sample);
    return stride === 1 ? series : series.map((all) => new Float64Array(length).map((_, t) => all[first + t * stride]));
  }

  /** `isConstant` says whether a series with this standard deviation moves by rounding alone. */
  momentsOf(series: readonly Float64Array[], isConstant: (i: number, deviation: number) => boolean): RawMoments {
    const { filter, pairs, lags, keepsCycleMean } = this.plan;
    const count = series.length;
    const cycles = series
      .map((one) => cycleOf(centred(one), filter))
      .map((cycle) => (filter && !keepsCycleMean ? centred(cycle) : cycle));
    const covariance = new Float64Array(count * count);
    for (let i = 0; i < count; i++)
      for (let j = 0; j <= i; j++)
        covariance[i * count + j] = covariance[j * count + i] = meanProduct(cycles[i], cycles[j]);
    const shapes = cycles.map((cycle, i) => shapeOf(cycle, covariance[i * count + i]));
    return {
      mean: Float64Array.from(series, meanOf),
      covariance,
      lagged: Array.from({ length: lags }, (_, k) =>
        Float64Array.from(pairs, ([i, j]) => meanProduct(cycles[i], cycles[j], k + 1)),
      ),
      constant: cycles.map((_, i) => isConstant(i, Math.sqrt(covariance[i * count + i]))),
      skewness: Float64Array.from(shapes, ([skewness]) => skewness),
      kurtosis: Float64Array.from(shapes, ([, kurtosis]) => kurtosis),
    };
  }
}
