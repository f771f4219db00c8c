import { apply, type Expression } from '../../../model/expression';
import type { Values } from '../../../model/model';
import { locate } from '../../../model/point';
import type { StateSpace } from '../../../model/state-space';
import { range } from '../../../numerics/linear/dense';
import { skewness } from '../../../numerics/probability/sample';
import { sizeOf } from '../../check/scales';
import { moves, STILL_DEVIATION } from '../../check/visits';
import { placeholder } from '../../elimination';
import { Normals } from '../../integration/normals';
import type { Coordinates } from '../coordinates';
import type { ProjectionEquations } from '../equations';
import type { Root } from '../solution';
import { isPositive } from './ergodic';

/** Where the knots of one state lie: from `low` to `high`, and closest within `core` of `centre`. */
export interface Span {
  /** Whether all of these are logs of the state. */
  readonly inLogs: boolean;
  readonly low: number;
  readonly high: number;
  readonly centre: number;
  readonly core: number;
  /** Whether each end is a bound at which the economy stops, such as a borrowing limit. */
  readonly bounds: readonly boolean[];
}

/** A simulation reaches about four standard deviations, and a span this many times as far. */
const MARGIN = 1.3;
/** Choices that differ by less than this share of their range are the same. */
const SAME = 1e-9;
/** The share of a span in which knots are closest. A rule bends most sharply next to a bound. */
const CORE = { free: 1 / 5, bounded: 1 / 100 };
/** A simulation can miss a rare event, so a span also holds what a shock of this many deviations does. */
const RARE_SHOCK = 5;
/** Before any simulation, an endogenous state is taken to move by this share of its size. */
const FIRST_REACH = 0.2;

/** The axes on which spans lie: each state, or its log. */
export function coordinatesOf({ layout }: StateSpace, spans: readonly Span[]): Coordinates {
  const each = (operator: 'log' | 'exp', leaves: readonly Expression[]): Expression[] =>
    leaves.map((leaf, i) => (spans[i].inLogs ? apply(operator, leaf) : leaf));
  const axes = spans.map((_, i) => placeholder('axis', i));
  return { forward: each('log', layout.coordinates), inverse: each('exp', axes) };
}

/** The states that every span must hold: the origin, the user's points, and where a rare shock leads from the origin. */
export function heldStates(space: StateSpace, points: readonly Values[] = []): Float64Array[] {
  const whole = space.withAllProcesses();
  const asked = [{}, ...points].map((point) => {
    const state = locate(whole, point);
    return Float64Array.from(space.keys, (key) => state[whole.keys.indexOf(key)]);
  });
  const normals = new Normals(space);
  const shocked = range(2 * normals.count).map((at) => {
    const state = new Float64Array(space.size);
    const draw = new Float64Array(normals.count).with(at >> 1, at % 2 ? RARE_SHOCK : -RARE_SHOCK);
    space.advance(space.origin, normals.toShocks(draw), state);
    return state;
  });
  return [...asked, ...shocked];
}

/** The span of state `index` that holds a simulated series of it and the `held` values. It stops at any `limits`. */
export function spanOf(
  space: StateSpace,
  index: number,
  series: Float64Array,
  held: readonly number[],
  limits: readonly (number | undefined)[] = [],
): Span {
  const leaf = space.layout.coordinates[index];
  const size = sizeOf(space, leaf);
  const varies = moves(series, size);
  const suitsLogs =
    leaf.lag < 0
      ? isPositive(space, leaf.name)
      : varies && Math.abs(skewness(series.map(Math.log))) < Math.abs(skewness(series));
  const inLogs = suitsLogs && series.every((x) => x > 0) && held.every((x) => x > 0);
  const onAxis = (x: number): number => (inLogs ? Math.log(x) : x);
  const sorted = series.map(onAxis).sort();
  const [least, middle, most] = [0, sorted.length >> 1, sorted.length - 1].map((at) => sorted[at]);
  const still = varies ? 0 : (leaf.lag < 0 ? FIRST_REACH : STILL_DEVIATION) * (inLogs ? 1 : size);
  const margin = (end: number): number => (MARGIN - 1) * Math.max(Math.abs(end - middle), (most - least) / 4) + still;
  const [floor, ceiling] = [0, 1].map((side) => onAxis(limits[side] ?? NaN));
  const bounds = [floor >= least - margin(least), ceiling <= most + margin(most)];
  const low = Math.min(bounds[0] ? floor : least - margin(least), ...held.map(onAxis));
  const high = Math.max(bounds[1] ? ceiling : most + margin(most), ...held.map(onAxis));
  const isOneSided = bounds[0] !== bounds[1];
  const centre = isOneSided ? (bounds[0] ? floor : ceiling) : middle;
  return { inLogs, low, high, centre, core: (high - low) * (isOneSided ? CORE.bounded : CORE.free), bounds };
}

/**
 * The least and the greatest choice of each endogenous state at the nodes of a root, where that is a limit: the same
 * choice is made at nodes that differ along every axis, or the grid already ends exactly there.
 */
export function limitsOf(
  equations: ProjectionEquations,
  { basis, coefficients, solveAt }: Root,
): (number | undefined)[][] {
  const { layout, model, size, origin } = equations.space;
  const constants = equations.newConstants();
  const nodes = basis.grid().flatMap((place, node) => {
    constants.place.set(place);
    constants.functions.set(coefficients.map((values) => values[node]));
    if (solveAt?.(place, constants.functions) === false) return [];
    const today = new Float64Array(size + origin.length);
    equations.today(constants.whole)(today);
    return [{ place, state: today.subarray(0, size), variables: today.subarray(size) }];
  });
  return layout.coordinates.map(({ name, lag }, axis) => {
    if (lag === 0) return [];
    const choices = nodes.map(({ variables }) => variables[model.structure.indexOf(name)]);
    const ends = [Math.min(...choices), Math.max(...choices)];
    const isSame = (a: number, b: number): boolean => Math.abs(a - b) < SAME * (ends[1] - ends[0]);
    return ends.map((end, side) => {
      const there = nodes.filter((_, i) => isSame(choices[i], end));
      const isShared = range(size).every((d) => there.some(({ place }) => place[d] !== there[0].place[d]));
      return isShared || isSame(end, nodes.at(-side)?.state[axis] ?? NaN) ? end : undefined;
    });
  });
}

/** The same span, with each end that is no bound `factor` times as far from the centre. */
export function widened(span: Span, factor: number): Span {
  const [low, high] = [span.low, span.high].map((end, side) =>
    span.bounds[side] ? end : span.centre + factor * (end - span.centre),
  );
  return { ...span, low, high };
}

/** `count` knots on a span, and as many more at the same spacing as it takes to reach the ends of `wider`. */
export function knotsOn(span: Span, count: number, wider: Span = span): Float64Array {
  const { centre, core } = span;
  const [low, high, first, last] = [span.low, span.high, wider.low, wider.high].map((x) =>
    Math.asinh((x - centre) / core),
  );
  const step = (high - low) / (count - 1);
  const [below, above] = [low - first, last - high].map((gap) => Math.ceil(gap / step));
  return Float64Array.from(
    { length: below + count + above },
    (_, i) => centre + core * Math.sinh(low + (i - below) * step),
  );
}
