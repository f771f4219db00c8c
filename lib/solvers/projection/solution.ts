import type { CompiledFunction } from '../../model/compile';
import { keyOf } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import type { Basis } from '../../numerics/approximation/basis';
import { type Convergence, Solution } from '../solution';
import type { Discretization } from './discretization';
import type { ProjectionEquations } from './equations';
import { inline } from './elimination';
import type { Core } from './unused-variables';
import type { Coefficients } from './residual';

/** What every solution on one set of axes shares: the way from the state to the axes, and back to the variables. */
export interface Readout {
  readonly space: StateSpace;
  /** The number of functions in the largest block. */
  readonly blockSize: number;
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
    blockSize: equations.size.functions,
    toAxes: model.compile(equations.coordinates.forward, [keys]),
    toVariables: model.compile([...formulas.values()], [keys, equations.placeholders('today').map(keyOf)]),
  };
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

  constructor(
    private readonly readout: Readout,
    { name, basis }: Discretization,
    private readonly coefficients: Coefficients,
    convergence: Convergence,
  ) {
    super(name, readout.space, convergence);
    this.basis = basis.copy();
    this.unknowns = basis.size * readout.blockSize;
    this.place = new Float64Array(basis.axes.length);
    this.functions = new Float64Array(coefficients.length);
  }

  evaluate(state: Float64Array, variables: Float64Array): void {
    const { readout, basis, place, functions, coefficients } = this;
    readout.toAxes(state, place);
    basis.moveTo(place);
    for (let j = 0; j < functions.length; j++) functions[j] = basis.combine(coefficients[j]);
    readout.toVariables(state, functions, variables);
  }

  override covers(state: Float64Array): boolean {
    this.readout.toAxes(state, this.place);
    for (let d = 0; d < this.place.length; d++) {
      const { low, high } = this.basis.axes[d];
      const rounding = 1e-9 * (high - low) + 1e-14 * Math.abs(high);
      if (!(this.place[d] >= low - rounding && this.place[d] <= high + rounding)) return false;
    }
    return true;
  }
}
