import { toGrey } from './colours';
import type { ColourSurface, ContourSurface } from './drawing';
import { cellEdges } from './extents';
import { KEY, type Layout, type PlacedPanel } from './layout';
import { GREY_SCALE } from './styles';
import { markup } from './text';

function heatmapTrace(
  { x, y, z, colours, range }: ColourSurface,
  { panel, box, key }: PlacedPanel,
  layout: Layout,
): object {
  const colorbar = {
    ...{ x: (box.left + box.width + KEY.gap) / layout.width, xanchor: 'left', xpad: 0, thickness: KEY.width },
    ...{ y: 1 - box.top / layout.height, yanchor: 'top', ypad: 0, len: box.height / layout.height },
    ...{ tickvals: key?.ticks, ticktext: key?.labels.map((label) => markup(label)), ticklabeloverflow: 'allow' },
    ...{ tickfont: { size: layout.theme.small.size }, outlinewidth: 0.5 },
  };
  const colorscale = layout.greyscale ? GREY_SCALE : colours.map((colour, at) => [at / (colours.length - 1), colour]);
  const edges = { x: cellEdges(x, panel.x.log), y: cellEdges(y, panel.y.log) };
  return { type: 'heatmap', name: '', ...edges, z, zmin: range[0], zmax: range[1], colorscale, colorbar };
}

/** Plotly takes evenly spaced levels only, so any others get a trace each. */
function contourTraces({ x, y, z, levels, colour }: ContourSurface, { theme, greyscale }: Layout): object[] {
  const size = levels.length > 1 ? levels[1] - levels[0] : 1;
  const isEven = levels.every((level, at) => Math.abs(level - levels[0] - at * size) < 1e-6 * size);
  const color = greyscale ? toGrey(colour) : colour;
  const labels = { showlabels: true, labelformat: '~g', labelfont: { size: theme.small.size - 1, color } };
  return (isEven ? [levels] : levels.map((level) => [level])).map((run) => ({
    ...{ type: 'contour', name: '', x, y, z, showlegend: false, showscale: false, connectgaps: false },
    line: { color, width: 1 },
    contours: { coloring: 'none', start: run[0], end: run[run.length - 1] + size / 100, size, ...labels },
  }));
}

/** The Plotly traces of a panel's heat map and contours. */
export function surfaceTraces(placed: PlacedPanel, layout: Layout): object[] {
  const { heatmap, contours } = placed.panel;
  return [
    ...(heatmap ? [heatmapTrace(heatmap, placed, layout)] : []),
    ...(contours ? contourTraces(contours, layout) : []),
  ];
}
