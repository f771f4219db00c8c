import { subtract } from '../model/algebra';
import { datedLeavesOf, type Expression } from '../model/expression';
import type { Model, Values } from '../model/model';
import type { Equation } from '../model/specification';
import { forwardResiduals, unitFree } from '../solvers/equation-errors';
import type { Solution } from '../solvers/solution';
import { checkFinite, checkOptions } from '../support/checks';
import { ComputationError, InputError } from '../support/errors';
import { warn } from '../support/notices';
import { unknownName } from '../support/spelling';
import { EXPECTATION_OPTIONS, type ExpectationOptions, mapExpectations, parseIntegrands } from './expected-values';

export interface EulerErrorOptions extends ExpectationOptions {
  /** The name of an equation, or one written out. By default, the largest error of those that look ahead. */
  readonly equation?: string;
  /**
   * With this the error is 1 − (E right / E left)^exponent. If the left side is marginal utility, or the right side is
   * divided by it, then 1 over its elasticity in consumption gives Judd's error as a share of consumption.
   */
  readonly exponent?: number;
  /** In place of an equation: formulas whose expectations are needed, and the error as a function of those. */
  readonly expectations?: Readonly<Record<string, string>>;
  readonly error?: (expected: Values) => number;
}

/** All in log₁₀ of the absolute error, except `errors`. States at which the solution is undefined are left out. */
export interface EulerErrors {
  /** At each state, with its sign; NaN where it is undefined. */
  readonly errors: Float64Array;
  readonly log10: Float64Array;
  readonly max: number;
  readonly logOfMean: number;
  readonly meanOfLogs: number;
  readonly undefinedStates: number;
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

/** What to take expectations of, and how the error follows from them. */
function measureOf(
  solution: Solution,
  { equation, exponent, expectations, error }: EulerErrorOptions,
): [Expression[], (means: Float64Array) => number] {
  const { model } = solution;
  if (expectations || error) {
    if (!expectations || typeof error !== 'function' || equation !== undefined || exponent !== undefined)
      throw new InputError('Give "expectations" and the function "error" together, with no equation or exponent.');
    const names = Object.keys(expectations);
    const byName = (means: Float64Array): Values => Object.fromEntries(names.map((name, i) => [name, means[i]]));
    return [parseIntegrands(solution, expectations), (means) => error(byName(means))];
  }
  const largest = (means: Float64Array): number =>
    means.reduce((most, error) => (Math.abs(error) <= Math.abs(most) || Number.isNaN(most) ? most : error), 0);
  if (equation === undefined) {
    if (exponent !== undefined) throw new InputError('An exponent needs the equation that it applies to.');
    return [forwardResiduals(solution).map((residual) => unitFree(model, residual)), largest];
  }
  const { left, right } = equationOf(model, equation);
  if (exponent === undefined) return [[unitFree(model, subtract(left, right))], largest];
  checkFinite('exponent', exponent);
  return [[left, subtract(right, left)], (means) => -Math.expm1(exponent * Math.log1p(means[1] / means[0]))];
}

/**
 * How far a solution's rules are from the model's equations, with no units (Judd 1992). −4 means an error of one part
 * in 10,000. The solution's own rules give today's variables and tomorrow's.
 * @example eulerErrors(solution, { grid: { 'k(-1)': capital, z: chain.nodes }, expectation: chain }).max
 */
export function eulerErrors(solution: Solution, options: EulerErrorOptions = {}): EulerErrors {
  checkOptions(options, [...EXPECTATION_OPTIONS, 'equation', 'exponent', 'expectations', 'error']);
  const [expressions, errorOf] = measureOf(solution, options);
  const found = mapExpectations(solution, expressions, options, errorOf);
  const errors = Float64Array.from(found, (error) => (Number.isFinite(error) ? error : NaN));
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
  };
}
