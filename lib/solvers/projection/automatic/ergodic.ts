import { affineForms } from '../../../model/affine';
import { divide, subtract } from '../../../model/algebra';
import { apply, type Dated, type Expression, literal, ONE, variable } from '../../../model/expression';
import type { Model } from '../../../model/model';
import type { StateSpace } from '../../../model/state-space';
import { mlMatrix } from '../../../numerics/linear/matrix-library';
import { isUnitRoot } from '../../../numerics/linear/eigenvalues';
import { skewness } from '../../../numerics/probability/sample';
import { InputError } from '../../../support/errors';
import { lazy } from '../../../support/lazy';
import { withoutWarnings } from '../../../support/notices';
import { scalesOf } from '../../check/scales';
import { moves, visit, type Visits } from '../../check/visits';
import { fluctuationsOf } from '../../fluctuations';
import { perturb } from '../../perturbation/perturb';
import type { PerturbationSolution } from '../../perturbation/solution';

/** Whether the equations are undefined when a variable has some value at every date. */
function forbids(model: Model, name: string, value: number): boolean {
  const { structure, steady } = model;
  const values = steady.values.with(structure.indexOf(name), value);
  const residuals = new Float64Array(values.length);
  const noShocks = new Float64Array(model.shocks.length);
  structure.residualProgram()(steady.constants)(values, values, values, noShocks, residuals);
  return residuals.some(Number.isNaN);
}

/** The value above which the equations forbid a variable, as (1 − l)^θ forbids hours above 1. */
function ceilingOf(space: StateSpace, name: string): number | undefined {
  const forms = affineForms(space.model.structure.residuals, (leaf) => space.valueAtOrigin(leaf));
  const zeros = [...forms.values()].flatMap(({ constant, terms }) =>
    [...terms].flatMap(([term, slope]) =>
      terms.size === 1 && term.kind === 'variable' && term.name === name ? [-constant / slope] : [],
    ),
  );
  return zeros
    .filter((zero) => zero > space.valueAtOrigin(variable(name)) && zero < Infinity)
    .sort((a, b) => a - b)
    .find((zero) => forbids(space.model, name, 1.001 * zero));
}

/** Whether the part of the first-order motion that belongs to a space's own variables has a unit root. */
function hasUnitRoot(space: StateSpace, { linear, space: whole }: PerturbationSolution): boolean {
  if (!linear.roots.some(({ modulus }) => isUnitRoot(modulus))) return false;
  const { variables } = space.model.structure;
  const own = [...space.layout.unknowns.map((i) => variables[i]), ...space.layout.processes.map(({ name }) => name)];
  const kept = whole.layout.coordinates.flatMap(({ name }, i) => (own.includes(name) ? [i] : []));
  if (kept.length === 0) return false;
  const { stateUnits, transition } = linear;
  const balanced = kept.map((i) => kept.map((j) => (transition[i * whole.size + j] * stateUnits[j]) / stateUnits[i]));
  const { realEigenvalues, imaginaryEigenvalues } = new (mlMatrix().EigenvalueDecomposition)(balanced);
  return realEigenvalues.some((real, i) => {
    const modulus = Math.hypot(real, imaginaryEigenvalues[i]);
    return modulus > 1 || isUnitRoot(modulus);
  });
}

/** What a perturbation says about where a model spends its time, and so in which units to approximate it. */
export class ErgodicSet {
  /** The variables that the equations need to be positive, as under a log or a fractional power. */
  readonly positive: readonly string[];
  private readonly guesses = new Map<number, PerturbationSolution>();

  constructor(readonly space: StateSpace) {
    const { model } = space;
    const steady = model.steadyState();
    this.positive = model.variables.filter((name) => steady[name] > 0 && forbids(model, name, -steady[name]));
    const linear = this.expand(1, this.positive);
    fluctuationsOf(space, linear);
    if (hasUnitRoot(space, linear)) {
      throw new InputError(
        'The model has a unit root, so there is no bounded region to solve it on. Remove the trend, or use perturbation.',
      );
    }
  }

  private expand(order: number, logs: readonly string[]): PerturbationSolution {
    return withoutWarnings(() => perturb(this.space.model, { order, logs }));
  }

  /** A pruned second-order simulation, in which those variables cannot change sign. More states take a longer one. */
  readonly sample: () => Visits = lazy(() => {
    const { space } = this;
    const solution = this.expand(2, this.positive);
    return visit(solution, { space, pruning: true, stretch: Math.ceil(space.size / 5) });
  });

  /** Whether a variable must be positive, or is so in the sample and has a more symmetric log. */
  suitsLogs({ kind, name }: Dated): boolean {
    const { structure, steady } = this.space.model;
    const index = structure.indexOf(name);
    if (kind === 'shock' || !(steady.values[index] > 0)) return false;
    if (this.positive.includes(name)) return true;
    const { isLogarithm, size } = scalesOf(this.space)[index];
    const series = this.sample().variables[index];
    return !isLogarithm && moves(series, size) && Math.abs(skewness(series.map(Math.log))) < Math.abs(skewness(series));
  }

  private readonly inLogs = lazy(() => this.space.model.variables.filter((name) => this.suitsLogs(variable(name))));

  /** An expansion with every variable in the units that suit it, which carries furthest from the steady state. */
  guess(order: number): PerturbationSolution {
    if (!this.guesses.has(order)) this.guesses.set(order, this.expand(order, this.inLogs()));
    return this.guesses.get(order) as PerturbationSolution;
  }

  /** The function of a variable that is best to approximate: its log odds if it has a ceiling, its log, or itself. */
  transformOf(name: string): Expression {
    const leaf = variable(name);
    if (!this.suitsLogs(leaf)) return leaf;
    const ceiling = this.positive.includes(name) ? ceilingOf(this.space, name) : undefined;
    return apply('log', ceiling === undefined ? leaf : subtract(divide(literal(ceiling), leaf), ONE));
  }
}
