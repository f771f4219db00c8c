import type { MomentRequest } from '../../model/commands';
import type { PerturbationSolution } from '../../solvers/perturbation/solution';
import { warn } from '../../support/notices';
import { ExactMoments } from '../moments/exact';
import type { FirstOrderMoments } from '../moments/first-order';
import { pruningObstacle } from '../moments/pruned';
import { kindOf, type MomentTables, planFor, sharedTables } from './moment-tables';

/** Whether the exact moments of the pruned solution can be had. If not, it says why. */
function canPrune(firstOrder: FirstOrderMoments, { filter }: MomentRequest): boolean {
  const obstacle = pruningObstacle(firstOrder, filter !== undefined);
  if (obstacle)
    warn(
      `pruning is not applied to theoretical moments ${obstacle}: the variances are of first order. Set periods to simulate them.`,
    );
  return !obstacle;
}

function describe({ solution, hasUnitRoot }: FirstOrderMoments, request: MomentRequest, isPruned: boolean): string {
  const { order, logs } = solution;
  const sentences = [
    order === 1 && 'Exact for the first-order solution.',
    isPruned && `Exact for the pruned solution of order ${order}. The variance decompositions are of first order.`,
    order > 1 &&
      !isPruned &&
      'The means are of the second-order approximation, and all else is of the first-order one.',
    order > 1 && hasUnitRoot && 'The means leave out the drift along the unit root.',
    request.filter && 'The means are of the unfiltered variables.',
    request.filter?.kind === 'band-pass' && `The band is summed over a grid of ${request.frequencies} frequencies.`,
    logs.length > 0 && `In logs: ${logs.join(', ')}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

/** The moments of a perturbation that need no simulation. `prunes` asks for those of the pruned solution. */
export function theoreticalTables(
  solution: PerturbationSolution,
  variables: readonly string[],
  request: MomentRequest,
  prunes: boolean,
): MomentTables {
  const { frequencies, decomposition, horizons } = request;
  const exact = new ExactMoments(solution, planFor(solution, variables, request));
  const isPruned = prunes && solution.order > 1 && canPrune(exact.firstOrder, request);
  const accuracy = isPruned ? 'pruned' : solution.order > 1 ? 'second-order' : 'first-order';
  return {
    kind: kindOf('theoretical', request),
    description: describe(exact.firstOrder, request, isPruned),
    ...sharedTables(exact.values({ accuracy, decomposition, idealBand: frequencies }), request),
    ...(horizons.length > 0 && { conditionalVarianceDecomposition: exact.forecastDecomposition(horizons) }),
  };
}
