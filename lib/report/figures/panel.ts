// From the options of one panel to what it shows.
import { checkChoice, checkFinite, checkOptions, warnIfIdle } from '../../support/checks';
import { InputError } from '../../support/errors';
import { entriesIn } from '../../support/numbers';
import { isMissing } from '../danfo/cells';
import { isFrame } from '../frames';
import { Abscissa, labelsOf } from './abscissa';
import { checkFormat } from './axes';
import { groupedBars, histogramSeries, spreadPoints, stackedBars } from './bars';
import { bandSeries, curveSeries, curvesOf, errorsIn, fanSeries, namedIn, trace } from './curves';
import { density } from './density';
import { type Axis, type Note, type Panel, PANEL_LEGEND_PLACES, type Period, type Series } from './drawing';
import { legendPlace } from './legend';
import type { Band, Curve, Errors, Pair, PanelOptions, Position, Positions, References } from './options';
import { indexOf, labelled, labelsShared, pairedErrors, pairedWith } from './pairing';
import { contourSurface, gridLabels, heatmapSurface } from './surfaces';

export const PANEL_OPTIONS = [
  ...([
    'title',
    'x',
    'lines',
    'points',
    'bars',
    'stacked',
    'errors',
    'densities',
    'histograms',
    'bins',
    'counts',
  ] as const),
  ...([
    'bands',
    'fans',
    'heatmap',
    'contours',
    'shaded',
    'horizontal',
    'vertical',
    'marks',
    'notes',
    'markers',
  ] as const),
  ...([
    'legend',
    'xLabel',
    'yLabel',
    'xLog',
    'yLog',
    'xRange',
    'yRange',
    'xFormat',
    'yFormat',
    'xTicks',
    'yTicks',
  ] as const),
];

function axisOf(side: 'x' | 'y', options: PanelOptions, scale: Abscissa, usualLabel = ''): Axis {
  const { [`${side}Label` as const]: label = usualLabel, [`${side}Log` as const]: log = false } = options;
  const { [`${side}Format` as const]: format, [`${side}Ticks` as const]: ticks } = options;
  const { categories, dates } = scale;
  const ends = options[`${side}Range`];
  const range = ends?.map((end) => scale.at(`An end of ${side}Range`, end)) as [number, number] | undefined;
  if (range && !(range[0] < range[1] && (!log || range[0] > 0))) {
    throw new InputError(`The range [${ends?.join(', ')}] must rise${log ? ', and be positive on a log axis' : ''}.`);
  }
  if (log && dates) throw new InputError('An axis of dates cannot have a log scale.');
  if (categories) warnIfIdle(options, [`${side}Format`], 'on an axis of names');
  else if (format !== undefined) checkFormat(format, dates);
  const placed = (what: string, places: References<Position>): [string, number][] => {
    const list = entriesIn(places);
    const entries = list ? Array.from(list, (at) => ['', at] as const) : Object.entries(places);
    return entries.map(([name, at]) => [name, scale.at(what, at as Position)]);
  };
  const references = placed('A reference line', options[side === 'x' ? 'vertical' : 'horizontal'] ?? []);
  return { label, log, range, references, categories, dates, format, ticks: ticks && placed('A tick', ticks) };
}

function pointOf(what: string, point: Pair, across: Abscissa): [number, number] {
  if (!Array.isArray(point) || point.length !== 2) throw new InputError(`Give ${what} as [x, y].`);
  const name = what.replace('t', 'T');
  return [across.at(name, point[0]), checkFinite(name, point[1])];
}

function notesOf({ notes = {} }: PanelOptions, across: Abscissa): Note[] {
  return Object.entries(notes).map(([text, note]) => {
    const places = typeof note === 'object' && note !== null && !Array.isArray(note) ? note : { at: note };
    const { at, from } = places as { at: Pair; from?: Pair };
    checkOptions(places as { at: Pair; from?: Pair }, ['at', 'from']);
    const what = `the note "${text}"`;
    return { text, at: pointOf(what, at, across), from: from && pointOf(what, from, across) };
  });
}

