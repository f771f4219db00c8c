import type { StateSpace } from '../../model/state-space';
import { type Axis, ChebyshevAxis, TentAxis } from '../../numerics/approximation/axes';
import { checkInteger, checkOptions, warnIfIdle } from '../../support/checks';
import { InputError } from '../../support/errors';
import { type Numbers, toNumbers } from '../../support/numbers';
import { chainCoordinate, isChain } from '../expectation';
import { type Discretization, smolyakDiscretization, tensorDiscretization } from './discretization';
import { type AxisOptions, MOST_POLYNOMIALS, type Settings } from './options';

const MOST_KNOTS = 2000;
/** The coarsest basis that is worth solving first. */
const FEWEST_POLYNOMIALS = 4;
const FEWEST_KNOTS = 6;

/** An axis at each stage of refinement: 0 is the one asked for, and each further stage is coarser. */
type Stages = (stage: number) => Axis;

function tentStages(name: string, knots: Numbers): Stages {
  const points = toNumbers(`The knots of ${name}`, knots).slice();
  checkInteger(`The number of knots of ${name}`, points.length, 1, MOST_KNOTS);
  // With no risk a process has a domain of one point.
  if (points.every((x) => x === points[0])) return () => new ChebyshevAxis(1, points[0], points[0]);
  if (!points.every((x, i) => Number.isFinite(x) && (i === 0 || x > points[i - 1])))
    throw new InputError(`The knots of ${name} must rise.`);
  return (stage) => {
    const count = Math.min(points.length, Math.max(FEWEST_KNOTS, Math.ceil(points.length / 3 ** stage)));
    return new TentAxis(
      Float64Array.from({ length: count }, (_, i) => points[Math.round((i * (points.length - 1)) / (count - 1))]),
    );
  };
}

function chebyshevStages(name: string, { range, polynomials, from }: AxisOptions, degree: number | undefined): Stages {
  if (!range || !(range[0] <= range[1]) || !range.every(Number.isFinite)) {
    throw new InputError(`The axis ${name} needs a range [low, high], or knots.`);
  }
  if (range[0] === range[1]) return () => new ChebyshevAxis(1, range[0], range[1]);
  if (polynomials === undefined && degree === undefined)
    throw new InputError(`Give the axis ${name} its polynomials, or give a degree.`);
  const size = checkInteger(
    `The number of polynomials of ${name}`,
    polynomials ?? (degree as number) + 1,
    1,
    MOST_POLYNOMIALS,
  );
  const least =
    from === undefined ? Math.min(size, FEWEST_POLYNOMIALS) : checkInteger(`from, on the axis ${name},`, from, 1, size);
  return (stage) =>
    new ChebyshevAxis(Math.max(least, from === undefined ? Math.round(size * 0.55 ** stage) : size - stage), ...range);
}

/** The process of a chain is solved at the chain's nodes: by a function for each, or by polynomials through them. */
function chainStages(name: string, { polynomials, ...rest }: AxisOptions, nodes: Float64Array): Stages {
  if (Object.keys(rest).length > 0 || (polynomials ?? nodes.length) !== nodes.length) {
    throw new InputError(`The chain sets the axis ${name}: give it as {}, or as { polynomials: ${nodes.length} }.`);
  }
  const [low, high] = [nodes[0], nodes[nodes.length - 1]];
  const axis =
    polynomials && low < high ? new ChebyshevAxis(polynomials, low, high, nodes) : tentStages(name, nodes)(0);
  return () => axis;
}

/** The Smolyak grids from level 1 up to the one asked for. */
function smolyakRefinements(axes: readonly (readonly [string, AxisOptions])[], level = 2): Discretization[] {
  const ranges = axes.map(([name, { range, ...rest }]) => {
    if (range && range[0] < range[1] && range.every(Number.isFinite) && Object.keys(rest).length === 0) return range;
    throw new InputError(`On a Smolyak grid the axis ${name} takes a range [low, high], and nothing else.`);
  });
  return Array.from({ length: level }, (_, below) => smolyakDiscretization(ranges, below + 1));
}

/** The bases to solve on, from the coarsest to the one that `axes` asks for. Each gives the first guess for the next. */
export function refinementsOf(
  space: StateSpace,
  axes: readonly (readonly [string, AxisOptions])[],
  { method, degree, nodes, expectation }: Settings,
): Discretization[] {
  const process = isChain(expectation) ? space.names[chainCoordinate(space)] : undefined;
  if (process !== undefined && (method !== 'chebyshev' || axes.every(([name]) => name !== process))) {
    throw new InputError(`A Markov chain needs the method chebyshev, and axes of which one is ${process}.`);
  }
  for (const [, axis] of axes) checkOptions(axis, ['range', 'polynomials', 'from', 'knots']);
  if (method === 'smolyak') return smolyakRefinements(axes, degree);
  const stages = axes.map(([name, axis]) => {
    if (name === process && isChain(expectation)) return chainStages(name, axis, Float64Array.from(expectation.nodes));
    if (method === 'finite-elements' && !axis.knots)
      throw new InputError(`For finite elements the axis ${name} needs knots.`);
    if (axis.knots) warnIfIdle(axis, ['range', 'polynomials', 'from'], `on the axis ${name}, which has knots`);
    return axis.knots ? tentStages(name, axis.knots) : chebyshevStages(name, axis, degree);
  });
  const weighting = method === 'chebyshev' ? 'collocation' : 'galerkin';
  const complete = method === 'galerkin' && axes.every(([, { knots, polynomials }]) => !knots && !polynomials);
  const stepwise = axes.map(([, { from }]) => from !== undefined);
  const axesAt = (stage: number): Axis[] =>
    stages.map((at, i) => at(stepwise[i] || !stepwise.includes(true) ? stage : 0));
  // More Galerkin nodes than the basis needs change the answer little, so the same basis is first solved with few.
  const hasOwnNodes = weighting === 'galerkin' && nodes !== undefined;
  const refinements = hasOwnNodes ? [tensorDiscretization(axesAt(0), { weighting, complete, nodes })] : [];
  for (let stage = 0; ; stage++) {
    const coarser = tensorDiscretization(axesAt(stage), { weighting, complete });
    if (stage > 0 && coarser.basis.size === refinements[0].basis.size) return refinements;
    refinements.unshift(coarser);
  }
}
