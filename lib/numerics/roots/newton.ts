import { checkFinite, checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { InputError } from '../../support/errors';
import { entriesIn, type Numbers, toNumbers } from '../../support/numbers';
import { countOf } from '../../support/text';
import { maxAbs, multiply } from '../linear/dense';
import { dampedNewton, NewtonError, type NewtonOptions, type NewtonResult, type NewtonSystem } from './damped-newton';
import { withoutUnits } from './dense-system';
import { finiteDifferences } from './finite-differences';

export { NewtonError, type NewtonOptions, type NewtonResult, type NewtonSystem };

/**
 * Gives one residual for each unknown. Outside its domain it may give NaN.
 * @example const circleAndLine: Residuals = ([x, y]) => [x * x + y * y - 1, x - y];
 */
export type Residuals = (x: number[]) => ArrayLike<number>;

/**
 * The options of `newton` for a plain function.
 * @example const options: RootOptions = { jacobian: ([x]) => [[2 * x]], maxIterations: 20 };
 */
export interface RootOptions extends Pick<NewtonOptions, 'tolerance' | 'maxIterations' | 'onIteration'> {
  /** The derivatives, with a row for each residual. By default they are found by finite differences. */
  readonly jacobian?: (x: number[]) => readonly ArrayLike<number>[];
}

const MOST_UNKNOWNS = 5000;
/** A residual this small beside the largest terms that its equation has had is rounding. */
const ROUNDING = 1e-15;

function numbersFrom(values: ArrayLike<number>, count: number, what: string): Float64Array {
  const length = entriesIn(values)?.length;
  if (length === count) return toNumbers(what, values).slice();
  const found = length === undefined ? String(values) : `a list of ${length}`;
  throw new InputError(`${what} must be a list of ${countOf(count, 'number')}, one for each unknown, not ${found}.`);
}

function checkedJacobian(rows: readonly ArrayLike<number>[], size: number): Float64Array {
  if (rows?.length !== size) throw new InputError(`The Jacobian must have ${countOf(size, 'row')}.`);
  const matrix = new Float64Array(size * size);
  rows.forEach((row, i) => matrix.set(numbersFrom(row, size, 'Each row of the Jacobian'), i * size));
  return matrix;
}

function solveFunction(f: Residuals, guess: Numbers, options: RootOptions): NewtonResult {
  checkOptions(options, ['jacobian', 'tolerance', 'maxIterations', 'onIteration']);
  const tolerance = checkPositive('tolerance', options.tolerance ?? 1e-11);
  const maxIterations = checkInteger('maxIterations', options.maxIterations ?? 100, 1);
  if (typeof guess !== 'object') throw new InputError('Give the first guess as a list of numbers, such as [1].');
  const start = toNumbers('The first guess', guess).map((value) => checkFinite('Each first guess', value));
  const size = checkInteger('The number of unknowns', start.length, 1, MOST_UNKNOWNS);

  const residuals = (x: Float64Array): Float64Array => numbersFrom(f([...x]), size, "The function's result");
  const { jacobian: given } = options;
  const slopes = given
    ? (x: Float64Array) => checkedJacobian(given([...x]), size)
    : finiteDifferences(residuals, start);

  // A function hides its terms, as exp(x) − 1 does at its root, so they are judged by the largest x on the way.
  const largest = start.map(Math.abs);
  let latest: Float64Array = new Float64Array(size * size);
  let iterations = 0;
  const jacobian = (x: Float64Array): Float64Array => {
    x.forEach((value, i) => (largest[i] = Math.max(largest[i], Math.abs(value))));
    iterations++;
    return (latest = slopes(x));
  };
  const isRounding = (x: Float64Array): boolean => {
    const terms = multiply(latest.map(Math.abs), largest, size, size, 1);
    return residuals(x).every((value, i) => Math.abs(value) <= ROUNDING * terms[i] && Number.isFinite(terms[i]));
  };

  try {
    return dampedNewton(withoutUnits({ residuals, jacobian }), start, { ...options, tolerance, maxIterations });
  } catch (error) {
    if (!(error instanceof NewtonError && iterations < maxIterations && isRounding(error.last))) throw error;
    return { root: error.last, iterations, residual: maxAbs(residuals(error.last)) };
  }
}

/**
 * The x at which every residual of `f` is 0, by Newton's method with damping, from a first guess. The units of the
 * unknowns and of the residuals do not matter. If it finds no root, it throws a `ComputationError`.
 * @example newton(([c, k]) => [c + 0.1 * k - k ** 0.36, 0.36 * k ** -0.64 - 0.14], [1, 3]).root
 */
export function newton(f: Residuals, start: Numbers, options?: RootOptions): NewtonResult;
/** The same for a system that factorises its own Jacobian, as a sparse one should. Its `scale` is 1 unless given. */
export function newton(system: NewtonSystem, start: Float64Array, options?: NewtonOptions): NewtonResult;
export function newton(
  problem: Residuals | NewtonSystem,
  start: Numbers,
  options: RootOptions & NewtonOptions = {},
): NewtonResult {
  if (typeof problem === 'function') return solveFunction(problem, start, options);
  if (typeof problem?.linearize !== 'function') {
    throw new InputError('Give newton a function from a list of unknowns to a list of residuals.');
  }
  checkOptions(options, ['tolerance', 'scale', 'maxIterations', 'leastDamping', 'onIteration']);
  return dampedNewton(problem, toNumbers('The first guess', start), options);
}
