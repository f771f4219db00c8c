import type { DateUnit } from './dates';

/** A coordinate. Null is a gap in a line. */
export type Coordinate = number | null;

/** One line, set of points or bars, band, or mark: a single point with its name beside it. */
export interface Series {
  readonly name: string;
  readonly kind: 'line' | 'marked-line' | 'points' | 'bar' | 'band' | 'mark';
  /** The name whose colour, dash and marker it takes. */
  readonly style: string;
  readonly dash?: Dash;
  readonly thin?: boolean;
  /** As `#rrggbb`. */
  readonly colour?: string;
  readonly width?: number;
  readonly marker?: string;
  readonly markerSize?: number;
  /** Of a band's or a bar's fill. */
  readonly opacity?: number;
  readonly x: readonly Coordinate[];
  /** For a band, its lower edge. */
  readonly y: readonly Coordinate[];
  readonly upper?: readonly Coordinate[];
  /** The ends of its error bars. */
  readonly errors?: { readonly lower: readonly Coordinate[]; readonly upper: readonly Coordinate[] };
  /** How far from x it is drawn, and how wide its bars are, in the units of x. */
  readonly offset?: number;
  readonly span?: number;
  /** Where stacked bars start. */
  readonly base?: readonly Coordinate[];
}

/** Values on a grid, with a row for each y. */
export interface Surface {
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly z: readonly (readonly Coordinate[])[];
}

export interface ColourSurface extends Surface {
  readonly label: string;
  /** The values of the first colour and of the last. */
  readonly range: readonly [number, number];
  readonly colours: readonly string[];
}

export interface ContourSurface extends Surface {
  readonly levels: readonly number[];
  readonly colour: string;
}

/** A shaded stretch of x. */
export interface Period {
  readonly label: string;
  readonly from: number;
  readonly to: number;
}

/** Text with an arrow to a point. */
export interface Note {
  readonly text: string;
  readonly at: readonly [x: number, y: number];
  readonly from?: readonly [x: number, y: number];
}

export const PANEL_LEGEND_PLACES = ['bottom', 'top-left', 'top-right', 'bottom-left', 'bottom-right', 'none'] as const;
export const LEGEND_PLACES = [...PANEL_LEGEND_PLACES, 'top', 'right', 'each'] as const;
export type PanelLegendPlace = (typeof PANEL_LEGEND_PLACES)[number];
export type LegendPlace = (typeof LEGEND_PLACES)[number];

/** A trace, a layout or another part of a Plotly spec. */
export type Attributes = Readonly<Record<string, unknown>>;

export type Dash = 'solid' | 'dash' | 'dot' | 'dashdot' | 'longdash' | 'longdashdot' | 'shortdash' | 'loosedash';

export interface Axis {
  readonly label: string;
  readonly log: boolean;
  readonly range?: readonly [number, number];
  /** Reference lines that cross this axis, with their labels. */
  readonly references: readonly (readonly [label: string, at: number])[];
  /** Names for the positions 0, 1, 2, ... */
  readonly categories?: readonly string[];
  /** The coordinates are years, and the data are dated to this unit. */
  readonly dates?: DateUnit;
  readonly format?: string;
  /** The user's ticks. One with an empty label is written in the axis's format. */
  readonly ticks?: readonly (readonly [label: string, at: number])[];
  /** The panels whose axes are shared have one range, which holds the data of them all. */
  readonly shared?: boolean;
}

export interface Panel {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  readonly heatmap?: ColourSurface;
  readonly contours?: ContourSurface;
  readonly shaded?: readonly Period[];
  readonly notes?: readonly Note[];
  readonly legend?: PanelLegendPlace;
}

/** What a figure shows, as plain data that does not depend on its size. Notebooks store it for `export`. */
export interface Drawing {
  readonly title: string;
  /** Panels in a row. */
  readonly columns: number;
  readonly panels: readonly Panel[];
  readonly legend?: LegendPlace;
  /** In points. */
  readonly fontSize?: number;
  /** The user's own Plotly spec, in place of panels. */
  readonly plotly?: { readonly data: readonly Attributes[]; readonly layout: Attributes };
}

/** A drawing as JSON for a notebook. Most series have the x of the one before, and those leave it out. */
export function storeDrawing(drawing: Drawing): string {
  let previous: string | undefined;
  const stored = (series: Series): Partial<Series> => {
    const repeats = series.x.join() === previous;
    previous = series.x.join();
    return repeats ? { ...series, x: undefined } : series;
  };
  const panels = drawing.panels.map((panel) => ({ ...panel, series: panel.series.map(stored) }));
  return JSON.stringify({ ...drawing, panels });
}

/** Reads what `storeDrawing` wrote. Damaged text throws a SyntaxError or a TypeError. */
export function readDrawing(json: string): Drawing {
  const drawing = JSON.parse(json) as Drawing;
  let previous: Series['x'] | undefined;
  const whole = (series: Series): Series => {
    previous = series.x ?? previous;
    if (previous?.length !== series.y.length) throw new TypeError(`the curve "${series.name}" is incomplete`);
    return { ...series, x: previous };
  };
  return { ...drawing, panels: drawing.panels.map((panel) => ({ ...panel, series: panel.series.map(whole) })) };
}
