import { perObject } from '../support/lazy';
import { type Expression, fold, isDated } from './expression';
import type { Operator } from './operators';
import type { Structure } from './structure';

/** The operators that choose between branches. */
export const BRANCHING: ReadonlySet<Operator> = new Set([
  'max',
  'min',
  'abs',
  'sign',
  '<',
  '>',
  '<=',
  '>=',
  '==',
  '!=',
]);

/** An equation's use of such an operator on a variable or shock, which gives it a kink or a jump. */
export interface Kink {
  readonly equation: number;
  /** `"max" in equation 3` */
  readonly description: string;
}

/** The branching operators that an expression applies to a variable or a shock. */
export function branchesIn(expression: Expression): Operator[] {
  const operators = new Set<Operator>();
  fold<boolean>([expression], (node, operands) => {
    const varies = isDated(node) || operands.includes(true);
    if (varies && node.kind === 'apply' && BRANCHING.has(node.operator)) operators.add(node.operator);
    return varies;
  });
  return [...operators];
}

/** The kinks of a model. */
export const kinksOf: (structure: Structure) => readonly Kink[] = perObject((structure) =>
  structure.residuals.flatMap((residual, equation) =>
    branchesIn(residual).map((one) => ({
      equation,
      description: `"${one}" in ${structure.describeEquation(equation)}`,
    })),
  ),
);
