import { CubicAxis, TentAxis } from '../../../numerics/approximation/axes';
import { ComputationError } from '../../../support/errors';
import { listNames } from '../../../support/spelling';
import { testStates, visit } from '../../check/visits';
import { Solution } from '../../solution';
import { type Discretization, tensorDiscretization } from '../discretization';
import type { Root } from '../solution';
import { type Candidate, DOMAIN_MATTERS, gapBetween, type ProjectionProblem } from './problem';
import { RegionSolver } from './region-solver';
import { coordinatesOf, heldStates, knotsOn, limitsOf, type Span, spanOf, widened } from './spans';

/** The knots along each axis, from the first grid to the finest, by the number of states. */
const KNOTS = [[1], [41, 161, 641], [19, 29, 49, 97, 161], [11, 13, 21, 31, 45], [7, 9, 14]];
/** Expectations take a number for each pair of exogenous nodes, so there are at most this many such nodes. */
const MOST_EXOGENOUS_NODES = 2500;
/** A grid is fine enough when its largest error, and its mean distance from the one before, are below these. */
const FINE_ENOUGH = { error: 1e-3, distance: 3e-4 };
/** A span is regrown at most this many times, each time by at most this factor. */
const MOST_REGROWTHS = 10;
const MOST_GROWTH = 3;
/** The domain is confirmed on one that is this many times as wide. If the answer moves, that is adopted, a few times. */
const WIDER = 1.5;
const MOST_WIDENINGS = 3;

/** The rule under which every endogenous variable stays at the origin. Its simulation shows where the processes go. */
class AtRest extends Solution {
  evaluate(state: Float64Array, variables: Float64Array): void {
    const { origin, layout, model } = this.space;
    variables.set(origin);
    layout.coordinates.forEach(({ kind, name, lag }, i) => {
      if (kind === 'variable' && lag === 0) variables[model.structure.indexOf(name)] = state[i];
    });
  }
}

/** Time iteration on grids of its own: first to find where the economy goes, and then on finer and finer ones. */
class GridSearch {
  private readonly held: readonly Float64Array[];
  private readonly counts: readonly number[];
  private spans: readonly Span[];
  private solver: RegionSolver;

  constructor(private readonly problem: ProjectionProblem) {
    const { space } = problem.core;
    const exogenous = space.layout.coordinates.filter(({ lag }) => lag === 0).length;
    this.held = heldStates(space, problem.settings.points);
    this.counts = KNOTS[space.size].filter((count) => count ** exogenous <= MOST_EXOGENOUS_NODES);
    const { states } = visit(new AtRest('At rest', problem.space, { iterations: 0, residual: 0 }), { space });
    this.spans = this.spansHolding(states);
    this.solver = this.newSolver();
  }

  private spansHolding(series: readonly Float64Array[], limits: ReturnType<typeof limitsOf> = []): Span[] {
    return series.map((own, i) =>
      spanOf(
        this.problem.core.space,
        i,
        own,
        this.held.map((state) => state[i]),
        limits[i],
      ),
    );
  }

  private newSolver(start = this.problem.settings.start): RegionSolver {
    const { problem, spans } = this;
    const coordinates = coordinatesOf(problem.core.space, spans);
    return new RegionSolver(problem, coordinates, 'time-iteration', [() => start]);
  }

  private grid(count: number, spans = this.spans, wider = spans): Discretization {
    const Axis = this.problem.settings.method === 'finite-elements' ? TentAxis : CubicAxis;
    const axes = spans.map((span, i) => new Axis(knotsOn(span, count, wider[i])));
    return tensorDiscretization(axes, { weighting: 'collocation' });
  }

