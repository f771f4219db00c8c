import { ComputationError } from '../../support/errors';
import { calibrate } from '../../model/calibration';
import { evaluate, type Expression, fold, leavesOf, literal, substitute, ZERO } from '../../model/expression';
import type { Model } from '../../model/model';
import type { Assignment } from '../../model/specification';

/** A formula of more nodes than this, once its helpers are written out, is given by its value. */
const LARGEST_FORMULA = 300;

const sizeOf = (root: Expression): number => fold<number>([root], (_, [a = 0, b = 0]) => 1 + a + b)[0];

/**
 * A model's current numbers as formulas in its parameters, so that they follow a change made in the written file.
 * Where a formula no longer gives the current number, as after `with`, the number stands in for it.
 */
export class Formulas {
  /** Every parameter that has a value, each after those that it uses. */
  readonly parameters: Assignment[] = [];
  private readonly helpers = new Map<string, Expression>();
  private readonly written = new Set<string>();

  constructor(private readonly model: Model) {
    const { calibration, parameters } = model.structure.specification;
    const last = new Map(calibration.map((assignment) => [assignment.name, assignment]));
    const declared = new Set(parameters);
    for (const assignment of calibration) {
      const { name } = assignment;
      const value = this.inline(assignment.value);
      if (!declared.has(name)) this.helpers.set(name, sizeOf(value) > LARGEST_FORMULA ? literal(NaN) : value);
      else if (last.get(name) === assignment) this.write(name, value);
    }
    for (const name of parameters) if (!last.has(name)) this.write(name, literal(NaN));
  }

  value(expression: Expression): number {
    return evaluate(expression, ({ name }) => this.model.parameters[name]);
  }

  /** `expression` in terms of parameters if that gives `value`, and otherwise `value`. */
  formula(expression: Expression, value: number): Expression {
    const formula = this.inline(expression);
    const sound = sizeOf(formula) <= LARGEST_FORMULA && leavesOf(formula).every(({ name }) => this.written.has(name));
    return sound && this.value(formula) === value ? formula : literal(value);
  }

  /** The steady state, or the guess if there is none: a model is worth writing out then too. */
  point(): number[] {
    const { variables, structure, parameters } = this.model;
    try {
      return Object.values(this.model.steadyState());
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      const { closedForm, guess } = calibrate(structure.specification, new Map(Object.entries(parameters)));
      return variables.map((name) => closedForm.get(name) ?? guess.get(name) ?? 0);
    }
  }

  /** The closed form, completed with zeros, if it gives `point` and leaves the parameters as they are. */
  closedForm(point: readonly number[]): Assignment[] | undefined {
    const { variables, structure, parameters } = this.model;
    const { steadyState } = structure.specification;
    const assigned = new Set(steadyState.map(({ name }) => name));
    const zeros = variables.filter((name) => !assigned.has(name)).map((name) => ({ name, value: ZERO }));
    const lines = [...zeros, ...steadyState.map(({ name, value }) => ({ name, value: this.inline(value) }))];
    const values = new Map(Object.entries(parameters));
    for (const { name, value } of lines)
      values.set(
        name,
        evaluate(value, (leaf) => values.get(leaf.name) ?? NaN),
      );
    const same =
      variables.every((name, i) => values.get(name) === point[i]) &&
      Object.entries(parameters).every(([name, value]) => Object.is(values.get(name), value));
    return same && steadyState.length > 0 ? lines : undefined;
  }

  /** Writes out the helpers of the calibration. An initial value or covariance that was never set is 0. */
  private inline(expression: Expression): Expression {
    return substitute(expression, ({ kind, name }) => this.helpers.get(name) ?? (kind === 'steady' ? ZERO : undefined));
  }

  private write(name: string, formula: Expression): void {
    const value = this.model.parameters[name];
    if (Number.isNaN(value)) return;
    this.parameters.push({ name, value: this.formula(formula, value) });
    this.written.add(name);
  }
}
