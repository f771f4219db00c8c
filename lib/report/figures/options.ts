// What `plot` takes.
import type { Numbers } from '../../support/numbers';
import type { DataFrame } from '../frames';
import type { Dash, LegendPlace, PanelLegendPlace } from './drawing';

/** A place on the x axis: a number, a category, or a date such as `'1959Q1'`, `'1959-01'`, `'1959-01-31'` or a Date. */
export type Position = number | string | Date;

/** Places on the x axis, as a list or a Series. */
export type Positions = Numbers | readonly Position[];

/** Heights over the panel's `x`: a list, or a function of x. If the panel has no `x`, a Series is drawn over its index. */
export type Heights = Numbers | ((x: number) => number);

/** Numbers by name, such as the `standardDeviation` of moments. The names are their places on the x axis. */
type ByName = Readonly<Record<string, number>>;

/** Error bars: how far each reaches above and below its point, or else where they end. */
export type Errors = Heights | { readonly lower: Heights; readonly upper: Heights };

/**
 * A line, a set of points or a set of bars with its own x, or its own look.
 * @example const data: Curve = { x: [1, 2, 3], y: [4, 1, 3], color: '#c00', width: 3, dash: 'solid', marker: 'square' };
 */
export interface Curve {
  readonly x?: Positions;
  readonly y: Heights;
  /** Take the colour, dash and marker of this method, or of this other line. */
  readonly style?: string;
  /** A CSS name such as `'firebrick'`, or `'#c00'`, `'#cc0000'` or `'rgb(204, 0, 0)'`. */
  readonly color?: string;
  /** The width of the line in pixels, of which an inch has 96. It is 1.8 unless given, and grows with `fontSize`. */
  readonly width?: number;
  readonly dash?: Dash;
  /** Half as wide, for a noisy curve of many points. */
  readonly thin?: boolean;
  readonly markers?: boolean;
  /** The markers' shape, such as `'circle'`, `'square'`, `'diamond'`, `'triangle-up'`, `'x'` or `'circle-open'`. */
  readonly marker?: string;
  /** In pixels: 7 unless given. */
  readonly markerSize?: number;
  readonly errors?: Errors;
}

/** Curves by name, or a frame with a curve in each column over its row labels. */
export type Curves = Readonly<Record<string, Heights | Curve>> | DataFrame;

/** The area between two curves. */
export interface Band {
  readonly x?: Positions;
  readonly lower: Heights;
  readonly upper: Heights;
  readonly color?: string;
}

/** A median with bands around it, from simulated `paths` or from `quantiles`. */
export interface Fan {
  readonly x?: Positions;
  /** A list of paths, or a frame with one in each column. */
  readonly paths?: readonly Numbers[] | DataFrame;
  /** The shares of the paths that the bands hold: 0.5, 0.7 and 0.9 unless given. */
  readonly levels?: readonly number[];
  /** Curves by probability, in pairs such as 0.05 and 0.95. The one for 0.5 is drawn as a line. */
  readonly quantiles?: Readonly<Record<number, Heights>>;
  readonly color?: string;
}

/** A function of two variables on a grid. */
export interface Grid {
  readonly x?: Positions;
  readonly y?: Numbers | readonly string[];
  /** A function, or a row of values for each y. A frame has y as its row labels and x as its columns. */
  readonly z: ((x: number, y: number) => number) | readonly Numbers[] | DataFrame;
}

/** A grid drawn in colours, with a key beside it. */
export interface Heatmap extends Grid {
  /** What the colours measure. */
  readonly label?: string;
  /** The values at the two ends of the key. */
  readonly range?: readonly [number, number];
  /** From low to high. The default runs from light to dark, or from blue through white to red if the signs differ. */
  readonly colors?: readonly string[];
}

/** A grid drawn as labelled contour lines. */
export interface Contours extends Grid {
  /** The values at which lines are drawn, or about how many there should be. */
  readonly levels?: number | Numbers;
  readonly color?: string;
}

/** Reference lines or ticks: positions, or positions by label. */
export type References<At = number> = readonly At[] | Numbers | Readonly<Record<string, At>>;

/** Two positions: the start and end of a period, or the x and y of a point. */
export type Pair = readonly Position[];

/**
 * One panel. In any text, `k_{t}` is a subscript, `x^{2}` a superscript, and `$\hat{y}_t$` LaTeX.
 * @example const panel: PanelOptions = { title: 'Output', lines: { Linear: [1, 0.9] }, horizontal: { target: 0 } };
 */
