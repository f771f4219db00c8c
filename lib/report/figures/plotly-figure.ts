// Figures that the user writes as Plotly specs. Plotly lays these out itself, in the kit's look.
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { entriesIn } from '../../support/numbers';
import { splitFormulas } from '../formulas';
import { readColour, toGrey } from './colours';
import { dateText, yearsAt } from './dates';
import type { Attributes, Drawing } from './drawing';
import { isCorner } from './legend';
import { magnified, mapAttributes } from './magnify';
import { LEAST_INCHES, PIXELS_PER_POINT, pixelsOf, type RenderOptions, USUAL_WIDTH } from './render-options';
import type { PlotlySpec } from './spec';
import { AXIS_LOOK, DASHES, GREY_SCALE, OTHERS, TEXT_COLOUR } from './styles';
import { Lettering, markup } from './text';
import { NARROW } from './theme';

/**
 * A figure as Plotly and nodeplotlib take it. Its traces can be scatter, bar, histogram, box, violin, heatmap, contour,
 * histogram2d, histogram2dcontour or pie.
 * @example const own: PlotlyFigure = { data: [{ type: 'box', y: [1, 2, 2, 5] }], layout: { title: 'Spread' } };
 */
export interface PlotlyFigure {
  readonly data: readonly object[];
  readonly layout?: object;
  /** It is accepted, but has no effect. */
  readonly config?: object;
}

const SURFACES = ['heatmap', 'contour', 'histogram2d', 'histogram2dcontour'];
const TRACE_TYPES = ['scatter', 'bar', 'histogram', 'box', 'violin', ...SURFACES, 'pie'];
const DATA_KEYS = ['x', 'y', 'z', 'values', 'labels', 'q1'];
const MOST_VALUES = 2_000_000;
const DEEPEST = 12;
/** In pixels. */
const USUAL_FONT = 12;
const LEAST_READABLE_FONT = 8;
/** Height over width. */
const SHAPES = { usual: 0.6, narrow: 0.85 };

const objectAt = (owner: Attributes | undefined, key: string): Attributes => (owner?.[key] ?? {}) as Attributes;

/** A copy that JSON can hold. Titles may be plain text, as in the Plotly that nodeplotlib was written for. */
function plainCopy(spec: object): Attributes {
  let count = 0;
  const copy = (value: unknown, depth: number): unknown => {
    if (++count > MOST_VALUES || depth > DEEPEST) {
      throw new InputError(`A Plotly spec can hold ${MOST_VALUES} values, nested at most ${DEEPEST} deep.`);
    }
    if (typeof value === 'number') return Number.isFinite(value) ? value : null;
    if (typeof value !== 'object' || value === null) return typeof value === 'function' ? undefined : value;
    if (value instanceof Date) {
      const day = dateText(yearsAt(value.getTime()), 'day');
      return value.getHours() + value.getMinutes() === 0 ? day : value.toJSON();
    }
    const list = entriesIn(value);
    if (list) return Array.from(list, (entry) => copy(entry, depth + 1) ?? null);
    const entries = Object.entries(value).map(([key, inner]) => [key, copy(inner, depth + 1)]);
    const { title, titlefont, ...rest } = Object.fromEntries(entries.filter(([, inner]) => inner !== undefined));
    if (!title) return rest;
    return {
      ...rest,
      title: { ...(titlefont && { font: titlefont }), ...(typeof title === 'object' ? title : { text: title }) },
    };
  };
  return copy(spec, 0) as Attributes;
}

function checkedTrace(trace: Attributes | null, at: number): Attributes {
  const name = `Trace ${at + 1}${trace?.name ? ` ("${trace.name}")` : ''}`;
  const type = String(trace?.type ?? 'scatter').replace(/^(scatter|heatmap)gl$/, '$1');
  if (!TRACE_TYPES.includes(type)) {
    throw new InputError(
      `${name} has the type "${type}", which cannot be drawn. The kit draws ${TRACE_TYPES.join(', ')}.`,
    );
  }
  const needed = type === 'heatmap' || type === 'contour' ? ['z'] : DATA_KEYS;
  if (!trace || !needed.some((key) => Array.isArray(trace[key]) && trace[key].length > 0)) {
    throw new InputError(
      `${name} has nothing to draw. Give it ${needed.length > 1 ? 'x and y as lists' : 'z as a list of rows'}.`,
    );
  }
  if (trace.transforms)
    throw new InputError(`${name} has transforms, which Plotly no longer has. Transform the data first.`);
  const { x, y } = trace;
  if ((type === 'scatter' || type === 'bar') && Array.isArray(x) && Array.isArray(y)) {
    const [across, up] = [x, y].map((values) => (Array.isArray(values[0]) ? values[0] : values).length);
    if (across !== up) warn(`${name} has ${across} values of x and ${up} of y. Those without a partner are left out.`);
  }
  return { ...trace, type };
}

