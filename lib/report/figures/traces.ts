import type { Axis, Coordinate, Dash, Drawing, Series } from './drawing';
import { assignStyles, type Style } from './styles';
import { markup } from './text';

/** Dashes and gaps in pixels. Plotly's own patterns are too long to tell apart in a legend. */
export const DASHES: Readonly<Record<Dash, string>> = {
  solid: 'solid',
  dash: '6px,4px',
  dot: '2px,3px',
  dashdot: '7px,3px,2px,3px',
  shortdash: '4px,2px',
  loosedash: '5px,8px',
  longdash: '12px,4px',
  longdashdot: '11px,3px,2px,3px,2px,3px',
};

/** Above this many points, markers are drawn as a cloud of small dots. */
const CLOUD_POINTS = 100;

/** Plotly thins out a line, which shows as corners in print. It may do so only above this many points. */
const SMOOTH_POINTS = 500;

/** The names in the legend: all of them, unless each panel has the same single curve. */
export function legendNames({ panels }: Drawing): string[] {
  const names = [...new Set(panels.flatMap(({ series }) => series.map(({ name }) => name)))].filter(Boolean);
  return names.length > 1 ? names : [];
}

/** A log axis has no place for a number that is not positive, so it leaves a gap. */
function drawable(values: readonly Coordinate[], { log }: Axis): readonly Coordinate[] {
  return log ? values.map((value) => (value !== null && value > 0 ? value : null)) : values;
}

function shape({ kind, x, y, upper = [], dash }: Series, style: Style): object {
  if (kind === 'band') {
    const whole = [...x.keys()].filter((i) => x[i] !== null && y[i] !== null && upper[i] !== null);
    const outline = (edge: readonly Coordinate[], back: readonly Coordinate[]): Coordinate[] => [
      ...whole.map((i) => edge[i]),
      ...whole.toReversed().map((i) => back[i]),
    ];
    const fill = { fill: 'toself', fillcolor: `${style.colour}30`, line: { width: 0 } };
    return { x: outline(x, x), y: outline(y, upper), mode: 'lines', hoverinfo: 'skip', ...fill };
  }
  const cloud = kind === 'points' && x.length > CLOUD_POINTS;
  return {
    x,
    y,
    mode: kind === 'points' ? 'markers' : kind === 'line' && x.length > 1 ? 'lines' : 'lines+markers',
    line: { color: style.colour, dash: DASHES[dash ?? style.dash], width: 1.8, simplify: x.length > SMOOTH_POINTS },
    marker: { color: style.colour, ...(cloud ? { size: 3, opacity: 0.5 } : { size: 7, symbol: style.marker }) },
  };
}

/** The Plotly traces of a drawing. A name has one entry in the legend, which toggles it in every panel. */
export function tracesOf(
  drawing: Drawing,
  legend: ReadonlyMap<string, readonly string[]>,
  greyscale: boolean,
): object[] {
  const all = drawing.panels.flatMap(({ series, x, y }, panel) =>
    series.map((one) => ({ series: { ...one, x: drawable(one.x, x), y: drawable(one.y, y) }, panel })),
  );
  const linesFirst = all.map(({ series }) => series).sort((a, b) => +(a.kind === 'band') - +(b.kind === 'band'));
  const styles = assignStyles(
    linesFirst.map(({ style }) => style),
    greyscale,
  );
  const listed = [...legend.keys()].map((name) => linesFirst.find((series) => series.name === name));
  return all.map(({ series, panel }) => ({
    type: 'scatter',
    name: markup(...(legend.get(series.name) ?? [series.name])),
    legendgroup: series.name,
    showlegend: listed.includes(series),
    xaxis: panel === 0 ? 'x' : `x${panel + 1}`,
    yaxis: panel === 0 ? 'y' : `y${panel + 1}`,
    ...shape(series, styles.get(series.style) as Style),
  }));
}
