import { InputError } from '../../support/errors';
import { withoutWarnings } from '../../support/notices';
import { d3Format, type Scale, shareOf } from './axes';
import { type Axis, type Drawing, LEGEND_PLACES } from './drawing';
import { type Caption, type Layout, layOut, type PlacedLegend, type PlacedPanel } from './layout';
import { isCorner, legendPlace } from './legend';
import { magnified } from './magnify';
import { specOfPlotly } from './plotly-figure';
import { candidatesFor, checkRenderOptions, type RenderOptions } from './render-options';
import { AXIS_LOOK, TEXT_COLOUR } from './styles';
import { FONT_STACKS, markup } from './text';
import { referenceLine, shadeOf, suffixOf, tracesOf } from './traces';

/** A figure as Plotly takes it. */
export interface PlotlySpec {
  data: object[];
  layout: { width: number; height: number; [attribute: string]: unknown };
}

/** What the place that shows a spec asks of it. */
interface Setting {
  /** Leave the ticks to Plotly, so that they follow a zoom. */
  readonly zoomable?: boolean;
  /** The CSS font families for a font file. */
  readonly fontStack?: string;
}

const CENTRED = { showarrow: false, borderpad: 0, xanchor: 'center', yanchor: 'middle' };

/** An axis of dates that spans fewer years keeps its ticks in a zoom, since Plotly's would be fractions of years. */
const ZOOMABLE_YEARS = 10;

/** What lets Plotly choose the ticks, where it can write them. */
function freeTicks({ categories, ticks, dates, format }: Axis, { range: [low, high] }: Scale): object {
  if (categories || ticks || (dates && (format || high - low < ZOOMABLE_YEARS))) return {};
  return { tickmode: 'auto', exponentformat: 'power', ...(format && { tickformat: d3Format(format) }) };
}

function axesOf({ panel, box, x, y, text }: PlacedPanel, id: string, layout: Layout, zoomable: boolean): object {
  const axis = (own: Axis, scale: Scale): object => {
    const isWrapped = own === panel.x && own.categories && !own.ticks;
    // Names down the side read from the top, as the rows of a table do.
    const isReversed = own === panel.y && own.categories;
    return {
      type: own.log ? 'log' : 'linear',
      range: isReversed ? scale.range.toReversed() : scale.range,
      tickvals: scale.ticks,
      ticktext: scale.ticks.map((tick, i) => (isWrapped ? markup(...text.categories[tick]) : markup(scale.labels[i]))),
      tickangle: own === panel.x && text.slanted ? -45 : 0,
      ...{ ...AXIS_LOOK, tickfont: { size: layout.theme.small.size }, ticklabeloverflow: 'allow' },
      ...(own.categories && panel.series.some(({ offset }) => offset !== undefined) && { showgrid: false }),
      ...(zoomable && freeTicks(own, scale)),
    };
  };
  const across = [box.left, box.left + box.width].map((edge) => edge / layout.width);
  const up = [box.top + box.height, box.top].map((edge) => 1 - edge / layout.height);
  return {
    [`xaxis${id}`]: { ...axis(panel.x, x), anchor: `y${id}`, domain: across },
    [`yaxis${id}`]: { ...axis(panel.y, y), anchor: `x${id}`, domain: up },
  };
}

function referenceShapes(placed: PlacedPanel, id: string, layout: Layout): object[] {
  const lines = (side: 'x' | 'y', ends: (at: number) => object): object[] =>
    placed.panel[side].references.flatMap(([label, at]) => {
      const share = shareOf(placed.panel[side], placed[side], at);
      return share >= 0 && share <= 1 ? [{ type: 'line', ...ends(at), line: referenceLine(label, layout) }] : [];
    });
  return [
    ...lines('x', (at) => ({ xref: `x${id}`, x0: at, x1: at, yref: `y${id} domain`, y0: 0, y1: 1 })),
    ...lines('y', (at) => ({ yref: `y${id}`, y0: at, y1: at, xref: `x${id} domain`, x0: 0, x1: 1 })),
  ];
}

function shadedShapes({ panel, x }: PlacedPanel, id: string, layout: Layout): object[] {
  const [low, high] = x.range.map((end) => (panel.x.log ? 10 ** end : end));
  return (panel.shaded ?? [])
    .filter(({ from, to }) => to > low && from < high)
    .map(({ label, from, to }) => ({
      ...{ type: 'rect', layer: 'below', ...shadeOf(label, layout) },
      ...{ xref: `x${id}`, x0: Math.max(from, low), x1: Math.min(to, high), yref: `y${id} domain`, y0: 0, y1: 1 },
    }));
}

const along = ({ range: [low, high] }: Scale, share: number): number => low + share * (high - low);

