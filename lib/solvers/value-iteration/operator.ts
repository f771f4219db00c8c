import { Spline } from '../../numerics/approximation/interpolation';
import { maxAbs } from '../../numerics/linear/dense';
import { CertaintyEquivalent } from './certainty';
import { Chooser } from './choice';
import { onlyControl } from './boundaries/empty-state';
import { NodeChoices } from './node-choice';
import type { CompiledProblem } from './problem';
import { writeScales } from './scale';
import type { Stage } from './acceleration/stages';

/** Where a sweep looks for a second peak of the objective. At `some` nodes means at a few, and where the policy jumps. */
export type Exploration = 'none' | 'some' | 'all';

/** How many nodes are a few. */
const EXPLORED_NODES = 16;
/** How many nodes a discrete choice may climb before it turns to the continuous search. */
const SHORT_CLIMB = 1;
/** A change below this share of the value is rounding. */
const ROUNDING = 16 * Number.EPSILON;

/** The Bellman operator (T v)(k, z) = max A(r, w(k′, z)) on one grid, with tables of the choices that it last made. */
export class BellmanOperator {
  readonly size: number;
  /** The control, which is also the first guess of the next sweep, and the k′, r and w(k′) that go with it. */
  readonly control: Float64Array;
  readonly next: Float64Array;
  readonly reward: Float64Array;
  readonly future: Float64Array;
  /** 1 where the control is on a bound. */
  readonly onBound: Uint8Array;
  /** What a change in each value is measured against. A logarithm needs none. */
  readonly scales?: Float64Array;
  readonly certainty: CertaintyEquivalent;
  /** How many discrete choices the last sweep changed. */
  changes = 0;
  /** The most that it gained by leaving one peak of the objective for another, beside the value's scale. */
  gain = 0;
  /** While this is set, a sweep keeps to the k′ in `next` where it can. */
  holdsPolicy = false;
  private readonly spline: Spline;
  private readonly chooser: Chooser;
  private readonly nodeChoices?: NodeChoices;
  /** w at each node, for the state of the chain that the sweep has reached. */
  private readonly row: Float64Array;
  /** The present sweep explores at every so many nodes, or at none if this is 0. */
  private stride = 0;

  constructor(
    readonly problem: CompiledProblem,
    readonly stage: Stage,
    /** The same problem, already solved on fewer nodes. */
    readonly coarser?: BellmanOperator,
  ) {
    const { grid, chain, interpolation } = stage;
    this.size = grid.nodes.length * chain.nodes.length;
    this.control = new Float64Array(this.size).fill(NaN);
    this.next = new Float64Array(this.size);
    this.reward = new Float64Array(this.size);
    this.future = new Float64Array(this.size);
    this.onBound = new Uint8Array(this.size);
    if (!problem.aggregator.logarithmic) this.scales = new Float64Array(this.size);
    this.certainty = new CertaintyEquivalent(chain, this.size, -problem.aggregator.riskAversion);
    this.row = new Float64Array(grid.nodes.length);
    this.spline = new Spline(grid, interpolation);
    this.chooser = new Chooser(problem, this.spline);
    if (stage.discrete) this.nodeChoices = new NodeChoices(grid, this.size, problem.aggregator, this.chooser);
  }

  /** Writes T v − v to `change`, and returns its largest entry beside the value's scale. */
  sweep(values: Float64Array, change: Float64Array, exploration: Exploration): number {
    const { row, nodeChoices } = this;
    const columns = row.length;
    this.stride = { none: 0, some: Math.ceil(columns / EXPLORED_NODES), all: 1 }[exploration];
    this.changes = this.gain = 0;
    this.certainty.of(values, this.future);
    for (let state = 0; state < this.stage.chain.nodes.length; state++) {
      row.set(this.future.subarray(state * columns, (state + 1) * columns));
      if (!Number.isFinite(maxAbs(row))) return NaN;
      this.spline.fit(row);
      const exhausted = this.stayIfExhausted(state);
      if (nodeChoices && !this.holdsPolicy) this.chooseNodes(nodeChoices, state, exhausted);
      else this.chooseFreely(state, exhausted);
      this.aggregate(state * columns, change);
    }
    return this.measure(values, change);
  }

  /** One Howard step for a discrete choice: the values of keeping the last sweep's nodes for a period. */
  follow(values: Float64Array): void {
    const { reward, future } = this;
    const { aggregator } = this.problem;
    const columns = this.row.length;
    const chosen = this.nodeChoices?.nodes ?? [];
    this.certainty.of(values, future);
    for (let row = 0; row < chosen.length; row += columns) {
      for (let at = row; at < row + columns; at++) values[at] = aggregator.value(reward[at], future[row + chosen[at]]);
    }
  }

  /** Whether k′ leaps beside an inner node. The policy changes peaks there, perhaps at the wrong node. */
  jumpsAt(at: number, column: number): boolean {
    const { nodes } = this.stage.grid;
    const before = this.next[at] - this.next[at - 1];
    const after = this.next[at + 1] - this.next[at];
    return Math.abs(after - before) > Math.abs(after + before) / 2 + 4 * (nodes[column + 1] - nodes[column]);
  }