/** The runs of 1 or true in a Series, such as FRED's indicator of recessions. Each lasts until the next row starts. */
function runsOf(flags: ArrayLike<unknown>, starts: readonly number[]): [number, number][] {
  const isOn = Array.from(flags, (flag) => {
    if (!isMissing(flag) && ![0, 1, false, true].includes(flag as number))
      throw new InputError(`A Series of periods to shade must hold 0 and 1, or false and true, not ${String(flag)}.`);
    return Boolean(flag);
  });
  if (starts.length < 2 || starts.some((start, row) => start <= starts[row - 1]))
    throw new InputError('A Series of periods to shade needs two or more rows, the earliest first.');
  const [beforeLast, last] = starts.slice(-2);
  const edges = [...starts, 2 * last - beforeLast];
  const switches = edges.filter((_, row) => (isOn[row] ?? false) !== (isOn[row - 1] ?? false));
  return switches.flatMap((from, at): [number, number][] => (at % 2 === 0 ? [[from, switches[at + 1]]] : []));
}

function periodsOf({ shaded = [] }: PanelOptions, across: Abscissa): Period[] {
  const groups: [string, unknown][] = entriesIn(shaded) ? [['', shaded]] : namedIn('shaded', shaded as never);
  const place = (end: unknown): number => across.at('An end of a shaded period', end as Position);
  return groups.flatMap(([label, periods]) => {
    const flags = entriesIn(periods);
    const { index } = (periods ?? {}) as { index?: unknown[] };
    if (flags && index) return runsOf(flags, index.map(place)).map(([from, to]) => ({ label, from, to }));
    return (Array.isArray(periods) && periods.every(Array.isArray) ? periods : [periods]).map((period) => {
      if (!Array.isArray(period) || period.length !== 2) throw new InputError('Give a shaded period as [from, to].');
      const [from, to] = period.map(place);
      if (from >= to) throw new InputError(`The shaded period [${period.join(', ')}] must end after it starts.`);
      return { label, from, to };
    });
  });
}

/** The lines, points and bars, each with its error bars. */
function curvesIn(options: PanelOptions): [string, Curve][][] {
  const errors = new Map(namedIn('errors', options.errors).map(([name, given]) => [name, labelled(given) as Errors]));
  const kinds = (['lines', 'points', 'bars'] as const).map((option) => curvesOf(option, options[option]));
  const names = kinds.flat().map(([name]) => name);
  for (const name of errors.keys()) checkChoice('curve', name, names);
  const ownErrors = isFrame(options.bars) && !options.errors && !options.stacked ? errorsIn(options.bars) : {};
  for (const [name, reaches] of Object.entries(ownErrors)) errors.set(name, reaches);
  return kinds.map((curves) => curves.map(([name, curve]) => [name, { errors: errors.get(name), ...curve }]));
}

