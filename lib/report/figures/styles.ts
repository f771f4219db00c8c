import type { Dash } from './drawing';

export interface Style {
  readonly colour: string;
  readonly dash: Dash;
  readonly marker: string;
}

/** Dashes and gaps in pixels. Plotly's own patterns are too long to tell apart in a legend. */
export const DASHES: Readonly<Record<Dash, string>> = {
  solid: 'solid',
  dash: '6px,4px',
  dot: '2px,3px',
  dashdot: '7px,3px,2px,3px',
  shortdash: '4px,2px',
  loosedash: '5px,8px',
  longdash: '12px,4px',
  longdashdot: '11px,3px,2px,3px,2px,3px',
};

/** Each can also be hollow, with `-open` after its name. */
export const MARKERS = [
  ...['circle', 'square', 'diamond', 'cross', 'x', 'star', 'pentagon', 'hexagon'],
  ...['triangle-up', 'triangle-down', 'triangle-left', 'triangle-right'],
];

export const TEXT_COLOUR = '#111111';

/** Plotly's attributes for the line, ticks and grid of an axis. */
export const AXIS_LOOK = {
  ...{ ticks: 'outside', ticklen: 4, tickwidth: 1, showline: true, linecolor: '#444444', linewidth: 1 },
  ...{ gridcolor: '#ececec', gridwidth: 1, zeroline: false },
};

/** A heat map in grey, from low to high. */
export const GREY_SCALE = [
  [0, '#fafafa'],
  [1, '#555555'],
];

/** Okabe and Ito's palette without its yellow, and three of Paul Tol's colours: safe for colour-blind readers. */
const BLACK = '#000000';
const BLUE = '#0072b2';
const VERMILION = '#d55e00';
const GREEN = '#009e73';
const ORANGE = '#e69f00';
const PINK = '#cc79a7';
const SKY = '#56b4e9';
const INDIGO = '#332288';
const WINE = '#882255';
const OLIVE = '#999933';

const style = (colour: string, dash: Dash, marker: string): Style => ({ colour, dash, marker });

/** Each method's look, by the names that it goes by once in lower case with only letters and digits left. */
const METHODS: readonly (readonly [RegExp, Style])[] = [
  [/^(exact|true|closedform)$/, style(BLACK, 'solid', 'circle')],
  [/^(linear|perturbation1|o1|firstorder(perturbation)?)$/, style(BLUE, 'dash', 'square')],
  [/^(loglinear|perturbation1logs?)$/, style(SKY, 'dashdot', 'square-open')],
  [/^(perturbation2|perturb2|o2|secondorder(perturbation)?)$/, style(VERMILION, 'longdash', 'triangle-up')],
  [/^(perturbation2logs?|do2)$/, style(ORANGE, 'shortdash', 'triangle-up-open')],
  [/^(perturbation3|perturb3|o3|thirdorder(perturbation)?)$/, style(INDIGO, 'dashdot', 'diamond')],
  [/^perturbation3logs?$/, style(INDIGO, 'dot', 'diamond-open')],
  [/^(perturbation4|o4)$/, style(PINK, 'longdashdot', 'triangle-down')],
  [/^do4$/, style(SKY, 'dashdot', 'triangle-down-open')],
  [/^(perturbation5|perturb5|fifthorder(perturbation)?)$/, style(PINK, 'longdashdot', 'star')],
  [/^perturbation5logs?$/, style(PINK, 'dash', 'star-open')],
  [/^finiteelements?$/, style(WINE, 'dot', 'cross')],
  [/^chebyshev(polynomials?|collocation)?$/, style(GREEN, 'solid', 'circle-open')],
  [/^(galerkin|g4)$/, style(GREEN, 'dot', 'x')],
  [/^value(function|iteration|functioniteration)$/, style(BLACK, 'loosedash', 'hexagon-open')],
  [/^(loglinear)?lognormal$|^loglinlognor$/, style(OLIVE, 'dash', 'pentagon')],
  [/^extendedpath$/, style(VERMILION, 'dashdot', 'diamond-open')],
];

/** Looks for everything else, in order of appearance. */
export const OTHERS: readonly Style[] = [
  style(BLUE, 'solid', 'circle'),
  style(VERMILION, 'dash', 'square'),
  style(GREEN, 'dashdot', 'diamond'),
  style(PINK, 'longdash', 'triangle-up'),
  style(ORANGE, 'dot', 'triangle-down'),
  style(INDIGO, 'longdashdot', 'cross'),
  style(SKY, 'solid', 'x'),
  style(WINE, 'dash', 'star'),
  style(OLIVE, 'dashdot', 'pentagon'),
  style(BLACK, 'dot', 'hexagon-open'),
];

export function methodStyle(name: string): Style | undefined {
  const key = name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  return METHODS.find(([pattern]) => pattern.test(key))?.[1];
}

/** A look for each name in a figure. Methods have their own; other names take colours that no method there has. */
export function assignStyles(names: readonly string[]): Map<string, Style> {
  const distinct = [...new Set(names)];
  const taken = new Set(distinct.map((name) => methodStyle(name)?.colour));
  const free = [...OTHERS].sort((a, b) => Number(taken.has(a.colour)) - Number(taken.has(b.colour)));
  let next = 0;
  const another = (index: number): Style => ({
    ...free[(index + Math.floor(index / free.length)) % free.length],
    colour: free[index % free.length].colour,
  });
  return new Map(distinct.map((name) => [name, methodStyle(name) ?? another(next++)]));
}
