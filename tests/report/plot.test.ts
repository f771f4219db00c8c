// What `plot` makes of its options, read from the Plotly spec.
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import '../../lib/node-host';
import { danfo } from '../../lib/report/danfo';
import { drawingCsv } from '../../lib/report/figures/csv';
import { dateText, readDate } from '../../lib/report/figures/dates';
import { readDrawing, storeDrawing } from '../../lib/report/figures/drawing';
import { coversData } from '../../lib/report/figures/labels';
import { layOut } from '../../lib/report/figures/layout';
import { plot } from '../../lib/report/figures/plot';
import { plotlySpec } from '../../lib/report/figures/spec';
import { splitFormulas } from '../../lib/report/formulas';
import { joinFrames, tabulate } from '../../lib/report/frames';
import { assertAllClose, assertClose, warningsOf } from '../helpers';
import { captureOutputs } from './helpers';

const specOf = (options, render?) => plot(options).toPlotly(render);
const listed = ({ data }) => data.filter(({ showlegend }) => showlegend).map(({ name }) => name);
const quarters = (length, year = 1959) => Array.from({ length }, (_, at) => `${year + (at >> 2)}Q${(at % 4) + 1}`);

test('a curve takes the look that it is given, and its band follows', () => {
  const { data } = specOf({
    bands: { a: { lower: [0, 1], upper: [2, 3] } },
    lines: { a: { y: [1, 2], color: '#c00', width: 3, marker: 'star' }, b: { y: [2, 1], style: 'red' } },
  });
  assert.equal(data[0].fillcolor, '#cc000030');
  assert.deepEqual([data[1].line.color, data[1].line.width, data[1].marker.symbol], ['#cc0000', 3, 'star']);
  assert.deepEqual([data[1].mode, data[2].line.color], ['lines+markers', '#ff0000']);
  assert.match(warningsOf(() => plot({ lines: { a: { y: [1], style: 'Chebychev' } } })).join(), /has no effect/);
});

test('unrelated panels each get a legend and start from the first look, unless one legend is asked for', () => {
  const panels = [{ lines: { a: [1, 2], b: [2, 1] } }, { title: 'Alone', lines: { c: [1, 2] } }];
  const apart = specOf({ panels });
  assert.deepEqual(listed(apart), ['a', 'b']);
  assert.deepEqual(apart.data[2].line, apart.data[0].line);
  for (const together of [specOf({ panels, legend: 'right' }), specOf({ panels }, { legend: 'bottom' })]) {
    assert.deepEqual(listed(together), ['a', 'b', 'c']);
    assert.equal(new Set(together.data.map(({ line }) => line.color)).size, 3);
  }
  assert.equal(specOf({ panels, legend: false }).layout.showlegend, false);
});

test('a legend in a corner covers no data', () => {
  for (const legend of ['top-left', 'top-right', 'bottom-left', 'bottom-right']) {
    const { panels, theme } = layOut(plot({ legend, lines: { up: [0, 1], down: [1, 0] } }).drawing, {});
    assert.equal(coversData(panels[0].legends[0], panels[0], theme), false, legend);
  }
});

test('labels have the size in points that is asked for, and a slide shrinks them only for many panels', () => {
  const options = { xLabel: 'x', lines: { a: [1, 2] } };
  const points = ({ layout }) => 0.75 * layout.annotations.at(-1).font.size;
  for (const width of ['85mm', 7, 13.33]) assertClose(points(specOf(options, { width, fontSize: 14 })), 14, 0.01);
  assertClose(points(specOf({ ...options, fontSize: 12 })), 12, 0.01);
  const slide = specOf(options, { preset: 'slide' });
  assert.deepEqual(
    [slide.layout.width, slide.layout.height, points(slide), slide.data[0].line.width],
    [1152, 624, 18, 3.6],
  );
  assert.ok(points(specOf({ ...options, columns: 4, panels: Array(16).fill({}) }, { preset: 'slide' })) < 18);
});

test('ticks are written as asked, and each says where it is', () => {
  const ticks = (y, options) => specOf({ lines: { a: y }, ...options }).layout.yaxis.ticktext;
  assert.deepEqual(
    ticks([-0.01, 0.01], { yFormat: 'percent' }).map((text) => text.replace('&#37;', '%')),
    ['−1.0%', '−0.5%', '0.0%', '0.5%', '1.0%'],
  );
  assert.ok(ticks([0, 4000], { yFormat: '$,' }).includes('&#36;2,000'));
  assert.deepEqual(ticks([0, 1], { yTicks: { low: 0, high: 1, unseen: 5 } }), ['low', 'high']);
  const property = fc.property(fc.integer({ min: -50, max: 50 }), fc.integer({ min: 11, max: 90 }), (low, width) => {
    const { tickvals, ticktext } = specOf({ lines: { a: [low / 10, (low + width) / 10] }, yFormat: '.0f' }).layout
      .yaxis;
    assertAllClose(
      ticktext.map((text) => Number(text.replace('−', '-'))),
      tickvals,
      1e-9,
    );
  });
  fc.assert(property, { seed: 1 });
});

