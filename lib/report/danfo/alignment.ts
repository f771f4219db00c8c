// danfo pairs cells by position. Here they are paired by label, and labels that cannot be paired are refused.
import { InputError } from '../../support/errors';
import { entriesIn } from '../../support/numbers';
import { listNames } from '../../support/spelling';
import { type Cell, isLabelled, type Label } from './cells';

/** Whether these are the 0, 1, 2, … that danfo gives where there are no labels. */
export const isNumbering = (labels: readonly Label[]): boolean =>
  labels.every((label, at) => String(label) === String(at));

const areNames = (labels: readonly Label[]): boolean =>
  labels.every((label) => typeof label === 'string') && !isNumbering(labels);

/** Whether one side has names and the other has no labels at all, so that only position can pair them. */
export function pairsByPosition(ours: readonly Label[], theirs: readonly Label[]): boolean {
  return (
    ours.length === theirs.length &&
    ((isNumbering(ours) && areNames(theirs)) || (isNumbering(theirs) && areNames(ours)))
  );
}

/** The position of each label. The number 1959 and the text "1959" are one label. */
export const positionsByLabel = (labels: readonly Label[]): Map<string, number> =>
  new Map(labels.map((label, at) => [String(label), at]));

/** For each of our labels, its position among theirs. `kind` is "rows" or "columns". */
export function pair(ours: readonly Label[], theirs: readonly Label[], kind: string, advice = ''): number[] {
  const positions = positionsByLabel(theirs);
  const found = ours.map((label) => positions.get(String(label)));
  if (ours.length === theirs.length && !found.includes(undefined)) return found as number[];
  if (pairsByPosition(ours, theirs)) return [...ours.keys()];
  const only = (side: string, labels: readonly Label[], others: readonly Label[]): string[] => {
    const known = positionsByLabel(others);
    const lacking = labels.map(String).filter((label) => !known.has(label));
    return lacking.length > 0 ? [`only the ${side} has ${listNames(lacking)}`] : [];
  };
  const difference = [...only('first', ours, theirs), ...only('second', theirs, ours)].join(', and ');
  throw new InputError(
    `The ${kind} do not match: ${difference}. ${advice || `Select the same ${kind} with loc, or rename them.`}`,
  );
}

/** One entry for each label: those of a Series by their labels, and those of a list in order. */
export function entriesFor(labels: readonly Label[], list: unknown, kind: string, advice?: string): Cell[] {
  const entries = entriesIn(list);
  if (!entries) throw new InputError(`Give a Series, or a list with one entry for each of the ${kind}.`);
  if (isLabelled(list)) return pair(labels, list.index, kind, advice).map((at) => entries[at]);
  if (entries.length === labels.length) return Array.from(entries);
  throw new InputError(`The list has ${entries.length} entries, for ${labels.length} ${kind}. ${advice ?? ''}`.trim());
}
