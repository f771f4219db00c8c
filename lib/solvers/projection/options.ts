import type { Values } from '../../model/model';
import { checkChoice, checkInteger, checkOptions, checkPositive, warnIfIdle } from '../../support/checks';
import { InputError } from '../../support/errors';
import type { Numbers } from '../../support/numbers';
import { type Expectation, isChain } from '../expectation';
import type { Solution } from '../solution';

/**
 * The basis along one axis: Chebyshev polynomials on a range, or linear finite elements between knots. With a chain,
 * `{}` on its axis gives a function at each of its states, interpolated linearly between them, and `{ polynomials: n }`
 * gives polynomials through its n states.
 * @example const capital: AxisOptions = { range: [15, 32], polynomials: 11, from: 3 };
 */
export interface AxisOptions {
  /** The ends of the axis, for polynomials. */
  readonly range?: readonly [low: number, high: number];
  /** How many: one more than the highest degree. */
  readonly polynomials?: number;
  /** Solve first with this many polynomials, and add one at a time. */
  readonly from?: number;
  /** In rising order, for finite elements. */
  readonly knots?: Numbers;
}

/**
 * The options of `project`.
 * @example const options: ProjectionOptions = { method: 'galerkin', degree: 6, expectation: gaussHermite(20) };
 */
export interface ProjectionOptions {
  /**
   * `chebyshev` is collocation on a tensor basis, and the default. `smolyak` is collocation on a sparse grid. `galerkin`
   * weights the residual by the basis, which is a complete one. `finite-elements` does so with tent functions.
   */
  readonly method?: 'chebyshev' | 'galerkin' | 'finite-elements' | 'smolyak';
  /**
   * How the coefficients are found. `time-iteration` needs no steady state, and follows constraints that bind now and
   * then. It uses cubics on a grid of its own, unless `axes`, a `degree` or another `method` give the basis. By default
   * Newton's method is tried first, and time iteration where that falls short.
   */
  readonly solver?: 'newton' | 'time-iteration';
  /**
   * Formulas in today's variables and the state, such as `'log(q)'`. Each must hold a further variable once. Whatever
   * else is needed is chosen for you.
   */
  readonly approximate?: readonly string[];
  /**
   * A formula in the states for each axis, with its basis. By default, the principal axes of the ergodic set. For
   * finite elements, list first the axis along which tomorrow's state is nearest to today's: the band is then
   * narrowest.
   */
  readonly axes?: Readonly<Record<string, AxisOptions>>;
  /** Of the polynomials, on the axes that give no `polynomials`. By default it rises for as long as the errors fall. */
  readonly degree?: number;
  /** Of a Smolyak grid, which is exact for polynomials of that degree. By default it rises likewise. */
  readonly level?: number;
  /**
   * For Galerkin's integrals: nodes on each Chebyshev axis (the degree plus 2), or along each axis of an element (2).
   */
  readonly nodes?: number;
  /**
   * A quadrature rule for each shock; or a Markov chain for the model's one AR(1), which needs collocation. By default,
   * a rule that is split at jumps and refined until the answer stops moving.
   */
  readonly expectation?: Expectation;
  /** The default axes reach this many standard deviations each way. */
  readonly width?: number;
  /** Points at which the solution will be read. The default axes hold them, and the check includes them. */
  readonly points?: readonly Values[];
  /** The first guess, on the full basis: any solution of the same equations. By default, a perturbation. */
  readonly start?: Solution;
  /** `false` returns a root however wrong it is between the nodes, and in silence: for showing how the method can fail. */
  readonly verify?: boolean;
}

export type ProjectionMethod = NonNullable<ProjectionOptions['method']>;

/** The options with the method filled in. `degree` is a Smolyak grid's level too. */
export type Settings = Omit<ProjectionOptions, 'level'> & { readonly method: ProjectionMethod };

export const MOST_POLYNOMIALS = 100;
const HIGHEST_LEVEL = 7;

/** Refuses options that are malformed or do not go together, and warns of those that would change nothing. */
export function settingsOf(options: ProjectionOptions): Settings {
  checkOptions(options, [
    'method',
    'solver',
    'approximate',
    'axes',
    'degree',
    'level',
    'nodes',
    'expectation',
    'width',
    'points',
    'start',
    'verify',
  ]);
  const { level, ...rest } = options;
  const { axes, degree, nodes, width, expectation } = rest;
  const method = checkChoice('method', options.method ?? 'chebyshev', [
    'chebyshev',
    'galerkin',
    'finite-elements',
    'smolyak',
  ]);
  const solver = options.solver && checkChoice('solver', options.solver, ['newton', 'time-iteration']);
  if (solver === 'time-iteration' && method === 'galerkin')
    throw new InputError(
      'Time iteration solves the equations at nodes, so it cannot be used with the method galerkin.',
    );

  if (degree !== undefined) checkInteger('The degree', degree, 0, MOST_POLYNOMIALS - 1);
  if (level !== undefined) checkInteger('The level', level, 1, HIGHEST_LEVEL);
  if (nodes !== undefined) checkInteger('nodes', nodes, 1, 1000);
  if (width !== undefined && !axes) checkPositive('width', width);

  if (degree !== undefined && method === 'finite-elements')
    throw new InputError('Finite elements are linear, so they take no degree. Give axes with knots.');
  if (degree !== undefined && method === 'smolyak') throw new InputError('A Smolyak grid takes a level, not a degree.');
  if (level !== undefined && method !== 'smolyak') throw new InputError('A level needs the method smolyak.');
  if (isChain(expectation) && !axes) throw new InputError('A Markov chain needs axes, one of which is its process.');

  if (method === 'chebyshev' || method === 'smolyak' || solver === 'time-iteration')
    warnIfIdle(options, ['nodes'], 'on collocation, which takes no integrals');
  if (axes) warnIfIdle(options, ['width'], 'when the axes are given');
  if (axes && Object.values(axes).every((axis) => !axis?.range || axis.polynomials !== undefined))
    warnIfIdle(options, ['degree'], 'when every axis has its own polynomials or knots');
  return { ...rest, method, degree: degree ?? level };
}