  /**
   * Records the only choice at a node where the state has run out, and returns its column, or −1 if there is none.
   * A reward of −∞ cannot be interpolated. That node takes the reward of living on the interest from half a cell.
   */
  private stayIfExhausted(state: number): number {
    const { chooser } = this;
    const { period } = chooser;
    const { grid, chain, exhaustion } = this.stage;
    const control = exhaustion && onlyControl(period, exhaustion, chain.nodes[state]);
    if (!exhaustion || control === undefined) return -1;
    const column = grid.nearest(exhaustion.at);
    const at = state * grid.nodes.length + column;
    period.try(control);
    let { reward } = period;
    if (!Number.isFinite(reward)) {
      const interest = 1 - this.problem.aggregator.discount(this.row[column], this.row[column]);
      const cell = grid.nodes[column + exhaustion.inwards] - exhaustion.at;
      period.moveTo(exhaustion.at + (interest * cell) / 2, chain.nodes[state]);
      chooser.reach(exhaustion.at);
      reward = chooser.reward;
    }
    this.control[at] = control;
    this.next[at] = exhaustion.at;
    this.reward[at] = reward;
    this.future[at] = this.row[column];
    if (this.nodeChoices) this.nodeChoices.nodes[at] = column;
    return column;
  }

  /** Puts the chooser at a point, on the choice last made there or else on that of the point before. */
  private visit(at: number, column: number, state: number): void {
    const { chooser, stage } = this;
    chooser.period.moveTo(stage.grid.nodes[column], stage.chain.nodes[state]);
    if (Number.isNaN(this.control[at])) return;
    chooser.control = this.control[at];
    chooser.next = this.next[at];
  }

  private explores(at: number, column: number): boolean {
    const { stride } = this;
    return stride > 0 && (column % stride === 0 || column === this.row.length - 1 || this.jumpsAt(at, column));
  }

  private maximize(at: number, explores: boolean): void {
    const { chooser, scales } = this;
    chooser.choose();
    if (!chooser.isWithinReach(chooser.next)) {
      const { nodes } = this.stage.grid;
      throw chooser.failure(
        `no choice leads into the domain [${nodes[0]}, ${nodes[nodes.length - 1]}]. Widen the domain`,
      );
    }
    // Before the first sweep the scales are zero, and any gain counts.
    const gain = explores ? chooser.explore() : 0;
    if (gain > 0) this.gain = Math.max(this.gain, scales ? gain / scales[at] : gain);
  }

  private record(at: number): void {
    const { chooser } = this;
    this.control[at] = chooser.control;
    this.next[at] = chooser.next;
    this.reward[at] = chooser.reward;
    this.onBound[at] = chooser.isOnBound ? 1 : 0;
  }

  private chooseFreely(state: number, exhausted: number): void {
    const { chooser, spline, row, holdsPolicy } = this;
    for (let column = 0, at = state * row.length; column < row.length; column++, at++) {
      if (column === exhausted) continue;
      this.visit(at, column, state);
      if (!holdsPolicy || chooser.reach(this.next[at]) === -Infinity) this.maximize(at, this.explores(at, column));
      this.record(at);
      this.future[at] = spline.at(chooser.next);
    }
  }

  private chooseNodes(choices: NodeChoices, state: number, exhausted: number): void {
    const { row } = this;
    for (let column = 0, at = state * row.length; column < row.length; column++, at++) {
      if (column === exhausted) continue;
      const previous = choices.nodes[at];
      const explores = this.explores(at, column);
      if (previous < 0 || explores || choices.ascent(at, row) !== 0) {
        this.visit(at, column, state);
        // A short climb is nearly always enough. Otherwise the best node is next to the best of all choices.
        if (explores || !choices.climb(at, row, SHORT_CLIMB)) {
          this.maximize(at, explores);
          if (!choices.climb(at, row, row.length))
            throw this.chooser.failure('no choice leads to a node. Use a finer grid');
        }
        if (choices.nodes[at] !== previous) this.changes++;
        this.record(at);
      }
      this.future[at] = row[choices.nodes[at]];
    }
  }

  /** Writes T v = A(r, w) for the row that begins at `first`. */
  private aggregate(first: number, out: Float64Array): void {
    const { reward, future } = this;
    const { aggregator } = this.problem;
    for (let at = first, end = first + this.row.length; at < end; at++)
      out[at] = aggregator.value(reward[at], future[at]);
  }

  /** Turns T v, which `change` holds, into T v − v, and returns its size. */
  private measure(values: Float64Array, change: Float64Array): number {
    const { scales } = this;
    if (scales) writeScales(change, this.row.length, scales);
    let largest = 0;
    for (let at = 0; at < values.length; at++) {
      change[at] -= values[at];
      const size = Math.abs(change[at]) - ROUNDING * Math.abs(values[at]);
      largest = Math.max(largest, scales ? size / scales[at] : size);
    }
    return largest;
  }
}
