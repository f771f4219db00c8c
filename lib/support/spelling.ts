import { distance } from 'fastest-levenshtein';
import { InputError } from './errors';

const LISTED_NAMES = 20;

/** The edit distance, with a swap of two neighbouring letters counted as one edit. */
function typingDistance(typed: string, known: string): number {
  const edits = distance(typed, known);
  const sorted = (word: string): string => [...word].sort().join('');
  return edits === 2 && sorted(typed) === sorted(known) ? 1 : edits;
}

/** The known name that `name` is most likely a misspelling of, if any is near enough. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.min(name.length - 1, Math.max(1, Math.floor(name.length / 3))) + 1;
  for (const candidate of known) {
    const edits = typingDistance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** ` Did you mean "beta"?`, or nothing when no known name is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}

/** Names joined by commas, cut short when there are many. */
export function listNames(names: readonly string[]): string {
  const rest = names.length - LISTED_NAMES;
  return names.slice(0, LISTED_NAMES).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/**
 * The error for a name that is not among the known ones.
 * @example unknownName('parameter', 'betta', ['beta', 'rho'])
 * // Unknown parameter "betta". Did you mean "beta"? Choose from: beta, rho.
 */
export function unknownName(kind: string, name: string, known: Iterable<string>): InputError {
  const names = [...known];
  const choices = names.length > 0 ? ` Choose from: ${listNames(names)}.` : ' There are none.';
  return new InputError(`Unknown ${kind} "${name}".${suggestion(name, names)}${choices}`);
}
