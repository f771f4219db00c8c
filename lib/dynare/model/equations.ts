import { InputError } from '../../support/errors';
import { add } from '../../model/algebra';
import {
  apply,
  type Dated,
  type Expression,
  isDated,
  type Leaf,
  ONE,
  parameter,
  shift,
  substitute,
  variable,
  ZERO,
} from '../../model/expression';
import type { Assignment, Equation } from '../../model/specification';
import type { Reading } from '../statements/reading';

// Dynare's rewritings of the equations, in Dynare's order.

type Rewriting = (root: Expression) => Expression;

function rewriteEquation(equation: Equation, rewrite: Rewriting): Equation {
  const atRest = equation.atRest && { atRest: rewriteEquation(equation.atRest, rewrite) };
  return { ...equation, left: rewrite(equation.left), right: rewrite(equation.right), ...atRest };
}

/** A trend at a date, as a multiple of its value today: A(+2) is g(+1) g(+2), and A(-1) is 1/g. */
function trendAt(lag: number, additive: boolean, growth: (date: number) => Expression): Expression {
  let value: Expression = additive ? ZERO : ONE;
  for (let date = 1; date <= lag; date++) value = apply(additive ? '+' : '*', value, growth(date));
  for (let date = 0; date > lag; date--) value = apply(additive ? '-' : '/', value, growth(date));
  return value;
}

/** Writes each trending variable as its stationary part times its deflator, and sets today's trends to 1. */
function detrending(reading: Reading): Rewriting[] {
  const { deflators, trends, offsets } = reading;
  const copied = (factor: Expression, name: string): Expression => reading.counted(factor, offsets.get(name) ?? 0);
  // A deflator may hold variables declared before it, which are inflated after it.
  const inflations = [...deflators].reverse().map(([name, { factor, additive }]): Rewriting => {
    const inflate = (leaf: Leaf): Expression | undefined =>
      isDated(leaf) && leaf.name === name
        ? apply(additive ? '+' : '*', leaf, shift(copied(factor, name), leaf.lag))
        : undefined;
    return (root) => substitute(root, inflate);
  });
  const normalize = (leaf: Leaf): Expression | undefined => {
    const trend = trends.get(leaf.name);
    return (
      trend &&
      trendAt(isDated(leaf) ? leaf.lag : 0, trend.additive, (date) => shift(copied(trend.factor, leaf.name), date))
    );
  };
  return [...inflations, (root) => substitute(root, normalize)];
}

/** A shock, or its steady state, given the parameter that holds that steady state if it is not 0. */
function aroundMean(leaf: Leaf, mean?: string): Expression {
  return add(mean ? parameter(mean) : ZERO, isDated(leaf) ? leaf : ZERO);
}

function pairStaticEquations({ equations, dynamic, static: statics, file }: Reading): Equation[] {
  if (dynamic.length !== statics.length) {
    const { place } = statics[dynamic.length] ?? equations[dynamic[statics.length]];
    throw new InputError(
      `${file}, ${place}: each equation tagged [static] needs one tagged [dynamic], and the reverse.`,
    );
  }
  const paired = [...equations];
  dynamic.forEach((index, i) => (paired[index] = { ...equations[index], atRest: statics[i] }));
  return paired;
}

/**
 * The equations in the kit's terms, and the definitions of the variables that this adds. `means` names the parameter
 * that holds the steady-state value of each shock for which that is not 0.
 */
export function finishEquations(
  reading: Reading,
  means: ReadonlyMap<string, string>,
): { equations: Equation[]; added: Assignment[] } {
  const logs = new Map([...reading.logged].map((name) => [name, reading.unusedName(`LOG_${name}`)]));
  for (const [name, text] of logs) reading.declare({ text, offset: reading.offsets.get(name) ?? 0 }, 'variable');
  const onDated =
    (replace: (leaf: Dated) => Expression | false | undefined): Rewriting =>
    (root) =>
      substitute(root, (leaf) => (isDated(leaf) && replace(leaf)) || undefined);
  const toEndOfPeriod = onDated((leaf) => reading.predetermined.has(leaf.name) && variable(leaf.name, leaf.lag - 1));
  const toLogs = onDated(({ name, lag }) => logs.has(name) && apply('exp', variable(logs.get(name) as string, lag)));
  const toDeviations: Rewriting = (root) =>
    substitute(root, (leaf) =>
      reading.kinds.get(leaf.name) === 'shock' ? aroundMean(leaf, means.get(leaf.name)) : undefined,
    );
  // Each step walks every equation, so those that a file does not need are left out.
  const steps = [
    ...(reading.predetermined.size > 0 ? [toEndOfPeriod] : []),
    ...(reading.trends.size + reading.deflators.size > 0 ? detrending(reading) : []),
    ...(logs.size > 0 ? [toLogs] : []),
    ...(means.size > 0 || /steady_state\b/i.test(reading.scanner.text) ? [toDeviations] : []),
  ];
  const rewrite: Rewriting = (root) => steps.reduce((expression, step) => step(expression), root);
  const forecasts = reading.forecasts.map(({ name, value, place }) => ({ name, value: rewrite(value), place }));
  return {
    equations: [
      ...pairStaticEquations(reading).map((equation) => rewriteEquation(equation, rewrite)),
      ...forecasts.map(({ name, value, place }) => ({ left: variable(name), right: value, place })),
      ...[...logs].map(([name, log]) => ({
        left: variable(name),
        right: apply('exp', variable(log)),
        name: `var(log) ${name}`,
      })),
    ],
    added: [
      ...[...logs].map(([name, log]) => ({ name: log, value: apply('log', variable(name)) })),
      ...forecasts.map(({ name, value }) => ({ name, value })),
    ],
  };
}
