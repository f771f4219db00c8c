import { dirname } from 'node:path';
import type { Model } from '../model/model';
import { type Figure, toFigure } from '../report/figures/figure';
import type { PlotlyFigure } from '../report/figures/plotly-figure';
import type { RenderOptions } from '../report/figures/render-options';
import type { FrameLike } from '../report/frames';
import type { TableOptions } from '../report/tables/table';
import { type Files, writeExport } from './folder';
import { figureFiles, stemOf, warnOfEnding } from './formats';
import { renderFigure } from './pictures/render';
import { frameFiles, type ModelExportOptions, modelFiles } from './table-files';

function writeFiles(path: string, files: Files): void {
  writeExport(dirname(path), files);
  warnOfEnding(path, files);
}

/**
 * Writes `path`.svg, .png and .pdf, and the figure's data as `path`.csv. It takes a Plotly spec too.
 * @example
 * const figure = plot({ lines: { Output: [1, 0.9, 0.81] } });
 * exportFigure(figure, 'thesis/output', { width: '85mm', font: 'serif', title: 'Output after a shock' });
 */
export function exportFigure(figure: Figure | PlotlyFigure, path: string, options: RenderOptions = {}): void {
  const { drawing } = toFigure(figure);
  const files = figureFiles(stemOf(path), drawing, renderFigure(drawing, options));
  writeFiles(path, files);
}

/**
 * Writes a frame, a result such as moments, or a model's parameters as a table. A path that ends in .docx, .xlsx, .html
 * or .txt gives that file. Any other gives `path`.tex (booktabs), .md and .csv.
 * @example
 * exportTable({ Benchmark: growth.steadyState() }, 'thesis/steady-state', { title: 'Steady state', decimals: 2 });
 * exportTable(growth, 'thesis/parameters.docx');
 */
export function exportTable(frame: FrameLike | Model, path: string, options: TableOptions = {}): void {
  const files = frameFiles(frame, path, options);
  writeFiles(path, files);
}

/**
 * Writes a model's numbered equations and the table of its parameters as `path`.tex, for a document to `\input`.
 * @example exportModel(growth, 'thesis/model', { parts: ['equations', 'parameters', 'steady-state'] });
 */
export function exportModel(model: Model, path: string, options: ModelExportOptions = {}): void {
  const files = modelFiles(model, path, options);
  writeFiles(path, files);
}
