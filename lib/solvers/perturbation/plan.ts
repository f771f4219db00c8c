import { keyOf } from '../../model/expression';
import type { Model } from '../../model/model';
import { processesOf, selfContained } from '../../model/processes';
import { type StateLayout, StateSpace } from '../../model/state-space';
import type { Structure } from '../../model/structure';
import { perObject } from '../../support/lazy';

/**
 * Where everything sits in the system that perturbation solves, for one choice of variables in logs:
 *
 *     Eₜ F(y′, s′, y, s) = 0,    s′ = (motion) · (y, s) + σ (impact) · ε′,    y = g(s, σ).
 *
 * s is the state, and y holds the unknowns: the variables that are not coordinates of s. All are deviations from the
 * steady state. A plan does not depend on parameter values, so all calibrations of a model share it.
 */
export interface Plan {
  readonly structure: Structure;
  readonly layout: StateLayout;
  /** For each variable, whether it is expanded in logs. */
  readonly logged: readonly boolean[];
  /** For each variable, its position in y, or −1. */
  readonly unknownOf: readonly number[];
  /** For each variable, the position of today's value in s, or −1. */
  readonly processOf: readonly number[];
  /** For each equation, its row of F, or −1 for the law of a process. */
  readonly rowOf: readonly number[];
  /** The positions in y of the unknowns that appear with a lead. */
  readonly forward: readonly number[];
  /** The position in s of a leaf, by key. */
  readonly coordinateOf: ReadonlyMap<string, number>;
  /** For each coordinate, the position of its variable, or −1 for a shock. */
  readonly variableOf: readonly number[];
  /** For each entry of the model's Jacobian, the position in s of its leaf, or −1. */
  readonly entryCoordinates: readonly number[];
}

const plans = perObject<Structure, Map<string, Plan>>(() => new Map());

function buildPlan(model: Model, logged: readonly boolean[]): Plan {
  const { structure } = model;
  // Only a law that is linear in the expansion variables can be folded into the state without changing the expansion.
  const linear = processesOf(structure).filter(({ name, affine }) => affine && !logged[structure.indexOf(name)]);
  const { layout } = new StateSpace(model, selfContained(linear));
  const coordinateOf = new Map(layout.coordinates.map((leaf, i) => [keyOf(leaf), i]));
  const leads = new Set(structure.leaves.flat().flatMap(({ name, lag }) => (lag > 0 ? [structure.indexOf(name)] : [])));
  return {
    structure,
    layout,
    logged,
    coordinateOf,
    unknownOf: structure.variables.map((_, i) => layout.unknowns.indexOf(i)),
    processOf: structure.variables.map((name) => coordinateOf.get(name) ?? -1),
    rowOf: structure.residuals.map((_, i) => layout.equations.indexOf(i)),
    forward: layout.unknowns.flatMap((variable, i) => (leads.has(variable) ? [i] : [])),
    variableOf: layout.coordinates.map(({ kind, name }) => (kind === 'shock' ? -1 : structure.indexOf(name))),
    entryCoordinates: structure.jacobianEntries().map(({ leaf }) => coordinateOf.get(keyOf(leaf)) ?? -1),
  };
}

/** The plan for a model whose declared variables `logs` are in logs. A copy of a variable's lag goes with it. */
export function planFor(model: Model, logs: readonly string[]): Plan {
  const { structure } = model;
  const known = plans(structure);
  const key = logs.join();
  if (!known.has(key)) {
    const originals = [...model.variables, ...structure.auxiliaries.map(({ copies, name }) => copies?.name ?? name)];
    known.set(
      key,
      buildPlan(
        model,
        originals.map((name) => logs.includes(name)),
      ),
    );
  }
  return known.get(key) as Plan;
}
