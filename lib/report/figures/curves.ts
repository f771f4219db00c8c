// From the user's lines, points, bands and fans to series.
import type * as Statistics from 'simple-statistics' with { 'resolution-mode': 'import' };
import { checkChoice, checkOptions, checkPositive } from '../../support/checks';
import { InputError } from '../../support/errors';
import { entriesIn, type Numbers, toNumbers } from '../../support/numbers';
import { formatShort } from '../format';
import { type DataFrame, isFrame } from '../frames';
import { errorsOf } from '../tables/contents';
import { checkColour } from './colours';
import type { Coordinate, Series } from './drawing';
import type { Band, Curve, Errors, Fan, Heights, PanelOptions } from './options';
import { labelled } from './pairing';
import { DASHES, MARKERS } from './styles';

export const MOST_POINTS = 100_000;
const STORED_DIGITS = 10;
const FAN_LEVELS = [0.5, 0.7, 0.9];

/** The coordinates of a curve along x, if it has any. */
type Along = readonly number[] | undefined;

export const stored = (value: number): Coordinate =>
  Number.isFinite(value) ? +value.toPrecision(STORED_DIGITS) : null;

function coordinates(name: string, values: ArrayLike<number>): Coordinate[] {
  if (!(values.length >= 1 && values.length <= MOST_POINTS)) {
    throw new InputError(`"${name}" needs a list of 1 to ${MOST_POINTS} numbers. Thin out a longer one.`);
  }
  const kept = Array.from(values, stored);
  if (kept.every((value) => value === null) && !Array.from(values).includes(-Infinity)) {
    throw new InputError(`"${name}" has no finite number to draw. Check how it was computed.`);
  }
  return kept;
}

function valuesOf(name: string, x: Along, heights: Heights): Float64Array {
  if (typeof heights === 'function' && !x) throw new InputError(`"${name}" is a function, so the plot needs an x.`);
  const y = toNumbers(`"${name}"`, typeof heights === 'function' ? x?.map((at) => heights(at)) : heights);
  if (x && x.length !== y.length) throw new InputError(`"${name}" has ${y.length} values, but x has ${x.length}.`);
  return y;
}

/** The points of a curve. With no x, they are at 0, 1, 2, ... */
export function trace(name: string, x: Along, heights: Heights): Pick<Series, 'x' | 'y'> {
  const y = coordinates(name, valuesOf(name, x, heights));
  return { x: x ? coordinates(name, x) : y.map((_, index) => index), y };
}

/** The entries of a record, or the columns of a frame, each with the frame's row labels as a Series has them. */
export function namedIn<Item>(
  option: string,
  items: Readonly<Record<string, Item>> | DataFrame = {},
): [string, Item | Numbers][] {
  if (isFrame(items)) {
    const rows = items.values as unknown[][];
    return items.columns.map((name, at) => [name, { index: items.index, values: rows.map((row) => row[at]) }]);
  }
  if (typeof items !== 'object' || items === null || (entriesIn(items) && typeof entriesIn(items)?.[0] === 'number')) {
    throw new InputError(`Give "${option}" by name, as in ${option}: { Output: … }, or as a frame.`);
  }
  return Object.entries(items);
}

/** The standard errors that a table of this frame would show, for each column that has any. */
export function errorsIn(frame: DataFrame): Record<string, number[]> {
  return Object.fromEntries(
    errorsOf(frame).map(({ column, values }) => [
      frame.columns[column],
      values.map((error) => (typeof error === 'number' ? error : NaN)),
    ]),
  );
}

/** Curves by name, each in its long form. */
export function curvesOf(option: string, curves?: PanelOptions['bars']): [string, Curve][] {
  return namedIn(option, curves).map(([name, given]) => {
    const curve = (option === 'lines' ? given : labelled(given)) as Heights | Curve;
    if (typeof curve !== 'object' || curve === null || entriesIn(curve) || !('y' in curve)) {
      return [name, { y: curve as Heights }];
    }
    checkOptions(curve, [
      'x',
      'y',
      'style',
      'color',
      'width',
      'dash',
      'thin',
      'markers',
      'marker',
      'markerSize',
      'errors',
    ]);
    return [name, curve];
  });
}

