// The kit's functions that write files or start a server, as a page does them: it offers each file for download.
import { stemOf } from '../../export/formats';
import { frameFiles, type ModelExportOptions, modelFiles } from '../../export/table-files';
import type { Model } from '../../model/model';
import { drawingCsv } from '../../report/figures/csv';
import { type Figure, toFigure } from '../../report/figures/figure';
import type { PlotlyFigure } from '../../report/figures/plotly-figure';
import { checkRenderOptions, type RenderOptions } from '../../report/figures/render-options';
import type { FrameLike } from '../../report/frames';
import { show } from '../../report/show';
import type { TableOptions } from '../../report/tables/table';
import { InputError } from '../../support/errors';
import type { ExportedFile } from '../protocol';
import { reply } from './output';

export function offer(file: ExportedFile): void {
  reply({ kind: 'file', file });
}

export function exportFigure(figure: Figure | PlotlyFigure, path: string, options: RenderOptions = {}): void {
  const { drawing } = toFigure(figure);
  checkRenderOptions(options);
  if (![undefined, 'sans', 'serif'].includes(options.font)) {
    throw new InputError(
      `A page cannot read the font ${options.font}. Choose "sans" or "serif", or use "dsge-kit export".`,
    );
  }
  offer({ name: `${stemOf(path)}.csv`, content: drawingCsv(drawing) });
  for (const format of ['svg', 'png']) offer({ name: `${stemOf(path)}.${format}`, drawing, options });
}

export function exportTable(frame: FrameLike | Model, path: string, options: TableOptions = {}): void {
  for (const [name, content] of frameFiles(frame, path, options)) offer({ name, content });
}

export function exportModel(model: Model, path: string, options: ModelExportOptions = {}): void {
  for (const [name, content] of modelFiles(model, path, options)) offer({ name, content });
}

/** Every figure of a page is interactive. */
export async function viewFigure(figure: Figure | PlotlyFigure): Promise<void> {
  show(toFigure(figure));
}
