import { differentiate } from '../../model/derivative';
import { datedLeavesOf, evaluate, type Expression, keyOf, leavesOf, variable } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { InputError } from '../../support/errors';
import { unknownName } from '../../support/spelling';
import type { ErgodicSet } from './ergodic';
import { defining, inline, placeholder, recover, type Recovery, steadyValues } from './recovery';

/** How a few approximated functions of the state give all of today's variables. */
export interface Recipe {
  /** What each function stands for, in terms of the state and today's variables: `log(q)`. */
  readonly functions: readonly Expression[];
  /** Every variable, in terms of the state and the functions' placeholders. */
  readonly variables: readonly Expression[];
  /** The equations that are left to hold in expectation, one for each function, in those terms and the leads. */
  readonly conditions: readonly Expression[];
}

const looksAhead = (root: Expression): boolean => datedLeavesOf(root).some(({ lag }) => lag > 0);

function parseFunction({ model, keys }: StateSpace, text: string): Expression {
  const expression = model.parse(text, 'The function to approximate');
  const known = [...keys, ...model.variables];
  const stray = datedLeavesOf(expression).find((leaf) => !known.includes(keyOf(leaf)));
  if (stray) throw unknownName('state or current variable', keyOf(stray), known);
  return expression;
}

/** The largest relative change in a recovered variable, for a relative change in the last function. */
function amplification({ model }: StateSpace, functions: readonly Expression[], { formulas }: Recovery): number {
  const steady = steadyValues(model, 'today', functions);
  const last = placeholder('today', functions.length - 1);
  const slopes = differentiate([...formulas.values()], keyOf(last)).map((slope) => Math.abs(evaluate(slope, steady)));
  const elasticities = [...formulas.keys()].map(
    (name, i) => (slopes[i] * Math.abs(steady(last) || 1)) / Math.abs(steady(variable(name)) || 1),
  );
  return Math.max(...elasticities);
}

/**
 * Finds as many variables as it can from the equations that do not look ahead, so that those hold exactly. When it is
 * stuck it approximates one more variable: the one that unlocks the most, and of those the one whose errors are least
 * magnified in the others. For the growth model that leaves labour alone, as in the literature.
 */
export function findRecipe(space: StateSpace, given: readonly string[], ergodic: ErgodicSet): Recipe {
  const { model, layout } = space;
  const { structure } = model;
  const unknowns = layout.unknowns.map((i) => structure.variables[i]);
  const equations = layout.equations.map((i) => structure.residuals[i]);
  const statics = equations.filter((equation) => !looksAhead(equation));
  const recoverFrom = (functions: readonly Expression[]): Recovery =>
    recover([...defining('today', functions), ...statics], unknowns, steadyValues(model, 'today', functions));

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
    functions.push(ergodic.transformOf(best.name));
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
  return {
    functions,
    variables: structure.variables.map((name) => formulas.get(name) ?? variable(name)),
    conditions: [...equations.filter(looksAhead), ...unused].map((equation) => inline(equation, formulas)),
  };
}
