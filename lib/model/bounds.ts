import { perObject } from '../support/lazy';
import { warn } from '../support/notices';
import { listNames } from '../support/spelling';
import { add, subtract } from './algebra';
import { apply, datedLeavesOf, variable, ZERO } from './expression';
import { Model } from './model';
import type { Equation, Specification } from './specification';
import { Structure } from './structure';

/** With a lower bound, min(x − lower, left − right) = 0: either x is at its bound, or the equation holds. */
function complementary({ bounds, ...equation }: Equation): Equation {
  if (!bounds) return equation;
  const own = variable(bounds.variable);
  let left = subtract(equation.left, equation.right);
  if (bounds.upper) left = apply('max', subtract(own, bounds.upper), left);
  if (bounds.lower) left = apply('min', subtract(own, bounds.lower), left);
  return { ...equation, left, right: ZERO };
}

/** A specification whose bounds are written into its equations. That is right where nothing is uncertain. */
export function boundedSpecification(specification: Specification): Specification {
  return { ...specification, equations: specification.equations.map(complementary) };
}

/** The bound applies to the expectation of left − right, so where that holds a lead it gets a variable of its own. */
function withSlacks(specification: Specification): Specification {
  const variables = [...specification.variables];
  const definitions: Equation[] = [];
  const equations = specification.equations.map((equation) => {
    const { left, right, bounds } = equation;
    if (!bounds || datedLeavesOf(left, right).every(({ lag }) => lag <= 0)) return equation;
    let slack = `${bounds.variable}_slack`;
    while ([variables, specification.shocks, specification.parameters].some((names) => names.includes(slack)))
      slack += '_';
    variables.push(slack);
    definitions.push({ left, right: add(right, variable(slack)), name: equation.name, place: equation.place });
    return { ...equation, left: variable(slack), right: ZERO };
  });
  return { ...specification, variables, equations: [...equations, ...definitions] };
}

const boundedStructure = perObject(
  ({ specification }: Structure) => new Structure(boundedSpecification(withSlacks(specification))),
);

/** Whether some equation gives way to a bound, as under Dynare's tag `mcp`. */
export function hasBounds({ structure }: Model): boolean {
  return structure.specification.equations.some(({ bounds }) => bounds);
}

/**
 * The model with its bounds written into its equations by `min` and `max`. Until then, no solver sees them. A bound on x
 * whose equation has a lead adds the variable `x_slack`.
 */
export function withBounds(model: Model): Model {
  return hasBounds(model) ? new Model(boundedStructure(model.structure), model.changes) : model;
}

/** For a solver that takes the equations as they are written. `method` starts the warning. */
export function warnOfIgnoredBounds({ structure }: Model, method: string): void {
  const names = structure.specification.equations.flatMap(({ bounds }) => bounds?.variable ?? []);
  if (names.length > 0)
    warn(`${method} does not apply the tag mcp, as in Dynare's stoch_simul: ${listNames(names)} may pass the bound.`);
}
