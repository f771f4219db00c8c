import { suggestion } from '../../../support/spelling';
import { BUILTIN_NAMES, callBuiltin } from './operations';
import { Budget, itemsOf, MacroError, type Value } from './values';

/** A parsed macro expression. */
export type Formula = (environment: Environment) => Value;

interface MacroFunction {
  readonly parameters: readonly string[];
  readonly body: Formula;
}

/** The most operations that may wait on one another, which bounds recursion. */
const MOST_DEPTH = 1000;

/** The macro variables and functions of one file. */
export class Environment {
  readonly budget = new Budget();
  readonly variables = new Map<string, Value>();
  readonly functions = new Map<string, MacroFunction>();
  /** The variables that the caller has set, until the file first reads them. */
  readonly unread = new Set<string>();
  private depth = 0;

  isDefined(name: string): boolean {
    this.unread.delete(name);
    return this.variables.has(name) || this.functions.has(name);
  }

  evaluate(formula: Formula): Value {
    this.budget.spend(1);
    try {
      if (++this.depth > MOST_DEPTH) throw new MacroError(`Macro operations nest more than ${MOST_DEPTH} deep.`);
      return formula(this);
    } finally {
      this.depth--;
    }
  }

  get(name: string): Value {
    const value = this.variables.get(name);
    this.unread.delete(name);
    if (value !== undefined) return value;
    const advice = suggestion(name, this.variables.keys()) || ' Set it with @#define.';
    throw new MacroError(`Unknown macro variable "${name}".${advice}`);
  }

  /** Sets a loop's variable, or its several variables from a tuple. */
  bind(names: readonly string[], value: Value): void {
    const values = names.length === 1 ? [value] : itemsOf(value);
    if (values.length !== names.length) throw new MacroError(`Expected a tuple of ${names.length} elements.`);
    this.budget.spend(names.length);
    names.forEach((name, i) => this.variables.set(name, values[i]));
  }

  call(name: string, operands: readonly Value[]): Value {
    const defined = this.functions.get(name);
    if (!defined) {
      if (BUILTIN_NAMES.includes(name.toLowerCase())) return callBuiltin(name.toLowerCase(), operands, this.budget);
      throw new MacroError(
        `Unknown macro function "${name}".${suggestion(name, [...this.functions.keys(), ...BUILTIN_NAMES])}`,
      );
    }
    const { parameters, body } = defined;
    if (operands.length !== parameters.length) throw new MacroError(`Call it as ${name}(${parameters.join(', ')}).`);
    const hidden = parameters.map((parameter) => this.variables.get(parameter));
    parameters.forEach((parameter, i) => this.variables.set(parameter, operands[i]));
    try {
      return this.evaluate(body);
    } finally {
      hidden.forEach((value, i) =>
        value === undefined ? this.variables.delete(parameters[i]) : this.variables.set(parameters[i], value),
      );
    }
  }
}
