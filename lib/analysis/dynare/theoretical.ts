import type { MomentRequest } from '../../model/commands';
import type { PerturbationSolution } from '../../solvers/perturbation/solution';
import { warn } from '../../support/notices';
import { filteredMoments } from '../moments/filtered';
import { FirstOrderMoments } from '../moments/first-order';
import { Standardized } from '../moments/values';
import { MOST_PRODUCTS, productCount, prunedMoments } from '../moments/pruned';
import { stationaryAmong } from '../moments/theoretical';
import { byName, type Decomposition, kindOf, type MomentTables, percentOf, secondMomentTables } from './moment-tables';

function decompositionOf(
  firstOrder: FirstOrderMoments,
  names: readonly string[],
  byShock: Float64Array,
): Decomposition {
  const { model } = firstOrder.solution;
  const totals = firstOrder.totals(byShock);
  const constant = firstOrder.constantTest.inShortRun(firstOrder.deviationsOf(totals));
  return byName(names, (name) => {
    const i = model.indexOf(name);
    const total = constant[i] || firstOrder.constant[i] ? 0 : totals[i];
    return byName(model.shocks, (_, j) => percentOf(byShock[i * model.shocks.length + j], total));
  });
}

/** The first-order shares of the shocks in the error of a forecast, at each horizon. They exist under a unit root too. */
export function conditionalDecomposition(
  firstOrder: FirstOrderMoments,
  names: readonly string[],
  horizons: readonly number[],
): Record<string, Decomposition> {
  const errors = firstOrder.forecastErrors(horizons);
  return byName(horizons.map(String), (_, k) => decompositionOf(firstOrder, names, errors[k]));
}

/** Whether the exact moments of the pruned solution can be had. If not, it says why. */
function canPrune({ solution, hasUnitRoot }: FirstOrderMoments, { filter }: MomentRequest): boolean {
  const obstacle =
    (filter && 'with a filter') ||
    (hasUnitRoot && 'with a unit root') ||
    (solution.order > 3 && 'above order 3') ||
    (productCount(solution) > MOST_PRODUCTS && `at order ${solution.order} with ${solution.space.size} states`);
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
  const { model, order } = solution;
  const { filter, lags, frequencies, decomposition, horizons } = request;
  const firstOrder = new FirstOrderMoments(solution);
  const filtered = filter && filteredMoments(firstOrder, filter, lags, frequencies);
  const names = filtered ? variables : stationaryAmong(variables, (name) => firstOrder.drifts[model.indexOf(name)]);
  const pruned = prunes && order > 1 && canPrune(firstOrder, request) ? prunedMoments(solution, lags) : undefined;
  const count = model.variables.length;
  const variances = pruned && Float64Array.from(model.variables, (_, i) => pruned.covariance[i * count + i]);
  const constant = variances
    ? firstOrder.constantTest.inLongRun(firstOrder.deviationsOf(variances))
    : firstOrder.constant;
  const moments = new Standardized(pruned ?? filtered ?? firstOrder.secondMoments(lags), constant);
  const shifts = order > 1 ? firstOrder.meanShifts() : undefined;
  return {
    kind: kindOf('theoretical', request),
    description: describe(firstOrder, request, pruned !== undefined),
    mean: byName(names, (name) => solution.coefficient(name) + (shifts?.[model.indexOf(name)] ?? 0)),
    ...secondMomentTables(moments, names, (name) => model.indexOf(name), request),
    ...(decomposition && {
      varianceDecomposition: decompositionOf(firstOrder, names, filtered?.byShock ?? firstOrder.variancesByShock()),
    }),
    ...(horizons.length > 0 && {
      conditionalVarianceDecomposition: conditionalDecomposition(firstOrder, variables, horizons),
    }),
  };
}