  /** Solves, simulates, and moves the endogenous spans to where the economy went, until they hold it. */
  regrow(): Root {
    const { space } = this.problem.core;
    for (let round = 0; ; round++) {
      const root = this.solver.solve(this.grid(this.counts[0]), undefined, 'rough');
      if (!root) throw this.solver.failure;
      const solution = this.solver.solutionAt(root);
      const { states } = visit(solution, { space });
      // An economy that leaves the grid follows an extrapolated rule, which is trusted only so far.
      const trusted = states.map((series, i) => {
        const { low, high, inLogs } = this.spans[i];
        const reach = ((MOST_GROWTH - 1) / 2) * (high - low);
        const [least, most] = [low - reach, high + reach].map((end) => (inLogs ? Math.exp(end) : end));
        return series.filter((x) => x > least && x < most);
      });
      if (trusted.some(({ length }) => length === 0))
        throw new ComputationError('Its simulation leaves every grid at once.');
      const wanted = this.spansHolding(trusted, limitsOf(this.solver.equations, root));
      const moving = space.names.filter((_, i) => !serves(this.spans[i], wanted[i]));
      if (moving.length === 0) return root;
      if (round === MOST_REGROWTHS)
        throw new ComputationError(`However its grid is regrown, ${listNames(moving)} does not stay within it.`);
      this.spans = wanted;
      this.solver = this.newSolver(solution);
    }
  }

  /** Solves on the second grid, and again with further knots beyond its ends. It keeps those while they move the answer. */
  confirm(coarse: Root): { root: Root; domainShift: number } {
    const { solver, counts } = this;
    const { typical } = testStates(this.problem.space, visit(solver.solutionAt(coarse)));
    const count = counts[1] ?? counts[0];
    let root = solver.solve(this.grid(count), coarse, 'rough');
    if (!root) throw solver.failure;
    for (let round = 0; ; round++) {
      const wider = this.spans.map((span) => widened(span, WIDER));
      const other = solver.solve(this.grid(count, this.spans, wider), root, 'rough');
      if (!other) return { root, domainShift: Infinity };
      const domainShift = gapBetween(solver.solutionAt(root), solver.solutionAt(other), typical);
      const isSettled = domainShift < DOMAIN_MATTERS / 4 || round === MOST_WIDENINGS;
      const next = isSettled ? undefined : solver.solve(this.grid(count, wider), other, 'rough');
      if (!next) return { root, domainShift };
      [this.spans, root] = [wider, next];
    }
  }

  /** Finer grids, for as long as they move the answer and can be afforded. */
  refine(coarse: Root): Candidate {
    const { problem, solver } = this;
    const { work } = problem;
    let best = problem.candidateOf(solver.solutionAt(coarse));
    let workPerNode = 0;
    for (const count of this.counts.slice(2)) {
      const grid = this.grid(count);
      if (workPerNode * grid.basis.size > work.left) break;
      const before = work.spent;
      const found = solver.solve(grid, best.solution.root);
      if (!found) break;
      const finer = problem.candidateOf(solver.solutionAt(solver.settled(found, grid, best.states.typical)));
      workPerNode = (work.spent - before) / grid.basis.size;
      const moved = gapBetween(finer.solution, best.solution, finer.states.typical);
      best = finer;
      if (best.check.largest < FINE_ENOUGH.error && moved < FINE_ENOUGH.distance) break;
    }
    const rate = solver.rateAt(coarse);
    return { ...best, repels: rate > 0 && solver.repels(coarse), horizon: rate < 0 ? -1 / rate : undefined };
  }
}

/** Whether a span does as well as the one that is wanted: it nearly holds that, and is not twice as long. */
function serves(span: Span, wanted: Span): boolean {
  const slack = (wanted.high - wanted.low) / 20;
  const ends = [wanted.low - span.low, span.high - wanted.high];
  return (
    span.inLogs === wanted.inLogs &&
    ends.every((spare, side) => (wanted.bounds[side] ? Math.abs(spare) < slack / 100 : spare > -slack)) &&
    span.high - span.low < 2 * (wanted.high - wanted.low)
  );
}

/** Time iteration with a domain and a grid of its own. It needs no perturbation. */
export function solveOnOwnGrid(problem: ProjectionProblem): Candidate {
  const search = new GridSearch(problem);
  const { root, domainShift } = search.confirm(search.regrow());
  return { ...search.refine(root), domainShift };
}