test('bars stand side by side, or pile away from zero', () => {
  const bars = { a: [1, -2], b: [-3, -4], c: [5, 6] };
  const grouped = specOf({ x: ['1', '40'], bars });
  assertAllClose(
    grouped.data.map(({ offset }) => offset / grouped.data[0].width),
    [-1.5, -0.5, 0.5],
    1e-12,
  );
  const stacked = specOf({ bars, stacked: true });
  assert.deepEqual(
    stacked.data.map(({ base }) => base),
    [
      [0, 0],
      [0, -2],
      [1, 0],
    ],
  );
  assertAllClose(stacked.layout.yaxis.range, [-6.6, 6.6], 1e-12);
  assert.equal(specOf({ bars: { a: [5, 6] } }).layout.yaxis.range[0], 0);
  assert.deepEqual(specOf({ x: ['1', '4', '40'], bars: { a: [1, 2, 3] } }).layout.xaxis.ticktext, ['1', '4', '40']);
});

test('error bars go with their rows by label, and reach the axis and the CSV', () => {
  const { DataFrame } = danfo();
  const bars = new DataFrame([[1], [2]], { index: ['y', 'c'], columns: ['Data'] });
  const errors = new DataFrame([[3], [0.5]], { index: ['c', 'y'], columns: ['Data'] });
  const figure = plot({ bars, errors });
  assert.equal(drawingCsv(figure.drawing), 'panel,series,x,y,upper,lower\n1,Data,y,1,1.5,0.5\n1,Data,c,2,5,-1\n');
  const { data, layout } = figure.toPlotly();
  assert.deepEqual(
    [data[1].y, data[1].error_y.arrayminus],
    [
      [1.5, 5],
      [1, 6],
    ],
  );
  assert.ok(layout.yaxis.range[0] < -1 && layout.yaxis.range[1] > 5);
});

