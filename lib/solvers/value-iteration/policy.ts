import { Grid } from '../../numerics/approximation/grid';
import { Stencil } from '../../numerics/approximation/stencil';
import { ComputationError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { LocalChoice } from './acceleration/local-choice';
import type { BellmanOperator } from './operator';
import { type CompiledProblem, NODE } from './problem';
import type { Stage } from './acceleration/stages';
import { derivedTables, stencilOf } from './tables';

/** Within this share of the domain from an exhausted state, the choices at the nodes feel the end of the grid. */
const NEAR_EXHAUSTION = 1e-4;
/** A choice just inside a bound is this share of the control's range from it. */
const JUST_INSIDE = 1e-6;
/** Differences below this share of a range and its ends are rounding. */
const ROUNDING = 1e-12;

const roundingOf = (lower: number, upper: number): number => ROUNDING * (Math.abs(lower) + Math.abs(upper));

const isWithin = (x: number, lower: number, upper: number): boolean =>
  x >= lower - roundingOf(lower, upper) && x <= upper + roundingOf(lower, upper);

/** Marks the stencils, by their first point, that hold a point of this row where a limit binds or the policy jumps. */
function markKinks(operator: BellmanOperator, row: number, along: Stencil, across: Stencil, kinks: Uint8Array): void {
  const { onBound, next, stage } = operator;
  const { nodes } = stage.grid;
  const last = nodes.length - 1;
  const lowest = nodes[0];
  const highest = nodes[last];
  for (let column = 0, at = row * nodes.length; column <= last; column++, at++) {
    const isLimited = onBound[at] === 1 || next[at] === lowest || next[at] === highest;
    if (!isLimited && !(column > 0 && column < last && operator.jumpsAt(at, column))) continue;
    for (let up = 0; up < across.width && up <= row; up++) {
      for (let back = 0; back < along.width && back <= column; back++) kinks[at - up * nodes.length - back] = 1;
    }
  }
}

/** Makes the control a straight line next to an exhausted state, which is exact for a cake of any size. */
function straighten({ grid, exhaustion }: Stage, control: Float64Array, kinks: Uint8Array): void {
  if (!exhaustion) return;
  const { nodes } = grid;
  const { at, inwards } = exhaustion;
  const end = grid.nearest(at);
  const trusted = grid.nearest(at + inwards * NEAR_EXHAUSTION * (nodes[nodes.length - 1] - nodes[0]));
  for (let row = 0; row < control.length; row += nodes.length) {
    const slope = (control[row + trusted] - control[row + end]) / (nodes[trusted] - at);
    for (let column = end; column !== trusted; column += inwards) {
      if (column !== end) control[row + column] = control[row + end] + slope * (nodes[column] - at);
      kinks[row + column] = 0;
    }
  }
}

/**
 * The rule that the tables give at any state. The control and the problem's `results` are interpolated, by cubics
 * between the states of the chain. Where that would cross a kink or break a limit, they are found by maximising
 * at the state itself. The other variables follow from their definitions, which therefore always hold.
 */
export class Policy {
  readonly problem: CompiledProblem;
  readonly stage: Stage;
  /** The ends of the domain. */
  readonly lowest: number;
  readonly highest: number;
  private readonly columns: number;
  private readonly along: Stencil;
  private readonly across: Stencil;
  private readonly kinks: Uint8Array;
  /** The control's, and then the results'. `found` holds their values at the last state, and `bounds` its bounds. */
  private readonly tables: readonly Float64Array[];
  private readonly found: Float64Array;
  private readonly foundResults: Float64Array;
  private readonly bounds = new Float64Array(2);
  private readonly forecasts: readonly Float64Array[];
  private readonly node: Float64Array;
  private readonly localChoice: () => LocalChoice;

  constructor(operator: BellmanOperator, values: Float64Array) {
    const { problem, stage, control, next } = operator;
    const { nodes } = stage.grid;
    this.problem = problem;
    this.stage = stage;
    this.lowest = nodes[0];
    this.highest = nodes[nodes.length - 1];
    this.columns = nodes.length;
    this.along = stencilOf(stage);
    this.across = new Stencil(new Grid(stage.chain.nodes), 'cubic');
    this.kinks = new Uint8Array(operator.size);
    if (!stage.discrete) {
      stage.chain.nodes.forEach((_, row) => markKinks(operator, row, this.along, this.across, this.kinks));
      straighten(stage, control, this.kinks);
    }
    const { forecasts, results } = derivedTables(operator, values);
    this.tables = [control, ...results];
    this.found = new Float64Array(this.tables.length);
    this.foundResults = this.found.subarray(1);
    this.forecasts = forecasts;
    this.node = new Float64Array(NODE.forecasts + forecasts.length);
    this.localChoice = lazy(() => new LocalChoice(problem, stage, { values, control, next }));
  }

  /** Writes all the variables at a state. */
  evaluate(state: Float64Array, variables: Float64Array): void {
    const { along, across, tables, found, problem, lowest, highest } = this;
    const k = state[0];
    const z = state.length > 1 ? state[1] : 0;

    // 1. Interpolate, and keep the control within its bounds.
    along.moveTo(k);
    across.moveTo(z);
    for (let i = 0; i < tables.length; i++) found[i] = this.read(tables[i]);
    problem.bounds(state, this.bounds);
    const lower = this.bounds[0];
    const upper = this.bounds[1];
    const interpolated = found[0];
    found[0] = lower <= upper + roundingOf(lower, upper) ? Math.max(lower, Math.min(upper, interpolated)) : NaN;
    problem.variables(state, found, variables);
    if (!(k >= lowest && k <= highest && lower < upper)) return;

    // 2. In the domain, maximise instead if the interpolation is not to be trusted.
    const isAllowed = isWithin(interpolated, lower, upper) && isWithin(variables[problem.nextIndex], lowest, highest);
    if (!isAllowed || this.kinks[across.first * this.columns + along.first] === 1) this.maximize(state, z, variables);

    // 3. Rounding must not take k′ past an end of the domain, which may be a limit such as a ≥ 0.
    const next = variables[problem.nextIndex];
    if (isWithin(next, lowest, highest)) variables[problem.nextIndex] = Math.max(lowest, Math.min(highest, next));
  }

  /** A table's value at the state to which the stencils were last moved. */
  private read(table: Float64Array): number {
    const { along, across, columns } = this;
    let sum = 0;
    for (let j = 0; j < across.width; j++) sum += across.weights[j] * along.read(table, (across.first + j) * columns);
    return sum;
  }

  private maximize(state: Float64Array, z: number, variables: Float64Array): void {
    const { problem, node, found, forecasts } = this;
    try {
      this.localChoice().choose(state[0], z, this.across, found[0], node);
    } catch (error) {
      // Far outside the chain the problem may be undefined. The variables then stay as they were extrapolated.
      if (error instanceof ComputationError) return;
      throw error;
    }
    for (let i = 0; i < forecasts.length; i++) node[NODE.forecasts + i] = this.read(forecasts[i]);
    found[0] = node[NODE.control];
    problem.results(node, this.foundResults);
    problem.variables(state, found, variables);
  }

  /** After `evaluate`: 1 if the control was on its lower bound, −1 if on its upper, and otherwise 0. */
  private get wayOffBound(): number {
    const [lower, upper] = this.bounds;
    const rounding = roundingOf(lower, upper);
    return this.found[0] <= lower + rounding ? 1 : this.found[0] >= upper - rounding ? -1 : 0;
  }

  /** If a bound binds at a state, writes the variables of a choice just inside it, and returns true. */
  relax(state: Float64Array, variables: Float64Array): boolean {
    const [lower, upper] = this.evaluated(state).bounds;
    if (this.wayOffBound === 0) return false;
    this.found[0] += this.wayOffBound * JUST_INSIDE * (upper - lower);
    this.problem.variables(state, this.found, variables);
    return true;
  }

  /** Whether an end of the domain holds k′ back at a state, where no bound of the problem would. */
  isHeldByDomain(state: Float64Array): boolean {
    const { next } = this.evaluated(state);
    const rounding = roundingOf(this.lowest, this.highest);
    return this.wayOffBound === 0 && [this.lowest, this.highest].some((end) => Math.abs(next - end) <= rounding);
  }

  private evaluated(state: Float64Array): { next: number; bounds: Float64Array } {
    const variables = new Float64Array(this.problem.source.model.variables.length);
    this.evaluate(state, variables);
    return { next: variables[this.problem.nextIndex], bounds: this.bounds };
  }

  /** Whether a state is within the domain and the chain. */
  covers(state: Float64Array): boolean {
    const { nodes } = this.stage.chain;
    return (
      isWithin(state[0], this.lowest, this.highest) &&
      (state.length === 1 || isWithin(state[1], nodes[0], nodes[nodes.length - 1]))
    );
  }

  /** Whether k is so near an exhausted state that it has as good as run out. */
  hasRunOut(k: number): boolean {
    const { exhaustion } = this.stage;
    return exhaustion !== undefined && Math.abs(k - exhaustion.at) <= NEAR_EXHAUSTION * (this.highest - this.lowest);
  }
}
