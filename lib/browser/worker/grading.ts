// What makes a check in a page end as it will for the grader, who runs the cells under Node.
import { shortcutsIn } from '../../jupyter/by-hand';
import { shareValue } from '../../jupyter/kernel/variables';
import type { Cell } from '../../jupyter/notebook';
import { lazy, perObject } from '../../support/lazy';
import { isTeachers } from '../parts';
import { statementsOf } from './statements';

const ITERATOR = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

/** What browsers have added to the language since Node 20, the oldest on which a teacher may grade. */
const NEWER_FEATURES: readonly (readonly [owner: object, names: string])[] = [
  [Object, 'groupBy'],
  [Map, 'groupBy'],
  [Map.prototype, 'getOrInsert getOrInsertComputed'],
  [Array, 'fromAsync'],
  [Math, 'sumPrecise f16round'],
  [Promise, 'try withResolvers'],
  [Set.prototype, 'union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom'],
  [ITERATOR, 'map filter take drop flatMap reduce toArray forEach some every find'],
  [globalThis, 'Iterator Float16Array'],
];

export const hideNewerFeatures: () => void = lazy(() => {
  for (const [owner, names] of NEWER_FEATURES) for (const name of names.split(' ')) Reflect.deleteProperty(owner, name);
});

/** Lets a cell assign to a name that nothing declares, as the grader does. Returns false if it could already. */
export function allowUndeclared(name: string): boolean {
  if (name in globalThis) return false;
  Object.defineProperty(globalThis, name, {
    get() {
      throw new ReferenceError(`${name} is not defined`);
    },
    set: (value) => shareValue(globalThis, name, value),
    configurable: true,
    enumerable: true,
  });
  return true;
}

const statementsIn = perObject((cell: Cell) => statementsOf(cell.source, { skipsPrints: !isTeachers(cell) }));

/** Fails the last of the cells, if it checks an answer that was to be written by hand and relies on the kit. */
export function refuseShortcut(cells: readonly Cell[]): void {
  const read = cells.map((cell) => ({ cell, statements: statementsIn(cell) }));
  const refusal = shortcutsIn(read).at(-1);
  if (refusal) throw Object.assign(new Error(refusal), { name: 'CheckFailed' });
}
