import { checkChoice } from '../../support/checks';
import { InputError } from '../../support/errors';
import { formatFixed, formatShort } from '../format';
import { DATE_UNITS, dateLabel, datesWithin, type DateUnit } from './dates';
import type { Axis, Coordinate } from './drawing';

/** An axis as it is drawn. Ticks are chosen here, not by Plotly, so that the margins are known before drawing. */
export interface Scale {
  /** In Plotly's terms: powers of ten on a log axis. */
  readonly range: readonly [number, number];
  readonly ticks: readonly number[];
  readonly labels: readonly string[];
}

/** What the kinds of data on an axis ask of it. */
export interface Needs {
  /** Ticks at whole numbers only. The default is to have them so if all values are whole. */
  readonly whole?: boolean;
  /** Bars stand on zero, so no room is left beyond it. */
  readonly grounded?: boolean;
}

/** An axis of dates that is shorter than so many years has ticks within the years. */
const FEW_YEARS = 3.5;

/** An axis's format as d3 and Plotly name it. */
export const d3Format = (format: string): string => (format === 'percent' ? '~%' : format);

const formatter = (format: string): ((value: number) => string) =>
  (require('d3-format') as typeof import('d3-format')).format(d3Format(format));

/** Whether a format of so many decimals, or significant digits, has enough of them for a value. */
function isExact(format: string, value: number): boolean {
  const [, precision, type] = /(?:\.(\d+))?~?([a-z%]?)$/i.exec(format) ?? [];
  if (precision === undefined && type !== 'd') return true;
  const digits = Number(precision ?? 0);
  const rounded = /[f%d]/.test(type)
    ? value.toFixed(Math.min(100, digits + (type === '%' ? 2 : 0)))
    : value.toPrecision(Math.min(100, Math.max(1, digits + (type === 'e' ? 1 : 0))));
  return Math.abs(Number(rounded) - value) <= 1e-12 * Math.abs(value);
}

/** Refuses a format that cannot write the ticks of an axis. */
export function checkFormat(format: string, dates?: DateUnit): void {
  if (dates) return void checkChoice('date format', format, DATE_UNITS);
  try {
    formatter(format);
  } catch {
    throw new InputError(
      `"${format}" is not a format for numbers. Give "percent", or one such as ".2f", ",.0f" or ".1%".`,
    );
  }
}

const withMinus = (text: string): string => text.replaceAll('-', '\u2212');

