import type { Model } from '../../model/model';
import { StateSpace } from '../../model/state-space';
import { checkChoice, checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { expectationRule, isChain } from '../expectation';
import type { Solution } from '../solution';
import { type Coefficients, CoefficientSearch, FINE, ROUGH } from './continuation';
import { type Coordinates, parseCoordinates, principalAxes } from './coordinates';
import { axesOn, risingLevels } from './defaults';
import { ProjectionEquations } from './equations';
import { ErgodicSet } from './ergodic';
import { guessFrom, guessFromCoefficients } from './guess';
import { levelsOf, MOST_POLYNOMIALS, type ProjectionMethod, type ProjectionOptions } from './options';
import { findRecipe, type Recipe } from './recipe';
import { ProjectionSolution } from './solution';
import type { Discretization } from './system';
import { offNodeErrors, type OffNodeErrors } from './verification';

export const MOST_STATES = 4;
/** Of a block whose Jacobian is dense. */
const MOST_DENSE_UNKNOWNS = 10_000;
/**
 * In standard deviations. A narrower region is tried when the model cannot be solved on a wider one. The widest is for
 * few states, where a high degree is cheap: under high risk aversion, prices depend on states that are hardly ever seen.
 */
const WIDTHS = [7, 5, 4, 3, 2];
/** Unit-free errors off the nodes: worth a warning, and no solution at all. */
const [DOUBTFUL, SPURIOUS] = [1e-2, 1e-1];
/** The degree stops rising at the first on a basis of fewer than CHEAP functions, and otherwise at the second. */
const [EXACT, ACCURATE, CHEAP] = [1e-12, 1e-9, 150];
/** Below this, one degree that brings no gain shows that rounding has taken over. */
const NEARLY_ACCURATE = 1e-6;
/** A default region is given up for a narrower one while its errors are above this. */
const ACCEPTABLE = 1e-6;

interface Stage {
  readonly level: Discretization;
  readonly coefficients: Coefficients;
}

interface Candidate {
  readonly solution: ProjectionSolution;
  readonly errors: OffNodeErrors;
}

/** The solver on one region. */
class Projection {
  readonly equations: ProjectionEquations;
  readonly search: CoefficientSearch;
  /** The size of the largest block. */
  readonly functions: number;

  constructor(
    private readonly ergodic: ErgodicSet,
    recipe: Recipe,
    coordinates: Coordinates,
    private readonly options: ProjectionOptions,
  ) {
    const { space } = ergodic;
    this.equations = new ProjectionEquations(space, recipe, coordinates, expectationRule(space, options.expectation));
    this.search = new CoefficientSearch(
      this.equations,
      lazy(() => ergodic.guess(1)),
    );
    this.functions = Math.max(0, ...this.equations.blocks.map(({ functions }) => functions.length));
  }

  /** From a coarser solution, or if there is none from the given start, from perturbations, and by continuation. */
  private solve(level: Discretization, coarser: Stage | undefined, tolerance: number): Stage | undefined {
    const { equations, search, ergodic } = this;
    const from = (solution: Solution | undefined): Coefficients | undefined =>
      solution && search.solve(level, guessFrom(solution, equations, 1), tolerance);
    const coefficients = coarser
      ? search.solve(level, guessFromCoefficients(coarser.level.basis, coarser.coefficients), tolerance)
      : (from(this.options.start) ??
        from(ergodic.guess(2)) ??
        from(ergodic.guess(3)) ??
        (level.basis.size > CHEAP ? from(this.spectralGuess()) : undefined) ??
        search.continue(level, tolerance));
    return coefficients && { level, coefficients };
  }

  /** The default solution, if there is one: on a large basis it is a far cheaper guess than continuation. */
  private spectralGuess(): Solution | undefined {
    const { axes, degree, method } = this.options;
    if (!axes && degree === undefined && method !== 'finite-elements') return undefined;
    const result = solveOnDefaultAxes(this.ergodic, findRecipe(this.ergodic.space, [], this.ergodic), 'chebyshev', {});
    return typeof result === 'string' ? undefined : result.solution;
  }

  private judge({ level, coefficients }: Stage): Candidate {
    const { equations, search } = this;
    const build = (residual: number): ProjectionSolution =>
      new ProjectionSolution(equations, level, coefficients, { iterations: search.iterations, residual });
    const errors = offNodeErrors(build(0), equations, level);
    return { solution: build(errors.largest), errors };
  }

  /** The solution on the last of `levels`. The others only lead up to it. */
  finest(levels: readonly Discretization[]): Candidate | undefined {
    const last = levels[levels.length - 1];
    const unknowns = last.basis.size * this.functions;
    if (unknowns > MOST_DENSE_UNKNOWNS && last.basis.axes.some(({ support }) => support > 2)) {
      throw new InputError(
        `This basis has ${unknowns} unknowns, and the limit is ${MOST_DENSE_UNKNOWNS}. Use fewer polynomials.`,
      );
    }
    let coarser: Stage | undefined;
    for (const level of this.options.start ? [] : levels.slice(0, -1))
      coarser = this.solve(level, coarser, ROUGH) ?? coarser;
    const stage = (coarser && this.solve(last, coarser, FINE)) ?? this.solve(last, undefined, FINE);
    return stage && this.judge(stage);
  }

  /** The most accurate solution on `levels`, which are tried for as long as they bring a gain. */
  best(levels: Iterable<Discretization>): Candidate | undefined {
    let best: (Candidate & { stage: Stage }) | undefined;
    let misses = 0;
    for (const level of levels) {
      const stage = this.solve(level, best?.stage, FINE);
      const candidate = stage && { stage, ...this.judge(stage) };
      const gain = (best?.errors.largest ?? Infinity) / (candidate?.errors.largest ?? Infinity);
      if (candidate && (!best || gain > 1)) best = candidate;
      misses = gain > 1.5 ? 0 : misses + 1;
      const error = best?.errors.largest ?? Infinity;
      const patience = best ? (error < NEARLY_ACCURATE ? 1 : 2) : 3;
      if (misses === patience || error < (level.basis.size < CHEAP ? EXACT : ACCURATE)) break;
    }
    return best;
  }
}

function solveOnDefaultAxes(
  ergodic: ErgodicSet,
  recipe: Recipe,
  method: ProjectionMethod,
  options: ProjectionOptions,
): Candidate | string {
  let [best, failure]: [Candidate | undefined, string] = [undefined, ''];
  const isAdaptive = method !== 'finite-elements' && options.degree === undefined;
  const widths = WIDTHS.slice(isAdaptive && ergodic.space.size <= 2 ? 0 : 1);
  for (const width of options.width === undefined ? widths : [checkPositive('width', options.width)]) {
    const region = principalAxes(ergodic, width, options.points ?? []);
    const projection = new Projection(ergodic, recipe, region, options);
    const found = isAdaptive
      ? projection.best(risingLevels(region, method, projection.functions, projection.equations.rule.draws.length))
      : projection.finest(levelsOf(ergodic.space, axesOn(region, method), method, options));
    if (found && !(best && best.errors.largest <= 10 * found.errors.largest)) best = found;
    if (best && best.errors.largest <= (isAdaptive ? ACCEPTABLE : DOUBTFUL)) break;
    failure = projection.search.failure;
  }
  if (!best) return failure;
  return isAdaptive && best.errors.largest > DOUBTFUL
    ? 'No degree brought its errors below 1%, as happens when max, min or abs gives the solution a kink.'
    : best;
}

function solveOnGivenAxes(
  ergodic: ErgodicSet,
  recipe: Recipe,
  method: ProjectionMethod,
  options: ProjectionOptions,
): Candidate | string {
  const axes = Object.entries(options.axes ?? {});
  const coordinates = parseCoordinates(
    ergodic.space,
    axes.map(([formula]) => formula),
  );
  const projection = new Projection(ergodic, recipe, coordinates, options);
  return projection.finest(levelsOf(ergodic.space, axes, method, options)) ?? projection.search.failure;
}

/**
 * Solves a model globally by weighted residuals (Judd 1992), from its equations alone. Collocation, Galerkin and finite
 * elements differ only in the basis and the weighting. With no options it aims at the true solution.
 * @example project(growth).at({ 'k(-1)': 20, z: 0.02 })
 * @example project(burnside, { method: 'galerkin', axes: { x: { range: [-0.1, 0.15] } }, degree: 4, nodes: 100 })
 */
export function project(model: Model, options: ProjectionOptions = {}): ProjectionSolution {
  checkOptions(options, [
    'method',
    'approximate',
    'axes',
    'degree',
    'nodes',
    'expectation',
    'width',
    'points',
    'start',
    'verify',
  ]);
  const method = checkChoice('method', options.method ?? 'chebyshev', ['chebyshev', 'galerkin', 'finite-elements']);
  if (options.degree !== undefined) checkInteger('The degree', options.degree, 0, MOST_POLYNOMIALS - 1);
  if (options.degree !== undefined && method === 'finite-elements')
    throw new InputError('Finite elements are linear, so they take no degree. Give axes with knots.');
  if (options.nodes !== undefined) checkInteger('nodes', options.nodes, 1, 1000);
  if (isChain(options.expectation) && !options.axes)
    throw new InputError('A Markov chain needs axes, one of which is its process.');
  const space = new StateSpace(model);
  if (space.size > MOST_STATES) {
    throw new InputError(
      `The model has ${space.size} states (${listNames(space.names)}), and the global solvers take at most ${MOST_STATES}: ` +
        'their cost grows exponentially with that number. Use perturbation.',
    );
  }
  const ergodic = new ErgodicSet(space);
  const recipe = findRecipe(space, options.approximate ?? [], ergodic);
  const result = (options.axes ? solveOnGivenAxes : solveOnDefaultAxes)(ergodic, recipe, method, options);

  const remedy = 'Try a narrower domain, one that follows the ergodic set, or smaller shocks.';
  if (typeof result === 'string')
    throw new ComputationError(`The ${method} solver did not converge. ${result} ${remedy}`);
  const { solution, errors } = result;
  if (options.verify === false) return solution;
  if (errors.median > SPURIOUS) {
    throw new ComputationError(
      `${solution.method} holds at its nodes but is no solution between them: its typical error is ${errors.median.toPrecision(2)}. ${remedy}`,
    );
  }
  if (errors.largest > DOUBTFUL) {
    const fault = Number.isFinite(errors.largest)
      ? `errors reach ${errors.largest.toPrecision(2)}`
      : 'it is undefined in places';
    warn(`${solution.method} is inaccurate: between its nodes ${fault}. Try a larger basis or a narrower domain.`);
  }
  return solution;
}
