import type { ImpulseResponses } from '../analysis/impulse-responses';
import type { Values } from '../model/model';
import { formatShort } from '../report/format';
import { PerturbationSolution } from '../solvers/perturbation/solution';
import type { Solution } from '../solvers/solution';

/** What `solve` computed. */
export interface SolveResult {
  readonly solution: Solution;
  readonly points: readonly { at: Values; values: Values }[];
  readonly impulses?: ImpulseResponses;
}

/** Beside the other numbers of its row, one this small is rounding. */
const NEGLIGIBLE = 1e-13;

/** Columns of numbers under a header, with a label before each row. */
function table(
  title: string,
  header: readonly string[],
  rows: readonly (readonly [string, readonly number[]])[],
): string {
  const cells = rows.map(([label, values]) => {
    const least = NEGLIGIBLE * Math.max(...values.map(Math.abs));
    return [label, ...values.map((value) => formatShort(Math.abs(value) < least ? 0 : value, 7))];
  });
  const lines = [['', ...header], ...cells];
  const widths = lines[0].map((_, column) => lines.reduce((most, line) => Math.max(most, line[column].length), 0));
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return [title, ...lines.map((line) => `  ${line.map(align).join('  ')}`)].join('\n');
}

function valuesTable({ solution, points }: SolveResult): string {
  const steady = solution.model.steadyState();
  const shown = points.length > 0 ? points : [{ at: {}, values: solution.at() }];
  const header = shown.map(
    ({ at }) =>
      Object.entries(at)
        .map((pair) => pair.join('='))
        .join(',') || 'rule at the steady state',
  );
  const rows = solution.model.variables.map(
    (name) => [name, [steady[name], ...shown.map(({ values }) => values[name])]] as const,
  );
  return table('Values', ['steady state', ...header], rows);
}

function slopesTable(solution: PerturbationSolution): string {
  const { model, space, logs, linear } = solution;
  const rows = model.variables.map(
    (name, i) => [name, [...linear.rule.subarray(i * space.size, (i + 1) * space.size)]] as const,
  );
  return table(`First-order coefficients${logs.length > 0 ? ` (in logs: ${logs.join(', ')})` : ''}`, space.names, rows);
}

function impulseTables({ responses, baseline, logs }: ImpulseResponses): string[] {
  return Object.entries(responses).map(([shock, byVariable]) => {
    const paths = Object.values(byVariable);
    const rows = paths[0].map((_, t) => [String(t + 1), paths.map((path) => path[t])] as const);
    const units = logs.length > 0 ? `\nIn logs: ${logs.join(', ')}.` : '';
    return table(
      `Responses to one standard deviation of ${shock}\nBaseline: ${baseline}.${units}`,
      Object.keys(byVariable),
      rows,
    );
  });
}

/** The result for a reader. */
export function solveText(result: SolveResult): string {
  const { solution, impulses } = result;
  const { iterations, residual } = solution.convergence;
  const record = iterations > 0 ? ` (${iterations} iterations, residual ${residual.toExponential(1)})` : '';
  return [
    `${solution.model.name}: ${solution.method}${record}`,
    valuesTable(result),
    ...(solution instanceof PerturbationSolution && solution.space.size > 0 ? [slopesTable(solution)] : []),
    ...(impulses ? impulseTables(impulses) : []),
  ].join('\n\n');
}

/** The result for a program. */
export function solveJson({ solution, points, impulses }: SolveResult): object {
  return {
    method: solution.method,
    steadyState: solution.model.steadyState(),
    points,
    irf: impulses?.responses ?? {},
    ...(impulses && { irfBaseline: impulses.baseline, irfLogs: impulses.logs }),
  };
}
