import { evaluate, type Expression, type Leaf } from '../../model/expression';
import type { Model, Values } from '../../model/model';
import { ComputationError, InputError } from '../../support/errors';
import { entriesIn, type Numbers } from '../../support/numbers';
import { listNames } from '../../support/spelling';

/** A target that is misnamed or not a number: no other parameter values would mend that. */
export class TargetError extends InputError {}

/** A record as it is, or a Series by its row labels. */
export function recordOf(given: Values | Numbers): Values {
  const { index } = (given ?? {}) as { index?: unknown };
  const values = entriesIn(given);
  if (!values || !Array.isArray(index)) return given as Values;
  return Object.fromEntries(index.map((label, row) => [label, values[row]]));
}

function steadyValue(model: Model, formula: Expression): number {
  return evaluate(formula, (leaf: Leaf) => {
    if (leaf.kind === 'parameter') return model.parameters[leaf.name];
    return leaf.kind === 'shock' ? 0 : model.steady.values[model.indexOf(leaf.name)];
  });
}

/**
 * A function that gives a model's value for each target: what `measure` returns under that name, or else the name read as
 * a formula of the steady state. It adds the names of the first kind to `found`.
 */
export function targetValues(
  names: readonly string[],
  found: Set<string>,
  measure?: (model: Model) => Values | Numbers,
): (model: Model) => Float64Array {
  const formulas = new Map<string, Expression>();
  const formulaFor = (model: Model, name: string, measured: Values): Expression => {
    try {
      return model.parse(name, `The target "${name}"`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const others = measure
        ? `"measure" returns only ${listNames(Object.keys(measured)) || 'an empty record'}`
        : 'there is no "measure"';
      throw new TargetError(
        `${error.message.replace(' Declare it.', '')}\nIt is read as a formula of the steady state, since ${others}.`,
      );
    }
  };
  return (model) => {
    const measured = measure ? recordOf(measure(model)) : {};
    if (typeof measured !== 'object' || measured === null || measured instanceof Promise)
      throw new TargetError('"measure" must return numbers by name, as in (model) => ({ sd: 0.01 }).');
    return Float64Array.from(names, (name) => {
      const isMeasured = Object.hasOwn(measured, name);
      if (isMeasured) found.add(name);
      if (!isMeasured && !formulas.has(name)) formulas.set(name, formulaFor(model, name, measured));
      const value = isMeasured ? measured[name] : steadyValue(model, formulas.get(name) as Expression);
      if (typeof value !== 'number')
        throw new TargetError(`"measure" gives ${String(value)} for ${name}, and not a number.`);
      if (!Number.isFinite(value)) throw new ComputationError(`${name} is ${value}.`);
      return value;
    });
  };
}
