import { InputError } from '../../support/errors';
import { fittedScale, type Scale, scaleOf } from './axes';
import type { Drawing, Panel } from './drawing';
import { valuesOn } from './extents';
import { type Box, coversData, type Frame, type Label, type PlacedNote, placeLabels, placeNotes } from './labels';
import { isCorner, type Legend, legendOf, type Listing, listingsOf } from './legend';
import { PIXELS_PER_INCH, pixelsOf, type RenderOptions, USUAL_WIDTH } from './render-options';
import { type Theme, themeFor } from './theme';

// All lengths are in pixels, from the top left corner.
const EDGE = 6;
/** To the right of each panel, into which its last tick label may reach. */
const PANEL_GAP = 14;
/** From an axis to its tick labels, and from those to its label. */
const TICK_GAP = 11;
/** Above each panel, into which its y label may reach. */
const TOP_GAP = 10;
const NARROWEST_COLUMN = 140;
/** With no more dates than this, the last one needs its tick, and so room for that tick's label. */
const FEW_DATES = 16;
const NARROWEST_PANEL = 20;
const LOWEST_PANEL = 40;
/** The bar of colours to the right of a heat map. */
export const KEY = { gap: 8, width: 10 };
/** The most of the figure's width that a legend at its right takes, and of a panel's that one in its corner does. */
const LEGEND_SHARE = { right: 0.4, corner: 0.9 };
/** The shares by which the y axis may be lengthened, to keep the data clear of a legend in a corner. */
const HEADROOMS = [0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1];

/** Text of some lines, by its centre. */
export interface Caption {
  readonly lines: readonly string[];
  readonly x: number;
  readonly y: number;
  readonly size: number;
  /** Turned to read upwards. */
  readonly upright?: boolean;
  /** What the annotation is called in the spec. */
  readonly name?: string;
}

/** The text above and below a panel, broken into lines. */
interface PanelText {
  readonly title: readonly string[];
  readonly xLabel: readonly string[];
  readonly categories: readonly (readonly string[])[];
  /** The categories would overlap, so they are set at 45 degrees. */
  readonly slanted: boolean;
  readonly tickHeight: number;
  readonly legend?: Legend;
}

export interface PlacedPanel extends Frame {
  readonly text: PanelText;
  readonly labels: readonly Label[];
  readonly notes: readonly PlacedNote[];
  /** The scale of its heat map's colours. */
  readonly key?: Scale;
  readonly legends: readonly PlacedLegend[];
}

/** A legend, or one column of a panel's legend, with its place. */
export interface PlacedLegend extends Legend, Box {}

/** Where everything goes. It is worked out here, and not by Plotly, so that nothing depends on a browser. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly theme: Theme;
  readonly panels: readonly PlacedPanel[];
  /** The titles, and the labels of the axes. */
  readonly captions: readonly Caption[];
  /** The figure's legend, which may be empty. */
  readonly legend: PlacedLegend;
  /** That one, and then the panels' own. */
  readonly legends: readonly PlacedLegend[];
  readonly greyscale: boolean;
  /** The marks and reference lines that are named in the legend, for want of a clear place beside them. */
  readonly listed: ReadonlySet<string>;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The panels whose data lie on one of a panel's axes. */
const sharing = (side: 'x' | 'y', panel: Panel, all: readonly Panel[]): readonly Panel[] =>
  panel[side].shared ? all : [panel];

const hasSurface = ({ heatmap, contours }: Panel): boolean => (heatmap ?? contours) !== undefined;
const barsIn = (panels: readonly Panel[]): Panel['series'] =>
  panels.flatMap(({ series }) => series.filter(({ kind }) => kind === 'bar'));

function yScale(panel: Panel, all: readonly Panel[], height: number, { small }: Theme): Scale {
  const panels = sharing('y', panel, all);
  const room = {
    length: height,
    overhang: small.size,
    gap: 2,
    sizeOf: () => small.size,
    grounded: barsIn(panels).length > 0,
  };
  const padding = panels.every(hasSurface) ? 0 : 0.05;
  return fittedScale(panel.y, valuesOn('y', panel, all), padding, Math.max(5, height / 32), room);
}

