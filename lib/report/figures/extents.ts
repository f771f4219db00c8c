// What a panel's axes must hold.
import type { Coordinate, Panel, Series } from './drawing';

const plus = (values: readonly Coordinate[], shift: (at: number) => number): Coordinate[] =>
  values.map((value, at) => (value === null ? null : value + shift(at)));

/** Where a series is drawn along x, or where the left (−1) or right (1) edges of its bars are. */
export function acrossOf({ x, offset = 0, span = 0 }: Series, edge = 0): readonly Coordinate[] {
  return offset === 0 && span === 0 ? x : plus(x, () => offset + (edge * span) / 2);
}

/** Where heights of a series are drawn: a stacked bar starts from the one below it. */
export function raised({ base }: Series, heights: readonly Coordinate[]): readonly Coordinate[] {
  return base ? plus(heights, (at) => base[at] ?? 0) : heights;
}

/** The edges of a heat map's cells, which lie halfway between their centres. */
export function cellEdges(centres: readonly number[], log: boolean): number[] {
  if (log) return cellEdges(centres.map(Math.log), false).map(Math.exp);
  const last = centres.length - 1;
  const padded = [2 * centres[0] - centres[1], ...centres, 2 * centres[last] - centres[last - 1]];
  return padded.slice(1).map((at, i) => (at + padded[i]) / 2);
}

function ownValues(side: 'x' | 'y', panel: Panel): Coordinate[] {
  const { series, heatmap, contours, notes = [] } = panel;
  const across = (one: Series): readonly Coordinate[] =>
    one.span ? [...acrossOf(one, -1), ...acrossOf(one, 1)] : acrossOf(one);
  const up = (one: Series): Coordinate[] => [
    ...[one.y, one.upper, one.errors?.lower, one.errors?.upper].flatMap((heights = []) => raised(one, heights)),
    ...(one.kind === 'bar' ? [0] : []),
  ];
  return [
    ...series.flatMap(side === 'x' ? across : up),
    ...(contours?.[side] ?? (heatmap ? cellEdges(heatmap[side], panel[side].log) : [])),
    ...notes.flatMap(({ at, from = at }) => [at, from].map((point) => point[side === 'x' ? 0 : 1])),
  ];
}

/** The panel's data, and the data and reference lines of the panels that share the axis. */
export function valuesOn(side: 'x' | 'y', panel: Panel, all: readonly Panel[]): Coordinate[] {
  if (!panel[side].shared) return ownValues(side, panel);
  return all.flatMap((other) => [...ownValues(side, other), ...other[side].references.map(([, at]) => at)]);
}
