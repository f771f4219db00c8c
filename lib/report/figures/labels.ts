import { type Scale, shareOf } from './axes';
import type { Coordinate, Panel, Series } from './drawing';
import { acrossOf, raised } from './extents';
import type { Theme } from './theme';

// All lengths are in pixels, from the top left corner.

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A panel with its place and its scales. */
export interface Frame {
  readonly panel: Panel;
  readonly box: Box;
  readonly x: Scale;
  readonly y: Scale;
}

/** The label of a reference line or a mark. It has no box if there is no clear place for it. */
export interface Label {
  readonly text: string;
  readonly box?: Box;
}

/** A note's text, and the point that its arrow ends at. */
export interface PlacedNote {
  readonly lines: readonly string[];
  readonly box: Box;
  readonly at: Point;
}

/** Something drawn: a stretch of line, a marker if both ends are one point, or the diagonal of a `solid` bar. */
interface Stroke {
  readonly from: Point;
  readonly to: Point;
  readonly radius: number;
  readonly solid?: boolean;
}

type Size = Pick<Box, 'width' | 'height'>;

/** Between a label and what it names. */
const GAP = 3;
/** Between the places that are tried along a line. */
const STEP = 4;
/** The lengths that are tried for a note's arrow. */
const ARROWS = [20, 32, 48, 70, 100];
/** Their directions, in degrees from the right, and upwards first. A level arrow would be mistaken for a curve. */
const DIRECTIONS = [60, 120, -60, -120, 90, -90, 30, 150, -30, -150];
/** Text on a curve is so many times worse than an arrow across one. */
const COVERING_COST = 5;

const grown = ({ left, top, width, height }: Box, by: number): Box => ({
  left: left - by,
  top: top - by,
  width: width + 2 * by,
  height: height + 2 * by,
});

const overlap = (a: Box, b: Box): boolean =>
  a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;

const contains = (outer: Box, inner: Box): boolean =>
  inner.left >= outer.left &&
  inner.top >= outer.top &&
  inner.left + inner.width <= outer.left + outer.width &&
  inner.top + inner.height <= outer.top + outer.height;

/** A stroke touches a box if their extents overlap and the box has corners on both sides of its line. */
function touches({ from, to, radius, solid }: Stroke, label: Box): boolean {
  const { left, top, width, height } = grown(label, radius);
  if (Math.max(from.x, to.x) < left || Math.min(from.x, to.x) > left + width) return false;
  if (Math.max(from.y, to.y) < top || Math.min(from.y, to.y) > top + height) return false;
  if (solid) return true;
  const side = (x: number, y: number): number => (to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x);
  const sides = [left, left + width].flatMap((x) => [side(x, top), side(x, top + height)]);
  return Math.min(...sides) <= 0 && Math.max(...sides) >= 0;
}

function pointAt({ panel, box, x, y }: Frame, across: Coordinate, up: Coordinate): Point {
  return {
    x: box.left + box.width * shareOf(panel.x, x, across),
    y: box.top + box.height * (1 - shareOf(panel.y, y, up)),
  };
}

function seriesStrokes(series: Series, frame: Frame, theme: Theme): Stroke[] {
  const { kind, y, errors } = series;
  const pointsOf = (heights: readonly Coordinate[], edge = 0): Point[] => {
    const up = raised(series, heights);
    return acrossOf(series, edge).map((at, i) => pointAt(frame, at, up[i]));
  };
  const joining = (starts: Point[], ends: Point[], radius: number, solid = false): Stroke[] =>
    ends.map((to, i) => ({ from: starts[i], to, radius, solid }));
  const whiskers = errors ? joining(pointsOf(errors.lower), pointsOf(errors.upper), 3) : [];
  if (kind === 'bar') {
    const floor = frame.panel.y.log ? Number.MIN_VALUE : 0;
    return [
      ...whiskers,
      ...joining(
        pointsOf(
          y.map(() => floor),
          -1,
        ),
        pointsOf(y, 1),
        1,
        true,
      ),
    ];
  }
  const points = pointsOf(y);
  const line = joining(points, points.slice(1), theme.lineWidth);
  const markers = joining(points, points, theme.markerSize / 2 + 1);
  return [
    ...whiskers,
    ...{ band: [], line, 'marked-line': [...line, ...markers], points: markers, mark: markers }[kind],
  ];
}

const isFinite = ({ from, to }: Stroke): boolean => Number.isFinite(from.x + from.y + to.x + to.y);

/** Whether a box would hide any of a panel's curves or bands. */
export function coversData(place: Box, frame: Frame, theme: Theme): boolean {
  const edgesOf = (one: Series): Series[] => [one.y, one.upper ?? []].map((y) => ({ ...one, kind: 'line', y }));
  return frame.panel.series
    .flatMap((one) => (one.kind === 'band' ? edgesOf(one) : one))
    .some((one) => seriesStrokes(one, frame, theme).some((stroke) => isFinite(stroke) && touches(stroke, place)));
}

/** The lines, bars and markers of a panel. Bands are pale enough to be written on. */
function strokesOf(frame: Frame, theme: Theme): Stroke[] {
  const { panel, box } = frame;
  const data = panel.series.flatMap((series) => seriesStrokes(series, frame, theme));
  const verticals = panel.x.references.map(([, at]) => {
    const { x } = pointAt(frame, at, null);
    return { from: { x, y: box.top }, to: { x, y: box.top + box.height }, radius: 1 };
  });
  const horizontals = panel.y.references.map(([, at]) => {
    const { y } = pointAt(frame, null, at);
    return { from: { x: box.left, y }, to: { x: box.left + box.width, y }, radius: 1 };
  });
  return [...data, ...verticals, ...horizontals].filter(isFinite);
}

