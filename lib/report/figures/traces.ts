import { greyOf, toGrey, translucent } from './colours';
import { dateText } from './dates';
import type { Axis, Coordinate, Panel, Series } from './drawing';
import { acrossOf, raised } from './extents';
import type { Layout, PlacedLegend } from './layout';
import { areUnrelated } from './legend';
import { assignStyles, DASHES, type Style } from './styles';
import { surfaceTraces } from './surface-traces';
import { markup } from './text';
import type { Theme } from './theme';

/** Above this many points, markers are drawn as a cloud of small dots. */
const CLOUD_POINTS = 100;

/** Plotly thins out a line, which shows as corners in print. It may do so only above this many points. */
const SMOOTH_POINTS = 500;

/** Above this many bars, their outlines would hide them. */
const OUTLINED_BARS = 60;

const BAND_OPACITY = 0.19;

/** Reference lines are grey. Those that the legend names differ in their dashes, and such marks in their symbols. */
const REFERENCE_DASHES = ['9px,2px', '1px,2px', '6px,2px,1px,2px', 'solid', '4px,6px', '14px,5px'];
const MARK_SYMBOLS = ['circle', 'square', 'diamond', 'triangle-up', 'triangle-down', 'pentagon'];

/** Shaded periods, by the order of their labels. They differ in darkness too. */
const SHADES = ['#0000001c', '#d55e0050', '#0072b266', '#009e731c'];

/** What follows `x` and `y` in the names of a panel's axes, or `legend` in the name of a legend. */
export const suffixOf = (index: number): string => (index === 0 ? '' : String(index + 1));

/** The line of a reference with this label. */
export function referenceLine(label: string, { listed }: Layout): object {
  const dash = REFERENCE_DASHES[[...listed].indexOf(label) % REFERENCE_DASHES.length] ?? '3px,2px';
  return { color: '#666666', width: 1, dash };
}

/** The fill of the periods with this label. */
export function shadeOf(label: string, { panels, greyscale }: Layout): object {
  const labels = new Set(panels.flatMap(({ panel }) => panel.shaded?.map((period) => period.label) ?? []));
  const shade = SHADES[[...labels].indexOf(label) % SHADES.length];
  return { fillcolor: greyscale ? toGrey(shade) : shade, line: { width: 0 } };
}

/** A log axis has no place for a number that is not positive, so it leaves a gap. */
function drawable(values: readonly Coordinate[], { log }: Axis): readonly Coordinate[] {
  return log ? values.map((value) => (value !== null && value > 0 ? value : null)) : values;
}

function band({ x, y, upper = [], opacity = BAND_OPACITY }: Series, style: Style): object {
  const whole = [...x.keys()].filter((i) => x[i] !== null && y[i] !== null && upper[i] !== null);
  const outline = (edge: readonly Coordinate[], back: readonly Coordinate[]): Coordinate[] => [
    ...whole.map((i) => edge[i]),
    ...whole.toReversed().map((i) => back[i]),
  ];
  const fill = { fill: 'toself', fillcolor: translucent(style.colour, opacity), line: { width: 0 } };
  return { x: outline(x, x), y: outline(y, upper), mode: 'lines', hoverinfo: 'skip', ...fill };
}

function bar({ x, y, base, span = 1, offset = 0, opacity }: Series, { colour }: Style, { greyscale }: Layout): object {
  const outline = { color: greyscale ? '#222222' : '#ffffff', width: x.length > OUTLINED_BARS ? 0 : 0.6 };
  const marker = { color: opacity ? translucent(colour, opacity) : colour, line: outline };
  return { type: 'bar', x, y, base, width: span, offset: offset - span / 2, marker };
}

function curve(series: Series, style: Style, theme: Theme): object {
  const { kind, x, y, dash, thin, marker, markerSize } = series;
  const cloud = kind === 'points' && x.length > CLOUD_POINTS;
  const width = series.width ?? (thin ? theme.lineWidth / 2 : theme.lineWidth);
  return {
    x: acrossOf(series),
    y,
    mode: kind === 'points' ? 'markers' : kind === 'line' && x.length > 1 ? 'lines' : 'lines+markers',
    line: { color: style.colour, dash: DASHES[dash ?? style.dash], width, simplify: x.length > SMOOTH_POINTS },
    marker: {
      color: style.colour,
      size: markerSize ?? (cloud ? 3 : theme.markerSize),
      ...(cloud ? { opacity: 0.5, symbol: marker } : { symbol: marker ?? style.marker }),
    },
  };
}

/** Error bars are drawn from their own ends, which need not lie on either side of the point. */
function errorBars(series: Series, { colour }: Style): object[] {
  if (!series.errors) return [];
  const [lower, upper] = [series.errors.lower, series.errors.upper].map((ends) => raised(series, ends));
  const y = upper.map((end, i) => (lower[i] === null ? null : end));
  const lengths = {
    array: y.map(() => 0),
    arrayminus: y.map((end, i) => (end ?? 0) - (lower[i] ?? 0)),
    symmetric: false,
  };
  const look = { color: series.kind === 'bar' ? '#111111' : colour, thickness: 1.1, width: 3 };
  return [
    { x: acrossOf(series), y, mode: 'none', hoverinfo: 'skip', showlegend: false, error_y: { ...lengths, ...look } },
  ];
}

