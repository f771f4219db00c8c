import { withBounds } from '../../model/bounds';
import { warnOfLeadsInKinks } from '../../model/leads-in-kinks';
import type { Model } from '../../model/model';
import { makeAttempts } from './automatic/attempts';
import { spaceOf } from './automatic/origin';
import { ProjectionProblem } from './automatic/problem';
import { acceptedSolution } from './automatic/verdict';
import { type ProjectionOptions, settingsOf } from './options';
import type { ProjectionSolution } from './solution';

/**
 * Solves a model globally by weighted residuals (Judd 1992), from its equations alone. A few unknown functions of the
 * state are written as g(x) = Σ aᵢ φᵢ(x). Putting them into the equations leaves a residual R(x; a), and Newton's method
 * or time iteration finds the coefficients at which
 *
 *     ∫ ψᵢ(x) R(x; a) dx = 0    for each test function ψᵢ.
 *
 * Collocation, Smolyak, Galerkin and finite elements differ only in the basis φ and the test functions ψ. With no options
 * it aims at the true solution, and turns to time iteration where a constraint binds or there is no steady state.
 * @example project(growth).at({ 'k(-1)': 20, z: 0.02 })
 * @example project(burnside, { method: 'galerkin', axes: { x: { range: [-0.1, 0.15] } }, degree: 4, nodes: 100 })
 * @example project(growth, { solver: 'time-iteration' }).convergence.attempts
 */
export function project(model: Model, options: ProjectionOptions = {}): ProjectionSolution {
  const settings = settingsOf(options);
  const bounded = withBounds(model);
  warnOfLeadsInKinks(bounded, 'Projection');

  // 1. Find the states that matter, and learn from a perturbation where the economy spends its time.
  const problem = new ProjectionProblem(spaceOf(bounded), settings);

  // 2. Go down a list of ways to solve it, until one gives an answer that needs no better.
  const outcome = makeAttempts(problem);

  // 3. Return the best answer with whatever warning it deserves, or say why there is none.
  return acceptedSolution(outcome, problem);
}
