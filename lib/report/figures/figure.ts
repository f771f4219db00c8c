import { checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import { host } from '../../support/host';
import { display, type OutputTags } from '../display';
import { type Drawing, storeDrawing } from './drawing';
import { drawingOfSpec, type PlotlyFigure } from './plotly-figure';
import type { RenderOptions } from './render-options';
import { type PlotlySpec, plotlySpec } from './spec';

/**
 * A figure, from `plot`. Pass it to `show`, `paper.figure` or `exportFigure`.
 * @example const figure: Figure = plot({ lines: { Output: [1, 0.9, 0.81] } });
 */
export class Figure {
  constructor(
    /** What is drawn, with no size or font yet. @internal */
    readonly drawing: Drawing,
  ) {}

  /** The Plotly spec from which the picture, the files and the interactive view are all made. Once edited, it can be shown and exported. */
  toPlotly(options: RenderOptions = {}): PlotlySpec {
    return plotlySpec(this.drawing, options);
  }
}

/** Whether `value` is a figure, or a Plotly spec: a list of traces under `data`, and perhaps a layout. */
export function isFigure(value: unknown): value is Figure | PlotlyFigure {
  if (value instanceof Figure) return true;
  const { data } = (value ?? {}) as { data?: unknown };
  const isTrace = (trace: unknown): boolean =>
    ['x', 'y', 'z'].some((key) => typeof Object(trace)[key] === 'object') || typeof Object(trace).type === 'string';
  const hasOnlySpecKeys = (): boolean =>
    Object.keys(value as object).every((key) => /^(data|layout|config)$/.test(key));
  return Array.isArray(data) && hasOnlySpecKeys() && (data.some(isTrace) || 'layout' in (value as object));
}

/** A figure as it is, or the figure of a Plotly spec. */
export function toFigure(value: Figure | PlotlyFigure): Figure {
  if (value instanceof Figure) return value;
  if (!Array.isArray(value?.data))
    throw new InputError('Give a figure from plot(), or a Plotly spec as { data, layout }.');
  checkOptions(value, ['data', 'layout', 'config']);
  return new Figure(drawingOfSpec(value));
}

/** Shows a figure in the notebook, and keeps its data in the output for `export`. `saveAs` is the stem of its files. */
export function displayFigure({ drawing }: Figure, tags: OutputTags = {}, saveAs?: string): void {
  const { data, metadata } = host().drawFigure(drawing, saveAs);
  const bundle = { ...data, 'text/plain': `[${drawing.title || 'Figure'}]` };
  display(bundle, { ...tags, figure: storeDrawing(drawing) }, metadata);
}
