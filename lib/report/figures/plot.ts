import { checkInteger, checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { suggestion } from '../../support/spelling';
import { readColour } from './colours';
import { type Axis, LEGEND_PLACES, type Panel, type Series } from './drawing';
import { Figure } from './figure';
import { areUnrelated, legendPlace } from './legend';
import type { PlotOptions } from './options';
import { PANEL_OPTIONS, panelOf } from './panel';
import { checkRenderOptions } from './render-options';
import { methodStyle } from './styles';

export type { Curve, PanelOptions, PlotOptions } from './options';

const MOST_PANELS = 36;

/** Panels share an axis only if theirs are of one kind. */
function checkShareable(side: 'x' | 'y', panels: readonly Panel[]): void {
  const kindOf = ({ log, range, categories, dates }: Axis): string => JSON.stringify([log, range, categories, !dates]);
  if (new Set(panels.map((panel) => kindOf(panel[side]))).size === 1) return;
  const option = `share${side.toUpperCase()}`;
  throw new InputError(
    `With ${option}, the panels cannot differ in that axis’s range, log scale, dates or categories.`,
  );
}

/** A `style` that is neither a method nor a curve is taken as a colour. Failing that, it should at least be shared. */
function withStyleRead(series: Series, all: readonly Series[]): Series {
  const { name, style } = series;
  const names = all.map((other) => other.name);
  if (methodStyle(style) || names.includes(style)) return series;
  const colour = readColour(style);
  if (colour) return { ...series, colour: series.colour ?? colour };
  if (series.kind !== 'band' && !all.some((other) => other !== series && other.style === style)) {
    warn(
      `The style "${style}" of "${name}" is no method, curve or colour, so it has no effect.${suggestion(style, names)}`,
    );
  }
  return series;
}

/**
 * A figure. A line that is named after a method takes that method's colour and dash. A value that is not finite, or not
 * positive on a log axis, leaves a gap. A figure has at most 36 panels, and a curve or a grid 100,000 points, kept to ten
 * significant digits.
 * @example plot({ title: 'Output', x: [10, 20, 30], xLabel: 'Capital k_{t}', lines: { Exact: (k) => k ** 0.36 } })
 */
export function plot(options: PlotOptions): Figure {
  checkOptions(options, [...PANEL_OPTIONS, 'panels', 'columns', 'shareX', 'shareY', 'fontSize']);
  const { title = '', panels = [{}], columns = panels.length === 3 ? 3 : 2, ...rest } = options;
  const { shareX, shareY, legend, fontSize, ...defaults } = rest;
  checkInteger('The number of panels', panels.length, 1, MOST_PANELS);
  checkRenderOptions({ fontSize });
  const drawn = panels.map((own) => panelOf({ ...defaults, ...own }));
  if (shareX) checkShareable('x', drawn);
  if (shareY) checkShareable('y', drawn);
  const all = drawn.flatMap(({ series }) => series);
  return new Figure({
    title,
    columns: Math.min(checkInteger('columns', columns, 1), panels.length),
    panels: drawn.map((one) => ({
      ...one,
      x: { ...one.x, shared: shareX },
      y: { ...one.y, shared: shareY },
      series: one.series.map((series) => withStyleRead(series, all)),
    })),
    legend: legendPlace(legend, LEGEND_PLACES) ?? (areUnrelated(drawn) ? 'each' : undefined),
    fontSize,
  });
}
