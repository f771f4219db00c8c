import { kinksOf } from '../../model/kinks';
import type { Model, Values } from '../../model/model';
import { StateSpace } from '../../model/state-space';
import { seriesSize } from '../../numerics/taylor/series';
import { perturb } from '../../solvers/perturbation/perturb';
import { project } from '../../solvers/projection/project';
import { MOST_TENSOR_STATES } from '../../solvers/projection/automatic/size';
import type { Solution } from '../../solvers/solution';
import { checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { startProgress, withEachWarningOnce, withoutWarnings } from '../../support/notices';
import { burnInOf } from '../simulation/burn-in';
import { eulerErrors, type EulerErrors } from './euler-errors';
import { pooledMoments } from '../moments/pooled';
import { simulate, type Simulation } from '../simulation/simulate';

/**
 * The options of `compareAccuracy`.
 * @example const options: AccuracyOptions = { methods: { Linear: perturb, Chebyshev: project }, variables: ['c'] };
 */
export interface AccuracyOptions {
  /** By name. The default is perturbation of orders 1 to 3, Chebyshev collocation, Galerkin and Smolyak. */
  readonly methods?: Readonly<Record<string, (model: Model) => Solution>>;
  /** Whose moments to give: all, by default. */
  readonly variables?: readonly string[];
  /** The one equation to measure, by name or written out. By default, the worst of all. */
  readonly equation?: string;
  /** Of the simulations: 0. */
  readonly seed?: number;
}

export interface MethodAccuracy {
  /** What the solution calls itself, and whether its solver fell back on that method from another. */
  readonly method: string;
  readonly fellBack: boolean;
  readonly errors: EulerErrors;
  /** NaN if every path exploded. */
  readonly mean: Values;
  readonly standardDeviation: Values;
  /** Simulated paths that exploded, and are not in the moments. */
  readonly explosive: number;
  /** To solve. */
  readonly seconds: number;
}

export interface Accuracy {
  readonly methods: ReadonlyMap<string, MethodAccuracy>;
  /** Why each of the other methods gave no result. */
  readonly skipped: ReadonlyMap<string, string>;
  /** The method whose simulation gave the states at which all were measured. */
  readonly reference: string;
  readonly states: number;
}

/** Every method faces the same shocks, so differences between their moments are not sampling noise. */
export const MOMENT_SAMPLE = { paths: 50, periods: 1000 } as const;
const STATE_SAMPLE = { paths: 20, periods: 100 } as const;
/** Beyond this many shocks or states, each expectation is so costly that one path of states must do. */
const LARGE = 6;

/** A rule with more terms than this takes minutes to simulate. */
const MOST_TERMS = 100_000;

function affordablePerturbation(model: Model, order: number): Solution {
  const terms = seriesSize(order, new StateSpace(model).size) * model.variables.length;
  if (terms > MOST_TERMS)
    throw new InputError(`Its rules have ${terms} terms, and the default methods stop at ${MOST_TERMS}.`);
  return perturb(model, { order });
}

/** At a kink these would only turn to time iteration once more, as Chebyshev does. */
function smoothOnly(model: Model, method: 'galerkin' | 'smolyak'): Solution {
  const hasElements = new StateSpace(model).size <= MOST_TENSOR_STATES;
  if (kinksOf(model.structure).length === 0 || !hasElements) return project(model, { method });
  throw new InputError('Polynomials cannot follow a kink.');
}

/** Whether the kit foresees this failure, as opposed to a fault in someone's code. */
const isForeseen = (error: unknown): error is Error => error instanceof InputError || error instanceof ComputationError;

const DEFAULT_METHODS: NonNullable<AccuracyOptions['methods']> = {
  'Perturbation 1': (model) => perturb(model, { order: 1 }),
  'Perturbation 2': (model) => affordablePerturbation(model, 2),
  'Perturbation 3': (model) => affordablePerturbation(model, 3),
  Chebyshev: (model) => project(model),
  Galerkin: (model) => smoothOnly(model, 'galerkin'),
  Smolyak: (model) => smoothOnly(model, 'smolyak'),
};

/** Runs `step` for each item, and sets aside the items for which it fails in a way that the kit foresees. */
function attemptEach<Item, Result>(
  items: Iterable<[string, Item]>,
  skipped: Map<string, string>,
  step: (item: Item) => Result,
): Map<string, Result> {
  const results = new Map<string, Result>();
  const report = startProgress('Accuracy');
  let firstFailure: Error | undefined;
  for (const [name, item] of items) {
    report(name);
    try {
      results.set(name, step(item));
    } catch (error) {
      if (!isForeseen(error)) throw error;
      skipped.set(name, error.message);
      firstFailure ??= error;
    }
  }
  if (results.size === 0) throw firstFailure ?? new InputError('Give at least one method.');
  return results;
}

/** States on the ergodic set: from the best global solution, or else from the last other one whose paths stay finite. */
function ergodicStates(
  solutions: readonly [string, Solution][],
  seed: number,
): { reference: string; states: Simulation } {
  const global = solutions
    .filter(([, one]) => one.covers)
    .sort(([, a], [, b]) => a.convergence.residual - b.convergence.residual);
  const local = solutions.filter(([, one]) => !one.covers).reverse();
  let failure: Error | undefined;
  for (const [name, solution] of [...global, ...local]) {
    const isLarge = Math.max(solution.space.size / 2, solution.model.shocks.length) > LARGE;
    const pruning = Boolean(solution.prunedStepper);
    const design = { ...STATE_SAMPLE, ...(isLarge && { paths: 1 }), burnIn: burnInOf(solution, 500), seed, pruning };
    try {
      const states = withoutWarnings(() => simulate(solution, design));
      return { reference: pruning ? `${name}, pruned` : name, states };
    } catch (error) {
      if (!isForeseen(error)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}

/** Solves a model by several methods, and measures each on the same states and the same shocks. */
export function measureAccuracy(model: Model, options: AccuracyOptions = {}): Accuracy {
  checkOptions(options, ['methods', 'variables', 'equation', 'seed']);
  const { methods = DEFAULT_METHODS, variables = model.variables, equation, seed = 0 } = options;
  for (const name of variables) model.indexOf(name);
  const skipped = new Map<string, string>();
  const solved = withEachWarningOnce(() =>
    attemptEach(Object.entries(methods), skipped, (solve) => {
      const start = performance.now();
      return { solution: solve(model), seconds: (performance.now() - start) / 1000 };
    }),
  );
  const solutions = [...solved].map(([name, { solution }]): [string, Solution] => [name, solution]);
  const { reference, states } = ergodicStates(solutions, seed);
  const burnIn = burnInOf(solutions[0][1], 200);
  const measured = attemptEach(solved, skipped, ({ solution, seconds }) => ({
    method: solution.method,
    fellBack: solution.convergence.fellBack ?? false,
    errors: eulerErrors(solution, { states, equation }),
    ...pooledMoments(solution, variables, { ...MOMENT_SAMPLE, burnIn, seed }),
    seconds,
  }));
  return { methods: measured, skipped, reference, states: states.paths.length * STATE_SAMPLE.periods };
}
