import { subtract, times } from '../../model/algebra';
import type { CompiledFunction } from '../../model/compile';
import { differentiate } from '../../model/derivative';
import {
  apply,
  datedLeavesOf,
  type Expression,
  keyOf,
  literal,
  parameter,
  variable,
  ZERO,
} from '../../model/expression';
import { kinksOf } from '../../model/kinks';
import type { StateSpace } from '../../model/state-space';
import { meanOf } from '../../numerics/probability/sample';
import { perObject } from '../../support/lazy';
import { besideErrors, probesAmong } from '../integration/adaptive-rule';
import { ConditionalMeans } from '../conditional';
import type { ExpectationRule } from '../expectation';
import type { Solution } from '../solution';
import { floorsOf, NEARLY_ZERO } from './floors';
import { needsPositive, scalesOf } from './scales';
import { visit } from './visits';

/** Some errors of a solution, as functions of the state. */
export interface ErrorMeasure {
  /** What each error is of, for messages: "equation 1 (Euler)". */
  readonly names: readonly string[];
  readonly rule: ExpectationRule;
  /** Writes the errors of choosing `today` at `state`, when the solution's rule is followed from tomorrow on. */
  measure(solution: Solution, state: Float64Array, today: Float64Array, errors: Float64Array): void;
}

/** A spread need not be exact, so the simulation that gives it is this share of the usual length. */
const SPREAD_LENGTH = 0.2;

/**
 * The least scale of each variable under a solution. Near a kink the linear model says nothing of how far a variable
 * moves: an option that is out of the money seems to be worth nothing at any state. So there the solution's own
 * simulation is asked too.
 */
export const leastScalesOf: (solution: Solution) => Float64Array = perObject((solution) => {
  const scales = scalesOf(solution.space);
  const least = Float64Array.from(scales, (scale) => scale.least);
  if (kinksOf(solution.model.structure).length === 0 || solution.solvesEachState) return least;
  const { variables, failures } = visit(solution, { stretch: SPREAD_LENGTH });
  return least.map((own, i) => {
    if (failures.length > 0 || scales[i].isLogarithm) return own;
    const mean = meanOf(variables[i]);
    return Math.max(own, meanOf(variables[i].map((x) => Math.abs(x - mean))));
  });
});

const leastScale = (name: string): Expression & { name: string } => parameter(`the least scale of ${name}`);

/**
 * max |∂f/∂x| × (the scale of x), over the variables x of today and tomorrow: what a change of 100% can do to f. A
 * variable that f needs to be positive is measured against its level however small that is, as the slope of 1/x at a
 * tiny x says nothing of what a larger change would do.
 */
function sensitivityOf(space: StateSpace, residual: Expression): Expression {
  const scales = scalesOf(space);
  const scaleOf = (name: string): Expression => {
    if (scales[space.model.structure.indexOf(name)].isLogarithm) return leastScale(name);
    const level = apply('abs', variable(name));
    return needsPositive(space, residual, name) ? level : apply('max', level, leastScale(name));
  };
  return datedLeavesOf(residual)
    .filter(({ kind, lag }) => kind === 'variable' && lag >= 0)
    .map((leaf) => {
      const scale = scaleOf(leaf.name);
      return apply('abs', times(differentiate([residual], keyOf(leaf))[0], scale));
    })
    .reduce<Expression>((largest, next) => apply('max', largest, next), ZERO);
}

/**
 * The errors of equations Eₜ f = 0, with no units:
 *
 *     error = Eₜ f / max |∂f/∂x × (the scale of x)|.
 *
 * That is the relative change that would make the equation hold, in the one variable to which it is most sensitive. In
 * a consumption Euler equation it is Judd's (1992) error as a share of consumption, to first order. The denominator
 * takes tomorrow's variables at today's values, so it is known today.
 */
export class UnitFreeErrors implements ErrorMeasure {
  private readonly means: ConditionalMeans | undefined;
  /** For each equation, its position among those that look ahead, or −1. */
  private readonly forward: readonly number[];
  /** (state, today, today, least scales, out) writes the sensitivities, and then the residuals that do not look ahead. */
  private readonly known: CompiledFunction;
  private readonly results: Float64Array;

