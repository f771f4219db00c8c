import { times } from '../model/algebra';
import { differentiate } from '../model/derivative';
import { apply, datedLeavesOf, type Expression, keyOf, literal, substitute, variable, ZERO } from '../model/expression';
import type { Model } from '../model/model';
import { type ExpectationRule, NEGLIGIBLE_WEIGHT } from './expectation';
import type { Solution } from './solution';

/**
 * A function that takes a state and returns the expectation there of each expression, under a solution's rules. The
 * array that it returns is reused.
 */
export function expectationsOf(
  solution: Solution,
  expressions: readonly Expression[],
  rule: ExpectationRule,
): (state: Float64Array) => Float64Array {
  const { model, space } = solution;
  const [lagged, current, next, shocks] = model.structure.layout.inputs;
  const advance = model.compile(rule.laws, [lagged, shocks]);
  const integrand = model.compile(expressions, [space.keys, current, next]);
  const sizes = [current.length, current.length, space.size, expressions.length, expressions.length];
  const [today, tomorrow, nextState, terms, sums] = sizes.map((size) => new Float64Array(size));
  return (state) => {
    const weights = rule.weightsFrom(state);
    solution.evaluate(state, today);
    for (let i = 0; i < sums.length; i++) sums[i] = 0;
    for (let draw = 0; draw < weights.length; draw++) {
      if (Math.abs(weights[draw]) < NEGLIGIBLE_WEIGHT) continue;
      advance(today, rule.draws[draw], nextState);
      solution.evaluate(nextState, tomorrow);
      integrand(state, today, tomorrow, terms);
      for (let i = 0; i < sums.length; i++) sums[i] += weights[draw] * terms[i];
    }
    return sums;
  };
}

/**
 * A residual with no units: the relative change in one variable that would remove it, for the variable to which it is
 * most sensitive. A variable whose steady state is zero is taken to be a relative deviation already. In a consumption
 * Euler equation this is the error as a share of consumption, to first order.
 */
export function unitFree(model: Model, residual: Expression): Expression {
  const { structure, steady } = model;
  const sensitivities = datedLeavesOf(residual)
    .filter(({ kind, lag }) => kind === 'variable' && lag >= 0)
    .map((leaf) => {
      const rest = Math.abs(steady.values[structure.indexOf(leaf.name)]);
      const size = rest === 0 ? literal(1) : apply('max', apply('abs', variable(leaf.name)), literal(rest / 100));
      return apply('abs', times(differentiate([residual], keyOf(leaf))[0], size));
    });
  // With tomorrow's variables at today's values, the scale is known today and so passes through the expectation.
  const scale = sensitivities.reduce<Expression>((largest, next) => apply('max', largest, next), ZERO);
  return apply(
    '/',
    residual,
    substitute(scale, (leaf) => (leaf.kind === 'variable' && leaf.lag > 0 ? variable(leaf.name) : undefined)),
  );
}

/** The equations of a model that look ahead; or if none does, all that are not laws of processes. */
export function forwardResiduals({ model: { structure }, space }: Solution): Expression[] {
  const { equations } = space.layout;
  const forward = equations.filter((i) => structure.leaves[i].some(({ lag }) => lag > 0));
  return (forward.length > 0 ? forward : equations).map((i) => structure.residuals[i]);
}
