// From the user's heat maps and contours to surfaces.
import { checkInteger, checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import { toNumbers } from '../../support/numbers';
import { isFrame } from '../frames';
import { type Abscissa, labelsOf } from './abscissa';
import { scaleOf } from './axes';
import { checkColour } from './colours';
import { MOST_POINTS, stored } from './curves';
import type { ColourSurface, ContourSurface, Surface } from './drawing';
import type { Contours, Grid, Heatmap } from './options';

const USUAL_LEVELS = 10;
const MOST_LEVELS = 50;
/** Two of ColorBrewer's schemes, without their darkest ends, on which a contour line would not show. */
const LIGHT_TO_DARK = ['#ffffd9', '#c7e9b4', '#7fcdbb', '#41b6c4', '#1d91c0', '#225ea8'];
const BLUE_TO_RED = ['#2166ac', '#92c5de', '#f7f7f7', '#f4a582', '#b2182b'];

/** A grid's own labels along one side. */
export function gridLabels(grid: Grid | undefined, side: 'x' | 'y'): readonly unknown[] | undefined {
  if (grid?.[side]) return labelsOf(grid[side]);
  return isFrame(grid?.z) ? grid.z[side === 'x' ? 'columns' : 'index'] : undefined;
}

function surfaceOf(name: string, grid: Grid, across: Abscissa, up: Abscissa): Surface {
  const { z } = grid;
  const rows = typeof z === 'function' ? undefined : isFrame(z) ? (z.values as unknown[]) : Array.from(z ?? []);
  const given = rows?.map((row) => toNumbers(`A row of the ${name}`, row));
  const x = across.along(gridLabels(grid, 'x')) ?? (given && [...(given[0]?.keys() ?? [])]);
  const y = up.along(gridLabels(grid, 'y')) ?? (given && [...given.keys()]);
  if (!x || !y) throw new InputError(`The z of the ${name} is a function, so it needs an x and a y.`);
  if (x.length < 2 || y.length < 2 || x.length * y.length > MOST_POINTS) {
    throw new InputError(`The grid of the ${name} must be at least 2 by 2, with at most ${MOST_POINTS} points.`);
  }
  for (const side of [x, y]) {
    if (side.slice(1).every((at, i) => (at - side[i]) * (side[1] - side[0]) > 0)) continue;
    throw new InputError(`The x and y of the ${name} must each rise or fall throughout.`);
  }
  const at = z as (x: number, y: number) => number;
  const values =
    given ??
    y.map((second) =>
      toNumbers(
        `The z of the ${name}`,
        x.map((first) => at(first, second)),
      ),
    );
  if (values.length !== y.length || values.some((row) => row.length !== x.length)) {
    throw new InputError(`The z of the ${name} needs ${y.length} rows, one for each y, of ${x.length} values each.`);
  }
  if (!values.some((row) => row.some(Number.isFinite))) throw new InputError(`No value of the ${name} is finite.`);
  return {
    x: x.map(stored) as number[],
    y: y.map(stored) as number[],
    z: values.map((row) => Array.from(row, stored)),
  };
}

const scaleOfValues = ({ z }: Surface, ticks: number): ReturnType<typeof scaleOf> =>
  scaleOf({ label: '', log: false, references: [] }, z.flat(), 0, ticks, { whole: false });

export function heatmapSurface(heatmap: Heatmap, across: Abscissa, up: Abscissa): ColourSurface {
  checkOptions(heatmap, ['x', 'y', 'z', 'label', 'range', 'colors']);
  const surface = surfaceOf('heat map', heatmap, across, up);
  const { label = '', colors, range } = heatmap;
  const [low, high] = range ?? scaleOfValues(surface, 2).range;
  if (!(low < high && Number.isFinite(high - low))) throw new InputError('The range of the heat map must rise.');
  if (colors && !(Array.isArray(colors) && colors.length >= 2)) {
    throw new InputError('Give the colors of the heat map as a list of two or more, from low to high.');
  }
  // White must stand for zero, so the two sides reach equally far.
  const diverges = !colors && (range ? low === -high : low < 0 && high > 0);
  const reach = Math.max(-low, high);
  const colours =
    colors?.map((colour) => checkColour(String(colour)) as string) ?? (diverges ? BLUE_TO_RED : LIGHT_TO_DARK);
  return { ...surface, label, colours, range: diverges ? [-reach, reach] : [low, high] };
}

export function contourSurface(contours: Contours, across: Abscissa, up: Abscissa): ContourSurface {
  checkOptions(contours, ['x', 'y', 'z', 'levels', 'color']);
  const surface = surfaceOf('contours', contours, across, up);
  const { levels: wanted = USUAL_LEVELS } = contours;
  const levels =
    typeof wanted === 'number'
      ? scaleOfValues(surface, 1.4 * checkInteger('levels', wanted, 2, MOST_LEVELS)).ticks
      : [...new Set(toNumbers('The levels', wanted).toSorted())];
  if (typeof wanted !== 'number') checkInteger('The number of levels', levels.length, 1, MOST_LEVELS);
  if (!levels.every(Number.isFinite)) throw new InputError('The levels must be finite numbers.');
  return { ...surface, levels: levels.map(stored) as number[], colour: checkColour(contours.color) ?? '#222222' };
}
