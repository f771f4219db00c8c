import { locate } from '../../../model/point';
import { Grid } from '../../../numerics/approximation/grid';
import { type Interpolation, INTERPOLATIONS } from '../../../numerics/approximation/interpolation';
import { Stencil } from '../../../numerics/approximation/stencil';
import type { MarkovChain } from '../../../numerics/probability/markov';
import { checkChoice, checkInteger } from '../../../support/checks';
import { InputError } from '../../../support/errors';
import { accurateChain, suppliedChain } from '../chain';
import { type Exhaustion, exhaustionOf, startsAtLimit } from '../boundaries/empty-state';
import type { ValueIterationOptions } from '../options';
import type { CompiledProblem } from '../problem';

/** One stage of the multigrid iteration. A table on it has a row for each state of the chain and a column for each node. */
export interface Stage {
  readonly grid: Grid;
  readonly chain: MarkovChain;
  readonly interpolation: Interpolation;
  /** Whether the next state must be a node. */
  readonly discrete: boolean;
  /** The end of the grid at which the state runs out, if there is one. */
  readonly exhaustion?: Exhaustion;
}

type Domain = readonly [lower: number, upper: number];

const MOST_POINTS = 20_000_000;
/** Each grid has this many times the nodes of the one before, and the first has at least `COARSEST`. */
const REFINEMENT = 6;
const COARSEST = 12;
/** Fewer nodes cannot follow v over the orders of magnitude that it spans next to an exhausted state. */
const COARSEST_AT_EXHAUSTION = 150;
/** Crowded nodes are nearly even within this share of the domain from an exhausted state, or from a limit. */
export const USUAL_DEPTH = 1e-5;
const EVEN_AT_LIMIT = 1e-2;
/** They are also even within this share of the end's own size, so that rounding leaves the cells their digits. */
const EVEN_FOR_ROUNDING = 1e-2;
/** A parabola through three nodes overshoots if v rises this many times more over the one cell than over the other. */
const TOO_STEEP = 4;
/** So at a steep end this many cells are interpolated linearly, or this share of them if that is fewer. */
const STRAIGHT_CELLS = 20;
const STRAIGHT_SHARE = 1 / 8;

/** The problem's own range over the whole chain, with room around each held value. */
function defaultDomain(problem: CompiledProblem, chain: MarkovChain, held: readonly number[]): Domain {
  const { source, space } = problem;
  if (!source.domain)
    throw new InputError(`Give "domain", the range of ${space.names[0]}: the problem has no default.`);
  const rangeAt = source.model.compile(problem.parseRange('domain', source.domain), [space.keys.slice(1)]);
  const range = new Float64Array(2);
  let lower = Infinity;
  let upper = -Infinity;
  for (const node of chain.nodes) {
    rangeAt(Float64Array.of(node), range);
    lower = Math.min(lower, range[0]);
    upper = Math.max(upper, range[1]);
  }
  const isPositive = lower > 0;
  for (const value of held) {
    if (isPositive && value <= 0) throw new InputError(`${space.names[0]} must be positive, not ${value}.`);
    // The room never passes an end at which the problem may stop, such as a borrowing limit, unless the point does.
    const room = Math.abs(value) / 2;
    if (isPositive || value < lower) lower = Math.min(lower, value - room);
    upper = Math.max(upper, value + room);
  }
  return [lower, upper];
}

function checkedDomain(domain: Domain, gridSize: number): Domain {
  const { 0: lower, 1: upper, length } = domain;
  if (
    length === 2 &&
    Number.isFinite(lower) &&
    Number.isFinite(upper) &&
    upper - lower > 1e-12 * gridSize * Math.abs(upper)
  )
    return [lower, upper];
  throw new InputError(`The domain must be two finite numbers, the lower first, not ${String(domain)}.`);
}

/** Nodes whose distances from one end of the domain grow geometrically, after a first stretch that is nearly even. */
function crowdedGrid({ at, inwards }: Exhaustion, evenShare: number, [lower, upper]: Domain, size: number): Grid {
  const even = Math.max(evenShare * (upper - lower), EVEN_FOR_ROUNDING * Math.abs(at));
  const growth = Math.log1p((upper - lower) / even) / (size - 1);
  const nodes = Float64Array.from({ length: size }, (_, i) => at + inwards * even * Math.expm1(growth * i)).sort();
  nodes[0] = lower;
  nodes[size - 1] = upper;
  return new Grid(nodes);
}

/** Makes the grids with `log` spacing, if the domain allows it: from zero, or from an end where the state must stop. */
function logSpacing(
  domain: Domain,
  exhaustion: Exhaustion | undefined,
  depth: number,
  hasLimit: boolean,
): ((size: number) => Grid) | undefined {
  const [lower, upper] = domain;
  if (exhaustion) return (size) => crowdedGrid(exhaustion, depth, domain, size);
  if (lower > 0) return (size) => Grid.spanning(lower, upper, size, 'log');
  return hasLimit ? (size) => crowdedGrid({ at: lower, inwards: 1 }, EVEN_AT_LIMIT, domain, size) : undefined;
}