/** The annotation that `toPlotly()` makes of a title. */
const isTitle = ({ name }: Attributes): boolean => name === 'title';

function plainText(text: unknown): string {
  const untagged = (part: string): string =>
    part
      .replace(/<su([bp])>([^<{}]*)<\/su[bp]>/g, (_, kind, script) => `${kind === 'b' ? '_' : '^'}{${script}}`)
      .replace(/<br\s*\/?>/g, ' ')
      .replace(/<\/?[a-z][^<>]*>/g, '')
      .replace(/&#(\d{1,4});/g, (_, code) => String.fromCharCode(Number(code)));
  return splitFormulas(String(text ?? ''))
    .map((part) => (part.isFormula ? `$${part.text}$` : untagged(part.text)))
    .join('');
}

function titleOf(layout: Attributes): string {
  return plainText(
    objectAt(layout, 'title').text ?? (layout.annotations as Attributes[] | undefined)?.find(isTitle)?.text,
  );
}

/** The drawing that holds a spec. What cannot be drawn is refused now. */
export function drawingOfSpec({ data, layout = {} }: PlotlyFigure): Drawing {
  const spec = plainCopy({ data, layout: layout ?? {} }) as { data: Attributes[]; layout: Attributes };
  if (spec.data.length === 0) throw new InputError('The Plotly spec has no traces.');
  if (spec.layout.images) throw new InputError('The images of a Plotly layout cannot be drawn. Leave them out.');
  const plotly = { data: spec.data.map(checkedTrace), layout: spec.layout };
  return { title: titleOf(spec.layout), columns: 1, panels: [], plotly };
}

/** The kit's look, as defaults that the spec's own settings override. In grey, dashes and markers tell curves apart. */
function templateOf(greyscale: boolean): Attributes {
  const axis = { ...AXIS_LOOK, automargin: true, tickfont: { size: 11 }, title: { font: { size: 12 }, standoff: 8 } };
  const colorbar = { thickness: 12, outlinewidth: 0, title: { side: 'right' } };
  const scatter = OTHERS.map(({ dash, marker }) => ({
    line: { width: 1.8, ...(greyscale && { dash: DASHES[dash] }) },
    marker: { size: 6, ...(greyscale && { symbol: marker }) },
  }));
  return {
    data: { scatter, ...Object.fromEntries(SURFACES.map((type) => [type, [{ colorbar }]])) },
    layout: {
      ...{ xaxis: axis, yaxis: axis, legend: { itemwidth: 30 }, margin: { l: 20, r: 20, t: 14, b: 20 } },
      colorway: greyscale ? ['#222222', '#888888', '#555555', '#aaaaaa'] : OTHERS.map(({ colour }) => colour),
    },
  };
}

function inGrey({ data, layout }: NonNullable<Drawing['plotly']>): NonNullable<Drawing['plotly']> {
  const scaled = (part: Attributes): Attributes => ({ ...part, colorscale: GREY_SCALE, autocolorscale: false });
  const traces = data.map((trace) => {
    if (SURFACES.includes(trace.type as string)) return scaled(trace);
    return Array.isArray(objectAt(trace, 'marker').color)
      ? { ...trace, marker: scaled(objectAt(trace, 'marker')) }
      : trace;
  });
  const spec = {
    data: traces,
    layout: layout.coloraxis ? { ...layout, coloraxis: scaled(objectAt(layout, 'coloraxis')) } : layout,
  };
  return mapAttributes(spec, (value, key) => {
    const colour = typeof value === 'string' && /color(s|way)?$/.test(key) && readColour(value);
    return colour ? toGrey(colour) : value;
  });
}

function legendAt(place: RenderOptions['legend']): Attributes {
  if (place === undefined || place === true || place === 'each') return {};
  if (place === false || place === 'none') return { showlegend: false };
  if (place === 'right') return { showlegend: true, legend: {} };
  const [yanchor, xanchor = 'center'] = place.split('-');
  const inside = { x: xanchor === 'left' ? 0.01 : 0.99, y: yanchor === 'top' ? 0.99 : 0.01, xanchor, yanchor };
  const above = { y: 1.01, yanchor: 'bottom' };
  const below = { y: 0, yanchor: 'bottom', yref: 'container' };
  const outside = { orientation: 'h', x: 0.5, xanchor, ...(place === 'top' ? above : below) };
  return { showlegend: true, legend: isCorner(place) ? inside : outside };
}

/** The size of the figure, and how much its text is magnified. */
function sizeOf(layout: Attributes, options: RenderOptions): { width: number; height: number; factor: number } {
  const pixels = (side: 'width' | 'height', usual: number): number =>
    pixelsOf(side, options[side] ?? `${(usual / PIXELS_PER_POINT).toFixed(2)}pt`);
  const ownWidth = Number(layout.width ?? pixelsOf('width', USUAL_WIDTH));
  const ownFont = Number(objectAt(layout, 'font').size ?? USUAL_FONT);
  // A spec from `toPlotly()` has every part in a fixed place, so it can only grow or shrink as a whole.
  const isFixed = objectAt(layout, 'margin').autoexpand === false;
  const points = isFixed && options.preset ? undefined : options.fontSize;
  const asked = points && (points * PIXELS_PER_POINT) / ownFont;
  const width = pixels('width', ownWidth * ((isFixed && asked) || 1));
  const shape = layout.height
    ? Number(layout.height) / ownWidth
    : width / (asked ?? 1) < NARROW
      ? SHAPES.narrow
      : SHAPES.usual;
  const height = pixels('height', Math.max(pixelsOf('height', LEAST_INCHES.height), width * shape));
  const fitting = Math.min(width, height / shape) / ownWidth;
  const factor = asked ?? (isFixed ? fitting : 1);
  if (isFixed && (factor > 1.15 * fitting || factor * ownFont < LEAST_READABLE_FONT)) {
    warn('This spec was laid out for another size. Give the width and fontSize to toPlotly(), before you edit it.');
  }
  return { width, height, factor };
}

/** A user's spec at the size, and in the font, that the options give. */
export function specOfPlotly(drawing: Drawing, options: RenderOptions, fontStack: string): PlotlySpec {
  const own = drawing.plotly as NonNullable<Drawing['plotly']>;
  const { data, layout } = options.greyscale ? inGrey(own) : own;
  const { width, height, factor } = sizeOf(layout, options);
  const font = { size: USUAL_FONT, color: TEXT_COLOUR, ...objectAt(layout, 'font'), family: fontStack };
  const template = magnified(templateOf(options.greyscale ?? false), font.size / USUAL_FONT);

  // The title stays as it was written unless it is replaced. It gets the room that its lines need.
  const text = options.untitled ? '' : (options.title ?? drawing.title);
  const isKept = text === titleOf(layout);
  const title = objectAt(layout, 'title');
  const lettering = new Lettering(Number(objectAt(title, 'font').size ?? font.size + 1), options.font);
  const wrapped = markup(...lettering.wrap(text, width / factor - 2 * lettering.size));
  const annotations = ((layout.annotations ?? []) as Attributes[]).flatMap((note) => {
    if (!isTitle(note)) return [note];
    return text && !title.text ? [{ ...note, text: isKept ? note.text : wrapped }] : [];
  });
  const hasMarkup = isKept && /<|&\w+;/.test(String(title.text));
  const heading = annotations.some(isTitle) ? '' : hasMarkup ? String(title.text) : wrapped;
  const lines = heading ? heading.split(/<br\s*\/?>/).length + (title.subtitle ? 1 : 0) : 0;
  const margin = objectAt(layout, 'margin');
  const top = Math.max(Number(margin.t ?? 0), lines * lettering.leading + (options.legend === 'top' ? 40 : 18));
  const placed = {
    yref: 'container',
    yanchor: 'top',
    y: 1 - (factor * (lines > 1 ? 6 + lettering.size : 10)) / height,
  };

  // A title that was added to a fixed axis needs the margin to give way.
  const isTitled = ([key, axis]: [string, unknown]): boolean =>
    /^[xy]axis\d*$/.test(key) && !!objectAt(axis as Attributes, 'title').text;
  // A name that was added to a legend of equal columns may need wider ones.
  const legend = objectAt(layout, 'legend');
  const names = data.flatMap(({ name, showlegend }) =>
    showlegend === false
      ? []
      : String(name ?? '')
          .split('<br>')
          .map(plainText),
  );
  const needed = (): number => Math.ceil(new Lettering(font.size, options.font).widest(names));
  const widened =
    legend.entrywidth && !legend.entrywidthmode ? { entrywidth: Math.max(Number(legend.entrywidth), needed()) } : {};
  const spec = magnified(
    {
      data,
      layout: {
        ...layout,
        legend: { ...legend, ...widened },
        ...(width / factor < NARROW && !layout.legend && { legend: legendAt('bottom').legend }),
        ...legendAt(options.legend),
        template: typeof layout.template === 'object' ? layout.template : template,
        font,
        annotations,
        title: lines
          ? { ...placed, ...title, text: heading, font: { size: lettering.size, ...objectAt(title, 'font') } }
          : {},
        margin: {
          ...margin,
          ...(lines && { t: top }),
          ...(Object.entries(layout).some(isTitled) && { autoexpand: true }),
        },
      },
    },
    factor,
  );
  return { data: [...spec.data], layout: { ...spec.layout, width, height } };
}