function errorEnds(name: string, x: Along, y: readonly Coordinate[], errors: Errors): Series['errors'] {
  const read = (heights: Heights): number[] => [...valuesOf(`errors of ${name}`, x ?? [...y.keys()], heights)];
  if (typeof errors === 'object' && errors !== null && 'lower' in errors) {
    checkOptions(errors, ['lower', 'upper']);
    const [lower, upper] = [read(errors.lower), read(errors.upper)];
    const wrong = lower.findIndex((end, i) => end > upper[i]);
    if (wrong >= 0) throw new InputError(`Error bar ${wrong + 1} of "${name}" has its lower end above its upper end.`);
    return { lower: lower.map(stored), upper: upper.map(stored) };
  }
  const reaches = read(errors);
  if (reaches.some((reach) => reach < 0)) throw new InputError(`The errors of "${name}" cannot be negative.`);
  const ends = (sign: number): Coordinate[] => reaches.map((reach, i) => stored((y[i] ?? NaN) + sign * reach));
  return { lower: ends(-1), upper: ends(1) };
}

/** A line, a set of points or a set of bars. */
export function curveSeries(name: string, kind: Series['kind'], x: Along, curve: Curve): Series {
  const { style = name, dash, thin, width, marker, markerSize, errors } = curve;
  if (dash) checkChoice('dash', dash, Object.keys(DASHES));
  if (marker !== undefined) checkChoice('marker', String(marker).replace(/-open$/, ''), MARKERS);
  if (width !== undefined) checkPositive(`The width of "${name}"`, width);
  if (markerSize !== undefined) checkPositive(`The markerSize of "${name}"`, markerSize);
  const points = trace(name, x, curve.y);
  return {
    ...{ name, kind, style, dash, thin, colour: checkColour(curve.color), width, marker, markerSize },
    ...points,
    errors: errors === undefined ? undefined : errorEnds(name, x, points.y, errors),
  };
}

export function bandSeries(name: string, x: Along, band: Band): Series {
  checkOptions(band, ['x', 'lower', 'upper', 'color']);
  const lower = curveSeries(name, 'band', x, { y: band.lower, color: band.color });
  return { ...lower, upper: trace(name, x ?? [...lower.y.keys()], band.upper).y };
}

/** The quantiles, period by period, that a fan's bands and median need. */
function quantilesOf(name: string, { paths = [], levels = FAN_LEVELS }: Fan): [number, Heights][] {
  const { quantileSorted } = require('simple-statistics') as typeof Statistics;
  const listed = isFrame(paths) ? namedIn('paths', paths).map(([, path]) => path) : Array.from(paths);
  const values = listed.map((path) => toNumbers(`A path of "${name}"`, path));
  if (values.length < 2 || values.some((path) => path.length !== values[0].length || !path.every(Number.isFinite))) {
    throw new InputError(`The fan "${name}" needs two or more paths of finite numbers, all of one length.`);
  }
  if (levels.length === 0 || !levels.every((level) => level > 0 && level < 1)) {
    throw new InputError(`The levels of "${name}" must lie between 0 and 1, as in [0.68, 0.9].`);
  }
  const periods = Array.from(values[0], (_, t) => values.map((path) => path[t]).sort((a, b) => a - b));
  const probabilities = [0.5, ...levels.flatMap((level) => [(1 - level) / 2, (1 + level) / 2])];
  return probabilities.map((p) => [p, periods.map((sorted) => quantileSorted(sorted, p))]);
}

/** A fan's bands, the widest and palest first, and then its median. */
export function fanSeries(name: string, x: Along, fan: Fan): Series[] {
  checkOptions(fan, ['x', 'paths', 'levels', 'quantiles', 'color']);
  if (!fan.paths === !fan.quantiles || (fan.quantiles && fan.levels)) {
    throw new InputError(`Give the fan "${name}" either paths, with or without levels, or quantiles.`);
  }
  const quantiles = fan.quantiles
    ? Object.entries(fan.quantiles).map(([p, heights]): [number, Heights] => [Number(p), heights])
    : quantilesOf(name, fan);
  quantiles.sort(([a], [b]) => a - b);
  const tails = quantiles.filter(([p]) => p < 0.5).length;
  return quantiles.flatMap(([p, lower], at) => {
    const [opposite, upper] = quantiles[quantiles.length - 1 - at];
    if (!(p >= 0 && Math.abs(p + opposite - 1) < 1e-9)) {
      throw new InputError(`The quantiles of "${name}" must be probabilities in pairs, such as 0.05 and 0.95.`);
    }
    if (p === 0.5) return curveSeries(name, 'line', x, { y: lower, color: fan.color });
    if (p > 0.5) return [];
    const band = bandSeries(`${name}, ${formatShort(100 * (opposite - p))}%`, x, { lower, upper, color: fan.color });
    return { ...band, style: name, opacity: 0.13 + (0.3 * at) / tails };
  });
}
