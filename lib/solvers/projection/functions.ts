import { add, divide, subtract, times } from '../../model/algebra';
import { differentiate } from '../../model/derivative';
import {
  apply,
  datedLeavesOf,
  evaluate,
  type Expression,
  keyOf,
  leavesOf,
  literal,
  variable,
} from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { InputError } from '../../support/errors';
import { unknownName } from '../../support/spelling';
import { floorsOf, NEARLY_ZERO } from '../check/floors';
import { sizeOf } from '../check/scales';
import { defining, inline, looksAhead, placeholder, recover, type Recovery, steadyValues } from '../elimination';

/**
 * The unknown functions of the state, and how they give all of today's variables. Functions and conditions have no
 * units: each is divided by its scale, and each function is zero at the steady state.
 */
export interface UnknownFunctions {
  /** What each function stands for, in terms of the state and today's variables: `log(q)`, less its steady state. */
  readonly definitions: readonly Expression[];
  /** Whether each function is a log, so that a change in it is relative already. */
  readonly inLogs: readonly boolean[];
  /** Every variable, in terms of the state and the functions' placeholders. */
  readonly variables: readonly Expression[];
  /** The equations that are left to hold in expectation, one for each function, in the model's own terms. */
  readonly conditions: readonly Expression[];
}

/** A variable that is above its floor by less than this share of its size is there but for rounding. */
const ROUNDING = 1e-12;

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

  const floors = floorsOf(space);
  const functions = given.map((text) => parseFunction(space, text));
  let recovery = recoverFrom(functions);
  while (recovery.formulas.size < unknowns.length) {
    const { formulas } = recovery;
    const candidates = unknowns
      .filter((name) => !formulas.has(name))
      .map((name) => {
        const trial = [...functions, variable(name)];
        const result = recoverFrom(trial);
        const hasFloor = Number(floors.some((floor) => floor.name === name));
        return { name, hasFloor, found: result.formulas.size, harm: amplification(space, trial, result) };
      });
    const [best] = candidates.sort((a, b) => b.hasFloor - a.hasFloor || b.found - a.found || a.harm - b.harm);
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

  // A function may go below its variable's floor, but the variable stops there. The difference is added to the
  // constraint, which gives Newton's method a slope to come back by, and is zero at any root.
  const shortfalls = floors.flatMap(({ name, equation, slope }) => {
    const unit = units[functions.findIndex((one) => one.kind === 'variable' && keyOf(one) === name)];
    if (!unit) return [];
    const free = add(unit.centre, times(unit.scale, unit.leaf));
    const isAbove = apply('>', free, times(literal(ROUNDING), unit.scale));
    const held = add(times(isAbove, free), literal(NEARLY_ZERO));
    withUnits.set(keyOf(unit.leaf), held);
    return [{ equation, term: times(literal(slope), subtract(free, held)) }];
  });
  const withShortfalls = (equation: Expression): Expression =>
    shortfalls.reduce((sum, one) => (one.equation === equation ? add(sum, one.term) : sum), equation);
  const today = new Map([...formulas].map(([name, formula]) => [name, inline(formula, withUnits)]));
  return {
    definitions: units.map(({ centre, scale }, i) => divide(subtract(functions[i], centre), scale)),
    inLogs: functions.map((one) => one.kind === 'apply' && one.operator === 'log'),
    variables: structure.variables.map((name) => today.get(name) ?? variable(name)),
    conditions: [...equations.filter(looksAhead), ...unused].map((equation) =>
      divide(withShortfalls(equation), literal(scaleOf(space, equation))),
    ),
  };
}
