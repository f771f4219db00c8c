import { suggestion } from '../../support/spelling';
import { type ComputedCell, describePlace, labelKey, type Place, placeKey, type PublishedCell } from './cells';
import { type Result, scoreCell } from './results';

const LISTED_CELLS = 10;

/** Scores each published cell against the computed one in its place, and tells which computed cells are left over. */
export function scoreCells(
  published: readonly PublishedCell[],
  computed: readonly ComputedCell[],
): { results: Result[]; missing: PublishedCell[]; unused: ComputedCell[] } {
  const unused = new Map(computed.map((cell) => [placeKey(cell), cell]));
  const exact = published.map((cell) => unused.get(placeKey(cell)));
  for (const cell of published) unused.delete(placeKey(cell));

  // Labels that differ only in case or spacing are the same, unless that would leave a choice, as between c and C.
  const loose = new Map<string, ComputedCell | undefined>();
  for (const cell of unused.values()) {
    const key = placeKey(cell, labelKey);
    loose.set(key, loose.has(key) ? undefined : cell);
  }
  const results: Result[] = [];
  const missing: PublishedCell[] = [];
  published.forEach((cell, index) => {
    const ours = exact[index] ?? loose.get(placeKey(cell, labelKey));
    if (ours && (exact[index] || unused.delete(placeKey(ours)))) {
      results.push(scoreCell(cell, ours.computed, ours.standardError));
    } else missing.push(cell);
  });
  return { results, missing, unused: [...unused.values()] };
}

/** Some places, one a line, each with the nearest label of `others` if one of its own looks misspelt. */
export function listPlaces(places: readonly Place[], others: readonly Place[] = []): string {
  const hint = (place: Place): string =>
    (['row', 'column', 'table'] as const)
      .filter((kind) => others.every((other) => labelKey(other[kind]) !== labelKey(place[kind])))
      .map((kind) => suggestion(place[kind], new Set(others.map((other) => other[kind]))))
      .join('');
  const lines = places.slice(0, LISTED_CELLS).map((place) => `${describePlace(place)}.${hint(place)}`);
  const rest = places.length > LISTED_CELLS ? [`and ${places.length - LISTED_CELLS} more`] : [];
  return [...lines, ...rest].map((line) => `\n  ${line}`).join('');
}
