import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { danfo } from '../../lib/report/danfo';
import { joinFrames, tabulate } from '../../lib/report/frames';
import { warningsOf } from '../helpers';

const { DataFrame, Series, concat, merge } = danfo();
const moments = () => tabulate({ y: { sd: 1.76, rho: 0.8 }, c: { sd: 0.51, rho: 0.9 } });
const errors = () =>
  tabulate({ A: { e: 3, n: 1 }, B: { n: 2 }, C: { e: 1, n: 3 }, D: { e: 2, n: 4 }, E: { e: 0.5, n: 5 } });
const contents = ({ index, columns, values }) => structuredClone({ index, columns, values });

test('arithmetic is in double precision, and pairs cells by label in any order', () => {
  const cells = fc.array(fc.tuple(fc.double(), fc.double()), { minLength: 1, maxLength: 6 });
  const operations = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    div: (a, b) => a / b,
    pow: (a, b) => a ** b,
    lt: (a, b) => a < b,
    ge: (a, b) => a >= b,
    eq: (a, b) => a === b,
  };
  const property = fc.property(cells, (rows) => {
    const index = rows.map((_, at) => `row ${at}`);
    const ours = new DataFrame(rows, { index, columns: ['a', 'b'] });
    const theirs = new DataFrame(rows.toReversed(), { index: index.toReversed(), columns: ['b', 'a'] });
    for (const [name, compute] of Object.entries(operations)) {
      const expected = rows.map(([a, b]) => [compute(a, b), compute(b, a)]);
      assert.deepEqual(ours[name](theirs).values, expected);
      assert.deepEqual(
        ours.a[name](theirs.a).values,
        expected.map(([first]) => first),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
  assert.deepEqual(moments().sub(new Series([1, 0], { index: ['rho', 'sd'] })).values[0], [1.76, 0.8 - 1]);
  assert.deepEqual(moments().div(moments().sd.sortValues(), { axis: 0 }).sd.values, [1, 1]);
  assert.deepEqual(
    moments().mul(
      new DataFrame([
        [1, 0],
        [0, 1],
      ]),
    ).values,
    [
      [1.76, 0],
      [0, 0.9],
    ],
  );
  assert.deepEqual(new DataFrame([[-1, 7]]).mod(3).values, [[2, 1]]);
});

test('what cannot be paired or found is refused by name', () => {
  const numbered = new Series([1, 2, 4]);
  for (const [call, message] of [
    [() => moments().sub(moments().rename({ c: 'i' }, { axis: 0 })), /only the first has c, and only the second has i/],
    [() => moments().sub(moments().loc({ rows: ['y'] })), /rows do not match/],
    [() => moments().div(moments().sd), /columns do not match.*axis: 0/],
    [() => numbered.iloc(['1:']).sub(numbered.iloc([':2'])), /rows do not match/],
    [() => moments().add('1'), /"1" is not a number/],
    [() => new Series(['1', '2']).sum(), /"1" is not a number/],
    [() => moments().mean({ axes: 0 }), /Unknown option "axes"/],
    [() => moments().mean(0), /as an object/],
    [() => moments().loc({ columns: ['std'] }), /Unknown column "std"/],
    [() => moments().at('y', 'std'), /Unknown column "std"/],
    [() => moments().iloc({ rows: [2] }), /from 0 to 1/],
    [() => moments().query([true]), /1 entries, for 2 rows/],
    [() => errors().loc({ rows: ['D:B'] }), /ends before it starts/],
    [() => errors().groupby(['n']).getGroup([9]), /Unknown group "9"/],
    [() => moments().groupby(['method']), /Unknown column "method"/],
    [
      () =>
        new DataFrame([
          ['a-b', 'c'],
          ['a', 'b-c'],
        ]).groupby(['0', '1']),
      /cannot tell/,
    ],
    [() => merge({ left: moments(), right: errors(), on: ['sd'], how: 'inner' }), /Unknown column "sd"/],
    [() => new DataFrame([[1, 2], [3]]), /Row 2/],
  ])
    assert.throws(call, message);
});

test('rows and columns are selected by label, range, position or condition', () => {
  assert.deepEqual(errors().loc({ rows: ['C'] }).values, [[1, 3]]);
  assert.deepEqual(errors().loc({ rows: ['B:D'] }).index, ['B', 'C']);
  assert.deepEqual(errors().loc({ rows: [`"D":`], columns: ['e:'] }).shape, [2, 2]);
  assert.deepEqual(tabulate({ '1:2': 1, 1959: 2 }).loc({ rows: ['1:2'] }).values, [[1]]);
  assert.equal(tabulate({ 1959: 2 }).value.at(1959), 2);
  assert.deepEqual(errors().query(errors().e.sortValues().gt(1.5)).index, ['A', 'D']);
  assert.deepEqual(errors().query(errors().e.gt(9)).sortValues('e').mul(2).shape, [0, 2]);
  assert.deepEqual(new DataFrame({ a: [1], ab: [2] }).drop({ columns: 'ab' }).columns, ['a']);
});

test('sorting is stable, and puts missing cells last', () => {
  assert.deepEqual(errors().sortValues('e').index, [...'ECDAB']);
  assert.deepEqual(errors().e.sortValues({ ascending: false }).index, [...'ADCEB']);
  assert.deepEqual(new Series(['b', 'C', 'a', 'b']).sortValues().index, [2, 0, 3, 1]);
  assert.deepEqual(new Series([Infinity, -Infinity, 0]).sortValues().index, [1, 2, 0]);
  assert.deepEqual([new Series([NaN, 1, 1 + 1e-12]).argMax(), errors().e.argMin()], [2, 4]);
});

test('differences run down the rows', () => {
  const squares = tabulate([1, 2, 3, 4], (t) => ({ a: t * t, b: t }));
  for (const result of [squares.diff(1, { axis: 0 }).a, squares.diff().a, squares.a.diff()])
    assert.deepEqual(result.values, [NaN, 3, 5, 7]);
  assert.deepEqual(squares.diff(-2).a.values, [-8, -12, NaN, NaN]);
  assert.deepEqual(squares.pctChange(1, { axis: 0 }).a.values, [NaN, 3, 1.25, 16 / 9 - 1]);
  assert.deepEqual(new Series([0, 1]).pctChange().values, [NaN, Infinity]);
  assert.match(warningsOf(() => squares.diff(1, { axis: 1 }))[0], /down the rows/);
});

test('statistics pass over missing cells, and keep each result in its place', () => {
  assert.deepEqual(errors().describe().e.values, [4, 1.625, Math.sqrt(3.6875 / 3), 0.5, 1.5, 3, 3.6875 / 3]);
  assert.deepEqual(errors().cumSum({ axis: 0 }).e.values, [3, NaN, 4, 6, 6.5]);
  assert.deepEqual(errors().apply((row) => row[1]).values, [1, 2, 3, 4, 5]);
  assert.deepEqual(errors().apply((cells) => cells.reverse(), { axis: 0 }).n.values, [5, 4, 3, 2, 1]);
  assert.deepEqual([new Series([NaN]).mean(), new Series([1]).std()], [NaN, NaN]);
  assert.deepEqual(contents(new Series([1.5, 1.25, 1.5]).valueCounts()).index, [1.5, 1.25]);
  const groups = errors()
    .addColumn('method', [...'xxyyy'])
    .groupby(['method']);
  assert.deepEqual(groups.agg({ e: ['mean', 'count', 'max'] }).values, [
    ['x', 3, 1, 3],
    ['y', 3.5 / 3, 3, 2],
  ]);
  assert.deepEqual(groups.size().values, [
    ['x', 2],
    ['y', 3],
  ]);
});

test('no method changes its frame, unless it is told to work in place', () => {
  for (const [name, ...values] of [
    ['fillNa', 0, { columns: ['e'] }],
    ['asType', 'e', 'int32', {}],
    ['addColumn', 'e', [1, 2, 3, 4, 5], {}],
    ['append', [9, 9], 'F', {}],
    ['replace', NaN, 0, {}],
    ['diff', 1, {}],
    ['sortValues', 'e', {}],
    ['drop', { columns: ['e'] }],
    ['rename', { e: 'error' }, {}],
    ['transpose', {}],
  ]) {
    const frame = errors();
    const copy = frame.copy();
    const result = frame[name](...values);
    assert.notDeepEqual(contents(result), contents(errors()), name);
    copy[name](...values.with(-1, { ...values.at(-1), inplace: true }));
    assert.deepEqual([frame, copy].map(contents), [errors(), result].map(contents), name);
    assert.deepEqual(copy[copy.columns[0]].values, result.column(result.columns[0]).values, name);
  }
  const frame = errors();
  frame.n.dropDuplicates({ keep: 'last' });
  assert.deepEqual(concat({ dfList: [frame, frame.loc({ columns: ['n', 'e'] })], axis: 0 }).values[5], [3, 1]);
  assert.deepEqual(frame.n.values, [1, 2, 3, 4, 5]);
});

test('frames are built and joined by label', () => {
  assert.deepEqual(new DataFrame([{ a: 1, b: 2 }, { b: 3 }]).values, [
    [1, 2],
    [NaN, 3],
  ]);
  assert.deepEqual(new DataFrame({ a: Float64Array.of(1, 2), b: [3, 4] }).values, [
    [1, 3],
    [2, 4],
  ]);
  assert.deepEqual(contents(new DataFrame({ sd: moments().sd, rho: moments().rho.iloc([1, 0]) })), contents(moments()));
  assert.deepEqual(moments().addColumn('x', moments().sd.sortValues()).x.values, [1.76, 0.51]);
  assert.deepEqual(moments().append(tabulate({ i: { rho: 1, sd: 5 } }), ['i']).values[2], [5, 1]);
  assert.deepEqual(contents(concat({ dfList: [moments().sd, tabulate({ i: { sd: 5 }, y: { sd: 2 } })], axis: 1 })), {
    index: ['y', 'c', 'i'],
    columns: ['sd', 'sd1'],
    values: [
      [1.76, 2],
      [0.51, NaN],
      [NaN, 5],
    ],
  });
  assert.equal(new DataFrame({ 'a,b': ['say "x"'] }).toCSV(), '"a,b"\n"say ""x"""\n');
});

test('lists and records of every kind become frames, and rounding and renaming keep what they do not concern', () => {
  assert.deepEqual(new DataFrame([1, 2]).values, [[1], [2]]);
  assert.equal(new Series({ c: 1, k: 20 }).at('k'), 20);
  assert.deepEqual(moments().apply((cells) => Float64Array.from(cells), { axis: 0 }).values, moments().values);
  const mixed = new DataFrame([['a', 1256.789]]);
  assert.deepEqual(
    [mixed.round(2).values[0], mixed.round(-2).values[0]],
    [
      ['a', 1256.79],
      ['a', 1300],
    ],
  );
  assert.match(warningsOf(() => moments().rename({ y: 'Output' }))[0], /axis: 0/);
});

test('a column may have the name of one of the frame’s members', () => {
  const names = ['index', 'values', 'columns', 'mean', 'T', 'shape', 'constructor', '__proto__', '$data'];
  const frame = new DataFrame([names.map((_, at) => at)], { columns: names }).add(1);
  assert.deepEqual([frame.index, frame.mean().values], [[0], [5]]);
  assert.deepEqual(
    names.map((name) => frame.column(name).iat(0)),
    frame.values[0],
  );
});

test('a sample can hold any row, and repeats with its seed', async () => {
  const draw = async (seed) => (await errors().sample(1, { seed })).index[0];
  const drawn = await Promise.all(Array.from({ length: 40 }, (_, seed) => draw(seed)));
  assert.deepEqual([new Set(drawn).size, await draw(7)], [5, drawn[7]]);
});

test('frames from another copy of danfo, with its faults, are accepted', () => {
  const file = require.resolve('../../dist/danfo/bundle.js');
  delete require.cache[file];
  const theirs = new (require(file).DataFrame)(
    [
      [0.9, 0.51],
      [0.8, 1.76],
    ],
    { index: ['c', 'y'], columns: ['rho', 'sd'] },
  );
  assert.ok(!(theirs instanceof DataFrame));
  assert.deepEqual(moments().sub(theirs).values.flat(), [0, 0, 0, 0]);
  assert.deepEqual(moments().sd.div(theirs.column('sd')).values, [1, 1]);
  assert.deepEqual(joinFrames({ Ours: moments(), Theirs: theirs }).values[0], [1.76, 0.8, 0.8, 1.76]);
});
