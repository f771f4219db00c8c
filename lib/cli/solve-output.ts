import type { CommandResults, DynareResults, RunResults } from '../analysis/dynare/results';
import type { Model, Values } from '../model/model';
import { commandTables, type NumberTable, policyTableOf, tablesOf, variablesAtRest } from '../report/dynare/tables';
import { formatFixed, formatShort } from '../report/format';
import { PerturbationSolution } from '../solvers/perturbation/solution';
import type { Solution } from '../solvers/solution';
import { ComputationError } from '../support/errors';
import { countOf } from '../support/text';

type Points = readonly { at: Values; values: Values }[];

/** What `solve` computed, with the points that were read from each solution. */
export interface SolveResult extends DynareResults {
  readonly points: ReadonlyMap<Solution, Points>;
}

/** Beside the other values of the same variable, one this small is rounding. */
const NEGLIGIBLE = 1e-13;

function tableText({ title, note, index = '', columns, rows, decimals }: NumberTable): string {
  const format = (value: number): string =>
    decimals === undefined ? formatShort(value, 7) : formatFixed(value, decimals);
  const lines = [[index, ...columns], ...rows.map(([label, values]) => [label, ...values.map(format)])];
  const widths = lines[0].map((_, column) => lines.reduce((most, line) => Math.max(most, line[column].length), 0));
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return [title, ...(note ? [note] : []), ...lines.map((line) => `  ${line.map(align).join('  ')}`)].join('\n');
}

/** The steady state, or the point that stands in for it in a model that has none. */
function originOf({ model, space }: Solution): Values {
  return model.byName(space.origin);
}

function valuesTable(solution: Solution, points: Points): NumberTable {
  const { model, space } = solution;
  const origin = originOf(solution);
  const heading = space.restsAtOrigin ? 'steady state' : 'starting point';
  const shown = points.length > 0 ? points : [{ at: {}, values: solution.at() }];
  const labelOf = (at: Values): string =>
    Object.entries(at)
      .map((pair) => pair.join('='))
      .join(',');
  const rows = (points.length > 0 ? model.variables : variablesAtRest(model)).map((name) => {
    const row = [origin[name], ...shown.map(({ values }) => values[name])];
    const least = NEGLIGIBLE * Math.max(...row.map(Math.abs));
    return [name, row.map((value) => (Math.abs(value) < least ? 0 : value))] as const;
  });
  const columns = [heading, ...shown.map(({ at }) => labelOf(at) || `rule at the ${heading}`)];
  return { name: 'values', title: 'Values', columns, rows };
}

/** For a built-in economy, in the states that `--at` takes. */
function slopesTable({ model, space, logs, linear }: PerturbationSolution): NumberTable {
  const { rule, units, stateUnits } = linear;
  const rows = model.variables.map((name, i) => {
    const slopes = Array.from(stateUnits, (unit, j) => {
      const slope = rule[i * space.size + j];
      return Math.abs(slope) * unit < NEGLIGIBLE * units[i] ? 0 : slope;
    });
    return [name, slopes] as const;
  });
  const title = `First-order coefficients${logs.length > 0 ? ` (in logs: ${logs.join(', ')})` : ''}`;
  return { name: 'coefficients', title, columns: space.names, rows };
}

/** The first-order terms, where no `stoch_simul` says what to show. */
function coefficientTables(solution: Solution): NumberTable[] {
  const { commands } = solution.model.structure.specification;
  if (!(solution instanceof PerturbationSolution) || solution.space.size === 0 || commands?.stochastic) return [];
  if (!commands) return [slopesTable(solution)];
  const { policyOf } = require('../analysis/dynare/policy') as typeof import('../analysis/dynare/policy');
  return [policyTableOf(policyOf(solution, solution.model.variables, 1), solution, 1)];
}

/** The tables of the report, with the solution's values beside the steady state. */
export function solveTables(result: SolveResult): NumberTable[] {
  return tablesOf(result, (own) => {
    const { solution } = own;
    if (!solution) return commandTables(own);
    const tables = commandTables(own).filter(({ name }) => name !== 'steady-state');
    const residuals = tables.splice(0, own.residuals?.length ?? 0);
    return [
      ...residuals,
      valuesTable(solution, result.points.get(solution) ?? []),
      ...coefficientTables(solution),
      ...tables,
    ];
  });
}

const methodOf = ({ solution, path, steadyStates }: Partial<CommandResults>): string | undefined =>
  solution?.method ?? (path && 'Perfect foresight') ?? (steadyStates && 'Steady state');

/** The method and how it converged, as a line under `heading`. */
function methodLines(heading: string, results: Partial<CommandResults>): string[] {
  const { iterations = 0, residual = 0 } = results.solution?.convergence ?? results.path ?? {};
  const record = iterations > 0 ? ` (${countOf(iterations, 'iteration')}, residual ${residual.toExponential(1)})` : '';
  const method = methodOf(results);
  return method ? [`${heading}: ${method}${record}`] : [];
}

/** The result for a reader. */
export function solveText(result: SolveResult): string {
  const { model, runs } = result;
  const heading =
    runs.length > 1
      ? [`${model.name}: ${runs.length} runs`, ...runs.flatMap((run) => methodLines(`  ${run.label}`, run))]
      : methodLines(model.name, result);
  return [heading.join('\n'), ...solveTables(result).map(tableText)].filter(Boolean).join('\n\n');
}

/** A path needs no steady state, so its model may have none. */
function steadyStateOf(model: Model): Values | undefined {
  try {
    return model.steadyState();
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  }
}

function commandJson(results: CommandResults, points: SolveResult['points']): object {
  const { model, solution, impulses, residuals, steadyStates, eigenvalues, policy, moments, path } = results;
  return {
    method: methodOf(results),
    steadyState: solution ? originOf(solution) : (steadyStates?.at(-1)?.values ?? steadyStateOf(model)),
    steadyStates,
    points: (solution && points.get(solution)) ?? [],
    irf: impulses?.responses ?? {},
    ...(impulses && { irfBaseline: impulses.baseline, irfLogs: impulses.logs }),
    residuals,
    // JSON has no infinity.
    eigenvalues: eigenvalues?.moduli.filter(Number.isFinite),
    policy,
    moments,
    path: path?.variables,
    shockPath: path?.shocks,
  };
}

/** The result for a program. */
export function solveJson(result: SolveResult): object {
  const { runs, points } = result;
  const runJson = ({ command, line, label, model, error, ...parts }: RunResults): object => ({
    command,
    line,
    label,
    ...(model && !error ? commandJson({ ...parts, model }, points) : { error: error?.message }),
  });
  // The steady state beside a path is that of the model at its solver.
  const model = (result.path && runs[0].model) || result.model;
  return {
    ...commandJson({ ...result, model }, points),
    ...(model.structure.specification.commands && { runs: runs.map(runJson) }),
  };
}