test('a histogram counts every value once, and has an area of one', () => {
  const sample = fc.array(fc.integer({ min: -999, max: 999 }), { minLength: 1, maxLength: 60 });
  const bins = fc.option(fc.integer({ min: 1, max: 30 }), { nil: undefined });
  const property = fc.property(sample, fc.integer({ min: -9, max: 9 }), bins, (whole, power, bins) => {
    const histograms = { a: whole.map((value) => value * 10 ** power) };
    const total = (counts) => {
      const [{ y, span }] = plot({ histograms, bins, counts }).drawing.panels[0].series;
      return y.reduce((sum, height) => sum + height) * (counts ? 1 : span);
    };
    assert.equal(total(true), whole.length);
    assertClose(total(false), 1, 1e-8);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('a fan has the quantiles of its paths', () => {
  const paths = Array.from({ length: 101 }, (_, at) => [at, 2 * (100 - at)]);
  const [band, median] = plot({ fans: { k: { paths, levels: [0.9] } } }).drawing.panels[0].series;
  assert.deepEqual([band.name, band.y, band.upper, median.y], ['k, 90%', [5, 10], [95, 190], [50, 100]]);
});

test('a grid has a row for each y, and white stands for zero', () => {
  const grid = { x: [1, 2, 3], y: [0, 10], z: (x, y) => y - x };
  const { data } = specOf({ heatmap: grid, contours: { ...grid, levels: [0, 1, 5] } });
  assert.deepEqual(
    [data[0].z, data[0].zmin, data[0].zmax],
    [
      [
        [-1, -2, -3],
        [9, 8, 7],
      ],
      -9,
      9,
    ],
  );
  assert.deepEqual(
    data.slice(1).map(({ contours }) => contours.start),
    [0, 1, 5],
  );
  assert.match(drawingCsv(plot({ heatmap: grid }).drawing), /^1,heat map,3,10,,7$/m);
});

test('every day reads back from its stored coordinate', () => {
  const days = fc.integer({ min: -60_000, max: 60_000 }).map((day) => new Date(day * 86_400_000));
  const property = fc.property(days, (date) => {
    const text = date.toISOString().slice(0, 10);
    for (const label of [date, text])
      assert.equal(dateText(Number(readDate(label).years.toPrecision(10)), 'day'), text);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test('dates make an axis of time, on which periods of one label share a colour and an entry', () => {
  const ticks = (x) => specOf({ x, lines: { a: () => 1 } }).layout.xaxis.ticktext;
  assert.deepEqual(ticks(quarters(3)), quarters(3));
  assert.deepEqual(ticks(quarters(203)).slice(0, 2), ['1960', '1965']);
  assert.deepEqual(ticks([new Date(2020, 0, 1), new Date(2020, 2, 15), new Date(2020, 3, 1)]).at(-1), 'Apr 2020');
  assert.deepEqual(ticks(['2008Q4', '1982Q1', '1991Q1']), ['2008Q4', '1982Q1', '1991Q1']);
  const shaded = {
    Recessions: [
      ['1950Q1', '1960Q3'],
      ['1970Q1', '1970-07'],
      ['2020Q1', '2020Q2'],
    ],
  };
  const spec = specOf({ x: quarters(80), lines: { a: () => 1 }, shaded });
  assert.deepEqual(
    spec.layout.shapes.map(({ x0, x1 }) => [x0, x1]),
    [
      [1959, 1960.5],
      [1970, 1970.5],
    ],
  );
  assert.equal(new Set(spec.layout.shapes.map(({ fillcolor }) => fillcolor)).size, 1);
  assert.deepEqual(listed(spec), ['a', 'Recessions']);
});

test('positions that count quarters, or are milliseconds, keep their places on an axis of dates', () => {
  const vertical = [4, Date.UTC(1960, 0), 1960, '1960Q1'];
  const { references } = plot({ x: quarters(8), lines: { a: () => 1 }, vertical }).drawing.panels[0].x;
  assert.deepEqual(
    references.map(([, at]) => at),
    [1960, 1960, 1960, 1960],
  );
});

test('a Series is drawn over its own index, and serves wherever numbers do', () => {
  const series = (values, index?) => new (danfo().Series)(values, { index });
  const lines = { a: series([1, 2], quarters(2)), b: series([3, NaN, 4], quarters(3, 1960)) };
  assert.match(drawingCsv(plot({ lines }).drawing), /a,1959Q2,2,\n1,b,1960Q1,3,\n1,b,1960Q2,,\n/);
  const using = (numbers) => {
    const [x, y] = [numbers([1, 2, 4]), numbers([3, 5, 6])];
    const bands = { c: { lower: x, upper: y } };
    return plot({ x, points: { a: { y, errors: x } }, bands, densities: { d: y }, histograms: { e: y }, vertical: x });
  };
  assert.deepEqual(using(series).drawing, using((values) => values).drawing);
});

test('a frame draws its numbers, by the kit’s options or by danfo’s methods', (context) => {
  const outputs = captureOutputs(context);
  const frame = new (danfo().DataFrame)({ a: [1, 2], b: [4, 3], name: ['p', 'q'] }, { index: quarters(2) });
  assert.deepEqual(listed(frame.plot().toPlotly()), ['a', 'b']);
  const { panels } = frame.plot({ kind: 'bar', subplots: true }).drawing;
  assert.deepEqual(
    panels.map(({ title, series }) => [title, series[0].kind]),
    [
      ['a', 'bar'],
      ['b', 'bar'],
    ],
  );
  const [trace] = frame
    .plot('place')
    .scatter({ config: { x: 'a', y: 'b' } })
    .toPlotly().data;
  assert.deepEqual([trace.x, trace.y, outputs.length], [[1, 2], [4, 3], 1]);
  assert.deepEqual(frame.column('a').plot().line().toPlotly().data[0].x, ['1959-01-01', '1959-04-01']);
  assert.throws(() => frame.plot().bar({ config: { y: 'c' } }), /column "c"/);
  assert.throws(() => frame.plot({ kind: 'area' }), /kind "area"/);
});

test('a stored figure of every kind draws as it did', () => {
  const grid = {
    z: [
      [1, 2],
      [3, NaN],
    ],
  };
  const { drawing } = plot({
    fontSize: 11,
    panels: [
      {
        x: quarters(2),
        bars: { a: [1, 2] },
        errors: { a: [1, NaN] },
        notes: { here: ['1959Q2', 2] },
        shaded: [[0, 1]],
      },
      { heatmap: grid, contours: grid },
    ],
  });
  const json = (from) => JSON.stringify(plotlySpec(from));
  assert.equal(json(readDrawing(storeDrawing(drawing))), json(drawing));
});

test('prices are not formulas', () => {
  const formulas = (label) =>
    splitFormulas(label)
      .filter(({ isFormula }) => isFormula)
      .map(({ text }) => text);
  const prices = ['Cost ($)', '$5 to $10', '$5-$10', 'US$ per CA$', 'Price ($) of k_{t} ($)', '$bn (2012$)', '\\$x\\$'];
  for (const label of [...prices, '$/£ and £/$', '$ per unit, 2012 $']) assert.deepEqual(formulas(label), [], label);
  assert.deepEqual(formulas('$y$, CO$_2$ in $ and $\\hat{c}_t = 1$'), ['y', '_2', '\\hat{c}_t = 1']);
});

test('bad options are refused by name', () => {
  const lines = { a: [1, 2] };
  const cases = [
    [{ lines: { a: { y: [1], color: 'reed' } } }, /"reed" is not a colour/],
    [{ lines: { a: { y: [1], marker: 'blob' } } }, /marker "blob"/],
    [{ lines: { a: { y: [1], width: 0 } } }, /width of "a"/],
    [{ lines: { a: [1, 'two'] } }, /entry 2 is the text "two"/],
    [{ lines: [1, 2] }, /by name/],
    [{ lines, legend: 'top-rigth' }, /Did you mean "top-right"/],
    [{ lines, fontSize: 400 }, /fontSize/],
    [{ lines, yFormat: 'per cent' }, /not a format/],
    [{ lines, errors: { b: [1, 1] } }, /curve "b"/],
    [{ lines, errors: { a: [1, -1] } }, /negative/],
    [{ lines, shaded: [[1, 0]] }, /must end after/],
    [{ lines, x: quarters(2), vertical: ['1959Q5'] }, /must be a date/],
    [{ fans: { a: { quantiles: { 0.1: [1], 0.8: [2] } } } }, /in pairs/],
    [
      {
        heatmap: {
          x: [1, 2, 3],
          y: [1, 2],
          z: [
            [1, 2],
            [3, 4],
            [5, 6],
          ],
        },
      },
      /2 rows, one for each y/,
    ],
    [{ histograms: { a: [1, NaN] } }, /finite/],
  ];
  for (const [options, message] of cases) assert.throws(() => plot(options), message);
});

const seriesIn = (options) => plot(options).drawing.panels[0].series;
const labelled = (values) => new (danfo().Series)(Object.values(values), { index: Object.keys(values) });

test('a Series is paired by label with an x, with the other edge of its band and with the ends of its errors', () => {
  const [y, above] = [labelled({ a: 1, b: 2 }), labelled({ b: 20, a: 10 })];
  const [bar] = seriesIn({ x: ['b', 'a'], bars: { y }, errors: { y: { lower: y, upper: above } } });
  assert.deepEqual([bar.y, bar.errors], [[2, 1], { lower: [2, 1], upper: [20, 10] }]);
  assert.deepEqual(seriesIn({ x: ['A', 'B'], bars: { y } })[0].y, [1, 2]);
  assert.deepEqual(seriesIn({ bands: { band: { lower: y, upper: above } } })[0].upper, [10, 20]);
  assert.deepEqual(seriesIn({ x: above, points: { y } })[0].y, [2, 1]);
  assert.throws(() => plot({ x: labelled({ b: 5, c: 6 }), points: { y } }), /"y" has no row c/);
  assert.throws(
    () => plot({ bands: { band: { lower: y, upper: labelled({ c: 1, d: 2 }) } } }),
    /none of its row labels/,
  );
});

test('bars take numbers by name, and those of a frame have its standard errors', () => {
  const [data, model] = seriesIn({
    bars: { Data: { y: 2, c: 1 }, Model: { c: 3, y: 4 } },
    errors: { Model: { y: 1, c: 0.5 } },
  });
  assert.deepEqual(
    [data.x, model.x, model.errors.upper],
    [
      [0, 1],
      [1, 0],
      [3.5, 5],
    ],
  );
  const result = { toFrame: () => tabulate({ y: { sd: 2 }, c: { sd: 1 } }) };
  const frame = joinFrames({ Data: result, Model: { ...result, standardErrors: result } });
  for (const series of [seriesIn({ bars: frame }), frame.plot({ kind: 'bar' }).drawing.panels[0].series])
    assert.deepEqual(
      series.map(({ errors }) => errors?.upper),
      [undefined, [4, 2]],
    );
  assert.equal(seriesIn({ bars: frame, errors: {} })[1].errors, undefined);
});

test('a Series of 0 and 1 shades its runs, each to the end of its last period', () => {
  const dated = (values) => new (danfo().Series)(values, { index: quarters(values.length) });
  const lines = { y: dated([1, 2, 3, 4, 5]) };
  const flags = dated([0, 1, 1, 0, 1]);
  for (const shaded of [flags, { Slumps: flags.gt(0) }]) {
    const periods = plot({ lines, shaded }).drawing.panels[0].shaded;
    assert.deepEqual(
      periods.flatMap(({ from, to }) => [from, to]),
      [1959.25, 1959.75, 1960, 1960.25],
    );
  }
  assert.throws(() => plot({ lines, shaded: lines }), /must hold 0 and 1/);
  assert.throws(() => plot({ lines: { y: [1, 2] }, shaded: [['1959Q1', '1959Q2']] }), /the axis has no dates/);
});
