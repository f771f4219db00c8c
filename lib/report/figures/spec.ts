import { InputError } from '../../support/errors';
import { type Scale, scaleOf } from './axes';
import { type Axis, checkRenderOptions, type Drawing, type Panel, type RenderOptions } from './drawing';
import { FONT_FAMILY, labelWidth, markup, wrapLabel } from './text';
import { legendNames, tracesOf } from './traces';

/** A figure as Plotly takes it. */
export interface PlotlySpec {
  data: object[];
  layout: { width: number; height: number; [attribute: string]: unknown };
}

export const PIXELS_PER_INCH = 96;

// Sizes in pixels. Text of 12 pixels prints at 9 points.
const [TICK_TEXT, TEXT, TITLE_TEXT] = [11, 12, 13];
const LINE = 16;
const LEGEND_LINE = 19;
const LEGEND_SAMPLE = 36;
const EDGE = 6;
const SMALLEST_PANEL = 40;

const AUTOMATIC_TICKS = { tickmode: 'auto', exponentformat: 'power' };

/** A rectangle in pixels from the top left corner. */
interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

const widest = (labels: readonly string[], size: number): number =>
  labels.reduce((most, label) => Math.max(most, labelWidth(label, size)), 0);

function yScale({ y, series }: Panel, height: number): Scale {
  const values = series.flatMap((one) => [...one.y, ...(one.upper ?? [])]);
  return scaleOf(y, values, 0.05, Math.max(5, height / 32));
}

/** The x scale, with fewer ticks if their labels would touch. */
function xScale({ x, series }: Panel, width: number): Scale {
  const values = series.flatMap((one) => one.x);
  const padding = x.references.length > 0 || series.some(({ kind }) => /marked|points/.test(kind)) ? 0.04 : 0;
  const first = scaleOf(x, values, padding, Math.max(5, width / 50));
  const fitting = width / (widest(first.labels, TICK_TEXT) + 10);
  return first.ticks.length <= fitting ? first : scaleOf(x, values, padding, Math.max(2, fitting));
}

/** Lays a drawing out on a page of a given size. All text but the tick labels and the legend is an annotation. */
class Page {
  readonly annotations: object[] = [];
  readonly shapes: object[] = [];
  readonly axes: Record<string, object> = {};

  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly zoomable: boolean,
  ) {}

  write(lines: readonly string[], left: number, top: number, look: object = {}): void {
    if (lines.length === 0) return;
    const place = { xref: 'paper', yref: 'paper', x: left / this.width, y: 1 - top / this.height };
    const text = { text: markup(...lines), showarrow: false, borderpad: 0, xanchor: 'center', yanchor: 'middle' };
    this.annotations.push({ ...place, ...text, ...look });
  }

  addPanel(panel: Panel, index: number, box: Box, text: PanelText): void {
    const id = index === 0 ? '' : String(index + 1);
    const [right, bottom, centre] = [box.left + box.width, box.top + box.height, box.left + box.width / 2];
    const [x, y] = [xScale(panel, box.width), yScale(panel, box.height)];
    const xLabels = panel.x.categories ? text.categories : x.labels.map((label) => [label]);
    const yLabels = y.labels.map((label) => [label]);
    this.axes[`xaxis${id}`] = axisSpec(panel.x, x, xLabels, `y${id}`, [box.left / this.width, right / this.width]);
    this.axes[`yaxis${id}`] = axisSpec(panel.y, y, yLabels, `x${id}`, [
      1 - bottom / this.height,
      1 - box.top / this.height,
    ]);
    if (text.slanted) Object.assign(this.axes[`xaxis${id}`], { tickangle: -45 });
    if (this.zoomable) {
      for (const name of panel.x.categories ? ['y'] : ['x', 'y'])
        Object.assign(this.axes[`${name}axis${id}`], AUTOMATIC_TICKS);
    }
    this.write(text.title, centre, box.top - 3 - (text.title.length * LINE) / 2);
    this.write(text.xLabel, centre, bottom + 9 + (text.tickLines + text.xLabel.length / 2) * LINE);
    const yLabel = wrapLabel(panel.y.label, TEXT, box.height + 2 * LINE);
    const yLabelCentre = box.left - widest(y.labels, TICK_TEXT) - 11 - (yLabel.length * LINE) / 2;
    this.write(yLabel, yLabelCentre, box.top + box.height / 2, { textangle: -90 });
    this.addReferences(panel.x, x, 'x', 'y', id);
    this.addReferences(panel.y, y, 'y', 'x', id);
  }

  private addReferences(axis: Axis, { range }: Scale, along: string, across: string, id: string): void {
    for (const [label, at] of axis.references) {
      const position = axis.log ? Math.log10(at) : at;
      const share = (position - range[0]) / (range[1] - range[0]);
      if (!(share >= 0 && share <= 1)) continue;
      const frame = { [`${along}ref`]: along + id, [`${across}ref`]: `${across}${id} domain` };
      const ends = { [`${along}0`]: at, [`${along}1`]: at, [`${across}0`]: 0, [`${across}1`]: 1 };
      this.shapes.push({ type: 'line', ...frame, ...ends, line: { color: '#666666', width: 1, dash: '3px,2px' } });
      if (!label) continue;
      const anchors =
        along === 'x'
          ? { xanchor: share > 0.7 ? 'right' : 'left', yanchor: 'top' }
          : { xanchor: 'right', yanchor: share > 0.85 ? 'top' : 'bottom' };
      const text = { text: markup(label), showarrow: false, font: { size: TICK_TEXT, color: '#555555' } };
      this.annotations.push({ ...frame, [along]: position, [across]: 1, ...anchors, ...text });
    }
  }
}

