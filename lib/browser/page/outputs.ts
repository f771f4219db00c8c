import type { Output } from '../../jupyter/notebook';
import { safeFileName } from '../../report/escape';
import { type Drawing, readDrawing } from '../../report/figures/drawing';
import { outputHtml, tagsOf } from '../cell-html';
import type { ExportedFile, Report } from '../protocol';
import { button, download, element, fromHtml } from './dom';
import { downloadFigure, FigureView, storedPicture } from './figures';
import { addTableTools } from './tables';

const BATCH_MS = 50;
/** Drawing all of a cell's many figures at once would freeze the page. */
const FIGURES_AT_ONCE = 4;

/** The figure of an output, unless it has none or its data are damaged. */
function drawingOf(output: Output): Drawing | undefined {
  try {
    return readDrawing(tagsOf(output).figure ?? '');
  } catch {
    return undefined;
  }
}

/** An output as a notebook file should hold it: a figure that the page has drawn gets a picture. */
export async function withPicture(output: Output): Promise<Output> {
  const drawing = drawingOf(output);
  if (!drawing || !('data' in output) || output.data['image/png']) return output;
  const picture = await storedPicture(drawing).catch(() => undefined);
  if (!picture) return output;
  const { png, ...size } = picture;
  return { ...output, data: { ...output.data, 'image/png': png }, metadata: { ...output.metadata, 'image/png': size } };
}

/** The outputs of a cell, and the element that shows them. */
export class OutputArea {
  private figures: FigureView[] = [];
  /** Outputs from this position on have changed since they were drawn. */
  private changedFrom?: number;
  private readonly files = element('p', { class: 'files' });

  /** `place` shows the `outputs` already. */
  constructor(
    private readonly place: HTMLElement,
    public outputs: Output[] = [],
  ) {
    outputs.forEach((output, index) => this.enliven(place.children[index], output));
    place.after(this.files);
  }

  clear(): void {
    for (const figure of this.figures) figure.dispose();
    this.figures = [];
    this.outputs = [];
    this.changedFrom = undefined;
    this.place.replaceChildren();
    this.files.replaceChildren();
  }

  /** Takes an output or a file from the worker. Outputs are drawn in batches, so that a flood cannot freeze the page. */
  receive(report: Report): void {
    if (report.kind === 'file') this.offer(report.file);
    if (report.kind !== 'output') return;
    const { output } = report;
    const last = this.outputs.at(-1);
    if (output.output_type === 'stream' && last?.output_type === 'stream' && last.name === output.name) {
      last.text += output.text;
    } else this.outputs.push(output);
    if (this.changedFrom === undefined) setTimeout(() => this.flush(), BATCH_MS);
    this.changedFrom ??= this.outputs.length - 1;
  }

  flush(): void {
    if (this.changedFrom === undefined) return;
    this.place.children[this.changedFrom]?.remove();
    for (const output of this.outputs.slice(this.changedFrom)) {
      this.enliven(this.place.appendChild(fromHtml(outputHtml(output))), output);
    }
    this.changedFrom = undefined;
  }

  private enliven(shown: Element, output: Output): void {
    const { table, name } = tagsOf(output);
    const stem = (kind: string): string => safeFileName(String(name ?? kind));
    const figure = shown.querySelector<HTMLElement>('figure.plot, figure.table');
    const drawing = drawingOf(output);
    if (!figure) return;
    // The contents leave out the working tables, which have neither a number nor a name to be exported under.
    const title = drawing?.title ?? figure.querySelector('figcaption')?.textContent;
    if (title && (name || drawing || /^Table \S+[.:]/.test(title))) figure.dataset.entry = title;
    if (table) addTableTools(figure, JSON.parse(table), stem('table'));
    else if (drawing) {
      const canWait = figure.querySelector('img') !== null || this.figures.length >= FIGURES_AT_ONCE;
      this.figures.push(new FigureView(figure, drawing, { name: stem('figure'), canWait }));
    }
  }

  private offer(file: ExportedFile): void {
    const save = (): unknown =>
      'content' in file ? download(file.name, file.content) : downloadFigure(file.name, file.drawing, file.options);
    this.files.append(button(file.name, save, { 'aria-label': `Download ${file.name}` }));
  }
}
