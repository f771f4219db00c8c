// All that the kit relies on inside pdfkit and fontkit: that a document takes a font which is parsed already, that
// the font keeps its glyphs in `_glyphs`, and that a document can be read as soon as it has ended.
import { loadPackage } from '../../node/packages';
import { PIXELS_PER_INCH } from '../../report/figures/render-options';
import type { Typeface } from './fonts';

type Pdfkit = typeof import('pdfkit');
type SvgToPdf = (document: object, svg: string, x: number, y: number, options: object) => void;

const POINTS_PER_PIXEL = 72 / PIXELS_PER_INCH;
const SHORTEST_DASH = 0.001;

/** An SVG of so many pixels as a PDF with its fonts inside. A text takes the first typeface that it names. */
export function toPdf(svg: string, size: { width: number; height: number }, typefaces: readonly Typeface[]): Buffer {
  const pdfkit = loadPackage<Pdfkit & { default?: Pdfkit }>('pdfkit');
  const Document = pdfkit.default ?? pdfkit;
  const width = size.width * POINTS_PER_PIXEL;
  const height = size.height * POINTS_PER_PIXEL;
  const document = new Document({ size: [width, height], margin: 0, font: '', info: { CreationDate: new Date(0) } });
  for (const { font, stack } of typefaces) {
    // Parsing a font is the largest cost, so all documents share it. Its glyphs remember the text that first used
    // them, which would make a file depend on those drawn before it.
    Object.assign(font, { _glyphs: {} });
    document.registerFont(stack, font as unknown as Buffer);
  }
  // Plotly shortens an arrow with dashes of no length, which pdfkit refuses.
  const dash = document.dash.bind(document) as (lengths: unknown, options: object) => unknown;
  Object.assign(document, {
    dash: (lengths: number[], options: object) =>
      dash(
        lengths.map((length) => length || SHORTEST_DASH),
        options,
      ),
  });
  loadPackage<SvgToPdf>('svg-to-pdfkit')(document, svg, 0, 0, {
    width,
    height,
    fontCallback: (stack: string) => stack,
  });
  document.end();
  const chunks: Buffer[] = [];
  for (let chunk; (chunk = document.read());) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks);
}
