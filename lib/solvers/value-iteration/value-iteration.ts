import { checkInteger, checkPositive } from '../../support/checks';
import { ComputationError } from '../../support/errors';
import { startProgress, withoutWarnings } from '../../support/notices';
import type { Solution } from '../solution';
import { depletionOf } from './boundaries/spending-rate';
import { firstGuess, guessFromSolution, refinedGuess } from './guess';
import { iterate } from './iterate';
import { BellmanOperator } from './operator';
import { checkValueIterationOptions, type ValueIterationOptions } from './options';
import { Policy } from './policy';
import { type BellmanProblem, CompiledProblem } from './problem';
import { ValueIterationSolution } from './solution';
import { planStages, USUAL_DEPTH, withoutOvershoot } from './acceleration/stages';
import { verify } from './verify';

/** A coarse grid only supplies a guess, so it is left after this many accelerated sweeps. */
const MOST_COARSE_SWEEPS = 60;
/** What happens below the first node of a state that runs out may have this weight, if a grid this deep can see to it. */
const NEGLIGIBLE_WEIGHT = 1e-4;
const GREATEST_DEPTH = 1e-25;

/** The algorithm. `depth` is how near the nodes come to a state that runs out, as a share of the domain. */
function solveInStages(
  problem: CompiledProblem,
  options: ValueIterationOptions,
  depth: number,
): ValueIterationSolution {
  const { tolerance = 1e-10, accelerate = true, maxSweeps = accelerate ? 200 : 100_000, start } = options;
  checkPositive('tolerance', tolerance);
  checkInteger('maxSweeps', maxSweeps, 1);
  const settings = { tolerance, accelerate, maxSweeps, isFinal: true, report: startProgress('Value iteration') };

  // 1. Put z on a Markov chain, and k on grids of rising size.
  const [coarsest, ...finer] = planStages(problem, options, depth);

  // 2. Guess v on the coarsest.
  let operator = new BellmanOperator(problem, coarsest);
  let values = start ? guessFromSolution(operator, start, settings) : firstGuess(operator);

  // 3. Iterate on each coarse grid, and interpolate its v to the next.
  const coarseSettings = { ...settings, isFinal: false, maxSweeps: accelerate ? MOST_COARSE_SWEEPS : maxSweeps };
  let coarseSweeps = 0;
  for (const stage of finer) {
    const coarse = operator;
    coarseSweeps += iterate(coarse, values, coarseSettings).iterations;
    operator = new BellmanOperator(problem, withoutOvershoot(stage, coarse.stage.grid, values), coarse);
    values = refinedGuess(operator, coarse, values);
  }

  // 4. Iterate on the final grid until v stops changing.
  const { iterations, residual, converged } = iterate(operator, values, settings);
  if (!converged) {
    throw new ComputationError(
      `Value iteration did not converge in ${iterations} sweeps: the last changed the value by ${residual.toExponential(1)}. Raise "maxSweeps" or "tolerance", or use a finer grid. Where v is very steep, try log spacing or linear interpolation.`,
    );
  }

  // 5. Read the policy from the last sweep.
  return new ValueIterationSolution(new Policy(operator, values), { iterations: coarseSweeps + iterations, residual });
}

/**
 * Solves the Bellman equation
 *
 *     v(k, z) = max over x of A(r(k, z, x), w(k′(k, z, x), z)),   w(k′, z) = −ln E[exp(−a v(k′, z′)) | z] / a,
 *
 * which under expected utility is v = max r + β E v′. The right side is a contraction in v, so applying it again and
 * again converges (Judd 1998, chapter 12). Howard's (1960) policy evaluation and a sequence of finer grids (Chow and
 * Tsitsiklis 1991) shorten that. `convergence.iterations` counts the sweeps on all the grids. Before it returns, it puts
 * the rule into the model's equations, and warns if they fail.
 * @example valueIteration(growthBellman(growth), { gridSize: 25_000, domain: [15, 32], interpolation: 'linear' })
 */
export function valueIteration(problem: BellmanProblem, options: ValueIterationOptions = {}): Solution {
  const compiled = new CompiledProblem(problem);
  checkValueIterationOptions(options, compiled.space.size > 1);
  let solution = solveInStages(compiled, options, USUAL_DEPTH);

  // A cake that melts faster than it is eaten passes the first node too soon. That weight is a power of the depth.
  const weight = depletionOf(solution)?.weightBelowGrid ?? 0;
  if (weight > NEGLIGIBLE_WEIGHT && options.spacing !== 'even') {
    const depth = Math.max(GREATEST_DEPTH, USUAL_DEPTH ** (Math.log(NEGLIGIBLE_WEIGHT / 10) / Math.log(weight)));
    solution = withoutWarnings(() => solveInStages(compiled, options, depth));
  }

  verify(solution, options);
  return solution;
}
