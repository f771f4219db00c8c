import type { CompiledFunction } from '../../model/compile';
import { keyOf } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import type { Basis } from '../../numerics/approximation/basis';
import { Solution } from '../solution';
import type { ProjectionEquations } from './equations';
import { inline } from '../elimination';
import type { Core } from './unused-variables';
import type { Coefficients } from './residual';
import type { Period } from './time-iteration/period';

/** What every solution on one set of axes shares: the way from the state to the axes, and back to the variables. */
export interface Readout {
  readonly space: StateSpace;
  /** (state, out) writes the place on the axes. */
  readonly toAxes: CompiledFunction;
  /** (state, functions, out) writes every variable, those that only report included. */
  readonly toVariables: CompiledFunction;
}

export function readoutOf(space: StateSpace, { reported }: Core, equations: ProjectionEquations): Readout {
  const { model, keys } = space;
  const formulas = new Map(model.structure.variables.map((name, i) => [name, equations.functions.variables[i]]));
  for (const [name, formula] of reported) formulas.set(name, inline(formula, formulas));
  return {
    space,
    toAxes: model.compile(equations.coordinates.forward, [keys]),
    toVariables: model.compile([...formulas.values()], [keys, equations.placeholders('today').map(keyOf)]),
  };
}

/** The unknown functions, as a solver found them. */
export interface Root {
  /** The method in words. */
  readonly name: string;
  readonly basis: Basis;
  readonly coefficients: Coefficients;
  /** The number of coefficients in the largest system that was solved. */
  readonly unknowns: number;
  /** Improves on the interpolated functions by solving the equations at the state itself. */
  readonly solveAt?: Period['solveAt'];
}

/**
 * What `project` returns: a few functions of the state on a basis, and the other variables exactly from the equations
 * of the same date. `convergence.residual` is the largest unit-free error at the states that the economy visits.
 * @example project(growth).method // "Chebyshev collocation (10 × 10)"
 */
export class ProjectionSolution extends Solution {
  /** The number of coefficients in the largest system that was solved. */
  readonly unknowns: number;
  private readonly basis: Basis;
  private readonly place: Float64Array;
  private readonly functions: Float64Array;
  private readonly inside: Float64Array;
  private readonly scratch: Float64Array;
  private isSolved = true;

  constructor(
    private readonly readout: Readout,
    /** @internal */
    readonly root: Root,
  ) {
    super(root.name, readout.space, { iterations: 0, residual: NaN });
    this.basis = root.basis.copy();
    this.unknowns = root.unknowns;
    this.place = new Float64Array(root.basis.axes.length);
    this.inside = this.place.slice();
    this.scratch = readout.space.origin.slice();
    this.functions = new Float64Array(root.coefficients.length);
  }

  evaluate(state: Float64Array, variables: Float64Array): void {
    const { readout, basis, place, functions } = this;
    const { coefficients, solveAt } = this.root;
    readout.toAxes(state, place);
    // As a first guess, the edge of the grid is safer than an extrapolation.
    basis.moveTo(solveAt ? this.nearestInside(place) : place);
    for (let j = 0; j < functions.length; j++) functions[j] = basis.combine(coefficients[j]);
    if (solveAt) this.isSolved = solveAt(place, functions);
    readout.toVariables(state, functions, variables);
  }

  private nearestInside(place: Float64Array): Float64Array {
    const { inside, basis } = this;
    for (let d = 0; d < place.length; d++)
      inside[d] = Math.min(basis.axes[d].high, Math.max(basis.axes[d].low, place[d]));
    return inside;
  }

  /** Whether the equations have a solution at a state. If not, `evaluate` gives that of the nearest knots. @internal */
  solves(state: Float64Array): boolean {
    if (this.root.solveAt) this.evaluate(state, this.scratch);
    return this.isSolved;
  }

  override covers(state: Float64Array): boolean {
    this.readout.toAxes(state, this.place);
    for (let d = 0; d < this.place.length; d++) {
      const { low, high } = this.basis.axes[d];
      const rounding = 1e-9 * (high - low) + 1e-14 * Math.abs(high);
      if (!(this.place[d] >= low - rounding && this.place[d] <= high + rounding)) return false;
    }
    return this.solves(state);
  }
}