function axisSpec(axis: Axis, scale: Scale, labels: readonly string[][], anchor: string, domain: number[]): object {
  return {
    ...{ type: axis.log ? 'log' : 'linear', range: scale.range, anchor, domain },
    ...{ tickvals: scale.ticks, ticktext: labels.map((lines) => markup(...lines)), tickangle: 0 },
    ...{ ticks: 'outside', ticklen: 4, tickfont: { size: TICK_TEXT }, ticklabeloverflow: 'allow' },
    ...{ showline: true, linecolor: '#444444', gridcolor: '#ececec', zeroline: false },
  };
}

/** The text above and below a panel, broken into lines. */
interface PanelText {
  readonly title: string[];
  readonly xLabel: string[];
  readonly categories: string[][];
  /** The categories would overlap, so they are set at 45 degrees. */
  readonly slanted: boolean;
  readonly tickLines: number;
}

function panelText({ title, x }: Panel, cellWidth: number): PanelText {
  const room = cellWidth - 50;
  const names = x.categories ?? [];
  const categories = names.map((name) => wrapLabel(name, TICK_TEXT, room / names.length - 8));
  const slanted = widest(categories.flat(), TICK_TEXT) > room / categories.length;
  const tickLines = slanted
    ? (widest(names, TICK_TEXT) + TICK_TEXT) / Math.SQRT2 / LINE
    : Math.max(1, ...categories.map((lines) => lines.length));
  return {
    title: wrapLabel(title, TEXT, room),
    xLabel: wrapLabel(x.label, TEXT, room),
    categories: slanted ? names.map((name) => [name]) : categories,
    slanted,
    tickLines,
  };
}

/** The legend goes under the panels, where it cannot hide data, in as many equal columns as fit. */
function legendOf(
  drawing: Drawing,
  width: number,
): { height: number; entryWidth: number; entries: Map<string, string[]> } {
  const room = width - 2 * EDGE;
  const sample = LEGEND_SAMPLE + 15;
  const entries = new Map(legendNames(drawing).map((name) => [name, wrapLabel(name, TEXT, room - sample - 6)]));
  const lines = [...entries.values()].flat();
  const entryWidth = Math.ceil(widest(lines, TEXT)) + 6;
  const rows = Math.ceil(entries.size / Math.max(1, Math.floor(room / (entryWidth + sample))));
  const height = rows > 0 ? rows * LEGEND_LINE + (lines.length - entries.size) * LINE + 8 : 0;
  return { height, entryWidth, entries };
}

