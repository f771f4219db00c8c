import { PIXELS_PER_INCH, PIXELS_PER_POINT } from './render-options';
import { Lettering } from './text';

/** A narrower figure is one for a journal's column. */
export const NARROW = 4.5 * PIXELS_PER_INCH;

/** The sizes of a figure's text and lines, in pixels. Text of 12 pixels prints at 9 points. */
export interface Theme {
  /** A figure with larger type is laid out at the usual sizes on a smaller page, and then magnified so many times. */
  readonly scale: number;
  readonly narrow: boolean;
  readonly title: Lettering;
  /** Panels' titles, and the labels of axes. */
  readonly label: Lettering;
  /** Ticks, reference lines and marks. */
  readonly small: Lettering;
  readonly legend: Lettering;
  readonly lineWidth: number;
  readonly markerSize: number;
  /** The length of a line's sample in the legend. */
  readonly sample: number;
}

/** Plotly draws no shorter sample. */
const LEAST_SAMPLE = 30;

const USUAL = { title: 13, label: 12, small: 11, legend: 12, lineWidth: 1.8, markerSize: 7, sample: 36 };
const IN_COLUMN = { title: 12, label: 11, small: 10, legend: 10, lineWidth: 1.5, markerSize: 5.5, sample: 30 };

/** The sizes for a figure of this width, whose labels have `fontSize` points. */
export function themeFor(width: number, font?: string, fontSize?: number): Theme {
  const scaleFrom = ({ label }: typeof USUAL): number => (fontSize ? (fontSize * PIXELS_PER_POINT) / label : 1);
  const narrow = width / scaleFrom(USUAL) < NARROW;
  const sizes = narrow ? IN_COLUMN : USUAL;
  const scale = scaleFrom(sizes);
  const [title, label, small, legend] = [sizes.title, sizes.label, sizes.small, sizes.legend].map(
    (size) => new Lettering(size, font),
  );
  return { ...sizes, scale, narrow, title, label, small, legend, sample: Math.max(sizes.sample, LEAST_SAMPLE / scale) };
}
