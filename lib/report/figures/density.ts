import type * as Statistics from 'simple-statistics' with { 'resolution-mode': 'import' };
import { checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { InputError } from '../../support/errors';
import { type Numbers, toNumbers } from '../../support/numbers';

const BINS_PER_BANDWIDTH = 8;
const KERNEL_REACH = 5;
const BANDWIDTH_SAMPLE = 20_000;
const USUAL_POINTS = 200;
const MOST_POINTS = 100_000;
/** A density below this share of its peak cannot be told from the axis. */
const UNSEEN = 0.001;

/**
 * Where and how finely a density is estimated.
 * @example const options: DensityOptions = { range: [0, 5], points: 400 };
 */
export interface DensityOptions {
  /**
   * The default reaches three bandwidths past the sample, less its outermost 0.01% on each side. Long tails are
   * followed only until the density is a thousandth of its peak.
   */
  readonly range?: readonly [number, number];
  /** 200 unless given, or more if long tails leave too few for the peak. */
  readonly points?: number;
  /** The default is Silverman's rule, 0.9 min(s, IQR / 1.34) n^(−1/5). */
  readonly bandwidth?: number;
}

type Range = readonly [low: number, high: number];

/** The bandwidth and range that suit a sample. A large one is thinned first, which is plenty for a rule of thumb. */
function ruleOfThumb(sample: ArrayLike<number>): { bandwidth: number; low: number; high: number } {
  const { quantileSorted, sampleStandardDeviation } = require('simple-statistics') as typeof Statistics;
  const length = Math.min(sample.length, BANDWIDTH_SAMPLE);
  // Steps of the golden ratio do not fall in with the length of a simulated path, as equal strides would.
  const position = (i: number): number =>
    length < sample.length ? Math.floor(((i * 0.6180339887498949) % 1) * sample.length) : i;
  const sorted = Array.from(Float64Array.from({ length }, (_, i) => sample[position(i)]).sort());
  const [low, lower, upper, high] = [0.0001, 0.25, 0.75, 0.9999].map((p) => quantileSorted(sorted, p));
  const spread = low < high ? Math.min(sampleStandardDeviation(sorted), (upper - lower) / 1.34 || Infinity) : 0;
  // A constant sample, as when σ = 0, is drawn as a narrow spike.
  return { bandwidth: 0.9 * (spread || 1e-6 * (Math.abs(low) || 1)) * sample.length ** -0.2, low, high };
}

/** The estimate at even points. The sample is first shared out linearly among narrow bins. */
function estimate(
  sample: ArrayLike<number>,
  bandwidth: number,
  [low, high]: Range,
  points: number,
): { x: number[]; y: number[] } {
  const step = Math.max(bandwidth / BINS_PER_BANDWIDTH, (high - low) / 1e6);
  const reach = Math.ceil((KERNEL_REACH * bandwidth) / step);
  const origin = low - reach * step;
  const bins = new Float64Array(Math.ceil((high - low) / step) + 2 * reach + 2);
  for (let i = 0; i < sample.length; i++) {
    const position = (sample[i] - origin) / step;
    const bin = Math.floor(position);
    if (bin < 0 || bin + 1 >= bins.length) continue;
    bins[bin] += bin + 1 - position;
    bins[bin + 1] += position - bin;
  }

  const x = Array.from({ length: points }, (_, i) => low + ((high - low) * i) / (points - 1));
  const y = x.map((at) => {
    const centre = Math.round((at - origin) / step);
    let sum = 0;
    for (let bin = centre - reach; bin <= centre + reach; bin++) {
      sum += bins[bin] * Math.exp(-0.5 * ((origin + bin * step - at) / bandwidth) ** 2);
    }
    return sum / (sample.length * bandwidth * Math.sqrt(2 * Math.PI));
  });
  return { x, y };
}

/** The points that a range needs so that no bump falls between two of them. */
const pointsFor = ([low, high]: Range, bandwidth: number): number => Math.ceil((high - low) / bandwidth);

/** The part of a range in which the density can be seen. */
function visibleRange(sample: ArrayLike<number>, bandwidth: number, range: Range): Range {
  const { x, y } = estimate(sample, bandwidth, range, Math.min(MOST_POINTS, pointsFor(range, bandwidth)));
  const peak = y.reduce((most, height) => Math.max(most, height));
  const isSeen = (height: number): boolean => height >= UNSEEN * peak;
  return [x[Math.max(0, y.findIndex(isSeen) - 1)], x[Math.min(x.length - 1, y.findLastIndex(isSeen) + 1)]];
}

/**
 * The Gaussian kernel estimate f(x) = Σ φ((x − xᵢ) / h) / (n h) on an even grid. Its cost grows with the size of the
 * sample, and not with that times the grid's.
 * @example const { x, y } = density([0.9, 1.0, 1.0, 1.2, 1.7]);
 */
export function density(values: Numbers, options: DensityOptions = {}): { x: number[]; y: number[] } {
  checkOptions(options, ['range', 'points', 'bandwidth']);
  const sample = toNumbers('The sample', values);
  if (sample.length < 2) throw new InputError('A density needs a sample of at least two numbers.');
  for (let i = 0; i < sample.length; i++) {
    if (!Number.isFinite(sample[i])) throw new InputError(`Entry ${i} of the sample is ${sample[i]}. Leave it out.`);
  }
  const rule = ruleOfThumb(sample);
  const bandwidth = checkPositive('bandwidth', options.bandwidth ?? rule.bandwidth);
  let range = options.range ?? ([rule.low - 3 * bandwidth, rule.high + 3 * bandwidth] as const);
  let points = USUAL_POINTS;
  checkPositive('The width of the range', range[1] - range[0]);
  if (!options.range && pointsFor(range, bandwidth) > USUAL_POINTS) {
    range = visibleRange(sample, bandwidth, range);
    points = Math.min(10 * USUAL_POINTS, Math.max(USUAL_POINTS, pointsFor(range, bandwidth)));
  }
  return estimate(sample, bandwidth, range, checkInteger('points', options.points ?? points, 2, MOST_POINTS));
}
