import { fillBlanks, withBlanks } from '../../export/pictures/formulas';
import { type MathJax, type Typesetter, typesetterOf, widthFrom } from '../../export/pictures/mathjax';
import type { Drawing } from '../../report/figures/drawing';
import { PIXELS_PER_INCH, type RenderOptions } from '../../report/figures/render-options';
import { type PlotlySpec, plotlySpec } from '../../report/figures/spec';
import { messageOf } from '../../support/errors';
import { useHost } from '../../support/host';
import { lazy } from '../../support/lazy';
import { fontFamily } from '../fonts';
import type { Packed } from '../protocol';
import { button, bytesOf, download, element, unpack } from './dom';
import { notify } from './notice';
import { moveCurves } from './plotly-curves';

/** As much of plotly.js as is used here. */
interface Plotly {
  react(place: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
  purge(place: HTMLElement): void;
  toImage(figure: object, options: object): Promise<string>;
}

/** Plotly makes the element that it draws in an emitter of its events. */
interface Emitter {
  removeAllListeners(event: string): void;
  on(event: string, listener: () => void): void;
}

interface Picture {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

const NARROWEST_INCHES = 2.5;
const DOWNLOAD_DPI = 300;
const STORED_DPI = 144;
const REST_MS = 300;

async function load<Exports>(name: Packed): Promise<Exports> {
  const module = { exports: {} };
  new Function('module', 'exports', await unpack(name))(module, module.exports);
  return module.exports as Exports;
}

const plotly = lazy(() => load<Plotly>('plotly'));

const mathjax = lazy(async () => {
  const typeset = typesetterOf(await load<MathJax>('mathjax'));
  useHost({ formulaWidth: widthFrom(typeset) });
  return typeset;
});

/** MathJax, if the figure may have a formula. */
async function typesetterFor(drawing: Drawing, { title }: RenderOptions = {}): Promise<Typesetter | undefined> {
  return /\$[^$]+\$/.test(JSON.stringify([drawing, title])) ? mathjax() : undefined;
}

/** The kit's spec of a figure, in a font that the browser has. */
function specOf(drawing: Drawing, options: RenderOptions, zoomable: boolean, typeset?: Typesetter): PlotlySpec {
  const spec = plotlySpec(drawing, options, { zoomable, fontStack: fontFamily(options.font) });
  return typeset ? withBlanks(spec, typeset, options.font) : spec;
}

/** Draws the formulas of a figure that is in the document. */
function drawFormulas(figure: Element, typeset: Typesetter): void {
  fillBlanks(figure, typeset, (blank, text) => {
    const span = blank as SVGTSpanElement;
    const { x, y } = span.getNumberOfChars() > 0 ? span.getStartPositionOfChar(0) : { x: 0, y: 0 };
    return { x, y, size: parseFloat(getComputedStyle(span.parentElement ?? text).fontSize) };
  });
}

/** The text of an SVG with its formulas drawn. Only the document can tell where their blanks are. */
function withFormulas(svg: string, typeset: Typesetter): string {
  const figure = document.body.appendChild(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement);
  try {
    drawFormulas(figure, typeset);
    return new XMLSerializer().serializeToString(figure);
  } finally {
    figure.remove();
  }
}

/** A figure as `export` lays it out: the text of an SVG, and its size in pixels. */
async function svgOf(drawing: Drawing, options: RenderOptions): Promise<Picture> {
  const typeset = await typesetterFor(drawing, options);
  const spec = specOf(drawing, options, false, typeset);
  const { width, height } = spec.layout;
  const svg = await (await plotly()).toImage(spec, { format: 'svg', width, height, imageDataOnly: true });
  return { svg: typeset ? withFormulas(svg, typeset) : svg, width, height };
}

/** A picture as a PNG in base64. */
async function pngOf({ svg, width, height }: Picture, dpi: number): Promise<string> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [width, height].map((length) => Math.round((length * dpi) / PIXELS_PER_INCH));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL().split(',')[1];
}

/** What a saved notebook holds of a figure, so that Jupyter can show it. */
export async function storedPicture(drawing: Drawing): Promise<{ png: string; width: number; height: number }> {
  const picture = await svgOf(drawing, {});
  return { png: await pngOf(picture, STORED_DPI), width: picture.width, height: picture.height };
}

/** Hands the reader a figure, in the format that its file name ends in. */
export async function downloadFigure(name: string, drawing: Drawing, options: RenderOptions = {}): Promise<void> {
  try {
    const picture = await svgOf(drawing, options);
    download(name, name.endsWith('.svg') ? picture.svg : bytesOf(await pngOf(picture, options.dpi ?? DOWNLOAD_DPI)));
  } catch (error) {
    notify(`${name} cannot be drawn: ${messageOf(error)}`);
  }
}

interface FigureOptions {
  /** The stem of its files. */
  readonly name: string;
  /** In inches. */
  readonly widest?: number;
  /** Draw it only when it comes into view. */
  readonly canWait?: boolean;
}

/** An interactive figure in a `figure` element. A picture that is there already stands in until it is drawn. */
export class FigureView {
  private readonly graph = element('div', { class: 'graph', role: 'img' });
  private readonly resizes = new ResizeObserver(() => !this.figure.hidden && this.width !== this.room() && this.draw());
  private readonly approach: IntersectionObserver;
  private readonly widest: number;
  /** The width at which it is drawn, in inches. */
  private width?: number;
  private settling?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly figure: HTMLElement,
    private drawing: Drawing,
    { name, widest = 7, canWait = false }: FigureOptions,
  ) {
    this.widest = widest;
    const save = (format: string): HTMLElement =>
      button(format.toUpperCase(), () => downloadFigure(`${name}.${format}`, this.drawing), {
        title: `Download the figure as ${format.toUpperCase()}`,
      });
    figure.append(this.graph, element('p', { class: 'tools' }, save('svg'), save('png')));
    this.approach = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && this.resizes.observe(figure),
      { rootMargin: '50%' },
    );
    if (canWait) this.approach.observe(figure);
    else this.resizes.observe(figure);
  }

  private room(): number {
    return Math.max(NARROWEST_INCHES, Math.min(this.widest, this.figure.clientWidth / PIXELS_PER_INCH));
  }

  /** Draws the figure, or another in its place. */
  async draw(drawing: Drawing = this.drawing): Promise<void> {
    this.drawing = drawing;
    this.width = this.room();
    clearTimeout(this.settling);
    try {
      const typeset = await typesetterFor(drawing);
      const { data, layout } = specOf(drawing, { width: this.width }, true, typeset);
      // On a touch screen, a drag must scroll the page.
      const dragmode = matchMedia('(pointer: coarse)').matches ? false : 'zoom';
      await (await plotly()).react(this.graph, data, { ...layout, dragmode }, { displayModeBar: false });
      if (typeset) this.keepFormulas(typeset);
      this.graph.setAttribute('aria-label', drawing.title || 'Figure');
      this.figure.querySelector('img')?.remove();
    } catch (error) {
      this.figure.append(element('pre', { class: 'warning' }, `This figure cannot be drawn: ${messageOf(error)}`));
      this.dispose();
    }
  }

  /** Draws the formulas now, and again whenever a zoom or a click on the legend has redrawn the text. */
  private keepFormulas(typeset: Typesetter): void {
    const graph = this.graph as HTMLDivElement & Emitter;
    graph.removeAllListeners('plotly_afterplot');
    graph.on('plotly_afterplot', () => drawFormulas(graph, typeset));
    drawFormulas(graph, typeset);
  }

  /** Moves the curves of the figure that is drawn, which is far quicker. Its axes follow once the curves are at rest. */
  async move(drawing: Drawing): Promise<void> {
    if (!moveCurves(this.graph, specOf(drawing, { width: this.width }, true).data)) return this.draw(drawing);
    this.drawing = drawing;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.draw(), REST_MS);
  }

  dispose(): void {
    this.resizes.disconnect();
    this.approach.disconnect();
    if (this.width !== undefined) void plotly().then((library) => library.purge(this.graph));
  }
}