export function panelOf(options: PanelOptions): Panel {
  checkOptions(options, PANEL_OPTIONS);
  const { heatmap, contours } = options;
  if (!options.bars) warnIfIdle(options, ['stacked'], 'without bars');
  if (!options.histograms) warnIfIdle(options, ['bins', 'counts'], 'without histograms');
  const [lines, points, bars] = curvesIn(options);
  const bands = Object.entries(options.bands ?? {});
  const fans = Object.entries(options.fans ?? {});

  // 1. Every x that was given decides whether the axis holds numbers, dates or categories.
  const carriers = new Map<{ x?: Positions }, unknown>([
    ...[...lines, ...bars, ...points].map(([, curve]) => [curve, curve.y] as const),
    ...bands.map(([, band]) => [band, band?.lower] as const),
    ...fans.map(([, fan]) => [fan, isFrame(fan?.paths) ? fan.paths : Object.values(fan?.quantiles ?? {})[0]] as const),
  ]);
  const ownLabels = (item: { x?: Positions }): readonly unknown[] | undefined =>
    item?.x ? labelsOf(item.x) : options.x ? undefined : indexOf(carriers.get(item));
  const main = options.x
    ? labelsOf(options.x)
    : ([...carriers].map(([item, values]) => (item?.x ? undefined : indexOf(values))).find(Boolean) ??
      [options.lines, options.bars, options.points].find(isFrame)?.index ??
      gridLabels(heatmap ?? contours, 'x'));
  const others = [...[...carriers.keys()].map(ownLabels), gridLabels(heatmap, 'x'), gridLabels(contours, 'x')];
  const across = new Abscissa(
    main,
    others.filter((labels) => labels !== undefined),
    bars.length > 0,
  );
  const up = new Abscissa(gridLabels(heatmap ?? contours, 'y'));
  const x = axisOf('x', options, across);
  if (x.log && (options.bars || options.histograms)) throw new InputError('Bars cannot stand on a log scale of x.');

  // 2. The series, from the back to the front.
  const along = (item: { x?: Positions }): number[] | undefined => across.along(ownLabels(item));
  const drawn = (name: string, kind: Series['kind'], curve: Curve): Series => {
    const shared = labelsShared(name, curve.x ?? options.x, curve.y);
    const y = pairedWith(`The values of "${name}"`, curve.y, shared);
    const errors = pairedErrors(name, curve.errors, shared ?? indexOf(curve.y) ?? ownLabels(curve) ?? main);
    return curveSeries(name, kind, along(curve), { ...curve, y, errors });
  };
  const filled = (name: string, band: Band): Series => {
    const shared = labelsShared(name, band?.x ?? options.x, band?.lower);
    const lower = pairedWith(`The lower values of "${name}"`, band?.lower, shared);
    const upper = pairedWith(`The upper values of "${name}"`, band?.upper, shared ?? indexOf(band?.lower));
    return bandSeries(name, along(band), { ...band, lower, upper });
  };
  const isMarked = ({ markers, marker, markerSize }: Curve): boolean =>
    markers ?? (marker !== undefined || markerSize !== undefined || options.markers === true);
  const dots = points.map(([name, curve]) => drawn(name, 'points', curve));
  const { bins, counts } = options;
  const series = [
    ...bands.map(([name, band]) => filled(name, band)),
    ...histogramSeries(namedIn('histograms', options.histograms), { bins, counts, range: x.range }),
    ...(options.stacked ? stackedBars : groupedBars)(bars.map(([name, curve]) => drawn(name, 'bar', curve))),
    ...fans.flatMap(([name, fan]) => fanSeries(name, along(fan), fan)),
    ...lines.map(([name, curve]) => drawn(name, isMarked(curve) ? 'marked-line' : 'line', curve)),
    ...namedIn('densities', options.densities).map(([name, sample]) => {
      const estimate = density(sample, { range: x.range });
      return curveSeries(name, 'line', estimate.x, { y: estimate.y });
    }),
    ...(across.categories && bars.length + lines.length === 0 ? spreadPoints(dots) : dots),
    ...Object.entries(options.marks ?? {}).map(([name, point]): Series => {
      const [at, height] = pointOf(`the mark "${name}"`, point, across);
      return { name, kind: 'mark', style: name, ...trace(name, [at], [height]) };
    }),
  ];
  if (series.length === 0 && !heatmap && !contours) {
    throw new InputError(
      'A panel is empty. Give it lines, points, bars, densities, histograms, bands, fans, a heatmap or contours.',
    );
  }

  const measure = options.histograms && counts ? 'Count' : options.densities || options.histograms ? 'Density' : '';
  return {
    title: options.title ?? '',
    x,
    y: axisOf('y', options, up, measure),
    series,
    heatmap: heatmap && heatmapSurface(heatmap, across, up),
    contours: contours && contourSurface(contours, across, up),
    shaded: options.shaded && periodsOf(options, across),
    notes: options.notes && notesOf(options, across),
    legend: legendPlace(options.legend, PANEL_LEGEND_PLACES),
  };
}