function xScale(panel: Panel, all: readonly Panel[], width: number, text: PanelText, { small }: Theme): Scale {
  const panels = sharing('x', panel, all);
  const reachesEdge = ({ x, series }: Panel): boolean =>
    x.references.length > 0 ||
    (x.dates !== undefined && series.every((one) => one.x.length <= FEW_DATES)) ||
    series.some(({ kind, errors }) => errors || (kind !== 'line' && kind !== 'band'));
  const bars = barsIn(panels);
  const padding = panels.every(hasSurface) || !panels.some(reachesEdge) ? 0 : bars.length > 0 ? 0.015 : 0.04;
  const whole = bars.length > 0 ? bars.every(({ x }) => x.every(Number.isInteger)) : undefined;
  // Categories have been wrapped or slanted to fit, so they need only a line's height each.
  const room = panel.x.categories
    ? { gap: 0, sizeOf: () => (text.slanted ? small.leading : 0) }
    : { gap: 6, sizeOf: (label: string) => small.width(label) };
  const most = Math.max(5, width / 50);
  return fittedScale(panel.x, valuesOn('x', panel, all), padding, most, {
    length: width,
    overhang: PANEL_GAP,
    whole,
    ...room,
  });
}

function keyOf({ heatmap }: Panel, height: number): Scale | undefined {
  return (
    heatmap &&
    scaleOf({ label: '', log: false, references: [], range: heatmap.range }, [NaN], 0, Math.max(3, height / 40))
  );
}

/** From a panel's right edge to that of its key's ticks. */
const keyWidth = (key: Scale, { small }: Theme): number => KEY.gap + KEY.width + 6 + small.widest(key.labels);

function panelText({ title, x }: Panel, listing: Listing | undefined, width: number, theme: Theme): PanelText {
  const { label, small } = theme;
  const names = x.categories ?? [];
  const each = width / names.length;
  const longestWord = small.widest(names.flatMap((name) => (name.includes('$') ? name : name.split(/\s+/))));
  const slanted = longestWord > each - 4;
  const categories = names.map((name) => (slanted ? [name] : small.wrap(name, Math.max(longestWord, each - 8))));
  const tickHeight = slanted
    ? (small.widest(names) + small.size) / Math.SQRT2
    : small.leading * categories.reduce((most, lines) => Math.max(most, lines.length), 1);
  const wrap = (text: string): string[] => label.wrap(text, width + 2 * (PANEL_GAP - 2));
  const legend =
    listing && legendOf(listing, isCorner(listing.place) ? LEGEND_SHARE.corner * width : width + 2 * PANEL_GAP, theme);
  return { title: wrap(title), xLabel: wrap(x.label), categories, slanted, tickHeight, legend };
}

/** Panels in rows. A label that repeats its neighbour's is left out on a shared axis, and where room is short. */
function gridOf(panels: readonly Panel[], columns: number, { narrow }: Theme): Panel[][] {
  const rows = Array.from({ length: Math.ceil(panels.length / columns) }, (_, row) =>
    panels.slice(row * columns, (row + 1) * columns),
  );
  const repeats = (side: 'x' | 'y', panel: Panel, neighbour?: Panel): boolean =>
    (narrow || panel[side].shared === true) && panel[side].label === neighbour?.[side].label;
  const rowRepeats = rows.map((cells, row) => cells.every((panel, at) => repeats('x', panel, rows[row + 1]?.[at])));
  const columnRepeats = rows[0].map((_, at) =>
    rows.every((cells) => !cells[at] || repeats('y', cells[at], cells[at - 1])),
  );
  return rows.map((cells, row) =>
    cells.map((panel, column) => ({
      ...panel,
      x: rowRepeats[row] ? { ...panel.x, label: '' } : panel.x,
      y: columnRepeats[column] ? { ...panel.y, label: '' } : panel.y,
    })),
  );
}