  constructor(
    space: StateSpace,
    residuals: readonly Expression[],
    readonly names: readonly string[],
    readonly rule: ExpectationRule,
  ) {
    const [, current, next] = space.model.structure.layout.inputs;
    const ahead = residuals.filter((residual) => datedLeavesOf(residual).some(({ lag }) => lag > 0));
    this.forward = residuals.map((residual) => ahead.indexOf(residual));
    this.means = ahead.length > 0 ? new ConditionalMeans(space, ahead, rule) : undefined;
    const sensitivities = residuals.map((residual) => sensitivityOf(space, residual));
    const statics = residuals.map((residual, i) => (this.forward[i] < 0 ? residual : ZERO));
    const least = current.map((name) => leastScale(name).name);
    this.known = space.model.compile([...sensitivities, ...statics], [space.keys, current, next, least]);
    this.results = new Float64Array(2 * residuals.length);
  }

  measure(solution: Solution, state: Float64Array, today: Float64Array, errors: Float64Array): void {
    const { forward, results } = this;
    const means = this.means?.at(solution, state, today);
    this.known(state, today, today, leastScalesOf(solution), results);
    for (let i = 0; i < forward.length; i++) {
      const residual = means && forward[i] >= 0 ? means[forward[i]] : results[forward.length + i];
      // Where no variable can move the equation, it either holds or is wholly wrong.
      errors[i] = results[i] === 0 || residual === 0 ? Math.sign(residual) : residual / results[i];
    }
  }
}

/** An equation, less what is left of it only because a variable on its floor is not exactly zero. */
function atFloors(space: StateSpace, residual: Expression): Expression {
  return floorsOf(space)
    .filter(({ equation }) => equation === residual)
    .map(({ name, slope }) => times(literal(slope * NEARLY_ZERO), apply('==', variable(name), literal(NEARLY_ZERO))))
    .reduce(subtract, residual);
}

/** The errors of all of a model's equations. A process that is part of the state must come back as it went in. */
export function allEquations(space: StateSpace, rule: ExpectationRule): ErrorMeasure {
  const { structure } = space.model;
  const { equations, processes } = space.layout;
  const names = [...equations, ...processes.map(({ equation }) => equation)].map((i) => structure.describeEquation(i));
  const residuals = equations.map((i) => atFloors(space, structure.residuals[i]));
  const conditions = new UnitFreeErrors(space, residuals, names, rule);
  const echoes = processes.map(({ name }) => {
    const index = structure.indexOf(name);
    return { index, coordinate: space.keys.indexOf(name), size: scalesOf(space)[index].size };
  });
  return {
    names,
    rule,
    measure(solution, state, today, errors) {
      conditions.measure(solution, state, today, errors);
      for (let i = 0; i < echoes.length; i++) {
        const { index, coordinate, size } = echoes[i];
        const gap = today[index] - state[coordinate];
        errors[equations.length + i] = gap === 0 ? 0 : gap / (size || Math.abs(gap));
      }
    },
  };
}

/**
 * A function that gives a solution's errors at a state, in an array that it reuses. Where a bound on the choice binds,
 * a condition holds as an inequality if stepping away from the bound would only make it worse: its error is then zero.
 */
export function errorsOf(solution: Solution, measure: ErrorMeasure): (state: Float64Array) => Float64Array {
  const today = new Float64Array(solution.model.structure.variables.length);
  const errors = new Float64Array(measure.names.length);
  const offTheBound = new Float64Array(errors.length);
  return (state) => {
    measure.rule.settle?.(state);
    solution.evaluate(state, today);
    measure.measure(solution, state, today, errors);
    if (!solution.relax?.(state, today)) return errors;
    measure.measure(solution, state, today, offTheBound);
    for (let i = 0; i < errors.length; i++) if (offTheBound[i] / errors[i] > 1 + 1e-9) errors[i] = 0;
    return errors;
  };
}

/** Errors below this are rounding, which no rule of expectation removes. */
const ROUNDING = 1e-13;

/**
 * Refines the rule of a measure until it adds little to a solution's errors at some of `states`. Returns by how much a
 * finer rule would still move them if they do not settle, and otherwise 0.
 */
export function refineFor(solution: Solution, measure: ErrorMeasure, states: readonly Float64Array[]): number {
  const errorsAt = errorsOf(solution, measure);
  const probes = probesAmong(states, solution.space);
  const errors = (): number[] => probes.flatMap((state) => [...errorsAt(state)]);
  return measure.rule.refine?.(errors, besideErrors(ROUNDING)).unsettled ?? 0;
}
