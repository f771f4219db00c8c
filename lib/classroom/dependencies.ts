import { Scope, shortcutIn } from '../jupyter/by-hand';
import { perObject } from '../support/lazy';
import type { Assignment, Part } from './assignment';
import { namesUsedIn, statementsOf } from './declarations';
import { type Answer, answersOf } from './exercises';
import type { Step } from './submission';

/** What a check's result rests on, as far as the text of a submission shows. */
export interface Dependencies {
  /** The given cells whose values it uses. */
  readonly given: readonly Step[];
  /** The answers to earlier exercises that it uses. */
  readonly earlier: readonly Answer[];
  /** Why it earns nothing, if it tests an answer that was to be written by hand and relies on the kit. */
  readonly shortcut?: string;
}

const mentionsOf = perObject((check: Part) => namesUsedIn(check.cell.source));

/** The dependencies of each check of a submission. */
export function traceChecks(assignment: Assignment, steps: readonly Step[]): Map<Step, Dependencies> {
  const answers = answersOf(assignment);
  const scope = new Scope();
  const givenNames = new Map<Step, string[]>();
  const traces = new Map<Step, Dependencies>();
  for (const step of steps.filter(({ isCode }) => isCode)) {
    const { part } = step;
    const statements = statementsOf(step.source, { skipsPrints: step.isStudents });
    scope.add(statements, { given: part?.role === 'given' });
    if (part?.role === 'given')
      givenNames.set(
        step,
        statements.flatMap(({ declares, imports }) => (imports.length > 0 ? [] : declares)),
      );
    if (part?.role !== 'check') continue;

    const { names: used } = scope.reach(mentionsOf(part));
    const isUsed = (names: readonly string[]): boolean => names.some((name) => used.has(name));
    const given = [...givenNames].filter(([, names]) => isUsed(names)).map(([one]) => one);
    const tested = answers.filter(({ checks }) => checks.includes(part));
    const earlier = answers.filter(
      (answer) => answer.checks.length > 0 && !tested.includes(answer) && isUsed(answer.names),
    );
    traces.set(step, { given, earlier, shortcut: shortcutIn(mentionsOf(part), tested, earlier, scope) });
  }
  return traces;
}
