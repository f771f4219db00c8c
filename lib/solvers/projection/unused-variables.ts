import { differentiate } from '../../model/derivative';
import { datedLeavesOf, datedName, evaluate, type Expression, variable } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { UNIT_ROOT_MARGIN } from '../../numerics/linear/eigenvalues';
import type { Settings } from './options';
import { solveFor } from '../elimination';

/** A model without the variables that only report on it, and how those follow afterwards. */
export interface Core {
  readonly space: StateSpace;
  /** Each reporting variable in terms of the whole state, the core's variables, and those before it in this list. */
  readonly reported: readonly (readonly [name: string, formula: Expression])[];
}

/** How much of its own lag a variable's formula carries over. */
function ownRoot(space: StateSpace, name: string, formula: Expression): number {
  const [slope] = differentiate([formula], datedName(name, -1));
  return Math.abs(evaluate(slope, (leaf) => space.valueAtOrigin(leaf)));
}

/**
 * Sets aside the variables that feed nothing back, such as a growth rate or a price level. Such a variable is in no
 * equation but its own, which does not look ahead and can be solved for it. With it go the lags that it alone needed,
 * and any unit root that it has.
 */
export function coreOf(space: StateSpace, { axes, approximate = [] }: Settings): Core {
  // Axes for every state, or a function of a variable, show that the user wants those solved for.
  if (axes && Object.keys(axes).length === space.size) return { space, reported: [] };
  const wanted = datedLeavesOf(...approximate.map((text) => space.parse(text, 'The function to approximate'))).map(
    ({ name }) => name,
  );
  const { variables, leaves, residuals } = space.model.structure;
  const holders = new Map(variables.map((name) => [name, new Set<number>()]));
  leaves.forEach((own, equation) => own.forEach(({ name }) => holders.get(name)?.add(equation)));

  const omitted = new Map<string, number>();
  const reported: [string, Expression][] = [];
  for (let count = -1; count < omitted.size;) {
    count = omitted.size;
    for (const [name, equations] of holders) {
      const [equation] = equations;
      if (equations.size !== 1 || wanted.includes(name) || leaves[equation].some(({ lag }) => lag > 0)) continue;
      const process = space.layout.processes.find((one) => one.equation === equation);
      const formula = process ? undefined : solveFor(space, residuals[equation], variable(name));
      if (process ? process.name !== name : !formula) continue;
      // A stock that would explode by itself, as debt does, restricts everything else.
      if (formula && ownRoot(space, name, formula) > 1 + UNIT_ROOT_MARGIN) continue;
      if (formula) reported.unshift([name, formula]);
      omitted.set(name, equation);
      for (const others of holders.values()) others.delete(equation);
    }
  }
  const core = space.without(omitted);
  // Unless it saves a state, the usual recovery of variables does as well.
  return core.size < space.size && core.layout.equations.length > 0
    ? { space: core, reported }
    : { space, reported: [] };
}