/** The same stage with linear interpolation next to one end of the grid: the lower, if `inwards` is 1. */
function withStraightEnd(stage: Stage, inwards: number): Stage {
  const { nodes, firstCurved, endCurved } = stage.grid;
  const cells = Math.min(STRAIGHT_CELLS, Math.ceil(STRAIGHT_SHARE * nodes.length));
  const grid = inwards > 0 ? new Grid(nodes, cells, endCurved) : new Grid(nodes, firstCurved, nodes.length - 1 - cells);
  return { ...stage, grid };
}

/** The stages to solve, the coarsest first. All but the last only supply a guess. */
export function planStages(problem: CompiledProblem, options: ValueIterationOptions, depth: number): Stage[] {
  const { space } = problem;
  const { gridSize = 1000, points = [], choice = 'continuous', multigrid = true } = options;
  const discrete = checkChoice('choice', choice, ['continuous', 'discrete']) === 'discrete';

  // 1. The chain and the domain, which hold the points asked for.
  const states = points.map((point) => locate(space, point));
  const heldExogenous = states.map(([, z]) => z);
  const heldEndogenous = states.filter((_, i) => space.restsAtOrigin || space.names[0] in points[i]).map(([k]) => k);
  const chain =
    options.chain && space.size > 1 ? suppliedChain(space, options.chain) : accurateChain(space, heldExogenous);
  const mostNodes = Math.floor(MOST_POINTS / chain.nodes.length);
  checkInteger(`With ${chain.nodes.length} exogenous states, gridSize`, gridSize, 4, mostNodes);
  const asked = checkedDomain(options.domain ?? defaultDomain(problem, chain, heldEndogenous), gridSize);
  const exhaustion = exhaustionOf(problem, chain, asked, !discrete);
  const lower = Math.min(asked[0], exhaustion?.at ?? Infinity);
  const upper = Math.max(asked[1], exhaustion?.at ?? -Infinity);

  // 2. The final grid.
  const interpolation = checkChoice(
    'interpolation',
    options.interpolation ?? (discrete ? 'linear' : 'quadratic'),
    INTERPOLATIONS,
  );
  if (discrete && interpolation !== 'linear')
    throw new InputError('A discrete choice interpolates nothing. Leave "interpolation" out.');
  const evenGrid = (size: number): Grid => Grid.spanning(lower, upper, size, 'even');
  const logGrid = logSpacing([lower, upper], exhaustion, depth, startsAtLimit(problem, chain, [lower, upper]));
  const isLogByDefault = discrete ? !options.domain && lower > 0 : exhaustion || (!options.domain && logGrid);
  const spacing = checkChoice('spacing', options.spacing ?? (isLogByDefault ? 'log' : 'even'), ['even', 'log']);
  const finalGrid = spacing === 'log' ? logGrid : evenGrid;
  if (!finalGrid) throw new InputError(`Log spacing needs a positive domain, but it starts at ${lower}.`);
  const stages: Stage[] = [{ grid: finalGrid(gridSize), chain, interpolation, discrete, exhaustion }];

  // 3. The coarser ones. Linear interpolation keeps the operator monotone, which makes the first safe from any guess.
  const coarsest = exhaustion ? COARSEST_AT_EXHAUSTION : COARSEST;
  const coarseGrid = exhaustion || lower <= 0 || !logGrid ? finalGrid : logGrid;
  for (let size = gridSize / REFINEMENT; multigrid && size >= coarsest; size /= REFINEMENT) {
    const isLinear = size / REFINEMENT < coarsest && !exhaustion;
    const grid = coarseGrid(Math.round(size));
    stages.unshift({ grid, chain, interpolation: isLinear ? 'linear' : 'quadratic', discrete: false, exhaustion });
  }
  return exhaustion ? stages.map((stage) => withStraightEnd(stage, exhaustion.inwards)) : stages;
}

/** The same stage, with straight lines at an end where a coarser table shows that parabolas would overshoot. */
export function withoutOvershoot(stage: Stage, coarse: Grid, coarseValues: Float64Array): Stage {
  const { nodes } = stage.grid;
  const stencil = new Stencil(coarse, 'linear');
  const isSteep = (inwards: number): boolean =>
    stage.chain.nodes.some((_, state) => {
      const [first, second, third] = (inwards > 0 ? nodes.slice(0, 3) : nodes.slice(-3).reverse()).map((node) => {
        stencil.moveTo(node);
        return stencil.read(coarseValues, state * coarse.nodes.length);
      });
      return Math.abs(second - first) > TOO_STEEP * Math.abs(third - second);
    });
  return stage.interpolation === 'quadratic' ? [1, -1].filter(isSteep).reduce(withStraightEnd, stage) : stage;
}