/** White with a black edge, which shows on any line. */
function mark({ name, x, y }: Series, { listed, theme }: Layout): object {
  const symbol = MARK_SYMBOLS[([...listed].indexOf(name) + 1) % MARK_SYMBOLS.length];
  const marker = {
    symbol: `${symbol}-dot`,
    size: theme.markerSize + 2,
    color: '#ffffff',
    line: { color: '#000000', width: 1.3 },
  };
  return { x, y, mode: 'markers', marker };
}

const linesFirst = (series: readonly Series[]): Series[] =>
  series.toSorted((a, b) => +(a.kind === 'band') - +(b.kind === 'band'));

/** The look of each curve in some panels. What the user gave a curve holds also for its band, and for its followers. */
function stylesOf(panels: readonly Panel[], greyscale: boolean): (series: Series) => Style {
  const curves = linesFirst(panels.flatMap(({ series }) => series)).filter(({ kind }) => kind !== 'mark');
  const styles = assignStyles(curves.map(({ style }) => style));
  const bars = [...new Set(curves.filter(({ kind }) => kind === 'bar').map(({ style }) => style))];
  return (series) => {
    const leader = curves.find(({ name, kind }) => name === series.style && kind !== 'band');
    const usual = styles.get(series.style) as Style;
    const given = series.colour ?? leader?.colour;
    const look = {
      colour: given ?? usual.colour,
      dash: leader?.dash ?? usual.dash,
      marker: leader?.marker ?? usual.marker,
    };
    if (!greyscale) return look;
    // Bars have no dashes, so their greys are spread from dark to light.
    const lightness = bars.length > 1 ? 0.35 + (0.57 * bars.indexOf(series.style)) / (bars.length - 1) : 0.6;
    return { ...look, colour: series.kind === 'bar' ? greyOf(lightness) : toGrey(look.colour) };
  };
}

function seriesTraces(series: Series, style: () => Style, { x, y }: Panel, layout: Layout): object[] {
  const shown = { ...series, x: drawable(series.x, x), y: drawable(series.y, y) };
  if (series.kind === 'mark') return [mark(shown, layout)];
  if (series.kind === 'band') return [band(shown, style())];
  const { dates } = x;
  const hover = dates && { hovertext: series.x.map((at) => at && dateText(at, dates)), hoverinfo: 'text+y+name' };
  const body = series.kind === 'bar' ? bar(shown, style(), layout) : curve(shown, style(), layout.theme);
  return [{ ...body, ...hover }, ...errorBars(shown, style())];
}

/** The Plotly traces of a layout. A name has one entry in a legend, which toggles it in every panel. */
export function tracesOf(layout: Layout): object[] {
  const { legends, listed, greyscale } = layout;
  const panels = layout.panels.map(({ panel }) => panel);
  const named = (name: string, legend?: PlacedLegend): object => ({
    type: 'scatter',
    name: markup(...(legend?.entries.get(name) ?? [name])),
    legendgroup: name,
    showlegend: legend !== undefined,
    ...(legend && legend !== legends[0] && { legend: `legend${suffixOf(legends.indexOf(legend))}` }),
  });
  const entries = legends.flatMap((legend) =>
    [...legend.entries.keys()].map((name) => {
      const candidates = (listed.has(name) ? panels : legend.panels.map((at) => panels[at])).flatMap(
        ({ series }) => series,
      );
      return { name, legend, series: linesFirst(candidates).find((series) => series.name === name) };
    }),
  );

  // Panels that no legend ties together each start again from the first look.
  const areApart = areUnrelated(panels) && legends.every((legend) => legend.panels.length < 2);
  const sharedStyles = stylesOf(panels, greyscale);
  const data = panels.flatMap((panel, index) => {
    const styleOf = areApart ? stylesOf([panel], greyscale) : sharedStyles;
    const curves = panel.series.flatMap((series) => {
      const naming = named(series.name, entries.find((entry) => entry.series === series)?.legend);
      return seriesTraces(series, () => styleOf(series), panel, layout).map((trace) => ({ ...naming, ...trace }));
    });
    const axes = { xaxis: `x${suffixOf(index)}`, yaxis: `y${suffixOf(index)}` };
    return [...surfaceTraces(layout.panels[index], layout), ...curves].map((trace) => ({ ...trace, ...axes }));
  });

  // Reference lines and shaded periods are shapes. An empty trace stands for each in the legend.
  const standIns = entries
    .filter(({ series }) => !series)
    .map(({ name, legend }) => ({
      ...{ ...named(name, legend), x: [null], y: [null], mode: 'lines' },
      ...(listed.has(name) ? { line: referenceLine(name, layout) } : { fill: 'toself', ...shadeOf(name, layout) }),
    }));
  return [...data, ...standIns];
}