function multiplesOf(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

/** The first of 1, 2, 5, 10, 20, ... or of their tenths that is no less than `least`. */
export function roundStep(least: number): number {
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

function dateTicks(low: number, high: number, most: number, unit: DateUnit, format?: DateUnit): Omit<Scale, 'range'> {
  const [ticks, written] =
    high - low < FEW_YEARS && format !== 'year'
      ? datesWithin(low, high, most, format ?? unit)
      : [linearTicks(low, high, most, true).ticks, 'year' as const];
  return { ticks, labels: ticks.map((tick) => dateLabel(tick, format ?? written)) };
}

/** A value as the user's own ticks, or the user's format, have it. */
function tickLabel({ categories, dates, format }: Axis, at: number): string {
  if (categories) return categories[at] ?? '';
  if (dates) return dateLabel(at, (format as DateUnit | undefined) ?? (Number.isInteger(at) ? 'year' : dates));
  return withMinus(format ? formatter(format)(at) : formatShort(at, 10));
}

function ticksOf(axis: Axis, [low, high]: Scale['range'], most: number, whole: boolean): Omit<Scale, 'range'> {
  const { categories, dates, format } = axis;
  const given = axis.ticks?.toSorted(([, a], [, b]) => a - b) ?? categories?.map((name, at) => [name, at] as const);
  if (given) {
    const shown = given.filter(([, at]) => positionOn(axis, at) >= low && positionOn(axis, at) <= high);
    return { ticks: shown.map(([, at]) => at), labels: shown.map(([label, at]) => label || tickLabel(axis, at)) };
  }
  if (dates) return dateTicks(low, high, most, dates, format as DateUnit | undefined);
  const round = axis.log ? logTicks(low, high, most) : linearTicks(low, high, most, whole);
  if (!format) return round;
  if (format === 'percent' && !axis.log && round.ticks.length > 1) {
    const decimals = Math.max(0, -Math.floor(Math.log10(100 * (round.ticks[1] - round.ticks[0])) + 1e-9));
    return { ...round, labels: round.ticks.map((tick) => withMinus(`${formatFixed(100 * tick, decimals)}%`)) };
  }
  // A tick that the format would round, as ".0f" does 0.5, would be mislabelled.
  const ticks = round.ticks.filter((tick) => isExact(format, tick));
  return ticks.length < 2 ? round : { ticks, labels: ticks.map((tick) => tickLabel(axis, tick)) };
}

/** Where a value lies in the units of a scale's range. A gap, or what a log axis cannot show, is not finite. */
export function positionOn({ log }: Axis, value: Coordinate): number {
  return value === null ? NaN : log ? Math.log10(value) : value;
}

/** Where a value lies along an axis, from 0 at its start to 1 at its end. */
export function shareOf(axis: Axis, { range: [low, high] }: Scale, value: Coordinate): number {
  return (positionOn(axis, value) - low) / (high - low);
}

function extent(axis: Axis, values: readonly Coordinate[], padding: number, grounded = false): [number, number] {
  if (axis.range) return [positionOn(axis, axis.range[0]), positionOn(axis, axis.range[1])];
  if (axis.categories) return [-0.5, axis.categories.length - 0.5];
  let low = Infinity;
  let high = -Infinity;
  for (const value of [...values, ...axis.references.map(([, at]) => at)]) {
    const at = positionOn(axis, value);
    if (!Number.isFinite(at)) continue;
    low = Math.min(low, at);
    high = Math.max(high, at);
  }
  if (low > high) return [0, 1];
  const flat = high - low <= 1e-9 * Math.abs(high);
  const margin = flat ? (axis.dates ? 0.5 : 0.05 * Math.abs(high) || 1) : padding * (high - low);
  const isGround = (end: number): boolean => grounded && end === 0 && !flat && !axis.log;
  return [isGround(low) ? 0 : low - margin, isGround(high) ? 0 : high + margin];
}

/** The range that holds `values` with a share of `padding` to spare, and about `most` round ticks in it. */
export function scaleOf(
  axis: Axis,
  values: readonly Coordinate[],
  padding: number,
  most: number,
  needs: Needs = {},
): Scale {
  const range = extent(axis, values, padding, needs.grounded);
  const whole = range[1] - range[0] >= 2 && (needs.whole ?? values.every(Number.isInteger));
  return { range, ...ticksOf(axis, range, most, whole) };
}

/** An axis on the page, in pixels. */
export interface AxisRoom extends Needs {
  readonly length: number;
  /** How far a label may reach past the end of the axis. */
  readonly overhang: number;
  /** The least distance between the labels' edges. */
  readonly gap: number;
  /** What a tick's label takes along the axis. */
  sizeOf(label: string): number;
}

/** `scaleOf`, with fewer ticks if their labels would touch: rounder ones if that does it, or every other one. */
export function fittedScale(
  axis: Axis,
  values: readonly Coordinate[],
  padding: number,
  most: number,
  room: AxisRoom,
): Scale {
  const at = (scale: Scale, tick: number): number => room.length * shareOf(axis, scale, scale.ticks[tick]);
  const half = (scale: Scale, tick: number): number => room.sizeOf(scale.labels[tick]) / 2;
  const isClear = (scale: Scale): boolean =>
    scale.ticks.every(
      (_, i) => i === 0 || at(scale, i) - at(scale, i - 1) >= half(scale, i) + half(scale, i - 1) + room.gap,
    );
  const keeping = (scale: Scale, keep: (tick: number) => boolean): Scale => ({
    range: scale.range,
    ticks: scale.ticks.filter((_, i) => keep(i)),
    labels: scale.labels.filter((_, i) => keep(i)),
  });
  const withAtMost = (count: number): Scale => {
    const scale = scaleOf(axis, values, padding, count, room);
    return keeping(scale, (i) => at(scale, i) + half(scale, i) <= room.length + room.overhang);
  };

  let scale = withAtMost(most);
  while (!isClear(scale) && most > 2) scale = withAtMost((most = Math.max(2, 0.7 * most)));
  for (let stride = 1; ; stride++) {
    const thinned = keeping(scale, (i) => i % stride === 0);
    if (isClear(thinned)) return thinned;
  }
}
