import { InputError } from '../../support/errors';
import { perObject } from '../../support/lazy';
import { type Expression, leavesOf, parameter } from '../../model/expression';
import type { Token } from '../../model/scanner';
import type { Assignment } from '../../model/specification';
import type { Option } from '../text/syntax';

// A file is a program: each statement sees the values that those before it left. All of them become assignments in one
// list. A parameter goes by its own name, and everything else by a name with a dot, which no file can declare.

/** A MATLAB variable. Dynare also keeps a copy of each parameter in one. */
export const matlabName = (name: string): string => `${name}.matlab`;
/** The value of a variable or shock in `initval`, or after `steady`. */
export const initialName = (name: string): string => `${name}.initial`;
/** Where the search for a variable starts: its initial value, but for what a searching `steady` has made of that. */
export const guessName = (name: string): string => `${name}.guess`;
export const covarianceName = (a: string, b: string): string =>
  a < b ? `${a}.${b}.covariance` : `${b}.${a}.covariance`;
export const isCovarianceName = (name: string): boolean => name.endsWith('.covariance');
/** The value that `histval` gives to a variable or shock in a period up to 0. */
export const historyName = (name: string, period: number): string => `${name}.history${-period}`;
export const isHistoryName = (name: string): boolean => /\.history\d+$/.test(name);

/** The value that `initval` or `steady` last gave to a variable or shock. It is 0 before either. */
export function initialValue(name: string): Expression {
  return { kind: 'steady', name: initialName(name) };
}

/** Values in the periods from `first` to `last`: one for each, or one for all. */
export interface DatedValues<Value = Expression> {
  readonly first: number;
  readonly last: number;
  readonly values: readonly Value[];
}

/** Where a command stands among the assignments. */
export type Mark = { readonly at: Token } & (
  | {
      readonly command: 'steady';
      /** The value of a variable that only a numerical search would give. */
      readonly searched: Expression;
      readonly isBounded: boolean;
    }
  /** Like `steady`, these run `steady_state_model`, wherever that block stands. But only its parameters keep their values. */
  | { readonly command: 'resid' }
  | { readonly command: 'stoch_simul' }
  | { readonly command: 'check'; readonly qzCriterium?: number }
  /** The start of a block, or the option that drops the dated shocks so far. */
  | { readonly command: 'initval' }
  | { readonly command: 'endval' }
  | { readonly command: 'histval' }
  | { readonly command: 'overwrite' }
  /** `seeksRest` is the option `endval_steady`. */
  | { readonly command: 'setup'; readonly periods?: Option; readonly seeksRest: boolean }
  /** The shock `at` takes these values, or is multiplied by them, or takes its initial value times them. */
  | ({ readonly command: 'shock'; readonly use: 'level' | 'factor' | 'initial factor' } & DatedValues)
  /** The variable `at` takes these values, and `shock` is solved for. */
  | ({ readonly command: 'control'; readonly shock: string } & DatedValues)
  /** Paths from here on depend on something that is not read, until a command of the kind `until`. */
  | { readonly command: 'refusal'; readonly error: InputError; readonly until?: 'setup' | 'overwrite' }
);

export type Marked<Command extends Mark['command']> = Extract<Mark, { command: Command }>;

/** The names that an expression uses. */
export const namesIn: (expression: Expression) => readonly string[] = perObject((expression: Expression) =>
  leavesOf(expression).map(({ name }) => name),
);

const MOST_ASSIGNMENTS = 200_000;

/** The values that a file gives, in order. */
export class Timeline {
  readonly events: (Assignment | Mark)[] = [];
  /** The last value given to each name. */
  readonly assigned = new Map<string, Expression>();
  private readonly refusals = new Map<string, () => InputError>();

  assign(name: string, value: Expression): void {
    this.events.push({ name, value });
    this.assigned.set(name, value);
    this.checkLength(this.events.length);
  }

  checkLength(length: number): void {
    if (length > MOST_ASSIGNMENTS)
      throw new InputError(`The file passes the limit of ${MOST_ASSIGNMENTS} assignments.`);
  }

  /** Whether `name` is that of a value made by `unknown`. */
  isUnknown(name: string): boolean {
    return this.refusals.has(name);
  }

  /** The error for depending on `name`, if it is that of a value made by `unknown`. */
  refusalOf(name: string): (() => InputError) | undefined {
    return this.refusals.get(name);
  }

  /** A value that only running MATLAB would give. The file is refused if, and only if, the model depends on it. */
  unknown(refusal: () => InputError): Expression {
    const name = `.unknown${this.refusals.size}`;
    this.refusals.set(name, refusal);
    return parameter(name);
  }

  /** For each name, the refusal that its last value depends on. Names in `given` are fixed by the caller. */
  refusalsAfter(
    assignments: readonly Assignment[],
    given: ReadonlySet<string> = new Set(),
  ): Map<string, () => InputError> {
    const refusals = new Map(this.refusals);
    for (const { name, value } of assignments) {
      const refusal = given.has(name)
        ? undefined
        : namesIn(value)
            .map((used) => refusals.get(used))
            .find(Boolean);
      if (refusal) refusals.set(name, refusal);
      else refusals.delete(name);
    }
    return refusals;
  }
}

/** The assignments that the last values of `wanted` depend on. */
export function slice(assignments: readonly Assignment[], wanted: Iterable<string>): Assignment[] {
  const needed = new Set(wanted);
  const kept: Assignment[] = [];
  for (const assignment of [...assignments].reverse()) {
    if (!needed.delete(assignment.name)) continue;
    kept.push(assignment);
    for (const name of namesIn(assignment.value)) needed.add(name);
  }
  return kept.reverse();
}
