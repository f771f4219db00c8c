// The list of danfo's methods that the kit replaces or guards. Frames stay danfo's own classes.
import { checkChoice, checkInteger, checkOptions } from '../../support/checks';
import { warn } from '../../support/notices';
import type { Danfo } from '../danfo';
import { handOn } from '../tables/annotations';
import type { FramePlotOptions } from '../figures/frame-plot';
import { ARITHMETIC, change, combine, relativeChange } from './arithmetic';
import { axisOf, type Cell, cellsOf, derive, isMissing, type Label, type Labelled, numberIn } from './cells';
import { addColumn, append, checkKeys, checkMerge, concat } from './combining';
import { byLabel, byPosition, cellAt, type Choice, columnOf, drop, find, sample, select, sortBy } from './selection';
import { along, countDistinct, describe, positionOf, RUNNING, STATISTICS, valueCounts } from './statistics';
import { become, mendStorage } from './storage';

/** A method, with the frame or Series as its first argument. */
type Body = (source: Labelled, ...values: never[]) => unknown;

/** The place of a method's options among its arguments, their names, and the new body unless danfo's is kept. */
type Mend = readonly [optionsAt: number, options: readonly string[], body?: Body];
type Mends = Readonly<Record<string, Mend>>;

const AXIS = ['axis'];
const IN_PLACE = ['inplace'];
const BOTH = [...AXIS, ...IN_PLACE];

function each<Item>(table: Readonly<Record<string, Item>>, mendOf: (item: Item) => Mend): Mends {
  return Object.fromEntries(Object.entries(table).map(([name, item]) => [name, mendOf(item)]));
}

/** The frame or Series with `change` made to each cell of the named columns, or of all. */
function mapCells(source: Labelled, change: (cell: Cell) => Cell, names: readonly string[] = source.columns): Labelled {
  const chosen = [names].flat().map((name) => find(source.columns, name, 'column'));
  return derive(source, {
    data: cellsOf(source).data.map((cells, at) => (chosen.includes(at) ? cells.map((cell) => change(cell)) : cells)),
  });
}

const CASTS: Readonly<Record<string, (cell: Cell) => Cell>> = {
  float32: Number,
  int32: (cell) => Math.trunc(Number(cell)),
  string: String,
  boolean: Boolean,
  undefined: () => NaN,
};

function cast(source: Labelled, type: string, name = source.columns[0]): Labelled {
  const convert = CASTS[checkChoice('type', type, Object.keys(CASTS))];
  const result = mapCells(source, (cell) => (isMissing(cell) || cell === '' ? NaN : convert(cell)), [name]);
  (result as Labelled & { dtypes: string[] }).dtypes[source.columns.indexOf(name)] = type;
  return result;
}

/** Text stays as it is. Fewer than no decimals round to tens, hundreds and so on. */
function round(source: Labelled, decimals = 1): Labelled {
  const unit = 10 ** Math.max(0, -checkInteger('The number of decimals', decimals, -100, 100));
  return mapCells(source, (cell) =>
    typeof cell === 'number' ? unit * Number((cell / unit).toFixed(Math.max(0, decimals))) : cell,
  );
}

/** A name that is not there is most often a row's, given without its axis. */
function rename(source: Labelled, names: Readonly<Record<string, Label>>, options?: { axis?: unknown }): Labelled {
  const ofRows = axisOf(options) === 0;
  const labels: Label[] = ofRows ? source.index : source.columns;
  if (!labels.some((label) => Object.hasOwn(names, label)) && Object.keys(names).length > 0) {
    warn(
      ofRows ? 'rename found none of those rows.' : 'rename found none of those columns. For rows, give { axis: 0 }.',
    );
  }
  const renamed = labels.map((label) => (Object.hasOwn(names, label) ? names[label] : label));
  return derive(source, ofRows ? { index: renamed } : { columns: renamed.map(String) });
}

const SHARED: Mends = {
  ...each(ARITHMETIC, (operation) => [1, BOTH, (source, other, options) => combine(source, operation, other, options)]),
  ...each({ diff: ARITHMETIC.sub, pctChange: relativeChange }, (operation) => [
    1,
    BOTH,
    (source, other, options) => change(source, operation, other, options),
  ]),
  ...each(STATISTICS, (compute) => [0, AXIS, (source, options) => along(source, compute, options)]),
  ...each(RUNNING, (compute) => [0, BOTH, (source, options) => along(source, compute, options)]),
  describe: [0, [], describe],
  abs: [0, IN_PLACE, (source) => mapCells(source, (cell) => Math.abs(numberIn(cell)))],
  round: [1, IN_PLACE, round],
  replace: [
    2,
    ['columns', ...IN_PLACE],
    (source, old: Cell, value: Cell, options?: { columns?: string[] }) =>
      mapCells(source, (cell) => ([old].includes(cell) ? value : cell), options?.columns),
  ],
  nUnique: [1, [], (source, axis) => along(source, countDistinct, { axis })],
  at: [
    2,
    [],
    (source, row, column) => cellAt(source, row, column, (labels, [label], kind) => [find(labels, label, kind)]),
  ],
  iat: [2, [], (source, row, column) => cellAt(source, row, column, byPosition)],
  sample: [1, ['seed'], sample],
  resetIndex: [0, IN_PLACE],
};

