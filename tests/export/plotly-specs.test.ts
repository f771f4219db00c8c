// Users' own Plotly specs and formulas, as they come out in the files.
import { JSDOM } from 'jsdom';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { exportFigure, plot, show } from '../../lib';
import { typeface } from '../../lib/export/pictures/fonts';
import { rasterize, renderFigure } from '../../lib/export/pictures/render';
import { readDrawing } from '../../lib/report/figures/drawing';
import { isFigure, toFigure } from '../../lib/report/figures/figure';
import { temporaryFolder, warningsOf } from '../helpers';
import { captureOutputs } from '../report/helpers';

const render = (figure, options?) => renderFigure(toFigure(figure).drawing, options);
const parse = (svg) => new JSDOM(svg, { contentType: 'image/svg+xml' }).window.document;
const textsIn = (svg) => [...parse(svg).querySelectorAll('text')].map(({ textContent }) => textContent);

function colourAt(svg, across, down) {
  const { width, height, pixels } = rasterize(svg, [typeface()]);
  const at = 4 * (Math.round(down * height) * width + Math.round(across * width));
  return [...pixels.subarray(at, at + 3)];
}

test('each kind of trace is drawn, with the same bytes in every run, and in grey on request', () => {
  const z = [
    [1, 2, 4],
    [3, 5, 1],
    [2, 0, 1],
  ];
  const points = { x: [1, 2, 2, 4], y: Float64Array.of(3, 1, 2, 2), marker: { color: 'tomato' } };
  const data = [
    ...['scattergl', 'bar', 'histogram', 'box', 'violin', 'histogram2d', 'histogram2dcontour'].map((type) => ({
      type,
      ...points,
    })),
    { type: 'heatmap', z, zsmooth: 'best' },
    { type: 'contour', z, contours: { showlabels: true } },
    { type: 'pie', values: [1, 2] },
  ];
  const layout = { annotations: [{ x: 1, y: 1, text: 'Arrow' }] };
  const { svg, pdf } = render({ data, layout }, { greyscale: true });
  const page = parse(svg());
  const parts = [
    '.scatterlayer .point',
    '.barlayer path',
    '.box',
    '.violin',
    '.hm image',
    '.contourlabels text',
    '.slice',
  ];
  for (const part of parts) assert.ok(page.querySelector(part), part);
  assert.ok([...svg().matchAll(/rgb\((\d+), ?(\d+), ?(\d+)\)/g)].every(([, r, g, b]) => r === g && g === b));
  assert.equal(render({ data, layout }, { greyscale: true }).svg(), svg());
  assert.match(Buffer.from(pdf()).toString('latin1'), /Subtype \/Image/);
});

test('a heat map has its first row at the bottom, and leaves a gap white', () => {
  const svg = render(
    plot({
      heatmap: {
        z: [
          [0, 1],
          [NaN, 0],
        ],
        colors: ['red', 'blue'],
      },
    }),
  ).svg();
  const corners = [colourAt(svg, 0.3, 0.7), colourAt(svg, 0.7, 0.7), colourAt(svg, 0.3, 0.3)];
  assert.deepEqual(corners, [
    [255, 0, 0],
    [0, 0, 255],
    [255, 255, 255],
  ]);
});

test('a spec as nodeplotlib takes it shows, is stored and exports', (context) => {
  const outputs = captureOutputs(context);
  const spec = { data: [{ x: [1, 2], y: [3, NaN], name: 'a' }], layout: { title: 'Own', xaxis: { title: 'Time' } } };
  show(spec);
  const stored = readDrawing(outputs[0].metadata['dsge-kit'].figure);
  assert.equal(outputs[0].text, '[Own]');
  assert.ok(!textsIn(renderFigure(stored, { untitled: true }).svg()).includes('Own'));
  const path = join(temporaryFolder(context), 'own');
  exportFigure(spec, path, { fontSize: 18, dpi: 30 });
  assert.match(readFileSync(`${path}.svg`, 'utf8'), /font-size: 24px[^>]*>Time</);
  assert.equal(readFileSync(`${path}.csv`, 'utf8'), 'panel,series,x,y,upper\n1,a,1,3,\n1,a,2,,\n');
  for (const other of [{ data: [1, 2] }, { data: [{ x: 1, y: 2 }] }, { data: { y: 1 } }]) assert.ok(!isFigure(other));
});

test('an edited spec keeps its edits, and its title can be replaced', () => {
  const spec = plot({ title: 'First', lines: { a: [1, 2] } }).toPlotly();
  spec.data[0].line.color = 'purple';
  const svg = render(spec, { title: 'Second' }).svg();
  assert.match(svg, /rgb\(128, 0, 128\)/);
  assert.deepEqual(
    textsIn(svg).filter((text) => /[a-z]/.test(text)),
    ['Second'],
  );
  assert.match(warningsOf(() => render(spec, { width: '85mm' })).join(), /to toPlotly/);
});

test('what cannot be drawn is refused by name', () => {
  const line = { y: [1, 2] };
  assert.throws(
    () => toFigure({ data: [line, { type: 'surface', name: 'V', z: [[1]] }] }),
    /Trace 2 \("V"\).*"surface"/,
  );
  assert.throws(() => toFigure({ data: [{ type: 'heatmap', ...line }] }), /Trace 1 has nothing to draw/);
  assert.throws(() => toFigure({ data: [line], layout: { images: [{}] } }), /images/);
  assert.throws(() => toFigure([line]), /\{ data, layout \}/);
  const circular = { ...line };
  circular.self = circular;
  assert.throws(() => toFigure({ data: [circular] }), /nested at most/);
});

test('a formula is typeset wherever text goes, between the words around it', () => {
  const figure = plot({
    title: 'Left $\\frac{a}{b}$ right',
    x: ['$x_1$', 'b'],
    yLabel: '$y$',
    lines: { $z$: [1, 2], $5: [2, 1] },
  });
  const page = parse(render(figure).svg());
  const formulas = [...page.querySelectorAll('.formula')];
  assert.deepEqual(formulas.map((one) => one.getAttribute('aria-label')).sort(), ['\\frac{a}{b}', 'x_1', 'y', 'z']);
  assert.ok(formulas.every((one) => one.querySelector('path')));
  const fraction = formulas.find((one) => one.querySelector('rect'));
  const text = fraction.parentElement.querySelector('text');
  const x = Number(/translate\(([-\d.]+)/.exec(fraction.getAttribute('transform'))[1]);
  assert.ok(Number(text.getAttribute('x')) + 20 < x && x < Number(text.querySelector('tspan[x]').getAttribute('x')));
  assert.match(text.textContent, /^Left \W+ right$/);
});

test('a formula brings no markup with it, and one that cannot be read stays as typed', () => {
  const titled = (title) => render(plot({ title, lines: { a: [1, 2] } })).svg();
  const svg = titled('$\\mmlToken{mi}[href="https://example.org",style="color:red"]{x} \\text{<b>é"}$');
  assert.equal(parse(svg).querySelectorAll('.formula').length, 1);
  assert.equal(parse(svg).querySelector('a, b, .formula [style]'), null);
  const title = '$\\href{x}{<i>y</i>}$';
  const warnings = warningsOf(() => assert.ok(textsIn(titled(title)).includes(title)));
  assert.match(warnings.join(), /printed as it was typed: Undefined control sequence/);
});