/** The height that suits a panel. Together they are at least twice as high as the legend. */
function naturalHeight(grid: readonly Panel[][], width: number, legendHeight: number): number {
  const columns = grid[0].length;
  const single = columns === 1 && grid.length === 1;
  const shape = grid.flat().some(hasSurface) ? 0.58 : columns > 1 ? 0.52 : single ? 0.46 : 0.3;
  return Math.max(single ? 185 : 115, (shape * width) / columns, (2 * legendHeight) / grid.length);
}

function tooLow({ title }: Drawing, inches: number): InputError {
  const least = `${Math.ceil(10 * inches) / 10} inches (${Math.ceil(25.4 * inches)} mm)`;
  return new InputError(`The figure${title && ` "${title}"`} needs a height of ${least} or more at this width.`);
}

/** The room that text leaves for the panels, which all have one size. */
interface Spacing {
  readonly texts: readonly PanelText[][];
  /** Above and below each row, and to the left and right of each column. */
  readonly above: readonly number[];
  readonly below: readonly number[];
  readonly gutters: readonly number[];
  readonly rights: readonly number[];
  readonly panelWidth: number;
  readonly panelHeight: number;
}

/** What is settled before the panels are placed. */
interface Page {
  readonly grid: readonly Panel[][];
  /** What each panel's own legend lists. */
  readonly listings: readonly (Listing | undefined)[];
  readonly theme: Theme;
  readonly width: number;
  /** The height of a panel, when its rows of text take so much in all. */
  panelHeight(textHeight: number): number;
}

const yLabelOf = ({ y }: Panel, height: number, { label }: Theme): string[] =>
  label.wrap(y.label, height + 2 * TOP_GAP);

const textBelow = ({ tickHeight, xLabel }: PanelText, { label }: Theme): number =>
  TICK_GAP + tickHeight + label.leading * xLabel.length;

/** The spacing when text is broken for panels of `guessedWidth`. */
function spacingOf({ grid, theme, width, ...page }: Page, guessedWidth: number): Spacing {
  const { label, small } = theme;
  const columns = grid[0].length;
  const texts = grid.map((cells, row) =>
    cells.map((panel, column) => panelText(panel, page.listings[row * columns + column], guessedWidth, theme)),
  );
  const tallest = (heightOf: (text: PanelText) => number): number[] =>
    texts.map((row) => Math.ceil(Math.max(...row.map(heightOf))));
  const above = tallest(({ title }) => TOP_GAP + label.leading * title.length);
  const below = tallest((text) => textBelow(text, theme) + (text.legend?.place === 'bottom' ? text.legend.height : 0));
  const panelHeight = page.panelHeight(sum(above) + sum(below));

  const gutterOf = (panel: Panel, text: PanelText): number => {
    const ticks = small.widest(yScale(panel, grid.flat(), panelHeight, theme).labels);
    const firstCategory = text.slanted ? small.width(text.categories[0][0]) / Math.SQRT2 : 0;
    return Math.max(ticks + TICK_GAP + 2 + label.leading * yLabelOf(panel, panelHeight, theme).length, firstCategory);
  };
  const gutters = grid[0].map((_, column) => {
    const needed = grid.map((row, at) => (row[column] ? gutterOf(row[column], texts[at][column]) : 0));
    return Math.ceil(Math.min((0.6 * width) / columns, Math.max(...needed)));
  });
  const rightOf = (panel: Panel | undefined): number => {
    const key = panel && keyOf(panel, panelHeight);
    const lines = label.wrap(panel?.heatmap?.label ?? '', panelHeight);
    return key ? keyWidth(key, theme) + label.leading * lines.length + EDGE : PANEL_GAP;
  };
  const rights = grid[0].map((_, column) => Math.max(...grid.map((row) => rightOf(row[column]))));
  const panelWidth = (width - sum(gutters) - sum(rights)) / columns;
  return { texts, above, below, gutters, rights, panelHeight, panelWidth };
}

