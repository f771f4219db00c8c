import { PerturbationSolution } from '../../solvers/perturbation/solution';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { FirstOrderMoments } from './first-order';
import { Moments, momentValues, Standardized } from './values';

/** The variables among `names` that have unconditional moments. It warns of the others. */
export function stationaryAmong(names: readonly string[], drifts: (name: string) => boolean): string[] {
  const drifting = names.filter(drifts);
  if (drifting.length > 0) warn(`A unit root leaves ${listNames(drifting)} with no unconditional moments.`);
  return names.filter((name) => !drifts(name));
}

/**
 * The exact unconditional moments of a perturbation's first-order part, of logs for the variables in logs. A variable
 * with a unit root has none: it is left out, with a warning.
 * @example theoreticalMoments(perturb(growth, { logs: true })).standardDeviation.y
 */
export function theoreticalMoments(solution: PerturbationSolution): Moments {
  if (!(solution instanceof PerturbationSolution)) {
    throw new InputError('Theoretical moments need a perturbation. Use simulatedMoments for other solutions.');
  }
  const { model, logs } = solution;
  const firstOrder = new FirstOrderMoments(solution);
  const moments = new Standardized(firstOrder.secondMoments(1), firstOrder.constant);
  const names = stationaryAmong(model.variables, (name) => firstOrder.drifts[model.indexOf(name)]);
  const at = names.map((name) => model.indexOf(name));
  const values = momentValues(names, {
    mean: (i) => solution.coefficient(names[i]),
    standardDeviation: (i) => moments.deviations[at[i]],
    autocorrelation: (i) => moments.autocorrelations(at[i])[0],
    correlation: (i, j) => moments.correlation(at[i], at[j]),
  });
  return new Moments(
    'theoretical',
    `Exact for the first-order solution${logs.length > 0 ? `; in logs: ${logs.join(', ')}` : ''}.`,
    values,
  );
}