export interface PanelOptions {
  readonly title?: string;
  /** Numbers, dates, or the names of categories. The default is 0, 1, 2, ... */
  readonly x?: Positions;
  /** Curves by name, or a frame with one in each column. */
  readonly lines?: Curves;
  /** Markers with no line. Each is an element of the SVG, so thin a cloud to a thousand points or so. */
  readonly points?: Readonly<Record<string, Heights | Curve | ByName>> | DataFrame;
  /** Bars, which stand side by side unless they are `stacked`. */
  readonly bars?: PanelOptions['points'];
  /** Pile the positive bars upwards from zero, and the negative ones downwards. */
  readonly stacked?: boolean;
  /** Error bars, by the name of the line, points or bars that they belong to. A frame's bars have its standard errors unless this is given. */
  readonly errors?: Readonly<Record<string, Errors | ByName>> | DataFrame;
  /** Samples, drawn as kernel densities. */
  readonly densities?: Readonly<Record<string, Numbers>> | DataFrame;
  /** Samples, drawn as histograms with the same bins. Each has an area of one, unless `counts` is true. */
  readonly histograms?: Readonly<Record<string, Numbers>> | DataFrame;
  /** The number of bins. The default follows the rule of Freedman and Diaconis. */
  readonly bins?: number;
  readonly counts?: boolean;
  /** Shaded areas. A band that is named after a line takes its colour. */
  readonly bands?: Readonly<Record<string, Band>>;
  /** Fan charts by name. */
  readonly fans?: Readonly<Record<string, Fan>>;
  readonly heatmap?: Heatmap;
  readonly contours?: Contours;
  /** Periods to shade, each as `[from, to]`, or a Series that is 1 in them. Those under one label share a colour and an entry in the legend. */
  readonly shaded?: readonly Pair[] | Numbers | Readonly<Record<string, Pair | readonly Pair[] | Numbers>>;
  /** Reference lines. A label goes where it covers no data, or else into the legend. */
  readonly horizontal?: References;
  /** Likewise. */
  readonly vertical?: References<Position>;
  /** Single points, as `[x, y]` by the label that is written beside each. */
  readonly marks?: Readonly<Record<string, Pair>>;
  /** Texts with an arrow to `[x, y]`. Each goes where it covers no data, unless `from` gives its place. */
  readonly notes?: Readonly<Record<string, Pair | { readonly at: Pair; readonly from?: Pair }>>;
  /** Put markers on the lines. */
  readonly markers?: boolean;
  /** Give the panel a legend of its own, under it or in a corner, or none. */
  readonly legend?: PanelLegendPlace | boolean;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly xLog?: boolean;
  readonly yLog?: boolean;
  /** `[low, high]` in the data's units, also on a log axis. */
  readonly xRange?: readonly [Position, Position];
  readonly yRange?: readonly [number, number];
  /**
   * How ticks are written. `'percent'` writes 0.01 as 1%. Others are d3's formats, as in Plotly: `'.2f'`, `',.0f'`,
   * `'.1%'`, `'$,'`. Dates take `'year'`, `'quarter'`, `'month'` or `'day'`.
   */
  readonly xFormat?: string;
  readonly yFormat?: string;
  /** Where the ticks go, with or without labels of your own. */
  readonly xTicks?: References<Position>;
  readonly yTicks?: References;
}

/**
 * A figure of one panel; or of several, for which the other options are defaults.
 * @example const options: PlotOptions = { shareY: true, panels: [{ lines: { a: [1, 2] } }, { lines: { a: [3, 9] } }] };
 */
export interface PlotOptions extends Omit<PanelOptions, 'legend'> {
  readonly panels?: readonly PanelOptions[];
  /** Panels in a row: 2 unless there is one panel, or three. */
  readonly columns?: number;
  /** Give all panels one range of x, or of y, so that they can be compared by eye. */
  readonly shareX?: boolean;
  readonly shareY?: boolean;
  /**
   * Where the legend goes: `'bottom'`, `'top'`, `'right'`, a corner such as `'top-right'`, under `'each'` panel, or
   * `'none'`. The default is `'bottom'`, or `'each'` if no two panels have a curve in common.
   */
  readonly legend?: LegendPlace | boolean;
  /** The size of the labels in points. Lines, markers and margins grow with it. */
  readonly fontSize?: number;
}
