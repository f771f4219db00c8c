import { checkInteger, checkPositive } from '../../support/checks';
import { ComputationError } from '../../support/errors';
import { startProgress } from '../../support/notices';
import type { Solution } from '../solution';
import { constantGuess, guessFromSolution, refinedGuess } from './guess';
import { iterate } from './iterate';
import { BellmanOperator } from './operator';
import { planGrids, type ValueIterationOptions } from './options';
import { type BellmanProblem, CompiledProblem } from './problem';
import { ValueIterationSolution } from './solution';

/** A coarse grid only supplies a guess, so it is left after this many accelerated sweeps. */
const MOST_COARSE_SWEEPS = 60;

/**
 * Solves a Bellman equation by iterating on its value function, on finer and finer grids (Chow and Tsitsiklis 1991).
 * `convergence.iterations` counts the sweeps on all of them.
 * @example valueIteration(growthBellman(growth), { gridSize: 25_000, domain: [15, 32], interpolation: 'linear' })
 */
export function valueIteration(problem: BellmanProblem, options: ValueIterationOptions = {}): Solution {
  const compiled = new CompiledProblem(problem);
  const [coarsest, ...finer] = planGrids(compiled, options);
  const { tolerance = 1e-10, accelerate = true, maxSweeps = accelerate ? 200 : 100_000, start } = options;
  checkPositive('tolerance', tolerance);
  checkInteger('maxSweeps', maxSweeps, 1);
  const settings = { tolerance, accelerate, maxSweeps, report: startProgress('Value iteration') };

  let operator = new BellmanOperator(compiled, coarsest);
  let values = start ? guessFromSolution(operator, start, settings) : constantGuess(operator);
  let sweeps = 0;
  for (const discretization of finer) {
    const coarse = operator;
    sweeps += iterate(
      coarse,
      values,
      accelerate ? { ...settings, maxSweeps: MOST_COARSE_SWEEPS } : settings,
    ).iterations;
    operator = new BellmanOperator(compiled, discretization, coarse);
    values = refinedGuess(operator, coarse, values);
  }
  const { iterations, residual, converged } = iterate(operator, values, settings);
  if (!converged) {
    throw new ComputationError(
      `Value iteration did not converge in ${iterations} sweeps: the last changed the value by ${residual.toExponential(1)}. Raise "maxSweeps" or "tolerance", or use a finer grid.`,
    );
  }
  return new ValueIterationSolution(operator, values, { iterations: sweeps + iterations, residual });
}
