import type { Grid } from '../../numerics/grid';
import { type Interpolation, Spline } from '../../numerics/interpolation';
import type { MarkovChain } from '../../numerics/markov';
import { CertaintyEquivalent } from './certainty';
import { Chooser } from './choice';
import type { CompiledProblem } from './problem';

/** Where a problem is solved. A table on it has one row for each state of the chain, and one column for each node. */
export interface Discretization {
  readonly grid: Grid;
  readonly chain: MarkovChain;
  readonly interpolation: Interpolation;
  /** Whether the next state must be a node. */
  readonly discrete: boolean;
}

/** At how many nodes a sweep looks for a second peak, unless it is thorough and looks at all. */
const EXPLORED_NODES = 16;

/** The Bellman operator T on one grid, with tables of the choices that it last made. */
export class BellmanOperator {
  readonly size: number;
  /** The control, which is also the first guess of the next sweep, and the k′, r and w(k′) that go with it. */
  readonly control: Float64Array;
  readonly next: Float64Array;
  readonly reward: Float64Array;
  readonly future: Float64Array;
  readonly certainty: CertaintyEquivalent;
  /** How many choices of k′ the last sweep changed. */
  changes = 0;
  /** The most that it gained by leaving one peak of the objective for another. */
  gain = 0;
  /** While this is set, a sweep keeps to the k′ in `next` where it can. */
  holdsPolicy = false;
  private readonly spline: Spline;
  private readonly chooser: Chooser;

  constructor(
    readonly problem: CompiledProblem,
    readonly discretization: Discretization,
    /** The same problem, already solved on fewer nodes. */
    readonly coarser?: BellmanOperator,
  ) {
    const { grid, chain, interpolation } = discretization;
    this.size = grid.nodes.length * chain.nodes.length;
    this.control = new Float64Array(this.size).fill(NaN);
    this.next = new Float64Array(this.size);
    this.reward = new Float64Array(this.size);
    this.future = new Float64Array(this.size);
    this.certainty = new CertaintyEquivalent(chain, this.size, -problem.aggregator.riskAversion);
    this.spline = new Spline(grid, interpolation);
    this.chooser = new Chooser(problem, this.spline);
  }

  /** Writes T v − v to `change`, and returns its largest entry relative to max(1, |v|). */
  sweep(values: Float64Array, change: Float64Array, thorough: boolean): number {
    const { grid, chain } = this.discretization;
    this.certainty.of(values, this.future);
    if (!this.future.every(Number.isFinite)) return NaN;
    this.changes = this.gain = 0;
    const stride = thorough ? 1 : Math.ceil(grid.nodes.length / EXPLORED_NODES);
    let largest = 0;
    for (let state = 0; state < chain.nodes.length; state++) {
      const row = state * grid.nodes.length;
      this.spline.fit(this.future.subarray(row, row + grid.nodes.length));
      largest = Math.max(largest, this.sweepRow(chain.nodes[state], row, stride, values, change));
    }
    return largest;
  }

  private sweepRow(exogenous: number, row: number, stride: number, values: Float64Array, change: Float64Array): number {
    const { chooser, control, next, reward, future, holdsPolicy } = this;
    const { aggregator } = this.problem;
    const { grid, discrete } = this.discretization;
    let largest = 0;
    for (let i = 0, at = row; i < grid.nodes.length; i++, at++) {
      const guess = Number.isNaN(control[at]) ? chooser.control : control[at];
      chooser.moveTo(grid.nodes[i], exogenous);
      if (!holdsPolicy || chooser.worthOf(next[at], guess) === -Infinity) {
        chooser.choose(guess);
        if (i % stride === 0) this.gain = Math.max(this.gain, chooser.explore());
        if (discrete) chooser.moveToNode();
      }
      if (next[at] !== chooser.next) this.changes++;
      control[at] = chooser.control;
      next[at] = chooser.next;
      reward[at] = chooser.reward;
      future[at] = chooser.future;
      change[at] = aggregator.value(chooser.reward, chooser.future) - values[at];
      largest = Math.max(largest, Math.abs(change[at]) / Math.max(1, Math.abs(values[at])));
    }
    return largest;
  }
}
