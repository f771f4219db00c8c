// Where bars stand: side by side, on one another, or over the bins of a histogram.
import type * as Statistics from 'simple-statistics' with { 'resolution-mode': 'import' };
import { checkInteger } from '../../support/checks';
import { InputError } from '../../support/errors';
import { type Numbers, toNumbers } from '../../support/numbers';
import { roundStep } from './axes';
import { stored, trace } from './curves';
import type { Series } from './drawing';

/** The share of the distance between two positions that their bars fill. */
const FILLED = 0.8;
/** Likewise for points that are moved apart so that their error bars can be told apart. */
const SPREAD = 0.45;
const USUAL_BINS = [5, 80];
const MOST_BINS = 1000;

/** The least distance between two positions. */
function spacingOf(all: readonly Series[]): number {
  const positions = [...new Set(all.flatMap(({ x }) => x))].filter((at) => at !== null).sort((a, b) => a - b);
  return positions.length < 2
    ? 1
    : positions.slice(1).reduce((least, at, i) => Math.min(least, at - positions[i]), Infinity);
}

/** Series moved apart, so that together they take `room` at each position. */
function sideBySide(all: readonly Series[], room: number): Series[] {
  return all.map((series, at) => ({ ...series, offset: (room * (at - (all.length - 1) / 2)) / all.length }));
}

export function groupedBars(bars: readonly Series[]): Series[] {
  const room = FILLED * spacingOf(bars);
  return sideBySide(bars, room).map((series) => ({ ...series, span: room / bars.length }));
}

/** Positive bars pile upwards from zero and negative ones downwards, as in a historical decomposition. */
export function stackedBars(bars: readonly Series[]): Series[] {
  const span = FILLED * spacingOf(bars);
  const piles = new Map<string, number>();
  return bars.map((series) => {
    const base = series.y.map((height, i) => {
      const pile = `${series.x[i]} ${(height ?? 0) < 0}`;
      const below = piles.get(pile) ?? 0;
      piles.set(pile, below + (height ?? 0));
      return stored(below);
    });
    return { ...series, span, base };
  });
}

/** Points over categories, moved apart if they have error bars. */
export function spreadPoints(points: readonly Series[]): readonly Series[] {
  return points.length > 1 && points.some(({ errors }) => errors) ? sideBySide(points, SPREAD) : points;
}

interface Binning {
  readonly bins?: number;
  readonly counts?: boolean;
  readonly range?: readonly [number, number];
}

/** Equal bins. Unless their number is given, they have a round width near Freedman and Diaconis's, 2 IQR n^(−1/3). */
function binsOf(
  samples: readonly Float64Array[],
  { bins, range }: Binning,
): { start: number; span: number; count: number } {
  const { quantileSorted } = require('simple-statistics') as typeof Statistics;
  let [low, high] = range ?? [Math.min(...samples.map((s) => s[0])), Math.max(...samples.map((s) => s[s.length - 1]))];
  if (low === high) [low, high] = [-1, 1].map((side) => low + side * (0.05 * Math.abs(low) || 1));
  if (bins !== undefined)
    return { start: low, span: (high - low) / checkInteger('bins', bins, 1, MOST_BINS), count: bins };
  const rules = samples.map((sample) => {
    const [lower, upper] = [0.25, 0.75].map((p) => quantileSorted(sample as unknown as number[], p));
    return (2 * (upper - lower)) / Math.cbrt(sample.length);
  });
  const [widest, narrowest] = USUAL_BINS.map((count) => (high - low) / count);
  const span = roundStep(Math.min(widest, Math.max(narrowest, ...rules)) / Math.SQRT2);
  const start = span * Math.floor(low / span);
  return { start, span, count: Math.floor((high - start) / span + 1e-9) + 1 };
}

/** Histograms over the same bins. A bin holds its left edge, and the last one its right edge too. */
export function histogramSeries(named: readonly [string, Numbers][], binning: Binning): Series[] {
  if (named.length === 0) return [];
  const samples = named.map(([name, values]) => {
    const sample = toNumbers(`The sample "${name}"`, values);
    if (sample.length > 0 && sample.every(Number.isFinite)) return sample.toSorted();
    throw new InputError(
      `The sample "${name}" must hold finite numbers, and at least one. Leave out any that are missing.`,
    );
  });
  const { start, span, count } = binsOf(samples, binning);
  const centres = Array.from({ length: count }, (_, bin) => start + (bin + 0.5) * span);
  return samples.map((sample, at) => {
    const counts = new Float64Array(count);
    for (const value of sample) {
      const place = (value - start) / span + 1e-9;
      if (place >= 0 && place < count + 2e-9) counts[Math.min(count - 1, Math.floor(place))]++;
    }
    const [name] = named[at];
    const heights = binning.counts ? counts : counts.map((inBin) => inBin / (sample.length * span));
    return { name, kind: 'bar', style: name, span, opacity: 0.5, ...trace(name, centres, heights) };
  });
}
