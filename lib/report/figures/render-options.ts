import { checkChoice, checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import { LEGEND_PLACES, type LegendPlace } from './drawing';
import { legendPlace } from './legend';

/**
 * A width or a height: a number of inches, or text with a unit, which is mm, cm, in or pt.
 * @example const column: Length = '85mm';
 */
export type Length = number | string;

/**
 * How a figure is drawn for a page.
 * @example const journal: RenderOptions = { width: '85mm', font: 'serif', greyscale: true, untitled: true };
 */
export interface RenderOptions {
  /**
   * 7 inches unless given, and at most 40. Text is not scaled with it: it is about 9 points, and 8 below 4.5 inches,
   * unless `fontSize` is given.
   */
  readonly width?: Length;
  /** The default suits the width, the panels and the legend. */
  readonly height?: Length;
  /** The resolution of the PNG, from 30 to 2400 and for at most 100 million pixels: 300 unless given. */
  readonly dpi?: number;
  /** `sans` (the default), `serif`, or the path of a .ttf or .otf file. */
  readonly font?: string;
  /** The size of the labels in points, from 5 to 72. Lines, markers and margins grow with it. */
  readonly fontSize?: number;
  /** `slide` is 12 by 6.5 inches, which fills a wide slide under its heading, with type of up to 18 points. */
  readonly preset?: 'slide';
  /** In place of the figure's own: see `PlotOptions`. */
  readonly legend?: LegendPlace | boolean;
  /** Grey lines, told apart by their dashes. */
  readonly greyscale?: boolean;
  /** In place of the figure's own. */
  readonly title?: string;
  /** Leave out the title, for a document that sets its own caption. */
  readonly untitled?: boolean;
}

export const PIXELS_PER_INCH = 96;
export const PIXELS_PER_POINT = PIXELS_PER_INCH / 72;
/** In inches. */
export const USUAL_WIDTH = 7;

const FONT_SIZES = [5, 72];
const SLIDE = { width: 12, height: 6.5, fontSizes: [18, 16, 14, 12, 10] };

const UNITS_PER_INCH = { mm: 25.4, cm: 2.54, in: 1, pt: 72 };
const LENGTH = /^(\d+[.,]?\d*|\.\d+) ?(mm|cm|pt|in(?:ch|ches)?)?$/;
export const LEAST_INCHES = { width: 2, height: 1.5 };
const MOST_INCHES = 40;

function inchesOf(length: Length): number | undefined {
  if (typeof length === 'number') return length;
  const match = LENGTH.exec(String(length).trim().toLowerCase());
  if (!match) return undefined;
  const [, amount, unit = 'in'] = match;
  return Number(amount.replace(',', '.')) / UNITS_PER_INCH[unit.slice(0, 2) as keyof typeof UNITS_PER_INCH];
}

/** A width or height in pixels. Sizes that no page has are refused. */
export function pixelsOf(side: 'width' | 'height', length: Length): number {
  const inches = inchesOf(length);
  if (inches === undefined) {
    throw new InputError(`The ${side} must be a length such as 85mm, 8.5cm or 3.5in, not "${length}".`);
  }
  const pixels = Math.round(100 * inches * PIXELS_PER_INCH) / 100;
  const least = LEAST_INCHES[side];
  if (pixels >= least * PIXELS_PER_INCH && pixels <= MOST_INCHES * PIXELS_PER_INCH) return pixels;
  const millimetres = (size: number): number => Math.ceil(size * UNITS_PER_INCH.mm);
  const range = `${least} to ${MOST_INCHES} inches (${millimetres(least)} to ${millimetres(MOST_INCHES)} mm)`;
  const hint = inches > MOST_INCHES && inches === Number(length) ? ` For millimetres, write ${length}mm.` : '';
  throw new InputError(`The ${side} must be from ${range}, not ${length}.${hint}`);
}

/** Refuses unknown options, and values that no page could use. */
export function checkRenderOptions(options: RenderOptions): void {
  checkOptions(options, [
    'width',
    'height',
    'dpi',
    'font',
    'fontSize',
    'preset',
    'legend',
    'greyscale',
    'title',
    'untitled',
  ]);
  const { width, height, dpi, font, fontSize, preset } = options;
  if (preset !== undefined) checkChoice('preset', preset, ['slide']);
  legendPlace(options.legend, LEGEND_PLACES);
  if (
    fontSize !== undefined &&
    !(typeof fontSize === 'number' && fontSize >= FONT_SIZES[0] && fontSize <= FONT_SIZES[1])
  ) {
    throw new InputError(`The fontSize must be a number of points from ${FONT_SIZES.join(' to ')}, not ${fontSize}.`);
  }
  if (width !== undefined) pixelsOf('width', width);
  if (height !== undefined) pixelsOf('height', height);
  if (dpi !== undefined && !(dpi >= 30 && dpi <= 2400)) {
    throw new InputError(`The dpi must be from 30 to 2400, not ${dpi}.`);
  }
  if (font !== undefined && typeof font !== 'string') {
    throw new InputError(`The font must be "sans", "serif" or the path of a font file, not ${String(font)}.`);
  }
}

/** The options with their preset filled in. A slide has several candidates, from the largest type to the smallest. */
export function candidatesFor(options: RenderOptions, ownFontSize?: number): RenderOptions[] {
  if (!options.preset) return [{ ...options, fontSize: options.fontSize ?? ownFontSize }];
  const { width = SLIDE.width, height = SLIDE.height } = options;
  const sizes = options.fontSize ? [options.fontSize] : SLIDE.fontSizes;
  return sizes.map((fontSize) => ({ ...options, width, height, fontSize }));
}
