import type { Commands, FoundSteadyState, StaticResiduals } from '../../model/commands';
import type { Model } from '../../model/model';
import { UNIT_ROOT_MARGIN } from '../../numerics/linear/eigenvalues';
import type { Eigenvalues } from '../../solvers/perturbation/eigenvalues';
import { PerturbationSolution } from '../../solvers/perturbation/solution';
import type { Solution } from '../../solvers/solution';
import { ComputationError, InputError, messageOf } from '../../support/errors';
import { redirectNotices, warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import type { MomentTables } from './moment-tables';
import type { ForesightPath } from './path';
import type { Policy } from './policy';
import type { Responses } from './responses';
import { type FileRun, runsOf } from './runs';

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

/** What one command of a Dynare file gives, with the `resid` and `check` before it. A part not asked for is absent. */
export interface CommandResults {
  readonly model: Model;
  readonly residuals?: readonly StaticResiduals[];
  /** One for each `steady`, in a file that has no `stoch_simul` and no path. */
  readonly steadyStates?: readonly FoundSteadyState[];
  readonly eigenvalues?: RootCount;
  readonly solution?: Solution;
  readonly policy?: Policy;
  readonly moments?: MomentTables;
  /** Of every variable to every shock, whatever the file lists. */
  readonly impulses?: Responses;
  readonly path?: ForesightPath;
}

/** One `stoch_simul` or path command, and what it gives. If it could not be carried out, `error` says why. */
export type RunResults = Omit<FileRun, 'model'> & Partial<CommandResults>;

/** What a Dynare file gives. The parts at the top are those of its first `stoch_simul` and of its first path. */
export interface DynareResults extends CommandResults {
  /** Every `stoch_simul` and path command, in order. */
  readonly runs: readonly RunResults[];
}

export interface RunOptions {
  solve(model: Model): Solution;
  /** Whether the caller wants a solution even from a file that asks for none. */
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

type Growing<Results> = { -readonly [Key in keyof Results]: Results[Key] };

/** `resid`, `steady` and `check` come first: they matter most when what follows fails. */
function addChecks(results: Growing<CommandResults>, model: Model, areAll: boolean): void {
  const { residuals, steadyStates, check } = model.structure.specification.commands ?? {};
  const excuses = areAll ? () => false : isFailure;
  if (residuals) {
    const found: StaticResiduals[] = (results.residuals = []);
    const findAll = (): void => {
      for (const each of residuals(model)) found.push(each);
    };
    optional('a resid', findAll, excuses);
  }
  if (steadyStates && areAll) {
    const found: FoundSteadyState[] = (results.steadyStates = []);
    for (const each of steadyStates(model)) found.push(each);
  }
  if (check) results.eigenvalues = optional('check', () => countRoots(model, check), excuses);
}

/** The solution, and what `stoch_simul` reports of it. */
function addSolution(results: Growing<CommandResults>, model: Model, options: RunOptions): void {
  const { commands: { stochastic, start } = {}, defaults } = model.structure.specification;
  const solution = (results.solution = options.solve(model));
  const variables = stochastic?.variables ?? model.variables;
  if (stochastic?.policy && solution instanceof PerturbationSolution)
    results.policy = policy().policyOf(solution, variables, Math.min(2, solution.order));
  const request = stochastic?.moments;
  if (request)
    results.moments = optional('the moments', () =>
      moments().momentsFor(solution, variables, { ...request, start: start?.(model) }, options.pruning),
    );
  const periods = options.irf ?? defaults?.irf ?? 0;
  if (periods > 0) results.impulses = responses().responsesFor(solution, periods, stochastic, options.pruning);
}

/** Carries out `step`, and returns the error if it fails. */
function failureOf(step: () => void): Error | undefined {
  try {
    step();
    return undefined;
  } catch (error) {
    if (!isFailure(error)) throw error;
    return error;
  }
}

/** One command. After a failure, the results hold what came before it. */
function carryOut({ model, ...run }: FileRun, options: RunOptions): RunResults {
  if (!model) return run;
  const results: Growing<CommandResults> = { model };
  const scenario = run.command === 'stoch_simul' ? undefined : model.structure.specification.commands?.scenario;
  const error = failureOf(() => {
    addChecks(results, model, false);
    if (scenario) results.path = path().solveScenario(scenario(model));
    else addSolution(results, model, options);
  });
  return { ...run, ...results, ...(error && { error }) };
}

/** Runs `step`, and returns its warnings instead of giving them. */
function holdingWarnings<Result>(step: () => Result): [Result, string[]] {
  const messages = new Set<string>();
  const restore = redirectNotices({ warn: (message) => messages.add(message) });
  let result: Result;
  try {
    result = step();
  } finally {
    restore();
  }
  return [result, [...messages]];
}

/** The start of a warning that the runs at `indices` gave. It names them, unless all that have results are among them. */
function runsNamed(runs: readonly RunResults[], indices: readonly number[]): string {
  if (runs.every(({ error }, index) => error || indices.includes(index))) return '';
  return indices.length === 1 ? `${runs[indices[0]].label}: ` : `Runs ${listNames(indices.map((i) => `${i + 1}`))}: `;
}

/**
 * Every run of a file. The failure of the one that the model stands for is the file's, and ends it. That of another is
 * a warning; and so is a path that depends on something that is not read.
 */
function carryOutAll(model: Model, options: RunOptions): { runs: RunResults[]; failure?: Error } {
  const planned = runsOf(model);
  const main =
    planned.find(({ command }) => command === 'stoch_simul') ?? (options.needsSolution ? undefined : planned[0]);
  const runs: RunResults[] = [];
  const warned = new Map<string, number[]>();
  let failure: Error | undefined;
  for (const [index, each] of planned.entries()) {
    const [run, warnings] = holdingWarnings(() => carryOut(each, options));
    runs.push(run);
    for (const message of warnings) warned.set(message, [...(warned.get(message) ?? []), index]);
    const { error, command } = run;
    if (each === main && (command === 'stoch_simul' || error instanceof ComputationError)) failure = error;
    if (failure) break;
  }
  for (const [message, indices] of warned) warn(runsNamed(runs, indices) + message);
  for (const { error, command, place } of runs) {
    if (error && error !== failure)
      warn(`The report leaves out the ${command === 'stoch_simul' ? command : 'path'} of ${place}. ${error.message}`);
  }
  return { runs, failure };
}

/** What a run gives, without what names it. */
function partsOf(run: RunResults): Partial<CommandResults> {
  const names = ['command', 'line', 'place', 'label', 'error'];
  return Object.fromEntries(Object.entries(run).filter(([key]) => !names.includes(key)));
}

/** Carries out the commands of the file that a model was read from. After a failure, the results hold what came before it. */
export function runCommands(model: Model, options: RunOptions): { results: DynareResults; failure?: Error } {
  const { steady, residuals, check } = model.structure.specification.commands ?? {};
  const { runs, failure } = carryOutAll(model, options);
  const [stochastic, deterministic] = [true, false].map((wanted) =>
    runs.find(({ command }) => (command === 'stoch_simul') === wanted),
  );
  const results: Growing<DynareResults> = {
    ...(deterministic && partsOf(deterministic)),
    ...(stochastic && partsOf(stochastic)),
    model,
    runs,
  };
  if (failure || stochastic) return { results, failure };

  // With no stoch_simul, the model is solved if the caller asks for that, or if there is nothing else to report.
  const asksForChecks = runs.length === 0 && Boolean(steady || residuals || check);
  const solves = options.needsSolution || !(asksForChecks || runs.some((run) => run.path));
  return {
    results,
    failure: failureOf(() => {
      if (asksForChecks) addChecks(results, model, !solves);
      if (solves) addSolution(results, model, options);
    }),
  };
}
