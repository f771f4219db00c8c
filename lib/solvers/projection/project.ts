import type { Model } from '../../model/model';
import { StateSpace } from '../../model/state-space';
import { checkedExpectation } from '../expectation';
import { ErgodicSet } from './automatic/ergodic';
import { withFallbacks } from './automatic/fallbacks';
import { type ProjectionOptions, settingsOf } from './options';
import { ProjectionProblem } from './problem';
import { coreOf } from './unused-variables';
import { checkStates } from './automatic/size';
import type { ProjectionSolution } from './solution';
import { acceptedSolution } from './automatic/verdict';

/**
 * Solves a model globally by weighted residuals (Judd 1992), from its equations alone. A few unknown functions of the
 * state are written as g(x) = Σ aᵢ φᵢ(x). Putting them into the equations leaves a residual R(x; a), and Newton's method
 * finds the coefficients at which
 *
 *     ∫ ψᵢ(x) R(x; a) dx = 0    for each test function ψᵢ.
 *
 * Collocation, Smolyak, Galerkin and finite elements differ only in the basis φ and the test functions ψ. With no options
 * it aims at the true solution.
 * @example project(growth).at({ 'k(-1)': 20, z: 0.02 })
 * @example project(burnside, { method: 'galerkin', axes: { x: { range: [-0.1, 0.15] } }, degree: 4, nodes: 100 })
 */
export function project(model: Model, options: ProjectionOptions = {}): ProjectionSolution {
  const given = settingsOf(options);
  const space = new StateSpace(model);

  // 1. Find the states that matter. Variables that only report are computed afterwards.
  const core = coreOf(space, given);
  checkStates(core.space, given);
  const settings = { ...given, expectation: checkedExpectation(core.space, given.expectation) };

  // 2. Learn from a perturbation where the economy spends its time.
  const ergodic = new ErgodicSet(core.space);

  // 3. Choose the unknown functions, and write the residual in terms of them.
  const problem = new ProjectionProblem(space, core, ergodic, settings);

  // 4. Solve for the coefficients, on finer and finer bases over a box that holds those states.
  const outcome = withFallbacks(problem, problem.solve());

  // 5. Return the answer if it passes the check at the states that its own economy visits.
  return acceptedSolution(outcome, problem);
}
