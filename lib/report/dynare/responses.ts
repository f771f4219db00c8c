import type { CommandResults } from '../../analysis/dynare/results';
import { maxAbs } from '../../numerics/linear/dense';
import { perturbationIn } from '../../solvers/wrapped';

/** In the model's natural units, a response this small beside the largest is rounding. */
const ROUNDING = 1e-13;

/** The responses that the file lists, by shock and then by variable, with rounding set to 0. */
export function shownResponses({
  model,
  solution,
  impulses,
}: CommandResults): Record<string, Record<string, number[]>> {
  if (!solution || !impulses) return {};
  const { unitsInRules } = require('../../analysis/dynare/policy') as typeof import('../../analysis/dynare/policy');
  const perturbation = perturbationIn(solution);
  const unitOf = perturbation && unitsInRules(perturbation);
  const { variables = model.variables, shocks = model.shocks } =
    model.structure.specification.commands?.stochastic ?? {};
  const shown = shocks
    .filter((shock) => Object.hasOwn(impulses.responses, shock))
    .map((shock) => {
      const paths = impulses.responses[shock];
      const largest = unitOf ? Math.max(...model.variables.map((name) => maxAbs(paths[name]) / unitOf(name))) : 0;
      const cleaned = (name: string): number[] => {
        // A response is a difference of levels, and has their rounding too.
        const level = impulses.logs.includes(name) ? 1 : Math.abs(solution.space.origin[model.indexOf(name)]);
        const noise = Math.max(ROUNDING * largest * (unitOf?.(name) ?? 0), 4 * Number.EPSILON * level);
        return paths[name].map((value) => (Math.abs(value) > noise ? value : 0));
      };
      return [shock, Object.fromEntries(variables.map((name) => [name, cleaned(name)]))] as const;
    });
  return Object.fromEntries(shown);
}