const pixels = (inches: number): number => Math.round(inches * PIXELS_PER_INCH);

/** The one Plotly spec from which every form of a figure is made. A zoomable one leaves the ticks to Plotly. */
export function plotlySpec(drawing: Drawing, options: RenderOptions = {}, { zoomable = false } = {}): PlotlySpec {
  checkRenderOptions(options);
  const { panels } = drawing;
  const width = pixels(options.width ?? 7);
  const columns = Math.max(1, Math.min(drawing.columns, Math.floor(width / 160)));
  const rows = Math.ceil(panels.length / columns);
  const cellWidth = (width - EDGE) / columns;
  const title = options.untitled ? [] : wrapLabel(drawing.title, TITLE_TEXT, width - 4 * EDGE);
  const legend = legendOf(drawing, width);
  const texts = panels.map((panel) => panelText(panel, cellWidth));
  const top = EDGE + title.length * (LINE + 1);
  const above = 10 + LINE * Math.max(...texts.map((text) => text.title.length));
  const below = 12 + Math.ceil(LINE * Math.max(...texts.map((text) => text.tickLines + text.xLabel.length)));
  const fixed = top + rows * (above + below) + legend.height;
  const natural = Math.max(panels.length > 1 ? 130 : 180, cellWidth * (columns > 1 ? 0.52 : rows > 1 ? 0.3 : 0.46));
  const height = options.height === undefined ? Math.round(fixed + rows * natural) : pixels(options.height);
  const panelHeight = (height - fixed) / rows;
  if (panelHeight < SMALLEST_PANEL) {
    const least = Math.ceil((10 * (fixed + rows * SMALLEST_PANEL)) / PIXELS_PER_INCH) / 10;
    throw new InputError(`The figure "${drawing.title}" needs a height of ${least} inches or more at this width.`);
  }

  const page = new Page(width, height, zoomable);
  page.write(title, width / 2, (EDGE + top) / 2, { font: { size: TITLE_TEXT } });
  const gutters = panels.map((panel) => {
    const labelLines = wrapLabel(panel.y.label, TEXT, panelHeight + 2 * LINE).length;
    return Math.ceil(widest(yScale(panel, panelHeight).labels, TICK_TEXT)) + 14 + labelLines * LINE;
  });
  panels.forEach((panel, index) => {
    const [row, column] = [Math.floor(index / columns), index % columns];
    const gutter = Math.min(cellWidth / 2, Math.max(...gutters.filter((_, other) => other % columns === column)));
    const place = { left: column * cellWidth + gutter, top: top + above + row * (above + panelHeight + below) };
    page.addPanel(panel, index, { ...place, width: cellWidth - gutter - 14, height: panelHeight }, texts[index]);
  });

  return {
    data: tracesOf(drawing, legend.entries, options.greyscale ?? false),
    layout: {
      ...{ width, height, margin: { l: 0, r: 0, t: 0, b: 0, autoexpand: false } },
      font: { family: `${FONT_FAMILY}, Verdana, sans-serif`, size: TEXT, color: '#111111' },
      showlegend: legend.height > 0,
      legend: {
        ...{ orientation: 'h', x: 0.5, xanchor: 'center', y: legend.height / height, yanchor: 'top', maxheight: 1 },
        ...{ itemwidth: LEGEND_SAMPLE, entrywidth: legend.entryWidth, traceorder: 'normal', bgcolor: 'rgba(0,0,0,0)' },
      },
      annotations: page.annotations,
      shapes: page.shapes,
      ...page.axes,
    },
  };
}
