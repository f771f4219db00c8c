// Adding columns and rows, and putting frames together. danfo's own change their inputs, and ignore labels.
import { checkChoice, checkInteger, checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import { entriesFor, isNumbering, pair, pairsByPosition, positionsByLabel } from './alignment';
import {
  axisOf,
  type Cell,
  type Cells,
  cellsOf,
  derive,
  frameOf,
  isLabelled,
  type Label,
  type Labelled,
  seriesOf,
} from './cells';
import { find } from './selection';

/** The frame with a new column, or with new values in a column that it has. */
export function addColumn(
  source: Labelled,
  name: string,
  values: unknown,
  { atIndex }: { atIndex?: Label } = {},
): Labelled {
  if (typeof name !== 'string' || name === '') throw new InputError("Name the column, as in addColumn('gap', values).");
  const { index, columns, data } = cellsOf(source);
  const cells = entriesFor(index, values, 'rows');
  if (columns.includes(name)) return derive(source, { data: data.with(columns.indexOf(name), cells) });
  const at =
    typeof atIndex === 'string'
      ? find(columns, atIndex, 'column')
      : checkInteger('atIndex', atIndex ?? columns.length, 0, columns.length);
  return derive(source, { columns: columns.toSpliced(at, 0, name), data: data.toSpliced(at, 0, cells) });
}

/** The frame with further rows: one as a list or a Series, or several as a list of lists or a frame. */
export function append(source: Labelled, added: unknown, labels: Label | readonly Label[]): Labelled {
  const { index, columns, data } = cellsOf(source);
  let rows: Cell[][];
  if (isLabelled(added) && !added.$isSeries) {
    const positions = pair(columns, added.columns, 'columns');
    rows = (added.values as Cell[][]).map((row) => positions.map((at) => row[at]));
  } else {
    const lists: unknown[] = Array.isArray(added) && Array.isArray(added[0]) ? added : [added];
    rows = lists.map((list) => entriesFor(columns, list, 'columns'));
  }
  const newLabels = [labels ?? []].flat();
  if (newLabels.length !== rows.length) throw new InputError('Give one label for each row that is appended.');
  return derive(source, {
    index: [...index, ...newLabels],
    data: data.map((cells, at) => [...cells, ...rows.map((row) => row[at])]),
  });
}

/** Rows one above another, numbered afresh. A single column comes as a Series. */
function stacked(parts: readonly Cells[]): Labelled {
  const columns = [...new Set(parts.flatMap((part) => part.columns))];
  const data = columns.map((name) =>
    parts.flatMap((part) => part.data[part.columns.indexOf(name)] ?? part.index.map(() => NaN)),
  );
  const index = [...parts.flatMap((part) => part.index).keys()];
  return columns.length === 1 ? seriesOf(data[0], index) : frameOf({ index, columns, data });
}

/** Columns side by side, with a row for every label. The second column named `y` becomes `y1`. */
function sideBySide(parts: readonly Cells[]): Labelled {
  const named = parts.find((part) => !isNumbering(part.index))?.index ?? [];
  const labels = parts.map((part) =>
    isNumbering(part.index) && pairsByPosition(named, part.index) ? named : part.index,
  );
  const index = [...new Map(labels.flat().map((label) => [String(label), label])).values()];
  const data = parts.flatMap((part, at) => {
    const positions = positionsByLabel(labels[at]);
    return part.data.map((cells) => index.map((label) => cells[positions.get(String(label)) ?? -1] ?? NaN));
  });
  const columns = new Set<string>();
  for (const name of parts.flatMap((part) => part.columns)) {
    let copy = 0;
    while (columns.has(name + (copy || ''))) copy++;
    columns.add(name + (copy || ''));
  }
  return frameOf({ index, columns: [...columns], data });
}

export function concat(options: { dfList: readonly unknown[]; axis?: unknown }): Labelled {
  checkOptions(options, ['dfList', 'axis']);
  const { dfList, axis = 0 } = options;
  if (!Array.isArray(dfList) || dfList.length === 0 || !dfList.every(isLabelled)) {
    throw new InputError('dfList must be a list of frames or Series.');
  }
  return (axisOf({ axis }) === 0 ? stacked : sideBySide)(dfList.map(cellsOf));
}

/** danfo joins the cells of a key into one text with `mark`, so that it would take ("a-b", "c") for ("a", "b-c"). */
export function checkKeys(frames: readonly Labelled[], names: readonly string[], mark: string): void {
  if (!Array.isArray(names) || names.length === 0)
    throw new InputError("Give the key columns as a list, as in ['method'].");
  const keys = new Map<string, string>();
  for (const { columns, values } of frames) {
    const positions = names.map((name) => find(columns, name, 'column'));
    for (const row of values as Cell[][]) {
      const cells = positions.map((at) => String(row[at]));
      const [joined, key] = [cells.join(mark), JSON.stringify(cells)];
      const earlier = keys.get(joined) ?? key;
      if (earlier !== key)
        throw new InputError(`danfo cannot tell the keys ${earlier} and ${key} apart. Replace the "${mark}" in them.`);
      keys.set(joined, key);
    }
  }
}

export function checkMerge(options: { left: Labelled; right: Labelled; on: string[]; how: string }): void {
  checkOptions(options, ['left', 'right', 'on', 'how']);
  const { left, right, on, how } = options;
  if (![left, right].every((frame) => isLabelled(frame) && !frame.$isSeries))
    throw new InputError('left and right must be frames.');
  checkChoice('kind of join', String(how), ['inner', 'outer', 'left', 'right']);
  checkKeys([left, right], on, '_');
}
