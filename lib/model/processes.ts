import { perObject } from '../support/lazy';
import { type Dated, type Expression, fold, isDated, isLeaf, keyOf } from './expression';
import { isolate } from './isolate';
import type { Structure } from './structure';

/** A variable that follows a law of its own, in shocks and the past of other such variables: z = ρ z(-1) + σ e. */
export interface Process {
  readonly name: string;
  readonly equation: number;
  /** Today's value, in terms of `drivers`. */
  readonly law: Expression;
  readonly drivers: readonly Dated[];
  /** Whether the law is linear in its drivers, up to a constant. */
  readonly affine: boolean;
}

function isAffine(root: Expression): boolean {
  const [degree] = fold<number>([root], (node, [a, b = 0]) => {
    if (node.kind !== 'apply') return Number(isDated(node));
    if (node.operator === '*') return a + b;
    const linear = ['+', '-', 'negate'].includes(node.operator) || (node.operator === '/' && b === 0);
    return linear || a + b === 0 ? Math.max(a, b) : Infinity;
  });
  return degree <= 1;
}

/** A power has two roots, and only the steady state could say which is meant. */
function isUnderPower(root: Expression, key: string): boolean {
  let found = false;
  fold<boolean>([root], (node, holds) => {
    found ||= node.kind === 'apply' && node.operator === '^' && holds[0];
    return isLeaf(node) ? keyOf(node) === key : holds.includes(true);
  });
  return found;
}

/** The largest part of `candidates` in which every process depends only on others of that part. */
export function selfContained(candidates: readonly Process[]): Process[] {
  for (let kept = [...candidates]; ;) {
    const names = new Set(kept.map(({ name }) => name));
    const next = kept.filter(({ drivers }) => drivers.every(({ kind, name }) => kind === 'shock' || names.has(name)));
    if (next.length === kept.length) return kept;
    kept = next;
  }
}

/** The exogenous processes of a model, in the order of its variables. */
export const processesOf: (structure: Structure) => readonly Process[] = perObject((structure) => {
  const candidates = new Map<string, Process>();
  structure.leaves.forEach((leaves, equation) => {
    const current = leaves.filter(({ kind, lag }) => kind === 'variable' && lag >= 0);
    if (current.length !== 1 || current[0].lag !== 0 || leaves.length === 1 || candidates.has(current[0].name)) return;
    const { name } = current[0];
    const law = isUnderPower(structure.residuals[equation], name)
      ? undefined
      : isolate(structure.residuals[equation], name);
    if (!law) return;
    const drivers = leaves.filter((leaf) => leaf !== current[0]);
    candidates.set(name, { name, equation, law, drivers, affine: isAffine(structure.residuals[equation]) });
  });
  return selfContained(structure.variables.flatMap((name) => candidates.get(name) ?? []));
});
