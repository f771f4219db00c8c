import type { MomentRequest } from '../../model/commands';
import { PerturbationSolution } from '../../solvers/perturbation/solution';
import type { Solution } from '../../solvers/solution';
import { warn } from '../../support/notices';
import { ExactMoments } from '../moments/exact';
import { type MomentTables, planFor } from './moment-tables';
import { theoreticalTables } from './theoretical';

const simulated = (): typeof import('./simulated') => require('./simulated');

/** The moments that `stoch_simul` asks for: theoretical if it sets no `periods` and the solution is a perturbation. */
export function momentsFor(
  solution: Solution,
  variables: readonly string[],
  request: MomentRequest,
  pruning?: boolean,
): MomentTables {
  const { periods, horizons } = request;
  if (!(solution instanceof PerturbationSolution)) {
    if (horizons.length > 0) warn('conditional_variance_decomposition is not applied: it needs a perturbation.');
    return simulated().simulatedTables(solution, variables, simulated().withSample(solution, request));
  }
  const prunes = pruning ?? solution.model.structure.specification.defaults?.pruning ?? false;
  if (periods === 0) return theoreticalTables(solution, variables, request, prunes);
  const tables = simulated().simulatedTables(solution, variables, request, prunes && solution.order > 1);
  if (horizons.length === 0) return tables;
  const conditional = new ExactMoments(solution, planFor(solution, variables, request)).forecastDecomposition(horizons);
  return { ...tables, conditionalVarianceDecomposition: conditional };
}
