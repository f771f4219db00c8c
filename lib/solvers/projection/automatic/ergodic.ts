import { affineForms } from '../../../model/affine';
import { divide, subtract } from '../../../model/algebra';
import { apply, type Dated, type Expression, literal, ONE, variable } from '../../../model/expression';
import { kinksOf } from '../../../model/kinks';
import type { StateSpace } from '../../../model/state-space';
import { mlMatrix } from '../../../numerics/linear/matrix-library';
import { isUnitRoot } from '../../../numerics/linear/eigenvalues';
import { skewness } from '../../../numerics/probability/sample';
import { InputError } from '../../../support/errors';
import { lazy } from '../../../support/lazy';
import { withoutWarnings } from '../../../support/notices';
import { floorsOf } from '../../check/floors';
import { needsPositive, residualWith, scalesOf } from '../../check/scales';
import { moves, visit, type Visits } from '../../check/visits';
import { fluctuationsOf } from '../../fluctuations';
import { perturb } from '../../perturbation/perturb';
import type { PerturbationSolution } from '../../perturbation/solution';

/** The value above which the equations forbid a variable, as (1 − l)^θ forbids hours above 1. */
function ceilingOf(space: StateSpace, name: string): number | undefined {
  const { residuals } = space.model.structure;
  const forms = affineForms(residuals, (leaf) => space.valueAtOrigin(leaf));
  const zeros = [...forms.values()].flatMap(({ constant, terms }) =>
    [...terms].flatMap(([term, slope]) =>
      terms.size === 1 && term.kind === 'variable' && term.name === name ? [-constant / slope] : [],
    ),
  );
  return zeros
    .filter((zero) => zero > space.valueAtOrigin(variable(name)) && zero < Infinity)
    .sort((a, b) => a - b)
    .find((zero) => residuals.some((residual) => Number.isNaN(residualWith(space, residual, name, 1.001 * zero))));
}

/** Whether the equations need a variable to be positive, as under a log or a fractional power, and never hold it at zero. */
export function isPositive(space: StateSpace, name: string): boolean {
  const { residuals, leaves } = space.model.structure;
  if (floorsOf(space).some((floor) => floor.name === name)) return false;
  return residuals.some((one, i) => leaves[i].some((leaf) => leaf.name === name) && needsPositive(space, one, name));
}

/** The function of a variable that is best to approximate: its log odds if it has a ceiling, its log, or itself. */
export function transformOf(space: StateSpace, name: string, suitsLogs = false): Expression {
  const leaf = variable(name);
  if (!isPositive(space, name)) return suitsLogs ? apply('log', leaf) : leaf;
  const ceiling = ceilingOf(space, name);
  return apply('log', ceiling === undefined ? leaf : subtract(divide(literal(ceiling), leaf), ONE));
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
  private readonly positive: readonly string[];
  private readonly guesses = new Map<number, PerturbationSolution>();

  constructor(readonly space: StateSpace) {
    const { model } = space;
    this.positive = model.variables.filter((name) => isPositive(space, name));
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
    // A constraint's multiplier is positive wherever a perturbation goes, and zero elsewhere.
    if (kinksOf(structure).length > 0) return false;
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
}
