// From a frame and the user's options to all that a table holds, before any number is rounded.
import { checkChoice, checkInteger } from '../../support/checks';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { PIXELS_PER_INCH, pixelsOf } from '../figures/render-options';
import { type DataFrame, estimatesOf, type FrameLike, toFrame } from '../frames';
import { type Annotations, annotationsOf, type Path } from './annotations';
import { piecesOf } from './label';
import type { Datum, Table, TableOptions } from './table';

/** A table whose numbers are not yet text. It is plain data, which JSON keeps. */
export interface Contents {
  readonly settings: Pick<Table, 'title' | 'notes' | 'width' | 'split' | 'maxRows' | 'csv'>;
  readonly index: string;
  readonly columns: readonly Path[];
  /** A frame that has only danfo's numbering has none. */
  readonly rows?: readonly Path[];
  readonly values: readonly (readonly Datum[])[];
  /** The standard errors of the columns that have any, down the rows. */
  readonly errors: readonly { readonly column: number; readonly values: readonly Datum[] }[];
  readonly digits: number;
  readonly noise: number;
  /** For each column. Null means significant digits. */
  readonly decimals: readonly (number | null)[];
}

function datumOf(value: unknown): Datum {
  if (value === null || value === undefined || Number.isNaN(value)) return null;
  return Number.isFinite(value) ? (value as number) : String(value);
}

const isText = (value: unknown): boolean => typeof value === 'string';

function checkTableOptions(options: TableOptions): void {
  const { title, index, note, labels, columnGroups, rowGroups, split, digits, maxRows, csv } = options;
  const demand = (name: string, value: unknown, holds: boolean, wanted: string): void => {
    if (value !== undefined && !holds) throw new InputError(`The option "${name}" must be ${wanted}.`);
  };
  for (const [name, text] of Object.entries({ title, index })) demand(name, text, isText(text), 'text');
  for (const [name, list] of Object.entries({ columnGroups, rowGroups }))
    demand(name, list, Array.isArray(list) && list.every(isText), 'a list of names');
  demand('note', note, [note].flat().every(isText), 'text, or a list of lines');
  const isRecord = typeof labels === 'object' && !Array.isArray(labels) && Object.values(labels).every(isText);
  demand('labels', labels, isRecord, 'a record of new labels by old ones');
  demand('split', split, typeof split === 'boolean', 'true or false');
  checkInteger('digits', digits ?? 1, 1, 17);
  if (maxRows !== Infinity) checkInteger('maxRows', maxRows ?? 2, 2);
  checkChoice('kind of CSV', csv ?? 'data', ['data', 'shown']);
}

/** Each label in its parts: as the frame knows them, or after the longest of `groups` that it starts with. */
function pathsOf(labels: readonly string[], known: Annotations['rows'], groups?: readonly string[]): Path[] {
  if (!groups) return labels.map((label) => (known?.get(label)?.length ? (known.get(label) as Path) : [label]));
  const longestFirst = [...groups].sort((a, b) => b.length - a.length);
  const stray = groups.find((group) => !labels.some((label) => label.startsWith(`${group} `)));
  if (stray !== undefined) throw new InputError(`No label starts with the group "${stray}" and a space.`);
  return labels.map((label) => {
    const group = longestFirst.find((name) => label.startsWith(`${name} `));
    return group === undefined ? [label] : [group, label.slice(group.length + 1)];
  });
}

export function errorsOf(frame: DataFrame, given?: TableOptions['standardErrors']): Contents['errors'] {
  const estimates = given === false ? undefined : given ? estimatesOf(frame, given) : annotationsOf(frame).estimates;
  if (!estimates?.size && !given) return [];
  const cells = frame.values as unknown[][];
  const columns = frame.columns.map((name, column) => ({
    column,
    values: frame.index.map((label, row) => {
      const estimate = estimates?.get(String(label))?.get(name);
      return estimate && estimate.value === cells[row][column] ? datumOf(estimate.error) : null;
    }),
  }));
  const errors = columns.filter(({ values }) => values.some((error) => error !== null));
  if (given && errors.length === 0)
    throw new InputError('The standard errors name no cell of the table. Label them like the frame.');
  return errors;
}

function decimalsOf(column: Path, { decimals }: TableOptions): number | null {
  const names = [column.join(' '), ...[...column].reverse()];
  const byName = new Map(typeof decimals === 'object' ? Object.entries(decimals) : []);
  const places = typeof decimals === 'object' ? byName.get(names.find((name) => byName.has(name)) ?? '') : decimals;
  return places === undefined ? null : checkInteger('decimals', places, 0, 20);
}

/** Dollars around a backslash are meant as mathematics, so the writer should hear why they were not set. */
function warnOfMathematics(texts: readonly string[]): void {
  for (const piece of [...new Set(texts)].flatMap(piecesOf)) {
    if ('fault' in piece && piece.source.includes('\\'))
      return warn(`${piece.source.slice(0, 80)} is shown as it was typed, because ${piece.fault}.`);
  }
}

export function contentsOf(source: FrameLike, given: TableOptions): Contents {
  const frame = toFrame(source);
  const known = annotationsOf(frame);
  const chosen = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined && value !== null));
  // Decimals override digits, so a result's own must yield to a user who asks for digits.
  const options: TableOptions = { ...known.options, ...('digits' in chosen && { decimals: undefined }), ...chosen };
  checkTableOptions(options);
  const { title = '', index = '', digits = 5, noise = 1e-13, width, split, maxRows, csv } = options;

  const columns = pathsOf(frame.columns.map(String), known.columns, options.columnGroups);
  const labelled = index !== '' || frame.index.some((label, row) => label !== row);
  const rows = labelled ? pathsOf(frame.index.map(String), known.rows, options.rowGroups) : undefined;
  const names = [...new Set([...columns, ...(rows ?? [])].flatMap((path) => [...path, path.join(' ')]))];
  for (const name of Object.keys(given.labels ?? {})) checkChoice('label', name, names);
  const labels = new Map(Object.entries({ ...known.options?.labels, ...given.labels }));
  const renamed = (path: Path): Path =>
    path.map(
      (part, at) => (at === path.length - 1 ? labels.get(path.join(' ')) : undefined) ?? labels.get(part) ?? part,
    );

  const notes = [options.note ?? []].flat().filter(Boolean);
  warnOfMathematics([title, index, ...notes, ...labels.values(), ...names]);
  return {
    settings: {
      title,
      notes,
      width: width === undefined ? undefined : pixelsOf('width', width) / PIXELS_PER_INCH,
      split,
      maxRows: maxRows && Math.min(maxRows, Number.MAX_SAFE_INTEGER),
      csv,
    },
    index,
    columns: columns.map(renamed),
    rows: rows?.map(renamed),
    values: (frame.values as unknown[][]).map((cells) => cells.map(datumOf)),
    errors: errorsOf(frame, options.standardErrors),
    digits,
    noise,
    decimals: columns.map((column) => decimalsOf(column, options)),
  };
}
