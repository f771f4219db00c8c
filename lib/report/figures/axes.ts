import { formatFixed, formatShort } from '../format';
import type { Axis, Coordinate } from './drawing';

/** An axis as it is drawn. Ticks are chosen here, not by Plotly, so that the margins are known before drawing. */
export interface Scale {
  /** In Plotly's terms: powers of ten on a log axis. */
  readonly range: readonly [number, number];
  readonly ticks: readonly number[];
  readonly labels: readonly string[];
}

const withMinus = (text: string): string => text.replaceAll('-', '\u2212');

function multiplesOf(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

function linearTicks(low: number, high: number, most: number, whole: boolean): Omit<Scale, 'range'> {
  let step = roundStep((high - low) / most);
  while (multiplesOf(step, low, high).length < Math.min(3, most)) step = roundStep(step / 2.6);
  if (whole) step = Math.max(1, step);
  const ticks = multiplesOf(step, low, high);
  const exponent = Math.floor(Math.log10(Math.max(-low, high)));
  const label = (tick: number): string => {
    if (exponent >= -3 && exponent < 6) return formatFixed(tick, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
    return tick === 0 ? '0' : `${formatShort(tick / 10 ** exponent, 12)}×10^{${exponent}}`;
  };
  return { ticks, labels: ticks.map(label).map(withMinus) };
}

function logTicks(low: number, high: number, most: number): Omit<Scale, 'range'> {
  if (high - low < 1) return linearTicks(10 ** low, 10 ** high, most, false);
  const plain = low > -3.5 && high < 4.5;
  const factors = 3 * (high - low) <= most + 1 || high - low < 2 ? [1, 2, 5] : [1];
  const powers = multiplesOf(Math.ceil((high - low) / (most + 1)), Math.floor(low), high);
  const marks = powers
    .flatMap((power) => factors.map((factor) => ({ power, factor, at: power + Math.log10(factor) })))
    .filter(({ at }) => at >= low - 1e-9 && at <= high + 1e-9);
  const ticks = marks.map(({ power, factor }) => Number(`${factor}e${power}`));
  const labels = marks.map(({ power, factor }, i) =>
    plain ? String(ticks[i]) : withMinus(`${factor > 1 ? `${factor}×` : ''}10^{${power}}`),
  );
  return { ticks, labels };
}

function extent(axis: Axis, values: readonly Coordinate[], padding: number): [number, number] {
  const place = axis.log ? Math.log10 : Number;
  if (axis.range) return [place(axis.range[0]), place(axis.range[1])];
  if (axis.categories) return [-0.5, axis.categories.length - 0.5];
  let [low, high] = [Infinity, -Infinity];
  for (const value of [...values, ...axis.references.map(([, at]) => at)]) {
    const at = value === null ? NaN : place(value);
    if (Number.isFinite(at)) [low, high] = [Math.min(low, at), Math.max(high, at)];
  }
  if (low > high) return [0, 1];
  const flat = high - low <= 1e-9 * Math.abs(high);
  const margin = flat ? 0.05 * Math.abs(high) || 1 : padding * (high - low);
  return [low - margin, high + margin];
}

/** The range that holds `values` with a share of `padding` to spare, and about `most` round ticks in it. */
export function scaleOf(axis: Axis, values: readonly Coordinate[], padding: number, most: number): Scale {
  const range = extent(axis, values, padding);
  if (axis.categories) return { range, ticks: axis.categories.map((_, index) => index), labels: axis.categories };
  const whole = range[1] - range[0] >= 2 && values.every(Number.isInteger);
  return { range, ...(axis.log ? logTicks(...range, most) : linearTicks(...range, most, whole)) };
}
