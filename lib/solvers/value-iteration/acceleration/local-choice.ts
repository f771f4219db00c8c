import { Spline } from '../../../numerics/approximation/interpolation';
import type { Stencil } from '../../../numerics/approximation/stencil';
import { CertaintyEquivalent } from '../certainty';
import { Chooser } from '../choice';
import { type CompiledProblem, NODE } from '../problem';
import type { Stage } from './stages';

/** The search takes in this many nodes beyond the neighbours' choices of k′. */
const SPARE_NODES = 2;

/** The best choice at a state between the points of the tables, by maximising there as a sweep does at a node. */
export class LocalChoice {
  /** w at every point, and at the nodes for the z in hand. */
  private readonly future: Float64Array;
  private readonly row: Float64Array;
  private readonly spline: Spline;
  private readonly chooser: Chooser;

  constructor(
    private readonly problem: CompiledProblem,
    private readonly stage: Stage,
    private readonly tables: Readonly<Record<'values' | 'control' | 'next', Float64Array>>,
  ) {
    const { values } = tables;
    this.future = new Float64Array(values.length);
    new CertaintyEquivalent(stage.chain, values.length, -problem.aggregator.riskAversion).of(values, this.future);
    this.row = new Float64Array(stage.grid.nodes.length);
    this.spline = new Spline(stage.grid, stage.interpolation);
    this.chooser = new Chooser(problem, this.spline);
  }

  /**
   * Finds the best control at (k, z), near `guess`, and writes all of `node` but its forecasts. `across` is the
   * stencil of z among the states of the chain.
   */
  choose(k: number, z: number, across: Stencil, guess: number, node: Float64Array): void {
    const { chooser, spline } = this;
    const { grid, chain } = this.stage;
    const { control, next } = this.tables;
    const columns = grid.nodes.length;

    // 1. The lowest and highest k′ that are chosen at the corners of the cell.
    const corner = across.cell * columns + grid.locate(k);
    let lowest = corner;
    let highest = corner;
    for (let row = 0; row < Math.min(2, chain.nodes.length); row++) {
      for (let at = corner + row * columns; at <= corner + row * columns + 1; at++) {
        if (next[at] < next[lowest]) lowest = at;
        if (next[at] > next[highest]) highest = at;
      }
    }

    // 2. w over that range, and out to the guess, which is beyond it when z is outside the chain.
    chooser.period.moveTo(k, z);
    chooser.period.try(guess);
    const guessed = Number.isNaN(chooser.period.next) ? next[lowest] : chooser.period.next;
    const first = Math.max(0, grid.locate(Math.min(next[lowest], guessed)) - SPARE_NODES);
    const last = Math.min(columns - 1, grid.locate(Math.max(next[highest], guessed)) + 1 + SPARE_NODES);
    this.blend(across, first, last);
    spline.fit(this.row, first, last);

    // 3. The higher of the peaks near each, which differ only where the policy jumps.
    chooser.control = control[lowest];
    chooser.choose();
    if (next[highest] > next[lowest]) chooser.climbFrom(control[highest], 0);
    const future = spline.at(chooser.next);
    node[NODE.k] = k;
    node[NODE.z] = z;
    node[NODE.control] = chooser.control;
    node[NODE.value] = this.problem.aggregator.value(chooser.reward, future);
    node[NODE.future] = future;
    node[NODE.futureSlope] = spline.derivativeAt(chooser.next);
  }

  /**
   * Interpolates w in z. What decides the choice is its rise from node to node, and that is interpolated in logarithms
   * where it can be: marginal utility may change tenfold between two states of a chain.
   */
  private blend(across: Stencil, first: number, last: number): void {
    const { future, row } = this;
    const { width, weights } = across;
    const columns = row.length;
    const top = across.first * columns;
    row[first] = 0;
    for (let j = 0; j < width; j++) row[first] += weights[j] * future[top + j * columns + first];
    for (let column = first; column < last; column++) {
      const reference = future[top + column + 1] - future[top + column];
      let level = 0;
      let logarithm = 0;
      for (let j = 0, at = top + column; j < width; j++, at += columns) {
        const rise = future[at + 1] - future[at];
        level += weights[j] * rise;
        if (j > 0) logarithm += weights[j] * Math.log(rise / reference);
      }
      row[column + 1] = row[column] + (Number.isFinite(logarithm) ? reference * Math.exp(logarithm) : level);
    }
  }
}
