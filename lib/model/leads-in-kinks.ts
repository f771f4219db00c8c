import { warn } from '../support/notices';
import { apply, type Application, datedLeavesOf, type Expression, keyOf, parameter } from './expression';
import type { Model } from './model';
import { print } from './print';
import { describeEquation } from './specification';

const hasLead = (node: Expression): boolean => datedLeavesOf(node).some(({ lag }) => lag > 0);

/** What a term is multiplied or divided by on its way to the side of its equation. */
type Weight = 'none' | 'known' | 'random';

/**
 * Whether a `max` or `min` with a lead inside is plainly a payoff of tomorrow, of which the expectation is meant: one that
 * is weighed by something of tomorrow, or that is discounted and holds nothing of today, as in β max(p(+1) − K, 0).
 */
function isPayoff(node: Application, weight: Weight): boolean {
  return weight === 'random' || (weight === 'known' && datedLeavesOf(node).every(({ lag }) => lag > 0));
}

/** The first `max` or `min` in `sides` that has a lead inside and reads as a choice made today. */
function choiceIn(sides: readonly Expression[]): Application | undefined {
  const weights = new Map<Expression, Weight>(sides.map((side) => [side, 'none']));
  for (const [node, weight] of weights) {
    if (node.kind !== 'apply') continue;
    const { operator, operands } = node;
    if ((operator === 'max' || operator === 'min') && hasLead(node) && !isPayoff(node, weight)) return node;
    operands.forEach((operand, i) => {
      const scales = (operator === '*' || operator === '/') && weight !== 'random';
      if (!weights.has(operand))
        weights.set(operand, scales ? (hasLead(operands[1 - i]) ? 'random' : 'known') : weight);
    });
  }
  return undefined;
}

/**
 * An equation holds in expectation as a whole, so max(a, b(+1)) is E max(a, b′), where a textbook's Bellman equation or
 * policy rule means max(a, E b′). This warns of that, and shows the other form. `method` starts the warning.
 */
export function warnOfLeadsInKinks(model: Model, method: string): void {
  const { equations } = model.structure.specification;
  if (!model.covariance.some(Boolean)) return;
  const notation = { leaf: keyOf, value: () => NaN, abbreviate: () => '…' };
  equations.forEach((equation, index) => {
    const choice = choiceIn([equation.left, equation.right]);
    if (!choice) return;
    const led = choice.operands.filter(hasLead);
    const names = led.map((_, i) => `expected${led.length > 1 ? i + 1 : ''}`);
    const definitions = led.map((operand, i) => `"${names[i]} = ${print([operand], notation)}"`).join(' and ');
    const operands = choice.operands.map((operand) =>
      hasLead(operand) ? parameter(names[led.indexOf(operand)]) : operand,
    );
    const word = `${choice.operator}imum`;
    warn(
      `${method}: ${describeEquation(equation, index)} has a lead inside ${choice.operator}, so it takes the expectation ` +
        `of the ${word}, as if tomorrow were known when the choice is made. For the ${word} of an expectation, add ` +
        `${definitions} to the model, and write ${print([apply(choice.operator, ...operands)], notation)}.`,
    );
  });
}
