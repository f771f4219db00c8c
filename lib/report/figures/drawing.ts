import { checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';

/** A coordinate. Null is a gap in a line. */
export type Coordinate = number | null;

/** One line, set of points or band. */
export interface Series {
  readonly name: string;
  readonly kind: 'line' | 'marked-line' | 'points' | 'band';
  /** The name whose colour, dash and marker it takes. */
  readonly style: string;
  readonly dash?: Dash;
  readonly x: readonly Coordinate[];
  /** For a band, its lower edge. */
  readonly y: readonly Coordinate[];
  readonly upper?: readonly Coordinate[];
}

export type Dash = 'solid' | 'dash' | 'dot' | 'dashdot' | 'longdash' | 'longdashdot' | 'shortdash' | 'loosedash';

export interface Axis {
  readonly label: string;
  readonly log: boolean;
  readonly range?: readonly [number, number];
  /** Reference lines that cross this axis, with their labels. */
  readonly references: readonly (readonly [label: string, at: number])[];
  /** Names for the positions 0, 1, 2, ... */
  readonly categories?: readonly string[];
}

export interface Panel {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

/** What a figure shows, as plain data that does not depend on its size. Notebooks store it for `export`. */
export interface Drawing {
  readonly title: string;
  /** Panels in a row. */
  readonly columns: number;
  readonly panels: readonly Panel[];
}

/** How a figure is rendered. */
export interface RenderOptions {
  /** In inches: 7 unless given. Text keeps its size in points. */
  readonly width?: number;
  /** In inches. The default suits the width, the panels and the legend. */
  readonly height?: number;
  /** The resolution of the PNG: 300 unless given. */
  readonly dpi?: number;
  readonly greyscale?: boolean;
  /** Leave out the title, for a document that sets its own caption. */
  readonly untitled?: boolean;
}

/** Refuses unknown options, and sizes that no page has. */
export function checkRenderOptions(options: RenderOptions): void {
  checkOptions(options, ['width', 'height', 'dpi', 'greyscale', 'untitled']);
  for (const [name, least, most, unit] of [
    ['width', 2, 40, ' inches'],
    ['height', 1.5, 40, ' inches'],
    ['dpi', 30, 2400, ''],
  ] as const) {
    const value = options[name];
    if (value === undefined || (value >= least && value <= most)) continue;
    throw new InputError(`The ${name} must be from ${least} to ${most}${unit}, not ${value}.`);
  }
}