const FRAME: Mends = {
  ...SHARED,
  loc: [0, ['rows', 'columns'], (source, choice: Choice) => select(source, choice, byLabel)],
  iloc: [0, ['rows', 'columns'], (source, choice: Choice) => select(source, choice, byPosition)],
  query: [1, IN_PLACE, (source, rows = [] as unknown) => select(source, { rows }, byPosition)],
  drop: [0, ['columns', 'index', ...IN_PLACE], drop],
  sortValues: [
    1,
    ['ascending', ...IN_PLACE],
    (source, name, options) => sortBy(source, columnOf(source, name), options),
  ],
  sortIndex: [0, ['ascending', ...IN_PLACE], (source, options) => sortBy(source, source.index, options)],
  apply: [1, AXIS, along],
  applyMap: [1, IN_PLACE, (source, compute) => mapCells(source, compute)],
  addColumn: [2, ['atIndex', ...IN_PLACE], addColumn],
  append: [2, IN_PLACE, append],
  asType: [2, IN_PLACE, (source, name, type) => cast(source, type, name)],
  mode: [0, ['keep', ...AXIS]],
  dropNa: [0, BOTH],
  fillNa: [1, ['columns', ...IN_PLACE]],
  rename: [1, BOTH, rename],
  setIndex: [0, ['index', 'column', 'drop', ...IN_PLACE]],
  transpose: [0, IN_PLACE],
  getDummies: [0, ['columns', 'prefix', 'prefixSeparator', ...IN_PLACE]],
};

const SERIES: Mends = {
  ...SHARED,
  loc: [1, [], (source, rows) => select(source, { rows }, byLabel)],
  iloc: [1, [], (source, rows) => select(source, { rows }, byPosition)],
  sortValues: [0, ['ascending', ...IN_PLACE], (source, options) => sortBy(source, source.values, options)],
  argMin: [0, [], (source) => positionOf(source, 'min')],
  argMax: [0, [], (source) => positionOf(source, 'max')],
  valueCounts: [0, [], valueCounts],
  asType: [1, IN_PLACE, (source, type) => cast(source, type)],
  dropDuplicates: [0, ['keep', ...IN_PLACE]],
  dropNa: [0, IN_PLACE],
  fillNa: [1, IN_PLACE],
};

/** Every mended method refuses an unknown option, and changes its frame only if `inplace` says so. */
function install(prototype: object, mends: Mends): void {
  for (const [name, [optionsAt, known, body]] of Object.entries(mends)) {
    const original = Reflect.get(prototype, name);
    // Some of danfo's own change the frame that they are called on, so they get a copy.
    const compute = body ?? ((source, ...values) => handOn(source, original.apply(derive(source, {}), values)));
    Reflect.set(prototype, name, function (this: Labelled, ...values: unknown[]) {
      if (values[optionsAt] === undefined) return compute(this, ...(values.slice(0, optionsAt) as never[]));
      checkOptions(values[optionsAt] as Record<string, unknown>, known);
      const { inplace, ...options } = values[optionsAt] as { inplace?: boolean };
      const result = compute(this, ...(values.with(optionsAt, options) as never[]));
      return inplace ? become(this, result as Labelled) : result;
    });
  }
}

/** danfo's toCSV puts no quotes around text that holds the separator. */
function quoted(source: Labelled, separator = ','): Labelled {
  const quote = <Value>(cell: Value): Value | string =>
    typeof cell === 'string' && (cell.includes(separator) || /["\r\n]/.test(cell))
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  return derive(source, {
    columns: source.columns.map(quote),
    data: cellsOf(source).data.map((cells) => cells.map(quote)),
  });
}

/** danfo's own draws only into an element of a browser's document. */
function plot(this: Labelled, options?: FramePlotOptions | string): object {
  const { FramePlot } = require('../figures/frame-plot') as typeof import('../figures/frame-plot');
  return new FramePlot(this, options);
}

/** Mends the classes of a bundle of danfo, and returns what `import 'danfojs-node'` gives. */
export function mend(bundle: Danfo): Danfo {
  // danfo's methods return its base classes, which lack toCSV and fail `instanceof`. So those become the only classes.
  const [DataFrame, Series] = [bundle.DataFrame, bundle.Series].map(Object.getPrototypeOf);
  const { toJSON, toExcel } = bundle.DataFrame.prototype;
  const { copy, groupby } = DataFrame.prototype;
  const toCSV = (source: Labelled, options?: { sep?: string }): unknown =>
    bundle.toCSV(quoted(source, options?.sep) as never, options);
  const merge = (options: Parameters<typeof checkMerge>[0]): unknown => {
    checkMerge(options);
    return bundle.merge(options as never);
  };
  const mended = { ...bundle, DataFrame, Series, concat, merge, toCSV } as unknown as Danfo;
  mendStorage(mended);
  const writing: Mends = { toCSV: [0, ['filePath', 'sep', 'header'], toCSV] };
  install(Series.prototype, { ...SERIES, ...writing });
  install(DataFrame.prototype, {
    ...FRAME,
    ...writing,
    copy: [0, [], (source) => handOn(source, copy.call(source))],
    groupby: [
      1,
      [],
      (source, names: string[]) => {
        checkKeys([source], names, '-');
        return groupby.call(source, names);
      },
    ],
  });
  for (const [name, made] of Object.entries({ DataFrame, Series })) {
    Object.assign(made.prototype, { toJSON, toExcel, plot });
    Object.defineProperty(made, 'name', { value: name });
  }
  return Object.defineProperty(mended, 'tensorflow', { get: bundle.tensorflow.load });
}