function captionsOf({ panel, box, y, text, key }: PlacedPanel, theme: Theme): Caption[] {
  const { size, leading } = theme.label;
  const centre = box.left + box.width / 2;
  const yLabel = yLabelOf(panel, box.height, theme);
  const keyLabel = theme.label.wrap(panel.heatmap?.label ?? '', box.height);
  const keyEnd = box.left + box.width + (key ? keyWidth(key, theme) : 0);
  const half = (lines: readonly string[]): number => (lines.length * leading) / 2;
  const ticksEnd = {
    left: box.left - TICK_GAP - theme.small.widest(y.labels),
    bottom: box.top + box.height + text.tickHeight,
  };
  return [
    { lines: text.title, size, x: centre, y: box.top - 3 - half(text.title) },
    { lines: text.xLabel, size, x: centre, y: ticksEnd.bottom + TICK_GAP - 2 + half(text.xLabel) },
    { lines: yLabel, size, x: ticksEnd.left - half(yLabel), y: box.top + box.height / 2, upright: true },
    { lines: keyLabel, size, x: keyEnd + 2 + half(keyLabel), y: box.top + box.height / 2, upright: true },
  ];
}

/** A panel's own legend, in its corner or under it. Plotly cannot wrap one within a panel, so each column is a legend. */
function placeLegend(text: PanelText, panel: Box, theme: Theme): PlacedLegend[] {
  const { legend } = text;
  if (!legend?.rows) return [];
  const { place, rows, width, height } = legend;
  if (isCorner(place)) {
    const left = panel.left + (place.endsWith('left') ? EDGE : panel.width - width - 2);
    return [{ ...legend, left, top: panel.top + (place.startsWith('top') ? 2 : panel.height - height - EDGE) }];
  }
  const columns = Math.ceil(legend.entries.size / rows);
  return Array.from({ length: columns }, (_, column) => ({
    ...legend,
    entries: new Map([...legend.entries].slice(column * rows, (column + 1) * rows)),
    left: panel.left + (panel.width - width) / 2 + (column * width) / columns,
    top: panel.top + panel.height + textBelow(text, theme) - 4,
    width: width / columns,
  }));
}

/** The y scale, lengthened if that keeps the data clear of a legend in a corner. A given or shared range stays. */
function clearOf([legend]: readonly PlacedLegend[], frame: Frame, theme: Theme): Scale {
  const { panel, box, y } = frame;
  if (!legend || !isCorner(legend.place) || panel.y.range || panel.y.shared || hasSurface(panel)) return y;
  const [low, high] = y.range;
  const rangeWith = (share: number): [number, number] =>
    legend.place.startsWith('top') ? [low, high + share * (high - low)] : [low - share * (high - low), high];
  const share = HEADROOMS.find((more) => !coversData(legend, { ...frame, y: { ...y, range: rangeWith(more) } }, theme));
  if (!share) return y;
  const range = rangeWith(share).map((end) => (panel.y.log ? 10 ** end : end)) as [number, number];
  return yScale({ ...panel, y: { ...panel.y, range } }, [], box.height, theme);
}

function placePanel(
  panel: Panel,
  all: readonly Panel[],
  box: Box,
  text: PanelText,
  listed: ReadonlySet<string>,
  theme: Theme,
): PlacedPanel {
  const legends = placeLegend(text, box, theme);
  const usual = { panel, box, x: xScale(panel, all, box.width, text, theme), y: yScale(panel, all, box.height, theme) };
  const frame = { ...usual, y: clearOf(legends, usual, theme) };
  const notes = placeNotes(frame, legends, theme);
  const labels = placeLabels(frame, listed, [...legends, ...notes.map((note) => note.box)], theme);
  return { ...frame, text, legends, notes, labels, key: keyOf(panel, box.height) };
}

