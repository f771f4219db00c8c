import * as analysis from '../../analysis/accuracy/euler-errors';
import { statesOf } from '../../analysis/moments/expected-values';
import { checkSolutionType } from '../../analysis/simulation/simulate';
import type { Solution } from '../../solvers/solution';
import { withoutWarnings } from '../../support/notices';
import type { DataFrame, Tabular } from '../frames';
import { type Column, frameOfColumns, withMethods } from './series-frame';

/**
 * How far a solution's rules are from the model's equations, with no units (Judd 1992). −4 means an error of one part
 * in 10,000. The solution's own rules give today's variables and tomorrow's. The frame has a row for each state, with its
 * coordinates, `Error` and `Log10 error`.
 * @example eulerErrors(perturb(growth), { equation: 'Euler', grid: { 'k(-1)': [20, 23, 26], z: [-0.05, 0.05] } }).max
 */
export function eulerErrors(
  solution: Solution,
  options: analysis.EulerErrorOptions = {},
): analysis.EulerErrors & Tabular {
  checkSolutionType(solution);
  const result = analysis.eulerErrors(solution, options);
  const { errors, log10, max, logOfMean, worst } = result;
  const { names } = solution.space;
  const toFrame = (): DataFrame => {
    const states = withoutWarnings(() => statesOf(solution, options));
    const coordinates = names.map((name, i): Column => [
      [name],
      errors.map((_, row) => states[row * names.length + i]),
    ]);
    return frameOfColumns([...coordinates, [['Error'], errors], [['Log10 error'], log10]], Array.from(errors.keys()));
  };
  const note =
    `In log10, the mean error is ${logOfMean.toFixed(2)} and the largest is ${max.toFixed(2)}. ` +
    `The largest is in ${worst.equation}, at ${worst.state}.`;
  return withMethods(result, { toFrame, tableOptions: { title: `Euler errors: ${solution.method}`, note } });
}
