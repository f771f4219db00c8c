import { subtract } from '../model/algebra';
import { datedLeavesOf, type Expression } from '../model/expression';
import type { Model } from '../model/model';
import { locate } from '../model/point';
import type { Equation } from '../model/specification';
import { combinations } from '../numerics/basis';
import { expectationsOf, forwardResiduals, unitFree } from '../solvers/equation-errors';
import { type Expectation, expectationRule } from '../solvers/expectation';
import type { Solution } from '../solvers/solution';
import { checkFinite, checkOptions } from '../support/checks';
import { ComputationError, InputError } from '../support/errors';
import { startProgress, warn } from '../support/notices';
import { unknownName } from '../support/spelling';
import { simulate, type Simulation } from './simulate';

export interface EulerErrorOptions {
  /** Every combination of these values of the states. The last one changes fastest. */
  readonly grid?: Readonly<Record<string, number | ArrayLike<number>>>;
  /** Or a simulation, by any method; or states one after another. By default, a simulation of the solution itself. */
  readonly states?: Simulation | Float64Array;
  readonly expectation?: Expectation;
  /** The name of an equation, or one written out. By default, the largest error of those that look ahead. */
  readonly equation?: string;
  /**
   * With this the error is 1 − (E right / E left)^exponent. If the left side is marginal utility, or the right side is
   * divided by it, then 1 over its elasticity in consumption gives Judd's error as a share of consumption.
   */
  readonly exponent?: number;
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

const MOST_GRID_POINTS = 1e7;
/** An error that rounds to zero counts as this, so that its log is finite. */
const ROUNDING = 2 ** -54;

function gridStates({ space }: Solution, grid: NonNullable<EulerErrorOptions['grid']>): Float64Array {
  const names = Object.keys(grid);
  const lists = Object.values(grid).map((values) => (typeof values === 'number' ? [values] : values));
  const count = lists.reduce((product, list) => product * list.length, 1);
  if (count > MOST_GRID_POINTS)
    throw new InputError(`The grid has ${count} points, and the limit is ${MOST_GRID_POINTS}.`);
  const [states, steady, positions] = [
    new Float64Array(count * space.size),
    space.steady(),
    names.map((name) => space.names.indexOf(name)),
  ];
  let at = 0;
  for (const values of combinations(lists)) {
    if (positions.includes(-1))
      states.set(locate(space, Object.fromEntries(names.map((name, i) => [name, values[i]]))), at);
    else {
      states.set(steady, at);
      positions.forEach((position, i) => (states[at + position] = checkFinite(names[i], values[i])));
    }
    at += space.size;
  }
  return states;
}

function statesOf(solution: Solution, { grid, states }: EulerErrorOptions): Float64Array {
  if (grid && states) throw new InputError('Give a grid or states, not both.');
  if (grid) return gridStates(solution, grid);
  const source =
    states ?? simulate(solution, { paths: 10, periods: 500, burnIn: 200, pruning: Boolean(solution.prunedStepper) });
  return 'paths' in source ? source.states(solution.space) : source;
}

/** A declared equation by its name, or one that is written out. */
export function equationOf(model: Model, text: string): Equation {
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
  { equation, exponent }: EulerErrorOptions,
): [Expression[], (means: Float64Array) => number] {
  const { model } = solution;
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
  checkOptions(options, ['grid', 'states', 'expectation', 'equation', 'exponent']);
  const { size } = solution.space;
  const [expressions, errorOf] = measureOf(solution, options);
  const meansAt = expectationsOf(solution, expressions, expectationRule(solution.space, options.expectation));
  const [states, state, report] = [statesOf(solution, options), new Float64Array(size), startProgress('Euler errors')];
  const count = size > 0 ? states.length / size : 1;
  if (!Number.isInteger(count) || count === 0)
    throw new InputError(`Each state takes ${size} numbers: ${solution.space.names.join(', ')}.`);
  const errors = new Float64Array(count).map((_, point) => {
    for (let i = 0; i < size; i++) state[i] = states[point * size + i];
    if (point % 4096 === 0) report(`state ${point} of ${count}`);
    const error = errorOf(meansAt(state));
    return Number.isFinite(error) ? error : NaN;
  });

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
