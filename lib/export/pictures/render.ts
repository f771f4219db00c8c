import { loadPackage } from '../../node/packages';
import type { Drawing } from '../../report/figures/drawing';
import { checkRenderOptions, PIXELS_PER_INCH, type RenderOptions } from '../../report/figures/render-options';
import { plotlySpec } from '../../report/figures/spec';
import { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { warn } from '../../support/notices';
import { missingFrom, textWidth, type Typeface, typeface, typefaceFor, typeset } from './fonts';
import { toPdf } from './pdfkit';
import { drawSvg } from './plotly';
import { encodePng, type Raster } from './png';

const MOST_PIXELS = 100e6;

/** In CSS pixels. */
interface Size {
  readonly width: number;
  readonly height: number;
}

export const FORMATS = ['svg', 'png', 'pdf'] as const;
export type Format = (typeof FORMATS)[number];

/** A figure in each format, made when first asked for. */
export interface Rendering extends Size {
  svg(): string;
  png(): Uint8Array;
  pdf(): Uint8Array;
}

/** An SVG of one size, shown at another. */
function resized(svg: string, drawn: Size, shown: Size): string {
  const size = `width="${shown.width}" height="${shown.height}" viewBox="0 0 ${drawn.width} ${drawn.height}"`;
  return svg.replace(
    /width="[^"]*" height="[^"]*"(?: viewBox="[^"]*")?/,
    size + (shown === drawn ? '' : ' preserveAspectRatio="none"'),
  );
}

/** Draws an SVG with the given typefaces, and with none of the machine's. */
export function rasterize(svg: string, typefaces: readonly Typeface[]): Raster {
  const { Resvg } = loadPackage<typeof import('@resvg/resvg-js')>('@resvg/resvg-js');
  const font = { fontFiles: typefaces.map(({ file }) => file), loadSystemFonts: false };
  const { width, height, pixels } = new Resvg(svg, { font }).render();
  return { width, height, pixels };
}

const warned = new Set<string>();

/** Says, once for each character, what becomes of those that a typeface lacks. */
function warnOfMissing(text: string, wanted: Typeface): void {
  for (const character of missingFrom(wanted, text)) {
    const lacking = `The font ${wanted.family} has no "${character}"`;
    if (warned.has(lacking)) continue;
    warned.add(lacking);
    if (missingFrom(typeface(), character).length > 0) warn(`${lacking}. Export the figure with a font file that has.`);
    else warn(`${lacking}, so the labels that hold it are set in ${typeface().family}.`);
  }
}

/** Renders a drawing. The same drawing and options always give the same bytes. */
export function renderFigure(drawing: Drawing, options: RenderOptions = {}): Rendering {
  checkRenderOptions(options);
  const { dpi = 300, font } = options;
  const wanted = typeface(font);
  const spec = plotlySpec(drawing, options, { fontStack: wanted.stack });
  const size = { width: spec.layout.width, height: spec.layout.height };
  const most = Math.floor(PIXELS_PER_INCH * Math.sqrt(MOST_PIXELS / (size.width * size.height)));
  if (dpi > most) throw new InputError(`At this size the dpi can be at most ${most}, not ${dpi}.`);

  const used = new Set([wanted]);
  const stackFor = (text: string): string => {
    warnOfMissing(text, wanted);
    const face = typefaceFor(text, wanted);
    used.add(face);
    return face.stack;
  };
  // Clipping is half the cost of a PDF, so it is left out where nothing can lie outside a panel or under a contour's label.
  const clipped =
    !!drawing.plotly ||
    drawing.panels.some(
      ({ x, y, contours, series }) =>
        x.range || y.range || contours || (y.log && series.some(({ span, errors }) => span ?? errors)),
    );
  const svg = lazy(() =>
    resized(drawSvg(spec, { font, widthOf: (text) => textWidth(text, font), stackFor, typeset }, clipped), size, size),
  );
  const dots = (pixels: number): number => Math.round((pixels * dpi) / PIXELS_PER_INCH);
  const inDots = { width: dots(size.width), height: dots(size.height) };
  return {
    ...size,
    svg,
    png: lazy(() => encodePng(rasterize(resized(svg(), size, inDots), [...used]), dpi)),
    pdf: lazy(() => toPdf(svg(), size, [...used])),
  };
}
