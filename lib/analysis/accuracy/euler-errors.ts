import { subtract } from '../../model/algebra';
import { datedLeavesOf, type Expression } from '../../model/expression';
import type { Model, Values } from '../../model/model';
import type { Equation } from '../../model/specification';
import { allEquations, type ErrorMeasure, errorsOf, refineFor, UnitFreeErrors } from '../../solvers/check/errors';
import { ConditionalMeans } from '../../solvers/conditional';
import type { Solution } from '../../solvers/solution';
import { checkFinite, checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { unknownName } from '../../support/spelling';
import {
  EXPECTATION_OPTIONS,
  type ExpectationOptions,
  mapStates,
  parseIntegrands,
  ruleOf,
} from '../moments/expected-values';

/**
 * Which error `eulerErrors` measures, and where.
 * @example const options: EulerErrorOptions = { equation: 'Euler', exponent: -1 / 1.357, grid: { z: [-0.05, 0.05] } };
 */
export interface EulerErrorOptions extends ExpectationOptions {
  /** The name of an equation, or one written out. By default, the largest error of all the model's equations. */
  readonly equation?: string;
  /**
   * With this the error is 1 − (E right / E left)^exponent. If the left side is marginal utility, or the right side is
   * divided by it, then 1 over its elasticity in consumption gives Judd's error as a share of consumption.
   */
  readonly exponent?: number;
  /** In place of an equation: formulas whose expectations are needed, by name. */
  readonly expectations?: Readonly<Record<string, string>>;
  /** The error, as a function of those expectations. */
  readonly error?: (expected: Values) => number;
}

/**
 * All in log₁₀ of the absolute error, except `errors`. States at which the solution is undefined are left out.
 * @example const { max, worst }: EulerErrors = eulerErrors(perturb(growth), { grid: { 'k(-1)': [20, 26] } });
 */
export interface EulerErrors {
  /** At each state, with its sign; NaN where it is undefined. */
  readonly errors: Float64Array;
  /** At each state. */
  readonly log10: Float64Array;
  /** Of the largest error. */
  readonly max: number;
  /** Of the mean error. */
  readonly logOfMean: number;
  /** The mean of `log10`. */
  readonly meanOfLogs: number;
  /** How many states were left out. */
  readonly undefinedStates: number;
  /** Where the largest error is, in words. */
  readonly worst: { readonly equation: string; readonly state: string };
}

/** An error that rounds to zero counts as this, so that its log is finite. */
const ROUNDING = 2 ** -54;

/** A declared equation by its name, or one that is written out. */
function equationOf(model: Model, text: string): Equation {
  const { equations } = model.structure.specification;
  const named = equations.find(({ name }) => name === text);
  if (!named && !text.includes('='))
    throw unknownName(
      'equation',
      text,
      equations.flatMap(({ name }) => name ?? []),
    );
  const equation = named ?? model.parseEquation(text);
  if (datedLeavesOf(equation.left, equation.right).some(({ kind, lag }) => lag > (kind === 'shock' ? 0 : 1))) {
    throw new InputError('This equation looks more than one period ahead. Leave the equation out to measure them all.');
  }
  return equation;
}

/** The measure that the options ask for. */
function measureOf(solution: Solution, options: EulerErrorOptions): ErrorMeasure {
  const { equation, exponent, expectations, error } = options;
  const { model, space } = solution;
  const fromMeans = (
    name: string,
    integrands: Expression[],
    errorOf: (means: Float64Array) => number,
  ): ErrorMeasure => {
    const rule = ruleOf(solution, options, integrands);
    const means = new ConditionalMeans(space, integrands, rule);
    return {
      names: [name],
      rule,
      measure: (own, state, today, errors) => void (errors[0] = errorOf(means.at(own, state, today))),
    };
  };
  if (expectations || error) {
    if (!expectations || typeof error !== 'function' || equation !== undefined || exponent !== undefined)
      throw new InputError('Give "expectations" and the function "error" together, with no equation or exponent.');
    const names = Object.keys(expectations);
    const byName = (means: Float64Array): Values => Object.fromEntries(names.map((name, i) => [name, means[i]]));
    return fromMeans('the given error', parseIntegrands(solution, expectations), (means) => error(byName(means)));
  }
  if (equation === undefined) {
    if (exponent !== undefined) throw new InputError('An exponent needs the equation that it applies to.');
    return allEquations(space, ruleOf(solution, options));
  }
  const written = equationOf(model, equation);
  const [left, right] = [written.left, written.right].map((side) => space.withCoordinates(side));
  const residuals = [subtract(left, right)];
  if (exponent === undefined)
    return new UnitFreeErrors(space, residuals, [equation], ruleOf(solution, options, residuals));
  checkFinite('exponent', exponent);
  return fromMeans(
    equation,
    [left, subtract(right, left)],
    (means) => -Math.expm1(exponent * Math.log1p(means[1] / means[0])),
  );
}

/** The unit-free errors of a solution's rules in the model's equations (Judd 1992). */
export function eulerErrors(solution: Solution, options: EulerErrorOptions = {}): EulerErrors {
  checkOptions(options, [...EXPECTATION_OPTIONS, 'equation', 'exponent', 'expectations', 'error']);
  const measure = measureOf(solution, options);
  const errorsAt = errorsOf(solution, measure);
  const worst = { size: -1, equation: 0, state: new Float64Array(solution.space.size) };
  const largestAt = (state: Float64Array): number => {
    const all = errorsAt(state);
    let largest = 0;
    for (let i = 0; i < all.length; i++) {
      if (!Number.isFinite(all[i])) return NaN;
      if (Math.abs(all[i]) > Math.abs(all[largest])) largest = i;
    }
    if (Math.abs(all[largest]) > worst.size) {
      worst.size = Math.abs(all[largest]);
      worst.equation = largest;
      worst.state.set(state);
    }
    return all[largest];
  };
  const errors = mapStates(solution, options, largestAt, (probes) => refineFor(solution, measure, probes));
  const count = errors.length;

  const log10 = errors.map((error) => Math.log10(Math.max(Math.abs(error), ROUNDING)));
  const defined = log10.filter((value) => !Number.isNaN(value));
  const undefinedStates = count - defined.length;
  if (defined.length === 0)
    throw new ComputationError(`${solution.method} leaves the equation undefined at every state.`);
  if (undefinedStates > 0)
    warn(
      `${solution.method} leaves the equation undefined at ${undefinedStates} of ${count} states, which are left out.`,
    );
  return {
    errors,
    log10,
    max: defined.reduce((most, value) => Math.max(most, value)),
    logOfMean: Math.log10(
      errors.reduce((sum, error) => sum + (Math.max(Math.abs(error), ROUNDING) || 0), 0) / defined.length,
    ),
    meanOfLogs: defined.reduce((sum, value) => sum + value) / defined.length,
    undefinedStates,
    worst: { equation: measure.names[worst.equation], state: solution.space.describe(worst.state) },
  };
}
