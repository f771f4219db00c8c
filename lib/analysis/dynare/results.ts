import type { Commands, StaticResiduals } from '../../model/commands';
import type { Model } from '../../model/model';
import { UNIT_ROOT_MARGIN } from '../../numerics/linear/eigenvalues';
import type { Eigenvalues } from '../../solvers/perturbation/eigenvalues';
import { PerturbationSolution } from '../../solvers/perturbation/solution';
import type { Solution } from '../../solvers/solution';
import { ComputationError, InputError, messageOf } from '../../support/errors';
import { warn } from '../../support/notices';
import type { MomentTables } from './moment-tables';
import type { ForesightPath } from './path';
import type { Policy } from './policy';
import type { Responses } from './responses';

// Each part is loaded only if the file asks for it, so that `solve` starts quickly.
const roots = (): typeof import('../../solvers/perturbation/eigenvalues') =>
  require('../../solvers/perturbation/eigenvalues');
const path = (): typeof import('./path') => require('./path');
const policy = (): typeof import('./policy') => require('./policy');
const moments = (): typeof import('./moments') => require('./moments');
const responses = (): typeof import('./responses') => require('./responses');

/** What `check` reports. */
export interface RootCount extends Eigenvalues {
  /** How many of the roots are unstable. */
  readonly unstable: number;
}

/** What the commands of a Dynare file give. A part that the file does not ask for is absent. */
export interface DynareResults {
  readonly model: Model;
  readonly residuals?: readonly StaticResiduals[];
  readonly eigenvalues?: RootCount;
  readonly solution?: Solution;
  readonly policy?: Policy;
  readonly moments?: MomentTables;
  /** Of every variable to every shock, whatever the file lists. */
  readonly impulses?: Responses;
  readonly path?: ForesightPath;
}

export interface RunOptions {
  solve(): Solution;
  /** Whether the caller wants a solution even from a file that asks only for a path. */
  readonly needsSolution: boolean;
  /** In place of the file's own. */
  readonly irf?: number;
  readonly pruning?: boolean;
}

/** A root this large is infinite but for rounding, and one as small is 0. */
const INFINITE = 1e13;

const isFailure = (error: unknown): error is Error => error instanceof ComputationError || error instanceof InputError;

/** A part of the report that the rest can do without. If it fails, a warning says why. */
function optional<Part>(
  what: string,
  compute: () => Part,
  excuses: (error: unknown) => boolean = isFailure,
): Part | undefined {
  try {
    return compute();
  } catch (error) {
    if (!excuses(error)) throw error;
    warn(`The report leaves out ${what}. ${messageOf(error)}`);
    return undefined;
  }
}

function countRoots(model: Model, check: NonNullable<Commands['check']>): RootCount {
  const { qzCriterium = 1 + UNIT_ROOT_MARGIN } = check;
  const found = roots().eigenvalues(check.model(model), { qzCriterium });
  const unstable = found.moduli.filter((modulus) => modulus >= qzCriterium).length;
  const tidy = (modulus: number): number => (modulus > INFINITE ? Infinity : modulus < 1 / INFINITE ? 0 : modulus);
  return { ...found, moduli: found.moduli.map(tidy), unstable };
}

/** Adds each part to `results` as it is found. */
function run(results: { -readonly [Key in keyof DynareResults]: DynareResults[Key] }, options: RunOptions): void {
  const { model } = results;
  const { commands = {}, defaults } = model.structure.specification;
  const { stochastic, residuals, check, scenario } = commands;
  const needsSolution = options.needsSolution || stochastic !== undefined;

  // 1. resid and check come first: they matter most when what follows fails.
  if (residuals) {
    const found: StaticResiduals[] = (results.residuals = []);
    optional('a resid', () => {
      for (const each of residuals(model)) found.push(each);
    });
  }
  if (check) results.eigenvalues = optional('check', () => countRoots(model, check));

  // 2. The perfect-foresight path. Where it is all that is asked for, a failure to find it is the file's.
  if (scenario) {
    const excuses = needsSolution ? isFailure : (error: unknown) => error instanceof InputError;
    results.path = optional('the path', () => path().solveScenario(scenario(model)), excuses);
    if (results.path && !needsSolution) return;
  }

  // 3. The solution, and what stoch_simul reports of it.
  const solution = (results.solution = options.solve());
  const variables = stochastic?.variables ?? model.variables;
  if (stochastic?.policy && solution instanceof PerturbationSolution)
    results.policy = policy().policyOf(solution, variables, Math.min(2, solution.order));
  const request = stochastic?.moments;
  if (request)
    results.moments = optional('the moments', () =>
      moments().momentsFor(solution, variables, request, options.pruning),
    );
  const periods = options.irf ?? defaults?.irf ?? 0;
  if (periods > 0) results.impulses = responses().responsesFor(solution, periods, stochastic, options.pruning);
}

/** Carries out the commands of the file that a model was read from. After a failure, the results hold what came before it. */
export function runCommands(model: Model, options: RunOptions): { results: DynareResults; failure?: Error } {
  const results = { model };
  try {
    run(results, options);
    return { results };
  } catch (error) {
    if (!isFailure(error)) throw error;
    return { results, failure: error };
  }
}