/** Lays a drawing out at the size that the options give, divided by its theme's scale. */
export function layOut(drawing: Drawing, options: RenderOptions, listed: ReadonlySet<string> = new Set()): Layout {
  // 1. The title and the legend take what they need.
  const fullWidth = pixelsOf('width', options.width ?? USUAL_WIDTH);
  const theme = themeFor(fullWidth, options.font, options.fontSize);
  const width = fullWidth / theme.scale;
  const title = options.untitled ? [] : theme.title.wrap(options.title ?? drawing.title, width - 2 * EDGE);
  const titleHeight = EDGE + title.length * theme.title.leading;
  const { outer, inner } = listingsOf(drawing);
  const isBeside = outer.place === 'right';
  const legend = legendOf(
    { ...outer, names: [...outer.names, ...listed] },
    isBeside ? LEGEND_SHARE.right * width : width,
    theme,
  );
  const legendHeight = isBeside ? 0 : legend.height;
  const gridWidth = width - (isBeside ? legend.width : 0);
  const gridTop = titleHeight + (outer.place === 'top' ? legendHeight - TOP_GAP / 2 : 0);

  // 2. The panels share the rest. Their text depends on their width and their width on their text, so it takes two rounds.
  const columns = Math.max(1, Math.min(drawing.columns, Math.floor(gridWidth / NARROWEST_COLUMN)));
  const grid = gridOf(drawing.panels, columns, theme);
  const givenHeight = options.height === undefined ? undefined : pixelsOf('height', options.height) / theme.scale;
  const panelHeight = (textHeight: number): number => {
    if (givenHeight === undefined)
      return Math.round(naturalHeight(grid, gridWidth, legend.height / (isBeside ? 2 : 1)));
    const fixed = titleHeight + textHeight + legendHeight;
    const least = Math.max(fixed + grid.length * LOWEST_PANEL, titleHeight + legend.height);
    if (givenHeight < least) throw tooLow(drawing, (least * theme.scale) / PIXELS_PER_INCH);
    return (givenHeight - fixed) / grid.length;
  };
  const page = { grid, listings: inner, theme, width: gridWidth, panelHeight };
  const spacing = spacingOf(page, spacingOf(page, gridWidth / columns).panelWidth);
  if (spacing.panelWidth < NARROWEST_PANEL) {
    throw new InputError('The text leaves no room for the panels. Give a greater width or a smaller fontSize.');
  }
  const rowEnd = (rows: number): number =>
    gridTop + sum(spacing.above.slice(0, rows)) + rows * spacing.panelHeight + sum(spacing.below.slice(0, rows));

  // 3. Each panel gets its scales and its labels.
  const panels = grid.flatMap((cells, row) =>
    cells.map((panel, column) => {
      const box = {
        left:
          sum(spacing.gutters.slice(0, column + 1)) +
          sum(spacing.rights.slice(0, column)) +
          column * spacing.panelWidth,
        top: rowEnd(row) + spacing.above[row],
        width: spacing.panelWidth,
        height: spacing.panelHeight,
      };
      return placePanel(panel, drawing.panels, box, spacing.texts[row][column], listed, theme);
    }),
  );

  // 4. Labels that found no clear place go into the legend, which moves everything.
  const crowded = panels.flatMap(({ labels }) => labels.filter(({ box }) => !box).map(({ text }) => text));
  if (crowded.length > 0) return layOut(drawing, options, new Set([...listed, ...crowded]));
  const heading = { lines: title, size: theme.title.size, x: width / 2, y: (EDGE + titleHeight) / 2, name: 'title' };
  const captions = [heading, ...panels.flatMap((panel) => captionsOf(panel, theme))].filter(
    ({ lines }) => lines.length > 0,
  );
  const height = givenHeight ?? rowEnd(grid.length) + (outer.place === 'bottom' ? legendHeight : 0);
  const top = isBeside ? panels[0].box.top - EDGE : outer.place === 'top' ? titleHeight : height - legendHeight;
  const placed = { ...legend, top, left: isBeside ? gridWidth - EDGE : (width - legend.width) / 2 };
  const legends = [placed, ...panels.flatMap((panel) => panel.legends)];
  return {
    width,
    height,
    theme,
    panels,
    legend: placed,
    legends,
    listed,
    captions,
    greyscale: options.greyscale ?? false,
  };
}
