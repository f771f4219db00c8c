import { type AnswerRule, Scope } from '../jupyter/by-hand';
import { perObject } from '../support/lazy';
import { type Assignment, type Part, exerciseOf, partsWithRole } from './assignment';
import { namesUsedIn, statementsOf } from './declarations';
import { byHandExceptions } from './tags';

/** An answer cell, as the checks and later answers see it. */
export interface Answer extends AnswerRule {
  readonly part: Part;
  /** The checks that give points for it, in order. */
  readonly checks: readonly Part[];
}

/** The kit's exports that solve nothing. */
const ALWAYS_ALLOWED = ['check', 'show', 'plot', 'tabulate', 'mapValues', 'InputError', 'ComputationError'];

/** A check tests answers of its own exercise, if there are any: those just above it, and those that it mentions. */
function answersTestedBy(check: Part, parts: readonly Part[], namesOf: (answer: Part) => readonly string[]): Part[] {
  const above = parts.slice(0, parts.indexOf(check)).filter(({ role }) => role === 'answer' || role === 'check');
  const named = above.filter((part) => exerciseOf(part) === exerciseOf(check));
  const pool = named.some(({ role }) => role === 'answer') ? named : above;
  const lastAnswer = pool.findLastIndex(({ role }) => role === 'answer');
  const checkBefore = pool.findLastIndex(({ role }, index) => role === 'check' && index < lastAnswer);
  const mentioned = namesUsedIn(check.cell.source);
  return pool.filter(
    (part, index) =>
      part.role === 'answer' && (index > checkBefore || namesOf(part).some((name) => mentioned.includes(name))),
  );
}

/** The answer cells of an assignment, in order. */
export const answersOf = perObject((assignment: Assignment): Answer[] => {
  const { parts } = assignment;
  const scope = new Scope();
  const answers = new Map<Part, Answer & { checks: Part[] }>();
  for (const part of parts.filter(({ cell }) => cell.cell_type === 'code')) {
    const statements = statementsOf(part.cell.source);
    scope.add(statements, { given: part.role === 'given' });
    if (part.role !== 'answer') continue;
    const byHand: Record<string, string[]> = {};
    for (const { declares, text } of statements) {
      const exceptions = text.split('\n').map(byHandExceptions).find(Boolean);
      if (!exceptions) continue;
      // What the worked solution takes from the kit, a student may take too.
      const allowed = new Set([...ALWAYS_ALLOWED, ...exceptions, ...scope.reach(declares).imports]);
      for (const name of declares) byHand[name] = [...allowed];
    }
    answers.set(part, { part, names: statements.flatMap(({ declares }) => declares), checks: [], byHand });
  }
  for (const check of partsWithRole(assignment, 'check')) {
    for (const part of answersTestedBy(check, parts, (answer) => answers.get(answer)?.names ?? [])) {
      answers.get(part)?.checks.push(check);
    }
  }
  return [...answers.values()];
});