function noteAnnotations({ box: panel, x, y, notes }: PlacedPanel, id: string, { theme }: Layout): object[] {
  return notes.map(({ lines, box, at }) => ({
    ...{ ...CENTRED, text: markup(...lines), font: { size: theme.small.size }, borderpad: 1 },
    ...{ showarrow: true, arrowhead: 2, arrowsize: 1.3, arrowwidth: 1, arrowcolor: '#333333', standoff: 2 },
    ...{ xref: `x${id}`, x: along(x, (at.x - panel.left) / panel.width), ax: box.left + box.width / 2 - at.x },
    ...{ yref: `y${id}`, y: along(y, 1 - (at.y - panel.top) / panel.height), ay: box.top + box.height / 2 - at.y },
  }));
}

/** The labels inside a panel are tied to its axes, so that they follow a zoom. */
function labelAnnotations({ box: panel, x, y, labels }: PlacedPanel, id: string, { theme }: Layout): object[] {
  return labels.map(({ text, box = panel }) => ({
    ...CENTRED,
    text: markup(text),
    font: { size: theme.small.size, color: '#444444' },
    xref: `x${id}`,
    x: along(x, (box.left + box.width / 2 - panel.left) / panel.width),
    yref: `y${id}`,
    y: along(y, 1 - (box.top + box.height / 2 - panel.top) / panel.height),
  }));
}

function captionAnnotation({ lines, x, y, size, upright, name }: Caption, { width, height }: Layout): object {
  const place = { xref: 'paper', x: x / width, yref: 'paper', y: 1 - y / height, textangle: upright ? -90 : 0 };
  return { ...CENTRED, text: markup(...lines), font: { size }, ...place, ...(name && { name }) };
}

function legendAttributes(legend: PlacedLegend, layout: Layout): object {
  const { width, height, theme } = layout;
  const isInRows = legend === layout.legend && legend.place !== 'right';
  return {
    ...(isInRows
      ? { orientation: 'h', x: 0.5, xanchor: 'center', entrywidth: legend.entryWidth }
      : { x: legend.left / width, xanchor: 'left' }),
    ...{ y: 1 - legend.top / height, yanchor: 'top', maxheight: 1, itemwidth: theme.sample, traceorder: 'normal' },
    bgcolor: isCorner(legend.place) ? 'rgba(255,255,255,0.8)' : 'rgba(0,0,0,0)',
  };
}

/** The first candidate that has room for the panels, and gives them the columns that the drawing asks for. */
function fittingLayout(drawing: Drawing, [options, ...smaller]: readonly RenderOptions[]): Layout {
  try {
    const layout = layOut(drawing, options);
    const { box } = layout.panels[drawing.columns - 1];
    if (smaller.length === 0 || box.top === layout.panels[0].box.top) return layout;
  } catch (error) {
    if (smaller.length === 0 || !(error instanceof InputError)) throw error;
  }
  return fittingLayout(drawing, smaller);
}

/** The one Plotly spec from which every form of a figure is made. All text but ticks and legend is an annotation. */
export function plotlySpec(drawing: Drawing, options: RenderOptions = {}, setting: Setting = {}): PlotlySpec {
  checkRenderOptions(options);
  const { zoomable = false, fontStack = FONT_STACKS[options.font === 'serif' ? 'serif' : 'sans'] } = setting;
  const candidates = candidatesFor(options, drawing.fontSize);
  if (drawing.plotly) {
    const own = (): PlotlySpec => specOfPlotly(drawing, candidates[0], fontStack);
    // On a screen, the size is the window's choice and not the user's.
    return zoomable ? withoutWarnings(own) : own();
  }
  const legend = legendPlace(options.legend, LEGEND_PLACES);
  const moved = legend && { legend, panels: drawing.panels.map((panel) => ({ ...panel, legend: undefined })) };
  const layout = fittingLayout({ ...drawing, ...moved }, candidates);
  const { theme, legends, panels } = layout;
  const inPanels = (parts: (panel: PlacedPanel, id: string, layout: Layout) => object[]): object[] =>
    panels.flatMap((panel, index) => parts(panel, suffixOf(index), layout));
  const [width, height] = [layout.width, layout.height].map((length) => Number((length * theme.scale).toFixed(2)));
  const spec = {
    data: tracesOf(layout),
    layout: {
      width,
      height,
      margin: { l: 0, r: 0, t: 0, b: 0, autoexpand: false },
      font: { family: fontStack, size: theme.legend.size, color: TEXT_COLOUR },
      barmode: 'overlay',
      showlegend: legends.some(({ rows }) => rows > 0),
      ...Object.fromEntries(legends.map((one, index) => [`legend${suffixOf(index)}`, legendAttributes(one, layout)])),
      annotations: [
        ...layout.captions.map((caption) => captionAnnotation(caption, layout)),
        ...inPanels(labelAnnotations),
        ...inPanels(noteAnnotations),
      ],
      shapes: [...inPanels(shadedShapes), ...inPanels(referenceShapes)],
      ...Object.assign({}, ...inPanels((panel, id) => [axesOf(panel, id, layout, zoomable)])),
    },
  };
  return magnified(spec, theme.scale);
}
