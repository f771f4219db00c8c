// How a frame takes in and holds its cells. Every use of danfo's private members is in this file.
import { InputError } from '../../support/errors';
import { entriesIn } from '../../support/numbers';
import type { Danfo } from '../danfo';
import { entriesFor, isNumbering } from './alignment';
import { type Cell, isLabelled, isMissing, type Label, type Labelled, transposed } from './cells';
import { addColumn } from './combining';
import { find } from './selection';
import { ofGroup } from './statistics';

interface Contents<Data> {
  readonly data: Data;
  readonly index?: Label[];
  readonly columns?: string[];
  readonly dtypes?: string[];
}

interface Internals extends Labelled {
  loadArrayIntoNdframe(contents: Contents<ArrayLike<Cell>>): void;
  loadObjectIntoNdframe(contents: Contents<object>): void;
  $setInternalColumnDataProperty(): void;
  $getColumnData(name: string, asSeries?: boolean): unknown;
}

/** A column's type, from all of its cells. danfo looks at the first twenty, and takes the text "12" for a number. */
function typeOf(cells: readonly Cell[]): string {
  if (cells.some((cell) => typeof cell === 'string')) return 'string';
  if (cells.some((cell) => cell instanceof Date)) return 'datetime';
  if (cells.some((cell) => isMissing(cell) || (typeof cell === 'number' && !Number.isInteger(cell)))) return 'float32';
  if (cells.some((cell) => typeof cell === 'number')) return 'int32';
  if (cells.length === 0) return 'undefined';
  return cells.every((cell) => typeof cell === 'boolean') ? 'boolean' : 'string';
}

/** danfo takes the values of each record in the order that they were written, whatever their names. */
function fromRecords(records: readonly Record<string, Cell>[]): Contents<Cell[][]> {
  const columns = [...new Set(records.flatMap(Object.keys))];
  return {
    columns,
    data: records.map((record) => columns.map((name) => (Object.hasOwn(record, name) ? record[name] : NaN))),
  };
}

/** Columns may be arrays, typed arrays such as the kit returns, or Series, which bring their labels. */
function fromColumns(record: object, labels?: Label[]): Contents<Cell[][]> {
  const lists: unknown[] = Object.values(record);
  const series = lists.filter(isLabelled);
  const own = (series.find(({ index }) => !isNumbering(index)) ?? series[0])?.index;
  const index = own ?? Array.from(entriesIn(lists[0]) ?? [], (_, row) => row);
  const cells = lists.map((list) => entriesFor(own && labels && !isNumbering(own) ? labels : index, list, 'rows'));
  return { index: labels ?? index, columns: Object.keys(record), data: transposed(cells, index.length) };
}

/** Gives `target` the contents of `source`, for the option `inplace`. */
export function become(target: Labelled, source: Labelled): void {
  for (const name of target.columns)
    if (Object.getOwnPropertyDescriptor(target, name)?.get) Reflect.deleteProperty(target, name);
  for (const field of ['$data', '$dataIncolumnFormat', '$index', '$columns', '$dtypes'])
    Reflect.set(target, field, Reflect.get(source, field));
  if (!target.$isSeries) (target as Internals).$setInternalColumnDataProperty();
}

export function mendStorage({ NDframe, DataFrame, Utils }: Danfo): void {
  const [shared, frame] = [NDframe.prototype, DataFrame.prototype] as unknown as Internals[];
  const { loadArrayIntoNdframe: load } = shared;
  const { $getColumnData: getColumn } = frame;

  // Each frame has arrays of its own, so that no method of one can change another.
  shared.loadArrayIntoNdframe = function ({ data, index, columns, dtypes }): void {
    const rows = Array.from(data, (row) => (Array.isArray(row) ? [...row] : this.$isSeries ? row : [row]));
    const odd = this.$isSeries ? -1 : (rows as Cell[][]).findIndex((row, _, [first]) => row.length !== first.length);
    if (odd >= 0) throw new InputError(`Row ${odd + 1} is not as long as the first. Write NaN for a missing cell.`);
    load.call(this, { data: rows, index: index?.slice(), columns: columns?.slice(), dtypes: dtypes?.slice() });
  };
  shared.loadObjectIntoNdframe = function ({ data, index, columns, dtypes }): void {
    if (this.$isSeries)
      return this.loadArrayIntoNdframe({
        data: Object.values(data),
        index: index ?? Object.keys(data),
        columns,
        dtypes,
      });
    const found = Array.isArray(data) ? fromRecords(data) : fromColumns(data, index);
    this.loadArrayIntoNdframe({
      data: found.data,
      index: index ?? found.index,
      columns: columns ?? found.columns,
      dtypes,
    });
  };
  // `frame.y` is the column y, unless that would hide one of the frame's own members, such as `index` or `mean`.
  frame.$setInternalColumnDataProperty = function (): void {
    for (const name of this.columns.filter((column) => !(column in this))) {
      Object.defineProperty(this, name, {
        configurable: true,
        get: () => this.$getColumnData(name),
        set: (values) => become(this, addColumn(this, name, values)),
      });
    }
  };
  frame.$getColumnData = function (name, asSeries): unknown {
    return getColumn.call(this, this.columns[find(this.columns, name, 'column')], asSeries);
  };

  Object.assign(Utils.prototype, {
    inferDtype: (values: Cell[]) =>
      (Array.isArray(values[0]) ? transposed(values as Cell[][], values[0].length) : [values]).map(typeOf),
    // danfo's throws for a frame with no rows.
    range: (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, step) => first + step),
  });

  const groups = Object.getPrototypeOf(new DataFrame({ key: [0] }).groupby(['key']));
  const { groupMathLog, getGroup } = groups;
  groups.getGroup = function (keys: Label[]): unknown {
    find(Object.keys(this.groups), [keys].flat().join('-'), 'group');
    return getGroup.call(this, [keys].flat());
  };
  groups.groupMathLog = (cells: Cell[], name: string) => ofGroup(cells, name) ?? groupMathLog(cells, name);
}
