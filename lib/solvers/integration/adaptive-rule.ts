import type { Expression } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { range } from '../../numerics/linear/dense';
import { type Cubature, monomialRule, panelRule } from '../../numerics/probability/cubature';
import { gaussHermite, gaussLegendre, type Quadrature } from '../../numerics/probability/quadrature';
import { lazy } from '../../support/lazy';
import { Normals } from './normals';
import { kinksIn, signChanges, type Switch, switchesOf } from './switches';

export interface AdaptiveOptions {
  /** For a solver. Any other use gets rules with one node more, so that a check never shares the solver's nodes. */
  readonly solves?: boolean;
  /** More than four shocks start from a monomial rule of degree 3, and not 5. */
  readonly frugal?: boolean;
  /** Expressions beside the model's equations at whose kinks the integrals are split. */
  readonly integrands?: readonly Expression[];
}

/** What came of refining a rule. */
export interface Refinement {
  readonly changed: boolean;
  /** By how much a still finer rule would move the results, if they have not settled. Otherwise 0. */
  readonly unsettled: number;
}

type Level = (cuts: readonly number[]) => Quadrature;

const HERMITE_NODES = [3, 5, 7, 10, 14, 20];
const PANEL_WIDTHS = [2, 1, 1 / 2, 1 / 4, 1 / 8];
const PANEL_NODES = 5;
/** The first level whose nodes reach events of one in a million, the first that can be split, and the finest. */
const REACHES_TAILS = HERMITE_NODES.indexOf(10);
const PANELS = HERMITE_NODES.length;
const FINEST = PANELS + PANEL_WIDTHS.length - 1;
/** By the number of normals. A kink in a rule matters only from states near it, which a few probes may all miss. */
const FIRST_LEVELS = { smooth: [REACHES_TAILS, 1], kinked: [PANELS + 1, PANELS - 1, 2] };

/** The rules for one normal, from coarse to fine: Gauss–Hermite, and then panels, which follow steep integrands. */
function ladder(extraNodes: number): Level[] {
  const legendre = lazy(() => gaussLegendre(PANEL_NODES + extraNodes));
  return [
    ...HERMITE_NODES.map((nodes) => lazy(() => gaussHermite(nodes + extraNodes))),
    ...PANEL_WIDTHS.map((width) => (cuts: readonly number[]) => panelRule(legendre(), width, cuts)),
  ];
}
const LADDERS = { solver: ladder(0), other: ladder(1) };

/** A rule is refined up to this many draws, and compared with rules of up to ten times as many. */
const MOST_DRAWS = 4000;
/** A combination of nodes with less weight than this is not worth a draw. */
const LEAST_WEIGHT = 1e-19;

/**
 * The default rule of expectation. Each normal has a level of its own on a ladder of rules, and the draws are all
 * their combinations. Those at level 0 share one monomial rule, whose size grows only with the square of their number.
 * Where a normal meets a jump or a kink its integral is split, so a rare event has its true probability.
 */
export class AdaptiveRule {
  readonly laws: readonly Expression[];
  readonly varies: boolean;
  /** Normal shocks have no bounds, so most models are undefined somewhere. This is about five deviations out. */
  readonly forgiven = 1e-7;
  private readonly normals: Normals;
  private readonly switches: readonly Switch[];
  private readonly ladder: readonly Level[];
  private readonly degree: 3 | 5;
  private levels: readonly number[];
  private draws?: Cubature;
  /** Arrays for the draws, which a rule that varies fills afresh at each state. */
  private readonly pool: Float64Array[] = [];

  constructor(space: StateSpace, { solves, frugal, integrands = [] }: AdaptiveOptions) {
    this.laws = space.layout.laws;
    this.normals = new Normals(space);
    this.switches = switchesOf(space, this.normals, integrands);
    this.varies = this.switches.some(({ varies }) => varies);
    this.ladder = solves ? LADDERS.solver : LADDERS.other;
    const { count } = this.normals;
    this.degree = frugal && count > 4 ? 3 : 5;
    const first = FIRST_LEVELS[kinksIn(space).length > 0 ? 'kinked' : 'smooth'][count - 1] ?? 0;
    const isSplit = (j: number): boolean => this.switches.some(({ normal }) => normal === j);
    this.levels = range(count).map((j) => Math.max(first, isSplit(j) ? PANELS : 0));
  }

