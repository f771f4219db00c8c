import { meanOf } from '../../numerics/probability/sample';
import type { StateSpace } from '../../model/state-space';
import { ComputationError } from '../../support/errors';
import { ConstantTest } from './constant-variables';
import type { SecondMoments } from './linear-process';

/** A simulated history, by the name of a variable. */
export interface Sample {
  series(name: string): Float64Array;
}

export interface SampleOptions {
  readonly variables: readonly string[];
  /** The variables whose logs are taken first. */
  readonly logs: readonly string[];
  /** What to keep of a series: all of it, by default. */
  readonly filter?: (series: Float64Array) => Float64Array;
}

/** Σ a[t] b[t − lag] / T. */
export function meanProduct(a: Float64Array, b: Float64Array, lag = 0): number {
  let sum = 0;
  for (let t = lag; t < a.length; t++) sum += a[t] * b[t - lag];
  return sum / a.length;
}

/** Takes its mean off a series. The first value goes first, so that a long sum of levels leaves no rounding. */
function centre(series: Float64Array): void {
  const first = series[0];
  let sum = 0;
  for (let t = 0; t < series.length; t++) sum += series[t] -= first;
  for (let t = 0; t < series.length; t++) series[t] -= sum / series.length;
}

function standardDeviationOf(series: Float64Array): number {
  let sum = 0;
  let squares = 0;
  for (let t = 0; t < series.length; t++) {
    const gap = series[t] - series[0];
    sum += gap;
    squares += gap * gap;
  }
  return Math.sqrt(Math.max(0, squares / series.length - (sum / series.length) ** 2));
}

/** The moments of the chosen variables in samples from one model, with the divisor T. */
export class SampleMoments {
  private readonly constantTest: ConstantTest;

  constructor(
    private readonly space: StateSpace,
    private readonly options: SampleOptions,
  ) {
    this.constantTest = new ConstantTest(space);
  }

  /** Each variable's mean, and its cycle: what the filter keeps of its deviations from that. */
  cyclesOf(sample: Sample): { means: number[]; cycles: Float64Array[] } {
    const { variables, logs, filter } = this.options;
    const means: number[] = [];
    const cycles = variables.map((name, i) => {
      const series = sample.series(name).slice();
      if (logs.includes(name)) for (let t = 0; t < series.length; t++) series[t] = Math.log(series[t]);
      if (!Number.isFinite((means[i] = meanOf(series))))
        throw new ComputationError(`${name} is not always positive in the simulation, so it has no log.`);
      centre(series);
      return filter ? filter(series) : series;
    });
    return { means, cycles };
  }

  /** For each variable, whether it moves by rounding alone. A shock may be among the variables, and never does. */
  constantIn(sample: Sample): boolean[] {
    const { variables } = this.space.model;
    const deviations = Float64Array.from(variables, (name) => standardDeviationOf(sample.series(name)));
    const constant = this.constantTest.inSample(deviations);
    return this.options.variables.map((name) => constant[variables.indexOf(name)] ?? false);
  }
}

/** The covariances of series whose means are 0, and their autocovariances up to `lags`. */
export function secondMomentsOf(cycles: readonly Float64Array[], lags: number): SecondMoments {
  const count = cycles.length;
  const covariance = new Float64Array(count * count);
  for (let i = 0; i < count; i++)
    for (let j = 0; j <= i; j++)
      covariance[i * count + j] = covariance[j * count + i] = meanProduct(cycles[i], cycles[j]);
  const atLag = (lag: number): Float64Array => Float64Array.from(cycles, (cycle) => meanProduct(cycle, cycle, lag));
  return { covariance, autocovariances: Array.from({ length: lags }, (_, k) => atLag(k + 1)) };
}
