import { add, divide, subtract, times } from '../../model/algebra';
import { differentiate } from '../../model/derivative';
import { datedLeavesOf, evaluate, type Expression, keyOf, leavesOf, literal, variable } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { InputError } from '../../support/errors';
import { unknownName } from '../../support/spelling';
import { sizeOf } from '../check/scales';
import { defining, inline, looksAhead, placeholder, recover, type Recovery, steadyValues } from '../elimination';

/**
 * The unknown functions of the state, and how they give all of today's variables. Functions and conditions have no
 * units: each is divided by its scale, and each function is zero at the steady state.
 */
export interface UnknownFunctions {
  /** What each function stands for, in terms of the state and today's variables: `log(q)`, less its steady state. */
  readonly definitions: readonly Expression[];
  /** Every variable, in terms of the state and the functions' placeholders. */
  readonly variables: readonly Expression[];
  /** The equations that are left to hold in expectation, one for each function, in the model's own terms. */
  readonly conditions: readonly Expression[];
}

function parseFunction(space: StateSpace, text: string): Expression {
  const expression = space.parse(text, 'The function to approximate');
  const { variables } = space.model.structure;
  const known = [...space.keys, ...space.layout.unknowns.map((i) => variables[i])];
  const stray = datedLeavesOf(expression).find((leaf) => !known.includes(keyOf(leaf)));
  if (stray) throw unknownName('state or current variable', keyOf(stray), known);
  return expression;
}

/** How far an expression moves at the steady state when the leaf that matters most moves by its whole scale. */
function scaleOf(space: StateSpace, expression: Expression): number {
  const moves = datedLeavesOf(expression).map((leaf) => {
    const [slope] = differentiate([expression], keyOf(leaf));
    return Math.abs(evaluate(slope, (at) => space.valueAtOrigin(at))) * sizeOf(space, leaf);
  });
  return Math.max(0, ...moves.filter(Number.isFinite)) || 1;
}

/** The largest relative change in a recovered variable, for a relative change in the last function. */
function amplification(space: StateSpace, functions: readonly Expression[], { formulas }: Recovery): number {
  const steady = steadyValues(space, 'today', functions);
  const last = functions.length - 1;
  const change = scaleOf(space, functions[last]);
  const slopes = differentiate([...formulas.values()], keyOf(placeholder('today', last)));
  const elasticities = [...formulas.keys()].map(
    (name, i) => (Math.abs(evaluate(slopes[i], steady)) * change) / sizeOf(space, variable(name)),
  );
  // Rounded, so that a tie is not decided by the last digit.
  return Number(Math.max(...elasticities).toPrecision(6));
}

/**
 * Finds as many variables as it can from the equations that do not look ahead, so that those hold exactly. When it is
 * stuck it approximates one more variable: the one that unlocks the most, and of those the one whose errors are least
 * magnified in the others. For the growth model that leaves labour alone, as in the literature. `transformOf` gives
 * the function of that variable which is approximated, such as its log.
 */
export function chooseFunctions(
  space: StateSpace,
  transformOf: (name: string) => Expression,
  given: readonly string[] = [],
): UnknownFunctions {
  const { structure } = space.model;
  const unknowns = space.layout.unknowns.map((i) => structure.variables[i]);
  const equations = space.layout.equations.map((i) => structure.residuals[i]);
  const statics = equations.filter((equation) => !looksAhead(equation));
  const recoverFrom = (functions: readonly Expression[]): Recovery =>
    recover(space, [...defining('today', functions), ...statics], unknowns, steadyValues(space, 'today', functions));

  const functions = given.map((text) => parseFunction(space, text));
  let recovery = recoverFrom(functions);
  while (recovery.formulas.size < unknowns.length) {
    const { formulas } = recovery;
    const candidates = unknowns
      .filter((name) => !formulas.has(name))
      .map((name) => {
        const trial = [...functions, variable(name)];
        const result = recoverFrom(trial);
        return { name, found: result.formulas.size, harm: amplification(space, trial, result) };
      });
    const [best] = candidates.sort((a, b) => b.found - a.found || a.harm - b.harm);
    functions.push(transformOf(best.name));
    recovery = recoverFrom(functions);
  }

  const { formulas, unused } = recovery;
  const idle = given.find((_, i) =>
    unused.some((equation) => leavesOf(equation).some(({ name }) => name === placeholder('today', i).name)),
  );
  if (idle !== undefined) {
    throw new InputError(
      `"${idle}" cannot be approximated: it must give a variable that the other functions do not, and hold that ` +
        'variable once, as in log(c) or log(1/l - 1).',
    );
  }

  const units = functions.map((definition, i) => ({
    leaf: placeholder('today', i),
    centre: literal(evaluate(definition, (leaf) => space.valueAtOrigin(leaf))),
    scale: literal(scaleOf(space, definition)),
  }));
  const withUnits = new Map(units.map(({ leaf, centre, scale }) => [keyOf(leaf), add(centre, times(scale, leaf))]));
  const today = new Map([...formulas].map(([name, formula]) => [name, inline(formula, withUnits)]));
  return {
    definitions: units.map(({ centre, scale }, i) => divide(subtract(functions[i], centre), scale)),
    variables: structure.variables.map((name) => today.get(name) ?? variable(name)),
    conditions: [...equations.filter(looksAhead), ...unused].map((equation) =>
      divide(equation, literal(scaleOf(space, equation))),
    ),
  };
}