  get size(): number {
    return this.sizeAt(this.levels);
  }

  private sizeAt(levels: readonly number[]): number {
    const shared = levels.filter((level) => level === 0).length;
    const own = levels.reduce((size, level) => (level > 0 ? size * this.ladder[level]([]).nodes.length : size), 1);
    return own * (this.degree === 3 ? Math.max(1, 2 * shared) : 2 * shared ** 2 + 1);
  }

  drawsFrom(state: Float64Array, today: Float64Array): Cubature {
    if (this.draws && !this.varies) return this.draws;
    const { normals, levels, pool } = this;
    const values = new Float64Array(normals.count);
    const shocks = normals.toShocks(values);
    const weights: number[] = [];
    const ruleFor = (j: number): Quadrature => {
      const cuts = this.switches.flatMap(({ normal, at }) =>
        normal === j ? signChanges((x) => ((values[j] = x), at(state, today, normals.toShocks(values, shocks)))) : [],
      );
      return this.ladder[levels[j]](cuts);
    };
    const fixed = levels.map((level, j) =>
      level === 0 || this.switches.some(({ normal, isJoint }) => normal === j && isJoint) ? undefined : ruleFor(j),
    );
    // Each normal is integrated given those before it, which is when the places of its switches are known.
    const descend = (j: number, weight: number): void => {
      if (Math.abs(weight) < LEAST_WEIGHT) return;
      if (j === normals.count) {
        pool[weights.length] = normals.toShocks(values, pool[weights.length]);
        weights.push(weight);
      } else if (levels[j] === 0) descend(j + 1, weight);
      else {
        const rule = fixed[j] ?? ruleFor(j);
        for (let i = 0; i < rule.nodes.length; i++) {
          values[j] = rule.nodes[i];
          descend(j + 1, weight * rule.weights[i]);
        }
      }
    };
    const shared = range(normals.count).filter((j) => levels[j] === 0);
    const monomial = monomialRule(shared.length, shared.length > 0 ? this.degree : 5);
    monomial.points.forEach((point, i) => {
      shared.forEach((j, k) => (values[j] = point[k]));
      descend(0, monomial.weights[i]);
    });
    return (this.draws = { points: pool.slice(0, weights.length), weights });
  }

  /**
   * Raises the level of each normal until a much finer one no longer moves `results`, which are computed under this
   * rule, by more than `tolerance` allows for them.
   */
  refine(results: () => readonly number[], tolerance: (results: readonly number[]) => number): Refinement {
    const under = (levels: readonly number[]): readonly number[] => {
      this.levels = levels;
      this.draws = undefined;
      return results();
    };
    const first = this.levels;
    let levels = first;
    let present = under(levels);
    let unsettled = 0;
    for (let before; before !== levels;) {
      before = levels;
      unsettled = 0;
      for (let j = 0; j < levels.length; j++) {
        const level = levels[j];
        const other = level === FINEST ? level - 1 : Math.min(FINEST, Math.max(level + 2, REACHES_TAILS));
        if (this.sizeAt(levels.with(j, other)) > 10 * MOST_DRAWS) continue;
        // A result that is undefined under either rule says nothing.
        const change = Math.max(0, ...under(levels.with(j, other)).map((x, i) => Math.abs(x - present[i]) || 0));
        if (!(change > tolerance(present))) continue;
        if (level < FINEST && this.sizeAt(levels.with(j, level + 1)) <= MOST_DRAWS)
          present = under((levels = levels.with(j, level + 1)));
        else unsettled = Math.max(unsettled, change);
      }
    }
    this.levels = levels;
    this.draws = undefined;
    return { changed: levels !== first, unsettled };
  }
}

/** The tolerance for results that are errors: the rule may add a quarter of the largest to them, or else `least`. */
export function besideErrors(least: number): (errors: readonly number[]) => number {
  return (errors) => Math.max(least, ...errors.map((error) => Math.abs(error) / 4 || 0));
}

/** A few of some states, evenly spread, at which to try finer rules. With more shocks each costs more. */
export function probesAmong<State>(states: readonly State[], { model }: StateSpace): State[] {
  const count = Math.min(states.length, Math.max(2, Math.ceil(16 / Math.max(1, model.shocks.length))));
  return range(count).map((i) => states[Math.floor(((i + 0.5) * states.length) / count)]);
}
