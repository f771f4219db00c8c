// Choosing and ordering rows and columns.
import { randomStream } from '../../numerics/probability/random';
import { checkInteger } from '../../support/checks';
import { InputError } from '../../support/errors';
import { entriesIn } from '../../support/numbers';
import { unknownName } from '../../support/spelling';
import { entriesFor, positionsByLabel } from './alignment';
import { type Cell, cellsOf, isMissing, type Label, type Labelled, take } from './cells';

/** Turns a choice of rows or of columns into their positions. */
type Finder = (labels: readonly Label[], chosen: readonly unknown[], kind: string) => number[];

export interface Choice {
  readonly rows?: unknown;
  readonly columns?: unknown;
}

function range(start: number, end: number): number[] {
  if (end < start) throw new InputError('The range ends before it starts. Exchange its ends.');
  return Array.from({ length: end - start }, (_, step) => start + step);
}

/** The position of a label, which must be there. */
export function find(labels: readonly Label[], label: unknown, kind: string): number {
  const position = labels.findIndex((known) => String(known) === String(label));
  if (position < 0) throw unknownName(kind, String(label), labels.map(String));
  return position;
}

/** A lone `"a:b"` that is no label is a range, which stops before `b`. danfo wants quotes around a label in one. */
export const byLabel: Finder = (labels, chosen, kind) => {
  const positions = positionsByLabel(labels);
  const positionOf = (label: unknown): number =>
    positions.get(String(label)) ?? find(labels, String(label).replace(/^(["'`])(.*)\1$/, '$2'), kind);
  const ends = chosen.length === 1 && !positions.has(String(chosen[0])) ? String(chosen[0]).split(':') : [];
  if (ends.length !== 2) return chosen.map(positionOf);
  return range(ends[0] ? positionOf(ends[0]) : 0, ends[1] ? positionOf(ends[1]) : labels.length);
};

export const byPosition: Finder = ({ length }, chosen, kind) => {
  const ends = chosen.length === 1 && typeof chosen[0] === 'string' ? chosen[0].split(':') : [];
  if (ends.length !== 2)
    return chosen.map((at) => checkInteger(`The position of a ${kind}`, at as number, 0, length - 1));
  const [start, end] = [ends[0] || 0, ends[1] || length].map((at) =>
    checkInteger(`The end of a range of ${kind}s`, Number(at), 0, length),
  );
  return range(start, end);
};

function positionsIn(labels: readonly Label[], choice: unknown, kind: string, finder: Finder): number[] {
  if (choice === undefined) return [...labels.keys()];
  const entries = entriesIn(choice);
  if (!entries) throw new InputError(`Give the ${kind}s as a list, even if there is only one.`);
  const chosen = Array.from(entries);
  if (!chosen.some((entry) => typeof entry === 'boolean')) return finder(labels, chosen, kind);
  return entriesFor(labels, choice, `${kind}s`).flatMap((isKept, at) => (isKept ? [at] : []));
}

/** Rows and columns that `finder` finds, or that are marked by true in a list or a Series. */
export function select(source: Labelled, { rows, columns }: Choice = {}, finder: Finder): Labelled {
  return take(
    source,
    positionsIn(source.index, rows, 'row', finder),
    positionsIn(source.columns, columns, 'column', finder),
  );
}

export function cellAt(source: Labelled, row: unknown, column: unknown, finder: Finder): Cell {
  const [at] = finder(source.index, [row], 'row');
  return source.$isSeries
    ? source.values[at]
    : (source.values[at] as Cell[])[finder(source.columns, [column], 'column')[0]];
}

export function drop(source: Labelled, { index, columns }: { index?: unknown; columns?: unknown } = {}): Labelled {
  if (index === undefined && columns === undefined) throw new InputError("Say what to drop, as in { columns: ['y'] }.");
  const kept = (labels: readonly Label[], dropped: unknown, kind: string): number[] => {
    const gone = new Set([dropped ?? []].flat().map((label) => find(labels, label, kind)));
    return [...labels.keys()].filter((at) => !gone.has(at));
  };
  return take(source, kept(source.index, index, 'row'), kept(source.columns, columns, 'column'));
}

/** Texts are ordered without regard to case, and after numbers. */
function compare(first: Cell, second: Cell): number {
  const keyOf = (cell: Cell): string | number => (typeof cell === 'string' ? cell.toUpperCase() : Number(cell));
  const [a, b] = [keyOf(first), keyOf(second)];
  if (typeof a !== typeof b) return typeof a === 'string' ? 1 : -1;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The rows in the order of their keys. Equal rows keep their order, and those with a missing key come last. */
export function sortBy(source: Labelled, keys: readonly Cell[], { ascending = true } = {}): Labelled {
  const rows = [...keys.keys()];
  const sorted = rows
    .filter((row) => !isMissing(keys[row]))
    .sort((a, b) => (ascending ? 1 : -1) * compare(keys[a], keys[b]));
  return take(source, [...sorted, ...rows.filter((row) => isMissing(keys[row]))]);
}

export const columnOf = (source: Labelled, name: unknown): readonly Cell[] =>
  cellsOf(source).data[find(source.columns, name, 'column')];

/** Rows drawn without replacement; −1 draws them all. danfo's own draws only from the first rows. */
export async function sample(source: Labelled, count = 5, { seed = 1 } = {}): Promise<Labelled> {
  const { length } = source.index;
  const size = count === -1 ? length : checkInteger('The size of the sample', count, 1, length);
  const stream = randomStream(seed);
  const keys = source.index.map(() => stream.uniform());
  return take(sortBy(source, keys), range(0, size));
}