const stepsWithin = (length: number): number[] => Array.from({ length: length / STEP }, (_, i) => GAP + i * STEP);

/** Places above and below a horizontal line, from its right end. */
function alongHorizontal(y: number, panel: Box, size: Size): Box[] {
  return stepsWithin(panel.width).flatMap((step) =>
    [y - GAP - size.height, y + GAP].map((top) => ({
      ...size,
      left: panel.left + panel.width - step - size.width,
      top,
    })),
  );
}

/** Places to the right and left of a vertical line, from its top. */
function alongVertical(x: number, panel: Box, size: Size): Box[] {
  return stepsWithin(panel.height).flatMap((step) =>
    [x + GAP, x - GAP - size.width].map((left) => ({ ...size, left, top: panel.top + step })),
  );
}

/** Places around a point, at each of some distances in turn. */
function around({ x, y }: Point, distances: readonly number[], size: Size): Box[] {
  return distances.flatMap((distance) =>
    [y - size.height / 2, y - distance - size.height, y + distance].flatMap((top) =>
      [x + distance, x - distance - size.width, x - size.width / 2].map((left) => ({ ...size, left, top })),
    ),
  );
}

/** Places at the tail of each arrow to a point, the nearest first. */
function ringsAround({ x, y }: Point, size: Size): Box[] {
  return ARROWS.flatMap((length) =>
    DIRECTIONS.map((degrees) => {
      const [right, up] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
      const left = x + right * length - ((1 - right) * size.width) / 2;
      return { ...size, left, top: y - up * length - (up > 0 ? size.height : 0) };
    }),
  );
}

/** Whether a stroke crosses the line between two points. */
function crosses({ from, to }: Stroke, start: Point, end: Point): boolean {
  const side = (a: Point, b: Point, { x, y }: Point): number => (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
  return side(from, to, start) * side(from, to, end) < 0 && side(start, end, from) * side(start, end, to) < 0;
}

const centreOf = ({ left, top, width, height }: Box): Point => ({ x: left + width / 2, y: top + height / 2 });

const isInView = ({ x, y }: Point, panel: Box): boolean =>
  contains(grown(panel, 0.01), { left: x, top: y, width: 0, height: 0 });

/** Finds for each note in view the nearest place that is clear of the data and of what is `taken`, or else the least crowded. */
export function placeNotes(frame: Frame, taken: readonly Box[], theme: Theme): PlacedNote[] {
  const { panel, box } = frame;
  const strokes = panel.notes ? strokesOf(frame, theme) : [];
  const placed: PlacedNote[] = [];
  for (const note of panel.notes ?? []) {
    const at = pointAt(frame, ...note.at);
    if (!isInView(at, box)) continue;
    const lines = theme.small.wrap(note.text, 0.45 * box.width);
    const size = { width: theme.small.widest(lines), height: lines.length * theme.small.leading };
    const others = [...taken, ...placed.map((other) => other.box)];
    const crowding = (place: Box): number =>
      contains(box, place) && !others.some((other) => overlap(grown(other, GAP), place))
        ? strokes.filter((stroke) => touches(stroke, grown(place, GAP))).length
        : Infinity;
    const from = note.from && pointAt(frame, ...note.from);
    const places = from
      ? [{ ...size, left: from.x - size.width / 2, top: from.y - size.height / 2 }]
      : ringsAround(at, size);
    const crossings = (place: Box): number => strokes.filter((stroke) => crosses(stroke, centreOf(place), at)).length;
    const costs = places.map((place) => COVERING_COST * crowding(place) + crossings(place));
    const best = places[costs.indexOf(Math.min(...costs))];
    const left = Math.max(box.left, Math.min(best.left, box.left + box.width - size.width));
    const top = Math.max(box.top, Math.min(best.top, box.top + box.height - size.height));
    placed.push({ lines, at, box: { ...size, left, top } });
  }
  return placed;
}

/**
 * Finds for each mark and labelled reference line in view the first place beside it that is inside the panel and
 * clear of every line, marker, other label and `occupied` box. Those that the legend has `listed` need none.
 */
export function placeLabels(
  frame: Frame,
  listed: ReadonlySet<string>,
  occupied: readonly Box[],
  theme: Theme,
): Label[] {
  const { panel, box } = frame;
  const centre = centreOf(box);
  const distances = [1, 2, 4].map((gaps) => theme.markerSize / 2 + 1 + gaps * GAP);
  const marks = panel.series.filter(({ kind }) => kind === 'mark');
  const wanted = [
    ...marks.map(({ name, x, y }) => {
      const at = pointAt(frame, x[0], y[0]);
      return { text: name, at, places: (size: Size) => around(at, distances, size) };
    }),
    ...panel.x.references.map(([text, value]) => {
      const { x } = pointAt(frame, value, null);
      return { text, at: { ...centre, x }, places: (size: Size) => alongVertical(x, box, size) };
    }),
    ...panel.y.references.map(([text, value]) => {
      const { y } = pointAt(frame, null, value);
      return { text, at: { ...centre, y }, places: (size: Size) => alongHorizontal(y, box, size) };
    }),
  ].filter(({ text, at }) => text && !listed.has(text) && isInView(at, box));

  const strokes = wanted.length > 0 ? strokesOf(frame, theme) : [];
  const taken = [...occupied];
  const isClear = (place: Box): boolean =>
    contains(box, place) &&
    !taken.some((other) => overlap(grown(other, GAP), place)) &&
    !strokes.some((stroke) => touches(stroke, place));
  return wanted.map(({ text, places }) => {
    const place = places({ width: theme.small.width(text), height: theme.small.size + 1 }).find(isClear);
    if (place) taken.push(place);
    return { text, box: place };
  });
}
